//! Compiled TECkit mappings (`.tec`), which turn `--` into a dash or a transliteration into Arabic before shaping.
//!
//! The layout is that of SIL's "TECkit Binary Format", version 3. A file has a row of passes for each direction, and
//! each pass reads what the one before it wrote. Tables are read where they lie. An entry that points outside its table
//! counts as absent.

mod pattern;
mod table;

use std::io::Read;
use std::sync::Arc;

use quoin_persist::{Damaged, Decoder, Encoder, Persist};
use unicode_normalization::UnicodeNormalization;

use table::Table;

/// The largest that TeX Live has unpacks to less than a megabyte.
const MOST_UNPACKED_BYTES: u64 = 32 << 20;
const MOST_PASSES: u32 = 256;

const EXPECTS_NFC: u32 = 1;
const EXPECTS_NFD: u32 = 2;
const IS_UNICODE: u32 = 0x1_0000;

/// Why a file is no mapping.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum MappingError {
    /// It starts as no mapping does.
    #[error("it is not a compiled TECkit mapping")]
    NotAMapping,
    /// It is cut short, or its tables are not where it says.
    #[error("the mapping is damaged")]
    Damaged,
}

/// A mapping. Clones share it.
#[derive(Clone)]
pub struct Mapping(Arc<Parsed>);

struct Parsed {
    file: Arc<[u8]>,
    unpacked: Arc<[u8]>,
    is_left_unicode: bool,
    is_right_unicode: bool,
    forward: Vec<Pass>,
    reverse: Vec<Pass>,
}

enum Pass {
    Compose,
    Decompose,
    /// With its offset in the file.
    Table(usize),
}

impl Mapping {
    /// Reads a file, which may be compressed.
    pub fn parse(bytes: Arc<[u8]>) -> Result<Mapping, MappingError> {
        let unpacked: Arc<[u8]> = if bytes.starts_with(b"zQmp") { unpack(&bytes)? } else { bytes.clone() };
        if !unpacked.starts_with(b"qMap") {
            return Err(MappingError::NotAMapping);
        }
        Parsed::new(bytes, unpacked).map(|parsed: Parsed| Mapping(Arc::new(parsed))).ok_or(MappingError::Damaged)
    }

    /// Whether it turns Unicode into Unicode, as a native font's must. XeTeX calls any other "not usable".
    pub fn suits_native_font(&self) -> bool {
        self.0.is_left_unicode && self.0.is_right_unicode
    }

    /// Whether it describes an encoding of bytes, as a TFM font's must.
    pub fn suits_tfm_font(&self) -> bool {
        !self.0.is_left_unicode && self.0.is_right_unicode
    }

    /// The mapped text.
    pub fn apply(&self, text: &[u16]) -> Vec<u16> {
        let scalars = char::decode_utf16(text.iter().copied());
        let codes: Vec<u32> = scalars.map(|it| it.unwrap_or(char::REPLACEMENT_CHARACTER).into()).collect();
        let mut mapped: Vec<u16> = Vec::with_capacity(text.len());
        for code in self.run(&self.0.forward, codes) {
            mapped.extend_from_slice(scalar(code).encode_utf16(&mut [0; 2]));
        }
        mapped
    }

    /// The place in a TFM font of the character with this code, or 0 if the mapping drops it.
    pub fn apply_to_byte(&self, code: u8) -> u8 {
        self.byte_of(code.into())
    }

    /// The same for any character below 65536.
    pub fn byte_of(&self, code: u16) -> u8 {
        self.run(&self.0.reverse, vec![code.into()]).first().map_or(0, |&byte: &u32| byte as u8)
    }

    fn run(&self, passes: &[Pass], text: Vec<u32>) -> Vec<u32> {
        // Passes multiply, so a small file could ask for any amount of memory.
        let most_codes: usize = 1024 + 64 * text.len();
        passes.iter().fold(text, |text: Vec<u32>, pass: &Pass| match *pass {
            Pass::Compose => text.into_iter().map(scalar).nfc().map(u32::from).collect(),
            Pass::Decompose => text.into_iter().map(scalar).nfd().map(u32::from).collect(),
            Pass::Table(offset) => match Table::new(&self.0.unpacked[offset..]) {
                Some(table) => table.convert(&text, most_codes),
                None => text,
            },
        })
    }
}

impl Parsed {
    fn new(file: Arc<[u8]>, unpacked: Arc<[u8]>) -> Option<Parsed> {
        let field = |index: usize| number_at(&unpacked, index.checked_mul(4)?, 4);
        let (left_flags, right_flags): (u32, u32) = (field(3)?, field(4)?);
        let (names, forward_count, reverse_count): (u32, u32, u32) = (field(5)?, field(6)?, field(7)?);
        if field(1)? >> 16 > 3 || forward_count.max(reverse_count) > MOST_PASSES {
            return None;
        }
        let passes = |source_flags: u32, first: usize, count: u32| -> Option<Vec<Pass>> {
            let listed =
                (first..first + count as usize).map(|index: usize| Pass::at(&unpacked, field(index)? as usize));
            Pass::expected_by(source_flags).map(Some).into_iter().chain(listed).collect()
        };
        let first: usize = 8 + usize::from(u16::try_from(names).ok()?);
        let forward: Vec<Pass> = passes(left_flags, first, forward_count)?;
        let reverse: Vec<Pass> = passes(right_flags, first + forward_count as usize, reverse_count)?;
        let [is_left_unicode, is_right_unicode]: [bool; 2] =
            [left_flags, right_flags].map(|flags: u32| flags & IS_UNICODE != 0);
        Some(Parsed { file, unpacked, is_left_unicode, is_right_unicode, forward, reverse })
    }
}

impl Pass {
    fn at(file: &[u8], offset: usize) -> Option<Pass> {
        match file.get(offset..)? {
            [b'N', b'F', b'C', b' ', ..] => Some(Pass::Compose),
            [b'N', b'F', b'D', b' ', ..] => Some(Pass::Decompose),
            bytes => Table::new(bytes).map(|_| Pass::Table(offset)),
        }
    }

    fn expected_by(source_flags: u32) -> Option<Pass> {
        match source_flags {
            flags if flags & IS_UNICODE == 0 => None,
            flags if flags & EXPECTS_NFD != 0 => Some(Pass::Decompose),
            flags => (flags & EXPECTS_NFC != 0).then_some(Pass::Compose),
        }
    }
}

fn unpack(file: &[u8]) -> Result<Arc<[u8]>, MappingError> {
    let packed: &[u8] = file.get(8..).ok_or(MappingError::Damaged)?;
    let mut bytes: Vec<u8> = Vec::new();
    let mut reader = flate2::bufread::ZlibDecoder::new(packed).take(MOST_UNPACKED_BYTES);
    reader.read_to_end(&mut bytes).map_err(|_| MappingError::Damaged)?;
    Ok(bytes.into())
}

fn scalar(code: u32) -> char {
    char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER)
}

/// A big-endian number of up to four bytes.
fn number_at(bytes: &[u8], offset: usize, width: usize) -> Option<u32> {
    Some(bytes.get(offset..)?.get(..width)?.iter().fold(0, |sum: u32, &byte: &u8| sum << 8 | u32::from(byte)))
}

impl PartialEq for Mapping {
    fn eq(&self, other: &Mapping) -> bool {
        Arc::ptr_eq(&self.0.file, &other.0.file) || self.0.file == other.0.file
    }
}

impl Eq for Mapping {}

impl std::fmt::Debug for Mapping {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "Mapping({} bytes)", self.0.file.len())
    }
}

impl Persist for Mapping {
    fn write(&self, out: &mut Encoder) {
        out.put(&self.0.file);
    }

    fn read(input: &mut Decoder) -> Result<Mapping, Damaged> {
        Mapping::parse(input.get()?).map_err(|_| Damaged)
    }
}
