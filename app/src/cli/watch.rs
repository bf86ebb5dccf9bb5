//! `quoin watch`.

use std::{
    process::ExitCode,
    time::{Duration, Instant},
};

use anyhow::{Context, Result};
use quoin_dvi::Paper;
use quoin_live::{Document, Event, Settings, Severity, Snapshot};
use quoin_render::{Image, PageSource};

use super::{
    arguments::Arguments,
    console::complain,
    output::{self, OutputWriter, Reporter, StatusLine},
    program,
};
use crate::shown_pages::ShownPages;

pub fn run(arguments: &Arguments) -> Result<ExitCode> {
    let file = arguments.file.as_deref().context("watch needs a file: quoin watch FILE [-o OUT]")?;
    let (output, report) = (OutputWriter::new(file, arguments)?, Reporter::new(file, arguments.json));
    let mut settings: Settings = program::decide(arguments.settings(), file, output.dvi_file().as_deref())?;
    settings.resumes = true;
    let mut watch = WatchState {
        output,
        report,
        status: StatusLine::default(),
        shown: ShownPages::default(),
        first_change: None,
        image: None,
    };
    watch.report.status(format_args!("Watching {}. Ctrl-C stops.", file.display()));
    let document = Document::open(file, settings, || {});
    while !watch.report.is_stdout_closed() {
        watch.follow(document.events().recv().context("stopped by an internal error, which is a bug in Quoin")?);
    }
    Ok(ExitCode::SUCCESS)
}

struct WatchState<'a> {
    output: OutputWriter<'a>,
    report: Reporter<'a>,
    status: StatusLine,
    shown: ShownPages,
    /// The first page that the current run has changed, and when it had been drawn.
    first_change: Option<(usize, Instant)>,
    /// Its pixels, which are wiped for the next save once there is time.
    image: Option<Image>,
}

impl WatchState<'_> {
    fn follow(&mut self, event: Event) {
        if matches!(event, Event::Done(_) | Event::Failed(_) | Event::Cancelled) {
            self.status.wipe();
        }
        match event {
            Event::Reached(position) => self.status.show_position(&position),
            Event::Started => self.first_change = None,
            Event::MakingFormat(name) => output::announce_format(&name),
            Event::Shipped { number, source, paper, .. } => self.show_if_first_change(number, &source, paper),
            Event::Done(snapshot) => self.finish(&snapshot),
            Event::Failed(error) => self.report.failure(&error.to_string()),
            _ => {}
        }
    }

    fn show_if_first_change(&mut self, number: usize, page: &PageSource, paper: Paper) {
        if self.first_change.is_some() || !self.shown.replace_if_changed(number, page, paper) {
            return;
        }
        self.status.wipe();
        match self.output.draw(page, paper) {
            Ok(drawing) => {
                self.report.page(number);
                self.image = Some(drawing.image);
            }
            Err(error) => complain(format_args!("quoin: cannot draw page {number}: {error:#}")),
        }
        self.first_change = Some((number, Instant::now()));
    }

    fn finish(&mut self, snapshot: &Snapshot) {
        let pages = (1..).zip(&snapshot.pages);
        // A page can change without being shipped: in a DVI file, or when it is taken over from a cancelled run.
        pages.for_each(|(number, page)| self.show_if_first_change(number, &page.source, snapshot.paper));
        match self.output.finish_run(snapshot, &mut self.report) {
            Ok(()) => self.report.status(summary(snapshot, self.first_change)),
            Err(error) => self.report.failure(&format!("{error:#}")),
        }
        self.shown = ShownPages::of(snapshot);
        if let Some(image) = self.image.take() {
            self.output.recycle(image);
        }
    }
}

fn summary(snapshot: &Snapshot, first_change: Option<(usize, Instant)>) -> String {
    let (timings, pages) = (snapshot.timings, snapshot.pages.len());
    let change = first_change.map_or("No page changed".into(), |(number, drawn)| {
        format!("Page {number} in {}", duration(drawn.saturating_duration_since(timings.started)))
    });
    let mut line = format!("{change}, done in {}. {}", duration(timings.started.elapsed()), count(pages, "page"));
    if timings.passes > 0 {
        line += &format!(": {} typeset, {} reused", timings.pages_typeset, pages.saturating_sub(timings.pages_typeset));
    }
    for (severity, noun) in [(Severity::Error, "error"), (Severity::Warning, "warning")] {
        match snapshot.diagnostics.iter().filter(|found| found.severity() == severity).count() {
            0 => {}
            number => line += &format!(". {}", count(number, noun)),
        }
    }
    line + "."
}

fn duration(time: Duration) -> String {
    match time.as_secs_f64() {
        seconds @ 1.0.. => format!("{seconds:.1} s"),
        seconds => format!("{:.1} ms", seconds * 1e3),
    }
}

fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
