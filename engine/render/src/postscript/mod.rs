//! Pages as LanguageLevel 3 PostScript that follows the document structuring conventions.
//!
//! The fonts are defined in the setup, and each page restores what it changes, so pages can be chosen and reordered.

mod canvas;
mod code;
mod flatten;
mod fonts;
mod image;
mod marks;
mod raster;

use std::ops::ControlFlow;

use canvas::Canvas;
use code::{Code, comment_text};
use fonts::Fonts;
use marks::Marks;
use quoin_dvi::Page;
use vello_cpu::kurbo::Rect;

use crate::{
    ExportOptions, Exported, RenderError, Renderer,
    vector::{Artwork, Number, paper_bounds},
};

const PROCEDURES: &str = "procset Quoin 1 0";

pub(crate) fn export(
    renderer: &mut Renderer,
    pages: &[Page],
    options: &ExportOptions,
    progress: &mut dyn FnMut(usize) -> ControlFlow<()>,
) -> Result<Exported, RenderError> {
    let (paper, indices) = (paper_bounds(options.paper), options.indices(pages.len()));
    let marks = Marks::new(pages.iter().map(|page| renderer.navigation(page, options.paper)).collect(), &indices);
    let (mut body, mut fonts, mut problems) = (Code::default(), Fonts::default(), Vec::new());
    for (done, &index) in indices.iter().enumerate() {
        let artwork = Artwork::new(renderer, &pages[index], options.paper);
        body.line(format_args!("%%Page: {} {}", index + 1, done + 1));
        if artwork.navigation.rotation % 180 == 90 {
            body.line("%%PageOrientation: Landscape");
        }
        body.line("%%BeginPageSetup\nQuoin begin /Before save def\n%%EndPageSetup");
        let mut canvas = Canvas::new(&mut body, &mut fonts);
        flatten::draw(&artwork.layers, paper, &mut canvas);
        canvas.finish();
        marks.write_page(index, &mut body);
        body.line("Before restore end showpage\n%%PageTrailer");
        problems.extend(artwork.problems);
        if progress(done + 1).is_break() {
            return Err(RenderError::Cancelled);
        }
    }

    let (mut file, mut font_setup) = (Code::default(), Code::default());
    let font_names = fonts.write(&mut font_setup);
    write_identity(&mut file, &marks, options);
    write_requirements(&mut file, paper, indices.len(), &font_names);
    file.line(format_args!("%%BeginProlog\n%%BeginResource: {PROCEDURES}"));
    file.line(include_str!("prolog.ps").trim_end());
    file.line("%%EndResource\n%%EndProlog\n%%BeginSetup");
    write_paper_request(&mut file, paper);
    file.append(&font_setup);
    marks.write_document(options, &mut file);
    file.line("%%EndSetup");
    file.append(&body);
    file.line("%%Trailer\n%%EOF");
    Ok(Exported { bytes: file.into_bytes(), problems })
}

fn write_identity(file: &mut Code, marks: &Marks, options: &ExportOptions) {
    file.line(concat!("%!PS-Adobe-3.0\n%%Creator: Quoin ", env!("CARGO_PKG_VERSION")));
    let title = marks.info("Title").or(options.title.as_deref());
    for (keyword, text) in [("Title", title), ("For", marks.info("Author")), ("CreationDate", options.date.as_deref())]
    {
        if let Some(text) = text {
            file.line(format_args!("%%{keyword}: {}", comment_text(text)));
        }
    }
}

fn write_requirements(file: &mut Code, paper: Rect, page_count: usize, font_names: &[String]) {
    let [width, height] = [paper.width(), paper.height()].map(Number);
    file.line("%%LanguageLevel: 3\n%%DocumentData: Clean7Bit\n%%PageOrder: Ascend");
    file.line(format_args!("%%Pages: {page_count}"));
    file.line(format_args!("%%BoundingBox: 0 0 {} {}", (width.0 - 0.01).ceil(), (height.0 - 0.01).ceil()));
    file.line(format_args!("%%HiResBoundingBox: 0 0 {width:.2} {height:.2}"));
    file.line(format_args!("%%DocumentMedia: {} {width:.2} {height:.2} 0 () ()", paper_name(paper)));
    file.line(format_args!("%%DocumentSuppliedResources: {PROCEDURES}"));
    font_names.iter().for_each(|name| file.line(format_args!("%%+ font {name}")));
    file.line(format_args!("%%EndComments\n%%BeginDefaults\n%%PageMedia: {}\n%%EndDefaults", paper_name(paper)));
}

/// A printer that lacks the paper goes on with what it has.
fn write_paper_request(file: &mut Code, paper: Rect) {
    let [width, height] = [paper.width(), paper.height()].map(Number);
    file.line(format_args!("[{{\n%%BeginFeature: *PageSize {}", paper_name(paper)));
    file.line(format_args!("<< /PageSize [{width:.2} {height:.2}] >> setpagedevice"));
    file.line("%%EndFeature\n} stopped cleartomark");
}

/// As printer descriptions spell it.
fn paper_name(paper: Rect) -> String {
    let size = [paper.width(), paper.height()].map(|side| side.round() as u32);
    let name = match size {
        [612, 792] => "Letter",
        [612, 1008] => "Legal",
        [842, 1191] => "A3",
        [595, 842] => "A4",
        [420, 595] => "A5",
        [width, height] => return format!("w{width}h{height}"),
    };
    name.to_owned()
}
