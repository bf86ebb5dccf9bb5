//! The marks that give LaTeX source its structure, with the usual categories of characters.

use std::ops::Range;

use memchr::memmem;

const VERBATIM_ENVIRONMENTS: [&str; 12] = [
    "verbatim",
    "Verbatim",
    "BVerbatim",
    "LVerbatim",
    "lstlisting",
    "minted",
    "comment",
    "filecontents",
    "macrocode",
    "tcblisting",
    "boxedverbatim",
    "spverbatim",
];
/// Their argument ends where its first character comes again, or at the matching brace.
const VERBATIM_COMMANDS: [&str; 6] = ["verb", "Verb", "lstinline", "url", "nolinkurl", "href"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Lexeme<'a> {
    /// Its name, without the backslash.
    Command(&'a str),
    Begin(&'a str),
    End(&'a str),
    Open,
    Close,
    Dollar,
    BlankLine,
    /// A comment, or what a verbatim command or environment holds.
    Unread,
}

/// Whether an environment's lines are printed, or skipped, as they stand.
pub fn is_verbatim(environment: &str) -> bool {
    VERBATIM_ENVIRONMENTS.contains(&environment.trim_end_matches('*'))
}

pub(super) fn lexemes(text: &[u8], from: usize) -> Vec<(Lexeme<'_>, Range<usize>)> {
    let (mut found, mut at): (Vec<(Lexeme, Range<usize>)>, usize) = (Vec::new(), from);
    while let Some(plain) =
        text[at..].iter().position(|byte: &u8| matches!(byte, b'\\' | b'{' | b'}' | b'$' | b'%' | b'\n' | b'\r'))
    {
        at += plain;
        let (lexeme, end): (Lexeme, usize) = match text[at] {
            b'\\' => command(text, at),
            b'{' => (Lexeme::Open, at + 1),
            b'}' => (Lexeme::Close, at + 1),
            b'$' => (Lexeme::Dollar, at + 1),
            b'%' => (Lexeme::Unread, super::line_end(text, at)),
            b'\n' | b'\r' if ends_before_blank_line(text, at) => (Lexeme::BlankLine, at + 1),
            _ => {
                at += 1;
                continue;
            }
        };
        found.push((lexeme, at..end));
        at = end;
        match lexeme {
            Lexeme::Begin(name) if is_verbatim(name) => {
                at =
                    memmem::find(&text[end..], format!("\\end{{{name}}}").as_bytes()).map_or(text.len(), |it| end + it);
                found.push((Lexeme::Unread, end..at));
            }
            Lexeme::Command(name) if VERBATIM_COMMANDS.contains(&name) => {
                let Some(argument) = verbatim_argument(text, name, end) else { continue };
                let (inside, is_group): (Range<usize>, bool) =
                    (argument.start + 1..argument.end - 1, text[argument.end - 1] == b'}');
                found.extend(is_group.then_some((Lexeme::Open, argument.start..inside.start)));
                found.push((Lexeme::Unread, inside.clone()));
                found.extend(is_group.then_some((Lexeme::Close, inside.end..argument.end)));
                at = argument.end;
            }
            _ => {}
        }
    }
    found
}

fn ends_before_blank_line(text: &[u8], at: usize) -> bool {
    let next: Option<&u8> = text[at + 1..].iter().find(|byte: &&u8| !b" \t".contains(byte));
    !text[at..].starts_with(b"\r\n") && next.is_some_and(|byte: &u8| b"\r\n".contains(byte))
}

fn command(text: &[u8], at: usize) -> (Lexeme<'_>, usize) {
    let letters: usize = text[at + 1..].iter().take_while(|byte: &&u8| byte.is_ascii_alphabetic()).count();
    let is_symbol: bool = text.get(at + 1).is_some_and(|byte: &u8| byte.is_ascii_graphic() || *byte == b' ');
    let end: usize = at + 1 + letters.max(usize::from(is_symbol));
    let name: &str = str::from_utf8(&text[at + 1..end]).unwrap_or_default();
    match (name, matches!(name, "begin" | "end").then(|| environment_name(text, end)).flatten()) {
        ("begin", Some((name, end))) => (Lexeme::Begin(name), end),
        (_, Some((name, end))) => (Lexeme::End(name), end),
        _ => (Lexeme::Command(name), end),
    }
}

fn environment_name(text: &[u8], from: usize) -> Option<(&str, usize)> {
    let open: usize = from + text[from..].iter().take_while(|byte: &&u8| **byte == b' ').count();
    let rest: &[u8] = text[open..].strip_prefix(b"{")?;
    let length: usize = rest.iter().take(80).position(|byte: &u8| b"{}\\#\r\n".contains(byte))?;
    (rest[length] == b'}').then_some((str::from_utf8(&rest[..length]).ok()?, open + length + 2))
}

/// With its delimiters. It lies on one line.
fn verbatim_argument(text: &[u8], command: &str, from: usize) -> Option<Range<usize>> {
    let line: &[u8] = &text[..super::line_end(text, from)];
    let mut start: usize = from + usize::from(line.get(from) == Some(&b'*'));
    if command != "verb" && line.get(start) == Some(&b'[') {
        start += memchr::memchr(b']', &line[start..])? + 1;
    }
    let mut depth: i32 = 1;
    let length: usize = match *line.get(start)? {
        b'{' if command != "verb" => line[start + 1..].iter().position(|&byte: &u8| {
            depth += i32::from(byte == b'{') - i32::from(byte == b'}');
            depth == 0
        })?,
        delimiter if b"}\\ ".contains(&delimiter) || delimiter.is_ascii_alphabetic() => return None,
        delimiter => memchr::memchr(delimiter, &line[start + 1..])?,
    };
    Some(start..start + length + 2)
}
