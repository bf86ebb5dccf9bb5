//! What a page's specials leave to later pages and ask of earlier ones, judged by their spelling alone.

use std::{hash::BuildHasher, ops::Range, sync::Arc};

use foldhash::quality::FixedState;

use crate::{SpecialWords, words::first_word};

/// The hash of an object's `@name` or a resource's `/name`.
pub type NameHash = u64;
pub type SpecialBytes = Arc<[u8]>;

const BUILT_IN: [&[u8]; 6] = [b"@resources", b"@thispage", b"@catalog", b"@docinfo", b"@pages", b"@names"];

pub enum ColourChange {
    Push(SpecialBytes),
    Pop,
    SetTop(SpecialBytes),
    /// Empties the stack too.
    Reset(SpecialBytes),
}

/// One special, or all from `pdf:bxobj` to `pdf:exobj`.
pub struct DefiningSpecials {
    /// In the page's commands.
    pub range: Range<usize>,
    pub is_form: bool,
    pub names: Vec<NameHash>,
    /// For a `pdf:put`, the keys that it adds.
    pub entries: Option<Vec<NameHash>>,
    pub mentions: Vec<NameHash>,
}

/// What one page's specials leave to later pages and ask of earlier ones. The default is that of a page with none.
#[derive(Default)]
pub struct SpecialsSummary {
    has_specials: bool,
    pub(crate) colours: Vec<ColourChange>,
    pub(crate) background: Option<SpecialBytes>,
    pub(crate) open_link: Option<SpecialBytes>,
    pub(crate) font_maps: Vec<SpecialBytes>,
    papers: Vec<SpecialBytes>,
    /// The last that says whether links cover blank space.
    pub(crate) phantom: Option<SpecialBytes>,
    /// Whether a link ends before any begins.
    pub(crate) ends_link: bool,
    pub(crate) definitions: Vec<DefiningSpecials>,
    /// The objects that serve as dictionaries of resources.
    pub(crate) tables: Vec<NameHash>,
    pub(crate) mentions: Vec<NameHash>,
    has_seen_link: bool,
    open_forms: usize,
}

impl SpecialsSummary {
    /// Each special comes with its place among the page's commands.
    pub fn of<'a>(specials: impl Iterator<Item = (Range<usize>, &'a [u8])>) -> SpecialsSummary {
        let mut summary = SpecialsSummary::default();
        specials.for_each(|(range, bytes)| summary.add(range, bytes));
        if summary.open_forms > 0 {
            summary.definitions.pop();
        }
        summary.mentions.sort_unstable();
        summary.mentions.dedup();
        summary
    }

    /// Whether the page has any.
    pub fn has_specials(&self) -> bool {
        self.has_specials
    }

    /// Its specials that change the font map.
    pub fn font_maps(&self) -> &[Arc<[u8]>] {
        &self.font_maps
    }

    /// Its specials that choose the paper.
    pub fn papers(&self) -> &[Arc<[u8]>] {
        &self.papers
    }

    fn add(&mut self, range: Range<usize>, bytes: &[u8]) {
        self.has_specials = true;
        let SpecialWords { family, command, rest } = SpecialWords::of(bytes);
        let first_mention = self.mentions.len();
        if family == "pdf" {
            // Links and anchors are many, and name no resources.
            let is_wanted = |name: &[u8]| name[0] == b'@' || !matches!(command, "bann" | "dest" | "outline");
            self.mentions.extend(names(rest).filter(|(name, _)| is_wanted(name)).map(|(name, _)| key_of(name)));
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
            ("pdf", "mapline" | "mapfile") | ("x", "fontmapline" | "fontmapfile") => self.font_maps.push(bytes.into()),
            ("", "papersize" | "landscape") | ("pdf", "pagesize") | ("x", "papersize") => {
                self.papers.push(bytes.into())
            }
            ("dvipdfmx", "catch") => self.phantom = Some(bytes.into()),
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
        self.open_link = start.map(SpecialBytes::from);
    }

    fn add_definition(&mut self, range: Range<usize>, command: &str, rest: &[u8]) {
        let Some((name, _)) = names(rest).next().filter(|_| rest.trim_ascii_start().starts_with(b"@")) else { return };
        let outer = |sigil| names(rest).filter(move |&(name, depth)| depth == 1 && name[0] == sigil);
        if name == b"@resources" {
            self.tables.extend(outer(b'@').map(|(name, _)| key_of(name)));
        } else if !BUILT_IN.contains(&name) {
            self.define(range, name, (command == "put").then(|| outer(b'/').map(|(key, _)| key_of(key)).collect()));
        }
    }

    /// What is defined inside a form is inherited with it.
    fn define(&mut self, range: Range<usize>, name: &[u8], entries: Option<Vec<NameHash>>) {
        let name = key_of(name);
        match self.definitions.last_mut().filter(|_| self.open_forms > 0) {
            Some(form) => form.names.push(name),
            None => self.definitions.push(DefiningSpecials {
                range,
                is_form: false,
                names: vec![name],
                entries,
                mentions: vec![],
            }),
        }
    }
}

fn key_of(name: &[u8]) -> NameHash {
    FixedState::default().hash_one(name)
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
