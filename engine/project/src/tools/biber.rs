//! Biber, which makes `NAME.bbl` from biblatex's control file, `NAME.bcf`.

use std::path::Path;

use quoin_texmf::Kind as FileKind;

use super::{
    Invocation, PlaceHint, Plan, ToolReport, ToolReportKind,
    lookup::{FileLookup, file_name, has_ending},
};
use crate::LoadedFile;

/// Every data source must be a file that is found here, so biber fetches nothing from the network.
pub(super) fn plan(target: &Path, lookup: &mut FileLookup) -> Option<Plan> {
    let control = lookup.written(&target.with_extension("bcf")).filter(|_| has_ending(target, "bbl"))?;
    let original = String::from_utf8_lossy(&control.bytes).into_owned();
    let (mut text, mut inputs, mut missing) = (original.clone(), Vec::new(), Vec::new());
    for (number, name) in data_sources(&original).into_iter().enumerate() {
        match lookup.find(&file_name(name.as_bytes()), FileKind::Bibliography) {
            Ok(file) => {
                let ours = format!("quoin-{number}.bib");
                for element in ["datasource", "per_datasource"] {
                    text = text.replace(&format!(">{name}</bcf:{element}>"), &format!(">{ours}</bcf:{element}>"));
                }
                inputs.push((ours, file));
            }
            Err(why) => missing.push(ToolReport::new(
                ToolReportKind::Error,
                format!("biber: {why}"),
                PlaceHint::Text(name.into()),
            )),
        }
    }
    if !missing.is_empty() {
        return Some(Plan::MissingInput(missing));
    }
    inputs.push(("quoin.bcf".into(), LoadedFile { bytes: text.into_bytes().into(), ..control }));
    let arguments = vec!["--nolog", "quoin.bcf"];
    Some(Plan::Run(Invocation { program: "biber", arguments, inputs, output: "quoin.bbl", reports, transcript: None }))
}

fn data_sources(control: &str) -> Vec<&str> {
    let elements = control.split("<bcf:datasource").skip(1);
    let mut names: Vec<&str> = elements.filter_map(|rest| rest.split_once('>')?.1.split('<').next()).collect();
    names.sort_unstable();
    names.dedup();
    names
}

fn reports(invocation: &Invocation, printed: &str) -> Vec<ToolReport> {
    let (mut reports, mut database) = (Vec::new(), None);
    for line in printed.lines() {
        let (kind, message) = match line.split_once(" - ") {
            Some(("INFO", news)) if news.starts_with("Found BibTeX data source") => {
                database = invocation.inputs.iter().find(|(name, _)| news.contains(name)).map(|(_, file)| file);
                continue;
            }
            // LaTeX says so too, and knows where.
            Some(("WARN", message)) if message.starts_with("I didn't find a database entry") => continue,
            Some(("WARN", message)) => (ToolReportKind::Warning, message),
            Some(("ERROR" | "FATAL", message)) => (ToolReportKind::Error, message),
            _ => continue,
        };
        reports.push(match syntax_error(message).zip(database) {
            Some(((line, message), file)) => invocation.report(kind, message, PlaceHint::Line(file.clone(), line)),
            None => invocation.report(kind, message, PlaceHint::None),
        });
    }
    reports
}

/// As in `BibTeX subsystem: COPY, line 5, syntax error: ...`, where the copy is of the database last found.
fn syntax_error(message: &str) -> Option<(usize, &str)> {
    let (line, message) = message.strip_prefix("BibTeX subsystem: ")?.split_once(", line ")?.1.split_once(", ")?;
    Some((line.parse().ok()?, message))
}
