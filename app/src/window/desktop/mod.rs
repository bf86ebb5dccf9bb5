//! What the window asks of the system: its file dialogs, its printers, its clipboard and its other programs.

mod printers;

use std::{
    fs, io,
    path::{Path, PathBuf},
    sync::{Mutex, PoisonError},
    time::{Duration, Instant},
};

use arboard::Clipboard;
pub use printers::{PrintJob, Sides};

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
    /// The default one is first.
    fn printers(&self) -> Vec<String>;
    fn print(&self, job: &PrintJob, pdf: &[u8]) -> io::Result<()>;
    /// Shows a file of this name in the system's program for its type.
    fn open_as_file(&self, name: &str, bytes: &[u8]) -> io::Result<()>;
    /// Puts a file of this name on the clipboard.
    fn copy_as_file(&self, name: &str, bytes: &[u8]) -> io::Result<()>;
}

#[derive(Default)]
pub struct SystemDesktop {
    /// Under X11 and Wayland, what was copied is gone when this is.
    clipboard: Mutex<Option<Clipboard>>,
}

impl Desktop for SystemDesktop {
    fn ask_for_document(&self, folder: Option<&Path>) -> DialogAnswer {
        let dialog = rfd::FileDialog::new()
            .set_title("Open a TeX or DVI file")
            .add_filter("TeX and DVI files", &["tex", "ltx", "dvi", "xdv"])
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

    fn printers(&self) -> Vec<String> {
        printers::names()
    }

    fn print(&self, job: &PrintJob, pdf: &[u8]) -> io::Result<()> {
        printers::submit(job, pdf)
    }

    fn open_as_file(&self, name: &str, bytes: &[u8]) -> io::Result<()> {
        open::that_detached(hand_over(name, bytes)?)
    }

    fn copy_as_file(&self, name: &str, bytes: &[u8]) -> io::Result<()> {
        let (path, mut held) = (hand_over(name, bytes)?, self.clipboard.lock().unwrap_or_else(PoisonError::into_inner));
        let clipboard: Clipboard = held.take().map_or_else(Clipboard::new, Ok).map_err(io::Error::other)?;
        held.insert(clipboard).set().file_list(&[path]).map_err(io::Error::other)
    }
}

/// Writes a file for another program to read, and removes those that have had their time.
fn hand_over(name: &str, bytes: &[u8]) -> io::Result<PathBuf> {
    const KEPT_FOR: Duration = Duration::from_secs(24 * 60 * 60);
    let folder: PathBuf =
        dirs::cache_dir().ok_or(io::Error::other("there is no cache folder"))?.join("quoin/handed-over");
    fs::create_dir_all(&folder)?;
    let age = |entry: &fs::DirEntry| entry.metadata().ok()?.modified().ok()?.elapsed().ok();
    let old = fs::read_dir(&folder)?.flatten().filter(|entry: &fs::DirEntry| age(entry) > Some(KEPT_FOR));
    old.for_each(|entry: fs::DirEntry| _ = fs::remove_file(entry.path()));
    quoin_store::write_output(&folder.join(name), bytes).map(|()| folder.join(name))
}

fn ask(dialog: impl FnOnce() -> Option<PathBuf>) -> DialogAnswer {
    let asked = Instant::now();
    match dialog() {
        Some(path) => DialogAnswer::Chosen(path),
        None if asked.elapsed() < NO_DIALOG => DialogAnswer::NoDialog,
        None => DialogAnswer::Cancelled,
    }
}
