//! What a type has to do to be kept.

use super::{Decoder, Encoder};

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
