//! Runs the commands of a page or a virtual character to find where each thing goes.

use crate::{
    NativeWord,
    command::{Axis, Command, Decoder},
};

/// Something on a page. Positions are in DVI units, rightwards (`h`) and downwards (`v`) from the origin, which is
/// one inch from the paper's top and left edges.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mark<'a> {
    Glyph(Glyph),
    Rule(Rule),
    Special(Special<'a>),
}

/// Something on a page of DVI or XDV.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum XdvMark<'a> {
    Dvi(Mark<'a>),
    Word(NativeWord<'a>),
    /// Only in XDV: a box begins or ends, and what follows is in this many. xdvipdfmx breaks links by that.
    Depth(usize),
    /// Only in XDV: a move to the right by `width`, or to the left, from this place. A link may cover it.
    Space {
        h: i32,
        v: i32,
        width: i32,
    },
}

/// A character, placed by the left end of its baseline.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Glyph {
    pub h: i32,
    pub v: i32,
    /// An index into [`Page::fonts`](crate::Page::fonts).
    pub font: usize,
    pub code: u32,
}

/// A rectangle of positive size, placed by its bottom left corner.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Rule {
    pub h: i32,
    pub v: i32,
    pub width: i32,
    pub height: i32,
}

/// The text of a `\special`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Special<'a> {
    pub h: i32,
    pub v: i32,
    pub bytes: &'a [u8],
}

/// What `push` saves, by axis.
#[derive(Clone, Copy, Default)]
struct DviRegisters {
    position: [i32; 2],
    registers: [[i32; 2]; 2],
}

impl DviRegisters {
    #[inline]
    fn advance(&mut self, axis: usize, distance: i32) {
        self.position[axis] = self.position[axis].wrapping_add(distance);
    }
}

pub(crate) struct Marks<'a, W> {
    /// Sorted.
    font_numbers: &'a [i32],
    decoder: Decoder<'a>,
    width_of: W,
    font: Option<usize>,
    state: DviRegisters,
    stack: Vec<DviRegisters>,
}

impl<'a, W: Fn(usize, u32) -> i32> Marks<'a, W> {
    pub fn new(decoder: Decoder<'a>, font_numbers: &'a [i32], font: Option<usize>, width_of: W) -> Self {
        Marks { font_numbers, decoder, width_of, font, state: DviRegisters::default(), stack: Vec::new() }
    }

    /// With each word taken apart into its glyphs.
    pub fn without_words(mut self) -> impl Iterator<Item = Mark<'a>> {
        let mut rest_of_word = None;
        std::iter::from_fn(move || {
            loop {
                if let Some(glyph) = rest_of_word.as_mut().and_then(Iterator::next) {
                    return Some(Mark::Glyph(glyph));
                }
                match self.next()? {
                    XdvMark::Dvi(mark) => return Some(mark),
                    XdvMark::Word(word) => rest_of_word = Some(word.glyphs()),
                    XdvMark::Depth(_) | XdvMark::Space { .. } => {}
                }
            }
        })
    }

    /// Runs the commands in the first `length` bytes without giving their marks.
    pub fn skipping(mut self, length: usize) -> Self {
        while self.decoder.offset < length {
            let Ok(command) = self.decoder.command() else { break };
            self.run(command);
        }
        self
    }

    #[inline(always)]
    fn go(&mut self, axis: Axis, distance: i32) -> Option<XdvMark<'a>> {
        let [h, v]: [i32; 2] = self.state.position;
        self.state.advance(axis as usize, distance);
        (self.decoder.is_xdv && axis == Axis::Horizontal).then_some(XdvMark::Space { h, v, width: distance })
    }

    fn depth(&self) -> Option<XdvMark<'a>> {
        self.decoder.is_xdv.then_some(XdvMark::Depth(self.stack.len()))
    }

    #[inline(always)]
    fn run(&mut self, command: Command<'a>) -> Option<XdvMark<'a>> {
        let [h, v] = self.state.position;
        match command {
            Command::Char { code, advances } => {
                let font = self.font?;
                if advances {
                    self.state.advance(0, (self.width_of)(font, code));
                }
                return Some(XdvMark::Dvi(Mark::Glyph(Glyph { h, v, font, code })));
            }
            Command::Word(mut word) => {
                (word.h, word.v, word.font) = (h, v, self.font?);
                self.state.advance(0, word.width);
                return Some(XdvMark::Word(word));
            }
            Command::Rule { height, width, advances } => {
                if advances {
                    self.state.advance(0, width);
                }
                return (width > 0 && height > 0).then_some(XdvMark::Dvi(Mark::Rule(Rule { h, v, width, height })));
            }
            Command::Special(bytes) => return Some(XdvMark::Dvi(Mark::Special(Special { h, v, bytes }))),
            Command::Move(axis, distance) => return self.go(axis, distance),
            Command::MoveBy(axis, register, distance) => {
                let register = &mut self.state.registers[axis as usize][register as usize];
                *register = distance.unwrap_or(*register);
                let distance = *register;
                return self.go(axis, distance);
            }
            Command::Push => {
                self.stack.push(self.state);
                return self.depth();
            }
            Command::Pop => {
                self.state = self.stack.pop()?;
                return self.depth();
            }
            Command::Font(number) => self.font = self.font_numbers.binary_search(&number).ok(),
            Command::DefineFont(..) | Command::Nop | Command::Frame(_) => {}
        }
        None
    }
}

impl<'a, W: Fn(usize, u32) -> i32> Iterator for Marks<'a, W> {
    type Item = XdvMark<'a>;

    #[inline]
    fn next(&mut self) -> Option<XdvMark<'a>> {
        loop {
            // A page is valid, so decoding fails only at its end. A damaged packet ends at its fault.
            let command = self.decoder.command().ok()?;
            if let Some(mark) = self.run(command) {
                return Some(mark);
            }
        }
    }
}

impl<'a> NativeWord<'a> {
    /// From left to right, whichever way the script runs. A glyph's `code` is its index in the font.
    pub fn glyphs(&self) -> impl Iterator<Item = Glyph> + use<'a> {
        let NativeWord { h, v, font, offsets, ids, .. } = *self;
        let places = offsets.as_chunks::<8>().0.iter().map(move |&[a, b, c, d, e, f, g, i]: &[u8; 8]| {
            (h.wrapping_add(i32::from_be_bytes([a, b, c, d])), v.wrapping_add(i32::from_be_bytes([e, f, g, i])))
        });
        let glyph = move |((h, v), code): ((i32, i32), u16)| Glyph { h, v, font, code: code.into() };
        places.zip(pairs(ids)).map(glyph)
    }

    /// What it was shaped from, in reading order. XeTeX records that under `\XeTeXgenerateactualtext=1`.
    pub fn text(&self) -> Option<String> {
        (!self.text.is_empty()).then(|| String::from_utf16_lossy(&pairs(self.text).collect::<Vec<u16>>()))
    }
}

fn pairs(bytes: &[u8]) -> impl Iterator<Item = u16> {
    bytes.as_chunks::<2>().0.iter().copied().map(u16::from_be_bytes)
}
