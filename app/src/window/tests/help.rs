//! Finding one's way: the palette, the list of keys, the manual, the settings and Vim's keys.

use eframe::egui::{Key, Modifiers};
use egui_kittest::kittest::Queryable;

use super::{dvi_file, harness::Window};
use crate::window::shell::{command::Command, menus};

fn book() -> Window {
    let mut window = Window::new();
    window.open("book.dvi", dvi_file(&Vec::from_iter(1..=20)));
    window
}

#[test]
fn the_palette_gives_a_command_by_its_name_and_says_why_it_cannot() {
    let mut window = book();
    window.press(Modifiers::COMMAND, Key::K);
    window.type_text("last pa");
    window.press(Modifiers::NONE, Key::Enter);
    assert_eq!((window.view().current_page(), &window.model().dialog), (19, &None));
    window.press(Modifiers::COMMAND | Modifiers::SHIFT, Key::P);
    window.type_text("next page");
    assert!(window.shows("This is the last page."));
    window.press(Modifiers::NONE, Key::Enter);
    assert!(window.model().dialog.is_some());
    window.press(Modifiers::NONE, Key::Escape);
    window.press(Modifiers::COMMAND, Key::K);
    window.type_text("theme");
    window.press(Modifiers::NONE, Key::ArrowDown);
    window.press(Modifiers::NONE, Key::Enter);
    assert!(window.model().is_on(menus::THEMES[1]));
}

#[test]
fn a_greyed_command_says_why() {
    let mut window = book();
    window.click("Tools");
    window.harness.get_by_label("Copy Text").hover();
    window.wait_until(|window| window.shows("No text is selected."));
    window.press(Modifiers::NONE, Key::Escape);
    window.act(Command::Close);
    assert_eq!(window.model().refusal(Command::Print), Some("No document is open."));
}

#[test]
fn help_has_the_keys_and_the_manual() {
    let mut window = book();
    window.click("Help");
    window.click("Keyboard Shortcuts");
    assert!(window.shows("Shift+F8") && window.shows("Black Screen"));
    window.press(Modifiers::NONE, Key::N);
    assert_eq!(window.view().current_page(), 0);
    window.press(Modifiers::NONE, Key::Escape);
    window.press(Modifiers::NONE, Key::F1);
    assert!(window.shows("The window"));
    window.harness.query_all_by_label("Reading").next().unwrap().click();
    window.harness.run_steps(4);
    assert!(window.shows("Searching") && !window.shows("What it needs"));
    window.click("All Chapters");
    window.click("Presenting");
    assert!(window.shows("clicker"));
}

#[test]
fn the_settings_are_in_a_dialog_and_are_stored() {
    let mut window = book();
    window.press(Modifiers::COMMAND, Key::Comma);
    let switches: Vec<Command> = menus::SWITCHES.iter().flat_map(|(_, commands)| commands.iter().copied()).collect();
    let before: Vec<bool> = switches.iter().map(|&command| window.model().is_on(command)).collect();
    switches.iter().for_each(|command| window.click(&command.label()));
    let window = window.restart();
    assert!(switches.iter().zip(before).all(|(&command, was_on)| window.model().is_on(command) != was_on));
}

#[test]
fn vims_keys_work_once_they_are_chosen() {
    let mut window = book();
    window.type_text("G");
    assert_eq!(window.view().current_page(), 0);
    window.act(Command::ToggleVimKeys);
    for (typed, page) in [("G", 19), ("gg", 0), ("12G", 11), ("3J", 14), ("gxK", 13), ("5gg", 4)] {
        window.type_text(typed);
        assert_eq!(window.view().current_page(), page, "{typed}");
    }
    let start = window.view().layout().offset.y;
    window.type_text("3jk");
    window.press(Modifiers::CTRL, Key::D);
    assert_eq!((window.view().layout().offset.y - start).round(), (96.0 + window.view().viewport.size.y / 2.0).round());
    window.press(Modifiers::CTRL, Key::O);
    assert_eq!(window.view().current_page(), 13);

    window.open("words.tex", r"ink\vfill\eject ink\vfill\eject ink\bye");
    window.type_text("/");
    window.type_text("ink");
    window.wait_until(|window| window.shows("1 of 3"));
    window.press(Modifiers::NONE, Key::Enter);
    window.type_text("nnN");
    assert!(window.shows("2 of 3"));
}

#[test]
fn no_advice_for_a_terminal_is_shown() {
    let mut window = Window::new();
    let macros =
        "\\def\\a{\\errmessage{Bad luck. Type  H <return>  for immediate help}}\\errhelp{Type X to quit. Mend it.}\n";
    window.open("paper.tex", format!("{macros}\n\\a\\bye"));
    assert!(window.shows("Bad luck.") && window.shows("Mend it.") && !window.shows("Type"));
    window.press(Modifiers::NONE, Key::F8);
    window.open("math.tex", "$x\n\n\\bye");
    assert!(window.shows("Missing $"));
    assert!(window.shows("left one out") && !window.shows("fingers"));
}
