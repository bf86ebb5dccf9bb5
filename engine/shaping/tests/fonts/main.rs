//! Native fonts, with a font that is made here. At 16pt, one of its units is 1024sp. A negative length is 1sp more.

mod make;

use std::sync::Arc;

use quoin_persist::{Encoder, decode};
use quoin_shaping::*;

const UNIT: i32 = 1024;
const RULES: &[u8] = include_bytes!("rules.tec");

fn load(file: &[u8], index: u32, name: &str, size: FontSize) -> Result<NativeFont, FontError> {
    let face = FoundFace { path: "sample.ttf".into(), index, data: file.into(), name: "Sample".into() };
    NativeFont::load(face, &FontRequest::parse(name), size, Mapping::parse(RULES.into()).ok())
}

fn font(features: &str) -> NativeFont {
    load(&make::Face::default().file(), 0, &format!("sample:{features}"), FontSize::At(16 << 16)).expect("a font")
}

fn utf16(text: &str) -> Vec<u16> {
    text.encode_utf16().collect()
}

/// The width, and each glyph with its x and cluster, in units.
fn shaped(features: &str, text: &str) -> (i32, Vec<(u16, i32, u32)>) {
    let word = font(features).shape(&utf16(text));
    (word.width / UNIT, word.glyphs.iter().map(|glyph| (glyph.id, glyph.x / UNIT, glyph.cluster)).collect())
}

#[test]
fn features_and_languages_choose_the_glyphs() {
    assert_eq!(shaped("", "fifx"), (1256, vec![(4, 0, 0), (2, 520, 2), (5, 756, 3)]));
    assert_eq!(shaped("-liga;-kern", "fifx").0, 1350);
    assert_eq!(shaped("script=latn;language=TRK;+smcp", "fi"), (800, vec![(2, 0, 0), (5, 300, 1)]));
}

#[test]
fn hebrew_runs_from_the_right_with_mirrored_brackets() {
    assert_eq!(shaped("", "א(א"), (1550, vec![(11, 0, 2), (7, 600, 1), (11, 950, 0)]));
    assert_eq!((shaped("script=hebr", "(").1, shaped("", "(").1), (vec![(7, 0, 0)], vec![(6, 0, 0)]));
}

#[test]
fn letter_space_skips_marks_and_extend_widens() {
    assert_eq!(shaped("letterspace=25", "x\u{302}x").1.iter().map(|it| it.1).collect::<Vec<_>>(), [0, 500, 756]);
    assert_eq!((shaped("extend=1.5", "xx").0, font("extend=1.5").glyph_metrics(5, true).width), (1500, 500 * UNIT));
    let effects =
        Effects { colour: Some(0xFF0000FF), embolden: Some(1 << 18), slant: Some(1 << 14), ..Effects::default() };
    assert_eq!(*font("color=FF0000;embolden=25;slant=.25;extend=1").effects(), effects);
}

#[test]
fn a_word_has_its_ink_and_its_italic_correction() {
    let font = font("");
    let word = font.shape(&utf16("xf"));
    assert_eq!(
        (word.ink_height, word.ink_depth, font.italic_correction(&word)),
        (720 * UNIT, 200 * UNIT - 1, 80 * UNIT)
    );
    assert_eq!((font.ascent(), font.descent(), font.shape(&[]).ink_height), (800 * UNIT, 224 * UNIT - 1, 800 * UNIT));
}

#[test]
fn fonts_of_one_file_share_their_words_but_do_not_mix_them_up() {
    let first = font("");
    let again =
        |name, size| NativeFont::load(first.face().clone(), &FontRequest::parse(name), FontSize::At(size), None);
    let word = |name, size| again(name, size).unwrap().shape(&utf16("fi"));
    assert!(Arc::ptr_eq(&first.shape(&utf16("fi")), &word("sample", 16 << 16)));
    assert_eq!([word("sample:-liga", 16 << 16).width, word("sample", 8 << 16).width], [550 * UNIT, 260 * UNIT]);
}

#[test]
fn dimensions_come_from_the_tables() {
    let (font, space) = (font("letterspace=12.5;other"), 384 * UNIT);
    assert_eq!(
        font.parameters()[..11],
        [0, space, space / 2, space / 3, 450 * UNIT, 16 << 16, space / 3, 800 * UNIT, 65, 70, 50]
    );
    assert_eq!((font.name(), font.unknown_features()), ("Sample:letterspace=12.5;other", &["other".to_owned()][..]));
    assert_eq!((font.char_height_depth('x'.into()), font.char_italic('f'.into())), ((450 * UNIT, 0), 208 * UNIT - 1));
    assert_eq!([1, 2, 3, 4].map(|edge| font.glyph_bounds(5, edge) / UNIT), [10, 460, 10, 10]);
    assert_eq!((font.glyph_named("f_i"), font.glyph_name(11).as_str(), font.char_range()), (4, "alef", (32, 0x5D0)));
    let (latin, turkish) = (font.script_tag(0), u32::from_be_bytes(*b"TRK "));
    assert_eq!((font.script_count(), font.language_count(latin), font.language_tag(latin, 0)), (1, 2, turkish));
    assert_eq!((font.feature_count(latin, 0), font.feature_tag(latin, turkish, 1).to_be_bytes()), (4, *b"size"));
}

#[test]
fn a_collections_face_is_scaled_from_its_own_design_size() {
    let file = make::collection(&[make::Face::default(), make::Face { sizes: [80, 60, 90], ..Default::default() }]);
    let size = |index| load(&file, index, "[a]", FontSize::Scaled(2000)).map(|font| (font.design_size(), font.size()));
    assert_eq!([0, 1, 2].map(size), [Ok((789381, 1578762)), Ok((526254, 1052508)), Err(FontError::NotAFont)]);
}

#[test]
fn the_math_table_gives_variants_parts_and_kerns() {
    let font = font("");
    let variants = font.math_variants(6, StretchAxis::Vertical).map(|it| (it.glyph, it.length / UNIT));
    assert_eq!(variants.collect::<Vec<_>>(), [(6, 1000), (8, 1500)]);
    assert_eq!(
        font.math_parts(6, StretchAxis::Vertical).iter().map(|it| it.is_extender).collect::<Vec<_>>(),
        [false, true, false]
    );
    let lengths = [font.math_italic(2), font.accent_position(2), font.accent_position(5), font.least_overlap()];
    assert_eq!(lengths.map(|length| length / UNIT), [80, 200, 250, 20]);
    let kern = |drop| (font.script_kern(2, &font, 5, ScriptPlace::Lowered(drop * UNIT)) - 1) / UNIT;
    assert_eq!([kern(509), kern(510)], [-40, -120]);
}

#[test]
fn a_font_comes_back_from_the_cache() {
    let (font, mut encoder) = (font("+smcp"), Encoder::default());
    encoder.put(&font);
    let read: NativeFont = decode(encoder.finish().concat().into(), |input| input.get()).unwrap();
    assert_eq!((&read, read.shape(&utf16("i"))), (&font, font.shape(&utf16("i"))));
    assert!(read.mapping().is_some() && read != self::font(""));
}

#[test]
fn a_damaged_font_is_refused_or_used() {
    let file = make::Face::default().file();
    let size = FontSize::Scaled(1000);
    assert_eq!(load(b"%PDF", 0, "a", size), Err(FontError::NotAFont));
    assert_eq!(load(&file[..300], 0, "a", size), Err(FontError::DamagedTable("head")));
    let damaged = (0..file.len()).map(|at| [&file[..at], &[!file[at]], &file[at + 1..]].concat());
    let fonts = damaged.filter_map(|file| load(&file, 0, "a", size).ok());
    assert!(
        fonts.filter(|font| font.parameters()[1] > 0 && font.shape(&utf16("fifx\u{302}")).width > 0).count() > 1000
    );
}

#[test]
fn a_mapping_follows_its_rules() {
    let mapping = Mapping::parse(RULES.into()).unwrap();
    for (text, mapped) in [
        ("a-----b", "a—–b"),
        ("xbx𝐀", "B𝐁"),
        ("yabcd", "[abc]"),
        ("d d d", "1 d 2"),
        ("bcaxd-", "bcax3-"),
        ("ccc e\u{301}", "c é"),
    ] {
        assert_eq!(mapping.apply(&utf16(text)), utf16(mapped), "{text}");
    }
    assert_eq!(Mapping::parse(RULES[..60].into()), Err(MappingError::Damaged));
    assert_eq!(Mapping::parse(b"LHSName".as_slice().into()), Err(MappingError::NotAMapping));
}
