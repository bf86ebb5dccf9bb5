//! Files and texts of the workspace's tests, from which seeds are made.

use std::{
    collections::BTreeSet,
    fs,
    path::{Path, PathBuf},
};

use proc_macro2::{TokenStream, TokenTree};
use syn::Lit;
use tempfile::TempDir;

use crate::{grammar::Grammar, random::Random};

/// Divides an input that stands for several files or pages.
pub(crate) const FORM_FEED: u8 = 12;
const SEEDS_FROM_A_GRAMMAR: u64 = 60;

/// The contents of the files with this ending, at or below a path from the top of the workspace.
pub(crate) fn files(path: &str, ending: &str) -> Vec<Vec<u8>> {
    paths(path, ending).iter().map(|path: &PathBuf| fs::read(path).unwrap()).collect()
}

pub(crate) fn paths(path: &str, ending: &str) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> = paths_below(&Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path));
    paths.retain(|path: &PathBuf| path.extension().is_some_and(|found| found == ending));
    paths
}

pub(crate) fn paths_below(path: &Path) -> Vec<PathBuf> {
    if path.is_file() {
        return vec![path.into()];
    }
    let entries: fs::ReadDir = fs::read_dir(path).unwrap_or_else(|error| panic!("{}: {error}", path.display()));
    let sorted: BTreeSet<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    sorted.iter().flat_map(|inner: &PathBuf| paths_below(inner)).collect()
}

/// The string literals in Rust files. Most tests hold their inputs so.
pub(crate) fn strings_in(paths: &[&str]) -> Vec<Vec<u8>> {
    let mut strings: BTreeSet<Vec<u8>> = BTreeSet::new();
    for source in paths.iter().flat_map(|path: &&str| files(path, "rs")) {
        collect_strings(String::from_utf8(source).unwrap().parse().unwrap(), &mut strings);
    }
    strings.into_iter().collect()
}

fn collect_strings(tokens: TokenStream, strings: &mut BTreeSet<Vec<u8>>) {
    for token in tokens {
        match token {
            TokenTree::Group(group) => collect_strings(group.stream(), strings),
            TokenTree::Literal(literal) => match Lit::new(literal) {
                Lit::Str(text) => _ = strings.insert(text.value().into()),
                Lit::ByteStr(bytes) => _ = strings.insert(bytes.value()),
                _ => {}
            },
            _ => {}
        }
    }
}

/// Texts that a grammar makes of a pattern. « and » become PDF's double brackets.
pub(crate) fn generated(grammar: &'static str, pattern: &str) -> Vec<Vec<u8>> {
    let grammar: Grammar = Grammar::new(grammar);
    let text = |seed: u64| grammar.make(pattern, &mut Random(seed)).replace('«', "<<").replace('»', ">>").into();
    (0..SEEDS_FROM_A_GRAMMAR).map(text).collect()
}

/// What form feeds divide. Missing parts are empty.
pub(crate) fn parts<const COUNT: usize>(input: &[u8]) -> [&[u8]; COUNT] {
    let mut parts = input.splitn(COUNT, |&byte: &u8| byte == FORM_FEED);
    std::array::from_fn(|_| parts.next().unwrap_or_default())
}

pub(crate) fn joined(parts: &[&[u8]]) -> Vec<u8> {
    parts.join(&FORM_FEED)
}

/// A folder with these files. It is the top of a repository, so that no search goes further up.
pub(crate) fn folder_with(files: &[(&str, &[u8])]) -> TempDir {
    let folder: TempDir = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join(".git")).unwrap();
    for (name, bytes) in files {
        let path: PathBuf = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }
    folder
}
