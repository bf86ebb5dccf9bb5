//! Runs from a checkpoint to a place in a file under a [`Probe`], to see the engine's state there or how it came about.

use std::{
    cell::OnceCell,
    ops::Range,
    rc::Rc,
    time::{Duration, Instant},
};

use quoin_advice::Edit;
use quoin_boxes::{FileId, Span};
use quoin_project::WrittenFiles;
use quoin_tex::{Arrival, Engine, Meaning, Probe};

use super::run;
use crate::{
    files::FileOrigin,
    timeline::{PassContext, ShippedPage, SourceTable, Timeline, recorder::SegmentRecorder, segment::Segment},
};

/// A beamer frame is read before its first slide, and a part of it may be obeyed only on its last.
const MOST_PAGES: usize = 24;
/// How many stretches are run again in search of an assignment. In all but one the meaning has only come back.
const MOST_STRETCHES: usize = 6;

/// A position in a file, and the way to arrive there. For [`Arrival::AtMarker`] the marker is put in at that position.
type Destination = (FileId, usize, Arrival);

/// What a run on the side needs besides the timeline: the files of the pass before, and how long it may take.
type Means<'a, 'c> = (&'a WrittenFiles, &'a mut PassContext<'c>, Duration);

fn marker_text() -> String {
    format!("\\{} ", Probe::MARKER)
}

impl Timeline {
    /// The state at the last pause of the pass.
    pub fn last_state(&self) -> Option<Engine> {
        self.segments[..self.pass_length()]
            .iter()
            .rev()
            .find_map(|segment: &Segment| Some(segment.start.as_ref()?.engine().clone()))
    }

    /// `None` if the run does not get there in that way, or was cancelled.
    pub fn state_at(&self, destination: Destination, means: &mut Means) -> Option<Engine> {
        let (probe, engine) = self.run_to(self.first_to_read(destination)?, destination, None, means)?;
        engine.filter(|_| probe.arrival() == Some(destination.2))
    }

    /// The text that gave a name the meaning that it has at a destination, or else at the last pause. `None` if the
    /// format gave it.
    pub fn assignment(
        &self,
        meaning: &Meaning,
        destination: Option<Destination>,
        means: &mut Means,
    ) -> Option<(FileId, Range<usize>)> {
        let segments: &[Segment] = &self.segments[..self.pass_length()];
        // A checkpoint may lie in the middle of the command that defines, so each run starts one earlier.
        let search = |first: usize, destination: Destination, means: &mut Means| {
            let first: usize = first.saturating_sub(1).max(1);
            self.run_to(first, destination, Some(meaning), means)?.0.assignment()
        };
        let last: usize = destination.and_then(|it| self.first_to_read(it)).or(segments.len().checked_sub(1))?;
        if let Some(destination) = destination
            && let Some((file, bytes)) = search(last, destination, means)
        {
            let is_marked: bool = destination.0 == file && destination.2 == Arrival::AtMarker;
            let unmarked = |at: usize| match is_marked && at > destination.1 {
                true => at.saturating_sub(marker_text().len()).max(destination.1),
                false => at,
            };
            return Some((file, unmarked(bytes.start)..unmarked(bytes.end)));
        }
        let has = |index: usize| segments[index].start.as_ref().is_some_and(|it| it.engine().has_meaning(meaning));
        let mut stretches_left: usize = MOST_STRETCHES;
        for index in (1..last).rev() {
            if stretches_left == 0 || means.1.host.is_cancelled() {
                break;
            }
            if has(index + 1) && !has(index) {
                stretches_left -= 1;
                let found = self.start_of(&segments[index + 1]).and_then(|end: Destination| search(index, end, means));
                if found.is_some() {
                    return found;
                }
            }
        }
        None
    }

    fn first_to_read(&self, (file, position, _): Destination) -> Option<usize> {
        let holds =
            |(id, bytes): &(FileId, Range<usize>)| *id == file && bytes.end < usize::MAX && bytes.contains(&position);
        self.segments[..self.pass_length()].iter().position(|segment: &Segment| segment.ranges.iter().any(holds))
    }

    fn start_of(&self, segment: &Segment) -> Option<Destination> {
        let place: Span = segment.start.as_ref()?.engine().position();
        let position: usize = self.source_table.get(place.file()?)?.numbering.position(place.offset())?;
        Some((place.file()?, position, Arrival::PastPlace))
    }

    /// The engine is there if the probe has arrived.
    fn run_to(
        &self,
        first: usize,
        (file, position, arrival): Destination,
        watched: Option<&Meaning>,
        (earlier, context, patience): &mut Means,
    ) -> Option<(Probe, Option<Engine>)> {
        let segments: &[Segment] = &self.segments[..self.pass_length()];
        if context.host.is_cancelled() {
            return None;
        }
        let marker: Option<Edit> = (arrival == Arrival::AtMarker).then(|| Edit::insert(file, position, marker_text()));
        let edited_texts = self.edited_texts(marker.as_slice())?;
        let (mut table, mut pages): (SourceTable, Vec<Rc<ShippedPage>>) = (self.source_table.clone(), Vec::new());
        table.update(FileOrigin::Disk, |_, source| {
            edited_texts.iter().find(|(path, _)| Some(path) == source.path.as_ref()).map(|(_, text)| text.clone())
        });
        let mut pass: SegmentRecorder = context.recorder(&mut table, &mut pages, earlier, self.document.clone());
        (pass.edited_texts, pass.deadline) = (edited_texts, Instant::now().checked_add(*patience));
        let horizon: usize = segments.get(first).filter(|it: &&Segment| it.start.is_some())?.pages_before + MOST_PAGES;
        let (probe, mut arrived): (OnceCell<Probe>, Option<Engine>) = (OnceCell::new(), None);
        // The marker itself is typed at the position, and has yet to be expanded then.
        let beyond: usize = position + usize::from(marker.is_some());
        let prepare = |engine: &mut Engine| _ = probe.set(engine.probe(file, beyond, watched));
        run(&mut pass, segments, first, prepare, |engine: &Engine, pages: usize| {
            arrived = probe.get().and_then(Probe::arrival).map(|_| engine.clone());
            arrived.is_some() || pages > horizon
        })?;
        Some((probe.into_inner()?, arrived))
    }
}
