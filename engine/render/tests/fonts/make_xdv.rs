//! A small font that has been made for shaping, and XDV files that use it.

use super::make::{block_glyph, sfnt, words};

/// What glyphs 1 to 8 are mapped from. Glyph 7 is a mark without width.
const CHARACTERS: [char; 8] = ['(', ')', 'f', 'i', 'א', 'ב', '\u{5b8}', '中'];
/// No character maps to these.
pub const LIGATURE: u16 = 9;
pub const ALTERNATE_LIGATURE: u16 = 10;
pub const LARGE_PARENTHESIS: u16 = 11;
const GLYPH_COUNT: i32 = 12;
/// Ten points.
pub const EM: i32 = 10 << 16;

pub fn glyph(character: char) -> u16 {
    CHARACTERS.iter().position(|&it| it == character).unwrap() as u16 + 1
}

/// Each glyph is half an em wide, and its ink spans 0.1 to 0.4 across and is 0.6 high. Lines reach from 0.3 below to 0.9.
pub fn font(start_in_file: i32) -> Vec<u8> {
    let mut mapped: Vec<(i32, i32)> = CHARACTERS.iter().map(|&it| (it as i32, glyph(it).into())).collect();
    mapped.sort_unstable();
    let groups: Vec<i32> = mapped.iter().flat_map(|&(code, glyph)| [0, code, 0, code, 0, glyph]).collect();
    let characters = [&[0, 1, 3, 10, 0, 12, 12, 0, 0, 112, 0, 0, 0, 8], &groups[..]].concat();
    let ligature_lookup = [4, 0, 1, 8, 1, 8, 1, 14, 1, 1, 3, 1, 4, LIGATURE.into(), 2, 4];
    let single_lookup = [1, 0, 1, 8, 1, 6, 1, 1, 1, LIGATURE.into()];
    let substitutions = [&[1, 0, 0, 0, 10, 2, 6, 38][..], &ligature_lookup, &single_lookup].concat();
    let sizes = [1, 0, 0, 0, 10, 0, 12, 0, 1, 0, 18, 1, 1, 1, 0, 2, 1, 600, LARGE_PARENTHESIS.into(), 900];
    let widths: Vec<i32> = (0..GLYPH_COUNT).flat_map(|glyph| [if glyph == 7 { 0 } else { 500 }, 100]).collect();
    let tables = [
        (b"GSUB", words(&substitutions)),
        (b"MATH", words(&sizes)),
        (b"cmap", words(&characters)),
        (b"glyf", block_glyph(100, 400, 600).repeat(GLYPH_COUNT as usize)),
        (b"head", words(&[&[1, 0, 0, 0, 0, 0, 0x5f0f, 0x3cf5, 0, 1000][..], &[0; 17]].concat())),
        (b"hhea", words(&[&[1, 0, 900, -300][..], &[0; 13], &[GLYPH_COUNT]].concat())),
        (b"hmtx", words(&widths)),
        (b"loca", words(&Vec::from_iter((0..=GLYPH_COUNT).map(|glyph| 17 * glyph)))),
        (b"maxp", words(&[&[1, 0, GLYPH_COUNT, 4, 1][..], &[0; 11]].concat())),
    ];
    sfnt(&tables, start_in_file)
}

/// Only its second font is valid.
pub fn collection() -> Vec<u8> {
    [&b"ttcf"[..], &words(&[1, 0, 0, 2, 0, 0, 0, 20]), &font(20)].concat()
}

/// Defines and selects it. `operands` are those that the flags call for.
pub fn select(number: u8, path: &str, index: i32, flags: u16, operands: &[i32]) -> Vec<u8> {
    let start = [&[252, 0, 0, 0, number][..], &EM.to_be_bytes(), &flags.to_be_bytes(), &[path.len() as u8]].concat();
    let numbers: Vec<u8> = [index].iter().chain(operands).flat_map(|it| it.to_be_bytes()).collect();
    [start, path.into(), numbers, vec![171 + number]].concat()
}

/// Each glyph comes `step` after the last, but the mark stays where it is.
pub fn word(text: &str, glyphs: &[u16], step: i32) -> Vec<u8> {
    let units: Vec<i32> = text.encode_utf16().map(i32::from).collect();
    let start = if text.is_empty() { vec![253] } else { [vec![254, 0, units.len() as u8], words(&units)].concat() };
    let (mut places, mut width) = (Vec::new(), 0i32);
    for &id in glyphs {
        places.extend([width.to_be_bytes(), [0; 4]].concat());
        width += if id == 7 { 0 } else { step };
    }
    let ids = glyphs.iter().flat_map(|id| id.to_be_bytes()).collect();
    [start, width.to_be_bytes().into(), vec![0, glyphs.len() as u8], places, ids].concat()
}

pub fn special(text: &str) -> Vec<u8> {
    [&[239, text.len() as u8], text.as_bytes()].concat()
}

/// It has no postamble.
pub fn file(pages: &[Vec<u8>]) -> Vec<u8> {
    let units = [25_400_000, 473_628_672, 1000].map(i32::to_be_bytes).concat();
    let pages = pages.iter().flat_map(|commands| [&[139][..], &[0; 44], commands, &[140]].concat());
    [&[247, 7][..], &units, &[0], &pages.collect::<Vec<u8>>()].concat()
}

/// Every glyph of the font in this file, in each style, and inside a link.
pub fn sampler(path: &str) -> Vec<u8> {
    let glyphs: Vec<u16> = (0..GLYPH_COUNT as u16).collect();
    let styles: [(u16, &[i32]); 3] = [(0, &[]), (0x7200, &[0x40_8080, 0x1_4000, 0x4000, 0x8000]), (0x100, &[])];
    let mut commands = [special("pdf:mapline a default b -s .1"), special("pdf:bann <</A<</S/URI/URI(a)>>>>")].concat();
    for (number, (flags, operands)) in (0..).zip(styles) {
        let (plain, saying) = (word("", &glyphs, EM / 8), word("कि", &glyphs[3..5], EM / 2));
        commands.extend([vec![141], select(number, path, 0, flags, operands), plain, saying, vec![142]].concat());
    }
    file(&[[commands, special("pdf:eann")].concat()])
}
