//! Glue: as specified, and as set in a box.

use quoin_persist::Persist;

use crate::{Scaled, Span};

/// How infinite a stretch or shrink is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Persist)]
pub enum GlueOrder {
    #[default]
    Finite,
    Fil,
    Fill,
    Filll,
}

impl GlueOrder {
    pub const ALL: [Self; 4] = [Self::Finite, Self::Fil, Self::Fill, Self::Filll];

    /// The unit that TeX prints: `fil`, `fill`, `filll`, or else the given one.
    pub fn unit(self, finite: &str) -> &str {
        [finite, "fil", "fill", "filll"][self as usize]
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Persist)]
#[repr(C)]
pub struct GlueSpec {
    pub width: Scaled,
    pub stretch: Scaled,
    pub shrink: Scaled,
    pub stretch_order: GlueOrder,
    pub shrink_order: GlueOrder,
    /// Whether this is the untouched value of a zero parameter or register. TeX's short displays print a space for
    /// all other glue, also for `\hskip0pt` (TeX §175). Any arithmetic on the glue clears the flag.
    pub stock_zero: bool,
    /// Stands for the variable that this glue was first stored in, or is zero. e-TeX's tracing tells a copy of a
    /// variable's glue from other glue of the same size.
    pub home: u8,
}

impl GlueSpec {
    /// What a parameter or register holds when it is zero.
    pub const ZERO: Self = Self { stock_zero: true, ..Self::fixed(Scaled::ZERO) };

    pub const fn fixed(width: Scaled) -> Self {
        let (none, order) = (Scaled::ZERO, GlueOrder::Finite);
        Self {
            width,
            stretch: none,
            shrink: none,
            stretch_order: order,
            shrink_order: order,
            stock_zero: false,
            home: 0,
        }
    }

    pub fn is_zero(&self) -> bool {
        self.width.is_zero() && self.stretch.is_zero() && self.shrink.is_zero()
    }

    /// As in `3.0pt plus 1.0fil`, with `unit` for the finite parts.
    pub fn display(&self, unit: &str) -> String {
        let mut text = format!("{}{unit}", self.width);
        if !self.stretch.is_zero() {
            text += &format!(" plus {}{}", self.stretch, self.stretch_order.unit(unit));
        }
        if !self.shrink.is_zero() {
            text += &format!(" minus {}{}", self.shrink, self.shrink_order.unit(unit));
        }
        text
    }
}

/// What made a piece of glue.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Persist)]
#[non_exhaustive]
pub enum GlueOrigin {
    /// `\hskip`, `\vfil` and their kind.
    Explicit,
    /// A space between words, from the font or scaled by the space factor.
    Space,
    /// `\mskip`, while it is still in math units.
    Mu,
    NonScript,
    LineSkip,
    BaselineSkip,
    ParSkip,
    AboveDisplaySkip,
    BelowDisplaySkip,
    AboveDisplayShortSkip,
    BelowDisplayShortSkip,
    LeftSkip,
    RightSkip,
    TopSkip,
    SplitTopSkip,
    TabSkip,
    SpaceSkip,
    XSpaceSkip,
    ParFillSkip,
    ThinMuSkip,
    MedMuSkip,
    ThickMuSkip,
    /// Between the letters of a word, in the language of 1977.
    Letter,
    /// `\XeTeXlinebreakskip`.
    LineBreakSkip,
}

impl GlueOrigin {
    /// The name that `\showbox` gives in parentheses, without its escape character.
    pub fn name(self) -> Option<&'static str> {
        Some(match self {
            Self::Explicit | Self::Space | Self::Letter => return None,
            Self::Mu => "mskip",
            Self::NonScript => "nonscript",
            Self::LineSkip => "lineskip",
            Self::BaselineSkip => "baselineskip",
            Self::ParSkip => "parskip",
            Self::AboveDisplaySkip => "abovedisplayskip",
            Self::BelowDisplaySkip => "belowdisplayskip",
            Self::AboveDisplayShortSkip => "abovedisplayshortskip",
            Self::BelowDisplayShortSkip => "belowdisplayshortskip",
            Self::LeftSkip => "leftskip",
            Self::RightSkip => "rightskip",
            Self::TopSkip => "topskip",
            Self::SplitTopSkip => "splittopskip",
            Self::TabSkip => "tabskip",
            Self::SpaceSkip => "spaceskip",
            Self::XSpaceSkip => "xspaceskip",
            Self::ParFillSkip => "parfillskip",
            Self::ThinMuSkip => "thinmuskip",
            Self::MedMuSkip => "medmuskip",
            Self::ThickMuSkip => "thickmuskip",
            Self::LineBreakSkip => "XeTeXlinebreakskip",
        })
    }
}

/// The fields are in the order that leaves a byte near the end for [`Node`](crate::Node)'s tag.
#[derive(Clone, Copy, Debug, PartialEq, Persist)]
#[repr(C)]
pub struct Glue {
    pub span: Span,
    pub origin: GlueOrigin,
    pub spec: GlueSpec,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Persist)]
pub enum GlueSign {
    #[default]
    Natural,
    Stretching,
    Shrinking,
}

/// How a box's glue was set: each piece of the given order changes by `ratio` times its stretch or shrink.
#[derive(Clone, Copy, Debug, Default, PartialEq, Persist)]
pub struct GlueSet {
    pub sign: GlueSign,
    pub order: GlueOrder,
    pub ratio: f64,
}

/// Gives the final size of each piece of glue in one box, in order.
///
/// Rounding each piece alone would let the errors add up, so the running total is rounded instead (TeX §625).
#[derive(Clone, Debug)]
pub struct GlueRounder {
    set: GlueSet,
    exact: f64,
    given: Scaled,
}

impl GlueRounder {
    #[inline]
    pub fn new(set: GlueSet) -> Self {
        Self { set, exact: 0.0, given: Scaled::ZERO }
    }

    #[inline]
    pub fn size(&mut self, spec: &GlueSpec) -> Scaled {
        match self.set.sign {
            GlueSign::Stretching if spec.stretch_order == self.set.order => self.exact += f64::from(spec.stretch.0),
            GlueSign::Shrinking if spec.shrink_order == self.set.order => self.exact -= f64::from(spec.shrink.0),
            _ => return spec.width,
        }
        let before = self.given;
        self.given = Scaled::round((self.set.ratio * self.exact).clamp(-1e9, 1e9));
        spec.width + self.given - before
    }
}
