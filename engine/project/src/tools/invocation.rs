//! One run of a tool, described in full before it starts.

use std::{path::PathBuf, sync::Arc};

use quoin_persist::Persist;

use super::report::{PlaceHint, ToolReport, ToolReportKind};
use crate::{LoadedFile, name_key};

/// One run of a program.
#[derive(Clone)]
pub(super) struct Invocation {
    pub program: &'static str,
    pub arguments: Vec<&'static str>,
    /// Each under its name in the program's folder.
    pub inputs: Vec<(String, LoadedFile)>,
    pub output: &'static str,
    /// Reads what the program printed, followed by its transcript.
    pub reports: fn(&Invocation, &str) -> Vec<ToolReport>,
    pub transcript: Option<&'static str>,
}

/// All that decides what an [`Invocation`] gives.
#[derive(PartialEq, Persist)]
pub(super) struct InvocationKey {
    words: Vec<String>,
    /// It changes when the program is updated.
    installed: Option<u64>,
    files: Vec<(PathBuf, Arc<[u8]>)>,
}

/// What is to be done about one file that the document looked for.
pub(super) enum Plan {
    Run(Invocation),
    /// These files are missing.
    MissingInput(Vec<ToolReport>),
}

#[derive(Clone, Default, Persist)]
pub(super) struct InvocationResult {
    pub output: Option<Arc<[u8]>>,
    pub reports: Vec<ToolReport>,
}

impl Invocation {
    pub fn key(&self) -> InvocationKey {
        let installed: Option<u64> = super::process::find(self.program).as_deref().map(quoin_texmf::stamp);
        let words = [&self.program].into_iter().chain(&self.arguments);
        let files = self.inputs.iter().map(|(_, file)| (file.name.clone(), file.bytes.clone()));
        InvocationKey { installed, words: words.map(|word: &&str| word.to_string()).collect(), files: files.collect() }
    }

    /// The command that usually reads what the program makes.
    pub fn reader(&self) -> PlaceHint {
        let command = match self.program {
            "bibtex" => "\\bibliography{",
            "biber" => "\\printbibliography",
            _ => "\\printindex",
        };
        PlaceHint::Text(command.into())
    }

    /// Biber writes nothing when a database has a mistake, and the citations should not vanish until that is mended.
    pub fn result_of(
        &self,
        output: Option<Arc<[u8]>>,
        printed: &str,
        last_good: Option<Arc<[u8]>>,
    ) -> InvocationResult {
        let mut reports = (self.reports)(self, printed);
        reports.iter_mut().for_each(super::database::name_odd_space);
        let is_explained = reports.iter().any(|report| report.kind == ToolReportKind::Error);
        if output.is_none() && !is_explained {
            let last_words = printed.trim().lines().last().unwrap_or("it gave no reason");
            reports.push(self.report(ToolReportKind::Error, &format!("failed: {last_words}"), self.reader()));
        }
        InvocationResult { output: output.or(last_good), reports }
    }

    pub fn input(&self, name: &str) -> Option<&LoadedFile> {
        let name = name.trim_start_matches("./");
        self.inputs.iter().find(|(ours, _)| ours == name).map(|(_, file)| file)
    }

    pub fn databases(&self) -> impl Iterator<Item = &LoadedFile> {
        self.inputs.iter().filter(|(ours, _)| ours.ends_with(".bib")).map(|(_, file)| file)
    }

    /// With the user's names for the files.
    pub fn report(&self, kind: ToolReportKind, message: &str, place: PlaceHint) -> ToolReport {
        let rename = |message: String, (ours, file): &(String, LoadedFile)| {
            message.replace(ours, &name_key(&file.name).to_string_lossy())
        };
        ToolReport::new(kind, format!("{}: {}", self.program, self.inputs.iter().fold(message.into(), rename)), place)
    }
}
