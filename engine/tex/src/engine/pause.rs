//! A run between two stretches, with nothing in it that an edit further up would shift.

use quoin_boxes::Span;
use quoin_persist::Persist;

use crate::control::Machine;
use crate::host::{Host, Journal, Verdict};
use crate::input::{Input, Lines};
use crate::job::{Job, Streams};
use crate::lists::Lists;
use crate::print::Print;
use crate::state::Environment;

/// A [`Machine`] without its host.
#[derive(Clone, Debug, PartialEq, Persist)]
pub(super) struct Paused {
    pub(super) input: Input,
    pub(super) env: Environment,
    pub(super) lists: Lists,
    pub(super) job: Job,
}

impl Paused {
    pub(super) fn new(mut tex: Machine) -> Self {
        tex.flush();
        note_open_files(&mut tex);
        if let Some(journal) = tex.host.journal() {
            journal.note_verdict(std::mem::replace(&mut tex.job.verdict, Verdict::Spotless));
            forget_the_past(&mut tex);
        }
        tex.job.work.pause(tex.lists.node_count() + tex.input.size() + tex.env.saved_count());
        let Machine { input, env, lists, job, .. } = tex;
        Self { input, env, lists, job }
    }

    pub(super) fn resume(self, host: &mut dyn Host) -> Machine<'_> {
        let Self { input, env, lists, job } = self;
        Machine { input, env, lists, job, host }
    }

    pub(super) fn drop_texts(&mut self) {
        open_files(&mut self.input, &mut self.job.streams).filter(|lines| lines.has_spans()).for_each(Lines::drop_text);
    }

    pub(super) fn catch_up(&mut self, journal: &mut dyn Journal) -> Option<()> {
        for reader in self.input.readers_mut().iter_mut().filter(|reader| reader.lines().is_some_and(Lines::has_spans))
        {
            reader.catch_up(journal)?;
        }
        let streams = self.job.streams.reading_mut();
        streams.filter(|lines| lines.has_spans()).try_for_each(|lines| lines.catch_up(journal).map(drop))
    }
}

fn open_files<'a>(input: &'a mut Input, streams: &'a mut Streams) -> impl Iterator<Item = &'a mut Lines> {
    input.readers_mut().iter_mut().filter_map(|reader| reader.lines_mut()).chain(streams.reading_mut())
}

/// Tells the journal how far each open file has been read.
pub(super) fn note_open_files(tex: &mut Machine) {
    let Some(journal) = tex.host.journal() else { return };
    let inputs = tex.input.readers().iter().filter_map(|reader| reader.read());
    let streams = tex.job.streams.reading().map(|lines| (lines.id, lines.read()));
    inputs.chain(streams).for_each(|(file, bytes)| journal.note_read(file, bytes));
}

/// Drops what should not keep this state from equalling another.
fn forget_the_past(tex: &mut Machine) {
    let position: Span = tex.input.position();
    tex.lists.last_reported.take_if(|last| last.span != position);
    tex.job.out.restart_count();
    tex.input.compact();
    open_files(&mut tex.input, &mut tex.job.streams).for_each(Lines::begin_stretch);
}
