//! What a run is told before it starts.

use quoin_boxes::Paper;
use quoin_persist::Persist;

use crate::language::{Dialect, Interaction};

/// What TeX Live's programs take from their flags and configuration.
#[derive(Clone, Debug, PartialEq, Persist)]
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
    /// Where TeX would drop the bytes of a UTF-8 character, set what [`Host::spell`](crate::Host::spell) gives.
    pub reads_utf8: bool,
    /// Where LaTeX would refuse a combining mark after a letter, set what [`Host::join`](crate::Host::join) gives.
    pub joins_accents: bool,
    /// When the text runs out, close what is open and end the document, where TeX would give up.
    pub ends_unfinished: bool,
    /// The 24 of pdfTeX 1.40.24. It is reported to the document, and decides which primitives IniTeX has.
    pub pdftex_revision: u16,
    /// The 999994 of XeTeX 0.999994, as it is reported to the document.
    pub xetex_revision: u32,
    /// What `\pdfshellescape` gives: 0, 1 or, for restricted, 2. It is the host that runs a command or refuses it.
    pub shell_escape: u8,
    /// Sets `\pdfoutput` before the document is read. For XeTeX it only names the output a `.pdf`, not an `.xdv`.
    pub writes_pdf: Option<bool>,
    /// Sets `\pdfdraftmode`.
    pub is_draft: bool,
    /// Sets `\pdfpagewidth` and `\pdfpageheight`.
    pub paper: Option<Paper>,
    pub halt_on_error: bool,
    pub file_line_errors: bool,
    pub max_print_line: usize,
    pub error_line: usize,
    pub half_error_line: usize,
}

impl Options {
    /// The line after the banner, from which tools learn what `\pdfshellescape` is.
    pub(crate) fn shell_escape_notice(&self) -> Option<&'static str> {
        match self.shell_escape {
            0 => None,
            1 => Some(r" \write18 enabled."),
            _ => Some(r" restricted \write18 enabled."),
        }
    }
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
            joins_accents: false,
            ends_unfinished: false,
            pdftex_revision: 24,
            xetex_revision: 999_994,
            shell_escape: 0,
            writes_pdf: None,
            is_draft: false,
            paper: None,
            halt_on_error: false,
            file_line_errors: false,
            max_print_line: 79,
            error_line: 79,
            half_error_line: 50,
        }
    }
}
