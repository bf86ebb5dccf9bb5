//! The entries of a cache, and the values in the cache of documents.

use std::{collections::BTreeMap, path::PathBuf, rc::Rc, sync::Arc};

use quoin_persist::{Damaged, Decoder, Deferred, Encoder, Persist, decode};
use quoin_store::Cache;
use tempfile::TempDir;

use crate::{Target, samples, target::USUAL_STACK_BYTES};

pub const CACHES: Target = Target {
    name: "caches",
    code: &["engine/persist/src/codec"],
    seeds: || vec![encoded(), entry()],
    read,
    stack_bytes: USUAL_STACK_BYTES,
};

/// The engine's own types take for granted that a checksum has been tested, so this stands in for them.
#[derive(Persist)]
enum Tree {
    Leaf(bool, u16, i64, f64),
    Named { name: String, path: PathBuf, size: usize },
    Branch(Vec<Rc<Tree>>, Option<Arc<[u8]>>),
    Table(BTreeMap<i32, Box<Tree>>),
}

fn encoded() -> Vec<u8> {
    let twin: Rc<Tree> = Rc::new(Tree::Named { name: "é".into(), path: "a/b".into(), size: usize::MAX });
    let branch: Tree = Tree::Branch(vec![twin.clone(), twin], Some(b"ab"[..].into()));
    let mut out: Encoder = Encoder::default();
    out.put(&branch);
    out.defer(|out: &mut Encoder| out.put(&Tree::Table([(-1, Box::new(Tree::Leaf(true, 2, -3, 0.5)))].into())));
    out.finish().concat()
}

fn entry() -> Vec<u8> {
    let folder: TempDir = samples::folder_with(&[]);
    let cache: Cache = Cache::new(folder.path().into(), 9);
    cache.put("entry", b"what it is", b"content").unwrap();
    std::fs::read(cache.path("entry")).unwrap()
}

fn read(input: &[u8]) -> bool {
    let folder: TempDir = samples::folder_with(&[("entry.cache", input)]);
    Cache::new(folder.path().into(), 9).get("entry");
    let read: Result<(Tree, Deferred<Tree>), Damaged> =
        decode(input.into(), |input: &mut Decoder| Ok((input.get()?, input.deferred()?)));
    let Ok((tree, deferred)) = read else { return false };
    let mut out: Encoder = Encoder::default();
    out.put(&tree);
    assert!(decode(out.finish().concat().into(), |input: &mut Decoder| input.get::<Tree>()).is_ok());
    deferred.read().is_ok()
}
