//! The works that can be cited: the entries of `.bib` files, and the items of a bibliography that is typed.

use std::{collections::BTreeMap, ops::Range, sync::Arc};

use memchr::memmem;

use super::{
    project::Project,
    usage::Role,
    written::{groups, printed},
};
use crate::language::location::Location;

/// Of each list, the first field that an entry has is shown.
const SHOWN_FIELDS: [&[&str]; 6] = [
    &["author", "editor", "organization"],
    &["title"],
    &["journal", "journaltitle", "booktitle", "publisher", "school", "institution", "howpublished"],
    &["volume"],
    &["pages"],
    &["year", "date"],
];
const LONGEST_ITEM_BYTES: usize = 1000;

/// A work that can be cited.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Citation {
    /// That of its key.
    pub location: Location,
    /// What stands for it in the text, such as `3` or `Knu84`, if the last run has written that.
    pub mark: Option<String>,
    /// What follows the key in its entry or item.
    rest: Range<usize>,
    is_entry: bool,
}

impl Citation {
    /// Its authors, title, source and year, in a line.
    pub fn summary(&self) -> String {
        let rest: String = String::from_utf8_lossy(&self.location.text[self.rest.clone()]).into_owned();
        if !self.is_entry {
            return printed(&rest);
        }
        let fields: BTreeMap<String, String> = fields(&rest);
        let field = |names: &[&str]| names.iter().find_map(|name: &&str| fields.get(*name)).map(|it| printed(it));
        let [authors, title, details @ ..]: [Option<String>; 6] = SHOWN_FIELDS.map(field);
        let details: String = details.into_iter().flatten().collect::<Vec<String>>().join(", ");
        let parts = [authors, title, Some(details)].into_iter().flatten().filter(|part: &String| !part.is_empty());
        let sentence = |part: String| if part.ends_with(['.', '?', '!']) { part } else { part + "." };
        parts.map(sentence).collect::<Vec<String>>().join(" ")
    }
}

impl Project<'_> {
    /// By key. Of two with one key, it is the first.
    pub fn citations(&self) -> BTreeMap<String, Citation> {
        let mut citations: BTreeMap<String, Citation> = BTreeMap::new();
        for (file, mention) in self.mentions(Role::BibItem) {
            let after: usize = mention.bytes.end + 1;
            let text: &[u8] = &file.text[after..file.text.len().min(after + LONGEST_ITEM_BYTES)];
            let ends =
                ["\\bibitem", "\\end{thebibliography}"].into_iter().filter_map(|it| memmem::find(text, it.as_bytes()));
            let rest: Range<usize> = after..after + ends.min().unwrap_or(text.len());
            let item: Citation = Citation { location: file.location(mention), mark: None, rest, is_entry: false };
            citations.entry(mention.name.clone()).or_insert(item);
        }
        for database in &self.index.databases {
            let text: Arc<[u8]> = (self.buffers)(&database.path).unwrap_or_else(|| database.text.clone());
            for (key, rest) in entries(&text) {
                let name: String = String::from_utf8_lossy(&text[key.clone()]).into_owned();
                let location: Location = Location { path: database.path.clone(), text: text.clone(), bytes: key };
                citations.entry(name).or_insert(Citation { location, mark: None, rest, is_entry: true });
            }
        }
        for record in self.index.recorded("bibcite") {
            if let [key, mark] = &record[..]
                && let Some(citation) = citations.get_mut(key)
            {
                // natbib writes the number first, and then the year and the authors.
                let first: Option<String> = groups(mark).into_iter().next().filter(|_| mark.ends_with("}}"));
                citation.mark = Some(printed(first.as_ref().unwrap_or(mark)));
            }
        }
        citations
    }
}

/// The key of each entry, and its fields. An entry ends where the next begins, so a slip in one costs no other.
fn entries(text: &[u8]) -> Vec<(Range<usize>, Range<usize>)> {
    let is_first =
        |at: &usize| text[..*at].iter().rfind(|it| !b" \t".contains(it)).is_none_or(|it| b"\r\n}".contains(it));
    let starts: Vec<usize> = memchr::memchr_iter(b'@', text).filter(is_first).chain([text.len()]).collect();
    let entry = |bounds: &[usize]| {
        let whole: &[u8] = &text[bounds[0]..bounds[1]];
        let open: usize = memchr::memchr2(b'{', b'(', whole)?;
        let kind: Vec<u8> = whole[1..open].trim_ascii().to_ascii_lowercase();
        let start: usize = bounds[1] - whole[open + 1..].trim_ascii_start().len();
        let is_part = |byte: &&u8| !byte.is_ascii_whitespace() && !b",}".contains(byte);
        let end: usize = start + text[start..bounds[1]].iter().take_while(is_part).count();
        let is_work: bool =
            kind.iter().all(u8::is_ascii_alphabetic) && !matches!(&kind[..], b"string" | b"comment" | b"preamble");
        (is_work && start < end).then_some((start..end, end..bounds[1]))
    };
    starts.windows(2).filter_map(entry).collect()
}

/// By their names in lower case. The abbreviations of `@string` stay as they are.
fn fields(text: &str) -> BTreeMap<String, String> {
    let (mut fields, mut name, mut value): (BTreeMap<String, String>, Option<String>, String) = Default::default();
    let (mut depth, mut is_quoted): (usize, bool) = (0, false);
    for character in text.chars().chain([',']) {
        match (character, depth, is_quoted) {
            ('"', 0, _) if !value.ends_with('\\') => is_quoted = !is_quoted,
            ('=', 0, false) => name = Some(std::mem::take(&mut value).trim().to_lowercase()),
            (',' | '}' | ')', 0, false) => fields.extend(name.take().zip(Some(std::mem::take(&mut value)))),
            ('#', 0, false) => {}
            _ => {
                depth = (depth + usize::from(character == '{')).saturating_sub(usize::from(character == '}'));
                value.push(character);
            }
        }
    }
    fields
}
