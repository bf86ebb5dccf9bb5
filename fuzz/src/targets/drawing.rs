//! DVI and XDV files and specials, through drawing, the text layer and every export.

use std::{borrow::Cow, ops::ControlFlow, sync::LazyLock};

use quoin_dvi::{Document, Page, Paper};
use quoin_render::{
    BundledFonts, FontFiles, OutputFormat, OutputOptions, PageRenderer, PageSource, PixelRect, Problem, Query,
    SearchIndex,
};

use super::{
    figures::{EPS, bitmaps},
    fonts::make_xdv,
};
use crate::{
    Target,
    samples::{self, FORM_FEED},
    target::USUAL_STACK_BYTES,
};

/// It ends just past the origin, since PostScript's flattening costs by the area.
const PAPER: Paper = Paper { width_pt: 90.0, height_pt: 85.0 };
pub(super) const GRAMMAR: &str = include_str!("../specials.grammar");
/// A script that begins with this line is for XDV pages, and its text is in a native font.
const XDV_MARK: &[u8] = b"xdv\n";

pub const DVI: Target = Target {
    name: "dvi",
    code: &[
        "engine/dvi/src/command.rs",
        "engine/dvi/src/marks.rs",
        "engine/dvi/src/native.rs",
        "engine/dvi/src/reader.rs",
    ],
    seeds: || [samples::files("tests/cases", "dvi"), ["a.ttf", "logo10.pfb"].map(make_xdv::sampler).into()].concat(),
    read: |file: &[u8]| {
        let mut pages: Vec<Page> = Document::read(file).pages;
        pages.truncate(2);
        use_pages(small_fonts, &pages);
        !pages.is_empty()
    },
    stack_bytes: USUAL_STACK_BYTES,
};

pub const SPECIALS: Target = Target {
    name: "specials",
    code: &["engine/specials/src", "engine/compose/src/specials", "engine/compose/src/syntax.rs"],
    seeds: || {
        let pages: Vec<Vec<u8>> = samples::generated(GRAMMAR, "<item*8>");
        let pairs: Vec<Vec<u8>> = pages.chunks(2).map(|pair: &[Vec<u8>]| pair.join(&FORM_FEED)).collect();
        let of_xetex: Vec<Vec<u8>> = pairs.iter().step_by(2).map(|pair: &Vec<u8>| [XDV_MARK, pair].concat()).collect();
        [pages, pairs, of_xetex].concat()
    },
    read: |script: &[u8]| use_pages(with_figures(sample_figure), &pages_of(script)).is_empty(),
    stack_bytes: USUAL_STACK_BYTES,
};

/// The bundled metrics, all with the outlines of the smallest font. Reading the real ones would take most of the time.
pub(super) fn small_fonts(name: &str) -> Result<Cow<'static, [u8]>, String> {
    if name.ends_with(".ttf") {
        return Ok(make_xdv::font(0).into());
    }
    BundledFonts
        .read(name)
        .and_then(|file| if name.ends_with(".pfb") { BundledFonts.read("logo10.pfb") } else { Ok(file) })
}

/// Does all that the window and the exports do with pages. Returns what was missing from the drawings.
pub(super) fn use_pages(files: impl FontFiles + 'static, pages: &[Page]) -> Vec<Problem> {
    let paper = pages.first().and_then(Page::paper).unwrap_or(PAPER);
    use_sources(files, &Vec::from_iter(pages.iter().cloned().map(PageSource::from)), paper)
}

/// The same for pages of either mode.
pub(super) fn use_sources(files: impl FontFiles + 'static, pages: &[PageSource], paper: Paper) -> Vec<Problem> {
    let (mut renderer, mut problems) = (PageRenderer::new(files), Vec::new());
    for page in pages {
        for (corner, dpi) in [(16, 36.0), (570, 600.0)] {
            let part = PixelRect { x: corner, y: corner, width: 48, height: 48 };
            problems.extend(renderer.draw_part(page, paper, part, dpi).into_iter().flat_map(|drawn| drawn.problems));
        }
        renderer.navigation(page, paper);
        let text = renderer.text(page);
        text.copy(text.line_at([80.0, 80.0]));
        for found in SearchIndex::new(&text).find(&Query::new("a")) {
            text.rects(found).count();
        }
    }
    for format in [OutputFormat::Pdf, OutputFormat::PostScript, OutputFormat::Svg] {
        let exported =
            renderer.export(format, pages, paper, &OutputOptions::default(), &mut |_| ControlFlow::Continue(()));
        assert!(exported.is_err() || exported.is_ok_and(|exported| !exported.bytes.is_empty()));
    }
    problems
}

/// Each page starts at the origin, in the font at 10 points.
pub(super) fn pages_in(font: &str, pages: impl IntoIterator<Item = Vec<u8>>) -> Vec<Page> {
    let units = [25_400_000, 473_628_672, 1000].map(i32::to_be_bytes).concat();
    let font = [&[243, 0, 0, 0, 0, 0, 0, 10, 0, 0, 0, 10, 0, 0, 0, font.len() as u8], font.as_bytes()].concat();
    let pages =
        pages.into_iter().flat_map(|commands| [&[139][..], &[0; 44], &font, &[171], &commands, &[140]].concat());
    Document::read(&[&[247, 2][..], &units, &[0], &pages.collect::<Vec<_>>()].concat()).pages
}

/// A line is a special, or a word that stands for some ink or a move. A form feed ends a page.
pub(super) fn pages_of(script: &[u8]) -> Vec<Page> {
    let (script, is_xdv): (&[u8], bool) =
        script.strip_prefix(XDV_MARK).map_or((script, false), |rest: &[u8]| (rest, true));
    let command = |line: &[u8]| match line {
        b"text" if is_xdv => [&[141][..], &make_xdv::word("", &[3, 5, 7], make_xdv::EM / 2), &[142]].concat(),
        b"text" => b"Ma".to_vec(),
        b"rule" => vec![132, 0, 5, 0, 0, 0, 5, 0, 0],
        b"down" => vec![159, 9, 0, 0],
        special => [&[242][..], &(special.len() as u32).to_be_bytes(), special].concat(),
    };
    let page = |lines: &[u8]| lines.split(|&byte| byte == b'\n').flat_map(command).collect();
    let pages = script.split(|&byte| byte == FORM_FEED).take(3).map(page);
    if !is_xdv {
        return pages_in("logo10", pages);
    }
    let in_font = |commands: Vec<u8>| [make_xdv::select(0, "a.ttf", 0, 0, &[]), commands].concat();
    Document::read(&make_xdv::file(&Vec::from_iter(pages.map(in_font)))).pages
}

pub(super) fn with_figures(figure: impl Fn(&str) -> Vec<u8> + Send) -> impl FontFiles {
    move |name: &str| match name.strip_prefix("figure") {
        Some(ending) => Ok(figure(ending).into()),
        None if name == "a.ttf" => Ok(make_xdv::font(0).into()),
        None => BundledFonts.read(name),
    }
}

fn sample_figure(ending: &str) -> Vec<u8> {
    static BITMAPS: LazyLock<Vec<Vec<u8>>> = LazyLock::new(bitmaps);
    match ending {
        ".jpg" => BITMAPS[0].clone(),
        ".png" => BITMAPS[5].clone(),
        ".pdf" => super::figures::FILES[0].1.into(),
        _ => EPS.into(),
    }
}
