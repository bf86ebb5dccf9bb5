//! What the window asks of the system: its file dialogs, and its browser and mail program.

use std::{
    io,
    path::{Path, PathBuf},
    time::{Duration, Instant},
};

use super::url::ExternalUrl;

/// Nobody cancels a dialog this quickly, so there was none.
const NO_DIALOG: Duration = Duration::from_millis(250);

#[derive(Debug)]
pub enum DialogAnswer {
    Chosen(PathBuf),
    Cancelled,
    NoDialog,
}

/// What a dialog for saving starts with.
#[derive(Clone, Debug, PartialEq)]
pub struct SuggestedFile {
    pub path: PathBuf,
    pub type_name: &'static str,
    pub extension: &'static str,
}

/// Each method waits, so none is called on the window's thread.
pub trait Desktop: Send + Sync {
    fn ask_for_document(&self, folder: Option<&Path>) -> DialogAnswer;
    fn ask_for_destination(&self, suggestion: &SuggestedFile) -> DialogAnswer;
    fn open(&self, url: &ExternalUrl) -> io::Result<()>;
}

pub struct SystemDesktop;

impl Desktop for SystemDesktop {
    fn ask_for_document(&self, folder: Option<&Path>) -> DialogAnswer {
        let dialog = rfd::FileDialog::new()
            .set_title("Open a TeX or DVI file")
            .add_filter("TeX and DVI files", &["tex", "ltx", "dvi"])
            .add_filter("All files", &["*"]);
        ask(|| folder.into_iter().fold(dialog, rfd::FileDialog::set_directory).pick_file())
    }

    fn ask_for_destination(&self, SuggestedFile { path, type_name, extension }: &SuggestedFile) -> DialogAnswer {
        let dialog = rfd::FileDialog::new()
            .set_title(format!("Export as {type_name}"))
            .add_filter(*type_name, &[*extension])
            .set_file_name(path.file_name().unwrap_or_default().to_string_lossy());
        ask(|| path.parent().into_iter().fold(dialog, rfd::FileDialog::set_directory).save_file())
    }

    fn open(&self, url: &ExternalUrl) -> io::Result<()> {
        open::that_detached(url.as_str())
    }
}

fn ask(dialog: impl FnOnce() -> Option<PathBuf>) -> DialogAnswer {
    let asked = Instant::now();
    match dialog() {
        Some(path) => DialogAnswer::Chosen(path),
        None if asked.elapsed() < NO_DIALOG => DialogAnswer::NoDialog,
        None => DialogAnswer::Cancelled,
    }
}
