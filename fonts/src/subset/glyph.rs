//! Runs a glyph's charstring for its contours and its hints (Adobe Type 1 Font Format, chapters 6 and 8).

use read_fonts::ps::PredefinedEncoding;

use super::charstrings::{MAX_CALLS, MAX_DEPTH, Private, number};

/// A length in font units, with 16 bits after the point.
pub type Length = i64;
pub type Point = [Length; 2];
pub const UNIT: Length = 1 << 16;
/// A reference point, and the three points of each of two curves.
const FLEX_POINTS: usize = 7;
/// No glyph has this many, and subroutines could otherwise fill the memory.
const MAX_STEPS: usize = 20_000;

/// The horizontal ones sort first, as a hint mask counts them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Stem {
    pub is_vertical: bool,
    pub edge: Length,
    pub width: Length,
}

pub enum Step {
    /// The stems that hold from here on.
    Hints(Vec<Stem>),
    Move(Point),
    Line(Point),
    Curve([Point; 3]),
}

#[derive(Default)]
pub struct Glyph {
    pub width: Length,
    pub steps: Vec<Step>,
}

#[derive(Default)]
struct Interpreter {
    glyph: Glyph,
    stack: Vec<Length>,
    /// What `pop` will give.
    results: Vec<Length>,
    calls: usize,
    /// Where the origin of an accented letter's present part is.
    part_origin: Option<Point>,
    side_bearing: Point,
    pen: Point,
    is_drawing: bool,
    /// The stems that will hold from the next stroke on.
    new_hints: Option<Vec<Stem>>,
    flex: Option<Vec<Point>>,
}

impl Glyph {
    /// `None` if it is missing or damaged, or needs the font's own PostScript, as a multiple master font's glyphs do.
    pub fn read(font: &Private<'_>, name: &str) -> Option<Glyph> {
        let mut interpreter: Interpreter = Interpreter::default();
        interpreter.run(font, &font.glyph_code(name)?, 0)?;
        Some(interpreter.glyph)
    }
}

impl Interpreter {
    /// Returns whether the glyph has ended.
    fn run(&mut self, font: &Private<'_>, code: &[u8], depth: usize) -> Option<bool> {
        self.calls += 1;
        (depth <= MAX_DEPTH && self.calls <= MAX_CALLS).then_some(())?;
        let mut bytes = code.iter().copied();
        while let Some(byte) = bytes.next() {
            match (byte, if byte == 12 { bytes.next()? } else { 0 }) {
                (32.., _) => self.stack.push(Length::from(number(byte, &mut bytes)?) * UNIT),
                (10, _) => {
                    let subroutine: Vec<u8> = font.subroutine_code((self.stack.pop()? / UNIT) as i32)?;
                    if self.run(font, &subroutine, depth + 1)? {
                        return Some(true);
                    }
                }
                (11, _) => break,
                (14, _) => return Some(true),
                (12, 6) => return self.accented(font).map(|()| true),
                (12, 12) => {
                    let (divisor, dividend): (Length, Length) = (self.stack.pop()?, self.stack.pop()?);
                    let quotient: f64 = dividend as f64 / divisor as f64;
                    self.stack.push(
                        (quotient.abs() < f64::from(i32::MAX)).then(|| (quotient * UNIT as f64).round() as Length)?,
                    );
                }
                (12, 16) => self.other_subroutine()?,
                (12, 17) => self.stack.push(self.results.pop()?),
                operator => {
                    let operands: Vec<Length> = std::mem::take(&mut self.stack);
                    let is_in_range: bool = operands.iter().all(|operand: &Length| operand.abs() <= i32::MAX.into());
                    (is_in_range && self.glyph.steps.len() < MAX_STEPS).then_some(())?;
                    self.operate(operator, &operands)?;
                }
            }
        }
        Some(false)
    }

    fn operate(&mut self, operator: (u8, u8), operands: &[Length]) -> Option<()> {
        match (operator, operands) {
            ((13, _), &[left, width]) => self.begin([left, 0], width),
            ((12, 7), &[left, bottom, width, 0]) => self.begin([left, bottom], width),
            ((1, _), [_, _]) | ((12, 2), [_, _, _, _, _, _]) => self.stems(false, operands),
            ((3, _), [_, _]) | ((12, 1), [_, _, _, _, _, _]) => self.stems(true, operands),
            ((21, _), &[x, y]) => self.move_by([x, y]),
            ((22, _), &[x]) => self.move_by([x, 0]),
            ((4, _), &[y]) => self.move_by([0, y]),
            ((5, _), &[x, y]) => self.line_by([x, y]),
            ((6, _), &[x]) => self.line_by([x, 0]),
            ((7, _), &[y]) => self.line_by([0, y]),
            ((8, _), &[x1, y1, x2, y2, x3, y3]) => self.curve_by([[x1, y1], [x2, y2], [x3, y3]]),
            ((30, _), &[y1, x2, y2, x3]) => self.curve_by([[0, y1], [x2, y2], [x3, 0]]),
            ((31, _), &[x1, x2, y2, y3]) => self.curve_by([[x1, 0], [x2, y2], [0, y3]]),
            ((9, _), _) => self.is_drawing = false,
            // `dotsection` is obsolete, and `setcurrentpoint` only repeats where a flex has ended.
            ((12, 0 | 33), _) => {}
            _ => return None,
        }
        Some(())
    }

    fn begin(&mut self, [left, bottom]: Point, width: Length) {
        if self.part_origin.is_none() {
            self.glyph.width = width;
        }
        let [x, y]: Point = self.part_origin.unwrap_or_default();
        (self.side_bearing, self.pen, self.is_drawing) = ([x + left, y + bottom], [x + left, y + bottom], false);
        self.new_hints = Some(Vec::new());
    }

    /// Stems that come after a stroke, without a call to replace the hints, are passed over.
    fn stems(&mut self, is_vertical: bool, operands: &[Length]) {
        let origin: Length = self.side_bearing[usize::from(!is_vertical)];
        let stem = |&[edge, width]: &[Length; 2]| Stem { is_vertical, edge: origin + edge, width };
        self.new_hints
            .iter_mut()
            .for_each(|hints: &mut Vec<Stem>| hints.extend(operands.as_chunks().0.iter().map(stem)));
    }

    fn advance(&mut self, [x, y]: Point) -> Point {
        self.pen = [self.pen[0] + x, self.pen[1] + y];
        self.pen
    }

    fn move_by(&mut self, offset: Point) {
        self.advance(offset);
        self.is_drawing &= self.flex.is_some();
    }

    fn begin_stroke(&mut self) {
        self.glyph.steps.extend(self.new_hints.take().map(Step::Hints));
        if !std::mem::replace(&mut self.is_drawing, true) {
            self.glyph.steps.push(Step::Move(self.pen));
        }
    }

    fn line_by(&mut self, offset: Point) {
        self.begin_stroke();
        let end: Point = self.advance(offset);
        self.glyph.steps.push(Step::Line(end));
    }

    fn curve_by(&mut self, offsets: [Point; 3]) {
        self.begin_stroke();
        let points: [Point; 3] = offsets.map(|offset: Point| self.advance(offset));
        self.glyph.steps.push(Step::Curve(points));
    }

    fn other_subroutine(&mut self) -> Option<()> {
        let (procedure, count): (Length, Length) = (self.stack.pop()? / UNIT, self.stack.pop()? / UNIT);
        self.results = self.stack.split_off(self.stack.len().checked_sub(count.try_into().ok()?)?);
        match procedure {
            0 => {
                let [_, a, b, c, d, e, f]: [Point; FLEX_POINTS] = self.flex.take()?.try_into().ok()?;
                self.glyph.steps.extend([Step::Curve([a, b, c]), Step::Curve([d, e, f])]);
            }
            1 => {
                self.begin_stroke();
                self.flex = Some(Vec::new());
            }
            2 => self.flex.as_mut()?.push(self.pen),
            3 => self.new_hints = Some(Vec::new()),
            // These even out the gaps between stems at small sizes.
            12 | 13 => {}
            _ => return None,
        }
        Some(())
    }

    /// Draws the letter and then the accent, which are named by their standard codes.
    fn accented(&mut self, font: &Private<'_>) -> Option<()> {
        let [accent_bearing, x, y, letter, accent]: [Length; 5] = std::mem::take(&mut self.stack).try_into().ok()?;
        self.part_origin.is_none().then_some(())?;
        for (code, origin) in [(letter, [0, 0]), (accent, [self.side_bearing[0] + x - accent_bearing, y])] {
            self.part_origin = Some(origin);
            self.run(font, &font.glyph_code(PredefinedEncoding::Standard.name((code / UNIT).try_into().ok()?))?, 0)?;
        }
        Some(())
    }
}
