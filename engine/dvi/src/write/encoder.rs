//! Turns one page's box tree into the commands between `bop` and `eop`.
//!
//! A move is written only when something is about to be set. Which axis goes first, and whether a move comes before
//! a `push` or after it, changes nothing on paper but is TeX's in every case (TeX §619–637).

use quoin_boxes::{
    Axis, BoxNode, Char, Font, FontId, Node, Page, PageFont, Scaled, WhatsitKind,
    layout::{self, Children, Placed, Point},
};

use super::{
    buffer::{Buffer, Edit},
    moves::Moves,
    native,
};
use crate::opcode::*;

/// A page's limit, in nodes visited and 8-byte words of specials. Leaders and shared boxes let a few lines of input
/// ask for billions. A step writes under 32 bytes, beside 35 MB of font definitions at most, so offsets fit in 32 bits.
const MAX_STEPS: usize = 1 << 25;

/// The page was not written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the page is too large to write: with its leaders and copied boxes it has over 33 million items")]
#[non_exhaustive]
pub struct PageTooLarge;

#[derive(Clone, Debug, Default)]
pub struct Body {
    pub bytes: Vec<u8>,
    /// The greatest length that `bytes` has had.
    pub reached: u32,
    /// The deepest nesting of boxes, whether or not their `push` was kept.
    pub max_depth: u32,
    pub fonts: Vec<FontId>,
    pub edits: Vec<Edit>,
}

/// A font is defined where the page first uses it, unless it `is_defined`.
pub fn encode(page: &Page, buffer: Buffer, is_defined: &dyn Fn(FontId) -> bool) -> Result<Body, PageTooLarge> {
    let mut encoder = Encoder {
        body: Body { bytes: Vec::with_capacity(4096), ..Body::default() },
        buffer,
        fonts: &page.fonts,
        is_defined,
        is_used: vec![false; page.fonts.len()],
        font: FontId::NULL,
        at: Point::default(),
        horizontal: Moves::horizontal(),
        vertical: Moves::vertical(),
        depth: 0,
        steps_left: MAX_STEPS,
    };
    if let Some(xdv) = page.xdv {
        encoder.special(xdv.paper_special().as_bytes(), Point::default())?;
    }
    encoder.list(&page.root, layout::root_origin(page))?;
    encoder.note_length();
    Ok(encoder.body)
}

struct Encoder<'a> {
    body: Body,
    buffer: Buffer,
    fonts: &'a [PageFont],
    is_defined: &'a dyn Fn(FontId) -> bool,
    is_used: Vec<bool>,
    font: FontId,
    /// Where a reader of the bytes so far would be.
    at: Point,
    horizontal: Moves,
    vertical: Moves,
    depth: u32,
    steps_left: usize,
}

impl Encoder<'_> {
    fn list(&mut self, parent: &BoxNode, origin: Point) -> Result<(), PageTooLarge> {
        self.spend(1 + parent.children.len())?;
        let mut children = layout::children(parent, origin, self.fonts);
        if parent.arrangement.is_some() {
            return children.in_page_order().iter().try_for_each(|child| self.child(child, &children, parent.axis));
        }
        loop {
            children.pass_text(|char, origin, width| self.character(char, origin, width));
            let Some(child) = children.next() else { return Ok(()) };
            self.child(&child, &children, parent.axis)?;
        }
    }

    #[inline(always)]
    fn child(&mut self, child: &Placed, list: &Children, axis: Axis) -> Result<(), PageTooLarge> {
        match child.node {
            Node::Char(char) => self.character(char, child.origin, child.width),
            Node::Ligature(ligature) => self.character(&ligature.char, child.origin, child.width),
            // A DVI file cannot widen a glyph, so it has its natural width in its expanded place.
            expanded if let Some(char) = expanded.as_char() => {
                let font = self.fonts.get(usize::from(char.font.0));
                self.character(char, child.origin, font.map_or(Scaled::ZERO, |font| font.metrics.width(char.code)));
            }
            Node::Box(inner) if !inner.children.is_empty() => {
                if axis == Axis::Vertical {
                    self.move_down_to(child.origin.v);
                }
                self.nested(inner, child.origin)?;
            }
            Node::Rule(_) => self.rule(child, axis),
            Node::Leaders(leaders) => match &leaders.content {
                Node::Box(content) => self.leaders(content, list, child, axis)?,
                _ => self.rule(child, axis),
            },
            Node::Whatsit(whatsit) => match &whatsit.kind {
                WhatsitKind::Special(special) => self.special(&special.text, child.origin)?,
                WhatsitKind::Picture(picture) => {
                    // XeTeX forgets its move to a picture, so what follows in the same box is displaced by as much.
                    let before: Point = self.at;
                    self.special(&picture.special(), child.origin)?;
                    self.at = if axis == Axis::Horizontal { before } else { Point { h: before.h, ..self.at } };
                }
                _ => {}
            },
            Node::NativeWord(word) => {
                self.spend(2 * word.shaped.glyphs.len() + word.text.len() / 4)?;
                self.native(word.font, child.origin, word.width, |bytes: &mut Vec<u8>| native::write_word(bytes, word));
            }
            Node::NativeGlyph(glyph) => {
                let width: Scaled = if axis == Axis::Horizontal { glyph.width } else { Scaled::ZERO };
                self.native(glyph.font, child.origin, width, |bytes: &mut Vec<u8>| {
                    native::write_glyph(bytes, glyph.glyph, width)
                });
            }
            _ => {}
        }
        Ok(())
    }

    fn nested(&mut self, inner: &BoxNode, origin: Point) -> Result<(), PageTooLarge> {
        self.body.bytes.push(PUSH);
        let (start, outside) = (self.length(), self.at);
        self.depth += 1;
        self.body.max_depth = self.body.max_depth.max(self.depth);
        quoin_boxes::stack::descend(self.depth as usize, || self.list(inner, origin))?;
        self.depth -= 1;
        self.at = outside;
        self.pop(start);
        Ok(())
    }

    /// A `push` with nothing after it is taken back instead (TeX §601).
    fn pop(&mut self, start: u32) {
        self.horizontal.forget_from(start);
        self.vertical.forget_from(start);
        let edit = Edit::Retract { length: start };
        if self.length() == start && self.buffer.allows(edit) {
            self.note_length();
            self.body.edits.push(edit);
            self.body.bytes.pop();
        } else {
            self.body.bytes.push(POP);
        }
    }

    fn leaders(&mut self, content: &BoxNode, list: &Children, child: &Placed, axis: Axis) -> Result<(), PageTooLarge> {
        for origin in list.leader_copies(child) {
            if axis == Axis::Horizontal {
                self.move_down_to(origin.v);
            }
            let hangs_from_right = axis == Axis::Vertical && child.is_right_to_left;
            self.move_to(if hangs_from_right { Point { h: origin.h + content.width, ..origin } } else { origin });
            self.nested(content, origin)?;
        }
        Ok(())
    }

    #[inline]
    fn character(&mut self, char: &Char, origin: Point, width: Scaled) {
        self.move_to(origin);
        if char.font != self.font && self.select_font(char.font).is_none() {
            return;
        }
        if char.code >= SET1 {
            self.body.bytes.push(SET1);
        }
        self.body.bytes.push(char.code);
        self.at.h += width;
    }

    #[inline(never)]
    fn native(&mut self, font: FontId, origin: Point, width: Scaled, write: impl FnOnce(&mut Vec<u8>)) {
        self.move_to(origin);
        if font == self.font || self.select_font(font).is_some() {
            write(&mut self.body.bytes);
            self.at.h += width;
        }
    }

    #[inline(never)]
    fn select_font(&mut self, id: FontId) -> Option<()> {
        let (font, number) = (self.fonts.get(usize::from(id.0))?, id.0.checked_sub(1)?);
        if !std::mem::replace(&mut self.is_used[usize::from(id.0)], true) {
            self.body.fonts.push(id);
            if !(self.is_defined)(id) {
                write_font_definition(&mut self.body.bytes, id, &font.metrics);
            }
        }
        match u8::try_from(number) {
            Ok(number @ ..64) => self.body.bytes.push(FONT_NUMBER_0 + number),
            _ => write_font_command(&mut self.body.bytes, FONT1, number),
        }
        self.font = id;
        Some(())
    }

    fn rule(&mut self, rule: &Placed, axis: Axis) {
        let thickness = rule.height + rule.depth;
        if thickness <= Scaled::ZERO || rule.width <= Scaled::ZERO {
            return;
        }
        self.move_to(Point { v: rule.origin.v + rule.depth, ..rule.origin });
        if axis == Axis::Horizontal {
            self.at.h += rule.width;
        }
        self.body.bytes.push(if axis == Axis::Horizontal { SET_RULE } else { PUT_RULE });
        write_words(&mut self.body.bytes, &[thickness.0, rule.width.0]);
    }

    fn special(&mut self, text: &[u8], origin: Point) -> Result<(), PageTooLarge> {
        self.spend(text.len() / 8)?;
        self.move_to(origin);
        match u8::try_from(text.len()) {
            Ok(length) => self.body.bytes.extend([SPECIAL1, length]),
            Err(_) => {
                self.body.bytes.push(SPECIAL1 + 3);
                write_words(&mut self.body.bytes, &[text.len() as i32]);
            }
        }
        self.body.bytes.extend_from_slice(text);
        Ok(())
    }

    #[inline]
    fn move_to(&mut self, point: Point) {
        if point.h != self.at.h {
            self.write_move(Axis::Horizontal, point.h - self.at.h);
            self.at.h = point.h;
        }
        self.move_down_to(point.v);
    }

    #[inline]
    fn move_down_to(&mut self, v: Scaled) {
        if v != self.at.v {
            self.write_move(Axis::Vertical, v - self.at.v);
            self.at.v = v;
        }
    }

    #[inline(never)]
    fn write_move(&mut self, axis: Axis, distance: Scaled) {
        self.note_length();
        let moves = if axis == Axis::Horizontal { &mut self.horizontal } else { &mut self.vertical };
        moves.write(&mut self.body.bytes, distance.0, |offset| {
            let edit = Edit::Rewrite { offset, reached: self.body.reached };
            let allowed = self.buffer.allows(edit);
            self.body.edits.extend(allowed.then_some(edit));
            allowed
        });
    }

    #[inline]
    fn length(&self) -> u32 {
        self.body.bytes.len() as u32
    }

    #[inline]
    fn note_length(&mut self) {
        self.body.reached = self.body.reached.max(self.length());
    }

    fn spend(&mut self, steps: usize) -> Result<(), PageTooLarge> {
        self.steps_left = self.steps_left.checked_sub(steps).ok_or(PageTooLarge)?;
        Ok(())
    }
}

pub fn write_words(bytes: &mut Vec<u8>, words: &[i32]) {
    for word in words {
        bytes.extend_from_slice(&word.to_be_bytes());
    }
}

/// `id` is not the null font's.
pub fn write_font_definition(bytes: &mut Vec<u8>, id: FontId, font: &Font) {
    if let Some(found) = font.native() {
        return native::write_definition(bytes, id, found);
    }
    write_font_command(bytes, DEFINE_FONT1, id.0 - 1);
    write_words(bytes, &[font.checksum() as i32, font.size().0, font.design_size().0]);
    let [area, name] = [font.area(), font.name()].map(|text| &text[..text.len().min(255)]);
    bytes.extend([area.len() as u8, name.len() as u8]);
    bytes.extend_from_slice(area);
    bytes.extend_from_slice(name);
}

fn write_font_command(bytes: &mut Vec<u8>, family: u8, number: u16) {
    match number.to_be_bytes() {
        [0, low] => bytes.extend([family, low]),
        [high, low] => bytes.extend([family + 1, high, low]),
    }
}
