//! Formulas in a font with a MATH table.

use quoin_boxes::Font;
use quoin_shaping::{FontRequest, FontSize, FoundFace, NativeFont};

use super::*;
use crate::fonts::LoadedFont;

/// As `native.tex` sets them.
fn native_setup() -> (Parameters, FontTable) {
    let face = FoundFace { path: "a".into(), index: 0, data: make::Face::default().file().into(), name: "a".into() };
    let mut fonts = FontTable::new();
    let [large, small] = [("a", 16), ("a:+smcp", 8)].map(|(name, points)| {
        let font = NativeFont::load(face.clone(), &FontRequest::parse(name), FontSize::At(points << 16), None);
        fonts.add(LoadedFont::new(Font::from_native(font.unwrap().into()), 45, -1))
    });
    (Parameters { families: [[large; 16], [small; 16], [small; 16]], ..setup().0 }, fonts)
}

#[test]
fn formulas_are_shown_and_set_as_by_xetex() {
    let (parameters, fonts) = native_setup();
    compare(include_str!("native.tex"), include_str!("native.txt"), &parameters, &fonts);
}

#[test]
fn a_script_on_no_character_takes_its_gap_from_the_formula_before() {
    let (mut parameters, fonts) = native_setup();
    let set = |source, parameters: &Parameters| lay_out(parse(source), Style::Text, false, parameters, &fonts);
    let drop = |formula: Formula| match &formula.nodes[..] {
        [_, Node::Box(script)] => script.shift.0 / 1024,
        other => panic!("{other:?}"),
    };
    // The script is 360 high. Its top may be at 4/5 of the accents' base height of 60, or at the table's 90.
    assert_eq!(drop(set("{ } _ { f }", &parameters)), 360 - 48);
    parameters.last_math_font = set("x ^ { f }", &parameters).last_math_font;
    assert_eq!((parameters.last_math_font, drop(set("{ } _ { f }", &parameters))), (FontId(1), 360 - 90));
}

#[test]
fn a_character_that_the_font_lacks_is_reported_and_set() {
    let (parameters, fonts) = native_setup();
    let formula = lay_out(parse("q"), Style::Text, false, &parameters, &fonts);
    assert_eq!(formula.notices, [Notice::MissingChar(MissingChar { font: FontId(1), code: 113, span: Span::NONE })]);
    assert!(matches!(&formula.nodes[..], [Node::NativeGlyph(glyph)] if glyph.glyph == 0));
}
