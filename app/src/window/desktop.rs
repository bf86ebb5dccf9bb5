//! What the window asks of the system: its file dialogs, and its browser and mail program.

use std::{
    io,
    path::{Path, PathBuf},
    time::{Duration, Instant},
};

use super::navigation::Address;

/// Nobody cancels a dialog this quickly, so there was none.
const NO_DIALOG: Duration = Duration::from_millis(250);

#[derive(Debug)]
pub enum Answer {
    Chosen(PathBuf),
    Cancelled,
    NoDialog,
}

/// What a dialog for saving starts with.
#[derive(Clone, Debug, PartialEq)]
pub struct Suggestion {
    pub path: PathBuf,
    pub type_name: &'static str,
    pub extension: &'static str,
}

/// Each method waits, so none is called on the window's thread.
pub trait Desktop: Send + Sync {
    fn ask_for_document(&self, folder: Option<&Path>) -> Answer;
    fn ask_for_destination(&self, suggestion: &Suggestion) -> Answer;
    fn open(&self, address: &Address) -> io::Result<()>;
}

pub struct System;

impl Desktop for System {
    fn ask_for_document(&self, folder: Option<&Path>) -> Answer {
        let dialog = rfd::FileDialog::new()
            .set_title("Open a TeX or DVI file")
            .add_filter("TeX and DVI files", &["tex", "ltx", "dvi"])
            .add_filter("All files", &["*"]);
        ask(|| folder.into_iter().fold(dialog, rfd::FileDialog::set_directory).pick_file())
    }

    fn ask_for_destination(&self, Suggestion { path, type_name, extension }: &Suggestion) -> Answer {
        let dialog = rfd::FileDialog::new()
            .set_title(format!("Export as {type_name}"))
            .add_filter(*type_name, &[*extension])
            .set_file_name(path.file_name().unwrap_or_default().to_string_lossy());
        ask(|| path.parent().into_iter().fold(dialog, rfd::FileDialog::set_directory).save_file())
    }

    fn open(&self, address: &Address) -> io::Result<()> {
        open::that_detached(address.as_str())
    }
}

fn ask(dialog: impl FnOnce() -> Option<PathBuf>) -> Answer {
    let asked = Instant::now();
    match dialog() {
        Some(path) => Answer::Chosen(path),
        None if asked.elapsed() < NO_DIALOG => Answer::NoDialog,
        None => Answer::Cancelled,
    }
}
