//! Stands in for the system, and opens nothing.

use std::{
    io,
    path::{Path, PathBuf},
    sync::Mutex,
};

use crate::window::{
    desktop::{Desktop, DialogAnswer, SuggestedFile},
    url::ExternalUrl,
};

#[derive(Default)]
pub struct MockDesktop {
    /// What the next dialog for saving answers. Without it, there is no dialog.
    pub destination: Mutex<Option<PathBuf>>,
    pub suggestions: Mutex<Vec<PathBuf>>,
    pub opened: Mutex<Vec<String>>,
}

impl Desktop for MockDesktop {
    fn ask_for_document(&self, _: Option<&Path>) -> DialogAnswer {
        DialogAnswer::Cancelled
    }

    fn ask_for_destination(&self, suggestion: &SuggestedFile) -> DialogAnswer {
        self.suggestions.lock().unwrap().push(suggestion.path.clone());
        self.destination.lock().unwrap().take().map_or(DialogAnswer::NoDialog, DialogAnswer::Chosen)
    }

    fn open(&self, url: &ExternalUrl) -> io::Result<()> {
        self.opened.lock().unwrap().push(url.as_str().to_owned());
        Ok(())
    }
}
