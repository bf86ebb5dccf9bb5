//! The answers that need the engine, and so the document's thread.

mod command;
mod definition;
mod place;
mod signature;
mod survey;
mod vocabulary;

pub use self::{command::CommandFacts, definition::is_format_source, vocabulary::Vocabulary};
pub(crate) use self::{command::describe_command, survey::index, vocabulary::vocabulary};
