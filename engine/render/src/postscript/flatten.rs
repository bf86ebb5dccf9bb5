//! Stands in for transparency, which PostScript lacks.
//!
//! A transparent item is left out, and the pixels that it touches are painted with what the page shows there by then.
//! All else stays vectors, also beside and above it. A drawing's transparent items that overlap share one such patch,
//! after the last of them, so a plot of many thousand dots does not take as many pictures.

use std::rc::Rc;

use vello_cpu::kurbo::{Affine, Rect};

use super::{Canvas, raster::Raster};
use crate::vector::{Bitmap, Item, Mark, Paint, pixel_density};

/// With more in one drawing, they become one.
const MAX_PATCHES: usize = 24;
/// A pattern's cell is a procedure, whose length is limited.
const MAX_CELL_ITEMS: usize = 500;

struct Patch {
    area: Rect,
    /// Indices in the layer.
    members: Vec<usize>,
    last: usize,
}

pub fn draw(layers: &[Vec<Item>], paper: Rect, canvas: &mut Canvas<'_>) {
    for (depth, layer) in layers.iter().enumerate() {
        let patches = patches(layer, paper);
        for (index, item) in layer.iter().enumerate() {
            if is_opaque(item) {
                canvas.draw(item);
            } else if let Some(patch) = patches.iter().find(|patch| patch.last == index) {
                let so_far = layers[..depth].iter().flatten().chain(&layer[..=index]);
                canvas.draw(&patch.picture(so_far, layer, paper));
            }
        }
    }
}

fn is_opaque(item: &Item) -> bool {
    match &item.mark {
        Mark::Glyph { tint, .. } | Mark::Stroke { tint, .. } | Mark::Fill { paint: Paint::Solid(tint), .. } => {
            tint.opacity >= 1.0
        }
        Mark::Fill { paint: Paint::Gradient(gradient), .. } => gradient.opacity >= 1.0,
        Mark::Fill { paint: Paint::Tiling(tiling), .. } => {
            // A procedure cannot read an image from the file.
            let fits = |item: &Item| is_opaque(item) && !matches!(item.mark, Mark::Bitmap { .. });
            tiling.items.len() <= MAX_CELL_ITEMS && tiling.items.iter().all(fits)
        }
        Mark::Bitmap { bitmap, .. } => bitmap.alpha.iter().flatten().all(|&alpha| alpha == 0 || alpha == u8::MAX),
        Mark::Letter { .. } => true,
        Mark::Group(_) => false,
    }
}

/// No two of them overlap.
fn patches(layer: &[Item], paper: Rect) -> Vec<Patch> {
    let mut patches: Vec<Patch> = Vec::new();
    for (index, item) in layer.iter().enumerate().filter(|(_, item)| !is_opaque(item)) {
        let area = item.bounds().intersect(paper);
        if area.is_zero_area() || !area.is_finite() {
            continue;
        }
        let mut patch = Patch { area: area.inflate(1.0, 1.0), members: vec![index], last: index };
        let is_crowded = patches.len() == MAX_PATCHES;
        while let Some(at) = patches.iter().position(|other| is_crowded || other.area.overlaps(patch.area)) {
            let mut other = patches.swap_remove(at);
            other.members.append(&mut patch.members);
            patch = Patch { area: other.area.union(patch.area), members: other.members, last: index };
        }
        patches.push(patch);
    }
    patches
}

impl Patch {
    fn picture<'a>(&self, so_far: impl Iterator<Item = &'a Item>, layer: &[Item], paper: Rect) -> Item {
        let density = pixel_density(paper, self.area);
        let grid = self.area.scale_from_origin(density).expand();
        let to_pixels = Affine::new([density, 0.0, 0.0, -density, -grid.x0, grid.y1]);
        let (width, height) = (grid.width() as u16, grid.height() as u16);

        let mut page = Raster::new(width, height, to_pixels);
        page.cover([u8::MAX; 3]);
        page.draw(so_far);
        let mut bitmap = Bitmap::from_rgba(width.into(), height.into(), page.finish().data_as_u8_slice());

        let mut touched = Raster::new(width, height, to_pixels);
        touched.draw(self.members.iter().map(|&index| &layer[index]));
        bitmap.alpha = Some(touched.finish().data().iter().map(|pixel| pixel.a).collect());
        Item { clip: None, mark: Mark::Bitmap { bitmap: Rc::new(bitmap), transform: to_pixels.inverse() } }
    }
}
