//! The inspector, driven through the window.

use std::sync::Arc;

use eframe::egui::{Color32, Event, Key, Modifiers, PointerButton, Pos2, Rect, Shape, vec2};
use egui_kittest::kittest::Queryable;
use quoin_live::tree::{Item, ItemKind};

use super::{settings::Overlay, tree_view::TreeView};
use crate::window::{
    shell::{command::Command, model::Action},
    tests::harness::Window,
};

const PAPER: &str = "First line.\n\nSecond {\\bf bold} AVA~line.\n\n\\hbox to 60pt{a b}\n\\bye\n";

fn inspecting(text: &str) -> Window {
    let mut window = Window::new();
    window.open("paper.tex", text);
    window.press(Modifiers::COMMAND, Key::I);
    window.wait_for(|_| true);
    window
}

fn tree_view(window: &Window) -> &TreeView {
    window.model().inspector.tree_view.as_ref().unwrap()
}

fn selection(window: &Window) -> String {
    let item = tree_view(window).selected().unwrap();
    format!("{} {}", item.kind().name(), item.text(99))
}

fn word<'a>(window: &'a Window, text: &str) -> Item<'a> {
    let mut items = tree_view(window).tree.root().descend(|_| true).map(|(_, item)| item);
    items.find(|item| item.kind() == ItemKind::Word && item.text(99) == text).unwrap()
}

fn on_screen(window: &Window, item: Item) -> Rect {
    let (layout, [left, top, width, height]) = (window.view().layout(), item.area_pt().unwrap());
    let (corner, scale) = (layout.page_corner(0), layout.points_per_pt());
    let offset = vec2((corner.x + left * scale) as f32, (corner.y + top * scale) as f32);
    let size = vec2((width * scale) as f32, (height * scale) as f32);
    Rect::from_min_size(window.harness.get_by_label("Pages").rect().min + offset, size)
}

fn click_at(window: &mut Window, pos: Pos2) {
    window.harness.event(Event::PointerMoved(pos));
    for pressed in [true, false] {
        window.harness.event(Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        });
    }
    window.harness.run_steps(6);
}

fn with_a_letter_selected() -> Window {
    let mut window = inspecting(PAPER);
    let letter = on_screen(&window, word(&window, "bold").child(2).unwrap());
    click_at(&mut window, letter.center());
    window
}

fn edit(window: &mut Window, text: &str) {
    let before = window.view().snapshot().unwrap().clone();
    window.save("paper.tex", text);
    window.wait_for(|document| {
        document.report.snapshot.as_ref().is_some_and(|now| !Arc::ptr_eq(now, &before) && now.root_bytes == text.len())
    });
}

fn painted(window: &Window) -> Vec<(Rect, Color32)> {
    let shapes = window.harness.output().shapes.iter().map(|clipped| &clipped.shape);
    shapes
        .filter_map(|shape| if let Shape::Rect(shape) = shape { Some((shape.rect, shape.fill)) } else { None })
        .collect()
}

fn is_marked(window: &Window, item: Item) -> bool {
    let wanted = on_screen(window, item);
    painted(window).iter().any(|(rect, _)| rect.min.distance(wanted.min) < 1.5 && rect.max.distance(wanted.max) < 1.5)
}

#[test]
fn a_click_on_the_page_selects_the_innermost_node_and_shows_its_source() {
    let window = with_a_letter_selected();
    assert_eq!(selection(&window), "char o");
    assert!(is_marked(&window, tree_view(&window).selected().unwrap()));
    for text in ["paper.tex:3:14", "cmbx10 at 10pt", "char o", "word bold"] {
        assert!(window.shows(text), "{text}");
    }
}

#[test]
fn scrolling_to_one_row_does_not_cancel_the_request_for_another() {
    let mut window = with_a_letter_selected();
    let (id, shell) = (word(&window, "First").id(), window.shell());
    shell.act(Action::Inspector(super::Action::Select(id)));
    let row = tree_view(&window).scroll_to.unwrap();
    for (reached, left) in [(row + 1, Some(row)), (row, None)] {
        window.shell().act(Action::Inspector(super::Action::Scrolled(reached)));
        assert_eq!(tree_view(&window).scroll_to, left);
    }
}

#[test]
fn keys_walk_through_the_tree() {
    let mut window = with_a_letter_selected();
    for (modifiers, key, expected) in [
        (Modifiers::NONE, Key::ArrowUp, "kern "),
        (Modifiers::NONE, Key::ArrowUp, "char b"),
        (Modifiers::NONE, Key::ArrowLeft, "word bold"),
        (Modifiers::SHIFT, Key::ArrowDown, "glue "),
        (Modifiers::NONE, Key::ArrowDown, "word AVA"),
        (Modifiers::NONE, Key::ArrowRight, "word AVA"),
        (Modifiers::NONE, Key::ArrowRight, "char A"),
    ] {
        window.press(modifiers, key);
        assert_eq!(selection(&window), expected);
    }
    window.click("line");
    assert_eq!(selection(&window), "hbox Second bold AVA line.");
    window.press(Modifiers::NONE, Key::Escape);
    assert!(tree_view(&window).selected().is_none());
}

#[test]
fn a_hovered_row_is_outlined_on_the_page() {
    let mut window = inspecting(PAPER);
    assert!(!is_marked(&window, word(&window, "First").parent().unwrap()));
    window.harness.get_by_label("line First line.").hover();
    window.harness.run_steps(4);
    assert!(is_marked(&window, word(&window, "First").parent().unwrap()));
}

#[test]
fn the_selection_and_open_rows_outlast_edits_and_errors() {
    let mut window = with_a_letter_selected();
    edit(&mut window, &format!("A new start.\n\n{}", PAPER.replace("Second", "The second")));
    assert_eq!(selection(&window), "char o");
    assert!(window.shows("paper.tex:5:18") && window.shows("word second") && !window.shows("word First"));
    edit(&mut window, "\\input nowhere\n");
    edit(&mut window, &format!("Title\\vfill\\eject\n{}", PAPER.replace("Second", "The second")));
    assert_eq!(selection(&window), "char o");
    assert!(window.shows("Boxes of page 2"));
}

#[test]
fn lengths_are_in_the_chosen_unit_which_is_remembered() {
    let mut window = inspecting(PAPER);
    window.click("line First line.");
    assert!(window.shows("469.75499pt"));
    window.click("Unit: pt");
    window.click("in");
    assert!(window.shows("6.5in"));
    let mut window = window.restart();
    window.open("paper.tex", PAPER);
    assert!(window.shows("Unit: in"));
}

#[test]
fn each_overlay_has_a_switch() {
    let mut window = inspecting(PAPER);
    // The pages are painted up to the dividers, but take the pointer only clear of them.
    let reach = window.harness.ctx.global_style().interaction.resize_grab_radius_side;
    let page_area = window.harness.get_by_label("Pages").rect().expand(reach + 1.0);
    let count = |window: &Window| {
        window.harness.output().shapes.iter().filter(|shape| page_area.contains_rect(shape.clip_rect)).count()
    };
    for overlay in Overlay::ALL {
        let before = count(&window);
        window.click(&format!("Overlay: {}", overlay.label()));
        assert!(count(&window) > before, "{overlay:?}");
    }
}

#[test]
fn the_selection_is_copied_as_showbox_text() {
    let mut window = with_a_letter_selected();
    window.shell().act(Action::Command(Command::Inspector(super::Command::Copy)));
    assert_eq!(window.copied_text(), "\\tenbf o\n");
}

#[test]
fn bookkeeping_nodes_have_no_rows_until_they_are_asked_for() {
    let text = "Caf\\'e au lait.\\par\\mark{here}\\special{color pop}\n\\bye\n";
    let mut window = inspecting(text);
    assert!(window.shows("line Café au lait.") && window.shows("footer 1") && !window.shows("mark {here}"));
    window.click("Bookkeeping");
    assert!(window.shows("mark {here}") && window.shows("special {color pop}"));
    let mut window = window.restart();
    window.open("paper.tex", text);
    assert!(window.shows("mark {here}"));
}

#[test]
fn a_search_steps_through_words_phrases_and_names() {
    let mut window = inspecting(PAPER);
    window.click("Find a node");
    window.harness.get_by_label("Find a node").type_text("LINE.");
    window.harness.run_steps(4);
    assert!(window.shows("1 of 2") && selection(&window) == "word line.");
    window.press(Modifiers::NONE, Key::Enter);
    assert!(window.shows("2 of 2"));
    for (typed, found) in [("second bold", "hbox Second bold AVA line."), ("footer", "hbox 1"), ("\\topskip", "glue ")]
    {
        window.act(Action::Inspector(super::Action::Search(typed.to_owned())));
        assert!(window.shows("1 of 1") && selection(&window) == found, "{typed}");
    }
    window.act(Action::Inspector(super::Action::Search("absent".to_owned())));
    assert!(window.shows("Not on this page"));
}

#[test]
fn a_node_says_why_it_is_as_it_is() {
    let mut window = inspecting("\\def\\rope{\\vrule width9pt height9pt}\nFirst \\rope\\ line.\n\\bye\n");
    let mut items = tree_view(&window).tree.root().descend(|_| true).map(|(_, item)| item);
    let place = on_screen(&window, items.find(|item| item.kind() == ItemKind::Rule).unwrap()).center();
    drop(items);
    click_at(&mut window, place);
    window.click("Made by");
    window.wait_until(|window| window.shows("Each calls the next"));
    assert!(window.shows("\\rope") && window.shows("paper.tex:1"));
    window.click("Line breaks");
    assert!(window.shows("TeX weighed 1 way to end line 1 of 1."));
    window.click("Page breaks");
    assert!(window.shows("The page had 643.2pt to fill."));
}
