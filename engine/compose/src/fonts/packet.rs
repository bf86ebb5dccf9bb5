//! A virtual character, expanded once into real glyphs, rules and specials.
//!
//! A character may include itself, or each of a chain of fonts may use the next twice. So both the depth and the work
//! are limited, and a character that passes a limit is left out whole.

use std::{cell::RefCell, sync::Arc};

use quoin_dvi::{Mark, Rule, Special, VirtualFont};
use quoin_scene::{Problem, RealFont};

use super::{
    FontCache, RealGlyph, RealMark,
    dvi_font::{DviFont, DviFontKind},
};

const MAX_DEPTH: usize = 16;
const MAX_MARKS: usize = 4096;
const MAX_SPECIAL_BYTES: usize = 1 << 20;

/// Lengths are from the character's origin, in units of [`VirtualFont::EM`] to the font's size.
pub enum PacketPart {
    Glyph { origin: [i32; 2], font: Arc<RealFont>, size: i32, code: u8 },
    Rule(Rule),
    Special { origin: [i32; 2], bytes: Box<[u8]> },
}

impl PacketPart {
    /// For a character at `at`, in a font of size `em`.
    pub fn placed(&self, at: [i32; 2], em: i32) -> RealMark<'_> {
        match self {
            PacketPart::Glyph { origin, font, size, code } => {
                let [h, v] = moved(at, *origin, em);
                RealMark::Glyph(RealGlyph { h, v, font, size: scaled(*size, em).max(1), code: *code })
            }
            PacketPart::Rule(rule) => RealMark::Rule(placed_rule(*rule, at, em)),
            PacketPart::Special { origin, bytes } => {
                let [h, v] = moved(at, *origin, em);
                RealMark::Special(Special { h, v, bytes })
            }
        }
    }
}

#[derive(Default)]
pub struct Packet {
    pub parts: Vec<PacketPart>,
    pub problems: Vec<Problem>,
}

impl Packet {
    pub fn new(fonts: &mut FontCache, face: &DviFont, code: u8) -> Packet {
        let fonts = RefCell::new(fonts);
        let mut expansion = Expansion { fonts: &fonts, packet: Packet::default(), marks: 0, special_bytes: 0 };
        match expansion.add_char(face, code.into(), [0, 0], VirtualFont::EM, 0) {
            Ok(()) => expansion.packet,
            Err(Endless) => {
                let problem = Problem::EndlessCharacter { font: face.name.clone(), code: code.into() };
                Packet { parts: Vec::new(), problems: vec![problem] }
            }
        }
    }
}

struct Endless;

struct Expansion<'a, 'f> {
    /// Running a packet needs the widths of its fonts, and so does each nested packet meanwhile.
    fonts: &'a RefCell<&'f mut FontCache>,
    packet: Packet,
    marks: usize,
    special_bytes: usize,
}

impl Expansion<'_, '_> {
    fn add_char(&mut self, face: &DviFont, code: u32, at: [i32; 2], em: i32, depth: usize) -> Result<(), Endless> {
        face.faults.iter().for_each(|fault| self.note(fault.clone()));
        let is_there = match &face.kind {
            DviFontKind::Virtual { font, .. } => self.add_virtual(font, code, at, em, depth)?,
            DviFontKind::Real(font) => {
                let code = u8::try_from(code).ok().filter(|&code| font.glyph(code.into()).is_some());
                self.packet.parts.extend(code.map(|code| PacketPart::Glyph {
                    origin: at,
                    font: font.clone(),
                    size: em,
                    code,
                }));
                code.is_some()
            }
        };
        if !is_there {
            self.note(Problem::NoGlyph { font: face.name.clone(), code });
        }
        Ok(())
    }

    /// Returns whether the font has the character.
    fn add_virtual(
        &mut self,
        font: &VirtualFont,
        code: u32,
        at: [i32; 2],
        em: i32,
        depth: usize,
    ) -> Result<bool, Endless> {
        let (cache, fonts) = (self.fonts, font.fonts());
        let face = |index: usize| cache.borrow_mut().get(&fonts[index]);
        let width_of = |index: usize, code: u32| {
            let size = fonts[index].size;
            face(index).metrics().map_or(size / 2, |tfm| tfm.char(code as u8).map_or(0, |char| char.width.scale(size)))
        };
        let Some(marks) = font.marks(code, width_of) else { return Ok(false) };
        for mark in marks {
            self.marks += 1;
            if depth == MAX_DEPTH || self.marks > MAX_MARKS || self.special_bytes > MAX_SPECIAL_BYTES {
                return Err(Endless);
            }
            match mark {
                Mark::Glyph(glyph) => {
                    let (origin, size) = (moved(at, [glyph.h, glyph.v], em), scaled(fonts[glyph.font].size, em));
                    self.add_char(&face(glyph.font), glyph.code, origin, size, depth + 1)?;
                }
                Mark::Rule(rule) => self.packet.parts.push(PacketPart::Rule(placed_rule(rule, at, em))),
                Mark::Special(Special { h, v, bytes }) => {
                    self.special_bytes += bytes.len();
                    self.packet.parts.push(PacketPart::Special { origin: moved(at, [h, v], em), bytes: bytes.into() });
                }
            }
        }
        Ok(true)
    }

    fn note(&mut self, problem: Problem) {
        if !self.packet.problems.contains(&problem) {
            self.packet.problems.push(problem);
        }
    }
}

fn scaled(length: i32, em: i32) -> i32 {
    let product = i64::from(length) * i64::from(em) / i64::from(VirtualFont::EM);
    product.clamp(i32::MIN.into(), i32::MAX.into()) as i32
}

fn moved(at: [i32; 2], by: [i32; 2], em: i32) -> [i32; 2] {
    [0, 1].map(|axis| at[axis].saturating_add(scaled(by[axis], em)))
}

fn placed_rule(rule: Rule, at: [i32; 2], em: i32) -> Rule {
    let [h, v] = moved(at, [rule.h, rule.v], em);
    Rule { h, v, width: scaled(rule.width, em).max(1), height: scaled(rule.height, em).max(1) }
}
