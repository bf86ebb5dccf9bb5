//! Bytes to values.

use std::any::Any;
use std::cell::OnceCell;
use std::marker::PhantomData;
use std::rc::Rc;
use std::sync::Arc;

use super::blocks::{Block, BlockReader};
use super::{Damaged, Persist};

/// What an [`Encoder`](crate::Encoder) has finished, with those of its shared objects that have been read.
struct Archive {
    objects: BlockReader,
    shared: Vec<OnceCell<Box<dyn Any>>>,
}

/// Reads one object.
pub struct Decoder<'a> {
    rest: &'a [u8],
    archive: &'a Rc<Archive>,
    /// It can only refer to those before it, so no bytes make reading go round in a circle.
    number: usize,
}

/// A value that has yet to be read. It keeps all the bytes alive.
pub struct Deferred<T> {
    archive: Rc<Archive>,
    number: usize,
    value: PhantomData<T>,
}

/// Lets `read` take the values that were put into an [`Encoder`](crate::Encoder), in their order.
pub fn decode<T>(bytes: Arc<[u8]>, read: impl FnOnce(&mut Decoder) -> Result<T, Damaged>) -> Result<T, Damaged> {
    let objects: BlockReader = BlockReader::new(bytes)?;
    let count: usize = objects.object_count;
    let archive: Rc<Archive> = Rc::new(Archive { objects, shared: (0..count).map(|_| OnceCell::new()).collect() });
    read_object(&archive, count.checked_sub(1).ok_or(Damaged)?, read)
}

fn read_object<T>(
    archive: &Rc<Archive>,
    number: usize,
    read: impl FnOnce(&mut Decoder) -> Result<T, Damaged>,
) -> Result<T, Damaged> {
    let (block, offset): (Block, usize) = archive.objects.object(number)?;
    read(&mut Decoder { rest: block.get(offset..).ok_or(Damaged)?, archive, number })
}

impl<'a> Decoder<'a> {
    /// The next value.
    #[inline]
    pub fn get<T: Persist>(&mut self) -> Result<T, Damaged> {
        T::read(self)
    }

    #[inline]
    pub(crate) fn take(&mut self, length: usize) -> Result<&'a [u8], Damaged> {
        self.rest.split_off(..length).ok_or(Damaged)
    }

    #[inline]
    pub(crate) fn array<const N: usize>(&mut self) -> Result<[u8; N], Damaged> {
        let (bytes, rest): (&[u8; N], &[u8]) = self.rest.split_first_chunk().ok_or(Damaged)?;
        self.rest = rest;
        Ok(*bytes)
    }

    /// Of a list. Each item takes a byte at least, so no count asks for memory out of all proportion.
    #[inline]
    pub(crate) fn count(&mut self) -> Result<usize, Damaged> {
        Some(self.get()?).filter(|&count: &usize| count <= self.rest.len()).ok_or(Damaged)
    }

    fn earlier_number(&mut self) -> Result<usize, Damaged> {
        Some(self.get::<u32>()? as usize).filter(|&number: &usize| number < self.number).ok_or(Damaged)
    }

    /// A copy of the pointer that `read` makes, the first time that its object is met.
    pub fn shared<T: Clone + 'static>(
        &mut self,
        read: impl FnOnce(&mut Decoder) -> Result<T, Damaged>,
    ) -> Result<T, Damaged> {
        let number: usize = self.earlier_number()?;
        if let Some(known) = self.archive.shared[number].get() {
            return known.downcast_ref().cloned().ok_or(Damaged);
        }
        let pointer: T = read_object(self.archive, number, read)?;
        _ = self.archive.shared[number].set(Box::new(pointer.clone()));
        Ok(pointer)
    }

    /// Passes over a value that was [deferred](crate::Encoder::defer).
    pub fn deferred<T>(&mut self) -> Result<Deferred<T>, Damaged> {
        Ok(Deferred { number: self.earlier_number()?, archive: self.archive.clone(), value: PhantomData })
    }
}

impl<T: Persist> Deferred<T> {
    /// Reads it now.
    pub fn read(&self) -> Result<T, Damaged> {
        read_object(&self.archive, self.number, T::read)
    }
}
