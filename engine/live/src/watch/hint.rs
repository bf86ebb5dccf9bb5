//! What the system, or the poller, tells of a file.

use std::path::PathBuf;

use notify::{
    EventKind,
    event::{AccessKind, AccessMode, ModifyKind, RenameMode},
};

/// Something happened in a watched folder.
#[derive(Debug)]
pub(crate) struct ChangeHint {
    /// `None` if events were lost, so that anything may have changed.
    pub path: Option<PathBuf>,
    pub stage: SaveStage,
}

/// How far a save has got.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum SaveStage {
    /// Bytes were written, and more may follow.
    Writing,
    /// The writer is known to be done with the file.
    Complete,
    /// Only its times or permissions were set, which editors do both before and after writing.
    Metadata,
    Unknown,
}

pub(super) fn hints(event: notify::Result<notify::Event>) -> Vec<ChangeHint> {
    let Some(event) = event.ok().filter(|event| !event.need_rescan()) else {
        return vec![ChangeHint { path: None, stage: SaveStage::Complete }];
    };
    let stage = match event.kind {
        EventKind::Access(AccessKind::Close(AccessMode::Write)) => SaveStage::Complete,
        EventKind::Modify(ModifyKind::Name(RenameMode::To)) => SaveStage::Complete,
        // Each half of a rename has an event of its own as well.
        EventKind::Access(_) | EventKind::Modify(ModifyKind::Name(RenameMode::Both)) => return Vec::new(),
        EventKind::Modify(ModifyKind::Data(_)) => SaveStage::Writing,
        EventKind::Modify(ModifyKind::Metadata(_)) => SaveStage::Metadata,
        _ => SaveStage::Unknown,
    };
    event.paths.into_iter().map(|path| ChangeHint { path: Some(path), stage }).collect()
}
