//! Text as editors save it, and files that are no text at all.
//!
//! A file is converted once, as it is read, and everything else sees only the result. Lines and characters keep their
//! numbers, so a place in the result is the place that an editor shows.

use std::{path::Path, sync::Arc};

const MARK: &[u8] = "\u{feff}".as_bytes();
const CONTROL_Z: u8 = 0x1a;
/// How much of a file is looked at to tell what it is.
const HEAD_BYTES: usize = 512;

/// Fonts, formats and figures, whose bytes may look like anything.
const BINARY_ENDINGS: [&str; 22] = [
    "tfm", "vf", "fmt", "dvi", "pdf", "eps", "ps", "png", "jpg", "jpeg", "bmp", "jb2", "jbig2", "icc", "icm", "xdv",
    "otf", "otc", "ttf", "ttc", "pfb", "tec",
];

const SIGNATURES: [(&[u8], &str); 9] = [
    (b"%PDF-", "a PDF file"),
    (b"%!PS", "a PostScript file"),
    (b"\xf7\x02", "a DVI file, whose name must end in .dvi"),
    (b"\x89PNG", "a PNG image"),
    (b"\xff\xd8\xff", "a JPEG image"),
    (b"PK\x03\x04", "a ZIP archive or an office document"),
    (b"\x1f\x8b", "a gzip archive"),
    (b"\xd0\xcf\x11\xe0", "an office document"),
    (br"{\rtf1", "rich text (RTF)"),
];

/// [`decoded`], unless the name says that it is not text.
pub fn contents(path: &Path, bytes: Arc<[u8]>) -> Arc<[u8]> {
    let ending = path.extension().unwrap_or_default();
    if BINARY_ENDINGS.iter().any(|binary| ending.eq_ignore_ascii_case(binary)) { bytes } else { decoded(bytes) }
}

/// UTF-16 and UTF-32 become UTF-8. A byte-order mark and a final Ctrl-Z go. A clean file is neither copied nor searched.
pub fn decoded(bytes: Arc<[u8]>) -> Arc<[u8]> {
    let bytes = WideEncoding::of(&bytes).map_or_else(|| bytes.clone(), |wide| wide.decode(&bytes).into_bytes().into());
    let mut text = bytes.strip_prefix(MARK).unwrap_or(&bytes);
    while let Some(before) = text.trim_ascii_end().strip_suffix(&[CONTROL_Z]) {
        text = before;
    }
    if text.len() == bytes.len() { bytes } else { text.into() }
}

/// The reverse of [`decoded`]: an `edited` text in the form of the file whose `contents` gave `text`. `None` if
/// decoding lost something in the middle of the file.
pub fn saved_like(contents: &[u8], text: &[u8], edited: &[u8]) -> Option<Vec<u8>> {
    let wide: Option<WideEncoding> = WideEncoding::of(contents);
    let encode =
        |text: &[u8]| Some(if let Some(wide) = wide { wide.encode(str::from_utf8(text).ok()?) } else { text.into() });
    let mark: Vec<u8> =
        encode(MARK).filter(|mark: &Vec<u8>| contents.starts_with(mark) && !text.starts_with(MARK)).unwrap_or_default();
    let ending: &[u8] = contents[mark.len()..].strip_prefix(&encode(text)?[..])?;
    Some([&mark, &encode(edited)?, ending].concat())
}

/// What a file is, if its [`decoded`] bytes are not text.
pub fn other_kind(text: &[u8]) -> Option<&'static str> {
    let head = &text[..text.len().min(HEAD_BYTES)];
    let known = SIGNATURES.iter().find(|(signature, _)| head.starts_with(signature)).map(|(_, kind)| *kind);
    // TeX ignores a stray null.
    known.or((memchr::memchr_iter(0, head).count() > 8).then_some("a binary file"))
}

/// Whether the byte at `at` lies after a `%` on its line, with the usual categories.
pub fn is_comment(text: &[u8], at: usize) -> bool {
    let before: &[u8] = line_before(text, at);
    let backslashes = |end: usize| before[..end].iter().rev().take_while(|&&byte: &&u8| byte == b'\\').count();
    memchr::memchr_iter(b'%', before).any(|percent: usize| backslashes(percent).is_multiple_of(2))
}

/// What stands before `at` on its line. Of a line longer than any paragraph it is only the end, or a generated file of one
/// line would be read again for each warning.
pub fn line_before(text: &[u8], at: usize) -> &[u8] {
    const MOST_BYTES: usize = 32 << 10;
    let before: &[u8] = &text[at.saturating_sub(MOST_BYTES)..at];
    &before[memchr::memrchr2(b'\n', b'\r', before).map_or(0, |end: usize| end + 1)..]
}

/// UTF-16 or UTF-32.
#[derive(Clone, Copy)]
struct WideEncoding {
    unit_bytes: usize,
    is_big_endian: bool,
}

impl WideEncoding {
    /// Without a byte-order mark, it shows in the ASCII that TeX's markup is made of.
    fn of(bytes: &[u8]) -> Option<WideEncoding> {
        let head = &bytes[..bytes.len().min(HEAD_BYTES)];
        let all = [(4, false), (4, true), (2, false), (2, true)];
        let mut all = all.into_iter().map(|(unit_bytes, is_big_endian)| WideEncoding { unit_bytes, is_big_endian });
        all.clone().find(|wide| wide.units(head).next() == Some(0xfeff)).or_else(|| {
            all.find(|wide| {
                let ascii = wide.units(head).filter(|unit| matches!(unit, 9..127)).count();
                ascii > 1 && 4 * ascii * wide.unit_bytes > head.len() && wide.units(head).all(|unit| unit >= 9)
            })
        })
    }

    fn units(self, bytes: &[u8]) -> impl Iterator<Item = u32> {
        let push = |unit: u32, byte: &u8| unit << 8 | u32::from(*byte);
        bytes.chunks_exact(self.unit_bytes).map(move |unit| match self.is_big_endian {
            true => unit.iter().fold(0, push),
            false => unit.iter().rfold(0, push),
        })
    }

    fn encode(self, text: &str) -> Vec<u8> {
        let units: Vec<u32> = if self.unit_bytes == 2 {
            text.encode_utf16().map(u32::from).collect()
        } else {
            text.chars().map(u32::from).collect()
        };
        let shift = |index: usize| 8 * if self.is_big_endian { self.unit_bytes - 1 - index } else { index };
        units
            .into_iter()
            .flat_map(|unit: u32| (0..self.unit_bytes).map(move |index: usize| (unit >> shift(index)) as u8))
            .collect()
    }

    /// What is damaged becomes U+FFFD, which is reported where it is set.
    fn decode(self, bytes: &[u8]) -> String {
        let or_damaged = |character: Option<char>| character.unwrap_or(char::REPLACEMENT_CHARACTER);
        match self.unit_bytes {
            2 => char::decode_utf16(self.units(bytes).map(|unit| unit as u16)).map(|it| or_damaged(it.ok())).collect(),
            _ => self.units(bytes).map(|unit| or_damaged(char::from_u32(unit))).collect(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_percent_sign_starts_a_comment_unless_it_is_escaped() {
        let ends_in_comment = |text: &str| is_comment(text.as_bytes(), text.len());
        assert_eq!(["%a", r"\%a", r"\\%a", r"\\\%a", "%\ra"].map(ends_in_comment), [true, false, true, false, false]);
    }
}
