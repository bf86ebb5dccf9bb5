//! The engine's only way to the outside: files, the terminal, the clock, and where pages and diagnostics go.

mod journal;
mod native;
mod numbering;
mod pdf;
mod timestamp;

use std::sync::Arc;
use std::time::Duration;

use quoin_boxes::{DateTime, Diagnostic, FileId, Page, PageBreak, Variables};
use quoin_persist::Persist;
use quoin_shaping::FoundFace;

pub use self::journal::Journal;
pub use self::native::{FontQuery, PictureFile, PictureRequest};
pub use self::numbering::{Numbering, Replacement};
pub(crate) use self::pdf::{Answer, Definition, FormSource, ImageFacts, Latest, MOST_OBJECTS, Request};
pub use self::pdf::{
    ImageFile, ImagePage, ImageRequest, ImageSize, Ledger, LedgerMark, ObjectNumbering, PdfAnswer, PdfLedger,
    PdfRequest,
};
pub use self::timestamp::Timestamp;
pub(crate) use self::timestamp::pdf_date;
use crate::inquiry::Inquiry;

/// What a file is wanted for, which decides where it is looked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Persist)]
#[non_exhaustive]
pub enum FileKind {
    /// For `\input` and `\openin`. The name is as the document gave it; the host tries it with `.tex` first.
    Source,
    /// The name ends in `.tfm`.
    FontMetrics,
    /// A format dump. The name is bare, as in `&latex`.
    Format,
    /// For `\pdfobj file`. It is found as a source is, and no byte of it is changed.
    Data,
    /// A TECkit mapping for one of XeTeX's fonts. The name ends in `.tec`.
    FontMapping,
}

/// A whole file.
#[derive(Clone, Debug)]
pub struct InputFile {
    /// What spans in this file refer to it by.
    pub id: FileId,
    /// The name that the log shows, such as `./paper.tex`.
    pub name: Vec<u8>,
    pub bytes: Arc<[u8]>,
}

/// Why a file could not be read or written, in a sentence that says where the host looked. The log has only TeX's
/// own words; this goes into the diagnostic.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FileError(pub String);

/// Something that the engine writes bytes to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Output {
    Log,
    /// `\openout`'s streams, 0 to 15.
    Stream(u8),
    /// Only opened: its content comes through [`Host::ship`].
    Pages,
    /// What `\dump` writes.
    Format,
}

/// What to set for a character that was typed in UTF-8.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Spelled {
    pub(crate) length: usize,
    pub(crate) text: String,
    pub(crate) complaint: Option<(String, String)>,
}

impl Spelled {
    /// `text` is plain TeX in ASCII, and stands for `length` bytes.
    pub fn new(length: usize, text: String) -> Self {
        Self { length, text, complaint: None }
    }

    /// The text is only a stand-in, so a missing character is reported.
    pub fn with_complaint(self, message: String, help: String) -> Self {
        Self { complaint: Some((message, help)), ..self }
    }
}

/// A limit that a run has gone beyond, which ends it as TeX's `capacity exceeded` does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Excess {
    pub(crate) what: &'static str,
    pub(crate) limit: u64,
    pub(crate) help: &'static str,
}

impl Excess {
    /// `what` is what `limit` counts, such as `pages`.
    pub fn new(what: &'static str, limit: u64, help: &'static str) -> Self {
        Self { what, limit, help }
    }
}

/// As in `20000 pages`.
impl std::fmt::Display for Excess {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "{} {}", self.limit, self.what)
    }
}

/// All that an engine takes from the outside, and gives to it.
pub trait Host {
    /// Finds a file, and gives the whole of it.
    fn read(&mut self, name: &[u8], kind: FileKind) -> Result<InputFile, FileError>;

    /// Creates or empties a file, whose name has its ending. Returns the name that the log is to show.
    fn open(&mut self, output: Output, name: &[u8]) -> Result<Vec<u8>, FileError>;

    /// Appends to what has been opened.
    fn write(&mut self, output: Output, bytes: &[u8]);

    /// Nothing more is written to it until it is opened again.
    fn close(&mut self, output: Output);

    /// Shows text to the user.
    fn write_terminal(&mut self, bytes: &[u8]);

    /// The next line that the user types, without its end, or `None` when there are no more.
    fn read_terminal(&mut self) -> Option<Vec<u8>>;

    /// The local time at which the run began, for `\year` and its kind. It may be asked more than once.
    fn now(&mut self) -> DateTime;

    /// For `\pdfcreationdate`; the same throughout a run. Without it, the first [`Self::now`] is taken for UTC.
    fn started(&mut self) -> Option<Timestamp> {
        None
    }

    /// For `\pdffilemoddate`: when the [`FileKind::Source`] of this name last changed. Without it, the run's start.
    fn modified(&mut self, _name: &[u8]) -> Option<Timestamp> {
        None
    }

    /// For `\pdfelapsedtime`: how long the run has taken. By default the clock stands still.
    fn elapsed(&mut self) -> Duration {
        Duration::ZERO
    }

    /// The seed for a document that sets none. By default it is fixed, so that every run gives the same pages.
    fn random_seed(&mut self) -> i32 {
        271_828_182
    }

    /// Under [`Options::reads_utf8`](crate::Options::reads_utf8): the spelling of the character that `text` begins with. It may depend on nothing else.
    fn spell(&mut self, _text: &str, _is_math: bool) -> Option<Spelled> {
        None
    }

    /// Under [`Options::joins_accents`](crate::Options::joins_accents): the one character, in UTF-8, for the letter and the
    /// combining marks that `text` begins with. Its complaint is reported as a message. It may depend on nothing else.
    fn join(&mut self, _text: &str) -> Option<Spelled> {
        None
    }

    /// For `\write18`. `None` if the command may not run. An error is a sentence that tells how it has failed.
    fn run_command(&mut self, _command: &[u8]) -> Option<Result<(), String>> {
        None
    }

    /// For a host that allows PDF mode. It gives the same answer throughout a run.
    fn pdf_ledger(&mut self) -> Option<&mut dyn Ledger> {
        None
    }

    /// For `\pdfximage`: finds a figure as it would a [`FileKind::Source`], and measures it.
    fn read_image(&mut self, _request: &ImageRequest) -> Result<ImageFile, FileError> {
        Err(FileError("this program reads no figures".into()))
    }

    /// For XeTeX's `\font`: finds an OpenType font by the name of its file, or by its own name.
    fn find_font(&mut self, _query: &FontQuery) -> Result<FoundFace, FileError> {
        Err(FileError("this program reads no OpenType fonts".into()))
    }

    /// For XeTeX's pictures: finds one as it would a [`FileKind::Source`], and measures it.
    fn measure_picture(&mut self, _request: &PictureRequest) -> Result<PictureFile, FileError> {
        Err(FileError("this program reads no figures".into()))
    }

    /// Comes before each page, with the value of `\synctex`.
    fn note_synctex(&mut self, _value: i32) {}

    /// Takes a finished page.
    fn ship(&mut self, page: Page);

    /// Called once at the end of a run that shipped a page. Returns the size of the DVI or PDF file in bytes.
    fn finish_pages(&mut self, magnification: i32) -> u64;

    /// Takes an error or a warning, which the log has too.
    fn report(&mut self, diagnostic: Diagnostic);

    /// Gets the text of each `\write` that goes to no file, whole and with its place. That is how LaTeX warns.
    /// It also gets the name of each font whose error `\suppressfontnotfounderror` hides, with the cause as its help.
    fn remark(&mut self, _message: Diagnostic) {}

    /// Whether to call [`Self::inquire`].
    fn wants_inquiries(&self) -> bool {
        false
    }

    /// Follows the report of a bad line in a paragraph.
    fn inquire(&mut self, _inquiry: Inquiry) {}

    /// Follows the report of an error that may be about a name: that of an undefined control sequence, which is given,
    /// or an `\errmessage`.
    fn examine_error(&mut self, _undefined: Option<&str>, _variables: &dyn Variables) {}

    /// The page builder has cut the main vertical list.
    fn note_page_break(&mut self, _cut: PageBreak) {}

    /// The output routine has ended.
    fn examine_output(&mut self, _variables: &dyn Variables) {}

    /// For a host that keeps runs to reuse them. It gives the same answer throughout a run.
    fn journal(&mut self) -> Option<&mut dyn Journal> {
        None
    }

    /// Every few thousand steps, offers to tell the place in each open file, innermost first.
    fn note_position(&mut self, _open_files: &dyn Fn() -> Vec<quoin_boxes::Span>) {}

    /// Asked as often as [`Self::is_cancelled`], and before each page: has the run had more than the host will give?
    fn excess(&mut self) -> Option<Excess> {
        None
    }

    /// Asked every few thousand steps, also inside an endless expansion. Once it is true, the run is abandoned.
    fn is_cancelled(&mut self) -> bool;
}

/// The worst thing that happened in a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Persist)]
pub enum Verdict {
    Spotless,
    Warnings,
    /// There were errors, but the document was read to its end.
    Errors,
    /// The run was given up, as for a missing file or a missing `\end`.
    Fatal,
}
