//! The threads that ask for the printers, and make and send a PDF.

use std::{ops::ControlFlow, path::PathBuf, sync::Arc};

use anyhow::Result;
use quoin_live::{Fonts, PageSource, Severity, Snapshot};
use quoin_render::{Exported, OutputFormat, OutputOptions, PageRenderer};

use super::{Action, failure};
use crate::window::{
    desktop::{Desktop, PrintJob},
    document::Notice,
    mailbox::Mailbox,
    widgets::wording::counted,
};

#[derive(Debug)]
pub struct Printout {
    pub document: PathBuf,
    pub snapshot: Arc<Snapshot>,
    /// From 1.
    pub numbers: Vec<usize>,
    pub job: PrintJob,
}

#[derive(Debug)]
pub enum Effect {
    FindPrinters,
    Print(Printout),
    OpenInViewer(Printout),
}

pub struct Worker {
    desktop: Arc<dyn Desktop>,
    mailbox: Mailbox<Action>,
}

impl Worker {
    pub fn new(desktop: Arc<dyn Desktop>, mailbox: Mailbox<Action>) -> Worker {
        Worker { desktop, mailbox }
    }

    pub fn run(&self, effect: Effect) {
        let desktop: Arc<dyn Desktop> = self.desktop.clone();
        let work = move || match effect {
            Effect::FindPrinters => Ok(Action::FoundPrinters(desktop.printers())),
            Effect::Print(printout) => {
                let done: String =
                    format!("Sent {} to {}.", counted(printout.numbers.len(), "page"), printout.job.printer);
                printout.hand_over(done, |pdf: &[u8]| desktop.print(&printout.job, pdf))
            }
            Effect::OpenInViewer(printout) => {
                let done: String = "The pages are opening in your PDF viewer. Print them from there.".into();
                printout.hand_over(done, |pdf: &[u8]| desktop.open_as_file(&format!("{}.pdf", printout.job.title), pdf))
            }
        };
        self.mailbox.spawn_export(work, |reason: String| Action::Ended(failure(&reason)));
    }
}

impl Printout {
    fn hand_over(&self, done: String, take: impl FnOnce(&[u8]) -> std::io::Result<()>) -> Result<Action> {
        let pages: Vec<PageSource> = self.snapshot.pages.iter().map(|page| page.source.clone()).collect();
        let mut options: OutputOptions = OutputOptions::default();
        options.pages = Some(self.numbers.iter().copied().collect());
        let mut renderer: PageRenderer = PageRenderer::new(Fonts::new(&self.document));
        let pdf: Exported = renderer
            .export(OutputFormat::Pdf, &pages, self.snapshot.paper, &options, &mut |_| ControlFlow::Continue(()))?;
        take(&pdf.bytes)?;
        let detail: Vec<String> = pdf.problems.iter().map(ToString::to_string).collect();
        Ok(Action::Ended(match detail.is_empty() {
            true => Notice::new(None, done),
            false => {
                Notice { detail, ..Notice::new(Severity::Warning, format!("{done} Something is missing from them.")) }
            }
        }))
    }
}
