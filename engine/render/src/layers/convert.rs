//! From the PDF interpreter's types to the rasterizer's.

use hayro_interpret::{BlendMode, FillRule, ImageData, LumaData, RasterImage, StrokeProps};
use vello_cpu::{
    kurbo::{BezPath, Shape, Stroke},
    peniko::{Fill, Mix},
};

use super::Bitmap;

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

/// `None` if it cannot be decoded.
pub fn raster(image: &RasterImage<'_>) -> Option<Bitmap> {
    let mut bitmap = None;
    image.with_rgba(|colours, opacities| bitmap = combine(&colours, opacities.as_ref()), None);
    bitmap
}

/// The opacities may have a finer grid than the colours, or a coarser one.
fn combine(colours: &ImageData, opacities: Option<&LumaData>) -> Option<Bitmap> {
    let own = [colours.width(), colours.height()];
    let other = opacities.map_or(own, |mask| [mask.width, mask.height]);
    let size =
        if u64::from(other[0]) * u64::from(other[1]) > u64::from(own[0]) * u64::from(own[1]) { other } else { own };
    let [width, height] = size.map(|side| side as usize);
    let index = |at: usize, grid: [u32; 2]| {
        let [columns, rows] = [grid[0] as usize, grid[1] as usize];
        if grid == size { at } else { at / width * rows / height * columns + at % width * columns / width }
    };
    let pixel = |at: usize| {
        let opacity = opacities.map_or(Some(&255), |mask| mask.data.get(index(at, other)))?;
        let [red, green, blue] = match colours {
            ImageData::Rgb(image) => *image.data.as_chunks().0.get(index(at, own))?,
            ImageData::Luma(image) => [*image.data.get(index(at, own))?; 3],
        };
        Some([red, green, blue, *opacity])
    };
    (!size.contains(&0)).then(|| Bitmap::new(size, |at| pixel(at).unwrap_or_default()))
}

pub fn stencil(coverage: &LumaData, [red, green, blue, opacity]: [u8; 4]) -> Option<Bitmap> {
    let size = [coverage.width, coverage.height];
    let covered = |at: usize| coverage.data.get(at).map_or(0, |&level| u16::from(level) * u16::from(opacity) / 255);
    (!size.contains(&0)).then(|| Bitmap::new(size, |at| [red, green, blue, covered(at) as u8]))
}
