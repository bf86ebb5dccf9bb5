//! Writes a glyph as a Type 2 charstring (Adobe Technical Note 5177).

use std::collections::BTreeSet;

use super::glyph::{Glyph, Length, Point, Stem, Step, UNIT};

const MAX_OPERANDS: usize = 48;
/// As many as fit on the stack beside the glyph's width. A glyph with more in one direction loses its hints.
const MAX_STEMS: usize = MAX_OPERANDS / 2 - 1;

const HSTEM: u8 = 1;
const VSTEM: u8 = 3;
const VMOVETO: u8 = 4;
const RLINETO: u8 = 5;
const HLINETO: u8 = 6;
const VLINETO: u8 = 7;
const RRCURVETO: u8 = 8;
const ENDCHAR: u8 = 14;
const HSTEMHM: u8 = 18;
const HINTMASK: u8 = 19;
const RMOVETO: u8 = 21;
const HMOVETO: u8 = 22;
const VSTEMHM: u8 = 23;
const VHCURVETO: u8 = 30;
const HVCURVETO: u8 = 31;

#[derive(Default)]
struct CharstringWriter {
    bytes: Vec<u8>,
    /// The operator that is still to be written, the one that could join it, and how many operands it has so far.
    open: Option<(u8, Option<u8>, usize)>,
    pen: Point,
}

/// `None` if a length does not fit.
pub fn charstring(glyph: &Glyph) -> Option<Vec<u8>> {
    let mut writer: CharstringWriter = CharstringWriter::default();
    let hint_sets = || glyph.steps.iter().filter_map(|step| if let Step::Hints(set) = step { Some(set) } else { None });
    let mut stems: Vec<Stem> = hint_sets().flatten().copied().collect::<BTreeSet<Stem>>().into_iter().collect();
    if stems.chunk_by(is_parallel).any(|parallel: &[Stem]| parallel.len() > MAX_STEMS) {
        stems.clear();
    }
    let has_masks: bool = !stems.is_empty() && hint_sets().count() > 1;
    writer.number(glyph.width)?;
    stems.chunk_by(is_parallel).try_for_each(|parallel: &[Stem]| writer.stems(parallel, has_masks))?;
    for step in &glyph.steps {
        match step {
            Step::Hints(set) if has_masks => writer.mask(&stems, set),
            Step::Hints(_) => {}
            Step::Move(point) => writer.move_to(*point)?,
            Step::Line(point) => writer.line_to(*point)?,
            Step::Curve(points) => writer.curve_to(*points)?,
        }
    }
    writer.close();
    writer.bytes.push(ENDCHAR);
    Some(writer.bytes)
}

fn is_parallel(one: &Stem, other: &Stem) -> bool {
    one.is_vertical == other.is_vertical
}

/// The forms that charstrings and dictionaries have in common.
pub fn write_integer(value: i16, bytes: &mut Vec<u8>) {
    match value {
        -107..=107 => bytes.push((value + 139) as u8),
        108..=1131 => bytes.extend((value as u16 - 108 + (247 << 8)).to_be_bytes()),
        -1131..=-108 => bytes.extend((value.unsigned_abs() - 108 + (251 << 8)).to_be_bytes()),
        _ => bytes.extend([28].into_iter().chain(value.to_be_bytes())),
    }
}

impl CharstringWriter {
    fn number(&mut self, length: Length) -> Option<()> {
        if length % UNIT == 0 {
            write_integer((length / UNIT).try_into().ok()?, &mut self.bytes);
        } else {
            self.bytes.extend([255].into_iter().chain(i32::try_from(length).ok()?.to_be_bytes()));
        }
        Some(())
    }

    fn close(&mut self) {
        self.bytes.extend(self.open.take().map(|(operator, ..)| operator));
    }

    /// Adds the operands to the open operator if that expects this one next. `next` is what may join after them.
    fn operate(&mut self, operator: u8, operands: &[Length], next: Option<u8>) -> Option<()> {
        self.open = match self.open {
            Some((first, expected, count)) if expected == Some(operator) && count + operands.len() <= MAX_OPERANDS => {
                Some((first, next, count + operands.len()))
            }
            _ => {
                self.close();
                Some((operator, next, operands.len()))
            }
        };
        operands.iter().try_for_each(|&operand: &Length| self.number(operand))
    }

    fn stems(&mut self, parallel: &[Stem], has_masks: bool) -> Option<()> {
        let (mut operands, mut last): (Vec<Length>, Length) = (Vec::new(), 0);
        for stem in parallel {
            operands.extend([stem.edge - last, stem.width]);
            last = stem.edge + stem.width;
        }
        let operators: [u8; 2] = if has_masks { [HSTEMHM, VSTEMHM] } else { [HSTEM, VSTEM] };
        self.operate(operators[usize::from(parallel[0].is_vertical)], &operands, None)
    }

    fn mask(&mut self, all: &[Stem], set: &[Stem]) {
        self.close();
        self.bytes.push(HINTMASK);
        let bit = |(place, stem): (usize, &Stem)| u8::from(set.contains(stem)) << (7 - place);
        self.bytes.extend(all.chunks(8).map(|eight: &[Stem]| eight.iter().enumerate().map(bit).sum::<u8>()));
    }

    fn offset_to(&mut self, point: Point) -> Point {
        let [x, y]: Point = std::mem::replace(&mut self.pen, point);
        [point[0] - x, point[1] - y]
    }

    fn move_to(&mut self, point: Point) -> Option<()> {
        match self.offset_to(point) {
            [x, 0] => self.operate(HMOVETO, &[x], None),
            [0, y] => self.operate(VMOVETO, &[y], None),
            both => self.operate(RMOVETO, &both, None),
        }
    }

    fn line_to(&mut self, point: Point) -> Option<()> {
        match self.offset_to(point) {
            [x, 0] => self.operate(HLINETO, &[x], Some(VLINETO)),
            [0, y] => self.operate(VLINETO, &[y], Some(HLINETO)),
            both => self.operate(RLINETO, &both, Some(RLINETO)),
        }
    }

    fn curve_to(&mut self, points: [Point; 3]) -> Option<()> {
        match points.map(|point: Point| self.offset_to(point)) {
            [[x1, 0], [x2, y2], [0, y3]] => self.operate(HVCURVETO, &[x1, x2, y2, y3], Some(VHCURVETO)),
            [[0, y1], [x2, y2], [x3, 0]] => self.operate(VHCURVETO, &[y1, x2, y2, x3], Some(HVCURVETO)),
            [[x1, 0], [x2, y2], [x3, y3]] => self.operate(HVCURVETO, &[x1, x2, y2, y3, x3], None),
            [[0, y1], [x2, y2], [x3, y3]] => self.operate(VHCURVETO, &[y1, x2, y2, x3, y3], None),
            offsets => self.operate(RRCURVETO, offsets.as_flattened(), Some(RRCURVETO)),
        }
    }
}
