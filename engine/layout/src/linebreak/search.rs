//! One pass over a paragraph, in search of the breaks with the fewest demerits.
//!
//! The pass keeps the active breaks: those from which a line could still reach the current place. At each place to
//! break it tries a line from each of them. Of the ways that arrive, only the best of each fitness matters, unless
//! they differ in a line number that affects what follows. The active breaks stay in order of that number, so that
//! rivals are neighbours, and their order also settles ties as TeX settles them.

use std::ops::Range;

use quoin_boxes::{Discretionary, GlueSpec, KernKind, Node, Penalty, Scaled};

use super::arrivals::{Arrival, Arrivals};
use super::elasticity::FontExpansion;
use super::extent::{Extent, Fitness, TOO_LONG, rigid_width, shrinks_infinitely, total_rigid_width, vanishes_at_break};
use super::last_line::{LastLineFit, Spacing, Verdict};
use super::protrusion::{Overhang, Protrusion, Whatsits, protruded};
use super::shape::LineNumber;
use super::trace::Report;
use super::{Parameters, WeighedLine, demerits, elasticity};
use crate::arithmetic::{AWFUL, INFINITELY_BAD, Looseness};
use crate::fonts::{Elasticity, ExpansionLimits, FontTable};

pub(super) const FORCED: i32 = -Penalty::INFINITE;

#[derive(Clone, Copy)]
pub(super) struct Pass {
    pub(super) title: Option<&'static str>,
    pub(super) tolerance: i32,
    pub(super) extra_stretch: Scaled,
    /// Then a line is accepted, however bad, where there is no other way on.
    pub(super) is_last: bool,
}

pub(super) struct Choice {
    /// The index of the node at which each line ends; for the last line, the list's length.
    pub(super) breaks: Vec<usize>,
    pub(super) last_line: Spacing,
}

/// A place to break.
#[derive(Clone, Copy)]
pub(super) struct BreakCandidate {
    /// The list's length stands for the end of the paragraph.
    pub(super) index: usize,
    pub(super) penalty: i32,
    pub(super) hyphenated: bool,
}

/// A break that some good sequence of lines leads to. Number 0 is the start of the paragraph.
#[derive(Clone, Copy)]
struct Break {
    index: usize,
    previous: usize,
    /// Of the line that ends here, under `\lastlinefit`.
    spacing: Spacing,
}

#[derive(Clone, Copy)]
pub(super) struct Active {
    /// Its place among the [`Break`]s.
    pub(super) number: usize,
    /// The running total less this is the extent of a line from here.
    origin: Extent,
    pub(super) next_line: LineNumber,
    pub(super) demerits: i32,
    pub(super) fitness: Fitness,
    pub(super) hyphenated: bool,
}

pub(super) struct Search<'a> {
    list: &'a [Node],
    parameters: &'a Parameters<'a>,
    fonts: &'a FontTable,
    pass: Pass,
    report: &'a mut Report,
    /// What every line has besides its own material.
    margins: Extent,
    last_line_fit: Option<LastLineFit>,
    too_loose: Looseness,
    /// The lines after this one need not be told apart.
    last_distinct_line: LineNumber,
    /// Of everything before the current place.
    total: Extent,
    active: Vec<Active>,
    breaks: Vec<Break>,
    arrivals: Arrivals,
    /// The origin of a line that falls no further short than any from an active break, and has no less stretch. It
    /// takes in the width to be filled. While this line is far too short, they all are.
    nearest: Option<Extent>,
}

impl<'a> Search<'a> {
    pub(super) fn new(
        list: &'a [Node],
        parameters: &'a Parameters<'a>,
        fonts: &'a FontTable,
        mut pass: Pass,
        report: &'a mut Report,
    ) -> Self {
        pass.tolerance = pass.tolerance.min(INFINITELY_BAD);
        let (total, mut margins) = (Extent::default(), Extent::default());
        margins.add_glue(&parameters.left_skip);
        margins.add_glue(&parameters.right_skip);
        margins.stretch[0] += pass.extra_stretch;
        let (mut active, mut breaks) = (Vec::with_capacity(16), Vec::with_capacity(32));
        let (origin, next_line) = (protruded(total - margins, list, parameters, fonts), parameters.first_line());
        active.push(Active { number: 0, origin, next_line, demerits: 0, fitness: Fitness::Decent, hyphenated: false });
        breaks.push(Break { index: 0, previous: 0, spacing: Spacing::NATURAL });
        let last_distinct_line =
            if parameters.looseness == 0 { parameters.last_special_line() } else { LineNumber::MAX };
        let (arrivals, last_line_fit) = (Arrivals::NONE, LastLineFit::new(parameters, &margins));
        Self {
            list,
            parameters,
            fonts,
            pass,
            report,
            margins,
            last_line_fit,
            too_loose: Looseness::beyond(pass.tolerance),
            last_distinct_line,
            total,
            active,
            breaks,
            arrivals,
            nearest: None,
        }
    }

    /// Gives nothing if another pass is needed.
    pub(super) fn run(mut self) -> Option<Choice> {
        if self.parameters.tracing {
            self.report.trace_pass(self.pass.title);
        }
        self.scan();
        let (mut number, mut indices) =
            (demerits::choose(&self.active, self.parameters.looseness, self.pass.is_last)?.number, Vec::new());
        let last_line = self.breaks[number].spacing;
        while number != 0 {
            indices.push(self.breaks[number].index);
            number = self.breaks[number].previous;
        }
        indices.reverse();
        Some(Choice { breaks: indices, last_line })
    }

    /// Tries every place to break, for as long as any break is active.
    fn scan(&mut self) {
        let (list, mut index, mut in_formula) = (self.list, 0, false);
        let before_glue = |index: usize| list.get(index + 1).is_some_and(|next| next.as_glue().is_some());
        // A discretionary counts as the node before whatever follows the nodes that it replaces.
        let mut after_discretionary = usize::MAX;
        while !self.active.is_empty() {
            let start: usize = index;
            index = self.pass_characters(index);
            self.pass_elasticity(list, start..list.len().min(index + 1));
            let plain = BreakCandidate { index, penalty: 0, hyphenated: false };
            let Some(node) = list.get(index) else {
                return self.try_break(BreakCandidate { index: list.len(), penalty: FORCED, hyphenated: true });
            };
            if let Some(spec) = node.as_glue() {
                if !in_formula && (index == after_discretionary || index > 0 && !vanishes_at_break(&list[index - 1])) {
                    self.try_break(plain);
                }
                self.pass_glue(index, spec);
                index += 1;
                continue;
            }
            match node {
                Node::Penalty(penalty) => {
                    self.try_break(BreakCandidate { penalty: penalty.value.max(FORCED), ..plain })
                }
                Node::Kern(kern) if kern.kind == KernKind::Explicit && !in_formula && before_glue(index) => {
                    self.try_break(plain);
                }
                Node::Math(switch) => {
                    if !switch.kind.is_direction() {
                        in_formula = !switch.kind.is_end();
                    }
                    if !in_formula && before_glue(index) {
                        self.try_break(plain);
                    }
                }
                Node::Discretionary(discretionary, _) => {
                    index += self.pass_discretionary(index, discretionary);
                    after_discretionary = index + 1;
                }
                _ => {}
            }
            self.total.width += rigid_width(node, self.fonts);
            index += 1;
        }
    }

    /// Gives the index after a run of characters in one font, with their kerns.
    #[inline]
    fn pass_characters(&mut self, mut index: usize) -> usize {
        let Some(Node::Char(first)) = self.list.get(index) else { return index };
        let (metrics, mut width) = (self.fonts.metrics(first.font), Scaled::ZERO);
        for node in &self.list[index..] {
            width += match node {
                Node::Char(found) if found.font == first.font => metrics.width(found.code),
                Node::Kern(kern) if kern.kind == KernKind::Implicit => kern.width,
                _ => break,
            };
            index += 1;
        }
        self.total.width += width;
        index
    }

    #[inline]
    fn pass_elasticity(&mut self, list: &[Node], range: Range<usize>) {
        if self.parameters.expansion == FontExpansion::WhileBreaking {
            let passed: Elasticity = self.elasticity(list, range);
            self.total.fonts += passed;
        }
    }

    #[inline(never)]
    fn elasticity(&mut self, list: &[Node], range: Range<usize>) -> Elasticity {
        elasticity::measure(list, range, self.fonts, |limits: ExpansionLimits| {
            self.report.reach_expandable_font(limits)
        })
    }

    #[inline]
    fn pass_glue(&mut self, index: usize, spec: &GlueSpec) {
        if shrinks_infinitely(spec) {
            self.report.infinite_shrink();
        }
        self.report.reach_glue(index);
        self.total.add_glue(spec);
    }

    /// Passes the nodes that it replaces too, and gives their number.
    fn pass_discretionary(&mut self, index: usize, discretionary: &Discretionary) -> usize {
        let Parameters { hyphen_penalty, ex_hyphen_penalty, .. } = *self.parameters;
        let penalty = if discretionary.pre_break.is_empty() { ex_hyphen_penalty } else { hyphen_penalty };
        let before: (Scaled, Elasticity) = (self.total.width, self.total.fonts);
        self.pass_elasticity(&discretionary.pre_break, 0..discretionary.pre_break.len());
        self.total.width += total_rigid_width(&discretionary.pre_break, self.fonts);
        self.try_break(BreakCandidate { index, penalty: penalty.max(FORCED), hyphenated: true });
        let replaced = self.replaced(index, discretionary);
        (self.total.width, self.total.fonts) = (before.0 + total_rigid_width(replaced, self.fonts), before.1);
        self.pass_elasticity(self.list, index + 1..index + 1 + replaced.len());
        replaced.len()
    }

    fn replaced(&self, index: usize, discretionary: &Discretionary) -> &'a [Node] {
        let after = &self.list[index + 1..];
        &after[..after.len().min(discretionary.replace_count.into())]
    }

    /// Tries a line from each active break to this place.
    #[inline]
    fn try_break(&mut self, place: BreakCandidate) {
        if self.parameters.protrusion == Protrusion::WhileBreaking {
            self.try_protruding_break(place);
        } else if self.is_worth_trying(place, Scaled::ZERO) {
            self.try_lines(place, None);
        }
    }

    #[inline(never)]
    fn try_protruding_break(&mut self, place: BreakCandidate) {
        let overhang = (place.penalty < Penalty::INFINITE)
            .then(|| Overhang::before(self.list, place.index, Whatsits::under(self.parameters), self.fonts));
        if overhang.is_some_and(|found: Overhang| self.is_worth_trying(place, found.most_filled())) {
            self.try_lines(place, overhang);
        }
    }

    /// `filled` is what the end of a line may add to its width.
    #[inline]
    fn is_worth_trying(&self, place: BreakCandidate, filled: Scaled) -> bool {
        let is_early = |origin: Extent| place.penalty != FORCED && self.is_far_too_short(origin, -filled);
        place.penalty < Penalty::INFINITE && !self.nearest.is_some_and(is_early)
    }

    #[inline(never)]
    fn try_lines(&mut self, place: BreakCandidate, overhang: Option<Overhang>) {
        // A traced line takes memory, too.
        self.report.trials += self.active.len() * if self.parameters.tracing { 100 } else { 1 };
        if self.report.trials > super::MAX_TRIALS {
            self.active.drain(..self.active.len().saturating_sub(1));
        }
        let (is_ordinary, filled): (bool, Scaled) =
            (place.penalty != FORCED, overhang.map_or(Scaled::ZERO, Overhang::most_filled));
        let (mut at, mut rivals_line, mut width) = (0, 0, Scaled::ZERO);
        let mut is_lull = true;
        while let Some(&Active { next_line, .. }) = self.active.get(at) {
            if next_line > rivals_line {
                // After the last distinct line, the next is like all later ones.
                if !self.arrivals.is_empty() && rivals_line != self.last_distinct_line {
                    at += self.activate(place, at);
                }
                rivals_line = if next_line > self.last_distinct_line { LineNumber::MAX } else { next_line };
                width = self.parameters.indent_and_width(next_line).1;
            }
            // Most lines that are tried are far too short, and so are most of those from later breaks.
            let is_rival = |from: &&Active| from.next_line <= rivals_line;
            let rivals = self.active[at..].iter().take_while(is_rival);
            let short =
                rivals.take_while(|from| is_ordinary && self.is_far_too_short(from.origin, width - filled)).count();
            if short > 0 {
                at += short;
                continue;
            }
            is_lull = false;
            let (badness, fitness, spacing) = self.judge(&self.active[at], place, width, overhang);
            let expires = badness == TOO_LONG || place.penalty == FORCED;
            let last_resort = expires && self.pass.is_last && self.active.len() == 1 && self.arrivals.is_empty();
            if badness <= self.pass.tolerance || last_resort {
                self.arrive(self.active[at], place, (badness, fitness, spacing), last_resort);
            }
            if expires {
                self.active.remove(at);
            } else {
                at += 1;
            }
        }
        if !self.arrivals.is_empty() {
            self.activate(place, at);
        }
        self.nearest = is_lull.then(|| self.nearest_origin());
    }

    /// No line from an active break stretches infinitely.
    fn nearest_origin(&self) -> Extent {
        let (mut shortfall, mut stretch) = (Scaled(i32::MAX), Scaled(i32::MIN));
        for from in &self.active {
            let line = self.total - from.origin;
            shortfall = shortfall.min(self.parameters.indent_and_width(from.next_line).1 - line.widest());
            stretch = stretch.max(line.stretch[0]);
        }
        let mut origin = self.total;
        (origin.width, origin.stretch[0]) = (origin.width + shortfall, origin.stretch[0] - stretch);
        origin
    }

    #[inline]
    fn is_far_too_short(&self, origin: Extent, width: Scaled) -> bool {
        let line = self.total - origin;
        self.too_loose.is_reached(width - line.widest(), line.stretch[0]) & !line.stretches_infinitely()
    }

    /// How the line from an active break to this place fills a width.
    #[inline]
    fn judge(&self, from: &Active, place: BreakCandidate, width: Scaled, overhang: Option<Overhang>) -> Verdict {
        let line = self.total - from.origin;
        let overhang = overhang.filter(|found| found.index >= self.breaks[from.number].index).unwrap_or_default();
        let mut shortfall: Scaled = width - line.width + overhang.amount;
        if self.parameters.expansion == FontExpansion::WhileBreaking {
            shortfall = self.report.limits.left_to_glue(shortfall, line.fonts + overhang.fonts);
        }
        let (badness, fitness) = line.fit(shortfall);
        match &self.last_line_fit {
            None => (badness, fitness, Spacing::NATURAL),
            Some(_) if place.index < self.list.len() => (badness, fitness, Spacing::of(&line, shortfall)),
            Some(fit) => {
                let followed = fit.follow(self.breaks[from.number].spacing, &line, shortfall);
                followed.unwrap_or((badness, fitness, Spacing::NATURAL))
            }
        }
    }

    fn arrive(&mut self, from: Active, place: BreakCandidate, (badness, fitness, spacing): Verdict, last_resort: bool) {
        let is_end: bool = place.index == self.list.len();
        let demerits =
            (!last_resort).then(|| demerits::of_line(self.parameters, &from, place, is_end, (badness, fitness)));
        if self.parameters.tracing {
            self.report.trace_line(self.list, place, from.number, badness, demerits);
            let Break { index, previous, .. } = self.breaks[from.number];
            self.report.weighed.push(WeighedLine {
                nodes: index..place.index,
                badness: (badness != TOO_LONG).then_some(badness),
                penalty: place.penalty,
                demerits,
                total_demerits: i64::from(from.demerits) + i64::from(demerits.unwrap_or(0)),
                fitness,
                from: [from.number, previous],
            });
        }
        let demerits = from.demerits.wrapping_add(demerits.unwrap_or(0));
        self.arrivals.offer(fitness, Arrival { from: from.number, line: from.next_line, demerits, spacing });
    }

    /// Makes active breaks of the arrivals that could still turn out best, from `at` on, and gives their number.
    fn activate(&mut self, place: BreakCandidate, at: usize) -> usize {
        let Arrivals { best, fewest_demerits } = std::mem::replace(&mut self.arrivals, Arrivals::NONE);
        let slack = self.parameters.adj_demerits.saturating_abs();
        let limit = fewest_demerits.saturating_add(slack).min(AWFUL - 1);
        let (origin, hyphenated, mut count) = (self.origin_after(place.index), place.hyphenated, 0);
        for (fitness, Arrival { from, line, demerits, spacing }) in Fitness::ALL.into_iter().zip(best) {
            if demerits <= limit {
                let active =
                    Active { number: self.breaks.len(), origin, next_line: line + 1, demerits, fitness, hyphenated };
                self.breaks.push(Break { index: place.index, previous: from, spacing });
                self.active.insert(at + count, active);
                count += 1;
                if self.parameters.tracing {
                    let spacing = self.last_line_fit.map(|_| (spacing, place.index == self.list.len()));
                    self.report.trace_active(&active, spacing, from);
                }
            }
        }
        count
    }

    /// The origin of a line after a break here: beyond what the break drops, and before what it adds.
    fn origin_after(&mut self, index: usize) -> Extent {
        let mut rest: &[Node] = &self.list[index..];
        let mut origin: Extent = protruded(self.total - self.margins, rest, self.parameters, self.fonts);
        if let Some(Node::Discretionary(discretionary, _)) = rest.first() {
            let Discretionary { pre_break, post_break, .. } = &**discretionary;
            let (replaced, width) = (self.replaced(index, discretionary), |nodes| total_rigid_width(nodes, self.fonts));
            origin.width += width(replaced) - width(pre_break) - width(post_break);
            if self.parameters.expansion == FontExpansion::WhileBreaking {
                origin.fonts += self.elasticity(self.list, index + 1..index + 1 + replaced.len())
                    - self.elasticity(pre_break, 0..pre_break.len())
                    - self.elasticity(post_break, 0..post_break.len());
            }
            rest = if post_break.is_empty() { &rest[1 + replaced.len()..] } else { &[] };
        }
        for node in rest.iter().take_while(|node| vanishes_at_break(node)) {
            match node.as_glue() {
                Some(spec) => origin.add_glue(spec),
                None => origin.width += rigid_width(node, self.fonts),
            }
        }
        origin
    }
}
