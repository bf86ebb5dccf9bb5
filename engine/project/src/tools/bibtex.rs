//! BibTeX, which makes `NAME.bbl` from the citations in `NAME.aux`.

use std::{collections::HashSet, path::Path};

use quoin_texmf::Kind as FileKind;

use super::{
    Invocation, PlaceHint, Plan, ToolReport, ToolReportKind, database,
    lookup::{FileLookup, argument, file_name, has_ending},
};
use crate::LoadedFile;

/// BibTeX gets one auxiliary file with nothing but what it reads, so moving a label or a citation does not run it.
pub(super) fn plan(target: &Path, lookup: &mut FileLookup) -> Option<Plan> {
    let aux = lookup.written(&target.with_extension("aux")).filter(|_| has_ending(target, "bbl"))?;
    let commands = lookup.commands(&aux);
    let all = |name: &'static str| commands.iter().filter(move |it| it.0 == name).map(|it| argument(&it.1));
    let databases = all("bibdata").next()?.split(|&byte| byte == b',').filter(|name| !name.is_empty());

    let (mut inputs, mut missing, mut names) = (Vec::<(String, LoadedFile)>::new(), Vec::new(), Vec::new());
    let mut lack = |why: String, command: &str| {
        missing.push(ToolReport::new(ToolReportKind::Error, format!("bibtex: {why}"), PlaceHint::Text(command.into())));
    };
    for (number, name) in databases.enumerate() {
        match lookup.find(&file_name(name), FileKind::Bibliography) {
            Ok(file) if inputs.iter().any(|(_, other)| other.name == file.name) => {}
            Ok(file) => {
                names.push(format!("quoin-{number}"));
                inputs.push((format!("quoin-{number}.bib"), file));
            }
            Err(why) => lack(why, "\\bibliography{"),
        }
    }
    match all("bibstyle").next().map(|name| lookup.find(&file_name(name), FileKind::BibliographyStyle)) {
        Some(Ok(file)) => inputs.push(("quoin.bst".into(), file)),
        Some(Err(why)) => lack(why, "\\bibliographystyle{"),
        None => lack("the document has no \\bibliographystyle".into(), "\\bibliography{"),
    }
    if !missing.is_empty() {
        return Some(Plan::MissingInput(missing));
    }

    let (mut text, mut seen) = (Vec::new(), HashSet::new());
    for key in all("citation").flat_map(|keys| keys.split(|&byte| byte == b',')).filter(|key| seen.insert(*key)) {
        text.extend([b"\\citation{", key, b"}\n"].concat());
    }
    text.extend(format!("\\bibstyle{{quoin}}\n\\bibdata{{{}}}\n", names.join(",")).bytes());
    inputs.push(("quoin.aux".into(), LoadedFile { bytes: text.into(), ..aux }));
    let arguments = vec!["-terse", "quoin"];
    Some(Plan::Run(Invocation { program: "bibtex", arguments, inputs, output: "quoin.bbl", reports, transcript: None }))
}

/// A message ends in `---line N of file NAME`, or has that on the next line, with two dashes for a warning.
fn reports(invocation: &Invocation, printed: &str) -> Vec<ToolReport> {
    let lines: Vec<&str> = printed.lines().collect();
    let mut reports = Vec::new();
    for (index, &line) in lines.iter().enumerate() {
        let before = index.checked_sub(1).map_or("", |index| lines[index]);
        if let Some(warning) = line.strip_prefix("Warning--") {
            // LaTeX says so too, and knows where.
            if !warning.starts_with("I didn't find a database entry") {
                let place = lines.get(index + 1).and_then(|next| next.strip_prefix("--line "));
                let place =
                    place.map_or_else(|| entry_named(invocation, warning), |place| at_line(invocation, place, ""));
                reports.push(invocation.report(ToolReportKind::Warning, warning, place));
            }
        } else if let Some((message, place)) = line.split_once("---line ") {
            let message = if message.is_empty() || message == "while executing" { before } else { message };
            let context = lines.get(index + 1).copied().unwrap_or_default();
            let place = match entry_named(invocation, message) {
                entry @ PlaceHint::Line(..) if message.contains(" for entry ") => entry,
                _ => at_line(invocation, place, context),
            };
            reports.push(invocation.report(ToolReportKind::Error, message, place));
        } else if line.starts_with("I found no \\citation") {
            reports.push(invocation.report(
                ToolReportKind::Warning,
                "nothing is cited",
                PlaceHint::Text("\\bibliography{".into()),
            ));
        } else if line.starts_with("A bad cross reference") || line.starts_with("Sorry---") {
            let rest = lines.get(index + 1).filter(|next| next.starts_with("refers to")).unwrap_or(&"");
            reports.push(invocation.report(
                ToolReportKind::Error,
                format!("{line} {rest}").trim_end(),
                PlaceHint::None,
            ));
        }
    }
    // A style may go through an entry's names several times.
    let mut seen = HashSet::new();
    reports.retain(|report| !report.message.contains(" for entry ") || seen.insert(report.message.clone()));
    reports
}

/// `place` is as in `3 of file quoin-0.bib`. `context` is what BibTeX had read of that line.
fn at_line(invocation: &Invocation, place: &str, context: &str) -> PlaceHint {
    match place.split_once(" of file ") {
        Some((_, "quoin.aux")) => match context.split_once("\\citation{") {
            Some((_, key)) if !key.is_empty() => PlaceHint::Text(key.into()),
            _ => PlaceHint::None,
        },
        Some((line, name)) => invocation
            .input(name)
            .zip(line.parse().ok())
            .map_or(PlaceHint::None, |(file, line)| PlaceHint::Line(file.clone(), line)),
        None => PlaceHint::None,
    }
}

/// A style's warnings end in the entry's key, as in `empty journal in knuth84`.
fn entry_named(invocation: &Invocation, warning: &str) -> PlaceHint {
    let key = warning.rsplit(' ').next().unwrap_or_default().trim_matches('"');
    let in_file =
        |file: &LoadedFile| Some(PlaceHint::Line(file.clone(), database::entry(&file.bytes, key.as_bytes())?.0));
    invocation.databases().find_map(in_file).unwrap_or(PlaceHint::None)
}
