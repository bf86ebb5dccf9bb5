//! What a pass gets when it asks for a command. Recording a segment and checking an old one both ask here.

use std::{path::Path, sync::Arc};

use quoin_project::{
    LoadedFile,
    commands::{self, CommandResult},
};

use super::{recorder::SegmentRecorder, segment::FileAccess};
use crate::files::{CommandFiles, StreamOperation};

impl SegmentRecorder<'_, '_> {
    /// `None` if the run has been cancelled. The caller has made sure of the leave.
    pub(super) fn result_of(&mut self, command: &[u8]) -> Option<Arc<CommandResult>> {
        let own: Vec<Arc<CommandResult>> = self.commands.results_of(command);
        self.commands.run(command, &mut CommandFiles { files: &mut self.files, disk: self.disk, host: self.host, own })
    }

    /// As [`Host::run_command`](quoin_tex::Host::run_command).
    pub(super) fn run_and_record(&mut self, command: &[u8]) -> Option<Result<(), String>> {
        if commands::is_bibtex(command) {
            return (self.job.mode.allows_commands || self.job.allows_restricted_commands()).then_some(Ok(()));
        }
        self.job.mode.allows_commands.then_some(())?;
        let answer: Option<Arc<CommandResult>> = self.result_of(command);
        self.segment.accesses.push(FileAccess::Command(command.into(), answer.clone()));
        let result: Arc<CommandResult> = answer.unwrap_or_default();
        self.segment.usage.files_created += 1;
        self.perform(StreamOperation::Command(result.clone()));
        Some(result.failure.clone().map_or(Ok(()), Err))
    }

    /// What the command prints. What it does to files is dropped. `None` if it may not run.
    pub(super) fn pipe(&mut self, command: &[u8]) -> Option<Result<LoadedFile, String>> {
        let command: Vec<u8> = match self.job.mode.allows_commands {
            true => command.into(),
            false => self.job.allows_restricted_commands().then(|| commands::safe_query(command))??,
        };
        let Some(result) = self.result_of(&command) else { return Some(Err("the run was cancelled".into())) };
        self.pipe_failure.clone_from(&result.failure);
        let name: String = format!("|{}", String::from_utf8_lossy(&command));
        Some(Ok(LoadedFile { name: Path::new(&name).into(), path: None, bytes: result.printed.clone() }))
    }
}
