//! The commands that XDV has for native fonts and their glyphs.

use quoin_boxes::{FontId, NativeWord, Scaled};
use quoin_shaping::{Effects, NativeFont, ShapedGlyph};

use super::encoder::write_words;
use crate::opcode::{DEFINE_NATIVE_FONT, SET_GLYPHS, SET_TEXT_AND_GLYPHS, native_flag};

/// Counts have 16 bits.
const MOST: usize = u16::MAX as usize;

/// `id` is not the null font's.
pub fn write_definition(bytes: &mut Vec<u8>, id: FontId, font: &NativeFont) {
    let &Effects { colour, is_vertical, extend, slant, embolden } = font.effects();
    let effects: [(u16, Option<i32>); 4] = [
        (native_flag::COLOURED, colour.map(u32::cast_signed)),
        (native_flag::EXTEND, extend),
        (native_flag::SLANT, slant),
        (native_flag::EMBOLDEN, embolden),
    ];
    let flags: u16 = effects.iter().filter_map(|&(flag, value): &(u16, Option<i32>)| value.map(|_| flag)).sum();
    let path: &[u8] = &font.face().path.as_bytes()[..font.face().path.len().min(255)];
    bytes.push(DEFINE_NATIVE_FONT);
    write_words(bytes, &[i32::from(id.0) - 1, font.xdv_size()]);
    bytes.extend((flags | if is_vertical { native_flag::VERTICAL } else { 0 }).to_be_bytes());
    bytes.push(path.len() as u8);
    bytes.extend_from_slice(path);
    bytes.extend(font.face().index.to_be_bytes());
    effects.iter().for_each(|(_, value): &(u16, Option<i32>)| write_words(bytes, value.as_slice()));
}

pub fn write_word(bytes: &mut Vec<u8>, word: &NativeWord) {
    let glyphs: &[ShapedGlyph] = &word.shaped.glyphs[..word.shaped.glyphs.len().min(MOST)];
    if word.style.has_actual_text && !word.text.is_empty() {
        let text: &[u16] = &word.text[..word.text.len().min(MOST)];
        bytes.push(SET_TEXT_AND_GLYPHS);
        bytes.extend((text.len() as u16).to_be_bytes());
        bytes.extend(text.iter().flat_map(|unit: &u16| unit.to_be_bytes()));
    } else if glyphs.is_empty() {
        return;
    } else {
        bytes.push(SET_GLYPHS);
    }
    write_words(bytes, &[word.width.0]);
    bytes.extend((glyphs.len() as u16).to_be_bytes());
    glyphs.iter().for_each(|glyph: &ShapedGlyph| write_words(bytes, &[glyph.x, glyph.y]));
    bytes.extend(glyphs.iter().flat_map(|glyph: &ShapedGlyph| glyph.id.to_be_bytes()));
}

pub fn write_glyph(bytes: &mut Vec<u8>, glyph: u16, width: Scaled) {
    bytes.push(SET_GLYPHS);
    write_words(bytes, &[width.0]);
    bytes.extend(1_u16.to_be_bytes());
    write_words(bytes, &[0, 0]);
    bytes.extend(glyph.to_be_bytes());
}
