//! The faces below some folders, kept in a cache.
//!
//! Adding, removing or renaming a file changes its folder's date. So only the folders are looked at each time, and only
//! the files of one whose date has changed are read again.

use std::fs::{self, File};
use std::io::{Read, Seek};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use quoin_persist::{Decoder, Encoder, Persist};
use quoin_store::{Cache, CacheEntry};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{face::Face, sfnt, type1};

/// To be changed with [`Folder`], [`Face`] or the way that they are filled.
const CACHE_VERSION: &[u8] = b"font catalogue 1";
const MOST_TYPE1_BYTES: u64 = 8 << 20;

/// Where fonts are looked for.
#[derive(Default)]
pub(crate) struct Roots {
    pub folders: Vec<PathBuf>,
    /// Patterns with `*` and `?`, for the paths that are left out.
    pub rejected: Vec<String>,
    /// Those that are kept all the same.
    pub accepted: Vec<String>,
}

pub(crate) struct Index {
    /// No two have one PostScript name.
    pub faces: Vec<Face>,
    dates: Vec<(PathBuf, Option<Duration>)>,
}

#[derive(Persist)]
pub(crate) struct Folder {
    path: PathBuf,
    /// Where it is once links are followed.
    real_path: PathBuf,
    /// `None` if there is no such folder.
    modified: Option<Duration>,
    subfolders: Vec<PathBuf>,
    pub faces: Vec<Face>,
}

impl Roots {
    pub fn whole(folders: Vec<PathBuf>) -> Roots {
        Roots { folders, ..Roots::default() }
    }

    fn admits(&self, path: &Path) -> bool {
        let is_among = |patterns: &[String]| {
            patterns.iter().any(|it: &String| fits(it.as_bytes(), path.as_os_str().as_encoded_bytes()))
        };
        !is_among(&self.rejected) || is_among(&self.accepted)
    }

    fn cache_key(&self) -> String {
        let paths: Vec<&[u8]> = self.folders.iter().map(|it: &PathBuf| it.as_os_str().as_encoded_bytes()).collect();
        format!("{:08x}", crc32fast::hash(&paths.join(&0)))
    }
}

fn fits(pattern: &[u8], text: &[u8]) -> bool {
    let starts = |piece: &[u8], text: &[u8]| {
        piece.len() <= text.len() && piece.iter().zip(text).all(|(&it, &byte): (&u8, &u8)| it == b'?' || it == byte)
    };
    let pieces: Vec<&[u8]> = pattern.split(|&byte: &u8| byte == b'*').collect();
    let [first, middle @ .., last] = &pieces[..] else { return pattern.len() == text.len() && starts(pattern, text) };
    let after = |from: usize, piece: &&[u8]| {
        (from..=text.len()).find(|&at: &usize| starts(piece, &text[at..])).map(|at: usize| at + piece.len())
    };
    let end: Option<usize> = middle.iter().try_fold(first.len(), after).filter(|_| starts(first, text));
    end.is_some_and(|end: usize| end + last.len() <= text.len() && starts(last, &text[text.len() - last.len()..]))
}

impl Index {
    pub fn load(roots: &Roots, cache: Option<&Cache>) -> Index {
        let key: String = roots.cache_key();
        let entry: Option<CacheEntry> = cache.and_then(|it: &Cache| it.get(&key));
        let known: Option<Vec<Folder>> =
            entry.filter(|it: &CacheEntry| it.description == CACHE_VERSION).and_then(|it| decode(it.content));
        let (folders, has_changed): (Vec<Folder>, bool) = walk(&roots.folders, known.unwrap_or_default());
        if let Some(cache) = cache.filter(|_| has_changed) {
            // Without a cache, the next run is only slower.
            _ = cache.put(&key, CACHE_VERSION, &encode(&folders));
        }
        let dates = folders.iter().map(|folder: &Folder| (folder.path.clone(), folder.modified)).collect();
        let mut faces: Vec<Face> = folders.into_iter().flat_map(|folder: Folder| folder.faces).collect();
        // Between copies of a face, XeTeX's choice follows a hash of their paths. Only an OpenType copy has features.
        faces.sort_by_key(|face: &Face| face.is_type1);
        faces.retain(|face: &Face| roots.admits(&face.path));
        let faces: Vec<Face> = without_copies(faces);
        Index { faces, dates }
    }

    pub fn is_current(&self) -> bool {
        self.dates.iter().all(|(path, date): &(PathBuf, Option<Duration>)| modified(path) == *date)
    }
}

/// The first face with a PostScript name stays, and answers to the full names of the others too.
fn without_copies(faces: Vec<Face>) -> Vec<Face> {
    let (mut kept, mut places): (Vec<Face>, FxHashMap<String, usize>) = Default::default();
    for face in faces {
        let place: usize = *places.entry(face.postscript_name.clone()).or_insert(kept.len());
        match kept.get_mut(place) {
            Some(first) => first.full_names.extend(face.full_names),
            None => kept.push(face),
        }
    }
    kept
}

pub(crate) fn encode(folders: &Vec<Folder>) -> Vec<u8> {
    let mut encoder: Encoder = Encoder::default();
    encoder.put(folders);
    encoder.finish().concat()
}

pub(crate) fn decode(bytes: Arc<[u8]>) -> Option<Vec<Folder>> {
    quoin_persist::decode(bytes, |input: &mut Decoder| input.get()).ok()
}

/// The folders below `roots`, each once, and whether any had to be read.
fn walk(roots: &[PathBuf], known: Vec<Folder>) -> (Vec<Folder>, bool) {
    let mut known: FxHashMap<PathBuf, Folder> = known.into_iter().map(|it: Folder| (it.path.clone(), it)).collect();
    let (mut folders, mut has_changed): (Vec<Folder>, bool) = (Vec::new(), false);
    let (mut seen, mut entered): (FxHashSet<PathBuf>, FxHashSet<PathBuf>) = Default::default();
    let mut waiting: Vec<PathBuf> = roots.iter().rev().cloned().collect();
    while let Some(path) = waiting.pop() {
        if !seen.insert(path.clone()) {
            continue;
        }
        let date: Option<Duration> = modified(&path);
        let unchanged: Option<Folder> = known.remove(&path).filter(|folder: &Folder| folder.modified == date);
        has_changed |= unchanged.is_none();
        let folder: Folder = unchanged.unwrap_or_else(|| Folder::read(path, date));
        // A link may lead back up.
        if entered.insert(folder.real_path.clone()) {
            waiting.extend(folder.subfolders.iter().rev().cloned());
        }
        folders.push(folder);
    }
    (folders, has_changed)
}

fn modified(folder: &Path) -> Option<Duration> {
    Some(fs::metadata(folder).ok()?.modified().ok()?.duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default())
}

impl Folder {
    pub fn read(path: PathBuf, modified: Option<Duration>) -> Folder {
        let entries = fs::read_dir(&path).into_iter().flatten().flatten();
        let mut paths: Vec<PathBuf> = entries.map(|entry: fs::DirEntry| entry.path()).collect();
        paths.sort();
        let (subfolders, files): (Vec<PathBuf>, Vec<PathBuf>) = paths.into_iter().partition(|it| it.is_dir());
        let faces = files.iter().filter(|path: &&PathBuf| path.is_file()).flat_map(|path: &PathBuf| {
            let faces: Vec<Face> = File::open(path).map(|mut file: File| faces_in(&mut file)).unwrap_or_default();
            faces.into_iter().map(|face: Face| Face { path: path.clone(), ..face })
        });
        let real_path: PathBuf = fs::canonicalize(&path).unwrap_or_else(|_| path.clone());
        Folder { path, real_path, modified, subfolders, faces: faces.collect() }
    }
}

/// The kind of a file is told by its first bytes.
pub(crate) fn faces_in(file: &mut (impl Read + Seek)) -> Vec<Face> {
    sfnt::faces(file).unwrap_or_else(|| type1_face(file).into_iter().collect())
}

fn type1_face(file: &mut (impl Read + Seek)) -> Option<Face> {
    let mut bytes: Vec<u8> = vec![0; 2];
    file.rewind().and_then(|()| file.read_exact(&mut bytes)).ok().filter(|()| bytes == b"%!" || bytes == [128, 1])?;
    file.take(MOST_TYPE1_BYTES).read_to_end(&mut bytes).ok()?;
    type1::face(&bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pattern_fits_the_whole_path() {
        for (pattern, is_fit) in [("*.pfb", true), ("/a/*/?.pfb", true), ("/a/b/c.pf?", true), ("*/b/*b", true)]
            .into_iter()
            .chain(["*.pf", "a*", "/a/b/c.pfb*b", "/a/b/c", "*c*b/*"].map(|pattern| (pattern, false)))
        {
            assert_eq!(fits(pattern.as_bytes(), b"/a/b/c.pfb"), is_fit, "{pattern}");
        }
    }
}
