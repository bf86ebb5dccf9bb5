//! Draws the words of XeTeX's native fonts, which may have a colour and an opacity of their own.

use kurbo::{Point, Rect};
use quoin_scene::{
    Colour, Dictionary, GlyphMetrics, GlyphRun, InkSpace, NativeFace, NativeFont, Object, Shape, units::ems,
};

use super::interpreter::SpecialInterpreter;
use crate::{fonts::ShapedWord, operators, parts::PartsBuilder};

pub fn draw(page: &mut SpecialInterpreter, word: ShapedWord) {
    let Some([red, green, blue, opacity]) = word.rgba else { return page.parts.ink(Shape::Glyphs(word.run)) };
    let parts: &mut PartsBuilder = &mut page.parts;
    parts.set_colours(Colour::Rgb([red, green, blue].map(|it: u8| f32::from(it) / 255.0)).into());
    if opacity == u8::MAX {
        parts.ink(Shape::Glyphs(word.run));
    } else {
        parts.settle();
        parts.save();
        set_opacity(parts, opacity);
        parts.ink(Shape::Glyphs(word.run));
        parts.restore();
    }
    parts.set_colours(page.colours.current);
}

fn set_opacity(parts: &mut PartsBuilder, opacity: u8) {
    let name: String = format!("FontOpacity{opacity}");
    let holding = |key: &str, entries: Dictionary| Dictionary::from([(key.into(), Object::Dictionary(entries))]);
    let state: Dictionary =
        ["ca", "CA"].map(|key: &str| (key.into(), Object::Number(f64::from(opacity) / 255.0))).into();
    if !parts.resources.used.contains_key(&("ExtGState", name.clone())) {
        parts.resources.offered.push(holding("ExtGState", holding(&name, state)));
    }
    parts.run(operators::parse(format!("/{name} gs").as_bytes()).unwrap_or_default());
}

/// Adds it to the open link. As in xdvipdfmx, a glyph counts as high as its font's lines.
pub fn cover(page: &mut SpecialInterpreter, word: &GlyphRun, space: InkSpace) {
    let of_lines: Option<[f64; 2]> = word.font.native().and_then(|font: &NativeFont| match &font.face {
        NativeFace::OpenType(face) => Some(face.ascent_and_descent()),
        _ => None,
    });
    for glyph in word.placed(space) {
        let Some(GlyphMetrics { width, height, depth, .. }) = glyph.font.glyph_metrics(glyph.id) else { continue };
        let [height, depth]: [f64; 2] = of_lines.unwrap_or([height, depth].map(ems)).map(|it: f64| it * glyph.size);
        let Point { x, y } = page.parts.local(glyph.position);
        page.cover(Rect::new(x, y - depth, x + ems(width) * glyph.size, y + height).abs(), y, glyph.size);
    }
}
