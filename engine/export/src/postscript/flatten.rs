//! Stands in for transparency, which PostScript lacks.
//!
//! A transparent item is left out, and the pixels that it touches are painted with what the page shows there by then.
//! All else stays vectors, also beside and above it. A drawing's transparent items that overlap share one such patch,
//! after the last of them, so a plot of many thousand dots does not take as many pictures.

use std::sync::Arc;

use kurbo::{Affine, Rect};
use quoin_graphics::Bitmap;

use super::{operators::OperatorWriter, raster::ArtRaster};
use crate::artwork::{ArtItem, ArtKind, Paint, pixel_density};

/// With more in one drawing, they become one.
const MAX_PATCHES: usize = 24;
/// A pattern's cell is a procedure, whose length is limited.
const MAX_CELL_ITEMS: usize = 500;

struct RasterPatch {
    area: Rect,
    /// Indices in the layer.
    members: Vec<usize>,
    last: usize,
}

pub fn draw(layers: &[Vec<ArtItem>], paper: Rect, writer: &mut OperatorWriter<'_>) {
    for (depth, layer) in layers.iter().enumerate() {
        let patches = patches(layer, paper);
        for (index, item) in layer.iter().enumerate() {
            if is_opaque(item) {
                writer.draw(item);
            } else if let Some(patch) = patches.iter().find(|patch| patch.last == index) {
                let so_far = layers[..depth].iter().flatten().chain(&layer[..=index]);
                writer.draw(&patch.picture(so_far, layer, paper));
            }
        }
    }
}

fn is_opaque(item: &ArtItem) -> bool {
    match &item.kind {
        ArtKind::Glyph { tint, .. }
        | ArtKind::Stroke { tint, .. }
        | ArtKind::Fill { paint: Paint::Solid(tint), .. } => tint.opacity >= 1.0,
        ArtKind::Fill { paint: Paint::Gradient(gradient), .. } => gradient.opacity >= 1.0,
        ArtKind::Fill { paint: Paint::Tiling(tiling), .. } => {
            // A procedure cannot read an image from the file.
            let fits = |item: &ArtItem| is_opaque(item) && !matches!(item.kind, ArtKind::Bitmap { .. });
            tiling.items.len() <= MAX_CELL_ITEMS && tiling.items.iter().all(fits)
        }
        ArtKind::Bitmap { bitmap, .. } => bitmap.alpha.iter().flatten().all(|&alpha| alpha == 0 || alpha == u8::MAX),
        ArtKind::Text { .. } => true,
        ArtKind::Group(_) => false,
    }
}

/// No two of them overlap.
fn patches(layer: &[ArtItem], paper: Rect) -> Vec<RasterPatch> {
    let mut patches: Vec<RasterPatch> = Vec::new();
    for (index, item) in layer.iter().enumerate().filter(|(_, item)| !is_opaque(item)) {
        let area = item.bounds().intersect(paper);
        if area.is_zero_area() || !area.is_finite() {
            continue;
        }
        let mut patch = RasterPatch { area: area.inflate(1.0, 1.0), members: vec![index], last: index };
        let is_crowded = patches.len() == MAX_PATCHES;
        while let Some(at) = patches.iter().position(|other| is_crowded || other.area.overlaps(patch.area)) {
            let mut other = patches.swap_remove(at);
            other.members.append(&mut patch.members);
            patch = RasterPatch { area: other.area.union(patch.area), members: other.members, last: index };
        }
        patches.push(patch);
    }
    patches
}

impl RasterPatch {
    fn picture<'a>(&self, so_far: impl Iterator<Item = &'a ArtItem>, layer: &[ArtItem], paper: Rect) -> ArtItem {
        let density = pixel_density(paper, self.area);
        let grid = self.area.scale_from_origin(density).expand();
        let to_pixels = Affine::new([density, 0.0, 0.0, -density, -grid.x0, grid.y1]);
        let (width, height) = (grid.width() as u16, grid.height() as u16);

        let mut page = ArtRaster::new(width, height, to_pixels);
        page.cover([u8::MAX; 3]);
        page.draw(so_far);
        let mut bitmap = Bitmap::from_rgba(width.into(), height.into(), page.finish().data_as_u8_slice());

        let mut touched = ArtRaster::new(width, height, to_pixels);
        touched.draw(self.members.iter().map(|&index| &layer[index]));
        bitmap.alpha = Some(touched.finish().data().iter().map(|pixel| pixel.a).collect());
        ArtItem { clip: None, kind: ArtKind::Bitmap { bitmap: Arc::new(bitmap), transform: to_pixels.inverse() } }
    }
}
