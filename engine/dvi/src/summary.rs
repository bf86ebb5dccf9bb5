//! What a page's specials leave to later pages and ask of earlier ones, judged by their spelling alone.

use std::{ops::Range, sync::Arc};

use crate::{SpecialWords, page::hash_of, special::first_word};

/// The hash of an object's `@name` or a resource's `/name`.
pub type Key = u64;
pub type Text = Arc<[u8]>;

const BUILT_IN: [&[u8]; 6] = [b"@resources", b"@thispage", b"@catalog", b"@docinfo", b"@pages", b"@names"];

pub enum ColourChange {
    Push(Text),
    Pop,
    SetTop(Text),
    /// Empties the stack too.
    Reset(Text),
}

/// One special, or all from `pdf:bxobj` to `pdf:exobj`.
pub struct Definition {
    /// In the page's commands.
    pub range: Range<usize>,
    pub is_form: bool,
    pub names: Vec<Key>,
    /// For a `pdf:put`, the keys that it adds.
    pub entries: Option<Vec<Key>>,
    pub mentions: Vec<Key>,
}

#[derive(Default)]
pub struct Summary {
    pub has_specials: bool,
    pub colours: Vec<ColourChange>,
    pub background: Option<Text>,
    pub open_link: Option<Text>,
    /// Whether a link ends before any begins.
    pub ends_link: bool,
    pub definitions: Vec<Definition>,
    /// The objects that serve as dictionaries of resources.
    pub tables: Vec<Key>,
    pub mentions: Vec<Key>,
    has_seen_link: bool,
    open_forms: usize,
}

impl Summary {
    pub fn of<'a>(specials: impl Iterator<Item = (Range<usize>, &'a [u8])>) -> Summary {
        let mut summary = Summary::default();
        specials.for_each(|(range, bytes)| summary.add(range, bytes));
        if summary.open_forms > 0 {
            summary.definitions.pop();
        }
        summary.mentions.sort_unstable();
        summary.mentions.dedup();
        summary
    }

    fn add(&mut self, range: Range<usize>, bytes: &[u8]) {
        self.has_specials = true;
        let SpecialWords { family, command, rest } = SpecialWords::of(bytes);
        let first_mention = self.mentions.len();
        if family == "pdf" {
            // Links and anchors are many, and name no resources.
            let is_wanted = |name: &[u8]| name[0] == b'@' || !matches!(command, "bann" | "dest" | "outline");
            self.mentions.extend(names(rest).filter(|(name, _)| is_wanted(name)).map(|(name, _)| hash_of(name)));
        }
        match (family, command) {
            ("", "color") => self.colours.push(match first_word(rest).0 {
                "push" => ColourChange::Push(bytes.into()),
                "pop" => ColourChange::Pop,
                _ => ColourChange::Reset(bytes.into()),
            }),
            ("pdf", "bcolor") => self.colours.push(ColourChange::Push(bytes.into())),
            ("pdf", "ecolor") => self.colours.push(ColourChange::Pop),
            ("pdf", "scolor") => self.colours.push(ColourChange::SetTop(bytes.into())),
            ("", "background") | ("pdf", "bgcolor") => self.background = Some(bytes.into()),
            ("pdf", "bann") => self.note_link(Some(bytes)),
            ("pdf", "eann") => self.note_link(None),
            ("html", _) => self.note_link(Some(bytes).filter(|_| !rest.trim_ascii_start().starts_with(b"</"))),
            ("pdf", "obj" | "stream" | "fstream" | "image" | "bxobj" | "put") => {
                self.add_definition(range.clone(), command, rest);
            }
            _ => {}
        }
        if let Some(last) = self.definitions.last_mut().filter(|last| self.open_forms > 0 || last.range == range) {
            last.range.end = range.end;
            last.mentions.extend(&self.mentions[first_mention..]);
            last.is_form |= (family, command) == ("pdf", "bxobj");
            match (family, command) {
                ("pdf", "bxobj") => self.open_forms += 1,
                ("pdf", "exobj") => self.open_forms -= 1,
                _ => {}
            }
        }
    }

    fn note_link(&mut self, start: Option<&[u8]>) {
        self.ends_link |= !self.has_seen_link && start.is_none();
        self.has_seen_link = true;
        self.open_link = start.map(Text::from);
    }

    fn add_definition(&mut self, range: Range<usize>, command: &str, rest: &[u8]) {
        let Some((name, _)) = names(rest).next().filter(|_| rest.trim_ascii_start().starts_with(b"@")) else { return };
        let outer = |sigil| names(rest).filter(move |&(name, depth)| depth == 1 && name[0] == sigil);
        if name == b"@resources" {
            self.tables.extend(outer(b'@').map(|(name, _)| hash_of(name)));
        } else if !BUILT_IN.contains(&name) {
            self.define(range, name, (command == "put").then(|| outer(b'/').map(|(key, _)| hash_of(key)).collect()));
        }
    }

    /// What is defined inside a form is inherited with it.
    fn define(&mut self, range: Range<usize>, name: &[u8], entries: Option<Vec<Key>>) {
        let name = hash_of(name);
        match self.definitions.last_mut().filter(|_| self.open_forms > 0) {
            Some(form) => form.names.push(name),
            None => self.definitions.push(Definition {
                range,
                is_form: false,
                names: vec![name],
                entries,
                mentions: vec![],
            }),
        }
    }
}

/// Each `@name` and `/name`, with the number of dictionaries around it. Those in strings count, since a string may be
/// the content of a pattern.
fn names(mut text: &[u8]) -> impl Iterator<Item = (&[u8], isize)> {
    let mut depth = 0;
    std::iter::from_fn(move || {
        loop {
            let length = match text {
                [] => return None,
                [b'/' | b'@', rest @ ..] => {
                    let is_regular = |byte: &&u8| !byte.is_ascii_whitespace() && !b"()<>[]{}/%".contains(byte);
                    return Some((text.split_off(..1 + rest.iter().take_while(is_regular).count())?, depth));
                }
                [b'<', b'<', ..] | [b'>', b'>', ..] => {
                    depth += if text[0] == b'<' { 1 } else { -1 };
                    2
                }
                _ => 1,
            };
            text = &text[length..];
        }
    })
}
