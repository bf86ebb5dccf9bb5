//! `quoin build`.

mod excerpt;
mod report;
mod target;

use std::{path::Path, process::ExitCode};

use anyhow::{Context, Result, bail, ensure};
use quoin_dvi::Writer;
use quoin_live::{Event, Fonts, Settings, Snapshot, Verdict};
use quoin_render::{Problem, Renderer};
use report::Report;
use target::{Target, Type};

use super::arguments::Arguments;

const DEFAULT_DPI: f64 = 144.0;

pub fn run(arguments: &Arguments) -> Result<ExitCode> {
    let file = arguments.file.as_deref().context("build needs a file: quoin build FILE [-o OUT]")?;
    let target = Target::new(file, arguments.output.as_deref())?;
    let mut settings = Settings::default();
    settings.format = arguments.format.clone();
    settings.paper = arguments.paper;
    let snapshot = quoin_live::build_with_progress(file, &settings, &|event| {
        if let Event::MakingFormat(name) = event {
            super::complain(format_args!("quoin: making the {name} format (first use only)"));
        }
    })?;

    let mut report = Report::new(file, arguments.json);
    snapshot.diagnostics.iter().for_each(|diagnostic| report.diagnostic(diagnostic, &snapshot.sources));
    if snapshot.pages.is_empty() {
        super::complain(format_args!("quoin: {} has no pages, so nothing was written", file.display()));
    } else {
        write(file, &snapshot, &target, arguments)?.iter().for_each(|problem| report.font_problem(problem));
    }
    report.done(&snapshot);
    Ok(if report.has_errors() || snapshot.verdict >= Verdict::Errors { ExitCode::FAILURE } else { ExitCode::SUCCESS })
}

/// Returns what is missing from the pages that were drawn.
fn write(file: &Path, snapshot: &Snapshot, target: &Target, arguments: &Arguments) -> Result<Vec<Problem>> {
    let count = snapshot.pages.len();
    let is_wanted = |number: &usize| arguments.pages.as_ref().is_none_or(|pages| pages.contains(*number));
    let numbers: Vec<usize> = (1..=count).filter(is_wanted).collect();
    ensure!(!numbers.is_empty(), "--pages selects nothing: the last page is {count}");
    match target.file_type {
        Type::Dvi if target.is_per_page() => {
            numbers.iter().try_for_each(|&number| target.write(number, &dvi(snapshot, &[number])?))?;
        }
        Type::Dvi => target.write(numbers[0], &dvi(snapshot, &numbers)?)?,
        Type::Png => return draw(file, snapshot, &numbers, target, arguments.dpi.unwrap_or(DEFAULT_DPI)),
    }
    Ok(Vec::new())
}

fn dvi(snapshot: &Snapshot, numbers: &[usize]) -> Result<Vec<u8>> {
    if numbers.len() == snapshot.pages.len() {
        return Ok(snapshot.dvi.to_vec());
    }
    let (mut writer, mut magnification) = (Writer::default(), 1000);
    for number in numbers {
        let Some(page) = &snapshot.pages[number - 1].boxes else {
            bail!("pages of a DVI file can be picked for PNG output, but not for another DVI file");
        };
        writer.write_page(page)?;
        magnification = page.magnification;
    }
    Ok(writer.finish(magnification))
}

fn draw(file: &Path, snapshot: &Snapshot, numbers: &[usize], target: &Target, dpi: f64) -> Result<Vec<Problem>> {
    ensure!(
        target.is_per_page() || numbers.len() == 1,
        "a PNG file holds one page, and there are {}: put %d in its name, as in page-%d.png, or pick one with --pages",
        numbers.len()
    );
    let mut renderer = Renderer::new(Fonts::new(file));
    let mut problems = Vec::new();
    for &number in numbers {
        let drawing = renderer.draw(&snapshot.pages[number - 1].dvi, snapshot.paper, dpi)?;
        target.write(number, &drawing.image.to_png()?)?;
        for problem in drawing.problems {
            if !problems.contains(&problem) {
                problems.push(problem);
            }
        }
    }
    Ok(problems)
}
