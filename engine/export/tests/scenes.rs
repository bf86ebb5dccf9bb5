//! What a scene can hold and DVI cannot: a stretched glyph, a glyph above 255, and a page with its own paper. Each goes
//! through drawing, searching and every export.

use std::{
    io::Write,
    ops::ControlFlow,
    process::{Command, Stdio},
    sync::Arc,
};

use kurbo::{BezPath, Rect, Shape as _, Vec2};
use quoin_draw::{Image, PixelRect, Rasterizer};
use quoin_export::{Exporter, OutputFormat, OutputOptions};
use quoin_figures::{FigureCache, measure_figure};
use quoin_fonts::FixWord;
use quoin_scene::{units::*, *};

/// Both have the code 44 in their blocks. The first is half as high as the second.
const LOW: GlyphId = GlyphId(44);
const HIGH: GlyphId = GlyphId(300);

/// Its glyphs are boxes, half an em wide.
struct Boxes;

impl GlyphTable for Boxes {
    fn glyph_count(&self) -> u16 {
        400
    }

    fn outline(&self, id: GlyphId) -> Option<BezPath> {
        Some(Rect::new(0.0, 0.0, 0.5, if id == HIGH { 1.0 } else { 0.5 }).to_path(0.0))
    }

    fn metrics(&self, _: GlyphId) -> Option<GlyphMetrics> {
        let [half, zero] = [FixWord(1 << 19), FixWord(0)];
        Some(GlyphMetrics { width: half, height: half, depth: zero, math_italic: zero })
    }

    fn text(&self, id: GlyphId) -> Option<String> {
        Some(if id == HIGH { "ж" } else { "a" }.to_owned())
    }
}

/// A unit of its grid is a big point, and so a pixel at 72 dpi.
fn blank([width, height]: [f64; 2]) -> Scene {
    let [width_pt, height_pt] = [width, height].map(|side| side * POINTS_PER_INCH / BIG_POINTS_PER_INCH);
    Scene::new(Paper { width_pt, height_pt }, Grid { inches_per_unit: 1.0 / BIG_POINTS_PER_INCH, magnification: 1.0 })
}

/// Left, top, right and bottom of each glyph of [`glyphs`], from the paper's top left corner.
const BOXES: [[u32; 4]; 5] =
    [[72, 62, 82, 72], [92, 52, 102, 72], [112, 62, 127, 72], [132, 52, 147, 72], [152, 52, 162, 72]];

/// Two glyphs at their natural width, the same two stretched, and one more that is not.
fn glyphs(paper: [f64; 2], is_in_drawing: bool) -> Scene {
    let font = Arc::new(RealFont::new("boxes", None, LikelyEncoding::Ascii, GlyphSource::Table(Box::new(Boxes))));
    let runs = [(1.0, &[(LOW, 0), (HIGH, 20)][..]), (1.5, &[(LOW, 40), (HIGH, 60)]), (1.0, &[(HIGH, 80)])];
    let mut scene = blank(paper);
    let shapes = runs.map(|(stretch, glyphs)| {
        let glyphs = glyphs.iter().map(|&(id, right)| RunGlyph { id, origin: [right, 0] });
        let mut run = GlyphRun::new(font.clone(), 20, glyphs.collect());
        run.stretch = stretch;
        scene.text.push_run(&run);
        Shape::Glyphs(run)
    });
    let origin = Vec2::new(72.0, paper[1] - 72.0);
    scene.parts.push(if is_in_drawing {
        drawing(shapes.map(|shape| DrawingStep::Ink { shape, origin }))
    } else {
        ScenePart::Plain(shapes.map(|shape| Ink { colour: Colour::BLACK, shape }).into())
    });
    scene
}

fn drawing(steps: impl IntoIterator<Item = DrawingStep>) -> ScenePart {
    let [open, close] = [b"q ", b"Q "].map(|text| DrawingStep::Operators(text.into()));
    ScenePart::Drawing([open].into_iter().chain(steps).chain([close]).collect())
}

const PAPERS: [[f64; 2]; 2] = [[200.0, 100.0], [180.0, 240.0]];

/// The glyphs as plain ink, and then in a drawing on other paper.
fn document() -> Vec<Scene> {
    vec![glyphs(PAPERS[0], false), glyphs(PAPERS[1], true)]
}

fn draw(scene: Scene, figure: Vec<u8>) -> Image {
    let figures = &mut FigureCache::new(Box::new(move |_: &str| Ok(figure.clone())));
    let rect = PixelRect::of_paper(scene.paper, 72.0).expect("the paper is small");
    let drawing = Rasterizer::default().draw(0, || scene, figures, rect, 72.0).expect("the paper is small");
    assert_eq!(drawing.problems, []);
    drawing.image
}

fn export(format: OutputFormat, page: Option<usize>) -> Vec<u8> {
    let (figures, mut options) = (&mut FigureCache::new(Box::new(BundledFonts)), OutputOptions::default());
    options.pages = page.map(|page| [page].into());
    let exported =
        Exporter::default().export(format, &mut document(), figures, &options, &mut |_| ControlFlow::Continue(()));
    exported.expect("there are pages").bytes
}

fn assert_shows_the_glyphs(image: &Image, paper: [f64; 2]) {
    assert_eq!([image.width(), image.height()].map(f64::from), paper);
    for (index, pixel) in (0..).zip(image.rgba().chunks(4)) {
        let (x, y) = (index % image.width(), index / image.width());
        let is_inside =
            |&[left, top, right, bottom]: &[u32; 4]| (left..right).contains(&x) && (top..bottom).contains(&y);
        assert_eq!(pixel[0] < 128, BOXES.iter().any(is_inside), "at {x}, {y} on {paper:?}");
    }
}

/// Each page is drawn as a figure, on paper of its own size.
fn assert_pdf_shows_the_document(file: &[u8]) {
    for (page, paper) in (1..).zip(PAPERS) {
        let [.., width, height] = measure_figure(file, page, None).expect("it has the page").bounds;
        let (mut scene, placement) = (blank([width, height]), FigurePlacement::default());
        scene.parts.push(drawing([DrawingStep::Figure(FigureUse {
            file: None,
            name: "a.pdf".into(),
            page,
            page_box: None,
            placement,
        })]));
        assert_shows_the_glyphs(&draw(scene, file.into()), paper);
    }
}

#[test]
fn they_are_drawn() {
    for (scene, paper) in document().into_iter().zip(PAPERS) {
        assert_shows_the_glyphs(&draw(scene, Vec::new()), paper);
    }
}

#[test]
fn they_are_searched() {
    let text = PageText::of(&document()[0]);
    assert_eq!(text.copy(0..99), "a ж a ж ж\n");
    let widths = [2, 6].map(|at| text.rects(at..at + 1).map(|rect| (rect.right - rect.left).round()).sum::<f32>());
    assert_eq!(widths, [10.0, 15.0]);
}

#[test]
fn they_are_exported_as_pdf() {
    assert_pdf_shows_the_document(&export(OutputFormat::Pdf, None));
}

#[test]
fn they_are_exported_as_svg() {
    fn attribute<'a>(element: &'a str, name: &str) -> &'a str {
        element.split_once(&format!(" {name}=\"")).unwrap().1.split('"').next().unwrap()
    }
    for (page, [width, height]) in (1..).zip(PAPERS) {
        let file = String::from_utf8(export(OutputFormat::Svg, Some(page))).unwrap();
        assert_eq!(attribute(&file, "viewBox"), format!("0 0 {width} {height}"));
        let boxes = file.lines().filter(|line| line.starts_with("<use")).map(|glyph| {
            let definition = format!("<path id=\"{}\"", &attribute(glyph, "xlink:href")[1..]);
            let outline = BezPath::from_svg(attribute(file.split_once(&definition).unwrap().1, "d")).unwrap();
            let [x, y] = ["x", "y"].map(|name| attribute(glyph, name).parse::<f64>().unwrap());
            let Rect { x0, y0, x1, y1 } = outline.bounding_box() + Vec2::new(x, y);
            [x0, height - y1, x1, height - y0].map(|edge| edge.round() as u32)
        });
        assert_eq!(boxes.collect::<Vec<_>>(), BOXES);
        assert!(file.contains(">a ж a ж ж</text>"), "{file}");
    }
}

#[test]
fn they_are_exported_as_postscript() {
    let file = String::from_utf8(export(OutputFormat::PostScript, None)).unwrap();
    assert!(file.contains("%%BoundingBox: 0 0 200 240\n"));
    assert!(file.contains("%%DocumentMedia: w200h100 200 100 0 () ()\n%%+ w180h240 180 240 0 () ()\n"));
    let (setup, pages) = file.split_once("%%Page: ").unwrap();
    assert!(setup.contains("/a { 500 0 0 0 500 500 ") && setup.contains("/uni0436 { 500 0 0 0 500 1000 "), "{setup}");
    let pages: Vec<_> = pages.split("%%Page: ").collect();
    assert_eq!(pages.len(), PAPERS.len());
    for (page, [width, height]) in pages.into_iter().zip(PAPERS) {
        assert!(page.contains(&format!("/PageSize [{width} {height}]")), "{page}");
        assert_eq!(page.matches("[30 0 0 20 0 0] F").count(), 2, "one stretched font for each block: {page}");
    }
}

#[test]
#[ignore = "needs Ghostscript"]
fn ghostscript_reads_them() {
    let mut command = Command::new("gs");
    command.args(["-q", "-dBATCH", "-dNOPAUSE", "-dAutoRotatePages=/None", "-sDEVICE=pdfwrite", "-sOutputFile=-", "-"]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(&export(OutputFormat::PostScript, None)).unwrap();
    assert_pdf_shows_the_document(&child.wait_with_output().unwrap().stdout);
}
