//! The line breaker's parameters, as a document has set them.

use quoin_boxes::{MathKind, Span};

use super::{Language, Parameters, Protrusion};
use crate::command::PenaltyList;
use crate::state::Environment;
use crate::state::parameters::{Dimen, Int, Skip};

/// What belongs to one paragraph rather than to the environment.
#[derive(Clone, Debug)]
pub(crate) struct Setup {
    pub(crate) language: Language,
    pub(crate) previous_lines: i32,
    pub(crate) before_display: bool,
    pub(crate) end_span: Span,
    pub(crate) open_segments: Vec<MathKind>,
}

impl<'a> Parameters<'a> {
    pub(crate) fn new(env: &'a Environment, setup: &'a Setup) -> Self {
        let &Setup { language, previous_lines, before_display, end_span, .. } = setup;
        Self {
            pretolerance: env.int(Int::Pretolerance),
            tolerance: env.int(Int::Tolerance),
            looseness: env.int(Int::Looseness),
            line_penalty: env.int(Int::LinePenalty),
            hyphen_penalty: env.int(Int::HyphenPenalty),
            ex_hyphen_penalty: env.int(Int::ExHyphenPenalty),
            adj_demerits: env.int(Int::AdjDemerits),
            double_hyphen_demerits: env.int(Int::DoubleHyphenDemerits),
            final_hyphen_demerits: env.int(Int::FinalHyphenDemerits),
            inter_line_penalty: env.int(Int::InterLinePenalty),
            club_penalty: env.int(Int::ClubPenalty),
            widow_penalty: env.int(if before_display { Int::DisplayWidowPenalty } else { Int::WidowPenalty }),
            broken_penalty: env.int(Int::BrokenPenalty),
            inter_line_penalties: env.penalties(PenaltyList::InterLine),
            club_penalties: env.penalties(PenaltyList::Club),
            widow_penalties: env.penalties(if before_display { PenaltyList::DisplayWidow } else { PenaltyList::Widow }),
            last_line_fit: env.int(Int::LastLineFit),
            protrusion: match env.int(Int::PdfProtrudeChars) {
                ..=0 => Protrusion::Off,
                1 => Protrusion::AfterBreaking,
                _ => Protrusion::WhileBreaking,
            },
            open_segments: (env.int(Int::TeXXeTState) > 0).then_some(&setup.open_segments),
            hang_after: env.int(Int::HangAfter),
            previous_lines,
            hsize: env.dimen(Dimen::HSize),
            hang_indent: env.dimen(Dimen::HangIndent),
            emergency_stretch: env.dimen(Dimen::EmergencyStretch),
            left_skip: env.skip(Skip::Left),
            right_skip: env.skip(Skip::Right),
            par_fill_skip: env.skip(Skip::ParFill),
            shape: env.par_shape(),
            language,
            uppercase_hyphenation: env.int(Int::UcHyph) > 0,
            lc_codes: env.lowercase(),
            tracing: env.int(Int::TracingParagraphs) > 0,
            end_span,
        }
    }
}
