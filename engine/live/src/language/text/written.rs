//! Reads the auxiliary files that a run wrote.

use std::{
    ops::Range,
    path::{Path, PathBuf},
};

use quoin_advice::syntax::{Command, Piece, Syntax};
use quoin_project::{WrittenFiles, name_key};
use quoin_texmf::name_to_path;

use super::index::DocumentIndex;

/// An auxiliary file names that of each included file, and those name no more.
const DEEPEST_INPUT: usize = 4;
/// Their arguments print nothing.
const SILENT: [&str; 5] = ["label", "index", "glossary", "hspace", "footnote"];
/// They print their own names.
const LOGOS: [&str; 3] = ["TeX", "LaTeX", "BibTeX"];
const ACCENTS: [(&str, char); 10] = [
    ("`", '\u{300}'),
    ("'", '\u{301}'),
    ("^", '\u{302}'),
    ("~", '\u{303}'),
    ("=", '\u{304}'),
    (".", '\u{307}'),
    ("\"", '\u{308}'),
    ("H", '\u{30b}'),
    ("v", '\u{30c}'),
    ("c", '\u{327}'),
];
const LETTERS: [(&str, &str); 9] =
    [("ss", "ß"), ("o", "ø"), ("O", "Ø"), ("l", "ł"), ("L", "Ł"), ("ae", "æ"), ("aa", "å"), ("AA", "Å"), ("i", "i")];

impl DocumentIndex {
    /// What stands in the braces after each use of a command in the auxiliary files, in the document's order.
    pub(super) fn recorded(&self, command: &str) -> Vec<Vec<String>> {
        let (name, mut found): (&Path, Vec<Vec<String>>) =
            (self.root.file_name().unwrap_or_default().as_ref(), Vec::new());
        record(&self.written, &name.with_extension("aux"), command, DEEPEST_INPUT, &mut found);
        found
    }
}

fn record(written: &WrittenFiles, name: &Path, command: &str, depth: usize, found: &mut Vec<Vec<String>>) {
    let Some(text) = written.get(&name_key(name)).filter(|_| depth > 0) else { return };
    for line in text.split(|byte: &u8| *byte == b'\n').filter_map(|line: &[u8]| line.strip_prefix(b"\\")) {
        if let Some(rest) = line.strip_prefix(b"@input{") {
            let name: &[u8] = rest.split(|byte: &u8| *byte == b'}').next().unwrap_or_default();
            record(written, &name_to_path(name), command, depth - 1, found);
        } else if let Some(rest) = line.strip_prefix(command.as_bytes()).filter(|rest| rest.starts_with(b"{")) {
            found.push(groups(&String::from_utf8_lossy(rest)));
        }
    }
}

/// The `.bib` files that a run has named for BibTeX or for Biber.
pub(in crate::language) fn database_names(written: &WrittenFiles) -> Vec<PathBuf> {
    let mut names: Vec<PathBuf> = Vec::new();
    for (path, text) in written {
        let (opening, closing): (&[u8], u8) = match path.extension().and_then(|ending| ending.to_str()) {
            Some("aux") => (b"\\bibdata{", b'}'),
            Some("bcf") => (b"<bcf:datasource ", b'<'),
            _ => continue,
        };
        for rest in memchr::memmem::find_iter(text, opening).map(|at: usize| &text[at + opening.len()..]) {
            let inside: &[u8] = rest.split(|byte: &u8| *byte == closing).next().unwrap_or_default();
            let list: &[u8] = inside.rsplit(|byte: &u8| *byte == b'>').next().unwrap_or_default();
            names.extend(list.split(|byte: &u8| *byte == b',').map(|name: &[u8]| name_to_path(name.trim_ascii())));
        }
    }
    names.sort_unstable();
    names.dedup();
    names
}

/// What the outermost pairs of braces hold.
pub(in crate::language) fn groups(text: &str) -> Vec<String> {
    let syntax: Syntax = Syntax::of(text.as_bytes());
    let outermost = syntax.groups().iter().filter(|it: &&Range<usize>| syntax.groups_at(it.start).nth(1).is_none());
    outermost.map(|group: &Range<usize>| text[group.start + 1..group.end - 1].to_owned()).collect()
}

/// Roughly what a text prints: without braces, comments and most commands, but with its formulas as they were typed.
pub(super) fn printed(text: &str) -> String {
    use unicode_normalization::UnicodeNormalization as _;

    let (mut out, mut accent): (Vec<u8>, Option<char>) = (Vec::new(), None);
    print(&Syntax::of(text.as_bytes()), 0..text.len(), 0, &mut out, &mut accent);
    let words: String = String::from_utf8_lossy(&out).split_whitespace().collect::<Vec<&str>>().join(" ");
    words.replace("---", "—").replace("--", "–").nfc().collect()
}

/// `accent` waits for the next letter.
fn print(syntax: &Syntax, bytes: Range<usize>, depth: usize, out: &mut Vec<u8>, accent: &mut Option<char>) {
    const DEEPEST_GROUP: usize = 32;
    let mut skips_space: bool = false;
    for piece in syntax.pieces(bytes).filter(|_| depth < DEEPEST_GROUP) {
        let follows_letter: bool = std::mem::take(&mut skips_space);
        match piece {
            Piece::Byte(_, b' ') if accent.is_some() || follows_letter => {}
            Piece::Byte(_, b'~') => out.push(b' '),
            Piece::Byte(_, byte) => {
                out.push(byte);
                out.extend(accent.take().iter().flat_map(|mark: &char| mark.to_string().into_bytes()));
            }
            Piece::Group(group) => print(syntax, group.start + 1..group.end - 1, depth + 1, out, accent),
            Piece::Environment(formula) => out.extend(&syntax.text()[formula.whole]),
            Piece::Unread(_) => {}
            Piece::Command(Command { name, .. }) if SILENT.contains(&name) => out.push(b' '),
            Piece::Command(command) => {
                let letter: Option<&str> = LETTERS.iter().find(|it| it.0 == command.name).map(|it| it.1);
                skips_space = letter.is_some();
                match (command.name, ACCENTS.iter().find(|it| it.0 == command.name)) {
                    (_, Some((_, mark))) => *accent = Some(*mark),
                    ("\\" | " " | ",", _) => out.push(b' '),
                    (name @ ("&" | "%" | "_" | "#" | "$"), _) => out.extend(name.bytes()),
                    ("textbackslash", _) => out.push(b'\\'),
                    (name, _) if LOGOS.contains(&name) => out.extend(name.bytes()),
                    _ => out.extend(letter.unwrap_or_default().bytes()),
                }
                if letter.is_some() {
                    out.extend(accent.take().iter().flat_map(|mark: &char| mark.to_string().into_bytes()));
                }
                let shown: Range<usize> = match command.name {
                    "texorpdfstring" => 0..1,
                    "hyperlink" | "href" | "textcolor" => 1..2,
                    _ => 0..usize::MAX,
                };
                for inside in shown.map_while(|number: usize| command.argument(number)) {
                    print(syntax, inside, depth + 1, out, accent);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_text_prints_without_its_markup() {
        assert_eq!(
            printed(r#"G{\"o}del, \emph{Erd\H{o}s}~\& Stra\ss e 1--2 $x^2$\label{a}"#),
            "Gödel, Erdős & Straße 1–2 $x^2$"
        );
    }
}
