//! What an editor wants to know of a document: its commands, labels, citations, files and headings.
//!
//! The questions about commands take the engine to the place, so they are [asked](crate::Document::ask) of the
//! document's thread. All else needs only a [`DocumentIndex`], which that thread gives once for a snapshot. With it a
//! [`Project`] answers on any thread, and for texts that are newer than the snapshot.

mod engine;
mod location;
mod text;

pub(crate) use self::engine::{describe_command, index, vocabulary};
pub use self::{
    engine::{CommandFacts, Vocabulary, is_format_source},
    location::Location,
    text::{
        Citation, DocumentIndex, FileRole, Heading, Label, Mention, PartialName, Project, Referent, RenameError, Role,
        command_start, speakers_notes,
    },
};
pub use quoin_tex::{Meaning, MeaningKind};
