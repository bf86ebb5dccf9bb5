//! The fuzzer's way to the readers of the tools' input and output, with no program run.

use super::{InvocationResult, Plan, ToolHost, ToolInput, ToolReport, database, lookup::FileLookup, origin, plan_for};
use crate::LoadedFile;

/// The reports that there would be if each tool printed this, and also wrote it as its output.
pub fn rehearse(pass: &ToolInput, host: &mut dyn ToolHost, printed: &str) -> Vec<ToolReport> {
    let mut lookup: FileLookup = FileLookup { written: pass.written, host };
    let mut reports: Vec<ToolReport> = Vec::new();
    for target in &pass.sought {
        let Some(Plan::Run(invocation)) = plan_for(target, pass, &mut lookup) else { continue };
        let mut result: InvocationResult = invocation.result_of(None, printed, None);
        database::without_faulty_entry(&invocation, &mut result.reports, printed.len().is_multiple_of(2));
        let databases: Vec<LoadedFile> = invocation.databases().cloned().collect();
        origin::find(&databases, printed.as_bytes(), printed.len() / 2);
        reports.extend(result.reports);
    }
    reports
}
