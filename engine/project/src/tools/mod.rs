//! The installed programs that complete a document: bibtex, biber and makeindex between passes, Ghostscript for
//! figures, and Metafont for fonts.
//!
//! What runs between passes follows from the files that a pass wrote and those that it looked for. Each run is first
//! described in full, with every byte that the program will read, so one that equals an earlier one is not repeated.
//! In the program's folder the files have names of ours: no name from a document reaches its arguments.

mod biber;
mod bibtex;
mod database;
mod ghostscript;
mod index_command;
mod invocation;
mod lookup;
mod makeindex;
mod metafont;
mod origin;
pub(crate) mod process;
#[cfg(feature = "fuzzing")]
mod rehearsal;
mod report;

use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
};

pub use ghostscript::{ConversionError, eps_to_pdf};
pub use index_command::is_index_command;
use invocation::{Invocation, InvocationKey, InvocationResult, Plan};
use lookup::FileLookup;
pub use lookup::{ToolHost, is_input_by};
pub use metafont::{FINE_DPI, FontPart, make_font};
use process::ProcessError;
use quoin_persist::Persist;
use quoin_texmf::Kind as FileKind;
#[cfg(feature = "fuzzing")]
#[doc(hidden)]
pub use rehearsal::rehearse;
pub use report::{PlaceHint, ToolReport, ToolReportKind};

use crate::{LoadedFile, WrittenFiles};

/// What a pass over the document leaves for the tools to go by.
#[derive(Debug)]
pub struct ToolInput<'a> {
    /// The files that the pass wrote.
    pub written: &'a WrittenFiles,
    /// The files that it looked for and did not write.
    pub sought: Vec<PathBuf>,
    /// What it printed. Some packages name the command that they want run.
    pub messages: Vec<&'a str>,
}

/// What the tools give back.
#[derive(Debug, Default)]
pub struct ToolOutput {
    /// The next pass is to find these.
    pub files: WrittenFiles,
    /// What the tools had to say.
    pub reports: Vec<ToolReport>,
}

/// Runs the tools of one document, and remembers the last run for each file made.
#[derive(Default, Persist)]
pub struct Tools {
    done: BTreeMap<PathBuf, (InvocationKey, InvocationResult)>,
    /// Those that each bibliography of the latest pass was made from.
    #[persist(skip)]
    databases: BTreeMap<PathBuf, Vec<LoadedFile>>,
}

impl Tools {
    /// Makes those of the files sought that a tool can make. `None` if it was cancelled.
    pub fn make(&mut self, pass: &ToolInput, host: &mut dyn ToolHost) -> Option<ToolOutput> {
        let mut lookup = FileLookup { written: pass.written, host };
        let mut made = ToolOutput::default();
        self.databases.clear();
        // bibtopic writes a stand-in for each bibliography that it does not find.
        let stand_ins = pass.written.keys().filter(|name: &&PathBuf| lookup::has_ending(name, "bbl"));
        for target in pass.sought.iter().chain(stand_ins) {
            let outcome = match plan_for(target, pass, &mut lookup) {
                None => continue,
                Some(Plan::Run(invocation)) => {
                    self.databases.insert(target.clone(), invocation.databases().cloned().collect());
                    self.perform(target, invocation, lookup.host)?
                }
                // A paper may come with its bibliography made, and without the database.
                Some(Plan::MissingInput(_)) if lookup.find(target, FileKind::Source).is_ok() => continue,
                Some(Plan::MissingInput(reports)) => InvocationResult { output: None, reports },
            };
            made.files.extend(outcome.output.map(|bytes| (target.clone(), bytes)));
            made.reports.extend(outcome.reports);
        }
        Some(made)
    }

    /// The database, and the byte in it, that a byte of a bibliography was made from. `text` is that of the file `made`.
    pub fn origin(&self, made: &Path, text: &[u8], at: usize) -> Option<(&LoadedFile, usize)> {
        origin::find(self.databases.get(made)?, text, at)
    }

    /// They may have had a cause that is gone, such as a full disk.
    pub fn forget_failures(&mut self) {
        self.done
            .retain(|_, (_, result)| result.reports.iter().all(|it: &ToolReport| it.kind == ToolReportKind::Warning));
    }

    fn perform(&mut self, target: &Path, invocation: Invocation, host: &mut dyn ToolHost) -> Option<InvocationResult> {
        let (key, last) = (invocation.key(), self.done.get(target));
        if let Some((_, outcome)) = last.filter(|(last, _)| *last == key) {
            return Some(outcome.clone());
        }
        let (program, name) = (invocation.program, target.display());
        let last_good = last.and_then(|(_, outcome)| outcome.output.clone());
        let unmade = |kind, why| InvocationResult {
            output: last_good.clone(),
            reports: vec![ToolReport::new(kind, format!("{name} was not made: {program} {why}"), invocation.reader())],
        };
        let outcome = match process::run(&invocation, process::TIME_LIMIT, &mut || host.is_cancelled()) {
            Ok(ending) => {
                let has_output: bool = ending.output.is_some();
                let result: InvocationResult = invocation.result_of(ending.output, &ending.printed, last_good.clone());
                if has_output || last_good.is_none() { save_other_entries(&invocation, result, host)? } else { result }
            }
            Err(ProcessError::Cancelled) => return None,
            // These two are tried again next time.
            Err(ProcessError::NotInstalled) => {
                return Some(unmade(ToolReportKind::Unavailable, "is not installed, or is not on the PATH".into()));
            }
            Err(ProcessError::Io(error)) => {
                return Some(unmade(ToolReportKind::Error, format!("could not be run: {error}")));
            }
            Err(ProcessError::Aborted(why)) => unmade(ToolReportKind::Error, why),
        };
        self.done.insert(target.into(), (key, outcome.clone()));
        Some(outcome)
    }
}

/// `None` if no tool makes this file.
fn plan_for(target: &Path, pass: &ToolInput, lookup: &mut FileLookup) -> Option<Plan> {
    let plan: Option<Plan> = biber::plan(target, lookup).or_else(|| bibtex::plan(target, lookup));
    plan.or_else(|| makeindex::plan(target, &pass.messages, lookup))
}

/// Runs a tool again for as long as a faulty entry of a database spoils its output. `None` if it was cancelled.
fn save_other_entries(
    invocation: &Invocation,
    mut result: InvocationResult,
    host: &mut dyn ToolHost,
) -> Option<InvocationResult> {
    /// Biber takes a second or more each time.
    const MOST_SLIPS: usize = 4;
    let (mut invocation, mut slips): (Invocation, Vec<ToolReport>) = (invocation.clone(), Vec::new());
    for _ in 0..MOST_SLIPS {
        let Some(again) = database::without_faulty_entry(&invocation, &mut result.reports, result.output.is_some())
        else {
            break;
        };
        let ending = match process::run(&again, process::TIME_LIMIT, &mut || host.is_cancelled()) {
            Ok(ending) => ending,
            Err(ProcessError::Cancelled) => return None,
            Err(_) => break,
        };
        slips.extend(
            result.reports.into_iter().filter(|report: &ToolReport| report.kind == ToolReportKind::Error).take(1),
        );
        (result, invocation) = (again.result_of(ending.output, &ending.printed, None), again);
    }
    result.reports.splice(..0, slips);
    Some(result)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_runs_that_went_well_outlast_a_reopening() {
        let mut tools = Tools::default();
        for (name, kind) in [("warned", ToolReportKind::Warning), ("crashed", ToolReportKind::Error)] {
            let (arguments, inputs, reports) = (Vec::new(), Vec::new(), |_: &_, _: &_| Vec::new());
            let invocation = Invocation { program: "none", arguments, inputs, output: "", reports, transcript: None };
            let reports = vec![ToolReport::new(kind, String::new(), PlaceHint::None)];
            tools.done.insert(name.into(), (invocation.key(), InvocationResult { output: None, reports }));
        }
        tools.forget_failures();
        assert_eq!(Vec::from_iter(tools.done.into_keys()), [Path::new("warned")]);
    }
}
