//! The user's files as they are now, with the names that each mentions.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use quoin_advice::{SourceText, is_users, syntax::Syntax};
use quoin_project::{is_same_file, read_file, text};
use quoin_texmf::Kind;

use super::{
    index::DocumentIndex,
    mention::Mention,
    usage::{FileRole, Role},
};
use crate::language::location::{Location, tidy};

/// A document that names more has gone astray.
const MOST_FILES: usize = 2000;

/// The editor's text of a file, if that is open.
type Buffers<'a> = &'a dyn Fn(&Path) -> Option<Arc<[u8]>>;

/// The files that a document read or names, apart from installed ones. Make one for each request.
pub struct Project<'a> {
    pub(super) index: &'a DocumentIndex,
    pub(super) buffers: Buffers<'a>,
    /// The root is first.
    pub(super) files: Vec<ProjectFile>,
}

pub(super) struct ProjectFile {
    pub path: PathBuf,
    pub text: Arc<[u8]>,
    pub mentions: Vec<Mention>,
}

impl<'a> Project<'a> {
    /// `buffers` gives the editor's text of a file that is open. The others are read from the disk. A chapter that
    /// `\includeonly` leaves out belongs to it too.
    pub fn new(index: &'a DocumentIndex, buffers: Buffers<'a>) -> Project<'a> {
        let mut project: Project = Project { index, buffers, files: Vec::new() };
        let mut pending: Vec<PathBuf> = index.own_files.iter().rev().chain([&index.root]).cloned().collect();
        while let Some(path) = pending.pop().filter(|_| project.files.len() < MOST_FILES) {
            if project.files.iter().all(|known: &ProjectFile| known.path != path)
                && let Some(text) = project.text_of(&path)
            {
                let mentions: Vec<Mention> =
                    [index.usages.mentions(&Syntax::of(&text)), index.labels_in_options(&text)].concat();
                pending.extend(mentions.iter().rev().filter_map(|mention: &Mention| project.input_of(mention)));
                project.files.push(ProjectFile { path, text, mentions });
            }
        }
        project
    }

    /// The name at a position of a text, or just before it. One in a comment counts too.
    pub fn mention_at(index: &DocumentIndex, text: &[u8], position: usize) -> Option<Mention> {
        let syntax: Syntax = Syntax::of(text);
        let (from, mentions): (usize, Vec<Mention>) = match syntax.unread_at(position) {
            Some(unread) => {
                let from: usize = unread.start + text[unread.clone()].iter().take_while(|it| **it == b'%').count();
                (from, index.usages.mentions(&Syntax::of(&text[from..unread.end])))
            }
            None => (0, [index.usages.mentions(&syntax), index.labels_in_options(text)].concat()),
        };
        let mut mentions = mentions.into_iter().map(|mention: Mention| mention.moved(from));
        mentions.find(|it: &Mention| (it.bytes.start..=it.bytes.end).contains(&position))
    }

    pub(super) fn text_of(&self, path: &Path) -> Option<Arc<[u8]>> {
        (self.buffers)(path).or_else(|| read_file(path).ok().map(text::decoded))
    }

    pub(super) fn file(&self, path: &Path) -> Option<&ProjectFile> {
        let same = || self.files.iter().find(|file: &&ProjectFile| is_same_file(&file.path, path));
        self.files.iter().find(|file: &&ProjectFile| file.path == path).or_else(same)
    }

    /// The user's own file that a mention takes into the document.
    pub(super) fn input_of(&self, mention: &Mention) -> Option<PathBuf> {
        let is_own: bool = is_users(SourceText { name: &mention.name, is_on_disk: true, bytes: &[] });
        let names: Vec<PathBuf> = (mention.role == Role::File(FileRole::Input) && is_own)
            .then(|| Kind::Source.file_names(mention.name.as_ref()))?;
        let mut beside = names.iter().map(|name: &PathBuf| tidy(&self.index.folder.join(name)));
        let read = || self.index.own_files.iter().find(|path| names.iter().any(|name| path.ends_with(name))).cloned();
        beside.find(|path: &PathBuf| path.is_file() || (self.buffers)(path).is_some()).or_else(read)
    }

    /// Those that have a role, in the order of the files.
    pub(super) fn mentions(&self, role: Role) -> impl Iterator<Item = (&ProjectFile, &Mention)> {
        let all = self.files.iter().flat_map(|file: &ProjectFile| file.mentions.iter().map(move |it| (file, it)));
        all.filter(move |(_, mention)| mention.role == role)
    }

    /// Each place where a name has a role.
    pub fn locations(&self, role: Role, name: &str) -> Vec<Location> {
        self.mentions(role).filter(|(_, it)| it.name == name).map(|(file, it)| file.location(it)).collect()
    }
}

impl ProjectFile {
    pub fn location(&self, mention: &Mention) -> Location {
        Location::new(&self.path, &self.text, mention.bytes.clone())
    }
}
