//! The split view, and several documents in one window.

use std::thread;

use eframe::egui::{Key, Modifiers, ViewportCommand, vec2};
use egui_kittest::kittest::Queryable;

use super::{dvi_file, harness::Window};
use crate::{
    channel::{self, Message, Reply},
    window::{
        features::problems,
        shell::{command::Command, model::Action},
    },
};

#[test]
fn the_halves_of_a_split_view_move_apart_and_the_one_in_use_stays() {
    for (width, is_beside) in [(1400.0, true), (600.0, false)] {
        let mut window = Window::sized(width, 900.0);
        window.open("book.dvi", dvi_file(&[1, 2, 3, 4, 5]));
        window.press(Modifiers::COMMAND, Key::Backslash);
        let [first, second] = ["Pages", "Other half"].map(|name| window.harness.get_by_label(name).rect());
        assert_eq!((first.right() <= second.left(), first.bottom() <= second.top()), (is_beside, !is_beside));
        let pages =
            |window: &Window| (window.view().current_page(), window.model().other_view().unwrap().current_page());
        window.press(Modifiers::NONE, Key::N);
        assert_eq!(pages(&window), (1, 0));
        window.click_at(second.center(), Modifiers::NONE);
        window.press(Modifiers::NONE, Key::End);
        assert_eq!((pages(&window), window.harness.get_by_label("Pages").rect()), ((4, 1), second));
        window.press(Modifiers::NONE, Key::F6);
        window.press(Modifiers::COMMAND, Key::Backslash);
        assert_eq!((window.view().current_page(), window.shows("Other half")), (1, false));
    }
}

#[test]
fn each_document_has_a_tab_and_goes_on_behind_it() {
    let mut window = Window::new();
    window.open("one.tex", r"a\vfill\eject b\bye");
    window.press(Modifiers::NONE, Key::N);
    assert!(!window.shows("Show one.tex"));
    window.open("two.dvi", dvi_file(&[1]));
    window.act(Command::ToggleDarkPages);
    window.act(Command::ToggleFullScreen);
    let one = window.save("one.tex", r"a\vfill\eject b\vfill\eject c\bye");

    window.act(Action::Open(one.clone()));
    assert_eq!((&window.document().path, window.view().current_page()), (&one, 1));
    assert!(window.view().has_dark_pages && window.harness.query_all_by_label_contains("Show ").count() == 2);
    assert!(window.model().is_full_screen);
    window.wait_for(|document| document.pages().len() == 3);
    window.press(Modifiers::CTRL, Key::Tab);
    assert!(window.document().path.ends_with("two.dvi"));
    window.click("Show one.tex");
    window.click("Close two.dvi");
    assert!(window.document().path == one && !window.shows("Show one.tex"));
    window.press(Modifiers::COMMAND, Key::W);
    assert!(window.shows("Recent"));
}

#[test]
fn a_question_that_is_cancelled_leaves_no_tab() {
    let mut window = Window::new();
    window.open("one.dvi", dvi_file(&[1]));
    ["book.tex", "notes.tex"].into_iter().for_each(|name| _ = window.save(name, r"\input shared \bye"));
    window.act(Action::Open(window.save("shared.tex", "Text")));
    window.click("Cancel");
    assert!(window.document().path.ends_with("one.dvi") && !window.model().has_other_tabs);
}

#[test]
fn another_quoin_raises_the_window_that_has_its_file() {
    let mut window = Window::new();
    let folder = window.folder.path().join("run");
    window.shell().listen(Ok(folder.clone()));
    let chapter = window.save("chapter.tex", "Text");
    window.open("book.tex", r"a\vfill\eject\input chapter \bye");
    window.open("other.dvi", dvi_file(&[1]));
    let is_raised = |file: std::path::PathBuf| {
        let folder = folder.clone();
        let replies = thread::spawn(move || channel::ask_all(&folder, &Message::Raise { raise: file.into() })).join();
        replies.unwrap().unwrap().into_iter().any(|reply| reply.unwrap() == Reply::Shown)
    };
    assert!(!is_raised(window.save("stranger.tex", "")) && is_raised(chapter));
    window.harness.step();
    let mut commands = window.harness.output().viewport_output.values().flat_map(|viewport| &viewport.commands);
    assert!(commands.any(|command| matches!(command, ViewportCommand::Focus)));
    window.wait_until(|window| window.document().path.ends_with("book.tex") && window.view().current_page() == 1);
}

#[test]
fn a_tab_behind_keeps_up_with_the_filters_and_the_width() {
    let mut window = Window::sized(1000.0, 800.0);
    window.open("one.tex", r"\hbox to 1pt{wide}\bye");
    window.open("two.tex", r"\hbox to 2pt{wide}\bye");
    window.harness.set_size(vec2(1400.0, 800.0));
    window.harness.run_steps(4);
    window.click("Overfull hbox  1");
    window.press(Modifiers::COMMAND, Key::I);
    window.press(Modifiers::COMMAND, Key::L);
    window.save("one.tex", r"\hbox to 1pt{wide}\vfill\eject b\bye");
    window.click("Show one.tex");
    assert!(!window.model().allows(Command::Problems(problems::Command::Next)));
    window.wait_for(|document| document.pages().len() == 2);
    assert!(window.shows("Search the log") && window.shows("Hide the inspector"));
}
