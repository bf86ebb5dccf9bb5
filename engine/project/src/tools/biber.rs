//! Biber, which makes `NAME.bbl` from biblatex's control file, `NAME.bcf`.

use std::{collections::HashSet, path::Path};

use quoin_texmf::Kind as FileKind;

use super::{
    Invocation, PlaceHint, Plan, ToolReport, ToolReportKind,
    database::NOT_UTF8,
    lookup::{FileLookup, file_name, has_ending},
};
use crate::LoadedFile;

/// Every data source must be a file that is found here, so biber fetches nothing from the network.
pub(super) fn plan(target: &Path, lookup: &mut FileLookup) -> Option<Plan> {
    let control = lookup.written(&target.with_extension("bcf")).filter(|_| has_ending(target, "bbl"))?;
    let original = String::from_utf8_lossy(&control.bytes).into_owned();
    let (mut text, mut inputs, mut missing) = (without_repeated_citations(&original), Vec::new(), Vec::new());
    for (number, name) in data_sources(&original).into_iter().enumerate() {
        match lookup.find(&file_name(unescaped(name).as_bytes()), FileKind::Bibliography) {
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
                PlaceHint::Text(unescaped(name)),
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

/// The control file lists every citation with its running number, so each new one would cost a second of Biber. But only a
/// work's first citation in a section counts, and its number only where the works are sorted by that.
fn without_repeated_citations(control: &str) -> String {
    let (has_numbers, mut cited): (bool, HashSet<&str>) = (control.contains("citeorder"), HashSet::new());
    let mut kept: String = String::with_capacity(control.len());
    for line in control.split_inclusive('\n') {
        if line.trim_start().starts_with("<bcf:section") {
            cited.clear();
        }
        let citation = line.trim().strip_prefix("<bcf:citekey order=").and_then(|rest: &str| rest.split_once('>'));
        match citation.filter(|(numbers, _)| !numbers.contains("nocite")) {
            Some((_, key)) if !cited.insert(key) => {}
            Some((_, key)) if !has_numbers => kept.extend(["<bcf:citekey order=\"1\">", key, "\n"]),
            _ => kept.push_str(line),
        }
    }
    kept
}

fn data_sources(control: &str) -> Vec<&str> {
    let elements = control.split("<bcf:datasource").skip(1);
    let mut names: Vec<&str> = elements.filter_map(|rest| rest.split_once('>')?.1.split('<').next()).collect();
    names.sort_unstable();
    names.dedup();
    names
}

/// The control file is XML.
fn unescaped(name: &str) -> String {
    const ENTITIES: [(&str, &str); 5] =
        [("&lt;", "<"), ("&gt;", ">"), ("&quot;", "\""), ("&apos;", "'"), ("&amp;", "&")];
    ENTITIES.iter().fold(name.into(), |name: String, (entity, character)| name.replace(entity, character))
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
        if let Some(place) = undecoded_line(invocation, message) {
            reports.push(invocation.report(kind, NOT_UTF8, place));
            continue;
        }
        reports.push(match syntax_error(message).zip(database) {
            Some(((line, message), file)) => invocation.report(kind, message, PlaceHint::Line(file.clone(), line)),
            None => invocation.report(kind, message, PlaceHint::None),
        });
    }
    reports
}

/// For `Data file 'quoin-0.bib' cannot be read in encoding 'utf8'`.
fn undecoded_line(invocation: &Invocation, message: &str) -> Option<PlaceHint> {
    let name: &str = message.split_once("' cannot be read in encoding")?.0.rsplit(['\'', '/']).next()?;
    let file: &LoadedFile = invocation.input(name)?;
    let valid: usize = str::from_utf8(&file.bytes).err()?.valid_up_to();
    Some(PlaceHint::Line(file.clone(), 1 + memchr::memchr_iter(b'\n', &file.bytes[..valid]).count()))
}

/// As in `BibTeX subsystem: COPY, line 5, syntax error: ...`, where the copy is of the database last found.
fn syntax_error(message: &str) -> Option<(usize, &str)> {
    let (line, message) = message.strip_prefix("BibTeX subsystem: ")?.split_once(", line ")?.1.split_once(", ")?;
    Some((line.parse().ok()?, message))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn control(sorting: &str, sections: &[&[&str]]) -> String {
        let section = |keys: &&[&str]| {
            let line = |(order, key)| format!("  <bcf:citekey order=\"{order}\" intorder=\"1\">{key}</bcf:citekey>\n");
            format!("<bcf:section>\n{}</bcf:section>\n", String::from_iter((1..).zip(*keys).map(line)))
        };
        without_repeated_citations(&format!("{sorting}\n{}", String::from_iter(sections.iter().map(section))))
    }

    #[test]
    fn citing_a_work_again_changes_nothing_unless_the_numbers_are_sorted_by() {
        assert_eq!(control("year", &[&["a", "b"]]), control("year", &[&["a", "a", "b", "a"]]));
        assert_ne!(control("year", &[&["a", "b"]]), control("year", &[&["b", "a"]]));
        assert_ne!(control("year", &[&["a"], &[]]), control("year", &[&["a"], &["a"]]));
        assert_eq!(control("citeorder", &[&["a", "b"]]), control("citeorder", &[&["a", "b", "a"]]));
        assert_ne!(control("citeorder", &[&["a", "b"]]), control("citeorder", &[&["a", "a", "b"]]));
    }
}
