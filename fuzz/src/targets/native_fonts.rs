//! XeTeX's native fonts: their files, their names, their mappings, and the catalogue that finds them.

#[path = "../../../engine/shaping/tests/fonts/make.rs"]
mod make;

use std::{io::Read, sync::Arc, sync::LazyLock};

use quoin_boxes::{Font, FontId, Span};
use quoin_font_catalog::fuzzing::{cache_of, read_and_search};
use quoin_layout::fonts::{FontTable, LoadedFont};
use quoin_layout::math::{self, AccentStyle, Atom, AtomKind, Delimiter, Field, Item, Limits, MathChar, Style};
use quoin_render::{BundledFonts, FontFiles};
use quoin_shaping::{FontRequest, FontSize, FoundFace, Mapping, NativeFont, ScriptPlace, StretchAxis, line_breaks};

use crate::{Target, samples, target::USUAL_STACK_BYTES};

const WORDS: [&str; 4] = ["fix xfi\u{302}\u{FE00}", "(א1)\u{200D}", "لله", "र्कि中"];
const RULES: &[u8] = include_bytes!("../../../engine/shaping/tests/fonts/rules.tec");

pub const NATIVE_FONT: Target = Target {
    name: "native_font",
    code: &["engine/shaping/src/font", "engine/layout/src/math/assembly.rs", "engine/layout/src/math/native.rs"],
    seeds: || vec![make::Face::default().file(), make::collection(&Default::default()), type1()],
    read: |file: &[u8]| {
        let names: [&str; 2] = ["[a]:script=latn;language=TRK;+smcp;letterspace=5", "[a]:vertical;slant=.2"];
        let Some(font) = load(file.into(), names[file.len() % 2]) else { return false };
        measure(&font);
        WORDS.iter().for_each(|word: &&str| shape(&font, word));
        set_formula(font);
        true
    },
    stack_bytes: USUAL_STACK_BYTES,
};

/// An input is a font's name, a word and a locale.
pub const FONT_REQUEST: Target = Target {
    name: "font_request",
    code: &["engine/shaping/src/request", "engine/shaping/src/line_breaks.rs", "engine/shaping/src/font/bidi.rs"],
    seeds: || {
        let name: &str = "Sample/BI/OT/S=9.5:script=hebr;+smcp=1;-liga,color=FF000080;extend=1.2;embolden=2;mapping=a";
        let seed = |name: &str, word: &str| samples::joined(&[name.as_bytes(), word.as_bytes(), b"zh"]);
        vec![seed(name, WORDS[1]), seed("[a.ttc:0]/OT:letterspace=-5;vertical", "-f$(1)%“中”ภาษา")]
    },
    read: |input: &[u8]| {
        static FILE: LazyLock<Arc<[u8]>> = LazyLock::new(|| make::Face::default().file().into());
        let [name, word, locale] = samples::parts(input).map(String::from_utf8_lossy);
        line_breaks(&locale, &word.encode_utf16().collect::<Vec<u16>>());
        FontRequest::parse(&name).mapping_name();
        let font: NativeFont = load(FILE.clone(), &name).unwrap();
        measure(&font);
        shape(&font, &word);
        font.unknown_features().is_empty()
    },
    stack_bytes: USUAL_STACK_BYTES,
};

pub const TECKIT: Target = Target {
    name: "teckit",
    code: &["engine/shaping/src/mapping"],
    seeds: || {
        let mut unpacked: Vec<u8> = Vec::new();
        flate2::read::ZlibDecoder::new(&RULES[8..]).read_to_end(&mut unpacked).unwrap();
        vec![unpacked, RULES.into()]
    },
    read: |file: &[u8]| {
        let Ok(mapping) = Mapping::parse(file.into()) else { return false };
        mapping.apply(&"d---x𝐀 yabcd zaab- abcxd eée𝐁ycc".encode_utf16().collect::<Vec<u16>>());
        mapping.apply_to_byte(b'-');
        true
    },
    stack_bytes: USUAL_STACK_BYTES,
};

pub const FONT_CATALOG: Target = Target {
    name: "font_catalog",
    code: &["engine/font-catalog/src"],
    seeds: || {
        let bold: make::Face = make::Face { style: "Bold", weight: 700, ..Default::default() };
        let collection: Vec<u8> = make::collection(&[make::Face::default(), bold]);
        vec![cache_of(samples::folder_with(&[("a.ttc", &collection)]).path()), collection, type1()]
    },
    read: |bytes: &[u8]| read_and_search(bytes) > 0,
    stack_bytes: USUAL_STACK_BYTES,
};

fn type1() -> Vec<u8> {
    BundledFonts.read("logo10.pfb").unwrap().into()
}

fn load(data: Arc<[u8]>, name: &str) -> Option<NativeFont> {
    let face: FoundFace = FoundFace { path: "a".into(), index: 0, data, name: "Sample".into() };
    NativeFont::load(face, &FontRequest::parse(name), FontSize::Scaled(1200), None).ok()
}

fn shape(font: &NativeFont, word: &str) {
    font.italic_correction(&font.shape(&word.encode_utf16().collect::<Vec<u16>>()));
}

fn measure(font: &NativeFont) {
    _ = (font.parameters(), font.char_range(), font.glyph_named("f"), font.least_overlap());
    _ = (font.char_width('f'.into()), font.char_height_depth('x'.into()), font.char_italic('f'.into()));
    let script: u32 = font.script_tag(font.script_count() - 1);
    let language: u32 = font.language_tag(script, font.language_count(script) - 1);
    font.feature_tag(script, language, font.feature_count(script, 0) - 1);
    for glyph in 0..16 {
        _ = (font.glyph_name(glyph), font.glyph_metrics(glyph, true), font.glyph_bounds(glyph, 3));
        _ = (font.math_italic(glyph), font.accent_position(glyph));
        for axis in [StretchAxis::Horizontal, StretchAxis::Vertical] {
            _ = (font.math_variants(glyph, axis).count(), font.math_parts(glyph, axis));
        }
        for place in [ScriptPlace::Raised(1 << 18), ScriptPlace::Lowered(1 << 17)] {
            font.script_kern(glyph, font, glyph, place);
        }
    }
}

/// Each kind of atom around the one before, with scripts.
fn set_formula(font: NativeFont) {
    let mut fonts: FontTable = FontTable::new();
    let id: FontId = fonts.add(LoadedFont::new(Font::from_native(font.into()), 45, -1));
    let char = |code: char| MathChar { family: 0, code: code.into() };
    let atom = |nucleus: Field, kind: AtomKind| {
        let script: Field = Field::Char(char('x'));
        Item::Atom(Atom { subscript: script.clone(), superscript: script, ..Atom::new(kind, nucleus, Span::NONE) })
    };
    let kinds: [AtomKind; 4] = [
        AtomKind::Ord,
        AtomKind::Accent(char('\u{302}'), AccentStyle::default()),
        AtomKind::Radical(Delimiter { small: char('('), large: char(')') }),
        AtomKind::Accent(char('\u{302}'), AccentStyle { is_fixed: false, is_bottom: true }),
    ];
    let nested: Field =
        kinds.into_iter().fold(Field::Char(char('f')), |inner, kind| Field::List(vec![atom(inner, kind)]));
    let list: Vec<Item> =
        vec![atom(Field::Char(char('(')), AtomKind::Op(Limits::Display)), atom(nested, AtomKind::Over)];
    let parameters: math::Parameters = math::Parameters { families: [[id; 16]; 3], ..Default::default() };
    math::lay_out(list, Style::Display, false, &parameters, &fonts);
}
