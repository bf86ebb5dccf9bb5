//! The parameters that layout takes, as a document has set them.

use std::array::from_fn;

use quoin_boxes::pack::Strain;
use quoin_boxes::{Axis, BoxNode, FontId, MathKind, Scaled, Span};
use quoin_layout::hyphenation::{Language, UnicodeLetters};
use quoin_layout::linebreak::{FontExpansion, Parameters, Protrusion};
use quoin_layout::math;

use super::{CodeRun, Environment};
use crate::language::{CodeTable, Dimen, Int, MuSkip, PenaltyList, Skip};

/// What belongs to one paragraph rather than to the environment.
#[derive(Clone, Debug)]
pub(crate) struct ParagraphSetup {
    pub(crate) language: Language,
    pub(crate) previous_lines: i32,
    pub(crate) before_display: bool,
    pub(crate) end_span: Span,
    pub(crate) open_segments: Vec<MathKind>,
}

impl Environment {
    /// What a new vertical list has for `\prevdepth` in Knuth's TeX.
    pub(crate) const IGNORE_DEPTH: Scaled = Scaled(-1000 << 16);

    /// The greatest `\prevdepth` that asks for no interline glue.
    #[inline]
    pub(crate) fn ignored_depth(&self) -> Scaled {
        if self.dialect.is_pdftex() { self.dimen(Dimen::PdfIgnored) } else { Self::IGNORE_DEPTH }
    }

    /// `\XeTeXupwardsmode`.
    pub(crate) fn stacks_upwards(&self) -> bool {
        self.int(Int::UpwardsMode) > 0
    }

    pub(crate) fn language(&self) -> Language {
        let minimum = |parameter: Int| self.int(parameter).clamp(1, 63) as u8;
        let number: u8 = u8::try_from(self.int(Int::Language)).unwrap_or(0);
        Language { number, left_min: minimum(Int::LeftHyphenMin), right_min: minimum(Int::RightHyphenMin) }
    }

    /// Whether TeX warns of a box whose glue is strained so.
    pub(crate) fn is_reported(&self, node: &BoxNode, strain: Strain) -> bool {
        let (limit, fuzz): (Int, Dimen) = match node.axis {
            Axis::Horizontal => (Int::HBadness, Dimen::HFuzz),
            Axis::Vertical => (Int::VBadness, Dimen::VFuzz),
        };
        match strain {
            Strain::None => false,
            Strain::Stretched | Strain::Shrunk => node.badness > self.int(limit),
            Strain::Overfull(excess) => excess > self.dimen(fuzz) || self.int(limit) < 100,
        }
    }

    /// Fonts are expanded only in PDF mode, since a DVI file has no way to draw them.
    pub(crate) fn font_expansion(&self) -> FontExpansion {
        match self.int(Int::PdfAdjustSpacing) {
            ..=0 => FontExpansion::Off,
            _ if self.int(Int::PdfOutput) <= 0 => FontExpansion::Off,
            1 => FontExpansion::AfterBreaking,
            _ => FontExpansion::WhileBreaking,
        }
    }

    fn high_families(&self) -> Vec<(usize, u8, FontId)> {
        let fonts = |run: CodeRun| {
            let font: FontId = FontId(run.difference as u16);
            run.characters.map(CodeTable::family_at).map(move |(size, family): (u8, u8)| (size.into(), family, font))
        };
        self.code_runs(CodeTable::Font).into_iter().flat_map(fonts).collect()
    }

    pub(crate) fn math_parameters(&self, last_math_font: FontId) -> math::Parameters {
        math::Parameters {
            families: from_fn(|size| from_fn(|family| self.family(size as u8, family as u8))),
            high_families: self.high_families(),
            last_math_font,
            thin_mu_skip: self.mu_skip(MuSkip::Thin),
            med_mu_skip: self.mu_skip(MuSkip::Medium),
            thick_mu_skip: self.mu_skip(MuSkip::Thick),
            script_space: self.dimen(Dimen::ScriptSpace),
            null_delimiter_space: self.dimen(Dimen::NullDelimiterSpace),
            delimiter_shortfall: self.dimen(Dimen::DelimiterShortfall),
            delimiter_factor: self.int(Int::DelimiterFactor),
            bin_op_penalty: self.int(Int::BinOpPenalty),
            rel_penalty: self.int(Int::RelPenalty),
            fences_reset_style: self.dialect.is_modern(),
        }
    }
}

impl UnicodeLetters for Environment {
    fn lowercase_of(&self, character: u32) -> u32 {
        self.code(CodeTable::Lowercase, character) as u32
    }

    fn longest_word(&self) -> usize {
        self.int(Int::HyphenatableLength).clamp(0, 4095) as usize
    }
}

impl ParagraphSetup {
    pub(crate) fn parameters<'a>(&'a self, env: &'a Environment) -> Parameters<'a> {
        let &Self { language, previous_lines, before_display, end_span, .. } = self;
        Parameters {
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
            protrusion: match env.int(if env.dialect.is_xetex() {
                Int::XetexProtrudeChars
            } else {
                Int::PdfProtrudeChars
            }) {
                ..=0 => Protrusion::Off,
                1 => Protrusion::AfterBreaking,
                _ => Protrusion::WhileBreaking,
            },
            expansion: env.font_expansion(),
            open_segments: (env.int(Int::TeXXeTState) > 0).then_some(&self.open_segments),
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
            unicode: env.dialect.is_xetex().then_some(env),
            tracing: env.int(Int::TracingParagraphs) > 0,
            end_span,
        }
    }
}
