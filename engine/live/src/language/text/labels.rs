//! Labels: their numbers and pages, and renaming them.

use std::{collections::BTreeMap, ops::Range};

use memchr::memmem;
use quoin_project::text::is_comment;

use super::{
    index::DocumentIndex,
    mention::Mention,
    project::{Project, ProjectFile},
    usage::Role,
    written::{groups, printed},
};
use crate::language::location::Location;

/// What cleveref adds to a label's name for its own record.
const CLEVEREF_ENDING: &str = "@cref";

/// A label, with what the last run has written for it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Label {
    pub name: String,
    /// As `\ref` and `\pageref` print them. `None` if the run has not met the label.
    pub number_and_page: Option<(String, String)>,
    /// Such as `section` or `figure`, if hyperref or cleveref tells.
    pub kind: Option<String>,
    /// The heading or the caption, if hyperref or LaTeX tells.
    pub title: Option<String>,
    /// Where the user's files make it.
    pub definitions: Vec<Location>,
}

/// Why a label cannot be renamed.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum RenameError {
    #[error("a label cannot be empty, begin or end with a space, or have any of \\ {{ }} [ ] % # ~ ^ $ & or a comma")]
    BadName,
    #[error("the label {0} is already in use")]
    InUse(String),
    #[error("none of the document's own files has a \\label for {0}")]
    NotOwn(String),
    #[error("a command on line {line} of {file} adds to what is typed there, so the label must have the form {form}")]
    FixedPart { file: String, line: usize, form: String },
}

impl DocumentIndex {
    /// Those that an option makes, as `label=lst:a` does for a listing. TikZ has an option of that name too, so only a
    /// name counts that the run has written.
    pub(super) fn labels_in_options(&self, text: &[u8]) -> Vec<Mention> {
        let value = |at: usize| {
            let is_key: bool = text[..at].trim_ascii_end().last().is_some_and(|byte: &u8| b"[{,".contains(byte));
            let rest: &[u8] = text[at + "label".len()..].trim_ascii_start().strip_prefix(b"=")?.trim_ascii_start();
            let rest: &[u8] = rest.strip_prefix(b"{").unwrap_or(rest);
            let name: &[u8] = rest[..rest.iter().position(|byte: &u8| b",]}\n".contains(byte))?].trim_ascii_end();
            let bytes: Range<usize> = text.len() - rest.len()..text.len() - rest.len() + name.len();
            let name: String = String::from_utf8(name.into()).ok().filter(|_| is_key && !is_comment(text, at))?;
            let record: String = format!("\\newlabel{{{name}}}");
            let is_written: bool = self.written.values().any(|file| memmem::find(file, record.as_bytes()).is_some());
            is_written.then_some(Mention { role: Role::Label, name, bytes, affixes: Default::default() })
        };
        memmem::find_iter(text, "label").filter_map(value).collect()
    }
}

impl Project<'_> {
    /// Those that the texts make or the last run has written, by name.
    pub fn labels(&self) -> BTreeMap<String, Label> {
        let mut labels: BTreeMap<String, Label> = BTreeMap::new();
        for record in self.index.recorded("newlabel") {
            let [name, fields] = &record[..] else { continue };
            let (own, fields): (&str, Vec<String>) = (name.trim_end_matches(CLEVEREF_ENDING), groups(fields));
            let (label, field) =
                (labels.entry(own.into()).or_default(), |at: usize| fields.get(at).map(|it| printed(it)));
            if own.len() < name.len() {
                label.kind = fields.first().and_then(|it| Some(it.strip_prefix('[')?.split_once(']')?.0.to_owned()));
                continue;
            }
            label.number_and_page = field(0).zip(field(1));
            label.title = field(2).filter(|title: &String| !title.is_empty());
            label.kind = label.kind.take().or_else(|| kind_of(fields.get(3)?));
        }
        for (file, mention) in self.mentions(Role::Label) {
            labels.entry(mention.name.clone()).or_default().definitions.push(file.location(mention));
        }
        labels.iter_mut().for_each(|(name, label)| label.name.clone_from(name));
        labels
    }

    /// What to type in place of which bytes, so that a label and all references to it have a new name.
    pub fn rename_label(&self, old: &str, new: &str) -> Result<Vec<(Location, String)>, RenameError> {
        let is_special = |character: char| character.is_control() || "\\{}[]%#~^$&,".contains(character);
        if new.is_empty() || new.trim() != new || new.contains(is_special) {
            return Err(RenameError::BadName);
        }
        if self.locations(Role::Label, old).is_empty() {
            return Err(RenameError::NotOwn(old.into()));
        }
        if new != old && self.labels().contains_key(new) {
            return Err(RenameError::InUse(new.into()));
        }
        let edit = |(file, mention): (&ProjectFile, &Mention)| match mention.spelling(new) {
            Some(typed) => Ok((file.location(mention), typed.to_owned())),
            None => Err(RenameError::FixedPart {
                file: file.path.file_name().unwrap_or_default().display().to_string(),
                line: file.location(mention).line(),
                form: mention.affixes.join("…"),
            }),
        };
        let all = self.mentions(Role::Label).chain(self.mentions(Role::Reference));
        let mut edits: Vec<(Location, String)> =
            all.filter(|(_, mention)| mention.name == old).map(edit).collect::<Result<_, RenameError>>()?;
        // A command may both make a label and refer to it.
        edits.sort_by(|(one, _), (other, _)| (&one.path, one.bytes.start).cmp(&(&other.path, other.bytes.start)));
        edits.dedup_by(|(one, _), (other, _)| (&one.path, &one.bytes) == (&other.path, &other.bytes));
        Ok(edits)
    }
}

/// From an anchor of hyperref's, such as `figure.caption.3`.
fn kind_of(anchor: &str) -> Option<String> {
    match anchor.split_once('.')?.0.trim_end_matches('*') {
        "AMS" => Some("equation".into()),
        "Hfootnote" => Some("footnote".into()),
        "Doc-Start" | "page" => None,
        counter => Some(counter.to_lowercase()),
    }
}
