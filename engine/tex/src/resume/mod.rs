//! What lets a paused engine go on in an edited text, and lets two runs be seen to have met.
//!
//! Two states are compared by value, so nothing may be in them that an edit further up would shift. With a
//! [`Journal`], therefore:
//!
//! - a span is not a byte's position but its number in a [`Numbering`], which it keeps through edits;
//! - a line is known by its span, and its number is asked for when it shows;
//! - the log is a [`Script`], whose lines are broken later;
//! - the verdict starts afresh at each pause.
//!
//! The journal is told of everything that a stretch of running takes from outside its state.

pub(crate) mod blanks;
mod numbering;

use std::ops::Range;
use std::sync::Arc;

use quoin_boxes::{FileId, Span};

pub use self::numbering::{Numbering, Replacement};
use crate::host::Verdict;
use crate::input::{Line, Lines};
use crate::machine::{Machine, Tex};
use crate::print::Script;

/// The part of a host that keeps runs to reuse them. Such a host has no terminal.
pub trait Journal {
    /// A source as it is now.
    fn text(&mut self, file: FileId) -> Option<(Arc<[u8]>, Numbering)>;

    /// The run depends on these bytes. The one past the last stands for the file's end, and a range up to
    /// [`usize::MAX`] for facts about the whole file, such as its size.
    fn note_read(&mut self, file: FileId, bytes: Range<usize>);

    /// The number of the line that starts here. The run depends on it.
    fn line_number(&mut self, start: Span) -> Option<i32>;

    /// At each pause: the worst that has happened since the one before.
    fn note_verdict(&mut self, verdict: Verdict);

    /// The worst that was noted so far. The run depends on it.
    fn verdict(&mut self) -> Verdict;

    /// Takes the place of [`Output::Log`](crate::Output::Log) and the terminal. The `log` of a diagnostic then counts
    /// the steps of the scripts since the last pause.
    fn record(&mut self, script: Script);
}

/// Steps between pauses that follow no page, in units of a poll. That is a millisecond or two.
const POLLS_PER_PAUSE: u32 = 4;
/// Reading a line takes about as long as this many macro calls.
const STEPS_PER_LINE: u32 = 16;

impl Tex<'_> {
    pub(crate) fn line_number(&mut self, line: Line) -> i32 {
        line.start.file().and_then(|_| self.host.journal()?.line_number(line.start)).unwrap_or(line.number)
    }

    pub(crate) fn verdict(&mut self) -> Verdict {
        self.job.verdict.max(self.host.journal().map_or(Verdict::Spotless, |journal| journal.verdict()))
    }

    /// Lets go of a file.
    pub(crate) fn leave(&mut self, lines: Option<Lines>) {
        if let (Some(lines), Some(journal)) = (lines, self.host.journal()) {
            journal.note_read(lines.id, lines.read());
        }
    }

    /// Tells how far each open file has been read.
    pub(crate) fn note_open_files(&mut self) {
        let Some(journal) = self.host.journal() else { return };
        let inputs = self.input.readers().iter().filter_map(|reader| reader.read());
        let streams = self.streams.reading().map(|lines| (lines.id, lines.read()));
        inputs.chain(streams).for_each(|(file, bytes)| journal.note_read(file, bytes));
    }

    /// A slow page, or a preamble, can be taken up again at any line that follows enough work.
    #[inline]
    pub(crate) fn consider_pause(&mut self) {
        self.pace.count(STEPS_PER_LINE);
        self.pace.wants_pause |= self.pace.polls >= POLLS_PER_PAUSE && self.out.is_recording();
    }

    /// Hands over, or forgets, what should not keep this state from equalling another.
    pub(crate) fn prepare_pause(&mut self) {
        self.note_open_files();
        let Some(journal) = self.host.journal() else { return };
        journal.note_verdict(std::mem::replace(&mut self.job.verdict, Verdict::Spotless));
        let position = self.input.position();
        self.lists.last_reported.take_if(|last| last.span != position);
        self.out.restart_count();
        self.input.compact();
        self.input.readers_mut().iter_mut().filter_map(|reader| reader.lines_mut()).for_each(Lines::begin_stretch);
        self.streams.reading_mut().for_each(Lines::begin_stretch);
    }
}

impl Machine<()> {
    pub(crate) fn drop_texts(&mut self) {
        let inputs = self.input.readers_mut().iter_mut().filter_map(|reader| reader.lines_mut());
        inputs.chain(self.streams.reading_mut()).filter(|lines| lines.has_spans()).for_each(Lines::drop_text);
    }

    pub(crate) fn catch_up(&mut self, journal: &mut dyn Journal) -> Option<()> {
        self.input
            .readers_mut()
            .iter_mut()
            .filter(|reader| reader.lines().is_some_and(Lines::has_spans))
            .try_for_each(|reader| reader.catch_up(journal))?;
        self.streams
            .reading_mut()
            .filter(|lines| lines.has_spans())
            .try_for_each(|lines| lines.catch_up(journal).map(drop))
    }
}
