//! What the search has to tell: its complaints, and the text of `\tracingparagraphs`.

use std::collections::VecDeque;

use quoin_boxes::Node;

use super::elasticity::SharedLimits;
use super::extent::TOO_LONG;
use super::last_line::Spacing;
use super::search::{Active, BreakCandidate};
use super::{Notice, WeighedLine};
use crate::fonts::ExpansionLimits;
use crate::hyphenation::MissingHyphen;

#[derive(Default)]
pub(super) struct Report {
    notices: Vec<Notice>,
    found_infinite_shrink: bool,
    found_mixed_expansion: bool,
    /// Of the fonts that any pass has come to.
    pub(super) limits: SharedLimits,
    /// Held back until a pass reaches their words, which is when TeX finds them.
    missing: VecDeque<MissingHyphen>,
    /// How many nodes this pass has shown.
    shown: usize,
    /// How many lines all passes have tried.
    pub(super) trials: usize,
    /// The feasible lines of this pass, if it is traced.
    pub(super) weighed: Vec<WeighedLine>,
}

impl Report {
    pub(super) fn into_notices(self) -> Vec<Notice> {
        self.notices
    }

    pub(super) fn found_infinite_shrink(&self) -> bool {
        self.found_infinite_shrink
    }

    pub(super) fn infinite_shrink(&mut self) {
        if !std::mem::replace(&mut self.found_infinite_shrink, true) {
            self.notices.push(Notice::InfiniteShrink);
        }
    }

    #[inline]
    pub(super) fn reach_expandable_font(&mut self, limits: ExpansionLimits) {
        if let Err(mismatch) = self.limits.include(limits)
            && !std::mem::replace(&mut self.found_mixed_expansion, true)
        {
            self.notices.push(Notice::MixedExpansion(mismatch));
        }
    }

    pub(super) fn expect_missing(&mut self, missing: Vec<MissingHyphen>) {
        self.missing = missing.into();
    }

    #[inline]
    pub(super) fn reach_glue(&mut self, index: usize) {
        while let Some(missing) = self.missing.pop_front_if(|missing| missing.glue <= index) {
            self.notices.push(Notice::MissingChar(missing.char));
        }
    }

    #[cold]
    pub(super) fn trace_pass(&mut self, title: Option<&str>) {
        self.notices.extend(title.map(|title| Notice::TraceLine(title.into())));
        self.notices.push(Notice::TraceNewPass);
        self.shown = 0;
        self.weighed.clear();
    }

    /// A feasible line. It has no demerits if it was accepted as a last resort.
    #[cold]
    pub(super) fn trace_line(
        &mut self,
        list: &[Node],
        place: BreakCandidate,
        from: usize,
        badness: i32,
        demerits: Option<i32>,
    ) {
        let node = list.get(place.index);
        if self.shown <= place.index {
            self.notices.push(Notice::TraceText(list[self.shown..list.len().min(place.index + 1)].to_vec()));
            self.shown = place.index + 1;
            if let Some(Node::Discretionary(discretionary, _)) = node {
                self.shown += usize::from(discretionary.replace_count);
            }
        }
        let name = match node {
            None => Some("par"),
            Some(Node::Penalty(_)) => Some("penalty"),
            Some(Node::Discretionary(..)) => Some("discretionary"),
            Some(Node::Kern(_)) => Some("kern"),
            Some(Node::Math(_)) => Some("math"),
            Some(_) => None,
        };
        let [badness, demerits] = [(badness != TOO_LONG).then_some(badness), demerits]
            .map(|value| value.map_or_else(|| "*".into(), |value| value.to_string()));
        let rest = format!(" via @@{from} b={badness} p={} d={demerits}", place.penalty);
        self.notices.push(Notice::TraceBreak { name, rest });
    }

    /// Under `\lastlinefit` there is the line's spacing, and whether it is the last.
    #[cold]
    pub(super) fn trace_active(&mut self, active: &Active, spacing: Option<(Spacing, bool)>, from: usize) {
        let Active { number, demerits, .. } = active;
        let (line, fitness, hyphen) =
            (active.next_line - 1, active.fitness as u8, if active.hyphenated { "-" } else { "" });
        let spacing = spacing.map_or_else(String::new, |(Spacing { shortfall, glue }, is_last)| {
            format!(" s={shortfall} {}={glue}", if is_last { 'a' } else { 'g' })
        });
        let text = format!("@@{number}: line {line}.{fitness}{hyphen} t={demerits}{spacing} -> @@{from}");
        self.notices.push(Notice::TraceLine(text));
    }
}
