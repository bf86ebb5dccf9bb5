//! Times the reading and drawing of a DVI file, and writes its pages as PNG if a prefix is given.
//!
//! `cargo run --release -p quoin-render --example draw -- FILE.dvi DPI [PREFIX]`

use std::{env, error::Error, fs, time::Instant};

use quoin_dvi::Document;
use quoin_render::{BundledFonts, Renderer};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let [file, dpi, prefix @ ..] = &arguments[..] else { return Err("usage: draw FILE.dvi DPI [PREFIX]".into()) };
    let (bytes, dpi) = (fs::read(file)?, dpi.parse()?);
    let start = Instant::now();
    let document = Document::read(&bytes);
    println!("read {} pages in {:.2?}", document.pages.len(), start.elapsed());
    document.errors.iter().for_each(|error| eprintln!("{error}"));

    let (mut renderer, paper) = (Renderer::new(BundledFonts), document.paper().unwrap_or_default());
    for pass in ["first", "second"] {
        let mut times = Vec::new();
        for page in &document.pages {
            let start = Instant::now();
            renderer.draw(page, paper, dpi)?;
            times.push(start.elapsed());
        }
        times.sort();
        let slowest = times.last().ok_or("there are no pages")?;
        println!("{pass} pass: median {:.2?}, slowest {slowest:.2?}", times[times.len() / 2]);
    }
    if let [prefix] = prefix {
        for (page, number) in document.pages.iter().zip(1..) {
            let drawing = renderer.draw(page, paper, dpi)?;
            drawing.problems.iter().for_each(|problem| eprintln!("page {number}: {problem}"));
            fs::write(format!("{prefix}-{number}.png"), drawing.image.to_png()?)?;
        }
    }
    Ok(())
}
