//! Glyphs and rules, at the positions that typesetting gave them.
//!
//! Positions stay whole numbers of TeX's units until an output converts them. So equal rules are exactly equal when they
//! are fitted to pixels, and a glyph takes twelve bytes.

use std::sync::Arc;

use kurbo::{Affine, Point, Rect, Size, Vec2};
use quoin_boxes::Paper;

use crate::{
    Colour, GlyphId, RealFont,
    units::{BIG_POINTS_PER_INCH, POINTS_PER_INCH, paper_bounds},
};

/// The unit in which a scene places its ink. Positions go rightwards and downwards from the origin, which is one inch
/// from the paper's top and left edges.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid {
    /// On paper, so with the magnification.
    pub inches_per_unit: f64,
    /// `\mag` as a factor. It enlarges drawings too.
    pub magnification: f64,
}

impl Grid {
    /// TeX's scaled points, unmagnified.
    pub const SCALED_POINTS: Grid = Grid { inches_per_unit: 1.0 / 65536.0 / POINTS_PER_INCH, magnification: 1.0 };

    /// For the ink of a plain part, which goes straight on the paper.
    pub fn on_paper(self, paper: Paper) -> InkSpace {
        let origin: Vec2 = Vec2::new(BIG_POINTS_PER_INCH, paper_bounds(paper).y1 - BIG_POINTS_PER_INCH);
        self.space(Affine::scale(self.magnification).then_translate(origin))
    }

    /// For the ink of a drawing, in whose space the grid's origin lies at `origin`.
    pub fn in_drawing(self, origin: Vec2) -> InkSpace {
        self.space(Affine::translate(origin))
    }

    fn space(self, matrix: Affine) -> InkSpace {
        InkSpace { big_points_per_unit: self.inches_per_unit * BIG_POINTS_PER_INCH / self.magnification, matrix }
    }
}

impl Default for Grid {
    fn default() -> Grid {
        Grid::SCALED_POINTS
    }
}

/// Converts a [`Grid`]'s units to big points with y upwards, on the paper or in a drawing.
#[derive(Clone, Copy, Debug)]
pub struct InkSpace {
    big_points_per_unit: f64,
    matrix: Affine,
}

impl InkSpace {
    /// From unmagnified big points about the grid's origin. It only moves and magnifies.
    pub fn matrix(&self) -> Affine {
        self.matrix
    }

    /// Where a position on the grid is.
    #[inline]
    pub fn point(&self, position: [i32; 2]) -> Point {
        self.matrix * self.about_origin(position)
    }

    /// How long so many units are.
    #[inline]
    pub fn length(&self, units: i32) -> f64 {
        self.matrix.as_coeffs()[0] * (f64::from(units) * self.big_points_per_unit)
    }

    /// What a rule covers.
    pub fn rect(&self, rule: Rule) -> Rect {
        let size: Size = Size::new(rule.width.into(), rule.height.into()) * self.big_points_per_unit;
        self.matrix.transform_rect_bbox(Rect::from_origin_size(self.about_origin(rule.corner), size))
    }

    #[inline]
    fn about_origin(&self, [right, down]: [i32; 2]) -> Point {
        Point::new(f64::from(right) * self.big_points_per_unit, -f64::from(down) * self.big_points_per_unit)
    }
}

/// Glyphs or a rule, in one colour.
#[derive(Clone, Debug)]
pub struct Ink {
    pub colour: Colour,
    pub shape: Shape,
}

/// What TeX itself can put on a page. Lengths are in the units of the scene's [`Grid`].
#[derive(Clone, Debug)]
pub enum Shape {
    Glyphs(GlyphRun),
    Rule(Rule),
}

/// A filled rectangle of positive size.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rule {
    /// The bottom left one.
    pub corner: [i32; 2],
    pub width: i32,
    pub height: i32,
}

/// Glyphs that follow each other in one font, at one size. They need not share a line.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GlyphRun {
    /// It has each of the glyphs.
    pub font: Arc<RealFont>,
    /// The font's em.
    pub size: i32,
    /// The positive factor by which each glyph is widened about its origin, as by pdfTeX's font expansion.
    pub stretch: f64,
    /// In a drawing, what its `Tr` operator has asked for.
    pub painting: GlyphPainting,
    pub glyphs: Vec<RunGlyph>,
    /// What its glyphs say together, if that is not what they say one after another.
    pub text: Option<String>,
}

/// What is done with a glyph's outline: PDF's text rendering mode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct GlyphPainting {
    pub fills: bool,
    pub strokes: bool,
    /// Where the text ends, all its outlines together limit what is painted until the next `Q`.
    pub clips: bool,
}

impl GlyphPainting {
    pub const FILLED: GlyphPainting = GlyphPainting { fills: true, strokes: false, clips: false };

    /// By the operand of `Tr`. One that PDF does not define fills.
    pub fn of_mode(mode: f64) -> GlyphPainting {
        let mode: u8 = if (0.0..8.0).contains(&mode) { mode as u8 } else { 0 };
        GlyphPainting { fills: matches!(mode % 4, 0 | 2), strokes: matches!(mode % 4, 1 | 2), clips: mode >= 4 }
    }
}

impl Default for GlyphPainting {
    fn default() -> GlyphPainting {
        GlyphPainting::FILLED
    }
}

/// One glyph of a [`GlyphRun`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RunGlyph {
    pub id: GlyphId,
    /// The left end of its baseline.
    pub origin: [i32; 2],
}

impl GlyphRun {
    /// At the glyphs' natural width.
    pub fn new(font: Arc<RealFont>, size: i32, glyphs: Vec<RunGlyph>) -> GlyphRun {
        GlyphRun { font, size, stretch: 1.0, painting: GlyphPainting::FILLED, glyphs, text: None }
    }

    /// Its glyphs, in big points.
    #[inline]
    pub fn placed(&self, space: InkSpace) -> impl Iterator<Item = PlacedGlyph<'_>> {
        let (font, size, stretch): (&Arc<RealFont>, f64, f64) = (&self.font, space.length(self.size), self.stretch);
        let run_text: Option<&String> = self.text.as_ref();
        let place = move |&RunGlyph { id, origin }| PlacedGlyph {
            font,
            id,
            size,
            stretch,
            position: space.point(origin),
            run_text,
        };
        self.glyphs.iter().map(place)
    }
}

/// A glyph with all that its run says of it. Lengths are in big points.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct PlacedGlyph<'a> {
    pub font: &'a Arc<RealFont>,
    pub id: GlyphId,
    /// The font's em.
    pub size: f64,
    pub stretch: f64,
    /// The left end of the baseline.
    pub position: Point,
    /// Its run's [`text`](GlyphRun::text), at the same address for all the glyphs of that run.
    pub run_text: Option<&'a String>,
}

impl PlacedGlyph<'_> {
    /// From the ems of its outline.
    pub fn transform(&self) -> Affine {
        Affine::translate(self.position.to_vec2()) * Affine::scale_non_uniform(self.size * self.stretch, self.size)
    }
}
