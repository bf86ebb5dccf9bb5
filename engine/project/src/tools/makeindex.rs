//! MakeIndex, which sorts indexes, glossaries and nomenclatures.

use std::path::{Path, PathBuf};

use quoin_texmf::Kind as FileKind;

use super::{
    Invocation, PlaceHint, Plan, ToolReport, ToolReportKind,
    lookup::{FileLookup, argument, file_name, has_ending},
};
use crate::LoadedFile;

/// The options that only affect sorting and page ranges.
const FLAGS: [&str; 6] = ["-c", "-g", "-l", "-r", "-L", "-T"];

struct IndexRequest {
    entries: LoadedFile,
    style: Option<PathBuf>,
    flags: Vec<&'static str>,
}

pub(super) fn plan(target: &Path, messages: &[&str], lookup: &mut FileLookup) -> Option<Plan> {
    let IndexRequest { entries, style, flags } = index(target, messages, lookup)
        .or_else(|| nomenclature(target, lookup))
        .or_else(|| glossary(target, lookup))?;
    let (mut arguments, mut inputs) = (flags, vec![("quoin.idx".to_owned(), entries)]);
    if let Some(style) = style {
        let missing = |kind, why, place| Some(Plan::MissingInput(vec![ToolReport::new(kind, why, place)]));
        if has_ending(&style, "xdy") {
            let why = format!("{} was not made: it takes xindy, which Quoin does not run", target.display());
            return missing(ToolReportKind::Unavailable, why, PlaceHint::None);
        }
        match lookup.find(&style, FileKind::IndexStyle) {
            Ok(file) => inputs.push(("quoin.ist".into(), file)),
            Err(why) => {
                return missing(
                    ToolReportKind::Error,
                    format!("makeindex: {why}"),
                    PlaceHint::Text(style.display().to_string()),
                );
            }
        }
        arguments.extend(["-s", "quoin.ist"]);
    }
    arguments.extend(["-q", "quoin.idx"]);
    let transcript = Some("quoin.ilg");
    Some(Plan::Run(Invocation { program: "makeindex", arguments, inputs, output: "quoin.ind", reports, transcript }))
}

/// Whether a message has a command line for an index, as imakeidx prints or hands to `\write18`.
pub fn is_index_command(message: &str) -> bool {
    command(message).is_some()
}

/// Its options, and the index file's name.
fn command(message: &str) -> Option<(Vec<&str>, &str)> {
    let mut line = message.rsplit_once("makeindex ")?.1.split_once(".idx")?.0.trim_start();
    let mut options = Vec::new();
    while (line.starts_with('-') || options.last() == Some(&"-s"))
        && let Some((option, rest)) = line.split_once(' ')
    {
        options.push(option);
        line = rest.trim_start();
    }
    Some((options, line))
}

fn index(target: &Path, messages: &[&str], lookup: &mut FileLookup) -> Option<IndexRequest> {
    let entries = lookup.written(&target.with_extension("idx")).filter(|_| has_ending(target, "ind"))?;
    let mut commands = messages.iter().filter_map(|message| command(message));
    let asked = commands.find(|(_, name)| file_name(name.as_bytes()) == target.with_extension(""));
    let options = asked.map(|(options, _)| options).unwrap_or_default();
    let named = options.iter().skip_while(|&&option| option != "-s").nth(1).map(|name| file_name(name.as_bytes()));
    let style = named.or_else(|| {
        // A style that the document writes is its glossary's.
        let is_there =
            |name: &PathBuf| lookup.written(name).is_none() && lookup.find(name, FileKind::IndexStyle).is_ok();
        ["mst", "ist"].map(|ending| Path::new(".").join(target).with_extension(ending)).into_iter().find(is_there)
    });
    Some(IndexRequest { entries, style, flags: FLAGS.into_iter().filter(|flag| options.contains(flag)).collect() })
}

fn nomenclature(target: &Path, lookup: &FileLookup) -> Option<IndexRequest> {
    let entries = lookup.written(&target.with_extension("nlo")).filter(|_| has_ending(target, "nls"))?;
    Some(IndexRequest { entries, style: Some("nomencl.ist".into()), flags: Vec::new() })
}

/// The auxiliary file has `\@newglossary{NAME}{LOG}{SORTED}{ENTRIES}`, with the endings of each glossary's files.
fn glossary(target: &Path, lookup: &mut FileLookup) -> Option<IndexRequest> {
    let aux = lookup.written(&target.with_extension("aux"))?;
    let commands = lookup.commands(&aux);
    let all = |name: &'static str| commands.iter().filter(move |it| it.0 == name).map(|it| &it.1[..]);
    let entries = all("@newglossary").find_map(|arguments| {
        let endings: Vec<&str> = str::from_utf8(arguments).ok()?.trim_matches(['{', '}']).split("}{").collect();
        let [_, _, sorted, entries] = endings[..] else { return None };
        let is_meant = has_ending(target, sorted) && !entries.contains(std::path::is_separator);
        is_meant.then(|| lookup.written(&target.with_extension(entries)))?
    })?;
    let flags = all("@glsorder").take(1).filter(|order| argument(order) == b"letter").map(|_| "-l").collect();
    Some(IndexRequest { entries, style: Some(file_name(argument(all("@istfilename").next()?))), flags })
}

/// A message takes two lines: `!! Input index error (file = quoin.idx, line = 3):`, and `-- What is wrong`.
fn reports(invocation: &Invocation, printed: &str) -> Vec<ToolReport> {
    let report = |(heading, detail): (&str, &str)| {
        let kind = match heading.get(..3)? {
            "!! " | "** " => ToolReportKind::Error,
            "## " => ToolReportKind::Warning,
            _ => return None,
        };
        let (name, rest) = heading.split_once(" = ")?.1.split_once(", line = ")?;
        let (file, line) = (invocation.input(name)?, rest.split([')', ';']).next()?.parse::<usize>().ok()?);
        let detail = detail.trim_start_matches([' ', '-']).trim_end_matches('.');
        if name.ends_with(".ist") {
            // MakeIndex skips such a line. Installed styles have some on purpose, for its older versions.
            let is_users = file.name.is_relative();
            return is_users
                .then(|| invocation.report(ToolReportKind::Warning, detail, PlaceHint::Line(file.clone(), line)));
        }
        let text = String::from_utf8_lossy(&file.bytes);
        let entry = text.lines().nth(line.saturating_sub(1)).and_then(entry).unwrap_or_default();
        // Packages add to what follows the bar.
        let typed = entry.split('|').next().unwrap_or_default();
        Some(invocation.report(kind, &format!("{detail}, in “{entry}”"), PlaceHint::Text(format!("\\index{{{typed}"))))
    };
    printed.lines().zip(printed.lines().skip(1)).filter_map(report).collect()
}

/// Of `\indexentry{ENTRY}{PAGE}`.
fn entry(line: &str) -> Option<&str> {
    Some(line.split_once('{')?.1.rsplit_once("}{")?.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_command_line_is_found_in_a_message() {
        let message = "Remember to run it again after calling\n(imakeidx) `makeindex -l -s a.ist my names.idx'";
        assert_eq!(command(message), Some((vec!["-l", "-s", "a.ist"], "my names")));
        assert_eq!(command("Writing index file paper.idx"), None);
    }
}
