//! Finds the labels, keys and file names in a text.

use std::ops::Range;

use quoin_advice::syntax::{Argument, Command, Piece, Syntax};

use super::usage::{FileRole, Role, Slot, Usage, Usages};

/// Of beamer's overlays and biblatex's notes, which stand between a command and its arguments.
const LONGEST_ASIDE_BYTES: usize = 200;
const LONGEST_NAME_BYTES: usize = 500;

/// A name in a command's argument.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mention {
    pub role: Role,
    /// With whatever the command adds to it.
    pub name: String,
    /// What was typed of it.
    pub bytes: Range<usize>,
    /// What the command puts before that, and after it.
    pub(super) affixes: [String; 2],
}

impl Mention {
    /// What has to be typed here to give a name. `None` if the command cannot give it.
    pub fn spelling<'a>(&self, name: &'a str) -> Option<&'a str> {
        name.strip_prefix(&self.affixes[0])?.strip_suffix(&self.affixes[1])
    }

    pub(super) fn moved(self, by: usize) -> Mention {
        Mention { bytes: self.bytes.start + by..self.bytes.end + by, ..self }
    }
}

impl Usages {
    /// Those outside comments and verbatim text, in order, and without any that a macro completes.
    pub(super) fn mentions(&self, syntax: &Syntax) -> Vec<Mention> {
        let mut all: Vec<Mention> = self.with_macros(syntax).map(|(mention, _)| mention).collect();
        all.retain(|mention: &Mention| !mention.name.contains(['#', '\\']));
        all
    }

    /// What a macro with this body does with its arguments. `braces_of` tells which braces hold an argument.
    pub(in crate::language) fn passed_on(&self, body: &str, braces_of: &dyn Fn(usize) -> Option<usize>) -> Vec<Usage> {
        let usage = |(mention, is_list): (Mention, bool)| {
            let (before, rest): (&str, &str) = mention.name.split_once('#')?;
            let (number, after): (&str, &str) = rest.split_at_checked(1)?;
            let slot: Slot = Slot::Braces(braces_of(number.parse::<usize>().ok()?.checked_sub(1)?)?);
            let is_fixed: bool = !before.contains('\\') && !after.contains(['#', '\\']);
            is_fixed.then(|| Usage { role: mention.role, slot, is_list, affixes: [before.into(), after.into()] })
        };
        let mut usages: Vec<Usage> = self.with_macros(&Syntax::of(body.as_bytes())).filter_map(usage).collect();
        usages.dedup();
        usages
    }

    /// Each with whether it is one of a list.
    fn with_macros(&self, syntax: &Syntax) -> impl Iterator<Item = (Mention, bool)> {
        let mut found: Vec<(Mention, bool)> = Vec::new();
        for command in syntax.commands() {
            for usage in self.of(command.name) {
                let mention = |bytes: Range<usize>| {
                    let is_fit: bool = (1..=LONGEST_NAME_BYTES).contains(&bytes.len());
                    let typed: &str = is_fit.then(|| str::from_utf8(&syntax.text()[bytes.clone()]))?.ok()?;
                    let name: String = [&usage.affixes[0], typed, &usage.affixes[1]].concat();
                    Some((Mention { role: usage.role, name, bytes, affixes: usage.affixes.clone() }, usage.is_list))
                };
                found.extend(names(syntax, &command, &usage).into_iter().filter_map(mention));
            }
        }
        found.into_iter()
    }
}

fn names(syntax: &Syntax, command: &Command, usage: &Usage) -> Vec<Range<usize>> {
    let all: Vec<Argument> = arguments(syntax, command);
    if all.is_empty() && command.name == "input" {
        return Vec::from_iter(bare_file_name(syntax.text(), command.whole.end));
    }
    let braces = all.iter().filter(|it: &&Argument| !it.is_optional);
    let chosen: Vec<&Argument> = match usage.slot {
        Slot::Braces(number) => braces.skip(number).take(1).collect(),
        Slot::AllBraces(count) => braces.take(count).collect(),
        Slot::Brackets => all.iter().take(1).filter(|it: &&Argument| it.is_optional).collect(),
    };
    let is_comma = |piece: &Piece| usage.is_list && matches!(piece, Piece::Byte(_, b','));
    let parts = chosen.into_iter().flat_map(|argument: &Argument| syntax.split(argument.inside.clone(), is_comma));
    let unquoted = |bytes: Range<usize>| match (usage.role, &syntax.text()[bytes.clone()]) {
        (Role::File(FileRole::Input | FileRole::Figure), [b'"', .., b'"']) => bytes.start + 1..bytes.end - 1,
        _ => bytes,
    };
    parts.map(|part: Range<usize>| unquoted(syntax.trimmed(part))).collect()
}

/// Unlike those of a [`Command`], they may come after spaces, or after something in `<>` or `()`.
pub(super) fn arguments(syntax: &Syntax, command: &Command) -> Vec<Argument> {
    let (text, mut all, mut at): (&[u8], Vec<Argument>, usize) =
        (syntax.text(), command.arguments.clone(), command.whole.end);
    while all.iter().all(|it: &Argument| it.is_optional) {
        let closing = |wanted: u8| text[at..].iter().take(LONGEST_ASIDE_BYTES).position(|byte: &u8| *byte == wanted);
        let length: Option<usize> = match text.get(at) {
            Some(b' ' | b'\t' | b'\r' | b'\n') => Some(0),
            Some(b'%') => syntax.unread_at(at).map(|comment: Range<usize>| comment.end - at - 1),
            Some(b'<') => closing(b'>'),
            Some(b'(') => closing(b')'),
            _ => None,
        };
        let Some(length) = length else { break };
        let more: Vec<Argument> = syntax.arguments_at(at + length + 1);
        at = more.last().map_or(at + length, |last: &Argument| last.inside.end) + 1;
        all.extend(more);
    }
    all
}

/// As in plain TeX's `\input name`.
fn bare_file_name(text: &[u8], from: usize) -> Option<Range<usize>> {
    let start: usize = from + text[from..].iter().take_while(|byte: &&u8| **byte == b' ').count();
    let is_part = |byte: &&u8| !byte.is_ascii_whitespace() && !b"\\{}%".contains(byte);
    (start > from).then(|| start..start + text[start..].iter().take_while(is_part).count())
}
