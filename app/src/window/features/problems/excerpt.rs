//! A problem's source lines, cut to a size that can be shown.

use std::ops::Range;

use quoin_live::{Diagnostic, Place, Severity, Sources};

use crate::token::token_length;

const MOST_LINES: usize = 12;
/// A longer line is shown from a little before the caret.
const MOST_CHARS: usize = 2000;

#[derive(Debug, PartialEq)]
pub struct SourceLine {
    pub number: usize,
    pub text: String,
    /// The bytes of what is to blame, or else of the token that the problem starts at.
    pub caret: Option<Range<usize>>,
}

pub fn lines(diagnostic: &Diagnostic, sources: &Sources) -> Vec<SourceLine> {
    Some(of_culprits(diagnostic, sources))
        .filter(|lines| !lines.is_empty())
        .unwrap_or_else(|| from_place(diagnostic, sources))
}

/// The lines that hold what is to blame, as far as that is in the problem's own file.
fn of_culprits(diagnostic: &Diagnostic, sources: &Sources) -> Vec<SourceLine> {
    let culprits = diagnostic.culprits.iter().filter_map(|culprit| culprit.source.clone());
    let own = culprits.filter(|(file, _)| diagnostic.place.is_some_and(|place: Place| place.file == *file));
    let ends = own.filter_map(|(file, bytes)| {
        sources.place_of_byte(file, bytes.start).zip(sources.place_of_byte(file, bytes.end))
    });
    let lines = ends.flat_map(|(start, end): (Place, Place)| {
        (start.line..=end.line).filter_map(move |number: usize| {
            let whole = String::from_utf8_lossy(sources.get(start.file)?.line(number)?);
            let first: usize = if number == start.line { start.column - 1 } else { 0 };
            let count: usize = if number == end.line { (end.column - 1).saturating_sub(first) } else { usize::MAX };
            let mut line: SourceLine = cut(number, &whole, Some(first));
            let caret: &mut Range<usize> = line.caret.as_mut()?;
            caret.end = caret.start
                + line.text[caret.start..].trim_end().chars().take(count).map(char::len_utf8).sum::<usize>();
            Some(line)
        })
    });
    let mut lines: Vec<SourceLine> = lines.take(MOST_LINES).collect();
    lines.sort_by_key(|line: &SourceLine| line.number);
    lines.dedup_by_key(|line: &mut SourceLine| line.number);
    lines
}

fn from_place(diagnostic: &Diagnostic, sources: &Sources) -> Vec<SourceLine> {
    let Some((place, source)) = diagnostic.place.and_then(|place| Some((place, sources.get(place.file)?))) else {
        return Vec::new();
    };
    let end = diagnostic.end.filter(|end| end.file == place.file && diagnostic.severity() == Severity::Warning);
    let last = end.map_or(place.line, |end| end.line.clamp(place.line, place.line + MOST_LINES - 1));
    let line = |number| {
        let column = (number == place.line).then(|| place.column.saturating_sub(1));
        Some(cut(number, &String::from_utf8_lossy(source.line(number)?), column))
    };
    let mut lines: Vec<SourceLine> = (place.line..=last).filter_map(line).collect();
    while lines.len() > 1 && lines.last().is_some_and(|line| line.text.trim().is_empty()) {
        lines.pop();
    }
    lines
}

fn cut(number: usize, whole: &str, column: Option<usize>) -> SourceLine {
    let skipped = column.map_or(0, |column| column.saturating_sub(MOST_CHARS / 2));
    let plain = |found: char| if found.is_control() { ' ' } else { found };
    let mut text: String = whole.chars().skip(skipped).take(MOST_CHARS).map(plain).collect();
    let caret = column.map(|column| {
        // A caret at the end of the line needs something to stand under.
        let start = text.char_indices().nth(column - skipped).map_or(text.len(), |(at, _)| at);
        text.push(' ');
        start..start + token_length(&text[start..])
    });
    SourceLine { number, text, caret }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn marked(whole: &str, column: usize) -> String {
        let line = cut(1, whole, Some(column));
        line.text[line.caret.unwrap()].to_owned()
    }

    #[test]
    fn the_caret_covers_a_token_wherever_it_is() {
        assert_eq!(marked("né\t\\oops, sir", 3), "\\oops");
        assert_eq!(marked("né", 1), "é");
        assert_eq!(marked("né", 9), " ");
        assert_eq!(marked(&format!("{}\\far", "é".repeat(9000)), 9000), "\\far");
    }
}
