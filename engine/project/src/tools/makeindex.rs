//! MakeIndex, which sorts indexes, glossaries and nomenclatures.

use std::path::{Path, PathBuf};

use quoin_texmf::Kind as FileKind;

use super::{
    Invocation, PlaceHint, Plan, ToolReport, ToolReportKind,
    index_command::IndexCommand,
    lookup::{FileLookup, argument, file_name, has_ending},
};
use crate::LoadedFile;

const ENTRY_COMMAND: &[u8] = br"\indexentry";

struct IndexRequest {
    entries: LoadedFile,
    style: Option<PathBuf>,
    flags: Vec<&'static str>,
}

pub(super) fn plan(target: &Path, messages: &[&str], lookup: &mut FileLookup) -> Option<Plan> {
    let IndexRequest { entries, style, flags } = index(target, messages, lookup)
        .or_else(|| nomenclature(target, lookup))
        .or_else(|| glossary(target, lookup))
        .or_else(|| basic_glossary(target, lookup))?;
    let (mut arguments, mut inputs) = (flags, vec![("quoin.idx".to_owned(), entries)]);
    if let Some(style) = style {
        // That takes xindy, which is a command like any other.
        if has_ending(&style, "xdy") {
            return None;
        }
        match lookup.find(&style, FileKind::IndexStyle) {
            Ok(file) => inputs.push(("quoin.ist".into(), file)),
            Err(why) => {
                let place: PlaceHint = PlaceHint::Text(style.display().to_string());
                let report: ToolReport = ToolReport::new(ToolReportKind::Error, format!("makeindex: {why}"), place);
                return Some(Plan::MissingInput(vec![report]));
            }
        }
        arguments.extend(["-s", "quoin.ist"]);
    }
    arguments.extend(["-q", "quoin.idx"]);
    let transcript = Some("quoin.ilg");
    Some(Plan::Run(Invocation { program: "makeindex", arguments, inputs, output: "quoin.ind", reports, transcript }))
}

fn index(target: &Path, messages: &[&str], lookup: &mut FileLookup) -> Option<IndexRequest> {
    let asked: Option<IndexCommand> =
        messages.iter().filter_map(|message: &&str| IndexCommand::of(message)).find(|it| it.sorted == target);
    let usual: Option<PathBuf> = has_ending(target, "ind").then(|| target.with_extension("idx"));
    let name: PathBuf = asked.as_ref().map(|it: &IndexCommand| it.entries.clone()).or(usual)?;
    let entries: LoadedFile = lookup.written(&name).or_else(|| split_off(&name, lookup))?;
    let (style, flags) = asked.map(|it: IndexCommand| (it.style, it.flags)).unwrap_or_default();
    let style: Option<PathBuf> = style.or_else(|| style_beside(target, &["mst", "ist"], lookup));
    Some(IndexRequest { entries, style, flags })
}

/// A style that the document writes is its glossary's.
fn style_beside(target: &Path, endings: &[&str], lookup: &mut FileLookup) -> Option<PathBuf> {
    let mut names = endings.iter().map(|ending: &&str| Path::new(".").join(target).with_extension(ending));
    names.find(|name: &PathBuf| lookup.written(name).is_none() && lookup.find(name, FileKind::IndexStyle).is_ok())
}

/// `JOB-NAME.idx` as splitindex would make it, from the lines `\indexentry[NAME]{ENTRY}{PAGE}` in `JOB.idx`. An entry
/// without a name belongs to the index `idx`.
fn split_off(name: &Path, lookup: &FileLookup) -> Option<LoadedFile> {
    let stem: &str = name.to_str()?.strip_suffix(".idx")?;
    stem.match_indices('-').find_map(|(hyphen, _): (usize, &str)| {
        let all: LoadedFile = lookup.written(format!("{}.idx", &stem[..hyphen]).as_ref())?;
        let (index, mut own): (&str, Vec<u8>) = (&stem[hyphen + 1..], Vec::new());
        let tag: String = format!("[{index}]");
        for line in all.bytes.split_inclusive(|byte: &u8| *byte == b'\n') {
            let rest: &[u8] = line.strip_prefix(ENTRY_COMMAND).unwrap_or_default().trim_ascii_start();
            let unnamed: Option<&[u8]> = (index == "idx" && rest.starts_with(b"{")).then_some(rest);
            if let Some(arguments) = rest.strip_prefix(tag.as_bytes()).or(unnamed) {
                own.extend([ENTRY_COMMAND, arguments].concat());
            }
        }
        (!own.is_empty()).then(|| LoadedFile { bytes: own.into(), ..all })
    })
}

fn has_text(file: &LoadedFile, text: &str) -> bool {
    memchr::memmem::find(&file.bytes, text.as_bytes()).is_some()
}

/// The nomentbl package has its own style. Its entries begin with a cell of the table, and nomencl's with a label or a tab.
fn nomenclature(target: &Path, lookup: &FileLookup) -> Option<IndexRequest> {
    let entries = lookup.written(&target.with_extension("nlo")).filter(|_| has_ending(target, "nls"))?;
    let is_table: bool = has_text(&entries, "@{") && !has_text(&entries, "@[") && !has_text(&entries, "@&");
    let style: &str = if is_table { "nomentbl.ist" } else { "nomencl.ist" };
    Some(IndexRequest { entries, style: Some(style.into()), flags: Vec::new() })
}

/// That of LaTeX's own `\glossary`, which is of no use without a style. Only memoir comes with one.
fn basic_glossary(target: &Path, lookup: &mut FileLookup) -> Option<IndexRequest> {
    let entries: LoadedFile = lookup.written(&target.with_extension("glo")).filter(|_| has_ending(target, "gls"))?;
    let of_memoir: Option<PathBuf> = has_text(&entries, "\\memgloterm").then(|| "basic.gst".into());
    let is_for_it = |name: &PathBuf, lookup: &mut FileLookup| {
        lookup.find(name, FileKind::IndexStyle).is_ok_and(|style: LoadedFile| has_text(&style, "glossaryentry"))
    };
    let style: Option<PathBuf> = style_beside(target, &["gst", "ist"], lookup).filter(|name| is_for_it(name, lookup));
    Some(IndexRequest { entries, style: Some(style.or(of_memoir)?), flags: Vec::new() })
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
