//! XeTeX's native fonts: those that cannot be loaded, and the characters that one lacks.
//!
//! fontspec hides TeX's error about a font, and raises its own several times over. It knows neither whether the file is
//! damaged nor which names are like the one asked for. The engine remarks on that just before, and here the two are
//! made one error.

use std::ops::Range;

use memchr::memmem;
use quoin_boxes::{Diagnostic as Report, DiagnosticKind, FileId};
use quoin_project::text::is_comment;

use super::message::Message;
use crate::{
    Adviser, Cure, Diagnosis, Tier, is_users,
    site::{Site, capitalised},
};

/// How the engine's remark begins. The font's name follows.
const REFUSAL: &str = "Font not loadable: ";
/// In the cause of a refusal, before the names in quotes.
const NEAREST: &str = "The nearest names are ";
const DAMAGED: &str = "the font file ";
const MOST_CURES: usize = 3;

pub(super) fn is_refusal(text: &str) -> bool {
    text.starts_with(REFUSAL)
}

/// Leaves one error for each font that cannot be loaded, with the cause as its help.
pub(super) fn explain(mut reports: Vec<Report>) -> Vec<Report> {
    let (mut refusals, mut reported): (Vec<Report>, Vec<String>) = Default::default();
    reports.retain_mut(|report: &mut Report| match report.kind {
        DiagnosticKind::Message if is_refusal(&report.message) => {
            refusals.push(report.clone());
            false
        }
        DiagnosticKind::MissingCharacter => {
            shorten_font_name(report);
            true
        }
        DiagnosticKind::Error if let Some(name) = sought_by_fontspec(&report.message) => {
            let is_new: bool = !reported.contains(&name);
            if is_new {
                add_cause(report, &name, &refusals);
                reported.push(name);
            }
            is_new
        }
        DiagnosticKind::Error | DiagnosticKind::Message => !follows_from(report, &reported),
        _ => true,
    });
    reports
}

fn sought_by_fontspec(message: &str) -> Option<String> {
    let text: String = Message::raised(message)?.text;
    Some(text.strip_prefix("Package fontspec: The font \"")?.split_once("\" cannot be found")?.0.to_owned())
}

fn add_cause(error: &mut Report, name: &str, refusals: &[Report]) {
    // fontspec also asks for shapes, as in `Name/BI`, and the cause names what was asked for.
    let is_about = |refusal: &&Report| refusal.message.contains(name) && !refusal.message.ends_with(['/', 'B', 'I']);
    let Some(refusal) = refusals.iter().rfind(is_about).or(refusals.last()) else { return };
    let cause: &str = refusal.help.first().map_or("", String::as_str);
    (error.message, error.help) = match cause.starts_with(DAMAGED) {
        true => (format!("Package fontspec Error: {}", capitalised(cause)), Vec::new()),
        false => (
            format!("Package fontspec Error: The font \"{name}\" cannot be found"),
            cause.lines().map(String::from).collect(),
        ),
    };
}

/// fontspec goes on with `\nullfont`, and stumbles over that. LaTeX then loads the font in its turn, and misses its shapes.
fn follows_from(report: &Report, missing: &[String]) -> bool {
    let says = |words: &str| report.message.contains(words);
    let is_inside_fontspec = || {
        Message::raised(&report.message).is_none()
            && report.names.is_empty()
            && report.trace.iter().any(|(read, _)| read.contains("_fontspec_"))
    };
    missing.iter().any(|name: &String| match report.kind {
        DiagnosticKind::Error => {
            says(" with nullfont; ") || says(" not loadable: ") && says(name) || is_inside_fontspec()
        }
        _ => says("Font shape `") && says(&format!("/{}", name.replace(' ', ""))),
    })
}

/// A native font's full name has all its features, as in `[lmroman10-regular]:mapping=tex-text;`.
fn shorten_font_name(report: &mut Report) {
    let Some((start, font)) = report.message.split_once(") in font ").filter(|(start, _)| start.contains(" (U+"))
    else {
        return;
    };
    let name: &str = match font.strip_prefix('[') {
        Some(file) => file.split(']').next().and_then(|path: &str| path.rsplit('/').next()).unwrap_or(file),
        None => font.split([':', '!']).next().unwrap_or(font).trim_end_matches("/OT"),
    };
    report.message = format!("{start}) in font {name}{}", if font.ends_with('!') { "!" } else { "" });
}

/// Moves the error to the font's name, and offers the nearest names in its place.
pub(crate) fn diagnose(adviser: &Adviser, report: &Report) -> Option<Diagnosis> {
    let name: &str = name_in(&report.message)?;
    let (site, bytes): (Site, Range<usize>) = where_named(adviser, report, name)?;
    let mut diagnosis: Diagnosis = Diagnosis::default().at(&site, bytes.clone());
    let listed: &str = report.help.iter().find_map(|line: &String| line.split_once(NEAREST)).map_or("", |it| it.1);
    let names = listed.split('“').filter_map(|rest: &str| Some(rest.split_once('”')?.0));
    for other in names.take(MOST_CURES) {
        // A file's ending stands apart in the source, or in an option.
        let stem: &str = if is_file(name) { other } else { without_ending(other) };
        let edits = || places(site.text, name).map(|at: usize| site.replace(at..at + name.len(), stem)).collect();
        adviser
            .offer(&mut diagnosis, Tier::Cause, || [Cure::new(format!("Write “{stem}” for “{name}”."), stem, edits())]);
    }
    Some(diagnosis)
}

/// That of the font that fontspec's error or TeX's own is about.
fn name_in(message: &str) -> Option<&str> {
    if let Some(rest) = message.strip_prefix("Package fontspec: The font file ") {
        return Some(without_ending(rest.split_once(" cannot be used")?.0.rsplit('/').next()?));
    }
    let is_about_font: bool = message.starts_with("Package fontspec: The font \"")
        || message.starts_with("Font ") && message.ends_with("or installed font not found");
    let quoted: &str = message.split('"').nth(1).filter(|_| is_about_font)?;
    let name: &str = match quoted.strip_prefix('[') {
        Some(file) => file.split(']').next()?,
        None => quoted.split([':', '/']).next()?,
    };
    Some(name).filter(|name: &&str| !name.is_empty())
}

fn is_file(name: &str) -> bool {
    without_ending(name) != name
}

fn without_ending(name: &str) -> &str {
    [".otf", ".ttf", ".ttc", ".otc"].iter().find_map(|ending: &&str| name.strip_suffix(ending)).unwrap_or(name)
}

/// The last before the error, or else the first in any of the user's files. A font command looks ahead for options, so
/// its error comes on a later line.
fn where_named<'a>(adviser: &Adviser<'a>, report: &Report, name: &str) -> Option<(Site<'a>, Range<usize>)> {
    let text_of = |file: FileId| adviser.sources.text(file).filter(|it| is_users(*it)).map(|it| it.bytes);
    let before =
        |(file, end): (FileId, usize)| Some((file, places(text_of(file)?, name).take_while(|at| *at <= end).last()?));
    let anywhere =
        || adviser.sources.files().iter().find_map(|&file: &FileId| Some((file, places(text_of(file)?, name).next()?)));
    let (file, at): (FileId, usize) =
        adviser.position(report.end.or(report.span)).and_then(before).or_else(anywhere)?;
    Some((adviser.site_at(file, at)?, at..at + name.len()))
}

/// Where the name is a whole argument, an option's value or in quotes.
fn places(text: &[u8], name: &str) -> impl Iterator<Item = usize> {
    memmem::find_iter(text, name).filter(move |&at: &usize| {
        text[..at].trim_ascii_end().last().is_some_and(|byte: &u8| b"{=\"[".contains(byte))
            && text[at + name.len()..].trim_ascii_start().first().is_some_and(|byte: &u8| b"},]\".:/".contains(byte))
            && !is_comment(text, at)
    })
}
