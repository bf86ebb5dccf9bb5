//! A labelled frame that stands for a figure. It is a PDF page, so every output can show it as it shows any other.

use std::sync::{Arc, LazyLock};

use kurbo::{Affine, BezPath, PathSeg, Size};
use pdf_writer::{Content, Pdf, Ref};
use quoin_fonts::Type1;

use crate::{figure::Figure, file::FigureFile};

/// The label's font, whose characters are all this many ems wide.
const FONT: &str = "cmtt10.pfb";
const ADVANCE: f64 = 0.525;
const LABEL_SIZE: f64 = 9.0;
const MAX_LABEL_LENGTH: usize = 60;
const LINE_WIDTH: f32 = 0.6;

pub fn new(name: &str, size: Size) -> Figure {
    let (width, height) = (size.width as f32, size.height as f32);
    let mut content = Content::new();
    content.set_fill_gray(0.3).set_stroke_gray(0.5).set_line_width(LINE_WIDTH);
    content.rect(LINE_WIDTH / 2.0, LINE_WIDTH / 2.0, width - LINE_WIDTH, height - LINE_WIDTH).stroke();
    fill(&mut content, &label(name, size));

    let [catalog, pages, page, stream] = [1, 2, 3, 4].map(Ref::new);
    let mut pdf = Pdf::new();
    pdf.catalog(catalog).pages(pages);
    pdf.pages(pages).kids([page]).count(1);
    pdf.page(page).parent(pages).media_box(pdf_writer::Rect::new(0.0, 0.0, width, height)).contents(stream);
    pdf.stream(stream, &content.finish());
    Figure::new(Arc::new(FigureFile::new(pdf.finish().into())), 1, None).expect("the file was just written")
}

/// The end of the name, centred, and small enough to fit.
fn label(name: &str, frame: Size) -> BezPath {
    static PROGRAM: LazyLock<Option<Type1>> = LazyLock::new(|| Type1::parse(quoin_fonts::bundled(FONT)?).ok());
    let characters: Vec<char> = name.chars().collect();
    let characters = &characters[characters.len().saturating_sub(MAX_LABEL_LENGTH)..];
    let ems = characters.len() as f64 * ADVANCE;
    let em = LABEL_SIZE.min(frame.width / (ems + 1.0)).min(frame.height / 1.5);
    let start = Affine::translate(((frame.width - em * ems) / 2.0, frame.height / 2.0 - em / 4.0)).pre_scale(em);
    let glyphs = characters.iter().enumerate().filter(|(_, character)| **character != ' ');
    let outlines = glyphs.filter_map(|(index, &character)| {
        let code = if character.is_ascii_graphic() { character as u8 } else { b'?' };
        let font = PROGRAM.as_ref()?;
        Some(start.pre_translate((index as f64 * ADVANCE, 0.0).into()) * font.named_outline(font.glyph_name(code)?)?)
    });
    outlines.flatten().collect()
}

fn fill(content: &mut Content, path: &BezPath) {
    let mut position = None;
    for curve in path.segments().map(|segment: PathSeg| segment.to_cubic()) {
        let [start, first, second, end] = [curve.p0, curve.p1, curve.p2, curve.p3].map(|at| [at.x as f32, at.y as f32]);
        if position.replace(end) != Some(start) {
            content.move_to(start[0], start[1]);
        }
        content.cubic_to(first[0], first[1], second[0], second[1], end[0], end[1]);
    }
    if position.is_some() {
        content.fill_nonzero();
    }
}
