//! Which checkpoints are worth their memory.
//!
//! The engine pauses every millisecond or so. A run cuts a segment at each pause, and then joins it to the one before if
//! both are cheap. Deciding afterwards keeps a checkpoint on either side of anything costly, such as a picture, however
//! many there have been.

use super::segment::Segment;

/// Up to this many pages each have a checkpoint. Later ones have fewer and fewer.
const DENSE_PAGES: usize = 1200;
/// With each further so many checkpoints inside pages, the stretches between them grow longer.
const DENSE_PAUSES: usize = 250;
/// The [work](quoin_tex::Footprint::work) between two pauses, where there are places to pause at.
const PAUSE_WORK: u32 = 4;
/// The next key will most likely be at the same place. So this many checkpoints after an edit are all kept.
const KEPT_AFTER_EDIT: usize = 12;

/// Which checkpoints a pass keeps.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum CheckpointPolicy {
    /// For the further passes of one run.
    Preamble,
    /// The same, and DVI pages [let go of their boxes](super::shedding).
    PreambleWithoutBoxes,
    Everything,
}

/// Thins out the checkpoints of one stretch of running, so that their memory grows far more slowly than the document.
pub(super) struct CheckpointSpacing {
    /// The index of the first segment that may be joined to the next.
    first: usize,
    inside_pages: usize,
}

impl CheckpointSpacing {
    pub fn after(behind: &[Segment], is_at_edit: bool) -> CheckpointSpacing {
        let inside_pages: usize = behind.iter().filter(|segment: &&Segment| segment.pages.is_empty()).count();
        CheckpointSpacing { first: behind.len() + if is_at_edit { KEPT_AFTER_EDIT } else { 0 }, inside_pages }
    }

    /// A segment has just been added.
    pub fn thin(&mut self, segments: &mut Vec<Segment>) {
        let Some([.., earlier, later]) = segments.get_mut(self.first..) else { return };
        if self.joins(earlier, later) {
            earlier.absorb(later);
            segments.pop();
        } else {
            self.inside_pages += usize::from(earlier.pages.is_empty());
        }
    }

    fn joins(&self, earlier: &Segment, later: &Segment) -> bool {
        let (Some(_), Some(first), Some(second)) = (&earlier.start, &earlier.footprint, &later.footprint) else {
            return false;
        };
        if later.verdict_before.is_some() {
            return false;
        }
        if later.follows_page {
            return !later.pages_before.is_multiple_of(1 + later.pages_before / DENSE_PAGES);
        }
        // No edit can fall between two that have read the same text.
        let is_one_command: bool = first.depth() == second.depth() && !later.has_read_beyond(earlier);
        let crowding: u32 = (self.inside_pages / DENSE_PAUSES).min(10_000) as u32;
        is_one_command || first.work().saturating_add(second.work()) < PAUSE_WORK * (2 + crowding * crowding.isqrt())
    }
}
