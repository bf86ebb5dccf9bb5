//! Breaking a paragraph into lines, by the method of Knuth and Plass (TeX §813-890).
//!
//! [`find_breaks`] chooses the breaks and [`cut`] makes the lines, so a paragraph can be tried with other parameters
//! before anything is built.

mod cut;
mod extent;
mod last_line;
mod protrusion;
mod search;
mod segments;
mod setup;
mod shape;
#[cfg(test)]
mod tests;
mod trace;

use quoin_boxes::{Char, GlueOrigin, GlueSpec, MathKind, Node, Penalty, Scaled, Span};

use self::cut::cut;
use self::extent::shrinks_infinitely;
use self::last_line::Spacing;
use self::protrusion::Protrusion;
use self::search::{Choice, Pass, Search};
pub(crate) use self::setup::Setup;
use self::trace::Report;
pub(crate) use crate::hyphenation::Language;
use crate::hyphenation::{Hyphenation, Settings};
use crate::state::fonts::FontTable;

/// The search is quadratic where breaks take no room, and cannot be interrupted.
pub(crate) const MAX_TRIALS: usize = 500_000_000;

#[derive(Clone)]
pub(crate) struct Parameters<'a> {
    pub(crate) pretolerance: i32,
    pub(crate) tolerance: i32,
    pub(crate) looseness: i32,
    pub(crate) line_penalty: i32,
    pub(crate) hyphen_penalty: i32,
    pub(crate) ex_hyphen_penalty: i32,
    pub(crate) adj_demerits: i32,
    pub(crate) double_hyphen_demerits: i32,
    pub(crate) final_hyphen_demerits: i32,
    pub(crate) inter_line_penalty: i32,
    pub(crate) club_penalty: i32,
    pub(crate) widow_penalty: i32,
    pub(crate) broken_penalty: i32,
    /// Each of these lists, unless it is empty, takes the place of the single penalty.
    pub(crate) inter_line_penalties: &'a [i32],
    pub(crate) club_penalties: &'a [i32],
    pub(crate) widow_penalties: &'a [i32],
    pub(crate) last_line_fit: i32,
    pub(crate) protrusion: Protrusion,
    /// Under TeX--XeT, the ends of the segments that a display has interrupted.
    pub(crate) open_segments: Option<&'a [MathKind]>,
    pub(crate) hang_after: i32,
    /// `\prevgraf`.
    pub(crate) previous_lines: i32,
    pub(crate) hsize: Scaled,
    pub(crate) hang_indent: Scaled,
    pub(crate) emergency_stretch: Scaled,
    pub(crate) left_skip: GlueSpec,
    pub(crate) right_skip: GlueSpec,
    pub(crate) par_fill_skip: GlueSpec,
    /// The indent and width of each line in `\parshape`.
    pub(crate) shape: &'a [(Scaled, Scaled)],
    /// The language at the start of the paragraph.
    pub(crate) language: Language,
    pub(crate) uppercase_hyphenation: bool,
    pub(crate) lc_codes: &'a [u8; 256],
    pub(crate) tracing: bool,
    /// Where the paragraph ended.
    pub(crate) end_span: Span,
}

#[derive(Debug)]
pub(crate) struct Broken {
    pub(crate) lines: Vec<Line>,
    pub(crate) open_segments: Option<Vec<MathKind>>,
    pub(crate) notices: Vec<Notice>,
    /// How many lines were tried. Beyond [`MAX_TRIALS`], the breaks are not the best.
    pub(crate) trials: usize,
}

#[derive(Debug)]
pub(crate) struct Line {
    /// With `\leftskip` and `\rightskip`, and with the material that will migrate out of the line.
    pub(crate) nodes: Vec<Node>,
    pub(crate) width: Scaled,
    pub(crate) indent: Scaled,
    /// Zero for none.
    pub(crate) penalty_after: i32,
}

/// Something to tell the user. Each kind of trace begins on a new line.
#[derive(Debug, PartialEq)]
pub(crate) enum Notice {
    /// Glue that could shrink infinitely was made finite. This is said once in a paragraph.
    InfiniteShrink,
    MissingChar(Char),
    /// Prints nothing, but the next text names its font again.
    TraceNewPass,
    TraceLine(String),
    /// To be printed in short form.
    TraceText(Vec<Node>),
    /// `@`, then the name as a control sequence, then the rest.
    TraceBreak {
        name: Option<&'static str>,
        rest: String,
    },
}

pub(crate) fn break_into_lines(
    mut list: Vec<Node>,
    parameters: &Parameters,
    fonts: &FontTable,
    hyphenation: &mut Hyphenation,
) -> Broken {
    list.pop_if(|node| node.as_glue().is_some());
    list.push(Node::penalty(Penalty::INFINITE, parameters.end_span));
    list.push(Node::glue(parameters.par_fill_skip, GlueOrigin::ParFillSkip, parameters.end_span));
    let mut report = Report::default();
    let Choice { breaks, last_line } = find_breaks(&mut list, parameters, fonts, hyphenation, &mut report);
    if let Some(Node::Glue(fill)) = list.last_mut() {
        last_line.fix(&mut fill.spec);
    }
    let (mut lines, open_segments) = cut(list, &breaks, parameters, fonts);
    if report.found_infinite_shrink() {
        lines.iter_mut().flat_map(|line| &mut line.nodes).for_each(extent::make_shrink_finite);
    }
    Broken { lines, open_segments, trials: report.trials, notices: report.into_notices() }
}

/// The list is hyphenated if it cannot be broken well enough as it is.
fn find_breaks(
    list: &mut Vec<Node>,
    parameters: &Parameters,
    fonts: &FontTable,
    hyphenation: &mut Hyphenation,
    report: &mut Report,
) -> Choice {
    let &Parameters { pretolerance, tolerance, emergency_stretch, language, lc_codes, .. } = parameters;
    if shrinks_infinitely(&parameters.left_skip) || shrinks_infinitely(&parameters.right_skip) {
        report.infinite_shrink();
    }
    let attempt = |list: &[Node], pass, report: &mut Report| Search::new(list, parameters, fonts, pass, report).run();

    let first =
        Pass { title: Some("@firstpass"), tolerance: pretolerance, extra_stretch: Scaled::ZERO, is_last: false };
    if pretolerance >= 0
        && let Some(choice) = attempt(list, first, report)
    {
        return choice;
    }
    let settings = Settings { language, uppercase: parameters.uppercase_hyphenation, lc_codes };
    report.expect_missing(hyphenation.hyphenate(list, settings, fonts));
    let title = (pretolerance >= 0).then_some("@secondpass");
    let second = Pass { title, tolerance, is_last: emergency_stretch <= Scaled::ZERO, ..first };
    let third = Pass { title: Some("@emergencypass"), extra_stretch: emergency_stretch, is_last: true, ..second };
    // A last pass never gives up its only way forward, so it always has a result.
    let choice = attempt(list, second, report).or_else(|| attempt(list, third, report));
    choice.unwrap_or_else(|| Choice { breaks: vec![list.len()], last_line: Spacing::NATURAL })
}
