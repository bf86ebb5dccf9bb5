//! Breaking a paragraph into lines, by the method of Knuth and Plass (TeX §813-890).
//!
//! `find_breaks` chooses the breaks and `cut` makes the lines, so a paragraph can be tried with other parameters
//! before anything is built. `justify` packs each line.

mod arrivals;
mod cut;
mod demerits;
mod elasticity;
mod extent;
mod justify;
mod last_line;
mod protrusion;
mod search;
mod segments;
mod shape;
#[cfg(test)]
mod tests;
mod trace;
mod weighing;

use quoin_boxes::{GlueOrigin, GlueSpec, MathKind, Node, Penalty, Scaled, Span};

use self::cut::cut;
pub use self::elasticity::{FontExpansion, Mismatch};
use self::extent::shrinks_infinitely;
pub use self::justify::justify;
use self::last_line::Spacing;
pub use self::protrusion::Protrusion;
use self::search::{Choice, Pass, Search};
use self::trace::Report;
pub use self::weighing::{WeighedLine, Weighing, weigh};
use crate::fonts::{FontTable, MissingChar};
use crate::hyphenation::{Hyphenation, Language, Settings, UnicodeLetters};

/// The search is quadratic where breaks take no room, and cannot be interrupted.
pub const MAX_TRIALS: usize = 500_000_000;

/// TeX's parameters for one paragraph, each under its own name.
#[derive(Clone)]
pub struct Parameters<'a> {
    pub pretolerance: i32,
    pub tolerance: i32,
    pub looseness: i32,
    pub line_penalty: i32,
    pub hyphen_penalty: i32,
    pub ex_hyphen_penalty: i32,
    pub adj_demerits: i32,
    pub double_hyphen_demerits: i32,
    pub final_hyphen_demerits: i32,
    pub inter_line_penalty: i32,
    pub club_penalty: i32,
    pub widow_penalty: i32,
    pub broken_penalty: i32,
    /// Each of these lists, unless it is empty, takes the place of the single penalty.
    pub inter_line_penalties: &'a [i32],
    pub club_penalties: &'a [i32],
    pub widow_penalties: &'a [i32],
    pub last_line_fit: i32,
    pub protrusion: Protrusion,
    pub expansion: FontExpansion,
    /// Under TeX--XeT, the ends of the segments that a display has interrupted.
    pub open_segments: Option<&'a [MathKind]>,
    pub hang_after: i32,
    /// `\prevgraf`.
    pub previous_lines: i32,
    pub hsize: Scaled,
    pub hang_indent: Scaled,
    pub emergency_stretch: Scaled,
    pub left_skip: GlueSpec,
    pub right_skip: GlueSpec,
    pub par_fill_skip: GlueSpec,
    /// The indent and width of each line in `\parshape`.
    pub shape: &'a [(Scaled, Scaled)],
    /// The language at the start of the paragraph.
    pub language: Language,
    pub uppercase_hyphenation: bool,
    pub lc_codes: &'a [u8; 256],
    /// Only for XeTeX.
    pub unicode: Option<&'a dyn UnicodeLetters>,
    pub tracing: bool,
    /// Where the paragraph ended.
    pub end_span: Span,
}

/// The lines of a paragraph, and what TeX would say while finding them.
#[derive(Debug)]
pub struct BrokenParagraph {
    pub lines: Vec<Line>,
    pub open_segments: Option<Vec<MathKind>>,
    pub notices: Vec<Notice>,
    /// How many lines were tried. Beyond [`MAX_TRIALS`], the breaks are not the best.
    pub trials: usize,
}

/// One line, not yet packed.
#[derive(Debug)]
pub struct Line {
    /// With `\leftskip` and `\rightskip`, and with the material that will migrate out of the line.
    pub nodes: Vec<Node>,
    pub width: Scaled,
    pub indent: Scaled,
    /// Zero for none.
    pub penalty_after: i32,
}

/// Something to tell the user. Each kind of trace begins on a new line.
#[derive(Debug, PartialEq)]
pub enum Notice {
    /// Glue that could shrink infinitely was made finite. This is said once in a paragraph.
    InfiniteShrink,
    /// Two of the fonts cannot be expanded together. Neither the lines nor later notices are of any use.
    MixedExpansion(Mismatch),
    MissingChar(MissingChar),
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

/// Breaks a paragraph where its demerits are fewest, hyphenating if need be.
pub fn break_into_lines(
    mut list: Vec<Node>,
    parameters: &Parameters,
    fonts: &FontTable,
    hyphenation: &mut Hyphenation,
) -> BrokenParagraph {
    finish_list(&mut list, parameters);
    let mut report = Report::default();
    let Choice { breaks, last_line } = find_breaks(&mut list, parameters, fonts, hyphenation, &mut report);
    if let Some(Node::Glue(fill)) = list.last_mut() {
        last_line.fix(&mut fill.spec);
    }
    let (mut lines, open_segments) = cut(list, &breaks, parameters, fonts);
    if report.found_infinite_shrink() {
        lines.iter_mut().flat_map(|line| &mut line.nodes).for_each(extent::make_shrink_finite);
    }
    BrokenParagraph { lines, open_segments, trials: report.trials, notices: report.into_notices() }
}

fn finish_list(list: &mut Vec<Node>, parameters: &Parameters) {
    list.pop_if(|node| node.as_glue().is_some());
    list.push(Node::penalty(Penalty::INFINITE, parameters.end_span));
    list.push(Node::glue(parameters.par_fill_skip, GlueOrigin::ParFillSkip, parameters.end_span));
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
    let settings =
        Settings { language, uppercase: parameters.uppercase_hyphenation, lc_codes, unicode: parameters.unicode };
    report.expect_missing(hyphenation.hyphenate(list, settings, fonts));
    let title = (pretolerance >= 0).then_some("@secondpass");
    let second = Pass { title, tolerance, is_last: emergency_stretch <= Scaled::ZERO, ..first };
    let third = Pass { title: Some("@emergencypass"), extra_stretch: emergency_stretch, is_last: true, ..second };
    // A last pass never gives up its only way forward, so it always has a result.
    let choice = attempt(list, second, report).or_else(|| attempt(list, third, report));
    choice.unwrap_or_else(|| Choice { breaks: vec![list.len()], last_line: Spacing::NATURAL })
}
