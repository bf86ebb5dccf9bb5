//! What a line costs, and which way through a paragraph is best.

use super::Parameters;
use super::extent::Fitness;
use super::search::{Active, BreakCandidate, FORCED};
use super::shape::LineNumber;

/// For the line from an active break to a place, which may be the end of the paragraph.
#[inline]
pub(super) fn of_line(
    parameters: &Parameters,
    from: &Active,
    place: BreakCandidate,
    is_end: bool,
    (badness, fitness): (i32, Fitness),
) -> i32 {
    let of_line = parameters.line_penalty.wrapping_add(badness).clamp(-10_000, 10_000).pow(2);
    let of_penalty = if place.penalty == FORCED { 0 } else { place.penalty * place.penalty.abs() };
    let of_hyphens = match place.hyphenated && from.hyphenated {
        true if is_end => parameters.final_hyphen_demerits,
        true => parameters.double_hyphen_demerits,
        false => 0,
    };
    let of_contrast = if fitness.clashes_with(from.fitness) { parameters.adj_demerits } else { 0 };
    (of_line + of_penalty).wrapping_add(of_hyphens).wrapping_add(of_contrast)
}

/// The best way to the end. With `\looseness`, that is the nearest in its number of lines to what was asked.
pub(super) fn choose(ends: &[Active], looseness: i32, is_last_pass: bool) -> Option<&Active> {
    let best = ends.iter().min_by_key(|end| end.demerits)?;
    let wanted = LineNumber::from(looseness);
    let extra_lines = |end: &Active| end.next_line - best.next_line;
    let allowed = ends.iter().filter(|end| (wanted.min(0)..=wanted.max(0)).contains(&extra_lines(end)));
    let chosen = allowed.min_by_key(|end| (extra_lines(end).abs_diff(wanted), end.demerits))?;
    (extra_lines(chosen) == wanted || is_last_pass).then_some(chosen)
}
