//! Keeps a slip in one entry of a `.bib` file from costing the others.
//!
//! Biber gives up at the first mistake, and for BibTeX a brace that is left open swallows the rest of the file. So the
//! tool is run again on a copy in which the entry is blank, or has `?` for each byte that is not UTF-8.

use std::ops::Range;

use super::{Invocation, PlaceHint, ToolReport, ToolReportKind};

/// What is said of the first line that Biber cannot decode.
pub(super) const NOT_UTF8: &str =
    "The file is not UTF-8: it seems to be in a legacy encoding, such as Latin-1 or Windows-1252. Save it as UTF-8";

/// The same run without the entry that the first error is in. `None` if no error is of that kind.
/// `has_output` says that the tool went on by itself, so that only an open brace does harm.
pub(super) fn without_faulty_entry(
    invocation: &Invocation,
    reports: &mut [ToolReport],
    has_output: bool,
) -> Option<Invocation> {
    reports.iter_mut().filter(|report| report.kind == ToolReportKind::Error).find_map(|report: &mut ToolReport| {
        let PlaceHint::Line(file, line) = &mut report.place else { return None };
        let index: usize =
            invocation.inputs.iter().position(|(ours, input)| ours.ends_with(".bib") && input.name == file.name)?;
        let mut text: Vec<u8> = invocation.inputs[index].1.bytes.to_vec();
        let mut again: Invocation = invocation.clone();
        if report.message.ends_with(NOT_UTF8) {
            let readable: String = String::from_utf8_lossy(&text).replace(char::REPLACEMENT_CHARACTER, "?");
            again.inputs[index].1.bytes = readable.into_bytes().into();
            return Some(again);
        }
        let entries: Vec<(usize, Range<usize>)> =
            entries(&text).into_iter().take_while(|(first, _)| first <= line).collect();
        let count =
            |bytes: &Range<usize>, brace: u8| text[bytes.clone()].iter().filter(|byte: &&u8| **byte == brace).count();
        let open = entries.iter().find(|(_, bytes)| count(bytes, b'{') > count(bytes, b'}'));
        let (first, bytes) = open.or(entries.last().filter(|_| !has_output))?;
        if open.is_some() && entries.last().is_some_and(|(last, _)| last > first) {
            (*line, report.message) = (*first, format!("{}. A brace in this entry is never closed", report.message));
        }
        text[bytes.clone()].iter_mut().filter(|byte| !b"\r\n".contains(byte)).for_each(|byte: &mut u8| *byte = b' ');
        again.inputs[index].1.bytes = text.into();
        Some(again)
    })
}

/// An entry that was pasted from a web page may be indented with no-break spaces, which the tools take for letters.
pub(super) fn name_odd_space(report: &mut ToolReport) {
    let PlaceHint::Line(file, line) = &mut report.place else { return };
    let Some((first, bytes)) = entries(&file.bytes).into_iter().take_while(|(first, _)| first <= line).last() else {
        return;
    };
    let is_odd =
        |text: &str| text.contains('=') && text.split(['{', '"']).next().is_some_and(|it| it.contains('\u{a0}'));
    if let Some(index) = String::from_utf8_lossy(&file.bytes[bytes]).lines().position(is_odd) {
        *line = first + index;
        report.message += ". This line has a no-break space (U+00A0), which does not count as a space";
    }
}

/// The entry with this key, as [`entries`] gives it.
pub(super) fn entry(text: &[u8], key: &[u8]) -> Option<(usize, Range<usize>)> {
    entries(text).into_iter().find(|(_, bytes)| {
        let found: Option<&[u8]> = text[bytes.clone()].split(|byte: &u8| b"{(,".contains(byte)).nth(1);
        found.is_some_and(|found: &[u8]| found.trim_ascii().eq_ignore_ascii_case(key))
    })
}

/// Each with the number of its first line. One begins with each line that begins with `@`.
fn entries(text: &[u8]) -> Vec<(usize, Range<usize>)> {
    let (mut found, mut start): (Vec<(usize, Range<usize>)>, usize) = (Vec::new(), 0);
    for (number, line) in (1..).zip(text.split_inclusive(|byte: &u8| *byte == b'\n')) {
        if line.trim_ascii_start().starts_with(b"@") {
            found.push((number, start..start));
        }
        start += line.len();
        found.last_mut().into_iter().for_each(|(_, bytes)| bytes.end = start);
    }
    found
}
