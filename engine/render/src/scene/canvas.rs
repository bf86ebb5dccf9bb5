//! Collects what is drawn on a page or in a form, and follows enough of the graphics state to know when a drawing is
//! over and text is plain again.
//!
//! Its space is dvipdfmx's: unmagnified big points, upwards from DVI's origin. Drivers interleave `q` and `Q` with the
//! specials that save and restore, so all of them share one stack, and none is matched by its kind.

use std::{collections::BTreeMap, mem};

use vello_cpu::kurbo::{Affine, Point, Vec2};

use super::{
    Dictionary, Ink, Part, Shape, Step,
    colour::Paint,
    object::write_number,
    operators::{Effect, Operation},
};

const MAX_DEPTH: usize = 512;

#[derive(Clone, Copy, Default)]
struct State {
    matrix: Affine,
    /// Whether operators have set a colour since the colour stack last did.
    has_own_colour: bool,
    /// A clip, an opacity, a line width or the like.
    has_settings: bool,
}

/// Identifies a `q` by the number of those before it on the page.
pub(super) type SaveId = usize;

#[derive(Clone, Default)]
pub(super) struct Resources {
    /// What `pdf:put @resources` added.
    pub offered: Vec<Dictionary>,
    /// How often the operators name each, by category and name.
    pub used: BTreeMap<(&'static str, String), usize>,
}

#[derive(Default)]
pub(super) struct Canvas {
    /// `None` in a form, which is all one drawing.
    to_paper: Option<Affine>,
    parts: Vec<Part>,
    /// The open drawing, unless it is empty.
    steps: Vec<Step>,
    has_painted: bool,
    has_path: bool,
    state: State,
    saved: Vec<(State, SaveId)>,
    excess_saves: usize,
    saves: usize,
    /// Sorted. What these saves enclose ends at the next text, since nothing else will end it.
    never_restored: Vec<SaveId>,
    /// The colours of the stack, and those last written. A `Q` among a document's operators changes neither.
    paint: Paint,
    written_paint: Paint,
    written_paints: Vec<Paint>,
    /// Where `pdf:bcontent` or `pdf:bxobj` has put the origin.
    origins: Vec<Vec2>,
    pub resources: Resources,
}

impl Canvas {
    pub fn page(to_paper: Affine, never_restored: Vec<SaveId>) -> Canvas {
        Canvas { to_paper: Some(to_paper), never_restored, ..Canvas::default() }
    }

    pub fn form(origin: Point, paint: Paint) -> Canvas {
        let mut canvas = Canvas { origins: vec![origin.to_vec2()], ..Canvas::default() };
        canvas.write(b"");
        canvas.set_paint(paint);
        canvas
    }

    /// A position on the page, as operators must give it now.
    pub fn local(&self, position: Point) -> Point {
        position - self.origins.last().copied().unwrap_or_default()
    }

    /// From [local](Canvas::local) positions. `None` in a form.
    pub fn paper_matrix(&self) -> Option<Affine> {
        Some(self.to_paper? * self.state.matrix)
    }

    /// `shape` is given the matrix from positions on the page, which only moves and magnifies.
    #[inline]
    pub fn ink(&mut self, shape: impl FnOnce(Affine) -> Shape) {
        if !self.steps.is_empty() {
            self.end_drawing_if_over();
        }
        let Some(to_paper) = self.to_paper.filter(|_| self.steps.is_empty()) else {
            let shape = shape(Affine::translate(self.local(Point::ZERO).to_vec2()));
            return self.step(Step::Ink(Ink { colour: None, shape }));
        };
        let ink = Ink { colour: Some(self.paint.fill), shape: shape(to_paper) };
        match self.parts.last_mut() {
            Some(Part::Plain(inks)) => inks.push(ink),
            _ => self.parts.push(Part::Plain(vec![ink])),
        }
    }

    pub fn step(&mut self, step: Step) {
        self.end_path();
        self.write(b"");
        self.has_painted = true;
        self.steps.push(step);
    }

    pub fn set_paint(&mut self, paint: Paint) {
        (self.paint, self.written_paint, self.state.has_own_colour) = (paint, paint, false);
        if let Some(out) = (!self.steps.is_empty()).then(|| self.operators()) {
            paint.write_operators(out);
        }
    }

    pub fn run(&mut self, operations: Vec<Operation>) {
        for Operation { effect, text, resource } in operations {
            if let Some(resource) = resource {
                *self.resources.used.entry(resource).or_default() += 1;
            }
            match effect {
                Effect::Save => self.save(),
                Effect::Restore => self.restore(),
                Effect::Transform(matrix) => self.transform(matrix),
                _ => self.write(&text),
            }
            match effect {
                Effect::BuildPath => self.has_path = true,
                Effect::EndPath => self.has_path = false,
                Effect::Paint => (self.has_path, self.has_painted) = (false, true),
                Effect::SetColour => self.state.has_own_colour = true,
                Effect::Clip | Effect::SetState => self.state.has_settings = true,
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
        self.written_paints.push(self.written_paint);
    }

    pub fn end_group(&mut self) {
        self.restore();
        self.written_paint = self.written_paints.pop().unwrap_or(self.written_paint);
        if self.written_paint != self.paint {
            self.set_paint(self.paint);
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

    pub fn finish(mut self) -> (Vec<Part>, Resources) {
        self.end_drawing();
        (self.parts, self.resources)
    }

    fn end_drawing_if_over(&mut self) {
        if self.saved.last().is_some_and(|(_, id)| self.never_restored.binary_search(id).is_ok()) {
            return self.end_drawing();
        }
        let State { matrix, has_own_colour, has_settings } = self.state;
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
        self.state = State::default();
        if mem::take(&mut self.has_painted) {
            self.parts.push(Part::Drawing(steps));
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
                self.paint.write_operators(&mut opening);
            }
            self.steps.push(Step::Operators(opening));
        } else if !matches!(self.steps.last(), Some(Step::Operators(_))) {
            self.steps.push(Step::Operators(Vec::new()));
        }
        let Some(Step::Operators(operators)) = self.steps.last_mut() else { unreachable!("just pushed") };
        operators
    }
}

fn write_matrix(out: &mut Vec<u8>, matrix: Affine) {
    for coefficient in matrix.as_coeffs() {
        write_number(out, coefficient);
        out.push(b' ');
    }
    out.extend(b"cm ");
}
