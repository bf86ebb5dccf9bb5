//! Biber, which makes `NAME.bbl` from biblatex's control file, `NAME.bcf`.

use std::path::Path;

use quoin_texmf::Kind as FileKind;

use super::{Clue, Finding, Plan, Shelf, Task, file_name, has_ending};
use crate::{Kind, files::File};

/// Every data source must be a file that is found here, so biber fetches nothing from the network.
pub(super) fn plan(target: &Path, shelf: &mut Shelf) -> Option<Plan> {
    let control = shelf.written(&target.with_extension("bcf")).filter(|_| has_ending(target, "bbl"))?;
    let original = String::from_utf8_lossy(&control.bytes).into_owned();
    let (mut text, mut inputs, mut lacking) = (original.clone(), Vec::new(), Vec::new());
    for (number, name) in data_sources(&original).into_iter().enumerate() {
        match shelf.find(&file_name(name.as_bytes()), FileKind::Bibliography) {
            Ok(file) => {
                let ours = format!("quoin-{number}.bib");
                for element in ["datasource", "per_datasource"] {
                    text = text.replace(&format!(">{name}</bcf:{element}>"), &format!(">{ours}</bcf:{element}>"));
                }
                inputs.push((ours, file));
            }
            Err(why) => lacking.push(Finding::new(Kind::ToolError, format!("biber: {why}"), Clue::Text(name.into()))),
        }
    }
    if !lacking.is_empty() {
        return Some(Plan::Lacking(lacking));
    }
    inputs.push(("quoin.bcf".into(), File { bytes: text.into_bytes().into(), ..control }));
    let arguments = vec!["--nolog", "quoin.bcf"];
    Some(Plan::Run(Task { program: "biber", arguments, inputs, output: "quoin.bbl", findings, transcript: None }))
}

fn data_sources(control: &str) -> Vec<&str> {
    let elements = control.split("<bcf:datasource").skip(1);
    let mut names: Vec<&str> = elements.filter_map(|rest| rest.split_once('>')?.1.split('<').next()).collect();
    names.sort_unstable();
    names.dedup();
    names
}

fn findings(task: &Task, printed: &str) -> Vec<Finding> {
    let (mut findings, mut database) = (Vec::new(), None);
    for line in printed.lines() {
        let (kind, message) = match line.split_once(" - ") {
            Some(("INFO", news)) if news.starts_with("Found BibTeX data source") => {
                database = task.inputs.iter().find(|(name, _)| news.contains(name)).map(|(_, file)| file);
                continue;
            }
            // LaTeX says so too, and knows where.
            Some(("WARN", message)) if message.starts_with("I didn't find a database entry") => continue,
            Some(("WARN", message)) => (Kind::ToolWarning, message),
            Some(("ERROR" | "FATAL", message)) => (Kind::ToolError, message),
            _ => continue,
        };
        findings.push(match syntax_error(message).zip(database) {
            Some(((line, message), file)) => task.finding(kind, message, Clue::Line(file.clone(), line)),
            None => task.finding(kind, message, Clue::None),
        });
    }
    findings
}

/// As in `BibTeX subsystem: COPY, line 5, syntax error: ...`, where the copy is of the database last found.
fn syntax_error(message: &str) -> Option<(usize, &str)> {
    let (line, message) = message.strip_prefix("BibTeX subsystem: ")?.split_once(", line ")?.1.split_once(", ")?;
    Some((line.parse().ok()?, message))
}
