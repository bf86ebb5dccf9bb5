//! Accents that are combining characters of their own, as in text that was pasted from a PDF file.

use std::{collections::HashSet, ops::Range};

use quoin_boxes::{Diagnostic as Report, FileId};
use unicode_normalization::char::{compose, is_combining_mark};

use crate::{
    Adviser, Cure, Diagnosis, Edit, SourceMap, Tier, is_users,
    site::Site,
    syntax::{Command, line_start},
};

const WARNING: &str = "is a combining character of its own, which pdflatex refuses";
const CAUSE: &str = "The letter and its accent are two characters, as text that was pasted from a PDF file has them.";
/// What stands in the argument of a command whose name has one of these must go on matching a file or a key elsewhere.
const NAMING_COMMANDS: [&str; 8] = ["input", "include", "import", "subfile", "bib", "cite", "label", "ref"];
const NAMING_FIELDS: [&str; 6] = ["crossref", "doi", "file", "ids", "url", "xdata"];

/// A letter and the combining marks after it, as one character.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct JoinedLetter {
    pub character: char,
    /// How many bytes it stands for.
    pub length: usize,
}

impl JoinedLetter {
    /// The one that `text` begins with. `None` if no mark follows its first letter, or Unicode has no such character.
    pub fn at_start_of(text: &str) -> Option<JoinedLetter> {
        let mut characters = text.chars();
        let letter: char = characters.next()?;
        // TeX builds í from a dotless i, and that is what gets copied from its pages.
        let mut joined: JoinedLetter =
            JoinedLetter { character: if letter == 'ı' { 'i' } else { letter }, length: letter.len_utf8() };
        for mark in characters.take_while(|&mark: &char| is_combining_mark(mark)) {
            let Some(character) = compose(joined.character, mark) else { break };
            joined = JoinedLetter { character, length: joined.length + mark.len_utf8() };
        }
        (joined.length > letter.len_utf8()).then_some(joined)
    }

    /// What is to be reported where it is set, in the form of LaTeX's own warnings.
    pub fn warning(self) -> String {
        format!("LaTeX Warning: The accent of “{}” {WARNING}.", self.character)
    }

    /// Whether a report is such a warning.
    pub fn is_warning(report: &Report) -> bool {
        report.message.contains(WARNING)
    }
}

/// One warning for each line is enough, and none for a copy of that line in the table of contents.
pub(crate) fn drop_repeats(reports: &mut Vec<Report>, sources: &dyn SourceMap) {
    let line_of = |report: &Report| {
        let file: FileId = report.span.file().filter(|&file: &FileId| sources.text(file).is_some_and(is_users))?;
        Some((file, sources.line(report.span)?.0))
    };
    let mut seen: HashSet<Option<(FileId, usize)>> = HashSet::new();
    if reports.iter().any(|report: &Report| JoinedLetter::is_warning(report) && line_of(report).is_some()) {
        seen.insert(None);
    }
    reports.retain(|report: &Report| !JoinedLetter::is_warning(report) || seen.insert(line_of(report)));
}

/// The warning, or LaTeX's error for a mark that was not joined.
pub(crate) fn is_about_mark(report: &Report) -> bool {
    JoinedLetter::is_warning(report)
        || report
            .message
            .strip_prefix("Unicode character ")
            .is_some_and(|rest: &str| rest.starts_with(is_combining_mark))
}

pub(crate) fn diagnose(adviser: &Adviser, report: &Report) -> Option<Diagnosis> {
    let site: Site = adviser.site(report.span.or(report.end))?;
    let is_database: bool = adviser.sources.text(site.file)?.name.ends_with(".bib");
    let is_in_name: fn(&Site, usize) -> bool = if is_database { is_in_key_or_address } else { is_in_name };
    let mut diagnosis: Diagnosis = Diagnosis::because(CAUSE.into());
    if let Some((bytes, _)) = letters_in(&site, site.line()).find(|(bytes, _)| bytes.end > site.at) {
        diagnosis = diagnosis.at(&site, bytes);
    }
    adviser.offer(&mut diagnosis, Tier::Cause, || {
        [(0..site.text.len(), "in this file"), (site.line(), "on this line")].map(|(within, place)| {
            let letters = letters_in(&site, within).filter(|(bytes, _)| !is_in_name(&site, bytes.start));
            let edits: Vec<Edit> = letters.map(|(bytes, character)| site.replace(bytes, character)).collect();
            Cure::new(format!("Join each accent {place} to its letter."), "", edits)
        })
    });
    Some(diagnosis)
}

fn letters_in<'a>(site: &Site<'a>, within: Range<usize>) -> impl Iterator<Item = (Range<usize>, char)> + use<'a> {
    let text: &'a str = site.text[within.clone()].utf8_chunks().next().map_or("", |chunk| chunk.valid());
    text.char_indices().filter_map(move |(at, _): (usize, char)| {
        let JoinedLetter { character, length } = JoinedLetter::at_start_of(&text[at..])?;
        Some((within.start + at..within.start + at + length, character))
    })
}

fn is_in_name(site: &Site, at: usize) -> bool {
    let takes_name = |command: &Command| NAMING_COMMANDS.iter().any(|part: &&str| command.name.contains(part));
    site.syntax.commands_at(at).first().is_some_and(takes_name)
}

/// The same in a `.bib` file.
fn is_in_key_or_address(site: &Site, at: usize) -> bool {
    let starts_entry = |sign: usize| site.text[line_start(site.text, sign)..sign].trim_ascii().is_empty();
    let field_before = |sign: usize| {
        let name: &[u8] = site.text[..sign].rsplit(|byte: &u8| *byte == b',').next()?.trim_ascii();
        name.iter().all(u8::is_ascii_alphabetic).then_some(name)
    };
    let verdict = |sign: usize| match site.text[sign] {
        b'@' => starts_entry(sign).then_some(true),
        _ => field_before(sign)
            .map(|name: &[u8]| NAMING_FIELDS.iter().any(|it| name.eq_ignore_ascii_case(it.as_bytes()))),
    };
    memchr::memrchr2_iter(b'@', b'=', &site.text[..at]).find_map(verdict).unwrap_or(false)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_letter_takes_as_many_marks_as_unicode_has_a_character_for() {
        let joined = |text| JoinedLetter::at_start_of(text).map(|it| (it.character, it.length));
        assert_eq!(joined("e\u{301}e\u{301}"), Some(('é', 3)));
        assert_eq!(joined("e\u{302}\u{301}"), Some(('ế', 5)));
        assert_eq!(joined("ı\u{308}"), Some(('ï', 4)));
        assert_eq!(["q\u{301}", "é", "ı", ""].map(joined), [None; 4]);
    }
}
