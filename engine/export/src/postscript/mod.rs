//! Pages as LanguageLevel 3 PostScript that follows the document structuring conventions.
//!
//! The fonts are defined in the setup, and each page restores what it changes, so pages can be chosen and reordered.

mod code;
mod flatten;
mod fonts;
mod image;
mod operators;
mod pdfmarks;
mod raster;

use std::collections::BTreeSet;

use code::{PostScriptCode, comment_text};
use fonts::PostScriptFonts;
use kurbo::Rect;
use operators::OperatorWriter;
use pdfmarks::Pdfmarks;
use quoin_scene::{Navigation, Problem, RenderError};

use crate::{
    artwork::Artwork,
    number::Number,
    options::{ExportTask, Exported, OutputOptions},
};

const PROCEDURES: &str = "procset Quoin 1 0";

/// A page whose setup is still to be written, since that depends on the other pages.
struct PageCode {
    index: usize,
    paper: Rect,
    is_landscape: bool,
    body: PostScriptCode,
}

pub fn export(mut task: ExportTask) -> Result<Exported, RenderError> {
    let navigation: Vec<Navigation> =
        (0..task.scenes.page_count()).map(|index: usize| task.scenes.navigation(index)).collect();
    let marks: Pdfmarks = Pdfmarks::new(navigation, task.indices);
    let (mut pages, mut fonts, mut problems): (Vec<PageCode>, PostScriptFonts, Vec<Problem>) = Default::default();
    for &index in task.indices {
        let artwork: Artwork = Artwork::new(task.scenes.scene(index), task.figures);
        let mut body: PostScriptCode = PostScriptCode::default();
        let mut writer: OperatorWriter = OperatorWriter::new(&mut body, &mut fonts);
        flatten::draw(&artwork.layers, artwork.paper, &mut writer);
        writer.finish();
        marks.write_page(index, &mut body);
        body.line("Before restore end showpage\n%%PageTrailer");
        pages.push(PageCode {
            index,
            paper: artwork.paper,
            is_landscape: artwork.navigation.rotation % 180 == 90,
            body,
        });
        problems.extend(artwork.problems);
        task.report(pages.len())?;
    }

    let (mut file, mut font_setup): (PostScriptCode, PostScriptCode) = Default::default();
    let (font_names, papers): (Vec<String>, Vec<Rect>) = (fonts.write(&mut font_setup), papers_of(&pages));
    write_identity(&mut file, &marks, task.options);
    write_requirements(&mut file, &papers, pages.len(), &font_names);
    file.line(format_args!("%%BeginProlog\n%%BeginResource: {PROCEDURES}"));
    file.line(include_str!("prolog.ps").trim_end());
    file.line("%%EndResource\n%%EndProlog\n%%BeginSetup");
    write_paper_request(&mut file, papers[0]);
    file.append(&font_setup);
    marks.write_document(task.options, &mut file);
    file.line("%%EndSetup");
    pages.into_iter().zip(1..).for_each(|(page, ordinal)| write_page(&mut file, &page, ordinal, papers.len() > 1));
    file.line("%%Trailer\n%%EOF");
    Ok(Exported { bytes: file.into_bytes(), problems })
}

/// Each once, in order of first use.
fn papers_of(pages: &[PageCode]) -> Vec<Rect> {
    let mut names: BTreeSet<String> = BTreeSet::new();
    pages.iter().map(|page: &PageCode| page.paper).filter(|&paper| names.insert(paper_name(paper))).collect()
}

/// Where the papers differ, every page asks for its own, since a spooler may put any other before it.
fn write_page(file: &mut PostScriptCode, page: &PageCode, ordinal: usize, asks_for_paper: bool) {
    file.line(format_args!("%%Page: {} {ordinal}", page.index + 1));
    if page.is_landscape {
        file.line("%%PageOrientation: Landscape");
    }
    if asks_for_paper {
        file.line(format_args!("%%PageMedia: {}", paper_name(page.paper)));
        file.line(format_args!("%%PageBoundingBox: {}", bounding_box(page.paper)));
    }
    file.line("%%BeginPageSetup");
    if asks_for_paper {
        write_paper_request(file, page.paper);
    }
    file.line("Quoin begin /Before save def\n%%EndPageSetup");
    file.append(&page.body);
}

fn write_identity(file: &mut PostScriptCode, marks: &Pdfmarks, options: &OutputOptions) {
    file.line(concat!("%!PS-Adobe-3.0\n%%Creator: Quoin ", env!("CARGO_PKG_VERSION")));
    let title = marks.info("Title").or(options.title.as_deref());
    for (keyword, text) in [("Title", title), ("For", marks.info("Author")), ("CreationDate", options.date.as_deref())]
    {
        if let Some(text) = text {
            file.line(format_args!("%%{keyword}: {}", comment_text(text)));
        }
    }
}

/// The first of the `papers` is the default.
fn write_requirements(file: &mut PostScriptCode, papers: &[Rect], page_count: usize, font_names: &[String]) {
    let largest: Rect = papers.iter().fold(papers[0], |all: Rect, paper: &Rect| all.union(*paper));
    file.line("%%LanguageLevel: 3\n%%DocumentData: Clean7Bit\n%%PageOrder: Ascend");
    file.line(format_args!("%%Pages: {page_count}"));
    file.line(format_args!("%%BoundingBox: {}", bounding_box(largest)));
    file.line(format_args!("%%HiResBoundingBox: 0 0 {:.2} {:.2}", Number(largest.width()), Number(largest.height())));
    for (index, &paper) in papers.iter().enumerate() {
        let [width, height]: [Number; 2] = [paper.width(), paper.height()].map(Number);
        let keyword: &str = if index == 0 { "%%DocumentMedia:" } else { "%%+" };
        file.line(format_args!("{keyword} {} {width:.2} {height:.2} 0 () ()", paper_name(paper)));
    }
    file.line(format_args!("%%DocumentSuppliedResources: {PROCEDURES}"));
    font_names.iter().for_each(|name| file.line(format_args!("%%+ font {name}")));
    file.line(format_args!("%%EndComments\n%%BeginDefaults\n%%PageMedia: {}\n%%EndDefaults", paper_name(papers[0])));
}

fn bounding_box(paper: Rect) -> String {
    format!("0 0 {} {}", (paper.width() - 0.01).ceil(), (paper.height() - 0.01).ceil())
}

/// A printer that lacks the paper goes on with what it has.
fn write_paper_request(file: &mut PostScriptCode, paper: Rect) {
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
