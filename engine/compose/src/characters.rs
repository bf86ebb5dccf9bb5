//! Lists what a DVI page's characters say, before virtual fonts take them apart.

use std::{borrow::Cow, collections::BTreeSet, sync::Arc};

use quoin_dvi::{Mark, Page, XdvMark};
use quoin_scene::{GlyphMetrics, Grid, LikelyEncoding, TextLayer};

use crate::fonts::{DviFont, DviFontKind, FontCache, Packet, PacketPart, RealGlyph, RealMark, ShapedWord, scene_rule};
use crate::{specials::SpecialFollower, transform_tracker::GraphicsFollower};

pub fn text_layer(page: &Page, grid: Grid, fonts: &mut FontCache) -> TextLayer {
    SpecialFollower::run_on(grid, |follower: &mut SpecialFollower| read(page, fonts, follower))
}

fn read(page: &Page, fonts: &mut FontCache, follower: &mut SpecialFollower) -> TextLayer {
    let faces: Vec<Arc<DviFont>> = fonts.of_page(page);
    let mut layer: TextLayer = TextLayer::default();
    for mark in page.xdv_marks(|font| faces[font].metrics()) {
        match mark {
            XdvMark::Dvi(Mark::Glyph(glyph)) => {
                let Ok(code) = u8::try_from(glyph.code) else { continue };
                follower.character();
                layer.set_transform(follower.transform());
                push_character(
                    &mut layer,
                    fonts,
                    &faces[glyph.font],
                    code,
                    [glyph.h, glyph.v],
                    page.fonts()[glyph.font].size,
                );
            }
            XdvMark::Dvi(Mark::Rule(rule)) => layer.push_rule(scene_rule(rule)),
            XdvMark::Dvi(Mark::Special(special)) => follower.special(special.bytes, [special.h, special.v]),
            XdvMark::Word(word) => {
                follower.character();
                layer.set_transform(follower.transform());
                if let Some(shaped) =
                    ShapedWord::new(&word, &page.fonts()[word.font], &faces[word.font], &mut BTreeSet::new())
                {
                    layer.push_word(&shaped.run, [word.h, word.v], word.width);
                }
            }
            _ => {}
        }
    }
    layer
}

pub fn push_character(layer: &mut TextLayer, fonts: &mut FontCache, face: &DviFont, code: u8, at: [i32; 2], size: i32) {
    let packet: Option<&Packet> = fonts.packet(face, code);
    if let Some(text) = char_text(face, code, packet) {
        let metrics: Option<GlyphMetrics> = face.metrics().and_then(|tfm| GlyphMetrics::of_character(tfm, code));
        layer.push_character(&text, at, size, metrics);
    } else if let Some(packet) = packet {
        packet.parts.iter().for_each(|part| push_part(layer, part.placed(at, size)));
    }
}

fn push_part(layer: &mut TextLayer, part: RealMark<'_>) {
    if let RealMark::Glyph(RealGlyph { h, v, font, size, code }) = part
        && let Some(text) = font.text(code)
    {
        layer.push_character(text, [h, v], size, font.glyph_metrics(code.into()));
    }
}

/// What a character says as a whole. A virtual font's declared encoding tells what it has built from several parts,
/// and that a small capital is a lowercase letter. But it may be wrong, so a glyph's own name outweighs it.
fn char_text<'a>(face: &'a DviFont, code: u8, packet: Option<&'a Packet>) -> Option<Cow<'a, str>> {
    if let DviFontKind::Real(font) = &face.kind {
        return font.text(code).map(Cow::Borrowed);
    }
    let packet = packet?;
    let mut drawn = packet.parts.iter().filter(|part| !matches!(part, PacketPart::Special { .. }));
    match (drawn.next()?, drawn.next()) {
        (PacketPart::Glyph { font, code: real_code, .. }, None) => {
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
        PacketPart::Glyph { font, code, .. } => font.text(*code),
        _ => None,
    });
    letters.collect::<String>() == text.to_uppercase()
}
