//! The name of a subset.

use std::collections::BTreeSet;

use super::words::{FontToken, words};

pub fn font_name(clear: &[u8]) -> Option<&str> {
    let words: Vec<FontToken> = words(clear).collect();
    words.array_windows().find_map(|[key, value]| value.name().filter(|_| key.text == b"/FontName"))
}

/// `clear` is the part of `font_file` that is not encrypted.
pub fn subset_name(clear: &[u8], font_file: &[u8], glyph_names: &BTreeSet<&str>) -> Option<String> {
    let names = glyph_names.iter().flat_map(|name| name.bytes().chain([0]));
    let checksum: [u8; 4] = crc32fast::hash(font_file).to_le_bytes();
    Some(format!("{}+{}", tag(checksum.into_iter().chain(names)), font_name(clear)?))
}

/// Six capitals, as PDF asks of a subset. FNV-1a gives the same ones on every machine.
pub fn tag(bytes: impl Iterator<Item = u8>) -> String {
    let hash =
        bytes.fold(0xcbf2_9ce4_8422_2325_u64, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3));
    (0..6).map(|place| char::from(b'A' + (hash / 26_u64.pow(place) % 26) as u8)).collect()
}
