//! The names of control sequences.
//!
//! A name is never forgotten, and knowing one has no effect on a document. All copies of an engine therefore share
//! one list, so that a symbol has the same number in each, whichever of them met it first.

use std::cell::RefCell;
use std::hash::BuildHasher;
use std::rc::Rc;

use hashbrown::HashTable;
use quoin_persist::{Damaged, Decoder, Encoder, Persist};
use rustc_hash::FxBuildHasher;

use crate::language::{Packed, Symbol};

/// Only XeTeX needs handles, and no text in UTF-8 has this byte.
const HANDLE_MARK: u8 = 0xFE;

#[derive(Clone, Debug)]
pub(crate) struct Names(Rc<RefCell<Registry>>);

#[derive(Debug)]
struct Registry {
    text: Vec<u8>,
    /// Where each name starts in `text`, and where the last ends.
    bounds: Vec<u32>,
    index: HashTable<NameEntry>,
}

/// Repeats a name's bounds, which saves a wait for memory in each lookup.
#[derive(Clone, Copy, Debug)]
struct NameEntry {
    number: u32,
    start: u32,
    end: u32,
}

impl NameEntry {
    #[inline]
    fn spelling(self, text: &[u8]) -> &[u8] {
        &text[self.start as usize..self.end as usize]
    }
}

fn spelling<'a>(text: &'a [u8], bounds: &[u32], index: u32) -> &'a [u8] {
    &text[bounds[index as usize] as usize..bounds[index as usize + 1] as usize]
}

impl Names {
    /// The most names, and the most bytes in them, that a document may make.
    pub(crate) const CAPACITY: (usize, usize) = (4_000_000, 200_000_000);

    pub(crate) fn with_capacity(count: usize) -> Self {
        let registry = Registry { text: Vec::new(), bounds: vec![0], index: HashTable::with_capacity(count) };
        let names = Self(Rc::new(RefCell::new(registry)));
        let fixed = [names.symbol(b"par"), names.symbol(b"write")];
        debug_assert_eq!(fixed, [Symbol::PAR, Symbol::WRITE]);
        names
    }

    #[inline]
    pub(crate) fn symbol(&self, name: &[u8]) -> Symbol {
        match name {
            [] => Symbol::EMPTY,
            [code] => Symbol::single(*code),
            _ => self.word(name),
        }
    }

    /// Like [`Self::symbol`], but it learns no name.
    pub(crate) fn known(&self, name: &[u8]) -> Option<Symbol> {
        if name.len() < 2 {
            return Some(self.symbol(name));
        }
        let Registry { text, index, .. } = &*self.0.borrow();
        let found: &NameEntry = index.find(FxBuildHasher.hash_one(name), |known| known.spelling(text) == name)?;
        Some(Symbol::word(found.number as usize))
    }

    fn word(&self, name: &[u8]) -> Symbol {
        let Registry { text, bounds, index } = &mut *self.0.borrow_mut();
        let hash = FxBuildHasher.hash_one(name);
        if let Some(&found) = index.find(hash, |known| known.spelling(text) == name) {
            return Symbol::word(found.number as usize);
        }
        let new = bounds.len() - 1;
        let known = NameEntry { number: new as u32, start: text.len() as u32, end: (text.len() + name.len()) as u32 };
        text.extend_from_slice(name);
        bounds.push(text.len() as u32);
        index.insert_unique(hash, known, |known| FxBuildHasher.hash_one(known.spelling(text)));
        Symbol::word(new)
    }

    pub(crate) fn append_word(&self, index: usize, out: &mut Vec<u8>) {
        self.with_word(index, |name: &[u8]| out.extend_from_slice(name));
    }

    /// An unknown name is empty.
    #[inline]
    pub(crate) fn with_word<T>(&self, index: usize, read: impl FnOnce(&[u8]) -> T) -> T {
        let Registry { text, bounds, .. } = &*self.0.borrow();
        read(if index + 1 < bounds.len() { spelling(text, bounds, index as u32) } else { &[] })
    }

    /// Stands for a number in all copies of the engine, in fewer bits. It is the index of a name that no document can
    /// make.
    pub(crate) fn handle(&self, number: u32) -> Packed {
        let [a, b, c, d] = number.to_le_bytes();
        Packed::new(self.word(&[HANDLE_MARK, a, b, c, d]).0 - Symbol::word(0).0)
    }

    pub(crate) fn number_of(&self, handle: Packed) -> u32 {
        self.with_word(handle.get() as usize, |name: &[u8]| name.last_chunk().copied().map_or(0, u32::from_le_bytes))
    }

    pub(crate) fn count(&self) -> usize {
        self.0.borrow().bounds.len() - 1
    }

    pub(crate) fn is_half_full(&self) -> bool {
        self.count() > Self::CAPACITY.0 / 2 || self.0.borrow().text.len() > Self::CAPACITY.1 / 2
    }

    pub(crate) fn is_full(&self) -> bool {
        self.count() > Self::CAPACITY.0 || self.0.borrow().text.len() > Self::CAPACITY.1
    }
}

/// Symbols can only be compared between engines that share their names.
impl PartialEq for Names {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl Persist for Names {
    fn write(&self, out: &mut Encoder) {
        out.shared(Rc::as_ptr(&self.0).addr(), |out: &mut Encoder| {
            out.put(&self.0.borrow().text);
            out.put(&self.0.borrow().bounds);
        });
    }

    fn read(input: &mut Decoder) -> Result<Names, Damaged> {
        input.shared(|input: &mut Decoder| {
            let (text, bounds): (Vec<u8>, Vec<u32>) = input.get()?;
            let mut index: HashTable<NameEntry> = HashTable::with_capacity(bounds.len());
            let hash = |entry: &NameEntry| FxBuildHasher.hash_one(entry.spelling(&text));
            for (number, &[start, end]) in (0..).zip(bounds.array_windows()) {
                text.get(start as usize..end as usize).ok_or(Damaged)?;
                let entry: NameEntry = NameEntry { number, start, end };
                index.insert_unique(hash(&entry), entry, hash);
            }
            Ok(Names(Rc::new(RefCell::new(Registry { text, bounds, index }))))
        })
    }
}
