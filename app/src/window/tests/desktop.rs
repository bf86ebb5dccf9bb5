//! Stands in for the system, and opens nothing.

use std::{
    io,
    path::{Path, PathBuf},
    sync::Mutex,
};

use crate::window::{
    desktop::{Desktop, DialogAnswer, PrintJob, SuggestedFile},
    url::ExternalUrl,
};

#[derive(Default)]
pub struct MockDesktop {
    /// What the next dialog for saving answers. Without it, there is no dialog.
    pub destination: Mutex<Option<PathBuf>>,
    pub suggestions: Mutex<Vec<PathBuf>>,
    pub opened: Mutex<Vec<String>>,
    pub printers: Mutex<Vec<String>>,
    pub printed: Mutex<Vec<(PrintJob, Vec<u8>)>>,
    /// Those that were opened or copied, with their names.
    pub files: Mutex<Vec<(String, Vec<u8>)>>,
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

    fn printers(&self) -> Vec<String> {
        self.printers.lock().unwrap().clone()
    }

    fn print(&self, job: &PrintJob, pdf: &[u8]) -> io::Result<()> {
        if job.printer == "Jammed" {
            return Err(io::Error::other("it is not accepting jobs"));
        }
        self.printed.lock().unwrap().push((job.clone(), pdf.into()));
        Ok(())
    }

    fn open_as_file(&self, name: &str, bytes: &[u8]) -> io::Result<()> {
        self.copy_as_file(name, bytes)
    }

    fn copy_as_file(&self, name: &str, bytes: &[u8]) -> io::Result<()> {
        self.files.lock().unwrap().push((name.into(), bytes.into()));
        Ok(())
    }
}
