//! From the page to the source, and back.

mod editor;
mod entries;
mod listener;
#[cfg(test)]
mod tests;
mod ui;
mod worker;

use std::{path::PathBuf, sync::Arc};

pub use editor::Editor;
use listener::Shown;
use quoin_live::{Place, Question, Snapshot, Verdict, language::DocumentIndex, sync::Region};
use serde::{Deserialize, Serialize};
use worker::EditorTarget;
pub use worker::{Effect, FOLLOW_WITHIN_LINES, Worker};

use crate::window::{
    document::{DocumentView, Notice, Spot},
    request::ShellRequest,
};

const NO_EDITOR: &str = "No editor is set. Choose one with Tools > Editor…, or start Quoin with --editor.";

#[derive(Debug, Default)]
pub struct State {
    pub settings: Settings,
    /// From `--editor`. It goes before the setting, and is not stored.
    given_editor: Option<String>,
    /// The text in the dialog, while that is open.
    draft: Option<String>,
    highlight: Option<SourceHighlight>,
    /// The last run that did not die early, which the next is compared with.
    baseline: Option<Arc<Snapshot>>,
    /// The file that was asked for, until its root has been typeset.
    chapter: Option<PathBuf>,
    /// A click on a line of the contents or the bibliography, until the document's index has come.
    clicked_entry: Option<Spot>,
    /// The window belongs to `quoin lsp`.
    pub is_beside_editor: bool,
    /// Where the editor's cursor is on the pages.
    cursor: Option<Region>,
    /// The view has yet to be brought there.
    is_cursor_new: bool,
    /// What the user has opened in the editor and not yet closed.
    unclosed: Option<&'static str>,
}

#[derive(Debug)]
struct SourceHighlight {
    region: Region,
    /// By egui's clock. None until the view has been brought there.
    since: Option<f64>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    editor: String,
    follow_edits: bool,
    /// Beside `quoin lsp`, this takes the place of `follow_edits`.
    ignore_cursor: bool,
}

#[derive(Debug)]
pub enum Action {
    Command(Command),
    /// The command that was given with `--editor`.
    OverrideEditor(Option<String>),
    /// Opens the editor at a place of the current snapshot.
    Edit(Place),
    /// A Ctrl-click on a page, counted from 0, at a point in TeX points.
    Click(usize, [f64; 2]),
    ClickOutdated,
    /// The click was on a line of the contents or the bibliography.
    ClickedEntry(Spot),
    /// Another program has asked for this document, and with `true` for its window too.
    ComeForward(bool),
    Show(Region),
    /// As soon as the document has been typeset.
    ShowChapter(PathBuf),
    /// The editor's cursor has come here, or to a place that prints nothing.
    Cursor(Option<Region>),
    RevealCursor,
    Unclosed(Option<&'static str>),
    /// What the worker has to tell.
    Notify(Notice),
    BeginHighlight(f64),
    EndHighlight,
    Type(String),
    SaveEditor,
    CloseDialog,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    ToggleFollow,
    ChooseEditor,
}

impl Command {
    pub fn label(self) -> &'static str {
        match self {
            Command::ToggleFollow => "Follow Edits",
            Command::ChooseEditor => "Editor…",
        }
    }
}

impl State {
    pub fn is_on(&self, command: Command) -> bool {
        let follows: bool =
            if self.is_beside_editor { !self.settings.ignore_cursor } else { self.settings.follow_edits };
        command == Command::ToggleFollow && follows
    }

    /// What the pages are waiting for the user to close, such as `{`.
    pub fn unclosed(&self) -> Option<&'static str> {
        self.unclosed
    }

    /// The editor can be chosen on the start page too, where there is no `view`.
    pub fn apply(&mut self, action: Action, view: Option<DocumentView>) -> Option<ShellRequest<Effect>> {
        match action {
            Action::Command(Command::ToggleFollow) if self.is_beside_editor => self.settings.ignore_cursor ^= true,
            Action::Command(Command::ToggleFollow) => self.settings.follow_edits ^= true,
            Action::Command(Command::ChooseEditor) => self.draft = Some(self.editor_command().to_owned()),
            Action::OverrideEditor(command) => self.given_editor = command,
            Action::Edit(place) => return self.open_editor(EditorTarget::Place(place), view?),
            Action::Click(page, point_pt) => {
                return self.open_editor(EditorTarget::Point(Spot { page, point_pt }), view?);
            }
            Action::ClickedEntry(spot) => {
                self.clicked_entry = Some(spot);
                return Some(ShellRequest::Ask(Question::Index));
            }
            Action::ComeForward(raises) => return Some(ShellRequest::ComeForward(raises)),
            Action::ClickOutdated => {
                let text: &str = "This page is not from the last finished run, so its source is not known.";
                return Some(ShellRequest::Notify(Notice::new(None, text)));
            }
            Action::Show(region) => {
                self.cursor = self.is_beside_editor.then(|| region.clone());
                self.highlight = Some(SourceHighlight { region, since: None });
            }
            Action::ShowChapter(chapter) => match view.and_then(DocumentView::snapshot).cloned() {
                Some(snapshot) => return Some(ShellRequest::Run(Effect::FindChapter { snapshot, chapter })),
                None => self.chapter = Some(chapter),
            },
            Action::Cursor(region) => (self.cursor, self.is_cursor_new) = (region, !self.settings.ignore_cursor),
            Action::RevealCursor => {
                self.is_cursor_new = false;
                let region: &Region = self.cursor.as_ref()?;
                return Some(ShellRequest::Reveal { page: region.page, rect_pt: *region.rects_pt.first()? });
            }
            Action::Unclosed(opener) => self.unclosed = opener,
            Action::Notify(notice) => return Some(ShellRequest::Notify(notice)),
            Action::BeginHighlight(now) => {
                let SourceHighlight { region, since } = self.highlight.as_mut()?;
                *since = Some(now);
                return Some(ShellRequest::Reveal { page: region.page, rect_pt: *region.rects_pt.first()? });
            }
            Action::EndHighlight => self.highlight = None,
            Action::Type(text) => self.draft = Some(text),
            Action::SaveEditor => {
                self.settings.editor = self.draft.take()?.trim().to_owned();
                self.given_editor = None;
                return Some(ShellRequest::Withdraw(NO_EDITOR.to_owned()));
            }
            Action::CloseDialog => self.draft = None,
        }
        None
    }

    pub fn on_index(&mut self, index: Arc<DocumentIndex>, view: DocumentView) -> Option<ShellRequest<Effect>> {
        let spot: Spot = self.clicked_entry.take()?;
        let names: Vec<String> = (0..view.pages().len()).map(|page: usize| view.names().of(page)).collect();
        self.open_editor(EditorTarget::Entry { spot, document: view.document.path.clone(), index, names }, view)
    }

    pub fn on_new_document(&mut self, view: Option<DocumentView>) -> Option<ShellRequest<Effect>> {
        (self.highlight, self.baseline, self.chapter) = (None, None, None);
        (self.cursor, self.unclosed) = (None, None);
        let root: Option<PathBuf> = view.map(|view: DocumentView| view.document.path.clone());
        Some(ShellRequest::Run(Effect::Publish(root.clone(), root.map_or(Shown::Nothing, |_| Shown::FirstRun))))
    }

    pub fn on_run_end(&mut self, view: DocumentView) -> Vec<ShellRequest<Effect>> {
        (self.highlight, self.clicked_entry) = (None, None);
        let snapshot: Option<Arc<Snapshot>> = view.snapshot().cloned();
        let mut effects: Vec<Effect> = vec![Effect::Publish(
            Some(view.document.path.clone()),
            snapshot.clone().map_or(Shown::Nothing, Shown::Snapshot),
        )];
        if let Some(snapshot) = snapshot.filter(|snapshot| snapshot.verdict != Verdict::Fatal) {
            let baseline: Option<Arc<Snapshot>> = self.baseline.replace(snapshot.clone());
            if let Some(chapter) = self.chapter.take() {
                effects.push(Effect::FindChapter { snapshot, chapter });
            } else if let Some(old) = baseline.filter(|_| self.settings.follow_edits && !self.is_beside_editor) {
                effects.push(Effect::FindEdit { old, new: snapshot });
            }
        }
        effects.into_iter().map(ShellRequest::Run).collect()
    }

    pub fn editor_command(&self) -> &str {
        self.given_editor.as_deref().unwrap_or(&self.settings.editor)
    }

    fn open_editor(&self, target: EditorTarget, view: DocumentView) -> Option<ShellRequest<Effect>> {
        let (command, snapshot) = (self.editor_command().to_owned(), view.snapshot()?.clone());
        Some(ShellRequest::Run(Effect::OpenEditor { command, snapshot, target }))
    }
}
