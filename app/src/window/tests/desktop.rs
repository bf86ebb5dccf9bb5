//! Stands in for the system, and opens nothing.

use std::{
    io,
    path::{Path, PathBuf},
    sync::Mutex,
};

use crate::window::{
    desktop::{Answer, Desktop, Suggestion},
    navigation::Address,
};

#[derive(Default)]
pub struct MockDesktop {
    /// What the next dialog for saving answers. Without it, there is no dialog.
    pub destination: Mutex<Option<PathBuf>>,
    pub suggestions: Mutex<Vec<PathBuf>>,
    pub opened: Mutex<Vec<String>>,
}

impl Desktop for MockDesktop {
    fn ask_for_document(&self, _: Option<&Path>) -> Answer {
        Answer::Cancelled
    }

    fn ask_for_destination(&self, suggestion: &Suggestion) -> Answer {
        self.suggestions.lock().unwrap().push(suggestion.path.clone());
        self.destination.lock().unwrap().take().map_or(Answer::NoDialog, Answer::Chosen)
    }

    fn open(&self, address: &Address) -> io::Result<()> {
        self.opened.lock().unwrap().push(address.as_str().to_owned());
        Ok(())
    }
}
