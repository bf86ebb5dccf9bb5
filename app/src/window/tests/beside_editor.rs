//! The window beside a language server, for which a stand-in speaks.

use std::{
    fs,
    path::Path,
    sync::{Arc, Mutex},
};

use crossbeam_channel::Sender;
use quoin_live::{Cure, Place, Program, Snapshot};

use super::harness::Window;
use crate::{
    editor_link::{EditorLink, Focus, LinkedEditor, SharedDocument, ToWindow},
    window::{
        features::sync,
        shell::{command::Command, model::Action},
    },
};

const APPLY: &str = "Apply: Write \\centerline for \\centreline.";

/// It has no documents, so the window typesets its own. It refuses the first cure.
#[derive(Default)]
struct StandIn {
    cures: Mutex<Vec<String>>,
}

impl LinkedEditor for StandIn {
    fn document(&self, _: &Path) -> Option<Arc<SharedDocument>> {
        None
    }

    fn reopen(&self, _: &Path, _: Option<Program>) -> Option<Arc<SharedDocument>> {
        None
    }

    fn show(&self, _: &quoin_live::Sources, _: Place) -> bool {
        false
    }

    fn apply(&self, _: &Snapshot, cure: &Cure) -> Option<Result<(), String>> {
        let mut cures = self.cures.lock().unwrap();
        cures.push(cure.edits[0].text.clone());
        Some(if cures.len() == 1 { Err("Not now".into()) } else { Ok(()) })
    }
}

fn linked(text: &str) -> (Window, Arc<StandIn>, Sender<ToWindow>) {
    let (mut window, editor, (server, messages)) =
        (Window::new(), Arc::new(StandIn::default()), crossbeam_channel::unbounded());
    let focus = Focus { root: window.save("paper.tex", text), cursor: None, open: None, is_asked_for: false };
    window.shell().link(EditorLink { editor: editor.clone(), messages }, focus);
    window.wait_until(|window| window.model().document.as_ref().is_some_and(|it| it.outcome.is_some()));
    (window, editor, server)
}

#[test]
fn problems_wait_to_be_asked_for_and_their_cures_go_to_the_editor() {
    let text = "a\n\n\\centreline{b}\n\\bye\n";
    let (mut window, editor, _server) = linked(text);
    assert!(!window.shows("Undefined control sequence") && window.model().notices().is_empty());
    window.click("1 error");
    window.wait_until(|window| window.shows(APPLY));
    window.click(APPLY);
    window.wait_until(|window| window.shows("Not now."));
    window.click(APPLY);
    window.wait_until(|window| !window.shows("Not now."));
    assert_eq!(editor.cures.lock().unwrap().len(), 2);
    assert_eq!(fs::read_to_string(&window.document().path).unwrap(), text);
}

#[test]
fn the_view_follows_the_cursor_unless_that_is_turned_off() {
    let (mut window, _, _server) = linked(&("a\\vfill\\eject\n".repeat(9) + "\\bye\n"));
    let snapshot = window.view().snapshot().unwrap().clone();
    let file = snapshot.sources.id_of(&window.document().path).unwrap();
    let cursor = |line| Action::Sync(sync::Action::Cursor(quoin_live::sync::find(&snapshot, file, line, None)));
    window.act(cursor(7));
    let followed = window.view().position();
    assert!((5..=6).contains(&followed.page), "{followed:?}");
    window.act(Command::Sync(sync::Command::ToggleFollow));
    window.act(cursor(2));
    assert_eq!(window.view().position(), followed);

    window.act(Action::Sync(sync::Action::Unclosed(Some("$"))));
    assert!(window.shows("Waiting for $ to be closed"));
}

#[test]
fn a_click_goes_to_the_editor_command_if_the_editor_cannot_show_it() {
    let (mut window, _, _server) = linked("a\\bye");
    window.act(Action::Sync(sync::Action::Click(0, [90.0, 80.0])));
    window.wait_until(|window| window.shows("No editor is set."));
}
