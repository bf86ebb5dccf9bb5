//! The way to the outside: files, and where pages and diagnostics go.

use std::sync::Arc;

use quoin_boxes::{Diagnostic, FileId, Page};

#[derive(Clone, Debug)]
pub struct File {
    /// What spans in this file refer to it by.
    pub id: FileId,
    /// For the log and `\file`.
    pub name: String,
    pub bytes: Arc<[u8]>,
}

pub trait Host {
    /// For `\require`, by the name that the document gave. The error says where the host looked.
    fn source(&mut self, name: &str) -> Result<File, String>;

    /// Likewise a TFM file, for a font that Quoin does not bundle.
    fn font_metrics(&mut self, name: &str) -> Result<Arc<[u8]>, String>;

    fn ship(&mut self, page: Page);

    fn report(&mut self, diagnostic: Diagnostic);

    /// Asked every few thousand steps. A reason ends the run, with an error that gives it.
    fn reason_to_stop(&mut self) -> Option<String>;
}

#[derive(Debug)]
#[non_exhaustive]
pub struct Outcome {
    pub log: String,
    /// Whether the document was read to its end.
    pub is_complete: bool,
}
