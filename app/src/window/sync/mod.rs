//! From the page to the source, and back. Searching the pages and running the editor happen on threads of their own.

mod editor;
mod listener;
#[cfg(test)]
mod tests;
mod ui;

use std::{path::PathBuf, sync::Arc, thread};

pub use editor::Editor;
use editor::Spot;
use eframe::egui::KeyboardShortcut;
use listener::{Listener, Showing};
use quoin_live::{
    Place, RootError, Severity, Snapshot, Verdict,
    sync::{self, Region},
};
use serde::{Deserialize, Serialize};
pub use ui::{over_page, panes};

use super::model::{self, Model, Notice};

/// An edit further than this from any ink, as among definitions, is not followed.
const FOLLOW_WITHIN_LINES: usize = 2;

#[derive(Debug, Default)]
pub struct State {
    /// From `--editor`. It goes before the setting, and is not stored.
    given_editor: Option<String>,
    /// The text in the dialog, while that is open.
    draft: Option<String>,
    highlight: Option<Highlight>,
    /// The last run that did not die early, which the next is compared with.
    baseline: Option<Arc<Snapshot>>,
    /// The file that was asked for, until its root has been typeset.
    chapter: Option<PathBuf>,
    listener: Option<Listener>,
}

#[derive(Debug)]
struct Highlight {
    region: Region,
    /// By egui's clock. None until the view has been brought there.
    since: Option<f64>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    editor: String,
    follow_edits: bool,
}

#[derive(Debug)]
pub enum Action {
    /// Opens the editor at a place of the current snapshot.
    Edit(Place),
    /// A Ctrl-click on a page, counted from 0, at a point in TeX points.
    Click(usize, [f64; 2]),
    ClickOutdated,
    Show(Region),
    /// Once the document that has just been opened is typeset.
    ShowChapter(PathBuf),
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

pub const KEYS: &[(KeyboardShortcut, Command)] = &[];
pub const MENU: &[&[Command]] = &[&[Command::ToggleFollow, Command::ChooseEditor]];

impl Command {
    pub fn label(self) -> &'static str {
        match self {
            Command::ToggleFollow => "Follow Edits",
            Command::ChooseEditor => "Editor…",
        }
    }
}

/// The action that opens the editor at a place of the current snapshot.
pub fn edit(place: Place) -> model::Action {
    Action::Edit(place).into()
}

pub fn allows(_: &Model, _: Command) -> bool {
    true
}

pub fn is_on(model: &Model, command: Command) -> bool {
    command == Command::ToggleFollow && model.settings.preferences.sync.follow_edits
}

pub fn obey(model: &mut Model, command: Command) -> Vec<model::Action> {
    match command {
        Command::ToggleFollow => model.settings.preferences.sync.follow_edits ^= true,
        Command::ChooseEditor => model.sync.draft = Some(editor_command(model).to_owned()),
    }
    Vec::new()
}

pub fn apply(model: &mut Model, action: Action) -> Vec<model::Action> {
    Vec::from_iter(change(model, action))
}

fn change(model: &mut Model, action: Action) -> Option<model::Action> {
    match action {
        Action::Edit(place) => open_editor(model, move |_| Some(place)),
        Action::Click(page, point_pt) => open_editor(model, move |snapshot| sync::place_at(snapshot, page, point_pt)),
        Action::ClickOutdated => {
            return Some(hint("This page is not from the last finished run, so its source is not known."));
        }
        Action::Show(region) => model.sync.highlight = Some(Highlight { region, since: None }),
        Action::ShowChapter(path) => model.sync.chapter = Some(path),
        Action::BeginHighlight(now) => {
            let Highlight { region, since } = model.sync.highlight.as_mut()?;
            *since = Some(now);
            return Some(model::Action::Reveal { page: region.page, rect_pt: *region.rects_pt.first()? });
        }
        Action::EndHighlight => model.sync.highlight = None,
        Action::Type(text) => model.sync.draft = Some(text),
        Action::SaveEditor => {
            model.settings.preferences.sync.editor = model.sync.draft.take()?.trim().to_owned();
            model.sync.given_editor = None;
            return model.notices().into_iter().find(|notice| notice.text == NO_EDITOR).map(model::Action::Dismiss);
        }
        Action::CloseDialog => model.sync.draft = None,
    }
    None
}

const NO_EDITOR: &str = "No editor is set. Choose one with Tools > Editor…, or start Quoin with --editor.";

fn editor_command(model: &Model) -> &str {
    model.sync.given_editor.as_deref().unwrap_or(&model.settings.preferences.sync.editor)
}

fn hint(text: impl Into<String>) -> model::Action {
    model::Action::Notify(Notice::new(None, text))
}

/// Posts the action that `work` returns.
fn in_background(model: &Model, work: impl FnOnce(&Snapshot) -> Option<model::Action> + Send + 'static) {
    if let (Some(snapshot), Some(mailbox)) = (model.snapshot().cloned(), model.mailbox.clone()) {
        thread::spawn(move || work(&snapshot).map(|action| mailbox.post(action)));
    }
}

fn open_editor(model: &Model, place: impl FnOnce(&Snapshot) -> Option<Place> + Send + 'static) {
    let (command, Some(mailbox)) = (editor_command(model).to_owned(), model.mailbox.clone()) else { return };
    in_background(model, move |snapshot| {
        let spot = match spot(snapshot, place(snapshot)) {
            Ok(spot) => spot,
            Err(reason) => return Some(hint(reason)),
        };
        // The editor may run for hours, and must not keep the snapshot's memory for that long.
        thread::spawn(move || run_editor(&command, &spot).map(|notice| mailbox.post(model::Action::Notify(notice))));
        None
    });
}

fn spot(snapshot: &Snapshot, place: Option<Place>) -> Result<Spot, String> {
    let Some((place, source)) = place.and_then(|place| Some((place, snapshot.sources.get(place.file)?))) else {
        let is_dvi = snapshot.timings.passes == 0;
        let reason = if is_dvi { "A DVI file does not name its source." } else { "Nothing here comes from a file." };
        return Err(reason.into());
    };
    let not_on_disk = || format!("This is from {}, which is built in or written by the document.", source.name);
    Ok(Spot { file: source.path.clone().ok_or_else(not_on_disk)?, line: place.line, column: place.column })
}

/// Returns what there is to tell.
fn run_editor(command: &str, spot: &Spot) -> Option<Notice> {
    let notice = if command.trim().is_empty() {
        Notice::new(None, NO_EDITOR)
    } else {
        let error = Editor::parse(command).and_then(|editor| editor.open(spot)).err()?;
        Notice::new(Severity::Error, format!("Cannot open the editor: {error:#}"))
    };
    Some(Notice { detail: vec![format!("{}:{}:{}", spot.file.display(), spot.line, spot.column)], ..notice })
}

/// What it takes to open a file, which may be a chapter. This reads the disk.
pub fn opening(path: PathBuf) -> Vec<model::Action> {
    let notify = |severity, text| model::Action::Notify(Notice::new(severity, text));
    match quoin_live::find_root(&path) {
        Ok(root) if root == path => vec![model::Action::Open(path)],
        Ok(root) => vec![model::Action::Open(root), Action::ShowChapter(path).into()],
        Err(error @ RootError::Missing { .. }) => {
            vec![model::Action::Open(path), notify(None, format!("Shown by itself: {error}."))]
        }
        Err(error) => vec![notify(Some(Severity::Error), format!("Cannot open the file: {error}."))],
    }
}

/// The document has a new snapshot, or none any more.
pub fn on_snapshot(model: &mut Model) -> Vec<model::Action> {
    let snapshot = model.snapshot().cloned();
    let is_starting = model.document.as_ref().is_some_and(|document| document.outcome.is_none());
    if let Some(listener) = &model.sync.listener {
        let otherwise = if is_starting { Showing::FirstRun } else { Showing::Nothing };
        listener.tell(snapshot.clone().map_or(otherwise, Showing::Snapshot));
    }
    model.sync.highlight = None;
    if is_starting || model.document.is_none() {
        (model.sync.baseline, model.sync.chapter) = (None, None);
    }
    if let Some(snapshot) = snapshot.filter(|snapshot| snapshot.verdict != Verdict::Fatal) {
        let baseline = model.sync.baseline.replace(snapshot);
        if let Some(chapter) = model.sync.chapter.take() {
            in_background(model, move |snapshot| show_chapter(snapshot, &chapter));
        } else if let Some(old) = baseline.filter(|_| model.settings.preferences.sync.follow_edits) {
            in_background(model, move |new| follow(&old, new));
        }
    }
    Vec::new()
}

fn show_chapter(snapshot: &Snapshot, chapter: &std::path::Path) -> Option<model::Action> {
    let Some(file) = snapshot.sources.id_of(chapter) else {
        let name = chapter.file_name()?.display();
        return Some(hint(format!("{name} names this document as its root, but the document does not read it.")));
    };
    Some(Action::Show(sync::find(snapshot, file, 1, None)?).into())
}

fn follow(old: &Snapshot, new: &Snapshot) -> Option<model::Action> {
    let edit = sync::first_change(&old.sources, &new.sources)?;
    let region = sync::find(new, edit.file, edit.line, Some(edit.column))?;
    (region.place.line.abs_diff(edit.line) <= FOLLOW_WITHIN_LINES).then(|| Action::Show(region).into())
}

/// Called once, before the real window opens.
pub fn start(model: &mut Model, options: &super::Options) {
    model.sync.given_editor = options.editor.clone();
    let Some(mailbox) = model.mailbox.clone() else { return };
    match Listener::start_for_user(mailbox.clone()) {
        Ok(listener) => model.sync.listener = Some(listener),
        Err(error) => {
            let text = format!("`quoin show` cannot reach this window: {error:#}");
            mailbox.post(model::Action::Notify(Notice::new(Severity::Warning, text)));
        }
    }
}
