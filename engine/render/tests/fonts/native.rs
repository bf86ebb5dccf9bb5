//! The native fonts, links, paper and font maps of XDV pages.

use std::ops::ControlFlow;

use quoin_dvi::{Document, Page, Paper};
use quoin_render::{ExportFormat, ExportOptions, Exported, PixelRect, Problem, Query, Renderer, SearchIndex};

use super::{
    make,
    make_xdv::{self, ALTERNATE_LIGATURE, EM, LARGE_PARENTHESIS, LIGATURE, glyph, select, special, word},
    marks, text,
};

/// At 100 pixels to the em, the origin is 100 pixels from the top and the left of this.
const AROUND_ORIGIN: PixelRect = PixelRect { x: 623, y: 623, width: 300, height: 200 };
const DPI: f64 = 722.7;
const SPACE: [u8; 4] = [145, 4, 0, 0];

fn renderer(more: &[(&str, Vec<u8>)]) -> Renderer {
    super::renderer(&[&[("a.ttf", make_xdv::font(0)), ("a.ttc", make_xdv::collection())], more].concat())
}

fn pages(commands: &[Vec<u8>]) -> Vec<Page> {
    Document::read(&make_xdv::file(commands)).pages
}

fn styled(flags: u16, operands: &[i32], commands: &[u8]) -> Page {
    pages(&[[&select(0, "a.ttf", 0, flags, operands), commands].concat()]).remove(0)
}

fn spelled(letters: &str) -> Vec<u8> {
    word("", &Vec::from_iter(letters.chars().map(glyph)), EM / 2)
}

fn export(renderer: &mut Renderer, format: ExportFormat, page: &Page) -> Exported {
    let pages = std::slice::from_ref(page);
    renderer.export(format, pages, &ExportOptions::default(), &mut |_| ControlFlow::Continue(())).unwrap()
}

/// The left, top, right and bottom of the ink in hundredths of an em from the origin, and the colour in its middle.
fn ink(mut renderer: Renderer, page: &Page) -> ([i32; 4], [u8; 3]) {
    let drawing = renderer.draw_rect(page, AROUND_ORIGIN, DPI).unwrap();
    assert_eq!(drawing.problems, []);
    let pixels = drawing.image.rgba().as_chunks::<4>().0;
    let inked =
        || (0..).zip(pixels).filter(|(_, pixel)| pixel[1] < 200).map(|(at, _)| [at % 300 - 100, at / 300 - 100]);
    let [left, top] = [0, 1].map(|axis| inked().map(|it: [i32; 2]| it[axis]).min().unwrap());
    let [right, bottom] = [0, 1].map(|axis| inked().map(|it| it[axis]).max().unwrap() + 1);
    let [red, green, blue, _] = pixels[(((top + bottom) / 2 + 100) * 300 + (left + right) / 2 + 100) as usize];
    ([left, top, right, bottom], [red, green, blue])
}

#[test]
fn each_style_looks_the_same_on_screen_and_in_pdf() {
    let cases: [(u16, &[i32], _, _); 7] = [
        (0, &[], [10, -60, 40, 0], [0; 3]),
        (0x3000, &[2 << 16, 1 << 15], [20, -60, 110, 0], [0; 3]),
        (0x4000, &[1 << 16], [5, -65, 45, 5], [0; 3]),
        (0x200, &[0xff], [10, -60, 40, 0], [0; 3]),
        (0x200, &[0xffff], [10, -60, 40, 0], [0, 0, 255]),
        (0x200, &[0xff80], [10, -60, 40, 0], [127, 127, 255]),
        (0x100, &[], [28, -15, 88, 15], [0; 3]),
    ];
    let figure = pages(&[special("pdf:image matrix 1 0 0 1 -72 -720 (a.pdf)")]).remove(0);
    for (flags, operands, edges, colour) in cases {
        let page = styled(flags, operands, &spelled("f"));
        let file = export(&mut renderer(&[]), ExportFormat::Pdf, &page).bytes;
        for (found, found_colour) in [ink(renderer(&[]), &page), ink(renderer(&[("a.pdf", file)]), &figure)] {
            assert!(found.iter().zip(edges).all(|(one, other)| one.abs_diff(other) <= 1), "{flags:x}: {found:?}");
            assert!(found_colour.iter().zip(colour).all(|(one, other)| one.abs_diff(other) <= 2), "{found_colour:?}");
        }
    }
}

#[test]
fn a_font_is_found_by_its_bare_name_and_in_a_collection() {
    let expected = ink(renderer(&[]), &styled(0, &[], &spelled("f")));
    for (path, index) in [("/elsewhere/a.ttf", 0), ("C:\\Fonts\\a.ttf", 0), ("a", 0), ("a.ttc", 1)] {
        assert_eq!(ink(renderer(&[]), &pages(&[[select(0, path, index, 0, &[]), spelled("f")].concat()])[0]), expected);
    }
}

#[test]
fn substituted_glyphs_say_what_they_stand_for() {
    let said = |commands: Vec<u8>| text(&mut renderer(&[]), &styled(0, &[], &commands));
    assert_eq!(said(word("", &[LIGATURE, ALTERNATE_LIGATURE, LARGE_PARENTHESIS, 0], EM / 2)), "fifi(");
    assert_eq!(said([word("", &[3, 4], EM), SPACE.into(), spelled("i")].concat()), "fi i");
    assert_eq!(said(word("क्षि", &[3, 4], EM / 2)), "क्षि");
}

#[test]
fn text_from_right_to_left_is_read_in_the_order_of_typing() {
    let line =
        |words: &[&str]| styled(0, &[], &words.iter().map(|it| spelled(it)).collect::<Vec<_>>().join(&SPACE[..]));
    assert_eq!(text(&mut renderer(&[]), &line(&["(בב)", "fi", "ב\u{5b8}א"])), "א\u{5b8}ב fi (בב)");
    assert_eq!(text(&mut renderer(&[]), &line(&["f", "בב", "אא", "i"])), "f אא בב i");

    let text = renderer(&[]).text(&line(&["בא"]));
    assert_eq!(SearchIndex::new(&text).find(&Query::new("אב")), vec![0..2; 1]);
    assert_eq!([82.0, 77.5, 72.5].map(|x| text.position_at([x, 70.0])), [0, 1, 2]);
}

#[test]
fn ideographs_have_no_spaces_and_are_found_across_lines() {
    let commands = [spelled("中"), vec![145, 2, 0, 0], spelled("中"), vec![159, 12, 0, 0], spelled("中")].concat();
    let text = renderer(&[]).text(&styled(0, &[], &commands));
    assert_eq!(text.copy(0..9), "中中\n中\n");
    assert_eq!(SearchIndex::new(&text).find(&Query::new("中中中")), vec![0..4; 1]);
}

#[test]
fn exports_have_the_glyphs_and_never_vary() {
    let page = Document::read(&make_xdv::sampler("a.ttf")).pages.remove(0);
    let marks = [(ExportFormat::Pdf, "/Length1"), (ExportFormat::PostScript, "/f_i"), (ExportFormat::Svg, "中")];
    for (format, mark) in marks {
        let [first, second] = [(); 2].map(|()| export(&mut renderer(&[]), format, &page));
        assert!(first.bytes == second.bytes && first.problems.is_empty(), "{:?}", first.problems);
        assert!(String::from_utf8_lossy(&first.bytes).contains(mark), "{format:?}");
    }
}

#[test]
fn a_missing_or_damaged_font_is_named() {
    let problems = |path: &str, glyph: u16| {
        let page = pages(&[[select(0, path, 0, 0, &[]), word("", &[glyph], EM)].concat()]).remove(0);
        export(&mut renderer(&[]), ExportFormat::Pdf, &page).problems
    };
    let boxes = |font: &str, reason: &str| [Problem::NoOutlines { font: font.into(), reason: reason.into() }];
    assert_eq!(problems("/gone/b.otf", 999), boxes("b.otf", "no /gone/b.otf"));
    assert_eq!(problems("a.ttc", 1), boxes("a.ttc", "a.ttc: it is not a valid TrueType or OpenType font"));
    assert_eq!(problems("a.ttf", 999), [Problem::NoGlyph { font: "a.ttf".into(), code: 999 }]);

    let (good, page) = (make_xdv::font(0), Document::read(&make_xdv::sampler("a.ttf")).pages.remove(0));
    for offset in 0..good.len() {
        let mut renderer = renderer(&[("a.ttf", [&good[..offset], &[255], &good[offset + 1..]].concat())]);
        renderer.text(&page);
        let problems = export(&mut renderer, ExportFormat::Pdf, &page).problems;
        assert!(problems.iter().all(|problem| problem.to_string().contains("a.ttf")), "{problems:?}");
    }
}

#[test]
fn a_link_has_a_rectangle_for_each_box_at_its_own_depth() {
    let (begin, end) = (special("pdf:bann <</A<</S/URI/URI(a)>>>>"), special("pdf:eann"));
    let (outside, nested) =
        ([spelled("f"), vec![159, 20, 0, 0]].concat(), [vec![141], spelled("ff"), vec![142]].concat());
    let commands =
        [vec![141], begin, nested, spelled("f"), vec![142], outside, vec![141], spelled("f"), end, vec![142]];
    let links = renderer(&[]).navigation(&styled(0, &[], &commands.concat()), Paper::LETTER).links;
    let edges = links[0].rects.iter().map(|it| [it.left, it.bottom, it.right, it.top].map(f64::round));
    assert_eq!(edges.collect::<Vec<_>>(), [[72.0, 717.0, 82.0, 729.0], [77.0, 697.0, 82.0, 709.0]]);
}

#[test]
fn a_link_covers_a_picture_and_blank_space_if_asked() {
    let linked = |inside: Vec<u8>| [special("pdf:bann <</A<</S/URI/URI(a)>>>>"), inside, special("pdf:eann")].concat();
    let asking = [special("dvipdfmx:catch_phantom true height 8bp depth 2bp"), linked(SPACE.into())].concat();
    let picture = linked(special("pdf:image matrix .5 0 0 .5 0 0 page 0 (a.pdf)"));
    let file = export(&mut renderer(&[]), ExportFormat::Pdf, &styled(0, &[], &[])).bytes;
    let mut renderer = renderer(&[("a.pdf", file)]);
    let edges = |page: &Page| {
        let rect = renderer.navigation(page, Paper::LETTER).links.first()?.rects[0];
        Some([rect.left, rect.bottom, rect.right, rect.top].map(|edge| edge.round() as i32))
    };
    let found = Vec::from_iter(pages(&[linked(SPACE.into()), asking, linked(SPACE.into()), picture]).iter().map(edges));
    assert_eq!(found, [None, Some([72, 718, 76, 728]), Some([72, 718, 76, 728]), Some([72, 720, 378, 1116])]);
}

#[test]
fn each_page_may_have_its_own_paper() {
    let (default, own) = ("pdf:pagesize default", "pdf:pagesize width 144.54pt height 72.27pt");
    let pages = pages(&[default, own, default, "papersize=3in,4in", own, default].map(special));
    let size = |page: &Page| {
        let image = renderer(&[]).draw(page, Paper::LETTER, 10.0).unwrap().image;
        [image.width(), image.height()]
    };
    assert_eq!(
        pages.iter().map(size).collect::<Vec<_>>(),
        [[85, 110], [20, 10], [85, 110], [30, 40], [20, 10], [30, 40]]
    );
}

#[test]
fn a_map_line_holds_on_later_pages() {
    let letter = [&make::font_definition(0, "lost", 1000i32.to_be_bytes())[..], &[171, b'A']].concat();
    let pages = pages(&[letter.clone(), special("x:fontmapline lost default blocks -e 2"), letter]);
    let mut renderer = renderer(&[]);
    assert_eq!(marks(&mut renderer, &pages[2]), (vec!["lost [200, -600, 800, 0]".into()], vec![]));
    assert!(matches!(marks(&mut renderer, &pages[0]).1[..], [Problem::NoOutlines { .. }]));
    assert_ne!(pages[0], pages[2]);
}
