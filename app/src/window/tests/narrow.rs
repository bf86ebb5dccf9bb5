//! A window of half a screen.

use eframe::egui::{Id, Key, Modifiers, Rect, pos2};
use egui_kittest::kittest::Queryable;

use super::{harness::Window, prose};
use crate::window::shell::model::Sidebar;

fn paper() -> Window {
    let mut window = Window::sized(600.0, 900.0);
    let text = format!(
        "{}Some words before \\hbox to 500pt{{Culprit\\hss wide}} and after.\n\n{}\\bye",
        prose(0..12),
        prose(12..24)
    );
    window.open("paper.tex", text);
    window
}

fn page_area(window: &Window) -> Rect {
    window.harness.get_by_label("Pages").rect()
}

#[test]
fn a_problem_is_a_card_beside_its_box_and_the_page_keeps_its_room() {
    let mut window = paper();
    let room = page_area(&window);
    assert!(room.width() > 560.0 && room.height() > 800.0, "{room:?}");
    window.press(Modifiers::NONE, Key::F8);
    window.wait_until(|window| !window.shows("Trying"));
    assert_eq!(page_area(&window), room);
    let card = window.harness.ctx.memory(|memory| memory.area_rect(Id::unique(("problem card", 0usize))));
    let (card, word) = (card.unwrap(), window.word_on_screen(0, "Culprit"));
    assert!(room.contains_rect(card) && room.contains(word) && !card.contains(word), "{card:?} {word:?}");
    assert!(card.distance_to_pos(pos2(card.center().x, word.y)) < 40.0, "{card:?} {word:?}");
    assert!(window.shows("paper.tex:") && window.shows("Overfull hbox"));
    window.press(Modifiers::NONE, Key::Escape);
    assert!(!window.shows("Close the card"));
}

#[test]
fn one_pane_at_a_time_opens_below_the_pages() {
    let mut window = paper();
    window.press(Modifiers::NONE, Key::F8);
    window.click("Inspect");
    assert!(window.model().inspector.selected().is_some() && !window.shows("Close the card"));
    assert!(page_area(&window).width() > 560.0 && page_area(&window).height() > 450.0);
    assert!(page_area(&window).contains(window.word_on_screen(0, "Culprit")));
    window.press(Modifiers::COMMAND, Key::M);
    assert!(window.shows("Hide the pane") && !window.shows("Hide the inspector"));
    window.press(Modifiers::COMMAND, Key::I);
    assert!(!window.shows("Hide the pane") && window.shows("Hide the inspector"));
}

#[test]
fn a_sidebar_is_a_drawer_and_a_wide_window_keeps_its_own_choice() {
    let mut window = paper();
    let room = page_area(&window);
    window.press(Modifiers::COMMAND, Key::T);
    assert_eq!(page_area(&window), room);
    window.click("Thumbnail of page 2");
    assert_eq!((window.view().current_page(), window.model().shows(Sidebar::Thumbnails)), (1, false));
    window.press(Modifiers::NONE, Key::F9);
    assert!(window.shows("no outline"));
    window.press(Modifiers::NONE, Key::Escape);
    assert!(!window.shows("no outline") && !window.model().settings.preferences.navigation.contents);
}

#[test]
fn the_menus_are_behind_one_button() {
    let mut window = paper();
    window.click("Menu");
    window.harness.get_by_label_contains("Go").click();
    window.harness.run_steps(4);
    window.click("Last Page");
    assert_eq!(window.view().current_page(), window.view().pages().len() - 1);
}

#[test]
fn bare_mode_has_only_the_page_until_the_top_edge_is_pointed_at() {
    let mut window = Window::new();
    window.open("paper.tex", r"\hbox to 1pt{wide}\bye");
    window.press(Modifiers::NONE, Key::F7);
    assert!(page_area(&window).height() > 690.0 && !window.shows("Zoom In") && !window.shows("warning"));
    window.point_at(pos2(300.0, 10.0));
    assert!(window.shows("Zoom In") && window.shows("F7 brings"));
    window.point_at(pos2(300.0, 200.0));
    window.press(Modifiers::NONE, Key::F10);
    window.press(Modifiers::NONE, Key::Enter);
    assert!(window.shows("Export…"));
    window.press(Modifiers::NONE, Key::Escape);
    window.press(Modifiers::NONE, Key::F7);
    assert!(window.shows("1 warning") && window.shows("Hide the pane") && !window.shows("F7 brings"));
}
