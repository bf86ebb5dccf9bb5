//! The engine's only way to the outside: files, the terminal, the clock, and where pages and diagnostics go.

use std::sync::Arc;
use std::time::Duration;

use quoin_boxes::{DateTime, Diagnostic, FileId, Page};

use crate::advice::Inquiry;
use crate::dialect::Dialect;
use crate::resume::Journal;

/// What a file is wanted for, which decides where it is looked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FileKind {
    /// For `\input` and `\openin`. The name is as the document gave it; the host tries it with `.tex` first.
    Source,
    /// The name ends in `.tfm`.
    FontMetrics,
    /// A format dump. The name is bare, as in `&latex`.
    Format,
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

/// A moment to the second, with its time zone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Timestamp {
    pub(crate) local: DateTime,
    pub(crate) seconds: u8,
    pub(crate) minutes_east: i16,
}

impl Timestamp {
    /// `minutes_east` is how far the zone's clocks are ahead of UTC.
    pub fn new(local: DateTime, seconds: u8, minutes_east: i16) -> Self {
        Self { local, seconds, minutes_east }
    }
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

pub trait Host {
    fn read(&mut self, name: &[u8], kind: FileKind) -> Result<InputFile, FileError>;

    /// Creates or empties a file, whose name has its ending. Returns the name that the log is to show.
    fn open(&mut self, output: Output, name: &[u8]) -> Result<Vec<u8>, FileError>;

    fn write(&mut self, output: Output, bytes: &[u8]);

    fn close(&mut self, output: Output);

    fn write_terminal(&mut self, bytes: &[u8]);

    /// The next line that the user types, without its end, or `None` when there are no more.
    fn read_terminal(&mut self) -> Option<Vec<u8>>;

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

    /// Under [`Options::reads_utf8`]: the spelling of the character that `text` begins with. It may depend on nothing else.
    fn spell(&mut self, _text: &str, _is_math: bool) -> Option<Spelled> {
        None
    }

    fn ship(&mut self, page: Page);

    /// Called once at the end of a run that shipped a page. Returns the size of the DVI file in bytes.
    fn finish_pages(&mut self, magnification: i32) -> u64;

    fn report(&mut self, diagnostic: Diagnostic);

    /// Gets the text of each `\write` that goes to no file, whole and with its place. That is how LaTeX warns.
    fn remark(&mut self, _message: Diagnostic) {}

    /// Whether to call [`Self::inquire`].
    fn wants_inquiries(&self) -> bool {
        false
    }

    /// Follows the report of a bad line in a paragraph.
    fn inquire(&mut self, _inquiry: Inquiry) {}

    /// For a host that keeps runs to reuse them. It gives the same answer throughout a run.
    fn journal(&mut self) -> Option<&mut dyn Journal> {
        None
    }

    /// Asked as often as [`Self::is_cancelled`], and before each page: has the run had more than the host will give?
    fn excess(&mut self) -> Option<Excess> {
        None
    }

    /// Asked every few thousand steps, also inside an endless expansion. Once it is true, the run is abandoned.
    fn is_cancelled(&mut self) -> bool;
}

/// How readily the engine stops to ask.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Interaction {
    Batch,
    Nonstop,
    Scroll,
    ErrorStop,
}

/// What TeX Live's programs take from their flags and configuration.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The first line of input, such as `paper.tex` or `&latex \input paper`. If empty, `**` prompts for it.
    pub first_line: Vec<u8>,
    /// The format to load unless the first line names one with `&`. IniTeX has none.
    pub format: Option<Vec<u8>>,
    /// Be IniTeX, which can `\dump` and take `\patterns`.
    pub initial: bool,
    /// Only matters to IniTeX, where a first line that starts with `*` also asks for [`Dialect::Extended`]. A format
    /// has its own.
    pub dialect: Dialect,
    /// Print tabs and characters above 127 as they are. A format made with this keeps it.
    pub eight_bit: bool,
    pub job_name: Option<Vec<u8>>,
    /// Overrides the format's mode.
    pub interaction: Option<Interaction>,
    /// The document cannot ask for more than this. A host with no terminal sets it to [`Interaction::Nonstop`].
    pub most_interaction: Interaction,
    /// Where TeX would drop the bytes of a UTF-8 character, set what [`Host::spell`] gives.
    pub reads_utf8: bool,
    /// When the text runs out, close what is open and end the document, where TeX would give up.
    pub ends_unfinished: bool,
    pub halt_on_error: bool,
    pub file_line_errors: bool,
    pub max_print_line: usize,
    pub error_line: usize,
    pub half_error_line: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            first_line: Vec::new(),
            format: None,
            initial: false,
            dialect: Dialect::Tex,
            eight_bit: false,
            job_name: None,
            interaction: None,
            most_interaction: Interaction::ErrorStop,
            reads_utf8: false,
            ends_unfinished: false,
            halt_on_error: false,
            file_line_errors: false,
            max_print_line: 79,
            error_line: 79,
            half_error_line: 50,
        }
    }
}

/// The worst thing that happened in a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    Spotless,
    Warnings,
    /// There were errors, but the document was read to its end.
    Errors,
    /// The run was given up, as for a missing file or a missing `\end`.
    Fatal,
}
