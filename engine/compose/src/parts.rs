//! Collects what is drawn on a page or in a form, and follows enough of the graphics state to know when a drawing is
//! over and text is plain again.
//!
//! Its space is dvipdfmx's: unmagnified big points, upwards from DVI's origin. Drivers interleave `q` and `Q` with the
//! specials that save and restore, so all of them share one stack, and none is matched by its kind.

use std::{collections::BTreeMap, mem};

use kurbo::{Affine, Point, Vec2};
use quoin_scene::{Dictionary, DrawingStep, GlyphPainting, Ink, RunGlyph, ScenePart, Shape, write_number};

use crate::{
    colour::ColourPair,
    operators::{OperatorEffect, PdfOperation},
};

const MAX_DEPTH: usize = 512;

#[derive(Clone, Copy, Default)]
struct GraphicsState {
    matrix: Affine,
    /// Whether operators have set a colour since the colour stack last did.
    has_own_colour: bool,
    /// A clip, an opacity, a line width or the like.
    has_settings: bool,
    painting: GlyphPainting,
    is_transparent: bool,
}

/// Identifies a `q` by the number of those before it on the page.
pub type SaveId = usize;

#[derive(Clone, Default)]
pub struct ResourceUses {
    /// What `pdf:put @resources` added.
    pub offered: Vec<Dictionary>,
    /// How often the operators name each, by category and name.
    pub used: BTreeMap<(&'static str, String), usize>,
}

#[derive(Default)]
pub struct PartsBuilder {
    /// `None` in a form, which is all one drawing.
    to_paper: Option<Affine>,
    parts: Vec<ScenePart>,
    /// The open drawing, unless it is empty.
    steps: Vec<DrawingStep>,
    has_painted: bool,
    has_path: bool,
    state: GraphicsState,
    saved: Vec<(GraphicsState, SaveId)>,
    excess_saves: usize,
    saves: usize,
    /// Sorted. What these saves enclose ends at the next text, since nothing else will end it.
    never_restored: Vec<SaveId>,
    /// The colours of the stack, and those last written. A `Q` among a document's operators changes neither.
    colours: ColourPair,
    written_colours: ColourPair,
    saved_colours: Vec<ColourPair>,
    /// Where `pdf:bcontent` or `pdf:bxobj` has put the origin.
    origins: Vec<Vec2>,
    pub resources: ResourceUses,
}

impl PartsBuilder {
    pub fn page(to_paper: Affine, never_restored: Vec<SaveId>) -> PartsBuilder {
        PartsBuilder { to_paper: Some(to_paper), never_restored, ..PartsBuilder::default() }
    }

    pub fn form(origin: Point, colours: ColourPair) -> PartsBuilder {
        let mut form = PartsBuilder { origins: vec![origin.to_vec2()], ..PartsBuilder::default() };
        form.write(b"");
        form.set_colours(colours);
        form
    }

    /// A position on the page, as operators must give it now.
    pub fn local(&self, position: Point) -> Point {
        position - self.origins.last().copied().unwrap_or_default()
    }

    /// From [local](PartsBuilder::local) positions. `None` in a form.
    pub fn paper_matrix(&self) -> Option<Affine> {
        Some(self.to_paper? * self.state.matrix)
    }

    pub fn is_transparent(&self) -> bool {
        self.state.is_transparent
    }

    /// Ends the open drawing if nothing of it is in force any more. Returns whether ink would now be plain.
    pub fn settle(&mut self) -> bool {
        if !self.steps.is_empty() {
            self.end_drawing_if_over();
        }
        self.to_paper.is_some() && self.steps.is_empty()
    }

    pub fn ink(&mut self, mut shape: Shape) {
        if !self.settle() {
            if let Shape::Glyphs(run) = &mut shape {
                run.painting = self.state.painting;
            }
            return self.step(DrawingStep::Ink { shape, origin: self.local(Point::ZERO).to_vec2() });
        }
        let ink: Ink = Ink { colour: self.colours.fill, shape };
        match self.parts.last_mut() {
            Some(ScenePart::Plain(inks)) => inks.push(ink),
            _ => self.parts.push(ScenePart::Plain(vec![ink])),
        }
    }

    /// The last thing drawn must be a plain run of glyphs.
    pub fn extend_last_run(&mut self, glyphs: &[RunGlyph]) {
        if let Some(ScenePart::Plain(inks)) = self.parts.last_mut()
            && let Some(Ink { shape: Shape::Glyphs(run), .. }) = inks.last_mut()
        {
            run.glyphs.extend_from_slice(glyphs);
        }
    }

    pub fn step(&mut self, step: DrawingStep) {
        self.end_path();
        self.write(b"");
        self.has_painted = true;
        self.steps.push(step);
    }

    pub fn set_colours(&mut self, colours: ColourPair) {
        (self.colours, self.written_colours, self.state.has_own_colour) = (colours, colours, false);
        if let Some(out) = (!self.steps.is_empty()).then(|| self.operators()) {
            colours.write_operators(out);
        }
    }

    pub fn run(&mut self, operations: Vec<PdfOperation>) {
        for PdfOperation { effect, text, resource } in operations {
            if let Some(resource) = resource {
                let said: Option<bool> = crate::transform_tracker::is_transparent(&resource.1);
                self.state.is_transparent = said.unwrap_or(self.state.is_transparent);
                *self.resources.used.entry(resource).or_default() += 1;
            }
            match effect {
                OperatorEffect::Save => self.save(),
                OperatorEffect::Restore => self.restore(),
                OperatorEffect::Transform(matrix) => self.transform(matrix),
                _ => self.write(&text),
            }
            match effect {
                OperatorEffect::BuildPath => self.has_path = true,
                OperatorEffect::EndPath => self.has_path = false,
                OperatorEffect::Paint => (self.has_path, self.has_painted) = (false, true),
                OperatorEffect::SetColour => self.state.has_own_colour = true,
                OperatorEffect::Clip | OperatorEffect::SetState => self.state.has_settings = true,
                OperatorEffect::SetGlyphPainting(painting) => {
                    (self.state.painting, self.state.has_settings) = (painting, true);
                }
                _ => {}
            }
        }
    }

    pub fn transform(&mut self, matrix: Affine) {
        if matrix != Affine::IDENTITY {
            write_matrix(self.operators(), matrix);
            self.state.matrix *= matrix;
        }
    }

    pub fn save(&mut self) {
        self.saves += 1;
        if self.saved.len() == MAX_DEPTH {
            self.excess_saves += 1;
        } else {
            self.write(b"q ");
            self.saved.push((self.state, self.saves));
        }
    }

    pub fn restore(&mut self) {
        if self.excess_saves > 0 {
            self.excess_saves -= 1;
        } else if let Some((state, _)) = self.saved.pop() {
            self.end_path();
            self.write(b"Q ");
            self.state = state;
        }
    }

    /// A save on the driver's behalf. A colour that is set inside outlasts it.
    pub fn begin_group(&mut self) {
        self.save();
        self.saved_colours.push(self.written_colours);
    }

    pub fn end_group(&mut self) {
        self.restore();
        self.written_colours = self.saved_colours.pop().unwrap_or(self.written_colours);
        if self.written_colours != self.colours {
            self.set_colours(self.colours);
        }
    }

    pub fn begin_content(&mut self, position: Point) {
        self.begin_group();
        self.transform(Affine::translate(self.local(position).to_vec2()));
        self.origins.push(position.to_vec2());
    }

    pub fn end_content(&mut self) {
        if self.origins.len() > usize::from(self.to_paper.is_none()) {
            self.origins.pop();
            self.end_group();
        }
    }

    pub fn open_saves(&self) -> Vec<SaveId> {
        self.saved.iter().map(|&(_, id)| id).collect()
    }

    pub fn finish(mut self) -> (Vec<ScenePart>, ResourceUses) {
        self.end_drawing();
        (self.parts, self.resources)
    }

    fn end_drawing_if_over(&mut self) {
        if self.saved.last().is_some_and(|(_, id)| self.never_restored.binary_search(id).is_ok()) {
            return self.end_drawing();
        }
        let GraphicsState { matrix, has_own_colour, has_settings, .. } = self.state;
        let is_unmoved = matrix.as_coeffs().iter().zip(Affine::IDENTITY.as_coeffs()).all(|(a, b)| (a - b).abs() < 1e-6);
        let is_nested = !self.saved.is_empty() || self.to_paper.is_none();
        if is_unmoved && !is_nested && !has_own_colour && !has_settings {
            self.end_drawing();
        }
    }

    fn end_drawing(&mut self) {
        self.end_path();
        self.excess_saves = 0;
        self.origins.clear();
        (0..self.saved.len()).for_each(|_| self.restore());
        self.write(b"Q\n");
        let steps = mem::take(&mut self.steps);
        self.state = GraphicsState::default();
        if mem::take(&mut self.has_painted) {
            self.parts.push(ScenePart::Drawing(steps));
        }
    }

    fn end_path(&mut self) {
        if mem::take(&mut self.has_path) {
            self.write(b"n ");
        }
    }

    fn write(&mut self, text: &[u8]) {
        self.operators().extend(text);
    }

    /// Begins a drawing if none is open.
    fn operators(&mut self) -> &mut Vec<u8> {
        if self.steps.is_empty() {
            let mut opening = b"q ".to_vec();
            if let Some(to_paper) = self.to_paper {
                write_matrix(&mut opening, to_paper);
                self.colours.write_operators(&mut opening);
            }
            self.steps.push(DrawingStep::Operators(opening));
        } else if !matches!(self.steps.last(), Some(DrawingStep::Operators(_))) {
            self.steps.push(DrawingStep::Operators(Vec::new()));
        }
        let Some(DrawingStep::Operators(operators)) = self.steps.last_mut() else { unreachable!("just pushed") };
        operators
    }
}

pub fn write_matrix(out: &mut Vec<u8>, matrix: Affine) {
    for coefficient in matrix.as_coeffs() {
        write_number(out, coefficient);
        out.push(b' ');
    }
    out.extend(b"cm ");
}
