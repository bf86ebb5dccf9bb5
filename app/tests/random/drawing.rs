//! Fuzzes DVI files, specials and figures, through drawing, the text layer and every export.

use std::{io::Cursor, ops::ControlFlow};

use image::{DynamicImage, ImageFormat, Rgba, RgbaImage};
use quoin_dvi::{Document, Page, Paper};
use quoin_render::{
    BundledFonts, FontFiles, OutputFormat, OutputOptions, PageRenderer, PageSource, PixelRect, Problem, Query,
    SearchIndex, check_figure,
};

use crate::{engine::case_files, fuzz::Target, grammar::Grammar, mutate::mutant, random::Random};

/// It ends just past the origin, since PostScript's flattening costs by the area.
const PAPER: Paper = Paper { width_pt: 90.0, height_pt: 85.0 };
const EPS: &[u8] = b"%!PS-Adobe-3.0 EPSF-3.0\n%%BoundingBox: (atend)\n0 0 moveto\n%%BoundingBox: 10 20 110 70\n";
const EPS_WITH_PREVIEW: &[u8] =
    b"\xc5\xd0\xd3\xc6\x1e\0\0\0\x1e\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\xff\xff%!PS\n%%BoundingBox: 0 0 20 20\n";

/// Does all that the window and the exports do with pages. Returns what was missing from the drawings.
pub fn use_pages(files: impl FontFiles + 'static, pages: &[Page]) -> Vec<Problem> {
    let paper = pages.first().and_then(Page::paper).unwrap_or(PAPER);
    use_sources(files, &Vec::from_iter(pages.iter().cloned().map(PageSource::from)), paper)
}

/// The same for pages of either mode.
pub fn use_sources(files: impl FontFiles + 'static, pages: &[PageSource], paper: Paper) -> Vec<Problem> {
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
pub fn pages_in(font: &str, pages: impl IntoIterator<Item = Vec<u8>>) -> Vec<Page> {
    let units = [25_400_000, 473_628_672, 1000].map(i32::to_be_bytes).concat();
    let font = [&[243, 0, 0, 0, 0, 0, 0, 10, 0, 0, 0, 10, 0, 0, 0, font.len() as u8], font.as_bytes()].concat();
    let pages =
        pages.into_iter().flat_map(|commands| [&[139][..], &[0; 44], &font, &[171], &commands, &[140]].concat());
    Document::read(&[&[247, 2][..], &units, &[0], &pages.collect::<Vec<_>>()].concat()).pages
}

/// A line is a special, or a word that stands for some ink or a move. A form feed ends a page.
fn pages_of(script: &[u8]) -> Vec<Page> {
    let command = |line: &[u8]| match line {
        b"text" => b"Ma".to_vec(),
        b"rule" => vec![132, 0, 5, 0, 0, 0, 5, 0, 0],
        b"down" => vec![159, 9, 0, 0],
        special => [&[242][..], &(special.len() as u32).to_be_bytes(), special].concat(),
    };
    let page = |lines: &[u8]| lines.split(|&byte| byte == b'\n').flat_map(command).collect();
    pages_in("logo10", script.split(|&byte| byte == 12).take(3).map(page))
}

fn with_figures(figure: impl Fn(&str) -> Vec<u8> + Send) -> impl FontFiles {
    move |name: &str| match name.strip_prefix("figure") {
        Some(ending) => Ok(figure(ending).into()),
        None => BundledFonts.read(name),
    }
}

fn bitmaps() -> Vec<Vec<u8>> {
    let colour = |x, y| Rgba([x as u8 * 20, y as u8 * 30, 9, (x * y) as u8 * 3]);
    let image = DynamicImage::from(RgbaImage::from_fn(9, 7, colour));
    let kinds: [(DynamicImage, _); 6] = [
        (image.to_rgb8().into(), ImageFormat::Jpeg),
        (image.to_luma8().into(), ImageFormat::Jpeg),
        (image.to_rgb8().into(), ImageFormat::Png),
        (image.to_luma16().into(), ImageFormat::Png),
        (image.to_luma_alpha8().into(), ImageFormat::Png),
        (image, ImageFormat::Png),
    ];
    let encode = |(image, format): (DynamicImage, _)| {
        let mut file = Cursor::new(Vec::new());
        image.write_to(&mut file, format).unwrap();
        file.into_inner()
    };
    kinds.map(encode).into()
}

/// Gives each chunk the checksum of what it now holds.
fn reseal_png(file: &mut [u8]) {
    let mut rest = file.get_mut(8..).unwrap_or_default();
    while let Some((length, after)) = rest.split_first_chunk_mut()
        && let Some((chunk, after)) = after.split_at_mut_checked(u32::from_be_bytes(*length) as usize + 4)
        && let Some((checksum, after)) = after.split_first_chunk_mut()
    {
        (*checksum, rest) = (crc32fast::hash(chunk).to_be_bytes(), after);
    }
}

fn written(grammar: &Grammar, pattern: &str, random: &mut Random) -> Vec<u8> {
    grammar.make(pattern, random).replace('«', "<<").replace('»', ">>").into()
}

fn grammar() -> Grammar {
    Grammar::new(include_str!("specials.grammar"))
}

#[test]
fn fuzz_dvi() {
    let seeds = case_files("dvi");
    Target::new("dvi", 30).fuzz(
        |random| mutant(&seeds, random),
        |file| {
            let mut pages = Document::read(file).pages;
            pages.truncate(2);
            use_pages(BundledFonts, &pages);
            !pages.is_empty()
        },
    );
}

#[test]
fn fuzz_specials() {
    let (grammar, bitmaps) = (grammar(), bitmaps());
    let pdf = written(&grammar, "<file>", &mut Random(0));
    let make = |random: &mut Random| {
        let mut page = || written(&grammar, "<item*8>", random);
        mutant(&[[page(), vec![12], page()].concat(), page(), page()], random)
    };
    Target::new("specials", 30).fuzz(make, move |script| {
        let files =
            [(".jpg", &bitmaps[0]), (".png", &bitmaps[5]), (".pdf", &pdf)].map(|(end, file)| (end, file.clone()));
        let figure =
            move |ending: &str| files.iter().find(|file| file.0 == ending).map_or(EPS.into(), |file| file.1.clone());
        use_pages(with_figures(figure), &pages_of(script)).is_empty()
    });
}

#[test]
fn fuzz_figures() {
    let (grammar, mut seeds) = (grammar(), bitmaps());
    seeds.extend([include_bytes!("seeds/palette.png"), &include_bytes!("seeds/cmyk.jpg")[..]].map(Vec::from));
    seeds.extend([include_bytes!("seeds/figure.pdf"), EPS, EPS_WITH_PREVIEW].map(Vec::from));
    let make = |random: &mut Random| {
        let is_made_up = random.below(3) == 0;
        let mut file =
            if is_made_up { mutant(&[written(&grammar, "<file>", random)], random) } else { mutant(&seeds, random) };
        if file.starts_with(b"\x89PNG") {
            reseal_png(&mut file);
        }
        file
    };
    Target::new("figures", 40).fuzz(make, |file| {
        let copy = file.to_vec();
        use_pages(with_figures(move |_| copy.clone()), &pages_of(b"down\npdf:image width 20pt (figure)"));
        check_figure(file, 1).is_ok()
    });
}
