//! What is being typed at a position.

use std::{ops::Range, str::Utf8Chunk};

use quoin_advice::syntax::{self, Syntax};

use super::{index::DocumentIndex, mention::Mention};

/// How far before the position the command of an open argument is looked for.
const REACH_BYTES: usize = 600;

/// The start of a name, which ends at the position asked about.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum PartialName {
    /// With the position of its backslash. Whether `@`, `_` and `:` belong to it, only the engine knows.
    Command(usize),
    /// With the position of the backslash of `\begin` or `\end`, that of the name, and the environment to be ended.
    Environment(usize, usize, Option<String>),
    /// Its name and bytes are those typed so far, and may be empty.
    Argument(Mention),
}

/// The position of the backslash of the control sequence that a position is in or just after, if `@`, `_`, `:` and the
/// letters of all scripts are letters.
pub fn command_start(text: &[u8], position: usize) -> Option<usize> {
    let is_escape = |at: &usize| text[..=*at].iter().rev().take_while(|byte: &&u8| **byte == b'\\').count() % 2 == 1;
    let letters: usize = last_run(text.get(..position)?, |it: char| it.is_alphabetic() || "@_:".contains(it));
    Some(position)
        .filter(|at: &usize| *at < text.len())
        .filter(is_escape)
        .or_else(|| (position - letters).checked_sub(1).filter(is_escape))
}

/// The bytes of the characters at the end of a text that pass a test. No name is longer than the reach.
fn last_run(text: &[u8], is_part: impl Fn(char) -> bool) -> usize {
    let end: Option<Utf8Chunk> = text[text.len().saturating_sub(REACH_BYTES)..].utf8_chunks().last();
    let valid: &str =
        end.filter(|chunk: &Utf8Chunk| chunk.invalid().is_empty()).map_or("", |chunk: Utf8Chunk| chunk.valid());
    valid.len() - valid.trim_end_matches(is_part).len()
}

impl DocumentIndex {
    /// Only the text before the position counts, so the argument need not be closed.
    pub fn partial_name(&self, text: &[u8], position: usize) -> Option<PartialName> {
        let before: &[u8] = text.get(..position)?;
        let command = || command_start(before, position).map(PartialName::Command);
        command().or_else(|| environment(before)).or_else(|| self.open_argument(before).map(PartialName::Argument))
    }

    /// Closes the argument after one more letter, and reads it as any other.
    fn open_argument(&self, before: &[u8]) -> Option<Mention> {
        let from: usize = syntax::line_start(before, before.len().saturating_sub(REACH_BYTES));
        [&b"x}"[..], b"x]"].into_iter().find_map(|ending: &[u8]| {
            let closed: Vec<u8> = [&before[from..], ending].concat();
            let mut mentions = self.usages.mentions(&Syntax::of(&closed)).into_iter();
            let last: Mention = mentions.find(|it: &Mention| it.bytes.end + 1 == closed.len())?.moved(from);
            let bytes: Range<usize> = last.bytes.start..before.len();
            let name: String = String::from_utf8_lossy(&before[bytes.clone()]).into_owned();
            (!name.contains('\n')).then_some(Mention { name, bytes, ..last })
        })
    }
}

fn environment(before: &[u8]) -> Option<PartialName> {
    let name: usize = before.len() - last_run(before, |it: char| it.is_alphanumeric() || "*-@".contains(it));
    let opening: &str = ["\\begin{", "\\end{"].into_iter().find(|it: &&str| before[..name].ends_with(it.as_bytes()))?;
    let text: &[u8] = &before[..name - opening.len()];
    let innermost = || {
        let name_in = |opener: &Range<usize>| text[opener.clone()].strip_prefix(b"\\begin{")?.strip_suffix(b"}");
        Syntax::of(text).unclosed().iter().rev().find_map(name_in).map(|it: &[u8]| String::from_utf8_lossy(it).into())
    };
    Some(PartialName::Environment(text.len(), name, (opening == "\\end{").then(innermost).flatten()))
}
