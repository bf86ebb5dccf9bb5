//! The TeX language, with no I/O of its own.
//!
//! An [`Engine`] reaches the outside only through a [`Host`]. Section numbers in comments are those of *TeX: The
//! Program*, and mark behaviour that has to match it. The texts of errors, their help and the lines of the log are
//! TeX's, e-TeX's, pdfTeX's and XeTeX's own words, since logs have to agree.
//!
//! Each module uses only those before it in this list.
//!
//! | Module | What it holds |
//! | --- | --- |
//! | `flow`, `language`, `options`, `regex` | Tokens, commands, parameters and the names of the primitives |
//! | `state` | The `Environment`: all that assignments change |
//! | `show`, `transcript` | Values as text, and the lines of the log and the terminal |
//! | `inquiry`, `host` | What the engine gives to the outside and takes from it |
//! | `input`, `lists`, `dump`, `job` | The other three parts of a run's state, and formats |
//! | `print` | `Printer`, which reads the environment and writes the job's log |
//! | `tokenize` | `Tokenizer`, which also moves the input: tokens, files and errors |
//! | `scan`, `assign` | `Scanner`, which also changes the environment and reads the lists |
//! | `control` | `Machine`, which also builds lists |
//! | `engine` | Starting, pausing and ending a run |

mod assign;
mod control;
mod dump;
mod engine;
mod flow;
mod host;
mod input;
mod inquiry;
mod job;
mod language;
mod lists;
mod options;
mod print;
mod regex;
mod released;
mod scan;
mod show;
mod state;
#[cfg(test)]
mod tests;
mod tokenize;
mod transcript;

pub use engine::{Difference, Engine, Footprint, Progress, STACK_BYTES};
pub use host::{
    Excess, FileError, FileKind, FontQuery, Host, ImageFile, ImagePage, ImageRequest, ImageSize, InputFile, Journal,
    Ledger, LedgerMark, Numbering, ObjectNumbering, Output, PdfAnswer, PdfLedger, PdfRequest, PictureFile,
    PictureRequest, Replacement, Spelled, Timestamp, Verdict,
};
pub use inquiry::{Arrival, Inquiry, Meaning, MeaningKind, ObservedMacro, Observer, PageCandidate, Probe};
pub use language::{Dialect, Interaction};
pub use options::Options;
pub use quoin_layout::linebreak::{WeighedLine, Weighing};
pub use released::{Figure, Script, Typist};
pub use transcript::{LogScript, LogWriter, OpenNumber};
