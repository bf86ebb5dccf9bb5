//! From the PDF interpreter's types to the rasterizer's.

use hayro_interpret::{BlendMode, FillRule, LumaData, StrokeProps};
use kurbo::{BezPath, Shape, Stroke};
use vello_cpu::peniko::{Fill, Mix};

use crate::pixels::Texture;

/// A line of more dashes is drawn solid: they could not be told apart, and would fill the memory.
const MAX_DASHES: f64 = 200_000.0;

pub fn fill(rule: FillRule) -> Fill {
    if rule == FillRule::EvenOdd { Fill::EvenOdd } else { Fill::NonZero }
}

pub fn mix(mode: BlendMode) -> Mix {
    match mode {
        BlendMode::Normal => Mix::Normal,
        BlendMode::Multiply => Mix::Multiply,
        BlendMode::Screen => Mix::Screen,
        BlendMode::Overlay => Mix::Overlay,
        BlendMode::Darken => Mix::Darken,
        BlendMode::Lighten => Mix::Lighten,
        BlendMode::ColorDodge => Mix::ColorDodge,
        BlendMode::ColorBurn => Mix::ColorBurn,
        BlendMode::HardLight => Mix::HardLight,
        BlendMode::SoftLight => Mix::SoftLight,
        BlendMode::Difference => Mix::Difference,
        BlendMode::Exclusion => Mix::Exclusion,
        BlendMode::Hue => Mix::Hue,
        BlendMode::Saturation => Mix::Saturation,
        BlendMode::Color => Mix::Color,
        BlendMode::Luminosity => Mix::Luminosity,
    }
}

pub fn pen(style: &StrokeProps, path: &BezPath) -> Stroke {
    let solid = Stroke::new(style.line_width.abs().into()).with_caps(style.line_cap).with_join(style.line_join);
    let solid = solid.with_miter_limit(style.miter_limit.into());
    let dashes: Vec<f64> = style.dash_array.iter().map(|&length| length.abs().into()).collect();
    let period: f64 = dashes.iter().sum();
    if period > 0.0 && path.perimeter(1.0) / period < MAX_DASHES {
        solid.with_dashes(f64::from(style.dash_offset).rem_euclid(2.0 * period), dashes)
    } else {
        solid
    }
}

pub fn stencil(coverage: &LumaData, [red, green, blue, opacity]: [u8; 4]) -> Option<Texture> {
    let size = [coverage.width, coverage.height];
    let covered = |at: usize| coverage.data.get(at).map_or(0, |&level| u16::from(level) * u16::from(opacity) / 255);
    (!size.contains(&0)).then(|| Texture::new(size, |at| [red, green, blue, covered(at) as u8]))
}
