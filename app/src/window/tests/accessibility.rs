//! The keyboard, and the names that a screen reader says.

use std::collections::HashSet;

use eframe::egui::{Key, Modifiers, Role, accesskit};
use egui_kittest::kittest::{NodeT, Queryable};

use super::harness::Window;
use crate::window::{
    features::{inspector, measuring, navigation, presenting, problems, reading, sync},
    shell::command::Command,
};

const PAPER: &str = r"\special{pdf:dest (a) [@thispage /XYZ @xpos @ypos null]}
\special{pdf:out 1 << /Title (One) /A << /S /GoTo /D (a) >> >>}
\hbox{\special{pdf:bann << /Subtype /Link /A << /S /Named /N /NextPage >> >>}Link\special{pdf:eann}}
Some words before \hbox to 500pt{wide\hss} and after. \vfill\eject Two \bye";

/// Rows of the inspector's tree and marks in the margin have keys of their own: the arrows, and F8.
fn has_own_keys(role: Role, name: &str) -> bool {
    role == Role::TreeItem || name.starts_with("Mark of problem")
}

#[test]
fn every_control_has_a_name_and_tab_reaches_it() {
    let states: [&[Command]; 13] = [
        &[Command::Close],
        &[Command::Problems(problems::Command::Next), Command::Reading(reading::Command::Find)],
        &[Command::Problems(problems::Command::ToggleLog), Command::Navigation(navigation::Command::ToggleContents)],
        &[Command::Reading(reading::Command::ToggleThumbnails), Command::ToggleSplit],
        &[Command::Inspector(inspector::Command::Toggle)],
        &[Command::Measuring(measuring::Command::Toggle(measuring::Tool::Ruler))],
        &[
            Command::Measuring(measuring::Command::Toggle(measuring::Tool::Region)),
            Command::Measuring(measuring::Command::Move(1, 0)),
        ],
        &[Command::Export],
        &[Command::Print],
        &[Command::Settings],
        &[Command::CountWords],
        &[Command::Sync(sync::Command::ChooseEditor)],
        &[Command::Presenting(presenting::Command::PresentWithNotes)],
    ];
    for (width, commands) in [600.0, 1400.0].into_iter().flat_map(|width| states.map(|commands| (width, commands))) {
        let mut window = Window::sized(width, 900.0);
        window.desktop.printers.lock().unwrap().push("Hall".into());
        window.open("paper.tex", PAPER);
        window.wait_until(|window| window.shows("Link: Page 2"));
        commands.iter().for_each(|&command| window.act(command));
        window.wait_until(|window| ["Trying", "Looking for", "Counting"].iter().all(|text| !window.shows(text)));
        let dialog = window.harness.query_all_by_role(Role::Dialog).next();
        let mut wanted = HashSet::new();
        for node in dialog.unwrap_or(window.harness.root()).children_recursive().map(|node| node.accesskit_node()) {
            let is_text = matches!(
                node.role(),
                Role::Label | Role::ScrollBar | Role::Document | Role::Unknown | Role::GenericContainer | Role::Window
            );
            if node.data().supports_action(accesskit::Action::Click) && !node.is_disabled() && !is_text {
                let name = node.label().unwrap_or_default();
                assert!(!name.is_empty(), "a {:?} has no name after {commands:?}", node.role());
                wanted.extend((!has_own_keys(node.role(), &name)).then_some(name));
            }
        }
        assert!(!wanted.is_empty());
        for _ in 0..120 {
            window.harness.key_press(Key::Tab);
            window.harness.run_steps(2);
            let focused = window.harness.root().children_recursive().find(|node| node.is_focused());
            focused
                .and_then(|node| node.accesskit_node().label())
                .into_iter()
                .for_each(|name| _ = wanted.remove(&name));
            if wanted.is_empty() {
                break;
            }
        }
        assert!(wanted.is_empty(), "Tab misses {wanted:?} after {commands:?} at {width}");
    }
}

#[test]
fn the_keyboard_opens_a_menu_and_follows_a_link() {
    let mut window = Window::new();
    window.open("paper.tex", PAPER);
    window.press(Modifiers::NONE, Key::F10);
    window.press(Modifiers::NONE, Key::Enter);
    assert!(window.shows("Export…"));
    window.press(Modifiers::NONE, Key::Escape);
    window.wait_until(|window| window.shows("Link: Page 2"));
    window.harness.get_by_label("Link: Page 2").focus();
    window.harness.run_steps(4);
    window.press(Modifiers::NONE, Key::Enter);
    assert_eq!(window.view().current_page(), 1);
}
