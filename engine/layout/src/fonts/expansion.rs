//! How far pdfTeX's font expansion may widen and narrow a font's characters.
//!
//! pdfTeX loads a new font for each amount as it is first used. Here the amount stays in the node, so the table of
//! fonts does not depend on how earlier lines were set. The roundings are pdfTeX's.

use std::ops::{Add, AddAssign, Sub};
use std::rc::Rc;

use quoin_boxes::{Font, Scaled};
use quoin_persist::Persist;

use super::{FontCode, LoadedFont};

/// What `\pdffontexpand` says, in thousandths of a character's width.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Persist)]
pub struct ExpansionLimits {
    pub stretch: i16,
    pub shrink: i16,
    /// Above zero.
    pub step: i16,
    /// Whether `autoexpand` was given.
    pub is_automatic: bool,
}

impl ExpansionLimits {
    pub const MOST_STRETCH: i16 = 1000;
    pub const MOST_SHRINK: i16 = 500;
    pub const MOST_STEP: i16 = 100;
}

/// How much wider and narrower some text gets at its fonts' limits.
#[derive(Clone, Copy, Debug, Default, Persist)]
pub(crate) struct Elasticity {
    pub(crate) stretch: Scaled,
    pub(crate) shrink: Scaled,
}

impl Add for Elasticity {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        Self { stretch: self.stretch + other.stretch, shrink: self.shrink + other.shrink }
    }
}

impl AddAssign for Elasticity {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sub for Elasticity {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        Self { stretch: self.stretch - other.stretch, shrink: self.shrink - other.shrink }
    }
}

/// A font's limits, and what they mean for each character.
#[derive(Clone, Debug, Persist)]
pub struct Expansion {
    limits: ExpansionLimits,
    /// Each character's `\efcode`.
    factors: [i16; 256],
    characters: [Elasticity; 256],
}

/// The tables follow from the font's metrics and codes, which are compared anyway.
impl PartialEq for Expansion {
    fn eq(&self, other: &Self) -> bool {
        self.limits == other.limits
    }
}

impl Expansion {
    /// What the font was given by `\pdffontexpand`.
    #[inline]
    pub fn limits(&self) -> ExpansionLimits {
        self.limits
    }

    pub(super) fn set_factor(&mut self, metrics: &Font, code: u8, factor: i32) {
        let width: Scaled = metrics.width(code);
        let part = |change: Scaled| change.max(Scaled::ZERO).thousandths(factor);
        self.factors[usize::from(code)] = factor as i16;
        self.characters[usize::from(code)] = Elasticity {
            stretch: part(width.expanded(self.limits.stretch) - width),
            shrink: part(width - width.expanded(-self.limits.shrink)),
        };
    }

    #[inline]
    pub(crate) fn of_character(&self, code: u8) -> Elasticity {
        self.characters[usize::from(code)]
    }

    /// For a kern of this `width` after the character `left`, where the font's own kern is `proper`.
    #[inline]
    pub(crate) fn of_kern(&self, left: u8, width: Scaled, proper: Scaled) -> Elasticity {
        let factor: i32 = self.factors[usize::from(left)].into();
        let change = |limit: i16| match limit {
            0 => Scaled::ZERO,
            _ => (proper.expanded(limit) - width).thousandths(factor),
        };
        Elasticity { stretch: change(self.limits.stretch), shrink: -change(-self.limits.shrink) }
    }

    /// A character's expansion in a line that takes `ratio` thousandths of its fonts' stretch, or of their shrink if
    /// that is negative. It is rounded to a thousandth, and then to a step.
    #[inline]
    pub(crate) fn amount(&self, code: u8, ratio: i16) -> i16 {
        let limit: u32 = (if ratio > 0 { self.limits.stretch } else { self.limits.shrink }) as u32;
        // Each of the three is at most 1000.
        let millionths: u32 = u32::from(ratio.unsigned_abs()) * self.factors[usize::from(code)] as u32 * limit;
        let (wanted, step): (u32, u32) = ((millionths + 500_000) / 1_000_000, self.limits.step as u32);
        let stepped: u32 = if step > 1 { (wanted + step / 2) / step * step } else { wanted };
        stepped.min(limit) as i16 * ratio.signum()
    }
}

impl LoadedFont {
    /// Lets lines widen and narrow the font. The limits must be within their greatest values.
    pub fn allow_expansion(&mut self, limits: ExpansionLimits) {
        let mut expansion: Expansion =
            Expansion { limits, factors: [0; 256], characters: [Elasticity::default(); 256] };
        for code in 0..=255 {
            expansion.set_factor(&self.metrics, code, self.code(FontCode::Expansion, code));
        }
        self.expansion = Some(Rc::new(expansion));
    }
}
