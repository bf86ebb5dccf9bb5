//! What `build` and `watch` make of a finished run: OUT, and the report.

mod excerpt;
mod report;
mod target;

use std::{collections::BTreeMap, path::Path};

use anyhow::{Result, bail, ensure};
use quoin_dvi::{Page, Paper, Writer};
use quoin_live::{Fonts, Snapshot, Verdict};
use quoin_render::{Drawing, Image, Problem, Renderer};
pub use report::Report;
use target::{Target, Type};

use super::{arguments::Arguments, complain, pages::Pages};

const DEFAULT_DPI: f64 = 144.0;

pub fn announce_format(name: &str) {
    complain(format_args!("quoin: making the {name} format (first use only)"));
}

pub struct Output<'a> {
    file: &'a Path,
    target: Target,
    pages: Option<&'a Pages>,
    dpi: f64,
    renderer: Option<Renderer>,
    /// By number, the pages that we have given a file of their own.
    written: BTreeMap<usize, Sheet>,
}

struct Sheet {
    page: Page,
    paper: Paper,
    problems: Vec<Problem>,
    is_outdated: bool,
}

impl<'a> Output<'a> {
    pub fn new(file: &'a Path, arguments: &'a Arguments) -> Result<Self> {
        Ok(Output {
            file,
            target: Target::new(file, arguments.output.as_deref())?,
            pages: arguments.pages.as_ref(),
            dpi: arguments.dpi.unwrap_or(DEFAULT_DPI),
            renderer: None,
            written: BTreeMap::new(),
        })
    }

    pub fn draw(&mut self, page: &Page, paper: Paper) -> Result<Drawing> {
        let renderer = self.renderer.get_or_insert_with(|| Renderer::new(Fonts::new(self.file)));
        Ok(renderer.draw(page, paper, self.dpi)?)
    }

    pub fn recycle(&mut self, image: Image) {
        if let Some(renderer) = &mut self.renderer {
            renderer.recycle(image);
        }
    }

    /// Reports the diagnostics, brings OUT up to date, and then reports that it is done.
    pub fn deliver(&mut self, snapshot: &Snapshot, report: &mut Report) -> Result<()> {
        snapshot.diagnostics.iter().for_each(|diagnostic| report.diagnostic(diagnostic, &snapshot.sources));
        // The pages that a dying run did not reach will soon be back.
        if snapshot.verdict < Verdict::Fatal && self.target.is_per_page() {
            let gone = self.written.split_off(&(snapshot.pages.len() + 1));
            gone.into_keys().try_for_each(|number| self.target.remove(number))?;
        }
        if snapshot.pages.is_empty() {
            complain(format_args!("quoin: {} has no pages, so nothing was written", self.file.display()));
        } else {
            self.write(snapshot)?.iter().for_each(|problem| report.font_problem(problem));
        }
        report.done(snapshot);
        Ok(())
    }

    /// Returns what is missing from the pages that were drawn.
    fn write(&mut self, snapshot: &Snapshot) -> Result<Vec<Problem>> {
        let count = snapshot.pages.len();
        let is_wanted = |number: &usize| self.pages.is_none_or(|pages| pages.contains(*number));
        let numbers: Vec<usize> = (1..=count).filter(is_wanted).collect();
        ensure!(!numbers.is_empty(), "--pages selects nothing: the last page is {count}");
        if self.target.file_type == Type::Dvi && !self.target.is_per_page() {
            return self.write_dvi(snapshot, &numbers).map(|()| Vec::new());
        }
        ensure!(
            self.target.is_per_page() || numbers.len() == 1,
            "a PNG file holds one page, and there are {}: put %d in its name, as in page-%d.png, or pick one with --pages",
            numbers.len()
        );
        self.look_for_missing_fonts();
        let mut problems = Vec::new();
        for number in numbers {
            for problem in self.write_sheet(snapshot, number)? {
                if !problems.contains(problem) {
                    problems.push(problem.clone());
                }
            }
        }
        Ok(problems)
    }

    /// One flawed page is tried again. If a font has come since, all such pages are to be drawn again.
    fn look_for_missing_fonts(&mut self) {
        let flawed = self.written.values().find(|sheet| !sheet.problems.is_empty());
        if let Some((sheet, renderer)) = flawed.zip(self.renderer.as_mut()) {
            renderer.forget_fonts();
            if renderer.marks(&sheet.page, |_| {}) != sheet.problems {
                self.written.values_mut().for_each(|sheet| sheet.is_outdated = !sheet.problems.is_empty());
            }
        }
    }

    /// A file that already holds the page is left alone.
    fn write_sheet(&mut self, snapshot: &Snapshot, number: usize) -> Result<&[Problem]> {
        let (page, paper) = (&snapshot.pages[number - 1].dvi, snapshot.paper);
        let is_same = self
            .written
            .get(&number)
            .is_some_and(|sheet| !sheet.is_outdated && sheet.paper == paper && sheet.page == *page);
        if !is_same || !self.target.exists(number) {
            let problems = match self.target.file_type {
                Type::Dvi => self.write_dvi(snapshot, &[number]).map(|()| Vec::new())?,
                Type::Png => {
                    let drawing = self.draw(page, paper)?;
                    self.target.write(number, &drawing.image.to_png()?)?;
                    drawing.problems
                }
            };
            self.written.insert(number, Sheet { page: page.clone(), paper, problems, is_outdated: false });
        }
        Ok(&self.written[&number].problems)
    }

    fn write_dvi(&self, snapshot: &Snapshot, numbers: &[usize]) -> Result<()> {
        if numbers.len() == snapshot.pages.len() {
            return self.target.write(numbers[0], &snapshot.dvi);
        }
        let (mut writer, mut magnification) = (Writer::default(), 1000);
        for number in numbers {
            let Some(page) = &snapshot.pages[number - 1].boxes else {
                bail!("pages of a DVI file can be picked for PNG output, but not for another DVI file");
            };
            writer.write_page(page)?;
            magnification = page.magnification;
        }
        self.target.write(numbers[0], &writer.finish(magnification))
    }
}
