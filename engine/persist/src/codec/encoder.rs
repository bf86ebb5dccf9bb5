//! Values to bytes.
//!
//! The result is a row of *objects*. An object is a shared or deferred value, and refers to earlier ones by their
//! numbers. The last is the root.

use rustc_hash::FxHashMap;

use super::{Persist, blocks::BlockWriter};

/// Collects the bytes of a value.
#[derive(Default)]
pub struct Encoder {
    /// The objects that have been begun, outermost first.
    open: Vec<u8>,
    finished: BlockWriter,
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
                let number: u32 = self.object(write);
                self.by_address.insert(address, number);
            }
        }
    }

    /// Appends what [`Decoder::deferred`](crate::Decoder::deferred) reads.
    pub fn defer(&mut self, write: impl FnOnce(&mut Encoder)) {
        self.object(write);
    }

    /// Appends its number, and returns that.
    fn object(&mut self, write: impl FnOnce(&mut Encoder)) -> u32 {
        let start: usize = self.open.len();
        write(self);
        let number: u32 = self.finished.add(&self.open[start..]);
        self.open.truncate(start);
        self.put(&number);
        number
    }

    /// About how many bytes there are so far, before they are compressed. It has to stay below 4 GB.
    pub fn size(&self) -> usize {
        self.open.len() + self.finished.byte_count
    }

    /// Compresses them, which any thread may do. Joined together, the parts are for [`decode`](crate::decode).
    pub fn finish(mut self) -> Vec<Vec<u8>> {
        self.finished.add(&self.open);
        self.finished.pack()
    }
}
