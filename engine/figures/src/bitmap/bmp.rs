//! The header of a BMP file, which of TeX's programs only XeTeX takes.

use crate::error::FigureError;

const SIGNATURE: &[u8] = b"BM";
/// Where the second header begins, with its own length.
const INFO: usize = 14;
/// The length of that header in the oldest files, whose sides have 16 bits and which give no resolution.
const CORE_LENGTH: u32 = 12;
const INFO_LENGTHS: [u32; 7] = [CORE_LENGTH, 40, 52, 56, 64, 108, 124];

pub struct Header {
    pub size: [u32; 2],
    /// Zero where the file gives none.
    pub pixels_per_metre: [u32; 2],
}

/// Two letters alone could begin any text.
pub fn is_bmp(file: &[u8]) -> bool {
    file.starts_with(SIGNATURE) && number(file, INFO).is_some_and(|length: u32| INFO_LENGTHS.contains(&length))
}

impl Header {
    pub fn read(file: &[u8]) -> Result<Header, FigureError> {
        let field = |offset: usize| number(file, INFO + offset).ok_or_else(FigureError::cut_short);
        let header: Header = if field(0)? == CORE_LENGTH {
            Header { size: [field(4)? & 0xffff, field(4)? >> 16], pixels_per_metre: [0; 2] }
        } else {
            // A negative height says that the rows run downwards.
            Header { size: [field(4)?, (field(8)? as i32).unsigned_abs()], pixels_per_metre: [field(24)?, field(28)?] }
        };
        if header.size.contains(&0) { Err(FigureError::damaged("it has no pixels")) } else { Ok(header) }
    }
}

fn number(file: &[u8], offset: usize) -> Option<u32> {
    file.get(offset..)?.first_chunk().copied().map(u32::from_le_bytes)
}
