//! Writes a graph of values to bytes and reads it back, for a cache that only the same build of the program reads.
//!
//! A document's checkpoints share nearly all that they hold, and are compared by address first. So what two `Rc`s or
//! `Arc`s share is written once, and is shared again after reading, which serde cannot do. Most checkpoints are never
//! needed, so a value can be [`Deferred`]: it is read when it is first asked for.
//!
//! The layout follows the order of fields and variants, and has no version. Reading checks lengths and numbers, but not
//! what a type takes for granted, so the bytes need a checksum.

mod decoder;
mod encoder;
mod standard;

pub use decoder::{Decoder, Deferred, decode};
pub use encoder::Encoder;
pub use quoin_persist_derive::Persist;

/// The bytes are not what an [`Encoder`] wrote for this type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Damaged;

/// A value that can be written and read back.
pub trait Persist: Sized + 'static {
    /// Appends it.
    fn write(&self, out: &mut Encoder);

    /// Takes what [`Self::write`] appended.
    fn read(input: &mut Decoder) -> Result<Self, Damaged>;

    /// Bytes do this, and the next two, in one copy.
    fn write_many(values: &[Self], out: &mut Encoder) {
        values.iter().for_each(|value: &Self| value.write(out));
    }

    /// `count` is no more than the number of bytes left.
    fn read_many(input: &mut Decoder, count: usize) -> Result<Vec<Self>, Damaged> {
        let mut values: Vec<Self> = Vec::with_capacity(count);
        for _ in 0..count {
            values.push(Self::read(input)?);
        }
        Ok(values)
    }

    /// The same, into one allocation that can be shared.
    fn read_many_shared(input: &mut Decoder, count: usize) -> Result<std::sync::Arc<[Self]>, Damaged> {
        Self::read_many(input, count).map(Into::into)
    }
}
