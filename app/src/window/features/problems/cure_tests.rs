//! Cures are applied and undone in the whole window, and the list is ordered and folded.

use std::fs;

use eframe::egui::{Key, Modifiers, Role};
use egui_kittest::kittest::{By, NodeT, Queryable};

use crate::window::tests::harness::Window;

const MISSPELT: &str = "a\r\n\r\n\\centreline{b}\r\n\\bye\r\n";
const APPLY: &str = "Apply: Write \\centerline for \\centreline.";

fn with_cure() -> Window {
    let mut window = Window::new();
    window.open("paper.tex", MISSPELT);
    window.wait_until(|window| window.shows(APPLY));
    window
}

fn text(window: &Window) -> String {
    fs::read_to_string(window.folder.path().join("paper.tex")).unwrap()
}

fn rows(window: &Window) -> Vec<String> {
    let rows = window.harness.query_all(By::new().role(Role::ListItem).label_contains(", paper.tex:"));
    rows.map(|row| row.accesskit_node().label().unwrap()).collect()
}

#[test]
fn a_cure_is_shown_applied_and_undone() {
    let mut window = with_cure();
    assert!(window.shows("\\centerline{b}") && window.shows("Before") && window.shows("After"));
    window.click(APPLY);
    window.wait_until(|window| window.shows("No problems.") && window.shows("Applied: Write"));
    assert_eq!(text(&window), MISSPELT.replace("centreline", "centerline"));
    window.press(Modifiers::COMMAND, Key::Z);
    window.wait_until(|window| window.shows(APPLY));
    assert_eq!((text(&window).as_str(), window.shows("Applied:")), (MISSPELT, false));
}

#[test]
fn undo_spares_a_file_that_has_been_saved_since() {
    let mut window = with_cure();
    window.click(APPLY);
    window.wait_until(|window| window.shows("Applied: Write"));
    window.save("paper.tex", "newer\\bye");
    window.click("Undo");
    window.wait_until(|window| window.shows("paper.tex has changed in the meantime."));
    assert_eq!(text(&window), "newer\\bye");
}

#[test]
fn errors_come_first_with_their_echoes_folded_and_a_repeated_box_is_one_row() {
    let mut window = Window::new();
    let slide = "\\def\\slide{\\hbox to1pt{a}\\vfill\\eject}\\def\\slides{\\slide\\slide\\slide}";
    window.open("paper.tex", format!("{slide}\n\\slides\nfee_table and\nmore\n\n\\bye\n"));
    assert_eq!(rows(&window).len(), 2, "{:?}", rows(&window));
    assert!(rows(&window)[0].starts_with("Missing $ inserted, paper.tex:3") && rows(&window)[1].ends_with("pages 1–3"));
    window.click("1 more");
    assert!(rows(&window)[1].starts_with("Missing $ inserted, paper.tex:5"));
}
