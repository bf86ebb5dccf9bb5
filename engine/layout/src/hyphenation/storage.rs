//! Hyphenation in a format dump.
//!
//! Version 1 is the version byte and three tables. A table is a count and that many pairs of a key and a value, in
//! order of key; each key and value is a length and that many bytes. Counts and lengths are 32-bit little-endian.
//!
//! | Table | Key | Value |
//! | --- | --- | --- |
//! | Patterns | The language | Its trie |
//! | Exceptions | The language, then the word | 64 bits, little-endian: bit `n` for a hyphen after `n` letters |
//! | Saved codes | The language | 256 lowercase codes |

use std::rc::Rc;

use super::trie::Trie;
use super::{Frozen, Hyphenation, Hyphens, Patterns};

const VERSION: u8 = 1;

impl Hyphenation {
    /// The patterns are stored frozen, since TeX takes no more of them once a format is loaded.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = vec![VERSION];
        write_table(&mut bytes, self.frozen().tries.iter().map(|(&language, trie)| ([language], trie.as_bytes())));
        let mut exceptions: Vec<_> = self.exceptions.iter().map(|(key, found)| (key, found.0.to_le_bytes())).collect();
        exceptions.sort_unstable();
        write_table(&mut bytes, exceptions.into_iter());
        write_table(&mut bytes, self.codes.iter().map(|(&language, codes)| ([language], codes)));
        bytes
    }

    /// `None` if the bytes are not what [`Self::to_bytes`] gives.
    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let mut reader = Reader(bytes.strip_prefix(&[VERSION])?);
        let language = |key: &[u8]| key.try_into().ok().map(u8::from_le_bytes);
        let tries = reader.table(|key, value| Some((language(key)?, Trie::from_bytes(value)?)))?;
        let exceptions =
            reader.table(|key, value| Some((Box::from(key), Hyphens(u64::from_le_bytes(value.try_into().ok()?)))))?;
        let codes = reader.table(|key, value| Some((language(key)?, <[u8; 256]>::try_from(value).ok()?)))?;
        let patterns = Patterns::Frozen(Frozen::new(tries));
        reader.0.is_empty().then(|| Self {
            patterns,
            exceptions: Rc::new(exceptions),
            codes: Rc::new(codes),
            is_unicode: false,
        })
    }
}

fn write_table(bytes: &mut Vec<u8>, entries: impl ExactSizeIterator<Item = (impl AsRef<[u8]>, impl AsRef<[u8]>)>) {
    bytes.extend((entries.len() as u32).to_le_bytes());
    for (key, value) in entries {
        for field in [key.as_ref(), value.as_ref()] {
            bytes.extend((field.len() as u32).to_le_bytes());
            bytes.extend(field);
        }
    }
}

struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    fn count(&mut self) -> Option<usize> {
        let (count, rest) = self.0.split_first_chunk()?;
        self.0 = rest;
        Some(u32::from_le_bytes(*count) as usize)
    }

    fn field(&mut self) -> Option<&'a [u8]> {
        let length = self.count()?;
        self.0.split_off(..length)
    }

    fn table<Entry, Table: FromIterator<Entry>>(
        &mut self,
        entry: impl Fn(&[u8], &[u8]) -> Option<Entry>,
    ) -> Option<Table> {
        (0..self.count()?).map(|_| entry(self.field()?, self.field()?)).collect()
    }
}
