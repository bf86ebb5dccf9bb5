//! The whole window but for the screen, driven through its accessibility tree.

use std::time::Duration;

use eframe::egui::{Key, Modifiers, Rect, Role, Vec2, vec2};
use egui_kittest::kittest::{NodeT, Queryable};

use super::{dvi_file, harness::Window};
use crate::window::{
    document::{OpenDocument, RunOutcome},
    shell::model::Action,
};

#[test]
fn the_start_page_opens_a_copy_of_the_tour() {
    let mut window = Window::new();
    assert!(window.shows("Open…") && !window.shows("Recent"));
    window.click("Open the Tour");
    window.wait_for(|document| document.outcome.is_some());
    assert_eq!(window.document().path, window.folder.path().join("data/tour.tex"));
    assert_eq!(window.document().outcome, Some(RunOutcome::Complete));
    assert!(window.shows("1 warning") && window.shows("your own copy"));
}

#[test]
fn a_recent_file_reopens_as_it_was_left() {
    let mut window = Window::new();
    window.open("book.dvi", dvi_file(&[1, 2, 3, 4]));
    window.press(Modifiers::COMMAND, Key::Num1);
    window.click("Zoom In");
    window.click("Next Page");
    window.press(Modifiers::NONE, Key::N);
    window.click("Log");

    let mut window = window.restart();
    window.harness.get_by_label_contains("book.dvi").click();
    window.harness.run_steps(2);
    window.wait_for(|document| document.outcome.is_some());
    assert_eq!(window.view().current_page(), 2);
    assert!(window.shows("125%") && window.shows("TeX’s log"));
}

#[test]
fn a_page_can_be_typed() {
    let mut window = Window::new();
    window.open("book.dvi", dvi_file(&[1, 2, 40, 4]));
    for (text, key, page) in [("3", Key::Enter, 2), ("1", Key::Escape, 2)] {
        window.press(Modifiers::COMMAND, Key::G);
        window.harness.get_by_label("Page number").type_text(text);
        window.harness.run_steps(2);
        window.press(Modifiers::NONE, key);
        assert_eq!((window.view().current_page(), &window.model().page_entry), (page, &None));
    }
    assert_eq!(window.harness.get_by_label("Page number").value().unwrap(), "40");
    assert!(window.shows("(3 of 4)"));
}

#[test]
fn menus_give_commands() {
    let mut window = Window::new();
    window.open("book.dvi", dvi_file(&[1, 2, 3]));
    for (menu, entry) in [("Go", "Last Page"), ("File", "Settings…"), ("Dark Theme", "Close the dialog")] {
        window.click(menu);
        window.click(entry);
    }
    assert_eq!(window.view().current_page(), 2);
    assert!(window.harness.ctx.global_style().visuals.dark_mode);
    window.click("File");
    window.click("Close");
    assert!(window.model().document.is_none() && window.shows("Recent"));
}

#[test]
fn an_open_menu_has_the_keys_and_escape_closes_it() {
    let mut window = Window::new();
    window.open("book.dvi", dvi_file(&[1, 2, 3]));
    window.click("View");
    window.press(Modifiers::NONE, Key::ArrowDown);
    window.press(Modifiers::NONE, Key::Escape);
    assert!(!window.shows("Dark Pages"));
    assert_eq!(window.view().layout().offset.y, 0.0);
}

#[test]
fn a_rewritten_dvi_file_is_reloaded_and_a_cut_one_keeps_its_pages() {
    let mut window = Window::new();
    window.open("book.dvi", dvi_file(&[1]));
    let longer = dvi_file(&[1, 2, 3]);
    window.save("book.dvi", &longer);
    window.wait_for(|document| document.pages().len() == 3 && document.first_stale().is_none());
    window.save("book.dvi", &longer[..100]);
    window.wait_for(|document| document.first_stale() == Some(1));
    assert!(window.shows("stale from page 2") && window.shows("of 3"));
}

#[test]
fn an_error_has_a_card_while_the_list_of_problems_is_hidden() {
    let mut window = Window::new();
    window.open("paper.tex", "One.\nTwo \\oops.\n\\bye\n");
    assert!(window.shows("Two \\oops.") && !window.shows("Dismiss"));
    window.click("Hide the pane");
    assert!(window.shows("paper.tex:2  Two \\oops."));
    window.click("1 error");
    assert!(window.shows("Errors  1") && !window.shows("Dismiss"));
    window.click("Hide the pane");
    window.click("Dismiss");
    assert!(!window.shows("paper.tex:2"));
}

#[test]
fn an_endless_run_can_be_stopped_and_a_save_ends_it_too() {
    let (mut window, endless) = (Window::new(), "\\def\\again{\\again}\\again");
    window.open("paper.tex", "One.\\bye");
    window.save("paper.tex", endless);
    let has_lasted =
        |document: &OpenDocument| document.progress.as_ref().is_some_and(|run| run.since.elapsed().as_millis() > 400);
    window.wait_for(has_lasted);
    window.click("Stop");
    assert!(window.shows("Stopped · showing the last good pages"));
    window.press(Modifiers::COMMAND, Key::R);
    window.wait_for(has_lasted);
    window.save("paper.tex", "One.\\vfill\\eject Two.\\bye");
    window.wait_for(|document| document.outcome == Some(RunOutcome::Complete) && document.pages().len() == 2);
}

#[test]
fn a_long_run_says_where_it_is() {
    let mut window = Window::new();
    window.open("paper.tex", "One.\\bye");
    window.save("part.tex", "\n\n\\loop\\advance\\count1 1 \\count2=\\count1 \\iftrue\\repeat");
    window.save("paper.tex", "Two.\\vfill\\eject\n\\input part");
    window.wait_for(|document| document.progress.as_ref().is_some_and(|run| run.position.is_some()));
    assert!(window.shows("Typesetting… page 1 · part.tex:3"));
}

#[test]
fn a_missing_file_is_named_and_opens_once_it_exists() {
    let mut window = Window::new();
    let path = window.folder.path().join("later.dvi");
    window.shell().act(Action::Open(path));
    window.wait_for(|document| document.outcome == Some(RunOutcome::Failed));
    assert!(window.shows("Cannot read"));
    window.save("later.dvi", dvi_file(&[1]));
    window.wait_for(|document| document.outcome == Some(RunOutcome::Complete));
    assert!(!window.shows("Cannot read"));
}

#[test]
fn an_idle_window_asks_for_no_frames() {
    let mut window = Window::new();
    window.open("book.dvi", dvi_file(&[1, 2]));
    window.click("Log");
    window.press(Modifiers::COMMAND, Key::G);
    window.wait_for(|_| true);
    window.harness.run_steps(8);
    let delays = window.harness.output().viewport_output.values().map(|viewport| viewport.repaint_delay);
    assert_eq!(delays.min(), Some(Duration::MAX));
}

#[test]
fn no_control_is_cut_off_or_covered() {
    for (size, pixels_per_point) in [
        (vec2(1280.0, 720.0), 1.0),
        (vec2(740.0, 360.0), 2.0),
        (vec2(600.0, 900.0), 1.0),
        (crate::window::MIN_SIZE, 1.0),
    ] {
        let mut window = Window::start(tempfile::tempdir().unwrap(), size, pixels_per_point);
        window.open(&format!("{}.dvi", "a long name ".repeat(15)), dvi_file(&[1000; 1000]));
        window.press(Modifiers::COMMAND, Key::L);
        assert_controls_fit(&window, size);
        window.press(Modifiers::COMMAND, Key::W);
        assert_controls_fit(&window, size);
    }
}

fn assert_controls_fit(window: &Window, size: Vec2) {
    let nodes = [Role::Button, Role::Label, Role::TextInput].map(|role| window.harness.query_all_by_role(role));
    let controls: Vec<_> =
        nodes.into_iter().flatten().map(|node| (node.rect(), node.accesskit_node().label())).collect();
    assert!(controls.len() > 5);
    for (index, control) in controls.iter().enumerate() {
        assert!(Rect::from_min_size(Default::default(), size).contains_rect(control.0), "{control:?} is cut off");
        let covered = controls[..index].iter().find(|other| other.0.intersects(control.0.shrink(0.5)));
        assert_eq!(covered, None, "by {control:?}");
    }
}

#[test]
fn the_status_line_tells_what_a_save_has_cost() {
    let text = |word: &str| format!("Page {word}\\vfill\\eject\n{}\\bye\n", "page\\vfill\\eject\n".repeat(19));
    let mut window = Window::new();
    window.open("paper.tex", text("old"));
    assert!(window.shows("20 typeset, 0 reused") && !window.shows("save to page"));
    window.save("paper.tex", text("new"));
    window.wait_for(|document| document.cost.is_some_and(|cost| cost.to_page.is_some()));
    let typeset = window.document().cost.unwrap().pages_typeset;
    assert!((1..=3).contains(&typeset), "{typeset} pages");
    assert!(window.shows("save to page") && window.shows(&format!("{typeset} typeset, {} reused", 20 - typeset)));
    assert!(!window.document().is_outdated(0));
}

#[test]
fn a_file_of_several_documents_is_asked_about_once() {
    let mut window = Window::new();
    let roots = ["book.tex", "notes.tex"].map(|name| window.save(name, r"\input shared \bye"));
    let shared = window.save("shared.tex", "Text");
    window.act(Action::Open(shared.clone()));
    assert!(window.shows("shared.tex is part of several documents") && window.model().document.is_none());
    window.harness.get_by_label_contains("notes.tex").click();
    window.harness.run_steps(4);
    assert!(window.document().path == roots[1] && !window.shows("several documents"));

    let mut window = window.restart();
    window.act(Action::Open(shared));
    assert!(window.document().path == roots[1] && !window.shows("several documents"));
    window.click("File");
    window.click("Choose Document…");
    window.click("Cancel");
    assert!(window.document().path == roots[1] && !window.shows("several documents"));
}
