//! The encodings in which XeTeX can read a file.

use quoin_persist::Persist;

#[derive(Clone, Debug, Default, PartialEq, Persist)]
pub(crate) enum InputEncoding {
    /// UTF-16 if the file begins as such a file does, and else UTF-8.
    #[default]
    Automatic,
    Utf8,
    Utf16 {
        is_big_endian: bool,
    },
    /// Each byte is the character of that number.
    Bytes,
    /// By a label that `encoding_rs` knows.
    Named(Box<[u8]>),
}

impl InputEncoding {
    pub(crate) fn named(name: &[u8]) -> Option<Self> {
        Some(match &name.to_ascii_lowercase()[..] {
            b"auto" => Self::Automatic,
            b"utf8" | b"utf-8" => Self::Utf8,
            b"utf16" | b"utf16le" => Self::Utf16 { is_big_endian: false },
            b"utf16be" => Self::Utf16 { is_big_endian: true },
            // The labels of the web take these for Windows-1252.
            b"bytes" | b"latin1" | b"latin-1" | b"iso-8859-1" | b"iso8859-1" => Self::Bytes,
            b"cp936" => Self::Named(b"gbk".as_slice().into()),
            b"cp932" => Self::Named(b"shift_jis".as_slice().into()),
            b"macroman" => Self::Named(b"macintosh".as_slice().into()),
            label => encoding_rs::Encoding::for_label_no_replacement(label).map(|_| Self::Named(label.into()))?,
        })
    }

    /// What [`Self::Automatic`] comes to for a file, with the length of its byte-order mark.
    pub(crate) fn settled_for(&self, file: &[u8]) -> (Self, usize) {
        match file {
            _ if *self != Self::Automatic => (self.clone(), 0),
            [0xFE, 0xFF, ..] => (Self::Utf16 { is_big_endian: true }, 2),
            [0xFF, 0xFE, ..] => (Self::Utf16 { is_big_endian: false }, 2),
            [0, 1..=255, ..] => (Self::Utf16 { is_big_endian: true }, 0),
            [1..=255, 0, ..] => (Self::Utf16 { is_big_endian: false }, 0),
            [0xEF, 0xBB, 0xBF, ..] => (Self::Utf8, 3),
            _ => (Self::Utf8, 0),
        }
    }

    /// What cannot be read becomes U+FFFD. In UTF-8, those are counted.
    pub(crate) fn decode(&self, bytes: &[u8]) -> (String, usize) {
        let encoding: Option<&encoding_rs::Encoding> = match self {
            Self::Automatic | Self::Utf8 => return decode_utf8(bytes),
            Self::Utf16 { is_big_endian: true } => Some(encoding_rs::UTF_16BE),
            Self::Utf16 { is_big_endian: false } => Some(encoding_rs::UTF_16LE),
            Self::Bytes => None,
            Self::Named(label) => encoding_rs::Encoding::for_label(label),
        };
        match encoding {
            Some(encoding) => (encoding.decode_without_bom_handling(bytes).0.into_owned(), 0),
            None => (bytes.iter().copied().map(char::from).collect(), 0),
        }
    }
}

/// To XeTeX, a byte that can only go on with a sequence is the character of that number where it begins one.
fn decode_utf8(bytes: &[u8]) -> (String, usize) {
    let (mut text, mut fault_count): (String, usize) = (String::new(), 0);
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        match *chunk.invalid() {
            [] => {}
            [lone @ ..0xC0] => text.push(lone.into()),
            _ => {
                text.push(char::REPLACEMENT_CHARACTER);
                fault_count += 1;
            }
        }
    }
    (text, fault_count)
}
