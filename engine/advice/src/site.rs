//! A place in one of the user's files, with what stands around it.

use std::{borrow::Cow, ops::Range, rc::Rc};

use quoin_boxes::FileId;

use crate::{
    Edit,
    syntax::{Argument, Command, Environment, Piece, Syntax, line_end, line_start},
};

/// Commands and environments that make a box.
pub(crate) const BOX_MAKERS: [&str; 24] = [
    "includegraphics",
    "minipage",
    "subfigure",
    "subtable",
    "subfloat",
    "parbox",
    "fbox",
    "framebox",
    "mbox",
    "makebox",
    "hbox",
    "colorbox",
    "fcolorbox",
    "rule",
    "resizebox",
    "scalebox",
    "rotatebox",
    "tikzpicture",
    "picture",
    "tabular",
    "tabular*",
    "tabularx",
    "tabulary",
    "tcolorbox",
];
/// Enough to recognise a text by.
const QUOTED_CHARS: usize = 40;

#[derive(Clone)]
pub(crate) struct Site<'a> {
    pub file: FileId,
    /// It is in the text.
    pub at: usize,
    pub text: &'a [u8],
    pub syntax: Rc<Syntax<'a>>,
}

/// A command or an environment, as it is used in one place.
#[derive(Clone, Debug)]
pub(crate) struct Construct<'a> {
    pub name: &'a str,
    pub is_environment: bool,
    pub whole: Range<usize>,
    /// Where its name has ended, and its arguments begin.
    pub name_end: usize,
    pub arguments: Vec<Argument>,
}

impl<'a> Site<'a> {
    pub fn moved_to(&self, at: usize) -> Site<'a> {
        Site { at: at.min(self.text.len() - 1), ..self.clone() }
    }

    pub fn slice(&self, bytes: Range<usize>) -> Cow<'a, str> {
        String::from_utf8_lossy(self.text.get(bytes).unwrap_or_default())
    }

    /// Without its end.
    pub fn line(&self) -> Range<usize> {
        line_start(self.text, self.at)..line_end(self.text, self.at)
    }

    /// On one line, and with only its start if it is long.
    pub fn quote(&self, bytes: Range<usize>) -> String {
        shortened(&self.slice(bytes))
    }

    /// With only its end if it is long.
    pub fn quote_end(&self, bytes: Range<usize>) -> String {
        shortened(&self.slice(bytes).chars().rev().collect::<String>()).chars().rev().collect()
    }

    /// The last words of the line before a place.
    pub fn words_before(&self, at: usize) -> String {
        let before: Cow<str> = self.slice(line_start(self.text, at)..at);
        let start: usize = before.trim_end().rmatch_indices([' ', '\t']).nth(1).map_or(0, |(space, _)| space);
        self.quote_end(at.saturating_sub(before.len() - start)..at)
    }

    pub fn insert(&self, at: usize, text: impl Into<String>) -> Edit {
        Edit::insert(self.file, at, text)
    }

    pub fn replace(&self, bytes: Range<usize>, text: impl Into<String>) -> Edit {
        Edit::replace(self.file, bytes, text)
    }

    pub fn wrap(&self, bytes: &Range<usize>, before: impl Into<String>, after: impl Into<String>) -> Vec<Edit> {
        vec![self.insert(bytes.start, before), self.insert(bytes.end, after)]
    }

    /// A command's name, with a space after it if a letter follows.
    pub fn insert_command(&self, at: usize, command: &str) -> Edit {
        let is_joined: bool = self.text.get(at).is_some_and(|byte: &u8| byte.is_ascii_alphabetic() || !byte.is_ascii());
        self.insert(at, format!("{command}{}", if is_joined { " " } else { "" }))
    }

    /// The innermost with such a name.
    pub fn environment(&self, is_meant: impl Fn(&str) -> bool) -> Option<Environment<'a>> {
        self.syntax.environments_at(self.at).find(|it: &&Environment| is_meant(it.name.trim_end_matches('*'))).cloned()
    }

    /// Those that hold the place, innermost first, without the document.
    pub fn constructs(&self) -> Vec<Construct<'a>> {
        let environments = self.syntax.environments_at(self.at).filter(|it: &&Environment| it.name != "document");
        let commands = self.syntax.commands_at(self.at).into_iter().map(Construct::of_command);
        let mut all: Vec<Construct> =
            environments.map(|it: &Environment| self.construct_of(it)).chain(commands).collect();
        all.sort_by_key(|construct: &Construct| construct.whole.len());
        all
    }

    pub fn construct_of(&self, environment: &Environment<'a>) -> Construct<'a> {
        let Environment { name, whole, body } = environment.clone();
        Construct {
            name,
            is_environment: true,
            whole,
            name_end: body.start,
            arguments: self.syntax.arguments_at(body.start),
        }
    }

    /// Each use of these commands and environments among some bytes, at any depth.
    pub fn constructs_in(&self, bytes: &Range<usize>, names: &[&str]) -> Vec<Construct<'a>> {
        let all: &[Environment] = self.syntax.environments();
        let later: &[Environment] = &all[all.partition_point(|it: &Environment| it.whole.start < bytes.start)..];
        let environments = later.iter().take_while(|it: &&Environment| it.whole.start < bytes.end);
        let commands = self.syntax.commands_in(bytes.clone()).map(Construct::of_command);
        let all = environments.map(|it: &Environment| self.construct_of(it)).chain(commands);
        let mut found: Vec<Construct> = all.filter(|it: &Construct| names.contains(&it.name)).collect();
        found.sort_by_key(|construct: &Construct| construct.whole.start);
        found
    }

    /// Whether only a line end, or more, parts this place from a blank line.
    pub fn is_blank_line_after(&self, piece: &Piece) -> bool {
        let Piece::Byte(at, b'\n' | b'\r') = *piece else { return false };
        let next: Option<&u8> = self.text[at + 1..].iter().find(|byte: &&u8| !b" \t".contains(byte));
        !self.text[at..].starts_with(b"\r\n") && next.is_none_or(|byte: &u8| b"\r\n".contains(byte))
    }
}

impl<'a> Construct<'a> {
    pub fn of_command(Command { name, whole, arguments }: Command<'a>) -> Construct<'a> {
        let name_end: usize = arguments.first().map_or(whole.end, |first: &Argument| first.inside.start - 1);
        Construct { name, is_environment: false, whole, name_end, arguments }
    }

    /// What stands in its pair of braces with this number, counted from 0.
    pub fn argument(&self, number: usize) -> Option<Range<usize>> {
        self.arguments.iter().filter(|it: &&Argument| !it.is_optional).nth(number).map(|it| it.inside.clone())
    }

    /// What stands in its brackets, if they come first.
    pub fn options(&self) -> Option<Range<usize>> {
        self.arguments.first().filter(|it: &&Argument| it.is_optional).map(|it| it.inside.clone())
    }

    /// All of a command, or the `\begin` of an environment with its arguments.
    pub fn head(&self) -> Range<usize> {
        self.whole.start..self.arguments.last().map_or(self.name_end, |last: &Argument| last.inside.end + 1)
    }

    /// What a sentence calls it.
    pub fn title(&self, site: &Site) -> String {
        match (self.name.trim_end_matches('*'), self.argument(0)) {
            ("includegraphics", Some(file)) => format!("the figure {}", site.quote(file)),
            ("item", _) => "the label of the \\item".to_owned(),
            ("tabular" | "tabularx" | "tabulary" | "longtable", _) => "the table".to_owned(),
            ("tikzpicture" | "picture" | "pspicture", _) => "the drawing".to_owned(),
            ("$" | "$$" | "\\(" | "\\[", _) => "the formula".to_owned(),
            (name, _) if self.is_environment => format!("the {name}"),
            (name, _) if BOX_MAKERS.contains(&name) => format!("the \\{name}"),
            (name, _) => format!("what \\{name} makes"),
        }
    }
}

pub(crate) fn shortened(text: &str) -> String {
    let text: String = text.split_whitespace().take(QUOTED_CHARS).collect::<Vec<&str>>().join(" ");
    match text.char_indices().nth(QUOTED_CHARS) {
        Some((end, _)) => format!("{}…", text[..end].trim_end()),
        None => text,
    }
}

/// With a capital.
pub(crate) fn capitalised(text: &str) -> String {
    text.chars().take(1).flat_map(char::to_uppercase).chain(text.chars().skip(1)).collect()
}
