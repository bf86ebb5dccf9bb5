//! TrueType and OpenType fonts that a map names, and fonts in exported PDF.

use std::{fs, ops::ControlFlow, process::Command};

use quoin_dvi::Page;
use quoin_render::{ExportFormat, ExportOptions, PixelRect, Problem, Renderer};

use super::{make, marks, page, renderer, text};

const MAP: &str = "own <blocks.ttf\nnamed Blocks <by-number.enc <blocks.ttf\nplain <test.enc <blocks.pfb\n\
    leaning \" .5 SlantFont 2 ExtendFont \" <by-number.enc <<blocks.ttf\nsong@Test@ <blocks.ttf PidEid=3,1\n\
    times Times-Roman <test.enc\ncompact <letters.enc <installed.otf\nhinted <letters.enc <installed.ttf";

fn with_fonts(more: &[(&str, Vec<u8>)]) -> Renderer {
    let usual = [
        ("pdftex.map", MAP.into()),
        ("blocks.ttf", make::ttf()),
        ("by-number.enc", make::encoding(&["uni0041", "index2", "index3", "uni4E2D"])),
        ("letters.enc", make::encoding(&["eacute", "uni0041", "g"])),
        ("Test.sfd", b"4e 0x4E00_0x4EFF".into()),
        ("utmr8a.pfb", make::pfb()),
    ];
    renderer(&[&usual, more].concat())
}

fn inks(font: &str, commands: &[u8]) -> Vec<String> {
    marks(&mut with_fonts(&[]), &page(font, commands)).0
}

fn export(renderer: &mut Renderer, format: ExportFormat, page: Page) -> Vec<u8> {
    let exported =
        renderer.export(format, &[page], &ExportOptions::default(), &mut |_| ControlFlow::Continue(())).unwrap();
    assert_eq!(exported.problems, []);
    exported.bytes
}

/// Draws the page, and its export as a figure, at 50 pixels to the em.
fn assert_pdf_looks_the_same(mut renderer: Renderer, glyphs: Page) -> Vec<u8> {
    let file = export(&mut renderer, ExportFormat::Pdf, glyphs.clone());
    let special = b"pdf:image matrix 1 0 0 1 -72 -720 (a.pdf)";
    let figure = page("own", &[&[239, special.len() as u8], &special[..]].concat());
    let rect = PixelRect { x: 350, y: 300, width: 200, height: 80 };
    let expected = renderer.draw_rect(&glyphs, rect, 360.0).unwrap().image;
    let actual = with_fonts(&[("a.pdf", file.clone())]).draw_rect(&figure, rect, 360.0).unwrap().image;
    assert!(expected.rgba().contains(&0));
    assert!(expected.rgba().iter().zip(actual.rgba()).all(|(one, other)| one.abs_diff(*other) < 80));
    file
}

#[test]
fn glyphs_are_chosen_by_character_by_number_and_by_subfont() {
    assert_eq!(inks("own", b"A"), ["own [100, -600, 400, 0]"]);
    assert_eq!(inks("named", &[0, 1]), ["named [100, -600, 400, 0]", "named [500, -100, 700, 0]"]);
    assert_eq!(inks("leaning", &[0]), ["leaning [200, -600, 1100, 0]"]);
    assert_eq!(inks("song4e", &[0x2d]), ["song4e [100, -600, 400, 0]"]);
    let problems = marks(&mut with_fonts(&[]), &page("named", &[2])).1;
    assert_eq!(problems, [Problem::NoGlyph { font: "named".into(), code: 2 }]);
    let pages = [page("own", b"A"), page("named", &[0, 3]), page("song4e", &[0x2d])];
    assert_eq!(pages.map(|page| text(&mut with_fonts(&[]), &page)), ["A", "A中", "中"]);
}

#[test]
fn a_standard_font_without_a_file_is_drawn_by_its_free_twin() {
    assert_eq!(inks("times", &[1]), ["times [100, -600, 400, 0]"]);
}

#[test]
fn a_damaged_font_is_named_or_drawn() {
    let (good, page) = (make::ttf(), page("named", &[0, 1]));
    let reason = "blocks.ttf: it is not a valid TrueType or OpenType font".into();
    let problems = marks(&mut with_fonts(&[("blocks.ttf", good[..130].into())]), &page).1;
    assert_eq!(problems, [Problem::NoOutlines { font: "named".into(), reason }]);
    for offset in 0..good.len() {
        let mut renderer = with_fonts(&[("blocks.ttf", [&good[..offset], &[255], &good[offset + 1..]].concat())]);
        let (pages, options) = ([page.clone()], ExportOptions::default());
        assert!(renderer.export(ExportFormat::Pdf, &pages, &options, &mut |_| ControlFlow::Continue(())).is_ok());
    }
}

#[test]
fn programs_are_embedded_in_pdf_and_outlines_elsewhere() {
    let has = |file: &[u8], part: &str| file.windows(part.len()).any(|window| window == part.as_bytes());
    for (font, mark) in [("named", "/Length1"), ("leaning", "/Length1"), ("plain", "/Type1C")] {
        assert!(has(&assert_pdf_looks_the_same(with_fonts(&[]), page(font, &[0, 1, 0])), mark), "{font}");
    }
    assert!(has(&export(&mut with_fonts(&[]), ExportFormat::PostScript, page("own", b"A")), "/FontType 3"));
    assert!(has(&export(&mut with_fonts(&[]), ExportFormat::Svg, page("own", b"A")), "<path"));
}

#[test]
#[ignore = "needs TeX Live and Poppler"]
fn poppler_reads_installed_fonts_from_an_export() {
    let output = |program: &str, arguments: &[&str]| {
        let output = Command::new(program).args(arguments).output().unwrap();
        assert_eq!(String::from_utf8_lossy(&output.stderr), "");
        String::from_utf8(output.stdout).unwrap().trim().to_owned()
    };
    let cases = [
        ("compact", "installed.otf", "lmroman10-regular.otf", "CID Type 0C"),
        ("hinted", "installed.ttf", "Arvo-Bold.ttf", "CID TrueType"),
    ];
    for (font, name, installed, kind) in cases {
        let renderer = with_fonts(&[(name, fs::read(output("kpsewhich", &[installed])).unwrap())]);
        let file = tempfile::NamedTempFile::new().unwrap();
        fs::write(&file, assert_pdf_looks_the_same(renderer, page(font, &[0, 1, 2]))).unwrap();
        let path = file.path().to_str().unwrap();
        assert!(output("pdffonts", &[path]).contains(kind), "{font}");
        assert_eq!(output("pdftotext", &["-raw", path, "-"]), "éAg");
    }
}
