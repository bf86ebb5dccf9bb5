//! Runs a page's marks in order, and hands each special to the module for its family.
//!
//! Most marks are glyphs, and only a special can change how the next one is drawn. So a glyph in plain ink joins the run
//! before it unless the font has changed or another kind of mark has come between.

use std::sync::Arc;

use kurbo::{Affine, Point, Rect, Size, Vec2};
use quoin_dvi::{CarriedFigure, Page};
use quoin_scene::{
    Colour, FigureBytes, FigureUse, GlyphRun, Grid, InkSpace, Paper, Problem, RealFont, Rule, RunGlyph, Shape,
    units::ems,
};
use quoin_specials::SpecialWords;

use super::{
    annotations::Annotations,
    dvipdfmx::{self, OpenForm},
    dvips, html, special_kind, tpic, words,
};
use crate::{
    colour::{ColourStack, parse_colour},
    fonts::{ExpandedMark, FontCache, RealGlyph, RealMark, ShapedWord, scene_rule},
    named_objects::NamedObjects,
    parts::{PartsBuilder, SaveId},
    syntax::{Reason, SpecialParser},
};

/// A file can have a new kind of special in every few bytes.
const MAX_PROBLEMS: usize = 64;

pub enum SpecialError {
    Unknown,
    Bad(Reason),
}

impl<T: Into<Reason>> From<T> for SpecialError {
    fn from(reason: T) -> SpecialError {
        SpecialError::Bad(reason.into())
    }
}

pub type SpecialResult = Result<(), SpecialError>;

pub struct SpecialInterpreter {
    /// The innermost open form's, or else the page's.
    pub parts: PartsBuilder,
    pub forms: Vec<OpenForm>,
    pub colours: ColourStack,
    pub background: Option<Colour>,
    pub objects: NamedObjects,
    pub annotations: Annotations,
    pub dvips: dvips::DvipsState,
    pub tpic: tpic::TpicPen,
    pub problems: Vec<Problem>,
    pub magnification: f64,
    pub is_xdv: bool,
    /// How far a link reaches above and below blank space, if it covers that.
    pub phantom: Option<Rect>,
    /// A figure in the open link, whose size only its file tells.
    pub unmeasured: Option<FigureUse>,
    /// That of the special being run, in the space of `parts`.
    pub position: Point,
    grid: Grid,
    /// Those of the page whose marks are being run.
    carried_figures: Vec<CarriedFigure>,
    /// Into the space of [`PartsBuilder`].
    about_origin: InkSpace,
    keeps_ink: bool,
    /// The font and size of the plain run that the next glyph may join.
    open_run: Option<(u32, i32)>,
    /// That run's glyphs, until it ends. The memory serves one run after another.
    run_glyphs: Vec<RunGlyph>,
}

impl SpecialInterpreter {
    pub fn new(grid: Grid, keeps_ink: bool) -> SpecialInterpreter {
        SpecialInterpreter {
            parts: PartsBuilder::default(),
            forms: Vec::new(),
            colours: ColourStack::default(),
            background: None,
            objects: NamedObjects::default(),
            annotations: Annotations::default(),
            dvips: dvips::DvipsState::default(),
            tpic: tpic::TpicPen::default(),
            problems: Vec::new(),
            magnification: grid.magnification,
            is_xdv: false,
            phantom: None,
            unmeasured: None,
            position: Point::ZERO,
            grid,
            carried_figures: Vec::new(),
            about_origin: grid.in_drawing(Vec2::ZERO),
            keeps_ink,
            open_run: None,
            run_glyphs: Vec::new(),
        }
    }

    /// Returns the problems of the page's fonts.
    pub fn run(
        &mut self,
        page: &Page,
        paper: Paper,
        fonts: &mut FontCache,
        never_restored: Vec<SaveId>,
    ) -> Vec<Problem> {
        let inherited = page.inherited();
        for definition in &inherited.definitions {
            self.run_marks(definition, fonts);
            self.colours = ColourStack::default();
        }
        self.parts = PartsBuilder::page(self.grid.on_paper(paper).matrix(), never_restored);
        self.annotations = Annotations::default();
        inherited.settings.iter().chain(&inherited.open_link).for_each(|special| self.special(special));
        self.annotations.note_continued_link();
        if page.is_xdv() {
            self.annotations.set_depth(0);
        }
        // The page that has those specials reports them.
        self.problems.clear();
        self.run_marks(page, fonts)
    }

    fn run_marks(&mut self, page: &Page, fonts: &mut FontCache) -> Vec<Problem> {
        self.carried_figures = page.carried_figures().into();
        self.is_xdv = page.is_xdv();
        let problems: Vec<Problem> = fonts.expand(page, |mark| self.mark(mark));
        self.end_run();
        self.close_forms();
        problems
    }

    /// `None` if the figure is to be found by its name.
    pub fn carried_figure(&self, name: &str) -> Option<FigureBytes> {
        let figure: &CarriedFigure = self.carried_figures.iter().find(|it: &&CarriedFigure| it.name == name)?;
        Some(FigureBytes { bytes: figure.bytes.clone(), stamp: figure.stamp })
    }

    pub fn report(&mut self, kind: &str, failure: SpecialError) {
        let is_same = |problem: &Problem| matches!(problem, Problem::UnknownSpecial { kind: seen } | Problem::BadSpecial { kind: seen, .. } if seen == kind);
        if self.problems.len() < MAX_PROBLEMS && !self.problems.iter().any(is_same) {
            self.problems.push(match failure {
                SpecialError::Unknown => Problem::UnknownSpecial { kind: kind.into() },
                SpecialError::Bad(reason) => Problem::BadSpecial { kind: kind.into(), reason },
            });
        }
    }

    /// The special's position, as operators must give it.
    pub fn here(&self) -> Point {
        self.parts.local(self.position)
    }

    pub fn here_on_paper(&self) -> Point {
        self.parts.paper_matrix().unwrap_or_default() * self.here()
    }

    pub fn transform_about_here(&mut self, matrix: Affine) {
        let here = self.here().to_vec2();
        self.parts.transform(Affine::translate(here) * matrix * Affine::translate(-here));
    }

    /// Makes a box, given in local positions, a part of the open link.
    pub fn cover(&mut self, area: Rect, baseline: f64, size: f64) {
        if let Some(to_paper) = self.parts.paper_matrix() {
            self.annotations.cover(area, baseline, size, to_paper);
        }
    }

    fn close_forms(&mut self) {
        if let Some(outermost) = self.forms.drain(..).next() {
            self.parts = outermost.outer;
        } else {
            return;
        }
        self.parts.set_colours(self.colours.current);
        self.report("pdf:bxobj", "the form does not end on its page".into());
    }

    #[inline]
    fn mark(&mut self, mark: ExpandedMark<'_>) {
        match mark {
            ExpandedMark::Real(RealMark::Glyph(glyph)) => self.glyph(glyph),
            ExpandedMark::Real(RealMark::Rule(rule)) => self.rule(scene_rule(rule)),
            ExpandedMark::Word(word) => self.word(word),
            ExpandedMark::Space(start, width) => self.space(start, width),
            ExpandedMark::Files(files) => dvipdfmx::cover_unmeasured(self, files),
            ExpandedMark::Depth(depth) => self.annotations.set_depth(depth),
            ExpandedMark::Real(RealMark::Special(special)) => {
                self.end_run();
                self.position = self.about_origin.point([special.h, special.v]);
                self.special(special.bytes);
            }
        }
    }

    #[inline]
    fn glyph(&mut self, RealGlyph { h, v, font, size, code }: RealGlyph<'_>) {
        let glyph: RunGlyph = RunGlyph { id: code.into(), origin: [h, v] };
        if self.open_run == Some((font.id(), size)) {
            self.run_glyphs.push(glyph);
        } else if self.keeps_ink {
            self.begin_run(font, size, glyph);
        }
        if self.annotations.has_open_link() {
            self.cover_glyph(font, size, glyph);
        }
    }

    fn space(&mut self, start: [i32; 2], width: i32) {
        if let Some(Rect { y0, y1, .. }) = self.phantom.filter(|_| self.annotations.has_open_link()) {
            let Point { x, y } = self.parts.local(self.about_origin.point(start));
            self.cover(Rect::new(x, y + y0, x + self.about_origin.length(width), y + y1).abs(), y, y1 - y0);
        }
    }

    fn word(&mut self, word: ShapedWord) {
        if self.annotations.has_open_link() {
            words::cover(self, &word.run, self.about_origin);
        }
        if self.keeps_ink {
            self.end_run();
            words::draw(self, word);
        }
    }

    /// In a drawing, each glyph is a run of its own.
    fn begin_run(&mut self, font: &Arc<RealFont>, size: i32, first: RunGlyph) {
        self.end_run();
        let is_plain: bool = self.parts.settle();
        let glyphs: Vec<RunGlyph> = if is_plain { Vec::new() } else { vec![first] };
        self.parts.ink(Shape::Glyphs(GlyphRun::new(font.clone(), size, glyphs)));
        if is_plain {
            self.open_run = Some((font.id(), size));
            self.run_glyphs.push(first);
        }
    }

    fn end_run(&mut self) {
        if self.open_run.take().is_some() {
            self.parts.extend_last_run(&self.run_glyphs);
            self.run_glyphs.clear();
        }
    }

    fn cover_glyph(&mut self, font: &RealFont, size: i32, glyph: RunGlyph) {
        let in_ems: [f64; 3] =
            font.glyph_metrics(glyph.id).map_or([0.5, 0.7, 0.0], |it| [it.width, it.height, it.depth].map(ems));
        let size: f64 = self.about_origin.length(size);
        let Point { x, y } = self.parts.local(self.about_origin.point(glyph.origin));
        let [width, height, depth]: [f64; 3] = in_ems.map(|ems| ems * size);
        self.cover(Rect::new(x, y - depth, x + width, y + height).abs(), y, size);
    }

    fn rule(&mut self, rule: Rule) {
        if self.keeps_ink {
            self.end_run();
            self.parts.ink(Shape::Rule(rule));
        }
        if self.annotations.has_open_link() {
            let corner: Point = self.parts.local(self.about_origin.point(rule.corner));
            let size: Size = Size::new(self.about_origin.length(rule.width), self.about_origin.length(rule.height));
            self.cover(Rect::from_origin_size(corner, size), corner.y, size.height.max(10.0));
        }
    }

    pub fn special(&mut self, bytes: &[u8]) {
        let SpecialWords { family, command, rest } = SpecialWords::of(bytes);
        let parser = &mut SpecialParser::new(rest);
        let outcome = match (family, command) {
            ("pdf", _) => dvipdfmx::run(self, command, parser),
            ("x", _) => dvipdfmx::run_extension(self, command, parser),
            ("dvipdfmx", "catch") => dvipdfmx::catch_phantom(self, parser),
            ("ps", _) => dvips::run_postscript(self, rest),
            ("html", _) => html::run(self, rest),
            ("", "color") => self.change_colour(parser),
            ("", "background") => self.set_background(parser),
            ("", "PSfile" | "psfile") => dvips::include_file(self, parser),
            ("", "papersize" | "landscape" | "header" | "!") | ("dvipdfmx" | "src", _) => Ok(()),
            ("", "") if rest.is_empty() => Ok(()),
            ("", _) => tpic::run(self, command, parser),
            _ => Err(SpecialError::Unknown),
        };
        if let Err(failure) = outcome {
            self.report(&special_kind(bytes), failure);
        }
    }

    /// A push with a bad colour still pushes, for the sake of its pop.
    fn change_colour(&mut self, parser: &mut SpecialParser) -> SpecialResult {
        let colour = if parser.skip("pop") {
            self.colours.pop();
            None
        } else {
            if parser.skip("push") {
                self.colours.push();
            } else {
                self.colours = ColourStack::default();
            }
            Some(parse_colour(parser))
        };
        if let Some(Ok(colour)) = colour {
            self.colours.current = colour.into();
        }
        self.parts.set_colours(self.colours.current);
        colour.transpose()?;
        Ok(())
    }

    /// The drivers' `\nopagecolor` asks for plain white, or for a colour that clips everything away.
    pub fn set_background(&mut self, parser: &mut SpecialParser) -> SpecialResult {
        let colour = if parser.skip("\"newpath clip") { None } else { Some(parse_colour(parser)?) };
        self.background = colour.filter(|&colour| colour != Colour::Gray(1.0));
        Ok(())
    }
}
