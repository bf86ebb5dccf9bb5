//! One export: which files it writes, and what is said when it ends.

use std::{ops::ControlFlow, path::PathBuf, sync::Arc};

use anyhow::Result;
use quoin_live::{Fonts, Severity, Snapshot};
use quoin_render::{PageRenderer, RenderError};

use super::choices::{ExportChoices, renamed};
use crate::{
    export::{self, Target},
    window::{
        document::Notice,
        widgets::{
            paths,
            wording::{counted, sentence},
        },
    },
};

#[derive(Clone, Debug)]
pub struct Export {
    pub document: PathBuf,
    pub snapshot: Arc<Snapshot>,
    pub choices: ExportChoices,
    /// From 1.
    pub numbers: Vec<usize>,
    /// As the file dialog gave it. That has asked about replacing this file, and no other.
    pub chosen: PathBuf,
    pub may_replace: bool,
}

#[derive(Debug)]
pub enum ExportEnd {
    Finished(Notice),
    /// Nothing was written, since these files exist.
    WouldReplace(Vec<PathBuf>),
}

impl Export {
    /// `report` is told how many pages are done, and says whether to go on.
    pub fn run(&self, report: &mut dyn FnMut(usize) -> ControlFlow<()>) -> Result<ExportEnd> {
        let (path, target) = self.target()?;
        let files = self.files(&target);
        let existing: Vec<PathBuf> =
            files.iter().filter(|&file| *file != self.chosen && file.exists()).cloned().collect();
        if !self.may_replace && !existing.is_empty() {
            return Ok(ExportEnd::WouldReplace(existing));
        }
        let (mut renderer, dpi) = (PageRenderer::new(Fonts::new(&self.document)), self.choices.dpi.into());
        let notice = match export::write(&mut renderer, &self.snapshot, &target, &self.numbers, dpi, report) {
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
        Ok(ExportEnd::Finished(notice))
    }

    /// The chosen name gets the format's ending, and a place for the page's number, where it lacks them.
    fn target(&self) -> Result<(PathBuf, Target)> {
        let format = self.choices.format;
        let mut path = format.ended(&self.chosen);
        let is_numbered = Target::new(&self.document, &path)?.is_per_page();
        if format.holds_one_page() && self.numbers.len() > 1 && !is_numbered {
            path = renamed(&path, "-%d", format.extension());
        }
        let target = Target::new(&self.document, &path)?;
        Ok((path, target))
    }

    fn files(&self, target: &Target) -> Vec<PathBuf> {
        let mut files: Vec<PathBuf> = self.numbers.iter().map(|&number| target.path_of(number)).collect();
        files.dedup();
        files
    }

    fn success(&self, place: String, problems: Vec<String>) -> Notice {
        let done = format!("Exported {} as {}", counted(self.numbers.len(), "page"), self.choices.format.name());
        let notice = if problems.is_empty() {
            Notice::new(None, format!("{done}."))
        } else {
            Notice::new(Severity::Warning, format!("{done}, but something is missing."))
        };
        Notice { detail: [place].into_iter().chain(problems).collect(), ..notice }
    }
}

pub fn failure(reason: &str) -> Notice {
    Notice::new(Severity::Error, format!("The export failed. {}", sentence(reason)))
}
