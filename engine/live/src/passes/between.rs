//! The commands that a package wants its user to run between passes.

use std::{path::PathBuf, sync::Arc};

use quoin_project::{
    WrittenFiles,
    commands::{CommandResult, PassCommand},
    tools::{PlaceHint, ToolReport, ToolReportKind},
};

use crate::{
    files::{CommandFiles, PassFiles, StreamOperation},
    timeline::PassContext,
};

/// Adds what they make to `files`. `None` if it was cancelled.
pub(super) fn run_commands(files: &mut PassFiles, context: &mut PassContext) -> Option<Vec<ToolReport>> {
    let mut reports: Vec<ToolReport> = Vec::new();
    let asked = files.written().iter().flat_map(|(name, bytes)| PassCommand::asked_by(name, bytes));
    for PassCommand { line: command, databases, product, cause } in Vec::from_iter(asked) {
        let report =
            |kind: ToolReportKind, message: String| ToolReport { kind, message, place: PlaceHint::Text(cause.into()) };
        if !context.job.mode.allows_commands {
            if product.is_some_and(|name: PathBuf| super::is_on_disk(&name, context)) {
                continue;
            }
            let command: &str = &String::from_utf8_lossy(&command);
            let message: String = format!("`{command}' was not run. If you trust this document, use --shell-escape");
            reports.push(report(ToolReportKind::Refused, message));
            continue;
        }
        // A program that found its earlier results would not write them all again.
        let nothing: WrittenFiles = WrittenFiles::new();
        let mut own: PassFiles = PassFiles::new(&nothing);
        own.add(files.written());
        let mut host: CommandFiles =
            CommandFiles { files: &mut own, disk: context.disk, host: context.host, own: Vec::new() };
        let result: Arc<CommandResult> = context.commands.run_reading(&command, &databases, &mut host)?;
        reports.extend(result.failure.clone().map(|failure: String| report(ToolReportKind::Warning, failure)));
        files.output.perform(&StreamOperation::Command(result));
        files.keep_results_of_commands();
    }
    Some(reports)
}
