//! Runs a page's marks in order, and hands each special to the module for its family.

use quoin_dvi::{Page, Paper, SpecialWords};
use vello_cpu::kurbo::{Affine, Point, Rect, Size};

use super::{
    Colour, Glyph, Shape,
    annotations::Annotations,
    canvas::{Canvas, SaveId},
    colour::ColourStack,
    dvips, html,
    library::Library,
    pdf_specials::{self, OpenForm},
    special_kind,
    syntax::{Fault, Parser},
    tpic,
};
use crate::{Problem, RealGlyph, RealMark, fonts::Faces};

/// A file can have a new kind of special in every few bytes.
const MAX_PROBLEMS: usize = 64;

pub(super) enum Failure {
    Unknown,
    Bad(Fault),
}

impl<T: Into<Fault>> From<T> for Failure {
    fn from(reason: T) -> Failure {
        Failure::Bad(reason.into())
    }
}

pub(super) type Outcome = Result<(), Failure>;

#[derive(Default)]
pub(super) struct Interpreter {
    /// The innermost open form's, or else the page's.
    pub canvas: Canvas,
    pub forms: Vec<OpenForm>,
    pub colours: ColourStack,
    pub background: Option<Colour>,
    pub library: Library,
    pub annotations: Annotations,
    pub dvips: dvips::State,
    pub tpic: tpic::Pen,
    pub problems: Vec<Problem>,
    pub magnification: f64,
    /// That of the special being run, in the canvas's space.
    pub position: Point,
    big_points_per_unit: f64,
    keeps_ink: bool,
}

impl Interpreter {
    pub fn new(page: &Page, keeps_ink: bool) -> Interpreter {
        let magnification = f64::from(page.units().magnification) / 1000.0;
        let big_points_per_unit = page.units().inches() * 72.0 / magnification;
        Interpreter { magnification, big_points_per_unit, keeps_ink, ..Interpreter::default() }
    }

    /// Returns the problems of the page's fonts.
    pub fn run(&mut self, page: &Page, paper: Paper, faces: &mut Faces, never_restored: Vec<SaveId>) -> Vec<Problem> {
        let inherited = page.inherited();
        for definition in &inherited.definitions {
            faces.expand(definition, |mark| self.mark(mark));
            self.close_forms();
            self.colours = ColourStack::default();
        }
        let origin = (72.0, paper.height_pt * 72.0 / 72.27 - 72.0);
        self.canvas = Canvas::page(Affine::scale(self.magnification).then_translate(origin.into()), never_restored);
        self.annotations = Annotations::default();
        inherited.settings.iter().chain(&inherited.open_link).for_each(|special| self.special(special));
        self.annotations.note_continued_link();
        // The page that has those specials reports them.
        self.problems.clear();
        let problems = faces.expand(page, |mark| self.mark(mark));
        self.close_forms();
        problems
    }

    pub fn report(&mut self, kind: &str, failure: Failure) {
        let is_same = |problem: &Problem| matches!(problem, Problem::UnknownSpecial { kind: seen } | Problem::BadSpecial { kind: seen, .. } if seen == kind);
        if self.problems.len() < MAX_PROBLEMS && !self.problems.iter().any(is_same) {
            self.problems.push(match failure {
                Failure::Unknown => Problem::UnknownSpecial { kind: kind.into() },
                Failure::Bad(reason) => Problem::BadSpecial { kind: kind.into(), reason },
            });
        }
    }

    /// The special's position, as operators must give it.
    pub fn here(&self) -> Point {
        self.canvas.local(self.position)
    }

    pub fn here_on_paper(&self) -> Point {
        self.canvas.paper_matrix().unwrap_or_default() * self.here()
    }

    pub fn transform_about_here(&mut self, matrix: Affine) {
        let here = self.here().to_vec2();
        self.canvas.transform(Affine::translate(here) * matrix * Affine::translate(-here));
    }

    /// Makes a box, given in local positions, a part of the open link.
    pub fn cover(&mut self, area: Rect, baseline: f64, size: f64) {
        if let Some(to_paper) = self.canvas.paper_matrix() {
            self.annotations.cover(area, baseline, size, to_paper);
        }
    }

    fn close_forms(&mut self) {
        if let Some(outermost) = self.forms.drain(..).next() {
            self.canvas = outermost.outer;
        } else {
            return;
        }
        self.canvas.set_paint(self.colours.current);
        self.report("pdf:bxobj", "the form does not end on its page".into());
    }

    fn point(&self, h: i32, v: i32) -> Point {
        Point::new(f64::from(h) * self.big_points_per_unit, -f64::from(v) * self.big_points_per_unit)
    }

    #[inline]
    fn mark(&mut self, mark: RealMark<'_>) {
        match mark {
            RealMark::Glyph(glyph) => self.glyph(glyph),
            RealMark::Rule(rule) => self.rule(rule),
            RealMark::Special(special) => {
                self.position = self.point(special.h, special.v);
                self.special(special.bytes);
            }
        }
    }

    #[inline]
    fn glyph(&mut self, RealGlyph { h, v, font, size: dvi_size, code }: RealGlyph<'_>) {
        let (position, size) = (self.point(h, v), f64::from(dvi_size) * self.big_points_per_unit);
        if self.keeps_ink {
            self.canvas.ink(|matrix| {
                let (position, size) = (matrix * position, matrix.as_coeffs()[0] * size);
                Shape::Glyph(Glyph { font: font.clone(), code, size, position, dvi_position: [h, v], dvi_size })
            });
        }
        if self.annotations.has_open_link() {
            let in_ems = font.metrics().and_then(|tfm| tfm.char(code)).map_or([0.5, 0.7, 0.0], |char| {
                [char.width, char.height, char.depth].map(|fix| f64::from(fix.0) / 1_048_576.0)
            });
            let (Point { x, y }, [width, height, depth]) = (self.canvas.local(position), in_ems.map(|ems| ems * size));
            self.cover(Rect::new(x, y - depth, x + width, y + height).abs(), y, size);
        }
    }

    fn rule(&mut self, dvi: quoin_dvi::Rule) {
        let corner = self.point(dvi.h, dvi.v);
        let size = Size::new(dvi.width.into(), dvi.height.into()) * self.big_points_per_unit;
        if self.keeps_ink {
            let rect = Rect::from_origin_size(corner, size);
            self.canvas.ink(|matrix| Shape::Rule { rect: matrix.transform_rect_bbox(rect), dvi });
        }
        if self.annotations.has_open_link() {
            let corner = self.canvas.local(corner);
            self.cover(Rect::from_origin_size(corner, size), corner.y, size.height.max(10.0));
        }
    }

    pub fn special(&mut self, bytes: &[u8]) {
        let SpecialWords { family, command, rest } = SpecialWords::of(bytes);
        let parser = &mut Parser::new(rest);
        let outcome = match (family, command) {
            ("pdf", _) => pdf_specials::run(self, command, parser),
            ("x", _) => pdf_specials::run_extension(self, command, parser),
            ("ps", _) => dvips::run_postscript(self, rest),
            ("html", _) => html::run(self, rest),
            ("", "color") => self.change_colour(parser),
            ("", "background") => self.set_background(parser),
            ("", "PSfile" | "psfile") => dvips::include_file(self, parser),
            ("", "papersize" | "landscape" | "header" | "!") | ("dvipdfmx" | "src", _) => Ok(()),
            ("", "") if rest.is_empty() => Ok(()),
            ("", _) => tpic::run(self, command, parser),
            _ => Err(Failure::Unknown),
        };
        if let Err(failure) = outcome {
            self.report(&special_kind(bytes), failure);
        }
    }

    /// A push with a bad colour still pushes, for the sake of its pop.
    fn change_colour(&mut self, parser: &mut Parser) -> Outcome {
        let colour = if parser.skip("pop") {
            self.colours.pop();
            None
        } else {
            if parser.skip("push") {
                self.colours.push();
            } else {
                self.colours = ColourStack::default();
            }
            Some(Colour::parse(parser))
        };
        if let Some(Ok(colour)) = colour {
            self.colours.current = colour.into();
        }
        self.canvas.set_paint(self.colours.current);
        colour.transpose()?;
        Ok(())
    }

    /// The drivers' `\nopagecolor` asks for plain white, or for a colour that clips everything away.
    pub fn set_background(&mut self, parser: &mut Parser) -> Outcome {
        let colour = if parser.skip("\"newpath clip") { None } else { Some(Colour::parse(parser)?) };
        self.background = colour.filter(|&colour| colour != Colour::Gray(1.0));
        Ok(())
    }
}
