//! Figures and drawings, from a DVI page to its pixels.

#![allow(clippy::unwrap_used)]

use std::{
    borrow::Cow,
    io::Cursor,
    sync::{
        Arc, Mutex,
        atomic::{AtomicUsize, Ordering},
    },
};

use image::{ImageFormat, Rgb, RgbImage};
use quoin_dvi::{Document, Page, Paper};
use quoin_render::*;

const EPS: &[u8] =
    b"%!PS-Adobe-3.0 EPSF-3.0\r%%BoundingBox: (atend)\r%%BoundingBox: 0 0 1 1\r%%BoundingBox: 10 20 110 70\r";
const RED: [u8; 3] = [255, 0, 0];
const BLUE: [u8; 3] = [0, 0, 255];
const WHITE: [u8; 3] = [255; 3];

fn bitmap(format: ImageFormat, width: u32, colour: [u8; 3]) -> Vec<u8> {
    let mut file = Cursor::new(Vec::new());
    RgbImage::from_pixel(width, 20, Rgb(colour)).write_to(&mut file, format).unwrap();
    file.into_inner()
}

/// It has no table of its objects, which readers must put up with.
fn pdf(page_entries: &str, content: &str) -> Vec<u8> {
    let objects = format!(
        "%PDF-1.4\n1 0 obj <</Type/Catalog/Pages 2 0 R>> endobj\n2 0 obj <</Type/Pages/Kids[3 0 R]/Count 1>> endobj\n\
         3 0 obj <</Type/Page/Parent 2 0 R/Contents 4 0 R{page_entries}>> endobj\n\
         4 0 obj <</Length {}>> stream\n{content}\nendstream endobj\ntrailer <</Root 1 0 R>>\n",
        content.len()
    );
    objects.into_bytes()
}

fn bounds(file: &[u8], page_box: Option<PageBox>) -> [f64; 4] {
    measure_figure(file, 1, page_box).unwrap().bounds.map(|edge| (edge * 100.0).round() / 100.0)
}

/// Every figure's name leads to the same file, which can be changed.
#[derive(Clone, Default)]
struct Disk {
    file: Arc<Mutex<(u64, Vec<u8>)>>,
    reads: Arc<AtomicUsize>,
}

impl Disk {
    fn with(file: Vec<u8>) -> Disk {
        Disk { file: Arc::new(Mutex::new((0, file))), ..Disk::default() }
    }

    fn save(&self, file: Vec<u8>) {
        let mut stored = self.file.lock().unwrap();
        *stored = (stored.0 + 1, file);
    }
}

impl FontFiles for Disk {
    fn read(&self, file_name: &str) -> Result<Cow<'static, [u8]>, String> {
        BundledFonts.read(file_name)
    }

    fn figure(&self, _: &str) -> Result<Vec<u8>, String> {
        self.reads.fetch_add(1, Ordering::Relaxed);
        Ok(self.file.lock().unwrap().1.clone())
    }

    fn figure_version(&self, _: &str) -> Option<u64> {
        Some(self.file.lock().unwrap().0)
    }
}

/// Each item is a special at the origin, which is at pixel (72, 72) at 72 dpi, or `rule` for a square of 20 points.
fn page(items: &[&str]) -> Page {
    let preamble = &include_bytes!("data/page.dvi")[..14];
    let side = (20i32 << 16).to_be_bytes();
    let commands = items.iter().flat_map(|&item| match item {
        "rule" => [&[137][..], &side, &side].concat(),
        special => [&[242][..], &(special.len() as u32).to_be_bytes(), special.as_bytes()].concat(),
    });
    Document::read(&[preamble, &[0, 139], &[0; 44], &commands.collect::<Vec<_>>(), &[140]].concat()).pages.remove(0)
}

fn draw(renderer: &mut Renderer, page: &Page) -> Drawing {
    renderer.draw_part(page, Paper::default(), PixelRect { x: 0, y: 0, width: 200, height: 100 }, 72.0).unwrap()
}

fn pixel(image: &Image, x: u32, y: u32) -> [u8; 3] {
    *image.rgba()[4 * (y * image.width() + x) as usize..].first_chunk().unwrap()
}

#[test]
fn a_bitmap_is_measured_by_its_resolution() {
    let (mut png, mut jpeg) = (bitmap(ImageFormat::Png, 30, RED), bitmap(ImageFormat::Jpeg, 30, RED));
    assert_eq!([bounds(&png, None), bounds(&jpeg, None)], [[0.0, 0.0, 30.0, 20.0]; 2]);

    png.splice(33..33, *b"\0\0\0\x09pHYs\0\0\x2e\x23\0\0\x17\x12\x01....");
    assert_eq!(bounds(&png, None), [0.0, 0.0, 7.2, 9.6]);

    let exif = b"\xff\xe1\0\x32Exif\0\0II*\0\x08\0\0\0\x02\0\x1a\x01\x05\0\x01\0\0\0\x22\0\0\0\
        \x1b\x01\x05\0\x01\0\0\0\x22\0\0\0\x90\0\0\0\x01\0\0\0";
    assert_eq!(bounds(&[&jpeg[..2], exif, &jpeg[20..]].concat(), None), [0.0, 0.0, 15.0, 10.0]);
    jpeg.splice(20..20, *exif);
    assert_eq!(bounds(&jpeg, None), [0.0, 0.0, 30.0, 20.0], "JFIF wins even without a unit");
    jpeg[13..18].copy_from_slice(&[1, 0, 144, 0, 36]);
    assert_eq!(bounds(&jpeg, None), [0.0, 0.0, 15.0, 40.0]);
}

#[test]
fn a_pdf_page_is_measured_by_the_box_asked_for_and_turned() {
    let file = pdf("/MediaBox[0 0 200 100]/ArtBox[10 20 70 50]", "");
    assert_eq!(bounds(&file, None), [10.0, 20.0, 70.0, 50.0]);
    assert_eq!(bounds(&file, Some(PageBox::Trim)), [0.0, 0.0, 200.0, 100.0]);
    assert_eq!(bounds(&pdf("/MediaBox[10 20 70 50]/Rotate 90", ""), None), [10.0, 20.0, 40.0, 80.0]);
    assert_eq!(measure_figure(&file, 2, None), Err(FigureError::NoPage { page: 2, pages: 1 }));
}

#[test]
fn the_media_box_shows_what_the_crop_box_hides() {
    let content = "1 0 0 rg 0 0 30 20 re f 0 0 1 rg 0 0 10 10 re f";
    let disk = Disk::with(pdf("/MediaBox[0 0 30 20]/CropBox[0 0 10 10]/Rotate 90/UserUnit 2", content));
    let image = draw(&mut Renderer::new(disk), &page(&["pdf:image pagebox mediabox (a.pdf)"])).image;
    assert_eq!([(75, 45), (90, 70), (93, 70)].map(|(x, y)| pixel(&image, x, y)), [BLUE, RED, WHITE]);
}

#[test]
fn an_eps_file_may_give_its_box_at_the_end() {
    assert_eq!(bounds(EPS, None), [10.0, 20.0, 110.0, 70.0]);
    assert_eq!(measure_figure(b"%!PS\n", 1, None), Err(FigureError::NoBoundingBox));
}

#[test]
fn a_bitmap_that_is_cut_short_or_huge_is_refused() {
    for format in [ImageFormat::Png, ImageFormat::Jpeg] {
        let file = bitmap(format, 30, RED);
        assert_eq!(check_figure(&file, 1), Ok(()));
        assert!((0..file.len() - 20).all(|length| check_figure(&file[..length], 1).is_err()));
    }
    let mut huge = bitmap(ImageFormat::Png, 30, RED);
    huge[16..24].copy_from_slice(&[0, 1, 0, 0, 0, 1, 0, 0]);
    assert_eq!(check_figure(&huge, 1), Err(FigureError::TooLarge { width: 65536, height: 65536 }));
}

#[test]
fn an_image_with_a_huge_mask_is_not_decoded() {
    for key in ["SMask", "Mask"] {
        let image = "/Subtype/Image/ColorSpace/DeviceGray/BitsPerComponent 8/Length 1";
        let file = format!(
            "%PDF-1.4\n1 0 obj<</Type/Catalog/Pages 2 0 R>>endobj\n2 0 obj<</Type/Pages/Kids[3 0 R]/Count 1>>endobj\n\
             3 0 obj<</Type/Page/Parent 2 0 R/MediaBox[0 0 9 9]/Contents 4 0 R/Resources<</XObject<</I 5 0 R>>>>>>endobj\n\
             4 0 obj<</Length 5>>stream\n/I Do\nendstream endobj\n\
             5 0 obj<<{image}/Width 1/Height 1/{key} 6 0 R>>stream\na\nendstream endobj\n\
             6 0 obj<<{image}/Width 1073741823/Height 7>>stream\na\nendstream endobj\ntrailer<</Root 1 0 R>>\n"
        );
        let drawing = draw(&mut Renderer::new(Disk::with(file.into())), &page(&["pdf:image (a.pdf)"]));
        assert!(drawing.problems.iter().any(|it| it.to_string().contains("1073741823")), "{:?}", drawing.problems);
    }
}

#[test]
fn a_figure_is_read_once_and_again_when_it_changes() {
    let disk = Disk::with(bitmap(ImageFormat::Png, 30, RED));
    let (mut renderer, page) = (Renderer::new(disk.clone()), page(&["pdf:image (a.png)"]));
    for _ in 0..2 {
        let drawing = draw(&mut renderer, &page);
        assert_eq!([pixel(&drawing.image, 101, 52), pixel(&drawing.image, 102, 52)], [RED, WHITE]);
        assert_eq!(drawing.pictures, [PixelRect { x: 72, y: 52, width: 30, height: 20 }]);
    }
    assert_eq!(disk.reads.load(Ordering::Relaxed), 1);
    for (width, colour) in [(30, BLUE), (50, RED)] {
        disk.save(bitmap(ImageFormat::Png, width, colour));
        assert_eq!(pixel(&draw(&mut renderer, &page).image, 71 + width, 60), colour);
    }
}

#[test]
fn a_trimmed_figure_is_cut() {
    let page = page(&["pdf:image bbox 10 5 20 15 clip 1 (a.png)"]);
    let image = draw(&mut Renderer::new(Disk::with(bitmap(ImageFormat::Png, 30, RED))), &page).image;
    assert_eq!([71, 72, 81, 82].map(|x| pixel(&image, x, 65)), [WHITE, RED, RED, WHITE]);
    assert_eq!([61, 62, 71, 72].map(|y| pixel(&image, 75, y)), [WHITE, RED, RED, WHITE]);
}

#[test]
fn eps_without_ghostscript_is_a_labelled_frame_of_its_size() {
    let page = page(&["PSfile=\"a.eps\" llx=10 lly=20 urx=110 ury=70"]);
    let drawing = draw(&mut Renderer::new(Disk::with(EPS.to_vec())), &page);
    assert_eq!(drawing.problems, [Problem::Figure { name: "a.eps".into(), reason: "EPS needs Ghostscript".into() }]);
    assert_eq!(drawing.pictures, []);
    let is_inked = |x, y| pixel(&drawing.image, x, y) != WHITE;
    assert!(is_inked(72, 30) && is_inked(171, 30) && is_inked(90, 22) && !is_inked(174, 30) && !is_inked(90, 30));
    assert!((110..134).filter(|&x| is_inked(x, 47)).count() > 10);
}

#[test]
fn ink_and_drawings_keep_their_order() {
    let square = "pdf:content 0 0 1 rg 10 0 20 20 re f";
    let mut renderer = Renderer::new(BundledFonts);
    for (items, on_top) in
        [(["color push rgb 1 0 0", "rule", square], BLUE), (["color push rgb 1 0 0", square, "rule"], RED)]
    {
        let image = draw(&mut renderer, &page(&items)).image;
        assert_eq!([75, 85, 95].map(|x| pixel(&image, x, 60)), [RED, on_top, BLUE]);
    }
}

#[test]
fn a_blend_mode_sees_the_ink_beneath() {
    let page = page(&[
        "rule",
        "pdf:put @resources <</ExtGState <</Marker <</BM /Multiply>> >> >>",
        "pdf:content /Marker gs 1 0 0 rg 10 0 20 20 re f",
    ]);
    let image = draw(&mut Renderer::new(BundledFonts), &page).image;
    assert_eq!([85, 95].map(|x| pixel(&image, x, 60)), [[0; 3], RED]);
}

#[test]
fn a_blend_mode_applies_to_the_type_3_glyphs_of_a_figure() {
    let resources = "/MediaBox[0 0 60 50]/Resources<</ExtGState<</Marker<</BM/Multiply>>>>/Font<</F<</Type/Font/Subtype/Type3\
        /FontBBox[0 0 1 1]/FontMatrix[1 0 0 1 0 0]/FirstChar 97/LastChar 97/Widths[1]/Encoding<</Differences[97/a]>>\
        /CharProcs<</a 5 0 R>>>>>>>>";
    let file = String::from_utf8(pdf(resources, "/Marker gs 1 0 0 rg BT /F 20 Tf 10 0 Td (a) Tj ET")).unwrap();
    let glyph = "5 0 obj <</Length 27>> stream\n1 0 0 0 1 1 d1 0 0 1 1 re f\nendstream endobj\ntrailer";
    let mut renderer = Renderer::new(Disk::with(file.replace("trailer", glyph).into()));
    let image = draw(&mut renderer, &page(&["rule", "pdf:epdf (a.pdf)"])).image;
    assert_eq!([85, 95].map(|x| pixel(&image, x, 60)), [[0; 3], RED]);
}

#[test]
fn a_mesh_can_be_given_as_a_dictionary_followed_by_its_stream() {
    let page = page(&[
        "pdf:object @mesh <</ShadingType 5/VerticesPerRow 2/BitsPerCoordinate 8/BitsPerComponent 8/Length 24\
         /ColorSpace/DeviceGray/Decode[0 255 0 255 0 1]/Filter/ASCIIHexDecode>> stream\n000000FF00FF00FF00FFFFFFendstream",
        "pdf:put @resources <</Shading <</Mesh @mesh>> >>",
        "pdf:content /Mesh sh",
    ]);
    let image = draw(&mut Renderer::new(BundledFonts), &page).image;
    assert!(pixel(&image, 172, 50)[0].abs_diff(100) <= 1);
    assert_eq!(pixel(&image, 172, 80), WHITE);
}

#[test]
fn a_drawing_nested_too_deeply_is_left_out_with_a_message() {
    let nested = format!("pdf:content {} 0 0 9 9 re f", "0 0 m 50 0 l 0 50 l W n ".repeat(1000));
    let drawing = draw(&mut Renderer::new(BundledFonts), &page(&[&nested, "rule"]));
    assert_eq!(drawing.problems, [Problem::DrawingTooComplex]);
    assert_eq!(pixel(&drawing.image, 85, 60), [0; 3]);
}

#[test]
fn a_figure_whose_form_includes_itself_twice_is_given_up() {
    let file = String::from_utf8(pdf("/MediaBox[0 0 60 50]/Resources<</XObject<</X 4 0 R>>>>", "/X Do /X Do")).unwrap();
    let file = file.replace("<</Length", "<</Subtype/Form/BBox[0 0 9 9]/Length");
    let (mut renderer, pages) = (Renderer::new(Disk::with(file.into())), [page(&["pdf:epdf (a.pdf)"])]);
    let problem = Problem::Figure { name: "a.pdf".into(), reason: FigureError::TooComplex.to_string() };
    assert_eq!(draw(&mut renderer, &pages[0]).problems, [problem]);
    let go_on = &mut |_| std::ops::ControlFlow::Continue(());
    let exported = renderer.export(ExportFormat::Svg, &pages, &Default::default(), go_on).unwrap();
    assert_eq!(exported.problems.len(), 1);
}

#[test]
fn tiles_of_a_figure_join() {
    let resources = "/MediaBox[0 0 60 50]/Resources<</ExtGState<</Half<</ca .5>>>>/Shading<</Ball<</ShadingType 3\
        /ColorSpace/DeviceRGB/Coords[20 20 0 25 25 22]/Function<</FunctionType 2/Domain[0 1]/N 1/C0[1 0 0]/C1[0 1 1]>>>>>>>>";
    let content = "/Ball sh [3 2] 0 d 2 w 0 0 m 20 70 40 -20 60 50 c S 7.5 3.25 40 .1 re f \
        /Half gs 5 5 m 55 9 l 30 48 l W n 0 0 1 rg 10 10 33.3 33.3 re f";
    let mut renderer = Renderer::new(Disk::with(pdf(resources, content)));
    let page = page(&["pdf:epdf (a.pdf)"]);
    let mut part = |x, y, side| {
        renderer.draw_part(&page, Paper::default(), PixelRect { x, y, width: side, height: side }, 150.0).unwrap().image
    };
    let whole = part(140, 30, 148);
    assert!(whole.rgba().chunks(4).filter(|pixel| pixel[..3] != WHITE).count() > 6000);
    for (left, top) in (0..16).map(|index| (index % 4 * 37, index / 4 * 37)) {
        let tile = part(140 + left, 30 + top, 37);
        for (x, y) in (0..37 * 37).map(|index| (index % 37, index / 37)) {
            let (a, b) = (pixel(&tile, x, y), pixel(&whole, left + x, top + y));
            assert!(
                (0..3).all(|channel| a[channel].abs_diff(b[channel]) <= 2),
                "{a:?} {b:?} at {x} {y} in {left} {top}"
            );
        }
    }
}
