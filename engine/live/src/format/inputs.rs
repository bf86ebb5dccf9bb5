//! What a format was made from, and whether it would still be made from the same.
//!
//! A format is out of date when a file has changed, and also when a lookup would now end elsewhere, as after a newer
//! `hyphen.cfg` is put in the personal tree. Repeating every lookup and reading every file would be slow. So lookups
//! are repeated only if the trees have changed, and a file is read only if its size or times have.

use std::{
    fs,
    path::{Path, PathBuf},
    sync::Arc,
};

use quoin_texmf::{Finder, Found, Kind, name_to_path, stamp};

/// The kinds of file that IniTeX reads. An input is stored with its kind's position.
const KINDS: [Kind; 2] = [Kind::Source, Kind::FontMetrics];

/// Where a format's files are looked for.
#[derive(Clone, Copy, Debug, PartialEq, Hash)]
pub(super) enum SearchScope {
    Installed,
    /// In the document's folder too.
    Document,
}

impl SearchScope {
    fn find(self, finder: &mut Finder, name: &Path, kind: Kind) -> Option<Found> {
        match self {
            SearchScope::Installed => finder.find_installed(name, kind),
            SearchScope::Document => finder.find(name, kind).ok(),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
struct InputRecord {
    name: PathBuf,
    kind: Kind,
    /// `None` if it was missing or bundled.
    path: Option<PathBuf>,
    stamp: u64,
    checksum: u32,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Inputs {
    trees: u64,
    files: Vec<InputRecord>,
}

impl Inputs {
    pub fn new(finder: &mut Finder) -> Inputs {
        Inputs { trees: finder.installed_stamp(&KINDS), files: Vec::new() }
    }

    /// Finds and reads a file, and notes what came of it. Returns its name for the log too.
    pub fn read(
        &mut self,
        finder: &mut Finder,
        scope: SearchScope,
        name: &Path,
        kind: Kind,
    ) -> Option<(PathBuf, Arc<[u8]>)> {
        let found = scope.find(finder, name, kind);
        let path = found.as_ref().and_then(absolute_path);
        // Taken first, so that a change during the reading shows.
        let stamp = path.as_deref().map_or(0, stamp);
        let file = found.and_then(|found| Some((found.name().to_owned(), Arc::from(found.read().ok()?))));
        let checksum = file.as_ref().map_or(0, |(_, bytes): &(_, Arc<[u8]>)| crc32fast::hash(bytes));
        if !self.files.iter().any(|input| input.name == name && input.kind == kind) {
            self.files.push(InputRecord { name: name.into(), kind, path, stamp, checksum });
        }
        file
    }

    /// Whether all is as it was. If so, the stamps are brought up to date.
    pub fn confirm(&mut self, finder: &mut Finder, scope: SearchScope) -> bool {
        let trees = finder.installed_stamp(&KINDS);
        let may_have_moved = std::mem::replace(&mut self.trees, trees) != trees || scope == SearchScope::Document;
        self.files.iter_mut().all(|input| {
            let mut place = || scope.find(finder, &input.name, input.kind).as_ref().and_then(absolute_path);
            if may_have_moved && place() != input.path {
                return false;
            }
            let Some(path) = &input.path else { return true };
            let now = stamp(path);
            std::mem::replace(&mut input.stamp, now) == now
                || fs::read(path).is_ok_and(|bytes| crc32fast::hash(&bytes) == input.checksum)
        })
    }

    pub fn own_files(&self, scope: SearchScope) -> impl Iterator<Item = &Path> {
        self.files.iter().filter(move |_| scope == SearchScope::Document).filter_map(|input| input.path.as_deref())
    }

    /// Fields that each end with a zero byte: the trees' stamp, then five for each file.
    pub fn encode(&self) -> Vec<u8> {
        let mut bytes = format!("{}\0", self.trees).into_bytes();
        for input in &self.files {
            let kind = KINDS.iter().position(|&kind| kind == input.kind).unwrap_or_default();
            bytes.extend(format!("{kind}\0{}\0{}\0", input.stamp, input.checksum).bytes());
            for path in [input.name.as_path(), input.path.as_deref().unwrap_or(Path::new(""))] {
                bytes.extend(path.as_os_str().as_encoded_bytes().iter().chain(&[0]));
            }
        }
        bytes
    }

    pub fn decode(bytes: &[u8]) -> Option<Inputs> {
        let fields: Vec<&[u8]> = bytes.strip_suffix(&[0])?.split(|&byte| byte == 0).collect();
        let (trees, (files, [])) = fields.split_first().map(|(trees, rest)| (trees, rest.as_chunks()))? else {
            return None;
        };
        let input = |[kind, stamp, checksum, name, path]: &[&[u8]; 5]| {
            Some(InputRecord {
                name: name_to_path(name),
                kind: *KINDS.get(number::<usize>(kind)?)?,
                path: (!path.is_empty()).then(|| name_to_path(path)),
                stamp: number(stamp)?,
                checksum: number(checksum)?,
            })
        };
        Some(Inputs { trees: number(trees)?, files: files.iter().map(input).collect::<Option<_>>()? })
    }
}

fn absolute_path(found: &Found) -> Option<PathBuf> {
    std::path::absolute(found.path()?).ok()
}

fn number<T: std::str::FromStr>(digits: &[u8]) -> Option<T> {
    str::from_utf8(digits).ok()?.parse().ok()
}
