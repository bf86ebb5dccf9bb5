//! Boxes nested as deep as the engine allows, on the 2 MiB stack of a test's thread.

use eframe::egui::{Key, Modifiers};

use super::harness::Window;
use crate::window::{features::inspector, shell::command::Command};

const DEPTH: usize = 9990;

/// Makes `\box0`, with an overfull box at its very bottom.
fn nest(then: &str) -> String {
    format!(
        "\\showboxdepth=1 \\setbox0\\hbox to1pt{{deep}}\\count2=0\n\
         \\loop\\setbox0\\hbox{{\\box0}}\\advance\\count2 1 \\ifnum\\count2<{DEPTH} \\repeat\n{then}\\end\n"
    )
}

#[test]
fn a_deep_page_is_inspected_edited_copied_and_closed() {
    let mut window = Window::new();
    window.open("deep.tex", nest("\\shipout\\box0"));
    window.press(Modifiers::NONE, Key::F8);
    window.click("Overlay: Boxes");
    let selected = Some((Some(0), vec![0; DEPTH]));
    assert_eq!(window.model().inspector.selected(), selected);

    window.save("deep.tex", nest("\\shipout\\box0 \\shipout\\null"));
    window.wait_for(|document| document.pages().len() == 2 && document.progress.is_none());
    assert_eq!(window.model().inspector.selected(), selected);

    window.shell().act(Command::Inspector(inspector::Command::Copy).into());
    assert!(window.copied_text().contains("\\tenrm d"));
    window.act(Command::Close);
    assert_eq!(window.model().inspector.selected(), None);
}

#[test]
fn a_deep_box_on_no_page_is_drawn_by_itself() {
    let mut window = Window::new();
    window.open("deep.tex", nest("\\setbox0\\hbox to0pt{\\box0}\\shipout\\null"));
    window.press(Modifiers::SHIFT, Key::F8);
    assert!(window.shows("The box by itself"));
    assert_eq!(window.model().inspector.selected(), Some((None, Vec::new())));
    window.act(Command::Close);
    assert_eq!(window.model().inspector.selected(), None);
}
