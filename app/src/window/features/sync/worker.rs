//! The threads that search the pages for a place, run the editor and answer `quoin show`.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use quoin_live::{Place, Severity, Snapshot, sync};

use super::{
    Action, Editor, NO_EDITOR,
    editor::FilePosition,
    listener::{Listener, Shown},
};
use crate::{
    editor_link::LinkedEditor,
    window::{document::Notice, mailbox::Mailbox},
};

/// An edit further than this from any ink, as among definitions, is not followed.
pub const FOLLOW_WITHIN_LINES: usize = 2;

#[derive(Debug)]
pub enum Effect {
    /// From now on, `quoin show` is answered from this.
    Publish(Shown),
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
    /// Whatever is nearest to a point, in TeX points, of a page.
    Point(usize, [f64; 2]),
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
            Effect::Publish(shown) => self.listener.iter().for_each(|listener| listener.tell(shown.clone())),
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
    let place: Option<Place> = match target {
        EditorTarget::Place(place) => Some(place),
        EditorTarget::Point(page, point_pt) => sync::place_at(&snapshot, page, point_pt),
    };
    if linked.zip(place).is_some_and(|(editor, place)| editor.show(&snapshot, place)) {
        return None;
    }
    let position: Result<FilePosition, String> = position(&snapshot, place);
    // The editor may run for hours, and must not keep the snapshot's memory for that long.
    drop(snapshot);
    match position {
        Ok(position) => run_editor(command, &position).map(Action::Notify),
        Err(reason) => Some(hint(reason)),
    }
}

fn position(snapshot: &Snapshot, place: Option<Place>) -> Result<FilePosition, String> {
    let Some((place, source)) = place.and_then(|place| Some((place, snapshot.sources.get(place.file)?))) else {
        let is_dvi = snapshot.timings.passes == 0;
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
