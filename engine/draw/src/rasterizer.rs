//! Puts a scene's background, ink and drawings on a canvas, in their order.

use std::collections::BTreeSet;

use kurbo::{Affine, Rect};
use quoin_figures::FigureCache;
use quoin_scene::{
    Ink, Problem, RenderError, Scene, Shape,
    units::{BIG_POINTS_PER_INCH, POINTS_PER_INCH},
};

use crate::{
    canvas::Canvas,
    geometry::{PixelRect, Scale, check_resolution},
    glyphs::{GlyphCache, MAX_EXTENT, stretched_em},
    image::Image,
    pictures::paint_picture,
    prepared::{Layer, PreparedScene},
    recent::RecentScenes,
    rules,
    shown_figure::{ShownFigure, figure_bounds},
};

/// An image, and what is missing from it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Drawing {
    pub image: Image,
    /// Each once. They are the whole page's, whichever part of it was drawn.
    pub problems: Vec<Problem>,
    /// Where the whole page's figures are, in pixels of the paper.
    pub pictures: Vec<PixelRect>,
}

/// Draws scenes, keeping glyphs and drawings from one call to the next.
#[derive(Default)]
pub struct Rasterizer {
    recent: RecentScenes,
    glyphs: GlyphCache,
    blank: Option<Image>,
}

impl Rasterizer {
    /// Drops the glyphs and scenes that it has kept.
    pub fn clear(&mut self) {
        self.glyphs.clear();
        self.recent.clear();
    }

    /// Wipes an image now for the next drawing of the same part, which then need not wait for fresh memory.
    pub fn recycle(&mut self, image: Image) {
        self.blank = Some(image.wiped());
    }

    /// Draws a part of a scene's paper. Equal keys must stand for equal scenes: `scene` is not called for a key that was
    /// drawn lately.
    pub fn draw(
        &mut self,
        key: u64,
        scene: impl FnOnce() -> Scene,
        figures: &mut FigureCache,
        rect: PixelRect,
        dpi: f64,
    ) -> Result<Drawing, RenderError> {
        self.draw_from(key, scene, figures, [0; 2], rect, dpi)
    }

    /// The same, with pixels counted from `corner`, which may lie off the paper.
    pub fn draw_from(
        &mut self,
        key: u64,
        scene: impl FnOnce() -> Scene,
        figures: &mut FigureCache,
        corner: [i32; 2],
        rect: PixelRect,
        dpi: f64,
    ) -> Result<Drawing, RenderError> {
        check_resolution(dpi)?;
        let image: Image = self.blank.take_if(|blank| blank.rect() == rect).map_or_else(|| Image::white(rect), Ok)?;
        let (prepared, shown) = self.recent.get(key, scene, figures);
        Ok(draw_layers(prepared, &shown, Canvas::new(image).shifted(corner), corner, &mut self.glyphs, dpi))
    }
}

fn draw_layers(
    scene: &PreparedScene,
    figures: &[ShownFigure],
    mut canvas: Canvas,
    corner: [i32; 2],
    glyphs: &mut GlyphCache,
    dpi: f64,
) -> Drawing {
    if let Some(colour) = scene.background {
        canvas.set_ink(colour.rgb());
        canvas.fill(&canvas.area());
    }
    let (density, height): (f64, f64) = (dpi / BIG_POINTS_PER_INCH, scene.paper.height_pt / POINTS_PER_INCH * dpi);
    let to_pixels: Affine = Affine::new([density, 0.0, 0.0, -density, 0.0, height]);
    let (mut pictures, mut too_large): (Vec<Rect>, BTreeSet<&str>) = Default::default();
    for layer in &scene.layers {
        match layer {
            Layer::Plain(inks) => draw_inks(inks, Scale::new(scene.grid, dpi), &mut canvas, glyphs, &mut too_large),
            Layer::Drawing(picture) => {
                paint_picture(&mut canvas, picture, to_pixels, figures);
                pictures.extend(figure_bounds(picture, figures));
            }
        }
    }
    let mut problems: Vec<Problem> = scene.problems.clone();
    for problem in figures.iter().filter_map(|figure: &ShownFigure| figure.placed.problem.as_ref()) {
        if !problems.contains(problem) {
            problems.push(problem.clone());
        }
    }
    problems.extend(too_large.into_iter().map(|font: &str| Problem::FontTooLarge { font: font.to_owned() }));
    let to_image: Affine = to_pixels.then_translate((-f64::from(corner[0]), -f64::from(corner[1])).into());
    let pictures = pictures.into_iter().filter_map(|rect: Rect| PixelRect::within(to_image.transform_rect_bbox(rect)));
    Drawing { image: canvas.finish(), problems, pictures: pictures.collect() }
}

/// Adds to `too_large` the names of the fonts that it leaves out.
fn draw_inks<'a>(
    inks: &'a [Ink],
    scale: Scale,
    canvas: &mut Canvas,
    cache: &mut GlyphCache,
    too_large: &mut BTreeSet<&'a str>,
) {
    for alike in inks.chunk_by(|first: &Ink, second: &Ink| first.colour == second.colour) {
        canvas.set_ink(alike[0].colour.rgb());
        for ink in alike {
            match &ink.shape {
                Shape::Rule(rule) => canvas.fill(&rules::area(*rule, scale)),
                Shape::Glyphs(run) => {
                    let em: [f64; 2] = stretched_em(scale.length(run.size), run.stretch);
                    if em[0].max(em[1]) > MAX_EXTENT {
                        too_large.insert(run.font.name());
                        continue;
                    }
                    for glyph in &run.glyphs {
                        cache.draw(
                            canvas,
                            &run.font,
                            em,
                            glyph.id,
                            glyph.origin.map(|units: i32| scale.position(units)),
                        );
                    }
                }
            }
        }
    }
}
