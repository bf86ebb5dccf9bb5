//! Keeps a document's last pass on disk, so that it reopens without being typeset.
//!
//! An entry is not trusted. It is the timeline as it was, and the first run goes through it as after any save: each
//! file is looked up and compared, and the clock is asked again. So an old entry only costs what has changed since.

use std::{
    hash::{DefaultHasher, Hash, Hasher},
    path::Path,
    thread::{self, JoinHandle},
};

use quoin_persist::{Damaged, Decoder, Encoder};
use quoin_store::{Cache, CacheEntry};

use crate::{format, job::JobSetup};

const MOST_DOCUMENTS: usize = 40;
const MOST_BYTES: u64 = 2 << 30;
/// A document that takes more is not kept.
pub(crate) const MOST_ENTRY_BYTES: usize = 1 << 30;

/// The place of one document in the cache.
pub(crate) struct StoredDocument {
    cache: Cache,
    root: String,
    writer: Option<JoinHandle<()>>,
}

impl StoredDocument {
    /// `None` if the user has no cache folder.
    pub fn of_user(root: &Path) -> Option<StoredDocument> {
        Some(StoredDocument::new(Cache::of_user("documents", MOST_DOCUMENTS)?.within(MOST_BYTES), root))
    }

    pub fn new(cache: Cache, root: &Path) -> StoredDocument {
        let mut hasher: DefaultHasher = DefaultHasher::new();
        root.hash(&mut hasher);
        StoredDocument { cache, root: format!("{:016x}", hasher.finish()), writer: None }
    }

    /// A document may be open under two programs at once.
    fn key(&self, job: &JobSetup) -> String {
        format!("{}-{}", self.root, if job.mode.writes_pdf { "pdf" } else { "dvi" })
    }

    /// `None` if there is no entry, or it is damaged, or is that of another build of Quoin or another job.
    pub fn read<T>(&self, job: &JobSetup, read: impl FnOnce(&mut Decoder) -> Result<T, Damaged>) -> Option<T> {
        let CacheEntry { description, content, .. } = self.cache.get(&self.key(job))?;
        (description == describe(job)?).then(|| quoin_persist::decode(content, read).ok())?
    }

    pub fn has_written(&self) -> bool {
        self.writer.is_some()
    }

    /// Another thread does the compressing and writing. If that fails, the next opening only takes longer.
    pub fn write(&mut self, job: &JobSetup, content: Encoder) {
        let Some(description) = describe(job) else { return };
        let (cache, key, earlier) = (self.cache.clone(), self.key(job), self.writer.take());
        let write = move || {
            earlier.map(JoinHandle::join);
            let parts: Vec<Vec<u8>> = content.finish();
            _ = cache.put_parts(&key, &description, &Vec::from_iter(parts.iter().map(Vec::as_slice)));
        };
        self.writer = thread::Builder::new().spawn(write).ok();
    }
}

impl Drop for StoredDocument {
    fn drop(&mut self) {
        self.writer.take().map(JoinHandle::join);
    }
}

/// All that is in every checkpoint, and is not asked for again.
fn describe(job: &JobSetup) -> Option<Vec<u8>> {
    Some(format!("{:?} {:?} {:?}", format::build_stamp()?, job.root.path, job.options()).into_bytes())
}
