//! A cure's edits as lines that go and lines that come.

use std::ops::Range;

use quoin_live::{Cure, Edit, Sources};

/// Of the text that stays, this much is shown on each side of a change.
const CONTEXT_CHARS: usize = 36;

/// A text in parts, each with whether it is changed.
pub type Marked = Vec<(String, bool)>;

/// The changes to one line, or to several that an edit joins.
#[derive(Debug, PartialEq)]
pub struct Hunk {
    /// As `file:line`.
    pub place: String,
    /// Empty where only whole lines are added.
    pub old: Marked,
    pub new: Marked,
}

pub fn hunks(cure: &Cure, sources: &Sources) -> Vec<Hunk> {
    let line = |edit: &Edit, at: usize| sources.place_of_byte(edit.file, at).map(|place| (place.file, place.line));
    let by_line =
        cure.edits.chunk_by(|one: &Edit, next: &Edit| line(one, one.bytes.end) == line(next, next.bytes.start));
    let placed = |edits: &[Edit]| {
        let ((file, number), source) = (line(&edits[0], edits[0].bytes.start)?, sources.get(edits[0].file)?);
        let changes: Vec<(Range<usize>, &str)> =
            edits.iter().map(|edit: &Edit| (edit.bytes.clone(), edit.text.as_str())).collect();
        let [old, new]: [Marked; 2] = sides(&sources.get(file)?.bytes, &changes)?;
        Some(Hunk { place: format!("{}:{number}", source.name), old, new })
    };
    by_line.filter_map(placed).collect()
}

fn sides(text: &[u8], changes: &[(Range<usize>, &str)]) -> Option<[Marked; 2]> {
    let is_end = |byte: &u8| b"\r\n".contains(byte);
    let (first, last): (usize, usize) = (changes.first()?.0.start, changes.last()?.0.end);
    let start: usize = text.get(..first)?.iter().rposition(is_end).map_or(0, |end: usize| end + 1);
    let end: usize = last + text.get(last..)?.iter().take_while(|byte: &&u8| !is_end(byte)).count();
    if let [(bytes, added)] = changes
        && bytes.is_empty()
        && (first == end && added.starts_with(['\r', '\n']) || first == start && added.ends_with(['\r', '\n']))
    {
        return Some([Vec::new(), vec![(added.trim_matches(['\r', '\n']).to_owned(), true)]]);
    }
    let part = |bytes: Range<usize>| String::from_utf8_lossy(text.get(bytes).unwrap_or_default()).into_owned();
    let (mut old, mut new, mut from): (Marked, Marked, usize) = (Vec::new(), Vec::new(), start);
    for (bytes, added) in changes {
        let kept: (String, bool) = (context(&part(from..bytes.start), from > start, true), false);
        old.extend([kept.clone(), (part(bytes.clone()), true)]);
        new.extend([kept, (added.replace('\r', ""), true)]);
        from = bytes.end;
    }
    let rest: (String, bool) = (context(&part(from..end), true, false), false);
    Some(
        [old, new]
            .map(|side: Marked| side.into_iter().chain([rest.clone()]).filter(|(text, _)| !text.is_empty()).collect()),
    )
}

/// With an ellipsis for all but its start, its end, or both.
fn context(text: &str, keeps_start: bool, keeps_end: bool) -> String {
    let [head, tail]: [usize; 2] = [keeps_start, keeps_end].map(|is_kept: bool| CONTEXT_CHARS * usize::from(is_kept));
    let count: usize = text.chars().count();
    match count > head + tail + 1 {
        true => text.chars().take(head).chain(['…']).chain(text.chars().skip(count - tail)).collect(),
        false => text.to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(text: &str, changes: &[(Range<usize>, &str)]) -> [String; 2] {
        let bracketed = |(text, is_changed): (String, bool)| if is_changed { format!("[{text}]") } else { text };
        sides(text.as_bytes(), changes).unwrap().map(|side| side.into_iter().map(bracketed).collect())
    }

    #[test]
    fn only_the_changed_line_is_shown() {
        assert_eq!(shown("a\r\nb c d\r\ne", &[(3..4, "B"), (8..8, "%")]), ["[b] c d", "[B] c d[%]"]);
        assert_eq!(shown("a\nb", &[(1..1, "\n\\new")]), ["", "[\\new]"]);
        assert_eq!(shown(&"é".repeat(99), &[(198..198, "!")])[1], format!("…{}[!]", "é".repeat(36)));
    }
}
