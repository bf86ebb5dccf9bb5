//! An image while it is being drawn.

use vello_cpu::{Pixmap, color::PremulRgba8};

use crate::{geometry::Area, image::Image};

const BLACK: [u8; 3] = [0; 3];

/// So many pixels are blended at once. A mask whose width is a multiple of it has none left over.
pub const LANES: usize = 4;

/// How much of each pixel of an area is covered, from 0 to 255.
pub struct GlyphMask {
    pub area: Area,
    /// Once for each colour, and then zero for alpha, as blending wants it.
    pub coverage: Vec<[u8; 4]>,
}

pub struct Canvas {
    image: Image,
    area: Area,
    ink: [u8; 3],
}

impl Canvas {
    pub fn new(image: Image) -> Canvas {
        Canvas { area: image.rect().into(), image, ink: BLACK }
    }

    /// The same pixels, taken to lie so many further right and down on the paper.
    pub fn shifted(self, [x, y]: [i32; 2]) -> Canvas {
        Canvas { area: self.area.shifted(x.into(), y.into()), ..self }
    }

    #[cfg(test)]
    pub fn white(rect: crate::PixelRect) -> Result<Canvas, quoin_scene::RenderError> {
        Image::white(rect).map(Canvas::new)
    }

    pub fn finish(self) -> Image {
        self.image
    }

    pub fn area(&self) -> Area {
        self.area.clone()
    }

    /// For the rules and glyphs that follow.
    pub fn set_ink(&mut self, ink: [u8; 3]) {
        self.ink = ink;
    }

    pub fn fill(&mut self, area: &Area) {
        let Some(visible) = area.intersect(&self.area) else { return };
        let [red, green, blue] = self.ink;
        for row in visible.rows.clone() {
            self.span(&visible, row).fill([red, green, blue, 255]);
        }
    }

    /// Inks the mask, moved by `x` and `y`.
    pub fn stamp(&mut self, mask: &GlyphMask, x: i64, y: i64) {
        match self.ink {
            BLACK => self.stamp_with(mask, x, y, darken_row),
            ink => self.stamp_with(mask, x, y, |pixels, coverage| {
                pixels
                    .iter_mut()
                    .zip(coverage)
                    .for_each(|(pixel, &[coverage, ..])| *pixel = tint(*pixel, ink, coverage));
            }),
        }
    }

    #[inline]
    fn stamp_with(&mut self, mask: &GlyphMask, x: i64, y: i64, blend: impl Fn(&mut [[u8; 4]], &[[u8; 4]])) {
        let placed = mask.area.shifted(x, y);
        let Some(visible) = placed.intersect(&self.area) else { return };
        let (left, top, width) = (visible.columns.start, visible.rows.start, visible.width());
        let (mut from, mut to) = (placed.index(left, top), self.area.index(left, top));
        let pixels = self.image.pixels_mut();
        for _ in visible.rows {
            blend(&mut pixels[to..to + width], &mask.coverage[from..from + width]);
            (from, to) = (from + placed.width(), to + self.area.width());
        }
    }

    /// `block` lies within the canvas, and each side fits in 16 bits.
    pub fn copy(&mut self, block: &Area) -> Pixmap {
        let mut pixels = Vec::with_capacity(block.width() * block.height());
        for row in block.rows.clone() {
            pixels.extend(self.span(block, row).iter().map(|&pixel| PremulRgba8::from_u8_array(pixel)));
        }
        Pixmap::from_parts(pixels, block.width() as u16, block.height() as u16)
    }

    /// Lays `layer` over `block`, which has its size and lies within the canvas.
    pub fn cover(&mut self, block: &Area, layer: &Pixmap) {
        for (row, above) in block.rows.clone().zip(layer.data().chunks_exact(block.width())) {
            for (pixel, above) in self.span(block, row).iter_mut().zip(above).filter(|(_, above)| above.a != 0) {
                let [red, green, blue, _] = darken(*pixel, above.a);
                *pixel =
                    [red.saturating_add(above.r), green.saturating_add(above.g), blue.saturating_add(above.b), 255];
            }
        }
    }

    #[inline]
    fn span(&mut self, visible: &Area, row: i64) -> &mut [[u8; 4]] {
        let start = self.area.index(visible.columns.start, row);
        &mut self.image.pixels_mut()[start..start + visible.width()]
    }
}

/// Like [`darken`], in a form that the compiler turns into vector instructions. That takes 40% off a page of glyphs.
#[inline(always)]
fn darken_row(pixels: &mut [[u8; 4]], coverage: &[[u8; 4]]) {
    let (groups, rest) = pixels.as_flattened_mut().as_chunks_mut::<{ 4 * LANES }>();
    let (coverages, rest_coverage) = coverage.as_flattened().as_chunks::<{ 4 * LANES }>();
    let darkened = |channel: u8, coverage: u8| ((u16::from(channel) * (256 - u16::from(coverage))) >> 8) as u8;
    for (group, &coverage) in groups.iter_mut().zip(coverages) {
        let old = *group;
        *group = std::array::from_fn(|at| darkened(old[at], coverage[at]));
    }
    rest.iter_mut().zip(rest_coverage).for_each(|(channel, &coverage)| *channel = darkened(*channel, coverage));
}

/// Scales red and blue in one multiplication, and green in another. No coverage and full coverage are exact.
#[inline]
fn darken(pixel: [u8; 4], coverage: u8) -> [u8; 4] {
    let pixel = u32::from_le_bytes(pixel);
    let kept = 256 - u32::from(coverage);
    let red_blue = ((pixel & 0xff_00ff) * kept) & 0xff00_ff00;
    let green = ((pixel & 0xff00) * kept) & 0xff_0000;
    ((red_blue | green) >> 8 | 0xff00_0000).to_le_bytes()
}

#[inline]
fn tint(pixel: [u8; 4], ink: [u8; 3], coverage: u8) -> [u8; 4] {
    let (inked, kept) = (u16::from(coverage), u16::from(255 - coverage));
    let mix = |channel: usize| ((u16::from(pixel[channel]) * kept + u16::from(ink[channel]) * inked + 127) / 255) as u8;
    [mix(0), mix(1), mix(2), 255]
}
