//! Puts a page's ink and layers on a canvas.

use std::collections::BTreeSet;

use quoin_dvi::Rule;
use vello_cpu::kurbo::Affine;

use crate::{
    Drawing, Image, PixelRect, Problem, RealFont,
    canvas::{BLACK, Canvas},
    geometry::Scale,
    glyphs::{self, Glyphs},
    layers::{self, Layer, Layers, ShownFigure},
    rules,
    scene::{Ink, Shape},
};

pub struct Sheet<'a> {
    canvas: Canvas,
    glyphs: &'a mut Glyphs,
    scale: Scale,
    too_large: BTreeSet<String>,
}

impl<'a> Sheet<'a> {
    pub fn new(image: Image, glyphs: &'a mut Glyphs, scale: Scale) -> Sheet<'a> {
        Sheet { canvas: Canvas::new(image), glyphs, scale, too_large: BTreeSet::new() }
    }

    /// Lengths are in DVI units.
    #[inline]
    pub fn glyph(&mut self, font: &RealFont, code: u8, size: i32, [h, v]: [i32; 2]) {
        let em = self.scale.length(size);
        if em <= glyphs::MAX_EXTENT {
            self.glyphs.draw(&mut self.canvas, font, em, code, [self.scale.position(h), self.scale.position(v)]);
        } else {
            self.too_large.insert(font.name().to_owned());
        }
    }

    pub fn rule(&mut self, rule: Rule) {
        self.canvas.fill(&rules::area(rule, self.scale));
    }

    pub fn with_layers(mut self, layers: &Layers, figures: &[ShownFigure], dpi: f64) -> Drawing {
        if let Some(colour) = layers.background {
            self.canvas.set_ink(colour.rgb());
            self.canvas.fill(&self.canvas.area());
        }
        let to_pixels = Affine::new([dpi / 72.0, 0.0, 0.0, -dpi / 72.0, 0.0, layers.paper.height_pt / 72.27 * dpi]);
        let mut pictures = Vec::new();
        for layer in &layers.stack {
            match layer {
                Layer::Plain(inks) => self.inks(inks),
                Layer::Drawing(picture) => {
                    layers::paint(&mut self.canvas, picture, to_pixels, figures);
                    pictures.extend(picture.figure_bounds(figures));
                }
            }
        }
        let mut problems = layers.problems.clone();
        for problem in figures.iter().filter_map(|figure| figure.placed.problem.as_ref()) {
            if !problems.contains(problem) {
                problems.push(problem.clone());
            }
        }
        let pictures = pictures.into_iter().filter_map(|rect| PixelRect::within(to_pixels.transform_rect_bbox(rect)));
        self.finish(problems, pictures.collect())
    }

    fn inks(&mut self, inks: &[Ink]) {
        for run in inks.chunk_by(|first, second| first.colour == second.colour) {
            self.canvas.set_ink(run[0].colour.map_or(BLACK, |colour| colour.rgb()));
            for ink in run {
                match &ink.shape {
                    Shape::Glyph(glyph) => self.glyph(&glyph.font, glyph.code, glyph.dvi_size, glyph.dvi_position),
                    Shape::Rule { dvi, .. } => self.rule(*dvi),
                }
            }
        }
    }

    pub fn finish(self, mut problems: Vec<Problem>, pictures: Vec<PixelRect>) -> Drawing {
        problems.extend(self.too_large.into_iter().map(|font| Problem::FontTooLarge { font }));
        Drawing { image: self.canvas.finish(), problems, pictures }
    }
}
