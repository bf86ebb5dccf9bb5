//! Values to bytes.
//!
//! The result is a row of *objects*, the offset of each, and their number. An object is a shared or deferred value, and
//! refers to earlier ones by their numbers. The last is the root.

use rustc_hash::FxHashMap;

use super::Persist;

const BLOCK_BYTES: usize = 1 << 20;

/// Collects the bytes of a value.
#[derive(Default)]
pub struct Encoder {
    /// The objects that have been begun, outermost first.
    open: Vec<u8>,
    /// In blocks, since one growing vector would take up to three times the memory.
    finished: Vec<Vec<u8>>,
    finished_bytes: usize,
    offsets: Vec<u64>,
    by_address: FxHashMap<usize, u32>,
}

impl Encoder {
    /// Appends a value. What it shares has to stay alive until the encoder is finished, since that is known by its address.
    #[inline]
    pub fn put<T: Persist>(&mut self, value: &T) {
        value.write(self);
    }

    #[inline]
    pub(crate) fn raw(&mut self, bytes: &[u8]) {
        self.open.extend_from_slice(bytes);
    }

    /// Appends what [`Decoder::shared`](crate::Decoder::shared) reads. `write` is only called for a new address.
    pub fn shared(&mut self, address: usize, write: impl FnOnce(&mut Encoder)) {
        match self.by_address.get(&address).copied() {
            Some(number) => self.put(&number),
            None => {
                self.defer(write);
                self.by_address.insert(address, self.offsets.len() as u32 - 1);
            }
        }
    }

    /// Appends what [`Decoder::deferred`](crate::Decoder::deferred) reads.
    pub fn defer(&mut self, write: impl FnOnce(&mut Encoder)) {
        let start: usize = self.open.len();
        write(self);
        self.close_object(start);
        self.put(&(self.offsets.len() as u32 - 1));
    }

    fn close_object(&mut self, start: usize) {
        let object: &[u8] = &self.open[start..];
        self.offsets.push(self.finished_bytes as u64);
        self.finished_bytes += object.len();
        match self.finished.last_mut().filter(|block| block.capacity() - block.len() >= object.len()) {
            Some(block) => block.extend_from_slice(object),
            None => self.finished.push_mut(Vec::with_capacity(BLOCK_BYTES.max(object.len()))).extend_from_slice(object),
        }
        self.open.truncate(start);
    }

    /// About how many bytes there are so far.
    pub fn size(&self) -> usize {
        self.open.len() + self.finished_bytes
    }

    /// Joined together, they are for [`decode`](crate::decode).
    pub fn finish(mut self) -> Vec<Vec<u8>> {
        self.close_object(0);
        self.offsets.push(self.offsets.len() as u64);
        self.finished.push(self.offsets.iter().flat_map(|offset: &u64| offset.to_le_bytes()).collect());
        self.finished
    }
}
