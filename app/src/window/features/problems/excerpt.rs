//! A problem's source lines, cut to a size that can be shown.

use std::ops::Range;

use quoin_live::{Diagnostic, Severity, Sources};

use crate::token::token_length;

const MOST_LINES: usize = 12;
/// A longer line is shown from a little before the caret.
const MOST_CHARS: usize = 2000;

#[derive(Debug, PartialEq)]
pub struct SourceLine {
    pub number: usize,
    pub text: String,
    /// The bytes of the token that the problem starts at.
    pub caret: Option<Range<usize>>,
}

pub fn lines(diagnostic: &Diagnostic, sources: &Sources) -> Vec<SourceLine> {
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
