//! One export, on a thread of its own.

use std::{
    ops::ControlFlow,
    panic::{AssertUnwindSafe, catch_unwind},
    path::PathBuf,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    thread,
    time::{Duration, Instant},
};

use anyhow::{Result, anyhow};
use quoin_live::{Fonts, STACK_BYTES, Severity, Snapshot};
use quoin_render::{RenderError, Renderer};

use super::{
    Action,
    request::{Request, renamed},
};
use crate::{
    export::{self, Target},
    window::{
        model::Notice,
        problems::sentence,
        shell::Mailbox,
        ui::{counted, paths},
    },
};

const REPORT_INTERVAL: Duration = Duration::from_millis(100);

#[derive(Clone, Debug)]
pub struct Job {
    pub document: PathBuf,
    pub snapshot: Arc<Snapshot>,
    pub request: Request,
    /// From 1.
    pub numbers: Vec<usize>,
    /// As the file dialog gave it. That has asked about replacing this file, and no other.
    pub chosen: PathBuf,
    pub may_replace: bool,
    pub is_cancelled: Arc<AtomicBool>,
}

#[derive(Debug)]
pub enum End {
    Told(Notice),
    /// Nothing was written, since these files exist.
    WouldReplace(Vec<PathBuf>),
}

impl Job {
    pub fn spawn(self, mailbox: Mailbox) {
        let (failures, thread) = (mailbox.clone(), thread::Builder::new().stack_size(STACK_BYTES));
        let work = move || {
            let mut reported = Instant::now();
            let end = self.run(&mut |done| {
                if reported.elapsed() > REPORT_INTERVAL {
                    mailbox.post(Action::Progress(done).into());
                    reported = Instant::now();
                }
            });
            mailbox.post(Action::Ended(end).into());
        };
        if let Err(error) = thread.spawn(work) {
            failures.post(Action::Ended(End::Told(failure(&error.into()))).into());
        }
    }

    /// `report` is told how many pages are done.
    pub fn run(&self, report: &mut dyn FnMut(usize)) -> End {
        let result = catch_unwind(AssertUnwindSafe(|| self.write(report)));
        let result = result.unwrap_or_else(|_| Err(anyhow!("it met a fault in Quoin")));
        result.unwrap_or_else(|error| End::Told(failure(&error)))
    }

    fn write(&self, report: &mut dyn FnMut(usize)) -> Result<End> {
        let (path, target) = self.target()?;
        let files = self.files(&target);
        let existing: Vec<PathBuf> =
            files.iter().filter(|&file| *file != self.chosen && file.exists()).cloned().collect();
        if !self.may_replace && !existing.is_empty() {
            return Ok(End::WouldReplace(existing));
        }
        let mut progress = |done| {
            report(done);
            if self.is_cancelled.load(Ordering::Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let (mut renderer, dpi) = (Renderer::new(Fonts::new(&self.document)), self.request.dpi.into());
        let notice = match export::write(&mut renderer, &self.snapshot, &target, &self.numbers, dpi, &mut progress) {
            Ok(problems) => {
                let place = paths::full(if let [file] = &files[..] { file } else { &path });
                self.success(place, problems.iter().map(ToString::to_string).collect())
            }
            Err(error) if matches!(error.downcast_ref(), Some(RenderError::Cancelled)) => {
                let rest = if files.len() > 1 { "The finished pages were kept." } else { "Nothing was written." };
                Notice::new(None, format!("The export was cancelled. {rest}"))
            }
            Err(error) => return Err(error),
        };
        Ok(End::Told(notice))
    }

    /// The chosen name gets the format's ending, and a place for the page's number, where it lacks them.
    fn target(&self) -> Result<(PathBuf, Target)> {
        let format = self.request.format;
        let mut path = format.ended(&self.chosen);
        let is_numbered = Target::new(&self.document, Some(&path))?.is_per_page();
        if format.holds_one_page() && self.numbers.len() > 1 && !is_numbered {
            path = renamed(&path, "-%d", format.extension());
        }
        let target = Target::new(&self.document, Some(&path))?;
        Ok((path, target))
    }

    fn files(&self, target: &Target) -> Vec<PathBuf> {
        let mut files: Vec<PathBuf> = self.numbers.iter().map(|&number| target.path_of(number)).collect();
        files.dedup();
        files
    }

    fn success(&self, place: String, problems: Vec<String>) -> Notice {
        let done = format!("Exported {} as {}", counted(self.numbers.len(), "page"), self.request.format.name());
        let notice = if problems.is_empty() {
            Notice::new(None, format!("{done}."))
        } else {
            Notice::new(Severity::Warning, format!("{done}, but something is missing."))
        };
        Notice { detail: [place].into_iter().chain(problems).collect(), ..notice }
    }
}

fn failure(error: &anyhow::Error) -> Notice {
    Notice::new(Severity::Error, format!("The export failed. {}", sentence(&format!("{error:#}"))))
}
