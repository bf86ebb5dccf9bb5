use std::{borrow::Cow, ops::Range};

use quoin_dvi::{Document, Page, Paper};
use quoin_render::{BundledFonts, FontFiles, Image, PixelRect, Problem, RenderError, Renderer};
use quoin_scene::units::POINTS_PER_INCH;

const FILE: &[u8] = include_bytes!("data/page.dvi");
const POINT: i32 = 65536;
const CORNER: PixelRect = PixelRect { x: 0, y: 0, width: 400, height: 400 };

fn text_page() -> Page {
    Document::read(FILE).pages.remove(0)
}

/// A page with these commands, and `cmr10` selected.
fn page_of(magnification: i32, commands: &[u8]) -> Page {
    let font = [&[243, 0, 0, 0, 0, 0, 0, 10, 0, 0, 0, 10, 0, 0, 0, 5][..], b"cmr10", &[171]].concat();
    let file = [&FILE[..10], &magnification.to_be_bytes(), &[0, 139], &[0; 44], &font, commands, &[140]].concat();
    Document::read(&file).pages.remove(0)
}

fn rule(h: i32, v: i32, width: i32, height: i32) -> Vec<u8> {
    let [h, v, width, height] = [h, v, width, height].map(i32::to_be_bytes);
    [&[141, 146][..], &h, &[160], &v, &[137], &height, &width, &[142]].concat()
}

fn draw(page: &Page, rect: PixelRect, dpi: f64) -> Image {
    Renderer::new(BundledFonts).draw_rect(page, rect, dpi).expect("a small image").image
}

fn ink(image: &Image) -> impl Iterator<Item = (u32, u32, f64)> {
    let pixels = image.rgba().as_chunks::<4>().0.iter().zip(0..).filter(|(pixel, _)| pixel[0] != 255);
    pixels.map(|(pixel, index)| (index % image.width(), index / image.width(), f64::from(255 - pixel[0]) / 255.0))
}

/// The columns and the rows that have ink.
fn extent(image: &Image) -> [Range<u32>; 2] {
    let (columns, rows): (Vec<u32>, Vec<u32>) = ink(image).map(|(x, y, _)| (x, y)).unzip();
    [columns, rows].map(|all| all.iter().min().map_or(0, |&first| first)..all.iter().max().map_or(0, |last| last + 1))
}

#[test]
fn a_glyph_lands_where_its_outline_says() {
    // In cmr10's AFM file, H spans 33 to 716 across and 0 to 683 upwards. Here an em is 100 pixels.
    let rect = PixelRect { x: 700, y: 600, ..CORNER };
    assert_eq!(extent(&draw(&page_of(1000, b"H"), rect, 722.7)), [26..95, 54..123]);
}

#[test]
fn magnification_scales_about_the_origin() {
    let block = rule(10 * POINT, 30 * POINT, 20 * POINT, 10 * POINT);
    assert_eq!(extent(&draw(&page_of(1000, &block), CORNER, POINTS_PER_INCH)), [82..102, 92..102]);
    assert_eq!(extent(&draw(&page_of(2000, &block), CORNER, POINTS_PER_INCH)), [92..132, 112..132]);
}

#[test]
fn a_glyph_moves_by_fractions_of_a_pixel() {
    let centre = |quarters: i32| {
        let commands = [&[146][..], &(quarters * POINT / 4).to_be_bytes(), b"o"].concat();
        let image = draw(&page_of(1000, &commands), CORNER, POINTS_PER_INCH);
        ink(&image).map(|(x, _, ink)| f64::from(x) * ink).sum::<f64>() / ink(&image).map(|dot| dot.2).sum::<f64>()
    };
    let centres = [0, 1, 2, 3, 4].map(centre);
    assert!(centres.windows(2).all(|pair| (0.15..0.35).contains(&(pair[1] - pair[0]))), "{centres:?}");
}

#[test]
fn equal_rules_are_equally_thick_and_never_vanish() {
    let mut renderer = Renderer::new(BundledFonts);
    let cases = [(1, 144.0, 1), (26214, 20.0, 1), (26214, 144.0, 1), (26214, 300.0, 2), (POINT, 200.0, 3)];
    for (thickness, dpi, pixels) in cases {
        for offset in (0..POINT).step_by(5003) {
            let [level, upright] = [(9 * POINT, thickness), (thickness, 9 * POINT)].map(|(width, height)| {
                let rect = PixelRect { x: dpi as u32 - 20, y: dpi as u32 - 20, width: 60, height: 60 };
                let page = page_of(1000, &rule(offset, offset, width, height));
                let image = renderer.draw_rect(&page, rect, dpi).unwrap().image;
                assert!(ink(&image).all(|dot| dot.2 == 1.0));
                extent(&image)
            });
            assert_eq!([level[1].len(), upright[0].len()], [pixels; 2], "{thickness} sp at {dpi} dpi");
        }
    }
}

#[test]
fn rules_end_to_end_leave_no_gap() {
    let pieces: Vec<u8> = (0..30).flat_map(|index| rule(index * 171_717, 0, 171_717, 26214)).collect();
    let image = draw(&page_of(1000, &pieces), CORNER, 144.0);
    assert_eq!(ink(&image).count(), extent(&image)[0].len());
}

/// At the higher resolution the letters are too large for the cache, and are filled in pieces.
#[test]
fn tiles_join_without_a_seam() {
    for (dpi, x, y, tolerance) in [(144.0, 140, 140, 0), (9000.0, 9200, 9700, 2)] {
        let (page, mut renderer) = (text_page(), Renderer::new(BundledFonts));
        let whole = draw(&page, PixelRect { x, y, width: 210, height: 210 }, dpi);
        assert!((1000..40_000).contains(&ink(&whole).count()));
        for (left, top) in (0..9).map(|tile| (tile % 3 * 70, tile / 3 * 70)) {
            let rect = PixelRect { x: x + left, y: y + top, width: 70, height: 70 };
            let tile = renderer.draw_rect(&page, rect, dpi).unwrap().image;
            for (pixel, index) in tile.rgba().chunks(4).zip(0..) {
                let expected = whole.rgba()[4 * ((top + index / 70) * 210 + left + index % 70) as usize];
                assert!(pixel[0].abs_diff(expected) <= tolerance, "{dpi} dpi, {rect:?}");
            }
        }
    }
}

#[test]
fn a_png_holds_the_pixels_of_the_whole_sheet() {
    let drawing = Renderer::new(BundledFonts).draw(&text_page(), Paper::LETTER, 50.0).unwrap();
    let decoded = image::load_from_memory(&drawing.image.to_png().unwrap()).unwrap().into_rgba8();
    assert_eq!((decoded.dimensions(), &drawing.problems[..]), ((425, 550), &[][..]));
    assert!(decoded.as_raw() == drawing.image.rgba());
}

#[test]
fn a_missing_font_is_named_and_the_rest_is_drawn() {
    let files = |name: &str| -> Result<Cow<'static, [u8]>, String> {
        if name == "cmti10.pfb" { Err("not here".into()) } else { BundledFonts.read(name) }
    };
    let drawing = Renderer::new(files).draw_rect(&text_page(), CORNER, 100.0).unwrap();
    assert_eq!(drawing.problems, [Problem::NoOutlines { font: "cmti10".into(), reason: "not here".into() }]);
    assert!(ink(&drawing.image).count() > 1000);
}

#[test]
fn a_missing_glyph_is_named_once_even_outside_the_tile() {
    let page = page_of(1000, &[128, 250, 128, 250]);
    let drawing = Renderer::new(BundledFonts).draw_rect(&page, CORNER, 5000.0).unwrap();
    assert_eq!(drawing.problems, [Problem::NoGlyph { font: "cmr10".into(), code: 250 }]);
}

#[test]
fn impossible_images_are_refused() {
    let mut renderer = Renderer::new(BundledFonts);
    let mut error = |dpi| renderer.draw(&text_page(), Paper::LETTER, dpi).unwrap_err();
    assert!([0.0, -1.0, f64::NAN].into_iter().all(|dpi| matches!(error(dpi), RenderError::Resolution(_))));
    assert!([1e4, 1e300].into_iter().all(|dpi| matches!(error(dpi), RenderError::TooLarge { .. })));
}

#[test]
fn any_resolution_draws_a_tile() {
    for dpi in [1e-300, 0.01, 1e5, 1e7, 1e9, f64::MAX] {
        let rect = PixelRect { x: (dpi * 1.05) as u32, y: (dpi * 1.1) as u32, width: 16, height: 16 };
        assert_eq!(draw(&text_page(), rect, dpi).rgba().len(), 4 * 16 * 16);
    }
}

#[test]
fn what_is_left_of_a_damaged_file_is_drawn() {
    let (mut renderer, mut drawn) = (Renderer::new(BundledFonts), 0);
    for (offset, byte) in (0..FILE.len()).flat_map(|offset| [0, 127, 255].map(|byte| (offset, byte))) {
        let mut file = FILE.to_vec();
        file[offset] = byte;
        for page in Document::read(&file).pages {
            renderer.draw_rect(&page, PixelRect { x: 36, y: 36, width: 16, height: 16 }, 36.0).unwrap();
            drawn += 1;
        }
    }
    assert!(drawn > FILE.len());
}

#[test]
fn a_recycled_image_leaves_no_trace() {
    let (mut renderer, page) = (Renderer::new(BundledFonts), page_of(1000, b"H"));
    for rect in [CORNER, PixelRect { x: 50, ..CORNER }] {
        renderer.recycle(draw(&text_page(), CORNER, 72.0));
        assert_eq!(renderer.draw_rect(&page, rect, 72.0).expect("a small image").image, draw(&page, rect, 72.0));
    }
}
