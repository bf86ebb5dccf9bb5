//! The parts of a run, its limits, and its beginning and end.

use quoin_boxes::{BoxNode, DateTime, FileId, FontId, Span};

use crate::control;
use crate::fonts::{Face, Fonts};
use crate::host::{File, Host, Outcome};
use crate::input::{Input, Symbol};
use crate::page::PageBuilder;
use crate::report::{self, Log};
use crate::settings::{GroupKind, Scope};

const DEFAULTS: &str = include_str!("defaults.tex");
/// Groups are read by recursion, and boxes are walked by it.
pub(crate) const MAX_DEPTH: usize = 200;
/// Characters that macros may yield without any progress in a file, and that may wait at one time.
const MAX_IDLE_WORK: usize = 3_000_000;
const STEPS_PER_POLL: u32 = 4096;

/// The run cannot go on, and has said why.
#[derive(Debug)]
pub(crate) struct Stop;

pub(crate) type Flow<T = ()> = Result<T, Stop>;

pub(crate) struct Tex<'host> {
    pub(crate) host: &'host mut dyn Host,
    pub(crate) input: Input,
    pub(crate) scope: Scope,
    pub(crate) fonts: Fonts,
    pub(crate) pages: PageBuilder,
    pub(crate) output: control::output::State,
    pub(crate) saved_boxes: [Option<BoxNode>; 10],
    pub(crate) log: Log,
    pub(crate) now: DateTime,
    pub(crate) root_name: String,
    /// A displayed formula is being read, so a `$$` can only be its end.
    pub(crate) is_in_display: bool,
    depth: usize,
    steps: u32,
    was_told_to_stop: bool,
}

/// Sets a document. The thread needs a stack of some megabytes.
pub fn typeset(root: &File, now: DateTime, host: &mut dyn Host) -> Outcome {
    let mut tex = Tex::new(root, now, host);
    let is_complete = control::document(&mut tex).is_ok();
    Outcome { log: tex.log.finish(), is_complete }
}

impl<'host> Tex<'host> {
    pub(crate) fn new(root: &File, now: DateTime, host: &'host mut dyn Host) -> Self {
        let mut tex = Self {
            host,
            input: Input::default(),
            scope: Scope::new(),
            fonts: Fonts::new(),
            pages: PageBuilder::default(),
            output: control::output::State::new(),
            saved_boxes: Default::default(),
            log: Log::new(),
            now,
            root_name: root.name.clone(),
            is_in_display: false,
            depth: 0,
            steps: 0,
            was_told_to_stop: false,
        };
        tex.log.note_file(root);
        tex.input.open(root);
        tex.input.open(&File { id: FileId(u16::MAX), name: String::new(), bytes: DEFAULTS.as_bytes().into() });
        tex
    }

    /// The next character, with no macro expanded.
    pub(crate) fn peek_raw(&mut self) -> Symbol {
        self.input.peek(&self.scope.settings.codes)
    }

    pub(crate) fn next_raw(&mut self) -> Symbol {
        self.input.next(&self.scope.settings.codes)
    }

    pub(crate) fn font(&self) -> FontId {
        self.scope.settings.fonts[usize::from(self.scope.settings.font)].unwrap_or(FontId::NULL)
    }

    pub(crate) fn face(&self) -> &Face {
        self.fonts.face(self.font())
    }

    /// After a stop, makes ready to output the lines that the page builder has. It may be the routine that was to blame.
    pub(crate) fn abandon_input(&mut self) {
        if self.output.is_active || self.was_told_to_stop {
            self.pages = PageBuilder::default();
            self.output = control::output::State::new();
        }
        self.input.abandon();
        while !self.scope.groups.is_empty() {
            self.scope.close();
        }
    }

    /// Counts a step of something that might never end.
    pub(crate) fn tick(&mut self, span: Span) -> Flow {
        self.check_room(0, span)?;
        self.steps = (self.steps + 1) % STEPS_PER_POLL;
        match (self.steps == 0).then(|| self.host.reason_to_stop()).flatten() {
            Some(reason) => {
                self.was_told_to_stop = true;
                report::fatal(self, span, &reason, "")
            }
            None => Ok(()),
        }
    }

    /// Ends the run unless so many more characters may be put into the input.
    pub(crate) fn check_room(&mut self, count: usize, span: Span) -> Flow {
        if self.input.idle_work.max(self.input.waiting_count()) + count <= MAX_IDLE_WORK {
            return Ok(());
        }
        let message = format!("Macros have yielded {MAX_IDLE_WORK} characters without coming to an end");
        report::fatal(self, span, &message, "A macro probably calls itself.")
    }

    /// Runs something that may come to call itself.
    pub(crate) fn nested<T>(&mut self, span: Span, run: impl FnOnce(&mut Self) -> Flow<T>) -> Flow<T> {
        self.check_depth(self.depth + 1, span)?;
        self.depth += 1;
        let result = run(self);
        self.depth -= 1;
        result
    }

    pub(crate) fn check_depth(&mut self, depth: usize, span: Span) -> Flow {
        if depth <= MAX_DEPTH {
            return Ok(());
        }
        let message = format!("Groups, boxes or formulas are nested more than {MAX_DEPTH} deep");
        report::fatal(self, span, &message, "Closing braces may be missing, or a macro may call itself.")
    }

    pub(crate) fn open_group(&mut self, kind: GroupKind, span: Span) -> Flow {
        self.check_depth(self.scope.groups.len() + 1, span)?;
        self.scope.open(kind, span);
        Ok(())
    }
}
