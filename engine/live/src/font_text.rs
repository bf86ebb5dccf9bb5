//! What the characters of a box tree say, in Unicode.
//!
//! A node has only a code in a font. The font's encoding is told from its metrics, so no other file is needed.

use std::{
    borrow::Cow,
    sync::{Arc, OnceLock},
};

use quoin_boxes::{Char, FontId, Node, PageFont};
use quoin_scene::LikelyEncoding;

/// Where each of TeX's math italic fonts has its alpha.
const ALPHA: u8 = 11;

/// The texts of a page's fonts. Each font is looked at when it is first asked about.
pub(crate) struct FontTexts {
    fonts: Arc<[PageFont]>,
    tables: Vec<OnceLock<Vec<Option<String>>>>,
}

impl FontTexts {
    pub fn new(fonts: &Arc<[PageFont]>) -> FontTexts {
        FontTexts { fonts: fonts.clone(), tables: fonts.iter().map(|_| OnceLock::new()).collect() }
    }

    /// What a character or ligature says. `None` if that is not known, and for any other node.
    pub fn of<'a>(&'a self, node: &'a Node) -> Option<&'a str> {
        let (found, typed): (&Char, &[u8]) = (node.as_char()?, node.typed_codes());
        // Fonts that are made from OpenType ones put their ligatures wherever there is room.
        let is_itself =
            |&code: &u8| code.is_ascii_alphabetic() && self.text(found.font, code).map(str::as_bytes) == Some(&[code]);
        let is_of_letters: bool = typed.len() > 1 && typed.iter().all(is_itself);
        if is_of_letters { str::from_utf8(typed).ok() } else { self.text(found.font, found.code) }
    }

    /// The same for any text, also in a native font.
    pub fn of_any<'a>(&'a self, node: &'a Node) -> Option<Cow<'a, str>> {
        match node {
            Node::NativeWord(word) => Some(String::from_utf16_lossy(&word.text).into()),
            Node::NativeGlyph(glyph) => quoin_compose::native_glyph_text(glyph, &self.fonts).map(Cow::Owned),
            _ => self.of(node).map(Cow::Borrowed),
        }
    }

    pub fn fonts(&self) -> &[PageFont] {
        &self.fonts
    }

    /// Whether each of its letters is a symbol by itself.
    pub fn is_math_italic(&self, font: FontId) -> bool {
        self.text(font, ALPHA) == Some("α")
    }

    fn text(&self, font: FontId, code: u8) -> Option<&str> {
        let table: &Vec<Option<String>> = self.tables.get(usize::from(font.0))?.get_or_init(|| {
            let metrics: &quoin_boxes::Font = &self.fonts[usize::from(font.0)].metrics;
            let encoding: LikelyEncoding = LikelyEncoding::of(&String::from_utf8_lossy(metrics.name()), metrics.file());
            (0..=u8::MAX).map(|code: u8| encoding.text(code)).collect()
        });
        table[usize::from(code)].as_deref()
    }
}
