//! The parts of a run, and the checks that end one that has gone astray.
//!
//! A mistake is reported with [`error`], and the run goes on. [`fatal`] reports and returns [`Stop`], which every
//! caller hands on. Two rules make every run end: a loop that expands calls [`Interpreter::count_step`], and a command
//! that may come to read itself goes through [`Interpreter::nested`].

use std::rc::Rc;

use quoin_boxes::{BoxNode, DateTime, Diagnostic, DiagnosticKind, FileId, FontId, Span};

use crate::fonts::{Fonts, LoadedFont};
use crate::host::{File, Host};
use crate::input::Input;
use crate::layout::page::PageBuilder;
use crate::limits::MAX_DEPTH;
use crate::log::Log;
use crate::state::{GroupKind, State};
use crate::tokens::Token;

const DEFAULTS: &str = include_str!("defaults.tex");
/// Characters that macros may yield without any progress in a file, and that may wait at one time.
const MAX_TOKENS_WITHOUT_READING: usize = 3_000_000;
const MAX_ERRORS: usize = 1000;
const STEPS_PER_POLL: u32 = 4096;

/// The run cannot go on, and has said why.
#[derive(Debug)]
pub(crate) struct Stop;

pub(crate) type OrStop<T = ()> = Result<T, Stop>;

/// What the output routine reads, and leaves behind. No group undoes it.
pub(crate) struct OutputState {
    pub(crate) page_number: i32,
    /// `\topmark` and `\botmark`.
    pub(crate) marks: [Rc<[Token]>; 2],
    pub(crate) is_active: bool,
    pub(crate) page: Option<BoxNode>,
    /// The routine saved the last page, and output nothing.
    pub(crate) is_holding_page: bool,
}

impl OutputState {
    pub(crate) fn new() -> Self {
        Self { page_number: 1, marks: Default::default(), is_active: false, page: None, is_holding_page: false }
    }
}

pub(crate) struct Interpreter<'host> {
    pub(crate) host: &'host mut dyn Host,
    pub(crate) input: Input,
    pub(crate) state: State,
    pub(crate) fonts: Fonts,
    pub(crate) pages: PageBuilder,
    pub(crate) output: OutputState,
    pub(crate) saved_boxes: [Option<BoxNode>; 10],
    pub(crate) log: Log,
    pub(crate) now: DateTime,
    pub(crate) root_name: String,
    /// A displayed formula is being read, so a `$$` can only be its end.
    pub(crate) is_in_display: bool,
    /// How many calls of [`Self::nested`] are under way.
    depth: usize,
    error_count: usize,
    steps: u32,
    was_told_to_stop: bool,
}

impl<'host> Interpreter<'host> {
    pub(crate) fn new(root: &File, now: DateTime, host: &'host mut dyn Host) -> Self {
        let mut tex = Self {
            host,
            input: Input::default(),
            state: State::new(),
            fonts: Fonts::new(),
            pages: PageBuilder::default(),
            output: OutputState::new(),
            saved_boxes: Default::default(),
            log: Log::new(),
            now,
            root_name: root.name.clone(),
            is_in_display: false,
            depth: 0,
            error_count: 0,
            steps: 0,
            was_told_to_stop: false,
        };
        tex.log.note_file(root);
        tex.input.open(root);
        tex.input.open(&File { id: FileId(u16::MAX), name: String::new(), bytes: DEFAULTS.as_bytes().into() });
        tex
    }

    /// The next character, with no macro expanded.
    pub(crate) fn peek_raw(&mut self) -> Token {
        self.input.peek(&self.state.settings.codes)
    }

    pub(crate) fn next_raw(&mut self) -> Token {
        self.input.next(&self.state.settings.codes)
    }

    pub(crate) fn font(&self) -> FontId {
        self.state.settings.fonts[usize::from(self.state.settings.font)].unwrap_or(FontId::NULL)
    }

    pub(crate) fn face(&self) -> &LoadedFont {
        self.fonts.face(self.font())
    }

    /// After a stop, gets ready to output the lines that are left, unless the output routine or the host stopped the
    /// run.
    pub(crate) fn abandon_input(&mut self) {
        if self.output.is_active || self.was_told_to_stop {
            self.pages = PageBuilder::default();
            self.output = OutputState::new();
        }
        self.input.abandon();
        while !self.state.groups.is_empty() {
            self.state.close();
        }
    }

    /// Counts a step of something that might never end.
    pub(crate) fn count_step(&mut self, span: Span) -> OrStop {
        self.check_input_size(0, span)?;
        self.steps = (self.steps + 1) % STEPS_PER_POLL;
        match (self.steps == 0).then(|| self.host.reason_to_stop()).flatten() {
            Some(reason) => {
                self.was_told_to_stop = true;
                fatal(self, span, &reason, "")
            }
            None => Ok(()),
        }
    }

    /// Ends the run unless so many more characters may be put into the input.
    pub(crate) fn check_input_size(&mut self, count: usize, span: Span) -> OrStop {
        if self.input.put_since_read.max(self.input.waiting_count()) + count <= MAX_TOKENS_WITHOUT_READING {
            return Ok(());
        }
        let message = format!("Macros have yielded {MAX_TOKENS_WITHOUT_READING} characters without coming to an end");
        fatal(self, span, &message, "A macro probably calls itself.")
    }

    /// Runs something that may come to call itself.
    pub(crate) fn nested<T>(&mut self, span: Span, run: impl FnOnce(&mut Self) -> OrStop<T>) -> OrStop<T> {
        self.check_depth(self.depth + 1, span)?;
        self.depth += 1;
        let result = run(self);
        self.depth -= 1;
        result
    }

    pub(crate) fn check_depth(&mut self, depth: usize, span: Span) -> OrStop {
        if depth <= MAX_DEPTH {
            return Ok(());
        }
        let message = format!("Groups, boxes or formulas are nested more than {MAX_DEPTH} deep");
        fatal(self, span, &message, "Closing braces may be missing, or a macro may call itself.")
    }

    pub(crate) fn open_group(&mut self, kind: GroupKind, span: Span) -> OrStop {
        self.check_depth(self.state.groups.len() + 1, span)?;
        self.state.open(kind, span);
        Ok(())
    }
}

/// Gives an error or a warning to the host as a value, and to the log as text.
pub(crate) fn report(tex: &mut Interpreter, mut diagnostic: Diagnostic) {
    diagnostic.span = diagnostic.span.or(tex.input.position);
    diagnostic.end = diagnostic.end.or(diagnostic.span);
    (diagnostic.log, diagnostic.open_files) = (tex.log.note_diagnostic(&diagnostic), tex.input.open_files());
    tex.host.report(diagnostic);
}

fn report_error(tex: &mut Interpreter, span: Span, message: &str, help: &str) {
    let mut diagnostic = Diagnostic::new(DiagnosticKind::Error, message.into(), span);
    (diagnostic.help, diagnostic.trace) = (help.lines().map(String::from).collect(), tex.input.trace());
    report(tex, diagnostic);
}

/// `help` says how the run goes on.
pub(crate) fn error(tex: &mut Interpreter, span: Span, message: &str, help: &str) -> OrStop {
    report_error(tex, span, message, help);
    tex.error_count += 1;
    if !tex.error_count.is_multiple_of(MAX_ERRORS) {
        return Ok(());
    }
    fatal(tex, span, &format!("That makes {MAX_ERRORS} errors"), "This may be a document for another TeX.")
}

pub(crate) fn fatal<T>(tex: &mut Interpreter, span: Span, message: &str, help: &str) -> OrStop<T> {
    report_error(tex, span, message, format!("{help}\nThe rest of the document is not read.").trim_start());
    Err(Stop)
}
