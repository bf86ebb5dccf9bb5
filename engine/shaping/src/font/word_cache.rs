//! The words that were shaped lately in one face.
//!
//! There are two generations. When the young one is full it becomes the old one, and the old one goes. A word that is
//! found in the old one becomes young again.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::ShapedText;

/// About 12,000 different words of a European language take a third of this.
const GENERATION_BYTES: usize = 8 << 20;
const BYTES_PER_WORD: usize = 112;

type Generation = FxHashMap<Box<[u16]>, Arc<ShapedText>>;

#[derive(Default)]
pub(super) struct WordCache {
    styles: FxHashMap<(String, i32), u32>,
    young: Generation,
    young_bytes: usize,
    old: Generation,
    /// The style and the text that are looked for. It is kept to spare an allocation.
    key: Vec<u16>,
}

impl WordCache {
    /// A number for the fonts that have these features and this size.
    pub fn style(&mut self, features: &str, size: i32) -> u32 {
        let next: u32 = self.styles.len() as u32;
        *self.styles.entry((features.into(), size)).or_insert(next)
    }

    pub fn get_or_insert(&mut self, style: u32, text: &[u16], shape: impl FnOnce() -> ShapedText) -> Arc<ShapedText> {
        self.key.clear();
        self.key.extend([(style >> 16) as u16, style as u16]);
        self.key.extend_from_slice(text);
        if let Some(word) = self.young.get(self.key.as_slice()) {
            return word.clone();
        }
        let (key, word): (Box<[u16]>, Arc<ShapedText>) = self
            .old
            .remove_entry(self.key.as_slice())
            .unwrap_or_else(|| (self.key.as_slice().into(), Arc::new(shape())));
        if self.young_bytes > GENERATION_BYTES {
            self.old = std::mem::take(&mut self.young);
            self.young_bytes = 0;
        }
        self.young_bytes += BYTES_PER_WORD + size_of_val(&*key) + size_of_val(&*word.glyphs);
        self.young.insert(key, word.clone());
        word
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_word_stays_while_it_is_used_and_the_others_go() {
        let mut cache = WordCache::default();
        let mut width = |style, text: &[u16], width| {
            cache.get_or_insert(style, text, || ShapedText { width, ..ShapedText::default() }).width
        };
        assert_eq!([width(0, &[1], 1), width(1, &[1], 2), width(0, &[1], 3)], [1, 2, 1]);
        for filler in 0..400 {
            width(2, &[filler; 1 << 15], 0);
            assert_eq!(width(0, &[1], 4), 1);
        }
        assert_eq!(width(1, &[1], 5), 5);
    }
}
