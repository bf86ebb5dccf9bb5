//! `\lastlinefit`: setting the spaces of a paragraph's last line like those of the line before.

use quoin_boxes::{GlueOrder, GlueSpec, Scaled};

use super::Parameters;
use super::extent::{Extent, Fitness};

/// A line's badness, fitness and spacing.
pub(super) type Verdict = (i32, Fitness, Spacing);

/// How a line's finite glue is set.
#[derive(Clone, Copy)]
pub(super) struct Spacing {
    /// Zero where the glue keeps its natural width.
    pub(super) shortfall: Scaled,
    /// The stretch or shrink that makes up the shortfall. In a last line, the part of the shortfall that it makes up.
    pub(super) glue: Scaled,
}

impl Spacing {
    pub(super) const NATURAL: Self = Self { shortfall: Scaled::ZERO, glue: Scaled::ZERO };

    /// Of a line that is not the last.
    pub(super) fn of(line: &Extent, shortfall: Scaled) -> Self {
        match shortfall.0 {
            ..=-1 => Self { shortfall, glue: line.shrink },
            1.. if !line.stretches_infinitely() => Self { shortfall, glue: line.stretch[0] },
            _ => Self::NATURAL,
        }
    }

    /// Makes `\parfillskip` rigid, and as wide as what the last line's other glue is to leave.
    pub(super) fn fix(self, fill: &mut GlueSpec) {
        if !self.shortfall.is_zero() {
            (fill.width, fill.stretch) = (fill.width + self.shortfall - self.glue, Scaled::ZERO);
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct LastLineFit {
    thousandths: i32,
    /// The infinite stretch of `\parfillskip`.
    fill: [Scaled; 3],
}

impl LastLineFit {
    /// It only applies where `\parfillskip` stretches infinitely and the margins do not.
    pub(super) fn new(parameters: &Parameters, margins: &Extent) -> Option<Self> {
        let GlueSpec { stretch, stretch_order, .. } = parameters.par_fill_skip;
        let fills = stretch > Scaled::ZERO && stretch_order != GlueOrder::Finite;
        (parameters.last_line_fit > 0 && fills && !margins.stretches_infinitely()).then(|| Self {
            thousandths: parameters.last_line_fit.min(1000),
            fill: std::array::from_fn(|order| if order + 1 == stretch_order as usize { stretch } else { Scaled::ZERO }),
        })
    }

    /// Judges a last line that is set like the one before, if it can be.
    pub(super) fn follow(&self, before: Spacing, line: &Extent, shortfall: Scaled) -> Option<Verdict> {
        let available = if before.shortfall > Scaled::ZERO { line.stretch[0] } else { line.shrink };
        if shortfall.min(before.glue).min(available) <= Scaled::ZERO || line.stretch[1..] != self.fill {
            return None;
        }
        let wanted = rounded(available, before.shortfall.0, before.glue.0)
            .and_then(|whole| rounded(whole, self.thousandths, 1000))
            .unwrap_or(Scaled::MAX * before.shortfall.0.signum());
        let glue = if wanted > Scaled::ZERO { wanted.min(shortfall) } else { wanted.max(-line.shrink) };
        let (badness, fitness) = line.fit_finitely(glue);
        (!glue.is_zero()).then_some((badness, fitness, Spacing { shortfall, glue }))
    }
}

/// `value * numerator / denominator` with halves rounded away from zero, unless it is beyond the largest dimension.
fn rounded(value: Scaled, numerator: i32, denominator: i32) -> Option<Scaled> {
    let (product, denominator) = (i64::from(value.0) * i64::from(numerator), i64::from(denominator));
    let size = (product.abs() + denominator / 2) / denominator;
    (size <= i64::from(Scaled::MAX.0)).then(|| Scaled((size * product.signum()) as i32))
}
