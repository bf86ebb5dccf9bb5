//! What the server does for the window.

use std::{fs, io::BufReader};

use quoin_live::{Answer, Cure, Event, Program, Question, Snapshot};

use super::*;
use crate::editor_link::{Focus, LinkedEditor};

const TEXT: &str = "a\n\n\\centreline{b}\n\\bye\n";

struct Session {
    server: SharedServer,
    to_editor: Receiver<Message>,
    to_window: Receiver<ToWindow>,
    root: PathBuf,
    uri: String,
    _folder: tempfile::TempDir,
}

impl Session {
    /// `TEXT` is open, and `saved` is on disk.
    fn new(capabilities: Value, saved: &str) -> Session {
        let (folder, (reader, writer)) = (tempfile::tempdir().unwrap(), std::io::pipe().unwrap());
        let ((messages, to_editor), (window, to_window)) =
            (crossbeam_channel::unbounded(), crossbeam_channel::unbounded());
        let mut reader = BufReader::new(reader);
        thread::spawn(move || {
            std::iter::from_fn(|| Message::read(&mut reader).ok()?).try_for_each(|it| messages.send(it).ok())
        });
        let options = Options { output: None, settings_for: Box::new(|_| Settings::default()) };
        let (server, root) =
            (SharedServer::start(Client::new(writer), options, Some(window)), folder.path().join("a.tex"));
        fs::write(&root, saved).unwrap();
        _ = server.handle(Request::new(0.into(), "initialize".into(), json!({ "capabilities": capabilities })).into());
        let session =
            Session { server, to_editor, to_window, uri: crate::lsp::uri::from_path(&root), root, _folder: folder };
        session.notify(
            "textDocument/didOpen",
            json!({ "textDocument": { "uri": session.uri, "version": 1, "text": TEXT } }),
        );
        session
    }

    fn notify(&self, method: &str, params: Value) {
        _ = self.server.handle(Notification::new(method.into(), params).into());
    }

    fn insert_at_start(&self, text: &str) {
        let change = json!({ "range": crate::lsp::position::Range::default(), "text": text });
        self.notify(
            "textDocument/didChange",
            json!({ "textDocument": { "uri": self.uri, "version": 2 }, "contentChanges": [change] }),
        );
    }

    fn first_cure(&self) -> (Arc<Snapshot>, Cure) {
        let shared = self.server.document(&self.root).unwrap();
        let events = shared.subscribe();
        let snapshot =
            events.iter().find_map(|it| if let Event::Done(snapshot) = it { Some(snapshot) } else { None }).unwrap();
        shared.document.upgrade().unwrap().ask(&snapshot, Question::Cures(0));
        let cure = events.iter().find_map(|event| match event {
            Event::Answered(_, Answer::Cures { cures, is_final: true, .. }) => Some(cures[0].cure.clone()),
            _ => None,
        });
        (snapshot, cure.unwrap())
    }

    fn next_request(&self) -> Request {
        self.to_editor
            .iter()
            .find_map(|it| if let Message::Request(request) = it { Some(request) } else { None })
            .unwrap()
    }

    fn focus_where(&self, is_wanted: impl Fn(&Focus) -> bool) -> Focus {
        let all =
            self.to_window.iter().filter_map(|it| if let ToWindow::Focus(focus) = it { Some(focus) } else { None });
        all.into_iter().find(is_wanted).unwrap()
    }
}

#[test]
fn a_cure_and_a_click_reach_the_text_as_it_is_now() {
    let session = Session::new(
        json!({ "workspace": { "applyEdit": true }, "window": { "showDocument": { "support": true } } }),
        "",
    );
    let (snapshot, cure) = session.first_cure();
    session.insert_at_start("\n");
    assert!(session.server.show(&snapshot.sources, snapshot.diagnostics[0].place.unwrap()));
    assert_eq!(session.next_request().params["selection"]["start"], json!({ "line": 3, "character": 0 }));
    for (answer, outcome) in
        [(json!({ "applied": true }), Ok(())), (json!({ "applied": false, "failureReason": "No" }), Err("No".into()))]
    {
        thread::scope(|scope| {
            let applying = scope.spawn(|| session.server.apply(&snapshot, &cure));
            let request = session.next_request();
            _ = session.server.handle(Response::new_ok(request.id, answer).into());
            assert_eq!(request.params["edit"]["changes"][&session.uri][0]["range"]["start"]["line"], 3);
            assert_eq!(applying.join().unwrap(), Some(outcome));
        });
    }
}

#[test]
fn for_an_editor_that_takes_no_edits_only_a_saved_file_is_written() {
    let session = Session::new(json!({}), "older");
    let (snapshot, cure) = session.first_cure();
    assert!(!session.server.show(&snapshot.sources, snapshot.diagnostics[0].place.unwrap()));
    assert!(session.server.apply(&snapshot, &cure).unwrap().unwrap_err().starts_with("Save "));
    fs::write(&session.root, TEXT).unwrap();
    assert_eq!(session.server.apply(&snapshot, &cure), None);
}

#[test]
fn the_window_is_told_of_the_cursor_and_of_what_is_open() {
    let session = Session::new(json!({}), TEXT);
    let place = json!({ "textDocument": { "uri": session.uri }, "position": { "line": 2, "character": 3 } });
    _ = session.server.handle(Request::new(1.into(), "textDocument/documentHighlight".into(), place).into());
    let (_, place) = session.focus_where(|focus| focus.cursor.is_some()).cursor.unwrap();
    assert_eq!((place.line, place.column), (3, 4));
    session.insert_at_start("{");
    assert_eq!(session.focus_where(|focus| focus.open.is_some()).open, Some("{"));
    session.notify("textDocument/didSave", json!({ "textDocument": { "uri": session.uri } }));
    assert_eq!(session.focus_where(|focus| focus.open.is_none()).root, session.root);
}

#[test]
fn a_program_that_is_chosen_in_the_window_keeps_the_unsaved_text() {
    let session = Session::new(json!({}), "");
    let events = session.server.reopen(&session.root, Some(Program::Tex)).unwrap().subscribe();
    session.insert_at_start("b");
    let is_of_both = |it: &Snapshot| {
        it.root_bytes == TEXT.len() + 1 && it.choice.as_ref().unwrap().reason == quoin_live::Reason::Asked
    };
    assert!(events.iter().any(|event| matches!(event, Event::Done(snapshot) if is_of_both(&snapshot))));
    assert_eq!(session.server.lock().documents.len(), 1);
}
