//! An endless array that is cheap to copy and to compare.

use std::rc::Rc;

use quoin_persist::Persist;

const CHUNK: usize = 32;

/// Copies share their chunks until one is written to, so a copy or a comparison costs what has changed.
#[derive(Clone, Debug, Persist)]
pub(crate) struct Table<T> {
    chunks: Vec<Rc<[T; CHUNK]>>,
    /// Stands for every chunk that was never written.
    blank: Rc<[T; CHUNK]>,
}

impl<T: Clone> Table<T> {
    pub(crate) fn filled_with(value: &T) -> Self {
        Self { chunks: Vec::new(), blank: Rc::new(std::array::from_fn(|_| value.clone())) }
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> &T {
        &self.chunk(index / CHUNK)[index % CHUNK]
    }

    #[inline]
    pub(crate) fn get_mut(&mut self, index: usize) -> &mut T {
        if index / CHUNK >= self.chunks.len() {
            self.grow(index);
        }
        let chunk = &mut self.chunks[index / CHUNK];
        if Rc::get_mut(chunk).is_none() {
            unshare(chunk);
        }
        &mut Rc::get_mut(chunk).expect("the chunk has just been unshared")[index % CHUNK]
    }

    /// Every entry that may have been written.
    pub(crate) fn iter(&self) -> impl Iterator<Item = (usize, &T)> {
        let written = self.chunks.iter().enumerate().filter(|(_, chunk)| !Rc::ptr_eq(chunk, &self.blank));
        written.flat_map(|(number, chunk)| (number * CHUNK..).zip(chunk.iter()))
    }

    /// The entries in which `other` differs, as they are there.
    pub(crate) fn changes_in<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = (usize, &'a T)>
    where
        T: PartialEq,
    {
        let numbers = 0..self.chunks.len().max(other.chunks.len());
        let unshared = numbers.filter(|&number: &usize| !Rc::ptr_eq(self.chunk(number), other.chunk(number)));
        let indices = unshared.flat_map(|number: usize| number * CHUNK..(number + 1) * CHUNK);
        indices.map(|index: usize| (index, other.get(index))).filter(|&(index, theirs)| self.get(index) != theirs)
    }

    #[inline]
    fn chunk(&self, number: usize) -> &Rc<[T; CHUNK]> {
        self.chunks.get(number).unwrap_or(&self.blank)
    }

    #[cold]
    fn grow(&mut self, index: usize) {
        self.chunks.resize(index / CHUNK + 1, self.blank.clone());
    }
}

#[cold]
#[inline(never)]
fn unshare<T: Clone>(chunk: &mut Rc<[T; CHUNK]>) {
    Rc::make_mut(chunk);
}

impl<T: Clone + Default> Default for Table<T> {
    fn default() -> Self {
        Self::filled_with(&T::default())
    }
}

impl<T: Clone + PartialEq> PartialEq for Table<T> {
    fn eq(&self, other: &Self) -> bool {
        (0..self.chunks.len().max(other.chunks.len())).all(|number| {
            let (ours, theirs) = (self.chunk(number), other.chunk(number));
            Rc::ptr_eq(ours, theirs) || ours == theirs
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn copies_are_independent_and_compare_by_value() {
        let original = Table::<i32>::default();
        let mut copy = original.clone();
        *copy.get_mut(1000) = 5;
        assert_eq!((*original.get(1000), *copy.get(1000), original == copy), (0, 5, false));
        *copy.get_mut(1000) = 0;
        assert_eq!(original, copy);
    }
}
