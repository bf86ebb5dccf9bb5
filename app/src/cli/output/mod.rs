//! What `build` and `watch` make of a finished run: OUT, and the report.

mod excerpt;
mod progress;
mod report;
mod status_line;

use std::{
    collections::BTreeMap,
    fs,
    ops::ControlFlow,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result};
use progress::ExportProgress;
use quoin_dvi::Paper;
use quoin_live::{Fonts, Program, Snapshot, Verdict};
use quoin_project::latexmkrc::Latexmkrc;
use quoin_render::{Drawing, Image, PageRenderer, PageSource, Problem};
pub use report::Reporter;
pub use status_line::StatusLine;

use super::{arguments::Arguments, console::complain};
use crate::export::{self, Pages, Target, Type};

const DEFAULT_DPI: f64 = 144.0;

pub fn announce_format(name: &str) {
    complain(format_args!("quoin: making the {name} format (first use only)"));
}

pub struct OutputWriter<'a> {
    file: &'a Path,
    /// The same, as it was meant at the start, whatever becomes of the working folder.
    absolute_file: PathBuf,
    target: Target,
    /// If no OUT was given, so that the project decides on its folder.
    is_default: bool,
    pages: Option<&'a Pages>,
    dpi: f64,
    renderer: Option<PageRenderer>,
    /// By number, the pages that we have given a file of their own.
    written: BTreeMap<usize, WrittenPage>,
    /// Whether something was missing from the last file of many pages.
    was_flawed: bool,
}

struct WrittenPage {
    page: PageSource,
    paper: Paper,
    problems: Vec<Problem>,
    is_outdated: bool,
}

impl<'a> OutputWriter<'a> {
    pub fn new(file: &'a Path, arguments: &'a Arguments) -> Result<Self> {
        let target: Target = match &arguments.output {
            None if arguments.program.is_some_and(Program::gives_pdf) => Target::beside(file, "pdf")?,
            None if file.extension().is_some_and(|it| it.eq_ignore_ascii_case("xdv")) => Target::beside(file, "pdf")?,
            None => Target::beside(file, "dvi")?,
            Some(output) => Target::new(file, output)?,
        };
        Ok(OutputWriter {
            file,
            absolute_file: std::path::absolute(file).unwrap_or_else(|_| file.into()),
            target,
            is_default: arguments.output.is_none(),
            pages: arguments.pages.as_ref(),
            dpi: arguments.dpi.unwrap_or(DEFAULT_DPI),
            renderer: None,
            written: BTreeMap::new(),
            was_flawed: false,
        })
    }

    /// OUT, if it is a DVI file.
    pub fn dvi_file(&self) -> Option<PathBuf> {
        (self.target.file_type == Type::Dvi).then(|| self.target.path_of(1))
    }

    /// Some of the pages make a DVI file only if they are written anew.
    pub fn needs_box_trees(&self) -> bool {
        self.target.file_type == Type::Dvi && (self.pages.is_some() || self.target.is_per_page())
    }

    pub fn draw(&mut self, page: &PageSource, paper: Paper) -> Result<Drawing> {
        Ok(renderer(&mut self.renderer, &self.absolute_file).draw(page, paper, self.dpi)?)
    }

    pub fn recycle(&mut self, image: Image) {
        if let Some(renderer) = &mut self.renderer {
            renderer.recycle(image);
        }
    }

    /// Reports the diagnostics, brings OUT up to date, and then reports that it is done.
    pub fn finish_run(&mut self, snapshot: &Snapshot, report: &mut Reporter) -> Result<()> {
        snapshot.diagnostics.iter().for_each(|diagnostic| report.diagnostic(diagnostic, &snapshot.sources));
        // The pages that a dying run did not reach will soon be back.
        if snapshot.verdict < Verdict::Fatal && self.target.is_per_page() {
            let gone = self.written.split_off(&(snapshot.pages.len() + 1));
            gone.into_keys().try_for_each(|number| self.target.remove(number))?;
        }
        if snapshot.pages.is_empty() {
            complain(format_args!("quoin: {} has no pages, so nothing was written", self.file.display()));
        } else {
            self.follow_output_folder()?;
            let problems = self.write(snapshot)?;
            problems.iter().filter(|problem| !is_diagnosed(problem, snapshot)).for_each(|it| report.problem(it));
        }
        report.done(snapshot);
        Ok(())
    }

    /// The default OUT goes where the project's `latexmkrc` says at present.
    fn follow_output_folder(&mut self) -> Result<()> {
        if !self.is_default {
            return Ok(());
        }
        let named: Option<PathBuf> =
            Latexmkrc::of_document(self.file).and_then(|it: Latexmkrc| it.output_folder(self.file));
        if let Some(folder) = &named {
            fs::create_dir_all(folder).with_context(|| format!("cannot make the folder {}", folder.display()))?;
        }
        self.target.move_to(&named.unwrap_or_else(|| self.file.with_file_name("")));
        Ok(())
    }

    /// Returns what is missing from the pages that were drawn.
    fn write(&mut self, snapshot: &Snapshot) -> Result<Vec<Problem>> {
        let count = snapshot.pages.len();
        let numbers = self.pages.map_or_else(|| Ok((1..=count).collect()), |pages| pages.numbers(count))?;
        if self.target.file_type == Type::Dvi && !self.target.is_per_page() {
            return export::write_dvi(snapshot, &self.target, &numbers).map(|()| Vec::new());
        }
        self.target.check_room(numbers.len())?;
        if self.target.is_per_page() || self.target.file_type.holds_one_page() {
            return self.write_page_files(snapshot, &numbers);
        }
        let renderer = renderer(&mut self.renderer, &self.absolute_file);
        if std::mem::take(&mut self.was_flawed) {
            renderer.forget_fonts();
        }
        let problems =
            export::write(renderer, snapshot, &self.target, &numbers, self.dpi, &mut progress_printer(&numbers))?;
        self.was_flawed = !problems.is_empty();
        Ok(problems)
    }

    /// A file that already holds its page is left alone.
    fn write_page_files(&mut self, snapshot: &Snapshot, numbers: &[usize]) -> Result<Vec<Problem>> {
        self.look_for_missing_fonts();
        let stale: Vec<usize> = numbers.iter().copied().filter(|&number| !self.holds(snapshot, number)).collect();
        // If the writing fails, some of these files will have changed.
        self.written
            .iter_mut()
            .for_each(|(number, written)| written.is_outdated |= stale.binary_search(number).is_ok());
        let renderer = renderer(&mut self.renderer, &self.absolute_file);
        let problems =
            export::write_each(renderer, snapshot, &self.target, &stale, self.dpi, &mut progress_printer(&stale))?;
        for (number, problems) in stale.into_iter().zip(problems) {
            let (page, paper) = (snapshot.pages[number - 1].source.clone(), snapshot.paper);
            self.written.insert(number, WrittenPage { page, paper, problems, is_outdated: false });
        }
        Ok(export::each_once(numbers.iter().flat_map(|number| &self.written[number].problems)))
    }

    fn holds(&self, snapshot: &Snapshot, number: usize) -> bool {
        let (page, paper) = (&snapshot.pages[number - 1].source, snapshot.paper);
        let is_same = |written: &WrittenPage| !written.is_outdated && written.paper == paper && written.page == *page;
        self.written.get(&number).is_some_and(is_same) && self.target.exists(number)
    }

    /// One flawed page is tried again. If a font has come since, all such pages are to be drawn again.
    fn look_for_missing_fonts(&mut self) {
        let flawed = self.written.values().find(|written| !written.problems.is_empty());
        if let Some((written, renderer)) = flawed.zip(self.renderer.as_mut()) {
            renderer.forget_fonts();
            if renderer.problems(&written.page) != written.problems {
                self.written.values_mut().for_each(|written| written.is_outdated = !written.problems.is_empty());
            }
        }
    }
}

/// A run finds bad figures and specials by itself, and knows their lines.
fn is_diagnosed(problem: &Problem, snapshot: &Snapshot) -> bool {
    let start = match problem {
        Problem::Figure { name, .. } => Problem::Figure { name: name.clone(), reason: String::new() }.to_string(),
        _ => problem.to_string(),
    };
    snapshot.diagnostics.iter().any(|diagnostic| diagnostic.message.starts_with(&start))
}

/// It is made on first use.
fn renderer<'a>(slot: &'a mut Option<PageRenderer>, file: &Path) -> &'a mut PageRenderer {
    slot.get_or_insert_with(|| PageRenderer::new(Fonts::new(file)))
}

fn progress_printer(numbers: &[usize]) -> impl FnMut(usize) -> ControlFlow<()> + use<> {
    let mut progress = ExportProgress::new(numbers.len());
    move |done| {
        progress.advance(done);
        ControlFlow::Continue(())
    }
}
