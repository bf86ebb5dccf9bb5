//! Each kind of font, from files made here.

#![allow(clippy::unwrap_used)]

mod make;
mod make_xdv;
mod native;
mod opentype;
mod postscript;

use std::collections::HashMap;

use kurbo::Shape;
use make::fix;
use quoin_dvi::{Document, Page};
use quoin_render::{PixelRect, Problem, RealMark, Renderer};

/// In DVI units, so that one is about a thousandth of an em.
const EM: i32 = 1000;
const MAP: &str = "% plain Blocks <wrong.pfb\nnotplain Blocks <wrong.pfb\nplainer Blocks <wrong.pfb\n\
    plain Blocks <blocks.pfb\r\n\
    leaning Blocks 4 \" .5 SlantFont 2 ExtendFont Test ReEncodeFont \" <[test.enc << blocks.pfb\n\
    \x20 recoded <test.enc <blocks.pfb\nlost Lost <lost.pfb\nplain Blocks <wrong.pfb";

/// Every font has metrics in the Cork encoding.
fn renderer(more: &[(&str, Vec<u8>)]) -> Renderer {
    let usual = [
        ("pdftex.map", MAP.into()),
        ("blocks.pfb", make::pfb()),
        ("ascii.pfa", make::pfa()),
        ("test.enc", make::encoding(&["Aacute", "A", "absent"])),
        ("bitmap.600pk", make::pk()),
    ];
    let files: HashMap<_, _> =
        usual.iter().chain(more).map(|(name, bytes)| (name.to_string(), bytes.clone())).collect();
    Renderer::new(move |name: &str| {
        let metrics = || name.ends_with(".tfm").then(|| make::tfm("Extended TeX Font Encoding - Latin"));
        files.get(name).cloned().or_else(metrics).ok_or(format!("no {name}"))
    })
}

/// A unit is a hundredth of a point.
fn page(font: &str, commands: &[u8]) -> Page {
    let units = [254_000, 7227, 1000].map(i32::to_be_bytes).concat();
    let font = make::font_definition(0, font, EM.to_be_bytes());
    let file = [&[247, 2][..], &units, &[0, 139], &[0; 44], &font, &[171], commands, &[140]].concat();
    Document::read(&file).pages.remove(0)
}

/// A glyph is given by the left, top, right and bottom of its ink.
fn marks(renderer: &mut Renderer, page: &Page) -> (Vec<String>, Vec<Problem>) {
    let mut marks = Vec::new();
    let problems = renderer.marks(page, |mark| {
        marks.push(match mark {
            RealMark::Glyph(glyph) => {
                let ink = glyph.font.outline(glyph.code).expect("an outline").bounding_box();
                let [left, top, right, bottom] =
                    [ink.x0, -ink.y1, ink.x1, -ink.y0].map(|ems| (ems * f64::from(glyph.size)).round() as i32);
                format!(
                    "{} {:?}",
                    glyph.font.name(),
                    [glyph.h + left, glyph.v + top, glyph.h + right, glyph.v + bottom]
                )
            }
            RealMark::Rule(rule) => format!("rule {:?}", [rule.h, rule.v, rule.width, rule.height]),
            RealMark::Special(it) => format!("{} {:?}", String::from_utf8_lossy(it.bytes), [it.h, it.v]),
        });
    });
    (marks, problems)
}

fn whole(font: &str, commands: &[u8]) -> Vec<String> {
    let (marks, problems) = marks(&mut renderer(&[]), &page(font, commands));
    assert_eq!(problems, []);
    marks
}

fn text(renderer: &mut Renderer, page: &Page) -> String {
    renderer.text(page).copy(0..usize::MAX).trim_end().to_owned()
}

/// In square thousandths of an em.
fn ink(page: &Page, pixels_per_em: u32) -> f64 {
    let dpi = f64::from(pixels_per_em) * 7.227;
    let [x, y] = [dpi as u32; 2].map(|origin| origin - pixels_per_em);
    let rect = PixelRect { x, y, width: 2 * pixels_per_em, height: 2 * pixels_per_em };
    let image = renderer(&[]).draw_rect(page, rect, dpi).expect("a small image").image;
    let pixels: f64 = image.rgba().chunks(4).map(|pixel| f64::from(255 - pixel[0]) / 255.0).sum();
    pixels * (1000.0 / f64::from(pixels_per_em)).powi(2)
}

#[test]
fn outlines_come_from_the_map_or_from_a_file_of_the_same_name() {
    assert_eq!(whole("plain", b"A"), ["plain [100, -600, 400, 0]"]);
    assert_eq!(whole("blocks", b"A"), ["blocks [100, -600, 400, 0]"]);
    assert_eq!(whole("ascii", b"A"), ["ascii [100, -600, 400, 0]"]);
}

#[test]
fn a_map_recodes_slants_and_extends() {
    assert_eq!(whole("recoded", &[0]), ["recoded [100, -800, 450, 0]"]);
    assert_eq!(whole("leaning", &[1]), ["leaning [200, -600, 1100, 0]"]);
    assert_eq!(text(&mut renderer(&[]), &page("recoded", &[0, 1])), "ÁA");
    let mut seen = Vec::new();
    let problems = renderer(&[]).marks(&page("leaning", &[0, 2]), |mark| {
        let RealMark::Glyph(glyph) = mark else { return };
        let program = glyph.font.program().expect("a program");
        assert_eq!(*program.bytes, make::pfb());
        seen.push(format!("{} {:?} {} {}", program.file_name, program.glyph_name(0), program.slant, program.extend));
    });
    assert_eq!(seen, ["blocks.pfb Some(\"Aacute\") 0.5 2"]);
    assert_eq!(problems, [Problem::NoGlyph { font: "leaning".into(), code: 2 }]);
}

fn nested_fonts() -> [(&'static str, Vec<u8>); 2] {
    let inner = [&b"A"[..], &[132], &fix(250), &fix(125), &[239, 2], b"hi"].concat();
    let outer = [&[141, 160][..], &fix(-250), b"x", &[142, 171 + 8], b"A"].concat();
    [
        ("inner.vf", make::vf(&[("plain", 2000)], &[(b'x', &inner)])),
        ("outer.vf", make::vf(&[("inner", 500), ("plain", 1000), ("unused", 1000)], &[(b'y', &outer)])),
    ]
}

#[test]
fn virtual_fonts_nest_with_their_rules_and_specials() {
    let (marks, problems) = marks(&mut renderer(&nested_fonts()), &page("outer", b"zy"));
    let raised = ["plain [600, -850, 900, -250]", "rule [1000, -250, 62, 125]", "hi [1062, -250]"];
    assert_eq!(marks, [&raised[..], &["plain [600, -600, 900, 0]"]].concat());
    assert_eq!(problems, [Problem::NoGlyph { font: "outer".into(), code: b'z'.into() }]);
}

#[test]
fn a_virtual_character_that_includes_itself_is_left_out() {
    let packets: [(u8, &[u8]); 3] = [(b'a', b"aaaaaaaa"), (b'b', b"c"), (b'c', &[171 + 8, b'A'])];
    let file = ("loop.vf", make::vf(&[("loop", 1000), ("plain", 1000)], &packets));
    let (marks, problems) = marks(&mut renderer(&[file]), &page("loop", b"ab"));
    assert_eq!(marks, ["plain [600, -600, 900, 0]"]);
    assert_eq!(problems, [Problem::EndlessCharacter { font: "loop".into(), code: b'a'.into() }]);
}

#[test]
fn virtual_characters_read_as_what_they_stand_for() {
    // A small capital, a glyph that the declared encoding gets wrong, and a letter built from two parts.
    let packets: [(u8, &[u8]); 3] = [(b'a', &[1]), (b'q', &[0]), (0xa1, &[133, 1, 1])];
    let file = ("caps.vf", make::vf(&[("recoded", 800)], &packets));
    assert_eq!(text(&mut renderer(&[file]), &page("caps", &[b'a', b'q', 128, 0xa1])), "aÁą");
}

#[test]
fn bitmaps_keep_their_place_and_weight_at_any_zoom() {
    assert_eq!(whole("bitmap", b"A"), ["bitmap [100, -250, 500, 50]"]);
    for pixels_per_em in [12, 100, 700] {
        let [frame, triangle] = [b'A', 28].map(|code| ink(&page("bitmap", &[code]), pixels_per_em));
        assert!((frame / 100_000.0 - 1.0).abs() < 0.03, "{frame}");
        assert!((triangle / 3600.0 - 1.0).abs() < 0.08, "{triangle}");
    }
    assert_eq!(text(&mut renderer(&[]), &page("bitmap", &[b'A', 28])), "Afi");
}

#[test]
fn a_font_without_glyphs_is_drawn_as_its_boxes() {
    let (marks, problems) = marks(&mut renderer(&[]), &page("lost", b"A"));
    assert_eq!(marks, ["lost [20, -700, 480, 200]"]);
    assert_eq!(problems, [Problem::NoOutlines { font: "lost".into(), reason: "no lost.pfb".into() }]);
    let hollow = 460.0 * 900.0 - 380.0 * 820.0;
    assert!((ink(&page("lost", b"A"), 100) / hollow - 1.0).abs() < 0.02);
}

#[test]
fn a_fault_in_a_font_behind_a_virtual_one_is_reported() {
    let file = ("front.vf", make::vf(&[("lost", 1000)], &[(b'a', b"A")]));
    let problems = marks(&mut renderer(&[file]), &page("front", b"a")).1;
    assert_eq!(problems, [Problem::NoOutlines { font: "lost".into(), reason: "no lost.pfb".into() }]);
}

#[test]
fn damaged_files_are_named_or_drawn() {
    let [inner, outer] = nested_fonts();
    for (font, (name, good)) in [("outer", outer), ("bitmap", ("bitmap.600pk", make::pk()))] {
        let page = page(font, &[b'y', b'A', 28]);
        let problems = |bytes: Vec<u8>| marks(&mut renderer(&[inner.clone(), (name, bytes)]), &page).1;
        for offset in 0..good.len() {
            assert!(
                matches!(&problems(good[..offset].into())[0], Problem::NoOutlines { reason, .. } if reason.contains("not a valid"))
            );
            for byte in [0, 127, 255] {
                problems([&good[..offset], &[byte], &good[offset + 1..]].concat());
            }
        }
    }
}
