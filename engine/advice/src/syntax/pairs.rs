//! Matches what opens with what closes.
//!
//! Braces are matched first. Environments and formulas then pair up only inside one group, so the halves in
//! `\newcommand{\be}{\begin{equation}}` disturb nothing. A brace that is never closed is no such barrier.

use std::ops::Range;

use super::{Environment, lexer::Lexeme};

/// Each list is in the order of its starts.
#[derive(Default)]
pub(super) struct Pairs<'a> {
    pub groups: Vec<Range<usize>>,
    pub environments: Vec<Environment<'a>>,
    pub unclosed: Vec<Range<usize>>,
}

/// What has begun in one group, each with its name.
type Begun<'a> = Vec<(&'a str, Range<usize>)>;

pub(super) fn pairs<'a>(lexemes: &[(Lexeme<'a>, Range<usize>)]) -> Pairs<'a> {
    let mut pairs: Pairs = Pairs::default();
    let mut open: Vec<usize> = Vec::new();
    for (lexeme, bytes) in lexemes {
        match lexeme {
            Lexeme::Open => open.push(bytes.start),
            Lexeme::Close => pairs.groups.extend(open.pop().map(|start: usize| start..bytes.end)),
            _ => {}
        }
    }
    pairs.pair_environments(lexemes, &open);
    pairs.unclosed.extend(open.iter().map(|&start: &usize| start..start + 1));
    pairs.groups.sort_by_key(|group: &Range<usize>| group.start);
    pairs.environments.sort_by_key(|environment: &Environment| environment.whole.start);
    pairs.unclosed.sort_by_key(|opener: &Range<usize>| opener.start);
    pairs
}

impl<'a> Pairs<'a> {
    fn pair_environments(&mut self, lexemes: &[(Lexeme<'a>, Range<usize>)], unclosed_braces: &[usize]) {
        let (mut begun, mut outer): (Begun, Vec<Begun>) = Default::default();
        let mut rest = lexemes.iter().peekable();
        while let Some((lexeme, bytes)) = rest.next() {
            let innermost: Option<&str> = begun.last().map(|(name, _)| *name);
            match *lexeme {
                Lexeme::Open if unclosed_braces.binary_search(&bytes.start).is_err() => {
                    outer.push(std::mem::take(&mut begun));
                }
                Lexeme::Close if let Some(around) = outer.pop() => begun = around,
                Lexeme::Begin(name) => begun.push((name, bytes.clone())),
                Lexeme::Command("[") => begun.push(("\\[", bytes.clone())),
                Lexeme::Command("(") => begun.push(("\\(", bytes.clone())),
                Lexeme::End(name) => self.end(&mut begun, name, bytes.clone()),
                Lexeme::Command("]") => self.end(&mut begun, "\\[", bytes.clone()),
                Lexeme::Command(")") => self.end(&mut begun, "\\(", bytes.clone()),
                Lexeme::Dollar => {
                    let is_second = |(next, at): &&(Lexeme, Range<usize>)| {
                        *next == Lexeme::Dollar && at.start == bytes.end && innermost != Some("$")
                    };
                    let (name, end): (&str, usize) =
                        rest.next_if(is_second).map_or(("$", bytes.end), |it| ("$$", it.1.end));
                    match innermost == Some(name) {
                        true => self.end(&mut begun, name, bytes.start..end),
                        false => begun.push((name, bytes.start..end)),
                    }
                }
                Lexeme::BlankLine => {
                    self.unclosed.extend(begun.pop_if(|(name, _)| name.starts_with(['$', '\\'])).map(|it| it.1));
                }
                _ => {}
            }
        }
        self.unclosed.extend(begun.into_iter().map(|(_, bytes)| bytes));
    }

    fn end(&mut self, begun: &mut Begun<'a>, name: &'a str, end: Range<usize>) {
        // The bound keeps a text of many unmatched ends from taking quadratic time.
        let Some(depth) = begun.iter().rev().take(64).position(|(other, _)| *other == name) else { return };
        self.unclosed.extend(begun.drain(begun.len() - depth..).map(|(_, bytes)| bytes));
        let environment = |(_, begin): (&str, Range<usize>)| Environment {
            name,
            whole: begin.start..end.end,
            body: begin.end..end.start,
        };
        self.environments.extend(begun.pop().map(environment));
    }
}
