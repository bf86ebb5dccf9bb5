//! A TeX or DVI document, typeset once ([`build`]) or kept up to date as its files change ([`Document`]).
//!
//! Nothing here writes beside the document: the files that it writes are kept in memory.
//!
//! ```no_run
//! use quoin_live::{Document, Event, Settings};
//!
//! let document = Document::open("paper.tex", Settings::default(), || {});
//! for event in document.events() {
//!     if let Event::Done(snapshot) = event {
//!         println!("{} pages", snapshot.pages.len());
//!     }
//! }
//! ```

mod answers;
mod buffers;
mod characters;
mod clock;
mod cold_build;
mod cures;
mod database_faults;
mod diagnose;
mod diagnostic;
mod document;
mod error;
mod event;
mod figures;
mod files;
mod font_text;
mod fonts;
pub mod format;
mod host;
mod job;
pub mod language;
mod latexmkrc;
mod limits;
mod native_fonts;
mod other_program;
mod passes;
mod position;
mod question;
mod real_path;
mod released;
mod resumption;
pub mod retrace;
mod run;
mod settings;
mod snapshot;
mod source;
mod spelling;
pub mod sync;
mod tex77;
mod timeline;
pub mod tree;
mod watch;
mod why;
mod worker;
mod xdv_paper;

pub use buffers::{Buffer, Buffers};
pub use clock::{Clock, now};
pub use cold_build::{build, build_with_progress};
pub use cures::{AppliedCure, ApplyError, TriedCure};
pub use diagnostic::{Diagnostic, Kind};
pub use document::Document;
pub use error::Error;
pub use event::{DrawingGuard, Event};
pub use figures::{Images, convert_eps, eps_source};
pub use fonts::Fonts;
pub use limits::{MemoryGauge, Usage};
pub use native_fonts::{FontReader, NativeFonts};
pub use position::RunPosition;
pub use question::{Answer, Question};
pub use quoin_advice::{Culprit, Cure, Edit, FindingKind};
pub use quoin_boxes::Severity;
pub use quoin_compose::PageSource;
pub use quoin_dvi::Paper;
pub use quoin_project::{
    choice::{Choice, Reason},
    program::Program,
};
pub use quoin_tex::{STACK_BYTES, Verdict};
pub use released::{RootError, Turn, find_root};
pub use settings::Settings;
pub use snapshot::{Page, Snapshot, Timings, bind_pages};
pub use source::{Place, Source, Sources};
pub use why::{ColumnReasons, LineChoice, LineReasons, MacroCall, PageChoice, Reasons};
pub use xdv_paper::xdv_paper;
