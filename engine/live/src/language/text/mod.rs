//! The answers that need only texts: the user's files as they are now, and those that the last run wrote.

mod bibliography;
mod files;
mod index;
mod labels;
mod mention;
mod outline;
mod partial;
mod project;
mod referent;
mod talk;
mod usage;
mod written;

pub use self::{
    bibliography::Citation,
    index::DocumentIndex,
    labels::{Label, RenameError},
    mention::Mention,
    outline::Heading,
    partial::{PartialName, command_start},
    project::Project,
    referent::Referent,
    talk::speakers_notes,
    usage::{FileRole, Role},
};
pub(super) use self::{
    usage::{Usage, Usages},
    written::{database_names, groups},
};
