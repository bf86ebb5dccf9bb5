//! Reads XDV files that are put together here.

use quoin_dvi::{Document, Fault, Mark, XdvMark};

fn numbers(values: &[i32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_be_bytes()).collect()
}

/// Defines and selects a font with every flag.
fn font(number: u8) -> Vec<u8> {
    let style = numbers(&[2, 0x1020_3040, 0x1_8000, 0x4000, 0x2000]);
    [&[252][..], &numbers(&[number.into(), 655_360]), &[0x73, 0, 5], b"a.ttc", &style, &[171 + number]].concat()
}

fn word(text: &str) -> Vec<u8> {
    let units: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
    let start = if text.is_empty() { vec![253] } else { [vec![254, 0, units.len() as u8 / 2], units].concat() };
    [start, numbers(&[900]), vec![0, 2], numbers(&[0, 0, 400, -30]), vec![0, 7, 1, 0]].concat()
}

fn read(version: u8, body: &[u8]) -> Document {
    let preamble = [&[247, version][..], &numbers(&[25_400_000, 473_628_672, 1000]), &[0]].concat();
    let page = [&[139][..], &numbers(&[0; 10]), &numbers(&[-1]), body, &[140]].concat();
    let postamble = [&[248][..], &numbers(&[15, 0, 0, 0, 0, 0, 0]), &[249]].concat();
    let trailer = [&numbers(&[15 + page.len() as i32])[..], &[version], &[223; 4]].concat();
    Document::read(&[preamble, page, postamble, trailer].concat())
}

#[test]
fn a_native_font_has_its_file_and_style() {
    let document = read(7, &font(0));
    assert_eq!(document.errors, []);
    let definition = &document.pages[0].fonts()[0];
    let style = definition.native.as_ref().unwrap();
    assert!(document.pages[0].is_xdv() && style.is_vertical);
    assert_eq!((&*definition.name, definition.size, style.index), ("a.ttc", 655_360, 2));
    assert_eq!(style.rgba, Some([0x10, 0x20, 0x30, 0x40]));
    assert_eq!([style.extend, style.slant, style.embolden], [0x1_8000, 0x4000, 0x2000].map(Some));
}

#[test]
fn words_advance_and_keep_their_text() {
    let page = &read(7, &[font(0), word(""), word("𝑥é")].concat()).pages[0];
    let place = |mark| if let Mark::Glyph(glyph) = mark { Some((glyph.code, glyph.h, glyph.v)) } else { None };
    let glyphs: Vec<_> = page.marks(|_| None).filter_map(place).collect();
    assert_eq!(glyphs, [(7, 0, 0), (256, 400, -30), (7, 900, 0), (256, 1300, -30)]);
    let text = |mark| if let XdvMark::Word(word) = mark { Some(word.text()) } else { None };
    assert_eq!(page.xdv_marks(|_| None).filter_map(text).collect::<Vec<_>>(), [None, Some("𝑥é".into())]);
}

#[test]
fn a_page_is_the_same_whatever_its_fonts_numbers() {
    let page = |number, text| read(7, &[font(number), word(text)].concat()).pages.remove(0);
    assert_eq!(page(0, "a"), page(9, "a"));
    assert_ne!(page(0, "a"), page(0, "b"));
}

#[test]
fn misplaced_commands_are_faults() {
    let fault = |version, body: &[u8]| read(version, body).errors[0].fault;
    assert_eq!(fault(2, &font(0)), Fault::Unexpected(252));
    assert_eq!(fault(7, &word("")), Fault::NoFont);
    assert_eq!(fault(7, &[font(0), vec![b'a']].concat()), Fault::WrongFontKind);
    assert_eq!(fault(7, &[font(0), vec![253, 0, 0, 0, 0, 255, 255]].concat()), Fault::Truncated);
    assert_eq!(fault(5, &[]), Fault::Version(5));
}
