//! Compares our pixels, and our PDF under Poppler, with what `latex`, `dvipdfmx` and Poppler make of the same source.
//! For XeTeX, both sides start from the XDV file of `xelatex`.
//!
//! `QUOIN_KEEP=FOLDER` keeps each document's files and pictures there.

mod figure_files;

use std::{env, fs, path::Path, process::Command};

use anyhow::{Context, Result, ensure};
use image::RgbImage;

const DPI: &str = "288";
/// Pages are compared by the mean colours of squares of this many pixels a side, so that anti-aliasing does not count.
const SQUARE: u32 = 16;
/// Of the full range of a colour. A letter of body text makes 0.12 to 0.29.
const TOLERANCE: f64 = 0.13;

fn run(folder: &Path, program: &str, arguments: &[&str]) -> Result<String> {
    let output = Command::new(program).args(arguments).current_dir(folder).output().context(program.to_owned())?;
    let said = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    ensure!(output.status.success(), "{program} {arguments:?} failed:\n{said}");
    Ok(said)
}

/// The source names no driver, so Quoin must choose it, and `latex` must be told.
fn draw_all_ways(folder: &Path, source: &str) -> Result<()> {
    figure_files::write(folder)?;
    fs::write(folder.join("ours.tex"), source)?;
    fs::write(folder.join("theirs.tex"), source.replacen("\\documentclass", "\\documentclass[dvipdfmx]", 1))?;
    for _ in 0..2 {
        run(folder, "latex", &["-interaction=nonstopmode", "theirs"])?;
    }
    run(folder, "dvipdfmx", &["theirs"])?;
    draw_both(folder, &["ours.tex", "--program", "latex"])
}

fn draw_xdv_all_ways(folder: &Path, source: &str) -> Result<()> {
    figure_files::write(folder)?;
    fs::write(folder.join("theirs.tex"), source)?;
    run(folder, "xelatex", &["-no-pdf", "-interaction=nonstopmode", "theirs"])?;
    run(folder, "xdvipdfmx", &["theirs"])?;
    fs::rename(folder.join("theirs.xdv"), folder.join("ours.xdv"))?;
    draw_both(folder, &["ours.xdv"])?;
    let text = run(folder, "pdftotext", &["ours.pdf", "-"])?;
    ensure!(["An office in Small Capitals", "عليكم", "縦書き", "√"].iter().all(|part| text.contains(part)), "{text}");
    Ok(())
}

/// Draws `theirs.pdf`, and what Quoin builds from `input`.
fn draw_both(folder: &Path, input: &[&str]) -> Result<()> {
    run(folder, "pdftoppm", &["-r", DPI, "-png", "theirs.pdf", "theirs"])?;
    for output in ["pixels-%d.png", "ours.pdf"] {
        let words = [&["build", "--dpi", DPI, "-o", output], input].concat();
        let said = run(folder, env!("CARGO_BIN_EXE_quoin"), &words)?;
        ensure!(!said.contains("special") && !said.contains("cannot"), "{said}");
    }
    run(folder, "qpdf", &["--check", "ours.pdf"])?;
    let complaints = run(folder, "pdftoppm", &["-r", DPI, "-png", "ours.pdf", "exported"])?;
    ensure!(complaints.is_empty(), "Poppler says: {complaints}");
    Ok(())
}

/// The largest difference in any square, and that square's corner.
fn distance(theirs: &RgbImage, ours: &RgbImage) -> (f64, [u32; 2]) {
    // Poppler rounds the paper's size upwards, and leaves the last row and column partly blank.
    let (width, height) = (theirs.width().min(ours.width()) - 1, theirs.height().min(ours.height()) - 1);
    let square = |left: u32, top: u32| {
        let mut sums = [0i32; 3];
        for y in top..top + SQUARE {
            let start = |image: &RgbImage| 3 * (y * image.width() + left) as usize;
            let (a, b) = (&theirs.as_raw()[start(theirs)..], &ours.as_raw()[start(ours)..]);
            for at in 0..3 * SQUARE as usize {
                sums[at % 3] += i32::from(a[at]) - i32::from(b[at]);
            }
        }
        sums.into_iter().map(i32::abs).max().unwrap_or(0)
    };
    let starts = |side: u32| (0..=side - SQUARE).step_by(SQUARE as usize / 2);
    let squares = starts(height).flat_map(|top| starts(width).map(move |left| (square(left, top), [left, top])));
    let (worst, corner) = squares.max().unwrap_or_default();
    (f64::from(worst) / f64::from(255 * SQUARE * SQUARE), corner)
}

fn compare(name: &str, source: &str, pages: usize) -> Result<()> {
    compare_by(draw_all_ways, name, source, pages)
}

fn compare_by(draw: fn(&Path, &str) -> Result<()>, name: &str, source: &str, pages: usize) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let folder = env::var_os("QUOIN_KEEP").map_or(scratch.path().to_owned(), Into::into).join(name);
    fs::create_dir_all(&folder)?;
    draw(&folder, source)?;
    let path = |way: &str, page: usize| folder.join(format!("{way}-{page}.png"));
    let mut faults = Vec::new();
    for page in 1..=pages {
        let theirs = image::open(path("theirs", page))?.into_rgb8();
        for way in ["pixels", "exported"] {
            let ours = image::open(path(way, page))?.into_rgb8();
            let is_same_size =
                ours.width().abs_diff(theirs.width()) <= 1 && ours.height().abs_diff(theirs.height()) <= 1;
            ensure!(is_same_size, "{way}-{page} is {:?}, not {:?}", ours.dimensions(), theirs.dimensions());
            let (distance, corner) = distance(&theirs, &ours);
            println!("{name}: {way}-{page} differs by {distance:.3} at {corner:?}");
            faults.extend((distance > TOLERANCE).then(|| format!("{way}-{page}")));
        }
    }
    ensure!(["theirs", "pixels", "exported"].iter().all(|way| !path(way, pages + 1).exists()), "too many pages");
    ensure!(faults.is_empty(), "{faults:?} differ from dvipdfmx's pages");
    Ok(())
}

#[test]
#[ignore = "needs TeX Live, Poppler and qpdf"]
fn xcolor_and_turned_boxes() -> Result<()> {
    compare("colours", include_str!("colours.tex"), 2)
}

#[test]
#[ignore = "needs TeX Live, Ghostscript, Poppler and qpdf"]
fn graphicx_with_each_kind_of_figure() -> Result<()> {
    compare("figures", include_str!("figures.tex"), 6)
}

#[test]
#[ignore = "needs TeX Live, Poppler and qpdf"]
fn tikz_clips_opacity_shadings_and_patterns() -> Result<()> {
    compare("tikz", include_str!("tikz.tex"), 2)
}

#[test]
#[ignore = "needs TeX Live, Poppler and qpdf"]
fn pgfplots_axes_and_surfaces() -> Result<()> {
    compare("plots", include_str!("plots.tex"), 2)
}

#[test]
#[ignore = "needs TeX Live, Poppler and qpdf"]
fn beamer_slides() -> Result<()> {
    compare("slides", include_str!("slides.tex"), 3)
}

#[test]
#[ignore = "needs TeX Live with XeTeX, the fonts Amiri, DejaVu and Noto CJK, Poppler and qpdf"]
fn native_fonts_and_pictures_of_xetex() -> Result<()> {
    compare_by(draw_xdv_all_ways, "native", include_str!("native.tex"), 3)
}
