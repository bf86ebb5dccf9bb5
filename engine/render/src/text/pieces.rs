//! A page's glyphs as pieces of text, with those that TeX printed over each other made into one.

use std::{borrow::Cow, sync::Arc};

use quoin_dvi::{Mark, Page, Rule};
use quoin_fonts::Tfm;
use unicode_normalization::UnicodeNormalization;

use super::{LikelyEncoding, TextRect, names::combining};
use crate::fonts::{Face, Faces, Packet, Part, RealMark, Shapes};

const POINTS_PER_INCH: f64 = 72.27;
/// The position of the interword space among a font's parameters. It is zero in fonts for mathematics.
const SPACE: usize = 1;
/// In ems: how far a line's highlight reaches at least, and the height of the axis that delimiters are centred on.
const ASCENT: f32 = 0.78;
const DESCENT: f32 = 0.25;
const AXIS: f32 = 0.25;

/// Lengths are TeX points, from the paper's top left corner.
pub struct Piece<'a> {
    pub text: Cow<'a, str>,
    pub rect: TextRect,
    pub baseline: f32,
    pub em: f32,
}

/// `on_page` has the page's own fonts.
pub fn read<'a>(page: &Page, on_page: &'a [Arc<Face>], faces: &mut Faces) -> Vec<Piece<'a>> {
    let ruler = Ruler { points_per_unit: page.units().inches() * POINTS_PER_INCH };
    let mut pieces: Vec<Piece> = Vec::new();
    for mark in page.marks(|font| on_page[font].metrics()) {
        match mark {
            Mark::Glyph(glyph) => {
                let Ok(code) = u8::try_from(glyph.code) else { continue };
                let (face, at, size) = (&on_page[glyph.font], [glyph.h, glyph.v], page.fonts()[glyph.font].size);
                let packet = faces.packet(face, code);
                if let Some(text) = char_text(face, code, packet) {
                    add(&mut pieces, ruler.glyph(text, face.metrics(), code, at, size));
                } else if let Some(packet) = packet {
                    ruler.parts(packet, at, size).for_each(|piece| add(&mut pieces, piece));
                }
            }
            Mark::Rule(rule) => {
                let underscore = pieces.last().and_then(|last| ruler.underscore(rule, last));
                underscore.into_iter().for_each(|piece| add(&mut pieces, piece));
            }
            Mark::Special(_) => {}
        }
    }
    pieces
}

pub fn add<'a>(pieces: &mut Vec<Piece<'a>>, mut piece: Piece<'a>) {
    while let Some(joined) = pieces.last().and_then(|last| join(last, &piece)) {
        pieces.pop();
        piece = joined;
    }
    pieces.push(piece);
}

/// What a character says as a whole. A virtual font's declared encoding tells what it has built from several parts,
/// and that a small capital is a lowercase letter. But it may be wrong, so a glyph's own name outweighs it.
fn char_text<'a>(face: &'a Face, code: u8, packet: Option<&'a Packet>) -> Option<Cow<'a, str>> {
    if let Shapes::Real(font) = &face.shapes {
        return font.text(code).map(Cow::Borrowed);
    }
    let packet = packet?;
    let mut drawn = packet.parts.iter().filter(|part| !matches!(part, Part::Special { .. }));
    match (drawn.next()?, drawn.next()) {
        (Part::Glyph { font, code: real_code, .. }, None) => {
            let text = font.text(*real_code)?;
            let is_capital = |likely: &String| likely.to_uppercase() == text;
            let likely = || face.likely_encoding.text(code).filter(is_capital).map(Cow::Owned);
            Some(text.starts_with(char::is_uppercase).then(likely).flatten().unwrap_or(text.into()))
        }
        _ if face.likely_encoding == LikelyEncoding::Cork => face.likely_encoding.text(code).map(Cow::Owned),
        _ => face.likely_encoding.text(code).filter(|likely| spells_in_capitals(packet, likely)).map(Cow::Owned),
    }
}

/// As the ligatures of a font of small capitals do.
fn spells_in_capitals(packet: &Packet, text: &str) -> bool {
    let letters = packet.parts.iter().filter_map(|part| match part {
        Part::Glyph { font, code, .. } => font.text(*code),
        _ => None,
    });
    letters.collect::<String>() == text.to_uppercase()
}

pub struct Ruler {
    pub points_per_unit: f64,
}

impl Ruler {
    fn length(&self, units: i32) -> f32 {
        (f64::from(units) * self.points_per_unit) as f32
    }

    fn position(&self, units: i32) -> f32 {
        POINTS_PER_INCH as f32 + self.length(units)
    }

    fn parts<'a>(&self, packet: &'a Packet, at: [i32; 2], size: i32) -> impl Iterator<Item = Piece<'a>> {
        packet.parts.iter().filter_map(move |part| {
            let RealMark::Glyph(glyph) = part.placed(at, size) else { return None };
            let text = glyph.font.text(glyph.code)?.into();
            Some(self.glyph(text, glyph.font.metrics(), glyph.code, [glyph.h, glyph.v], glyph.size))
        })
    }

    pub fn glyph<'a>(&self, text: Cow<'a, str>, tfm: Option<&Tfm>, code: u8, [h, v]: [i32; 2], size: i32) -> Piece<'a> {
        let (left, y, em) = (self.position(h), self.position(v), self.length(size));
        let metrics = tfm.and_then(|tfm| {
            let char = tfm.char(code)?;
            let is_math = tfm.parameters().get(SPACE).is_none_or(|space| space.0 == 0);
            let [width, italic, height, depth] =
                [char.width, char.italic, char.height, char.depth].map(|length| self.length(length.scale(size)));
            // In a formula the italic correction follows the letter, and must not be taken for a space.
            Some([if is_math { width + italic } else { width }, height, depth])
        });
        let [width, height, depth] = metrics.unwrap_or([em / 2.0, 0.0, 0.0]);
        let hangs = depth > height.max(em / 2.0);
        let baseline = if hangs { y + (depth - height) / 2.0 + AXIS * em } else { y };
        let (top, bottom) = ((y - height).min(baseline - ASCENT * em), (y + depth).max(baseline + DESCENT * em));
        Piece { text, rect: TextRect { left, top, right: left + width.max(0.0), bottom }, baseline, em }
    }

    /// `\_` is a short rule on the baseline.
    fn underscore(&self, rule: Rule, last: &Piece) -> Option<Piece<'static>> {
        let (left, width, em) = (self.position(rule.h), self.length(rule.width), last.em);
        let is_on_baseline = (self.position(rule.v) - last.baseline).abs() < 0.01 * em;
        let has_shape = (0.25 * em..0.4 * em).contains(&width) && self.length(rule.height) < 0.1 * em;
        let rect = TextRect { left, right: left + width, ..last.rect };
        (is_on_baseline && has_shape).then_some(Piece { text: "_".into(), rect, baseline: last.baseline, em })
    }
}

pub fn join<'a>(first: &Piece<'a>, second: &Piece<'a>) -> Option<Piece<'a>> {
    let (em, drop) = (first.em.max(second.em), second.baseline - first.baseline);
    // `\not` and the bar of `\mapsto` have no width, and lie over what follows.
    let first_right = first.rect.right.max(first.rect.left + 0.2 * em);
    let overlap = first_right.min(second.rect.right) - first.rect.left.max(second.rect.left);
    if overlap < 0.14 * em || drop.abs() > 0.9 * em {
        return None;
    }
    if let Some(symbol) = compound(&first.text, &second.text).filter(|_| drop.abs() < 0.1 * em) {
        return Some(Piece { text: symbol.into(), rect: first.rect.union(second.rect), ..*second });
    }
    let (base, mark) = match (combining(&first.text), &*second.text, combining(&second.text)) {
        (Some(mark), _, None) => (second, mark),
        (None, ".", _) if drop > 0.1 * em => (first, '\u{323}'),
        (None, "¯", _) if drop > 0.1 * em => (first, '\u{331}'),
        (None, _, Some(mark)) if overlap > 0.9 * (second.rect.width()).min(first.rect.width()) => (first, mark),
        _ => return None,
    };
    Some(Piece { text: with_mark(&base.text, mark).into(), ..*base })
}

/// Symbols that the macros build from two glyphs.
fn compound(first: &str, second: &str) -> Option<&'static str> {
    Some(match (first, second) {
        ("−", "→") => "⟶",
        ("←", "−") => "⟵",
        ("←", "→") => "⟷",
        ("=", "⇒") => "⟹",
        ("⇐", "=") => "⟸",
        ("⇐", "⇒") => "⟺",
        ("↦", "→" | "−") => "↦",
        ("↪", "→") => "↪",
        ("←", "↩") => "↩",
        ("|", "=") => "⊨",
        ("/", "∈") => "∉",
        ("c", "◯") | ("◯", "c") => "©",
        ("|", "|") => "|",
        ("‖", "‖") => "‖",
        _ => return None,
    })
}

fn with_mark(base: &str, mark: char) -> String {
    match (base, mark) {
        ("l", '\u{337}') => "ł".to_owned(),
        ("L", '\u{337}') => "Ł".to_owned(),
        _ => base.replace('ı', "i").replace('ȷ', "j").chars().chain([mark]).nfc().collect(),
    }
}
