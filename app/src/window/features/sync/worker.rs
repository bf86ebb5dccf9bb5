//! The threads that search the pages for a place, run the editor and answer `quoin show`.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use quoin_live::{Place, Severity, Snapshot, Sources, language::DocumentIndex, sync};

use super::{
    Action, Editor, NO_EDITOR,
    editor::FilePosition,
    entries::{EntryFinder, List},
    listener::{Listener, Shown},
};
use crate::{
    editor_link::LinkedEditor,
    window::{
        document::{Notice, Spot},
        mailbox::Mailbox,
    },
};

/// An edit further than this from any ink, as among definitions, is not followed.
pub const FOLLOW_WITHIN_LINES: usize = 2;

#[derive(Debug)]
pub enum Effect {
    /// From now on, other programs are answered from this, for the document with this root file.
    Publish(Option<PathBuf>, Shown),
    OpenEditor {
        command: String,
        snapshot: Arc<Snapshot>,
        target: EditorTarget,
    },
    /// Is answered with [`Action::Show`], if the chapter is on a page.
    FindChapter {
        snapshot: Arc<Snapshot>,
        chapter: PathBuf,
    },
    /// Is answered with [`Action::Show`], if the first change is on a page.
    FindEdit {
        old: Arc<Snapshot>,
        new: Arc<Snapshot>,
    },
}

#[derive(Debug)]
pub enum EditorTarget {
    Place(Place),
    /// Whatever is nearest.
    Point(Spot),
    /// What the line there lists. `names` are the pages' printed numbers.
    Entry {
        spot: Spot,
        document: PathBuf,
        index: Arc<DocumentIndex>,
        names: Vec<String>,
    },
}

pub struct Worker {
    mailbox: Mailbox<Action>,
    listener: Option<Listener>,
    linked: Option<Arc<dyn LinkedEditor>>,
}

impl Worker {
    pub fn new(mailbox: Mailbox<Action>) -> Worker {
        Worker { mailbox, listener: None, linked: None }
    }

    /// This editor is asked before the editor command is run.
    pub fn link(&mut self, editor: Arc<dyn LinkedEditor>) {
        self.linked = Some(editor);
    }

    /// Answers `quoin show` through a socket in `folder`. It is called before a document is opened.
    pub fn listen(&mut self, folder: &Path) -> anyhow::Result<()> {
        self.listener = Some(Listener::start(folder, self.mailbox.clone())?);
        Ok(())
    }

    pub fn run(&self, effect: Effect) {
        match effect {
            Effect::Publish(root, shown) => self.listener.iter().for_each(|it| it.tell(root.clone(), shown.clone())),
            Effect::OpenEditor { command, snapshot, target } => {
                let linked: Option<Arc<dyn LinkedEditor>> = self.linked.clone();
                self.mailbox.spawn(move || open_editor(&command, linked.as_deref(), snapshot, target));
            }
            Effect::FindChapter { snapshot, chapter } => {
                self.mailbox.spawn(move || show_chapter(&snapshot, &chapter));
            }
            Effect::FindEdit { old, new } => {
                self.mailbox.spawn(move || follow(&old, &new));
            }
        }
    }
}

fn hint(text: impl Into<String>) -> Action {
    Action::Notify(Notice::new(None, text))
}

fn open_editor(
    command: &str,
    linked: Option<&dyn LinkedEditor>,
    snapshot: Arc<Snapshot>,
    target: EditorTarget,
) -> Option<Action> {
    let place_at = |Spot { page, point_pt }: Spot| sync::place_at(&snapshot, page, point_pt);
    let mut sources: Sources = snapshot.sources.clone();
    let place: Option<Place> = match target {
        EditorTarget::Place(place) => Some(place),
        EditorTarget::Point(spot) => match place_at(spot) {
            Some(place) if List::at(&sources, place).is_some() => return Some(Action::ClickedEntry(spot)),
            place => place,
        },
        EditorTarget::Entry { spot, document, index, names } => {
            let finder: EntryFinder =
                EntryFinder { document: &document, snapshot: &snapshot, index: &index, names: &names };
            place_at(spot).map(|own: Place| finder.find(spot, own, &mut sources).unwrap_or(own))
        }
    };
    if linked.zip(place).is_some_and(|(editor, place)| editor.show(&sources, place)) {
        return None;
    }
    let position: Result<FilePosition, String> = position(&sources, place, snapshot.timings.passes == 0);
    // The editor may run for hours, and must not keep the snapshot's memory for that long.
    drop((snapshot, sources));
    match position {
        Ok(position) => run_editor(command, &position).map(Action::Notify),
        Err(reason) => Some(hint(reason)),
    }
}

fn position(sources: &Sources, place: Option<Place>, is_dvi: bool) -> Result<FilePosition, String> {
    let Some((place, source)) = place.and_then(|place| Some((place, sources.get(place.file)?))) else {
        let reason = if is_dvi { "A DVI file does not name its source." } else { "Nothing here comes from a file." };
        return Err(reason.into());
    };
    let not_on_disk = || format!("This is from {}, which is built in or written by the document.", source.name);
    Ok(FilePosition { file: source.path.clone().ok_or_else(not_on_disk)?, line: place.line, column: place.column })
}

/// Returns what there is to tell.
fn run_editor(command: &str, position: &FilePosition) -> Option<Notice> {
    let notice = if command.trim().is_empty() {
        Notice::new(None, NO_EDITOR)
    } else {
        let error = Editor::parse(command).and_then(|editor| editor.open(position)).err()?;
        Notice::new(Severity::Error, format!("Cannot open the editor: {error:#}"))
    };
    Some(Notice {
        detail: vec![format!("{}:{}:{}", position.file.display(), position.line, position.column)],
        ..notice
    })
}

fn show_chapter(snapshot: &Snapshot, chapter: &Path) -> Option<Action> {
    let Some(file) = snapshot.sources.id_of(chapter) else {
        let name = chapter.file_name()?.display();
        return Some(hint(format!("{name} names this document as its root, but the document does not read it.")));
    };
    Some(Action::Show(sync::find(snapshot, file, 1, None)?))
}

fn follow(old: &Snapshot, new: &Snapshot) -> Option<Action> {
    let edit = sync::first_change(&old.sources, &new.sources)?;
    let region = sync::find(new, edit.file, edit.line, Some(edit.column))?;
    (region.place.line.abs_diff(edit.line) <= FOLLOW_WITHIN_LINES).then_some(Action::Show(region))
}
