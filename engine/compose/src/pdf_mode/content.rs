//! Follows the graphics state through a page's literals, to part plain text from drawings.
//!
//! pdfTeX writes one stream. Before a literal it moves the origin with a `cm`, and it takes no notice of what the
//! literals do, not even of `q` and `Q`. The same moves are made here, so a document that leans on that draws the same.
//! Lengths are unmagnified big points, upwards from the paper's corner.
//!
//! What stays true: while no drawing is open, the state is the initial one but for the colours, the pen and the origin.

use std::mem;

use kurbo::{Affine, Point, Vec2};
use quoin_boxes::pdf::LiteralMode;
use quoin_scene::{Colour, DrawingStep, GlyphPainting, GlyphRun, Grid, Ink, Rule, ScenePart, Shape, write_number};

use super::operations::{Operation, Operations};
use crate::colour::{ColourPair, colour_of};
use crate::parts::{ResourceUses, write_matrix};
use crate::transform_tracker::is_transparent;

const MAX_DEPTH: usize = 512;
/// pdfTeX strokes a rule that is no thicker than this, and fills any other.
const THIN_RULE: f64 = 1.0;
/// These set how paths are stroked, which changes nothing about text.
const PEN_OPERATORS: [&[u8]; 6] = [b"w", b"J", b"j", b"M", b"d", b"i"];

#[derive(Clone, Copy, Default)]
struct GraphicsState {
    matrix: Affine,
    colours: ColourPair,
    /// For filling and for stroking: whether it is in a colour space that `colours` cannot hold.
    has_special_colour: [bool; 2],
    painting: GlyphPainting,
    /// A clip, an opacity or the like.
    has_settings: bool,
    is_transparent: bool,
}

#[derive(Default)]
pub struct ContentBuilder {
    grid: Grid,
    /// Where the grid's origin is.
    grid_origin: Vec2,
    is_form: bool,
    parts: Vec<ScenePart>,
    /// The open drawing, unless it is empty.
    steps: Vec<DrawingStep>,
    has_painted: bool,
    has_path: bool,
    /// A literal is showing text of its own.
    has_text_object: bool,
    state: GraphicsState,
    saved: Vec<GraphicsState>,
    excess_saves: usize,
    /// The last use of each of [`PEN_OPERATORS`] outside any `q`.
    pen: [Vec<u8>; PEN_OPERATORS.len()],
    /// Where pdfTeX would take the origin to be.
    origin: Point,
    /// Text has been set, for which pdfTeX would have moved the origin to the corner.
    owes_move: bool,
    /// For each open section of marked content, whether it is a layer.
    sections: Vec<bool>,
    /// Operands whose operator is in a later literal.
    waiting: Vec<u8>,
    pub resources: ResourceUses,
}

impl ContentBuilder {
    pub fn new(grid: Grid, grid_origin: Vec2, is_form: bool) -> ContentBuilder {
        ContentBuilder { grid, grid_origin, is_form, ..ContentBuilder::default() }
    }

    /// Where a position on the grid is, as operators must give it now.
    pub fn local(&self, position: [i32; 2]) -> Point {
        self.grid.in_drawing(self.ink_origin()).point(position)
    }

    pub fn literal(&mut self, mode: LiteralMode, position: [i32; 2], text: &[u8]) {
        match mode {
            LiteralMode::Origin => self.move_origin(self.grid.in_drawing(self.grid_origin).point(position)),
            LiteralMode::Page => self.move_origin(Point::ZERO),
            LiteralMode::Direct => {}
        }
        let joined: Option<Vec<u8>> = (!self.waiting.is_empty()).then(|| [&self.waiting, &b"\n"[..], text].concat());
        let mut operations: Operations = Operations { rest: joined.as_deref().unwrap_or(text) };
        operations.by_ref().for_each(|operation: Operation| self.run(operation));
        self.waiting = operations.rest.into();
    }

    /// From where TeX puts ink to where it would now be drawn.
    pub fn ink_matrix(&self) -> Affine {
        self.state.matrix * Affine::translate(-self.origin.to_vec2())
    }

    pub fn is_transparent(&self) -> bool {
        self.state.is_transparent
    }

    /// Does to the state what [`ContentBuilder::glyphs`] does to its origin.
    pub fn note_text(&mut self) {
        self.owes_move = true;
    }

    pub fn glyphs(&mut self, mut run: GlyphRun) {
        (self.owes_move, run.painting) = (true, self.state.painting);
        self.state.has_settings |= run.painting.clips;
        self.ink(Shape::Glyphs(run), self.state.colours.fill);
    }

    pub fn rule(&mut self, rule: Rule) {
        let area: kurbo::Rect = self.grid.in_drawing(self.ink_origin()).rect(rule);
        let ColourPair { fill, stroke } = self.state.colours;
        if area.width().min(area.height()) <= THIN_RULE {
            self.ink(Shape::Rule(rule), stroke);
        } else if self.settle() {
            self.ink(Shape::Rule(rule), fill);
        } else {
            self.before_painting();
            let out: &mut Vec<u8> = self.operators();
            for number in [area.x0, area.y0, area.width(), area.height()] {
                write_number(out, rounded(number));
                out.push(b' ');
            }
            out.extend(b"re f\n");
        }
    }

    pub fn step(&mut self, step: DrawingStep) {
        self.before_painting();
        self.steps.push(step);
    }

    /// A form is one drawing.
    pub fn finish(mut self) -> (Vec<ScenePart>, ResourceUses) {
        while !self.sections.is_empty() {
            self.run(Operation { operands: b"", operator: b"EMC", text: b"EMC" });
        }
        if !self.steps.is_empty() {
            self.end_drawing();
        }
        (self.parts, self.resources)
    }

    fn ink_origin(&self) -> Vec2 {
        self.grid_origin - self.origin.to_vec2()
    }

    fn ink(&mut self, shape: Shape, colour: Colour) {
        match (self.settle(), self.parts.last_mut()) {
            (false, _) => self.step(DrawingStep::Ink { shape, origin: self.ink_origin() }),
            (true, Some(ScenePart::Plain(inks))) => inks.push(Ink { colour, shape }),
            (true, _) => self.parts.push(ScenePart::Plain(vec![Ink { colour, shape }])),
        }
    }

    fn move_origin(&mut self, to: Point) {
        let to: Point = Point::new(rounded(to.x), rounded(to.y));
        let shift: Affine = Affine::translate(to - mem::replace(&mut self.origin, to));
        (self.state.matrix, self.owes_move) = (self.state.matrix * shift, false);
        if shift != Affine::IDENTITY && !self.steps.is_empty() {
            self.end_text_object();
            write_matrix(self.operators(), shift);
        }
    }

    fn run(&mut self, operation: Operation) {
        if let Some(resource) = operation.resource() {
            *self.resources.used.entry(resource).or_default() += 1;
        }
        match operation.operator {
            b"g" | b"G" | b"rg" | b"RG" | b"k" | b"K" => self.set_colour(operation),
            b"BMC" | b"BDC" | b"EMC" | b"MP" | b"DP" => self.mark(operation),
            b"BT" | b"ET" => self.end_text_object(),
            operator if let Some(index) = PEN_OPERATORS.iter().position(|known: &&[u8]| *known == operator) => {
                if self.saved.is_empty() {
                    self.pen[index] = [operation.text, b"\n"].concat();
                }
                self.write_if_open(operation.text);
            }
            _ => {
                if self.owes_move {
                    self.move_origin(Point::ZERO);
                }
                self.draw(operation);
            }
        }
    }

    fn set_colour(&mut self, operation: Operation) {
        let components: Option<Vec<f64>> = match operation.operator {
            b"g" | b"G" => operation.numbers::<1>().map(Vec::from),
            b"rg" | b"RG" => operation.numbers::<3>().map(Vec::from),
            _ => operation.numbers::<4>().map(Vec::from),
        };
        let Some(Ok(colour)) = components.as_deref().map(colour_of) else { return };
        let strokes: bool = operation.operator[0].is_ascii_uppercase();
        // A form inherits its colours, so even black has to be said there.
        if self.is_form {
            self.operators();
        }
        *if strokes { &mut self.state.colours.stroke } else { &mut self.state.colours.fill } = colour;
        self.state.has_special_colour[usize::from(strokes)] = false;
        match self.steps.last() {
            Some(DrawingStep::Colour(_) | DrawingStep::Ink { shape: Shape::Glyphs(_), .. }) => {
                self.steps.push(DrawingStep::Colour([operation.text, b"\n"].concat()));
            }
            _ => self.write_if_open(operation.text),
        }
    }

    /// A layer may be hidden, which only a drawing can be.
    fn mark(&mut self, operation: Operation) {
        let is_layer: bool = operation.operator == b"BDC" && operation.operands.starts_with(b"/OC");
        if operation.operator == b"EMC" && self.sections.is_empty() {
            return;
        }
        if self.settle() && !is_layer {
            self.parts.push(ScenePart::Marker([operation.text, b"\n"].concat()));
        } else {
            self.write(operation.text);
            self.has_painted = true;
        }
        match operation.operator {
            b"BMC" | b"BDC" => self.sections.push(is_layer),
            b"EMC" => _ = self.sections.pop(),
            _ => {}
        }
    }

    fn draw(&mut self, operation: Operation) {
        let Operation { operator, text, .. } = operation;
        match operator {
            b"Td" | b"TD" | b"Tm" | b"T*" | b"Tj" | b"TJ" | b"'" | b"\"" => {
                if !mem::replace(&mut self.has_text_object, true) {
                    self.write(b"BT");
                }
            }
            [b'T', _] | b"gs" | b"cs" | b"CS" | b"sc" | b"SC" | b"scn" | b"SCN" => {}
            _ => self.end_text_object(),
        }
        match operator {
            b"q" => return self.save(),
            b"Q" => return self.restore(),
            b"cm" if operation.numbers::<6>().is_none() => return,
            _ => self.write(text),
        }
        match operator {
            b"cm" => self.state.matrix *= operation.numbers().map(Affine::new).unwrap_or_default(),
            b"m" | b"l" | b"c" | b"v" | b"y" | b"h" | b"re" => self.has_path = true,
            b"Tr" => self.state.painting = GlyphPainting::of_mode(operation.numbers().map_or(0.0, |[mode]| mode)),
            b"n" => self.has_path = false,
            b"cs" | b"sc" | b"scn" => self.state.has_special_colour[0] = true,
            b"CS" | b"SC" | b"SCN" => self.state.has_special_colour[1] = true,
            b"gs" => {
                let name: Option<&str> = str::from_utf8(operation.operands.trim_ascii()).ok();
                let said: Option<bool> = name.and_then(|name: &str| is_transparent(name.strip_prefix('/')?));
                (self.state.is_transparent, self.state.has_settings) = (said.unwrap_or(self.is_transparent()), true);
            }
            b"W" | b"W*" | b"ri" | b"Tc" | b"Tw" | b"Tz" | b"Ts" => self.state.has_settings = true,
            _ => (self.has_path, self.has_painted) = (false, true),
        }
    }

    fn save(&mut self) {
        if self.saved.len() == MAX_DEPTH {
            self.excess_saves += 1;
        } else {
            self.write(b"q");
            self.saved.push(self.state);
        }
    }

    fn restore(&mut self) {
        if self.excess_saves > 0 {
            self.excess_saves -= 1;
        } else if let Some(state) = self.saved.pop() {
            self.end_path();
            self.write(b"Q");
            self.state = state;
        }
    }

    /// Ends the open drawing if nothing of it is in force any more. Returns whether ink would now be plain.
    fn settle(&mut self) -> bool {
        if self.is_form || self.steps.is_empty() {
            return !self.is_form;
        }
        let GraphicsState { matrix, has_special_colour, painting, has_settings, .. } = self.state;
        let paints_plainly: bool =
            !has_settings && has_special_colour == [false; 2] && painting == GlyphPainting::FILLED;
        let expected: [f64; 6] = Affine::translate(self.origin.to_vec2()).as_coeffs();
        let is_unmoved: bool = matrix.as_coeffs().iter().zip(expected).all(|(is, was)| (is - was).abs() < 1e-6);
        let is_nested: bool = !self.saved.is_empty() || self.sections.contains(&true);
        if is_unmoved && !is_nested && !self.has_path && paints_plainly {
            self.end_drawing();
        }
        self.steps.is_empty()
    }

    fn end_drawing(&mut self) {
        self.end_path();
        self.end_text_object();
        self.excess_saves = 0;
        (0..self.saved.len()).for_each(|_| self.restore());
        self.write(b"Q");
        let steps: Vec<DrawingStep> = mem::take(&mut self.steps);
        if mem::take(&mut self.has_painted) {
            self.parts.push(ScenePart::Drawing(steps));
        }
    }

    fn before_painting(&mut self) {
        self.end_path();
        self.end_text_object();
        if self.steps.is_empty() {
            self.operators();
        }
        self.has_painted = true;
    }

    fn end_path(&mut self) {
        if mem::take(&mut self.has_path) {
            self.write(b"n");
        }
    }

    fn end_text_object(&mut self) {
        if mem::take(&mut self.has_text_object) {
            self.write(b"ET");
        }
    }

    fn write_if_open(&mut self, text: &[u8]) {
        if !self.steps.is_empty() {
            self.write(text);
        }
    }

    fn write(&mut self, text: &[u8]) {
        let out: &mut Vec<u8> = self.operators();
        out.extend_from_slice(text);
        out.push(b'\n');
    }

    /// Begins a drawing if none is open.
    fn operators(&mut self) -> &mut Vec<u8> {
        if self.steps.is_empty() {
            self.steps.push(DrawingStep::Operators(self.opening()));
        } else if !matches!(self.steps.last(), Some(DrawingStep::Operators(_))) {
            self.steps.push(DrawingStep::Operators(Vec::new()));
        }
        let Some(DrawingStep::Operators(operators)) = self.steps.last_mut() else { unreachable!("just pushed") };
        operators
    }

    fn opening(&self) -> Vec<u8> {
        let mut opening: Vec<u8> = b"q ".to_vec();
        let magnification: f64 = if self.is_form { 1.0 } else { self.grid.magnification };
        let matrix: Affine = Affine::scale(magnification) * Affine::translate(self.origin.to_vec2());
        if matrix != Affine::IDENTITY {
            write_matrix(&mut opening, matrix);
        }
        if self.state.colours != ColourPair::default() {
            self.state.colours.write_operators(&mut opening);
        }
        opening.extend(self.pen.iter().flatten());
        opening
    }
}

/// To the three places that pdfTeX writes.
fn rounded(length: f64) -> f64 {
    (length * 1000.0).round() / 1000.0
}
