//! The chunks of a PNG file that tell its size, and let PDF take over its compressed rows.

use kurbo::Rect;
use quoin_scene::units::BIG_POINTS_PER_INCH;

use crate::{
    error::FigureError,
    inflate::{self, Ending},
    kind::PNG_SIGNATURE,
};

pub const METRES_PER_INCH: f64 = 0.0254;
/// The highest number of a row's filter.
const LAST_FILTER: u8 = 4;
const BIG_POINTS_PER_METRE: f64 = BIG_POINTS_PER_INCH / METRES_PER_INCH;

pub struct Header<'a> {
    file: &'a [u8],
    pub width: u32,
    pub height: u32,
    pub bit_depth: u8,
    colour_type: u8,
    is_interlaced: bool,
}

/// What the samples of an opaque image stand for.
pub enum Samples<'a> {
    Grey,
    Rgb,
    Palette(&'a [u8]),
}

impl<'a> Header<'a> {
    pub fn read(file: &'a [u8]) -> Result<Header<'a>, FigureError> {
        let Some((b"IHDR", data @ &[_, _, _, _, _, _, _, _, bit_depth, colour_type, _, _, interlace])) =
            chunks(file).next()
        else {
            return Err(FigureError::damaged("it has no PNG header"));
        };
        let (width, height) = (number(data, 0), number(data, 4));
        if width == 0 || height == 0 {
            return Err(FigureError::damaged("it has no pixels"));
        }
        Ok(Header { file, width, height, bit_depth, colour_type, is_interlaced: interlace != 0 })
    }

    pub fn bounds(&self) -> Rect {
        bounds_at([self.width, self.height], self.pixels_per_metre())
    }

    /// Zero where the file gives none.
    pub fn pixels_per_metre(&self) -> [u32; 2] {
        let resolution: Option<&[u8]> = self.chunk(b"pHYs").filter(|data| data.len() == 9 && data[8] == 1);
        [0, 4].map(|offset: usize| resolution.map_or(0, |data: &[u8]| number(data, offset)))
    }

    pub fn has_alpha_channel(&self) -> bool {
        matches!(self.colour_type, 4 | 6)
    }

    /// Whether the file is whole, and the chunks that hold the image have their checksums.
    pub fn check_chunks(&self) -> Result<(), FigureError> {
        let (mut start, mut has_end): (usize, bool) = (PNG_SIGNATURE.len(), false);
        for (name, data) in chunks(self.file) {
            let end: usize = start + 8 + data.len();
            has_end |= name == b"IEND";
            let matters: bool = !has_end && name[0].is_ascii_uppercase();
            if matters && crc32fast::hash(&self.file[start + 4..end]) != number(self.file, end) {
                return Err(FigureError::damaged(format!("its {} chunk has the wrong checksum", name.escape_ascii())));
            }
            start = end + 4;
        }
        if has_end { Ok(()) } else { self.check_rows() }
    }

    /// Inflates the rows to see that all are there, but works out no pixel.
    pub fn check_rows(&self) -> Result<(), FigureError> {
        let channels: u64 = match (self.colour_type, self.bit_depth) {
            (0, 1 | 2 | 4 | 8 | 16) => 1,
            (3, 1 | 2 | 4 | 8) if self.chunk(b"PLTE").is_some() => 1,
            (4, 8 | 16) => 2,
            (2, 8 | 16) => 3,
            (6, 8 | 16) => 4,
            _ => return Err(FigureError::damaged("its header names no known kind of pixel")),
        };
        let row_length = |width: u32| 1 + (u64::from(width) * channels * u64::from(self.bit_depth)).div_ceil(8);
        let mut rows = self.passes().flat_map(|[width, height]| (0..height).map(move |_| row_length(width)));
        let (mut inflated, mut row_start, mut are_filters_known): (u64, u64, bool) = (0, 0, true);
        let ending: Ending = inflate::scan(&self.compressed_rows(), |bytes: &[u8]| {
            while let Some(&filter) = bytes.get((row_start - inflated) as usize) {
                let Some(length) = rows.next() else { return false };
                are_filters_known &= filter <= LAST_FILTER;
                row_start += length;
            }
            inflated += bytes.len() as u64;
            true
        });
        match ending {
            _ if !are_filters_known => Err(FigureError::damaged("a row has an unknown filter")),
            Ending::Stopped => Ok(()),
            _ if inflated == row_start && rows.next().is_none() => Ok(()),
            Ending::Invalid => Err(FigureError::damaged("its pixels cannot be decompressed")),
            _ => Err(FigureError::cut_short()),
        }
    }

    /// The sizes of the images that are stored one after the other. Interlacing makes up to seven.
    fn passes(&self) -> impl Iterator<Item = [u32; 2]> {
        const INTERLACED: [[u32; 4]; 7] =
            [[0, 0, 8, 8], [4, 0, 8, 8], [0, 4, 4, 8], [2, 0, 4, 4], [0, 2, 2, 4], [1, 0, 2, 2], [0, 1, 1, 2]];
        let grids: &[[u32; 4]] = if self.is_interlaced { &INTERLACED } else { &[[0, 0, 1, 1]] };
        let size = |&[left, top, across, down]: &[u32; 4]| {
            [self.width.saturating_sub(left).div_ceil(across), self.height.saturating_sub(top).div_ceil(down)]
        };
        grids.iter().map(size).filter(|&[width, _]| width > 0)
    }

    fn compressed_rows(&self) -> Vec<u8> {
        let parts: Vec<&[u8]> = chunks(self.file).filter(|(name, _)| *name == b"IDAT").map(|(_, data)| data).collect();
        parts.concat()
    }

    /// The compressed rows, if a PDF reader can use them as they are.
    pub fn plain_rows(&self) -> Option<(Samples<'a>, Vec<u8>)> {
        if self.is_interlaced || self.bit_depth > 8 || self.chunk(b"tRNS").is_some() {
            return None;
        }
        let samples = match self.colour_type {
            0 => Samples::Grey,
            2 => Samples::Rgb,
            3 => Samples::Palette(self.chunk(b"PLTE").filter(|colours| (3..=768).contains(&colours.len()))?),
            _ => return None,
        };
        Some((samples, self.compressed_rows()))
    }

    fn chunk(&self, wanted: &[u8; 4]) -> Option<&'a [u8]> {
        chunks(self.file)
            .take_while(|(name, _)| *name != b"IDAT")
            .find(|(name, _)| *name == wanted)
            .map(|chunk| chunk.1)
    }
}

/// A pixel is a big point, unless there is a resolution.
pub fn bounds_at([width, height]: [u32; 2], pixels_per_metre: [u32; 2]) -> Rect {
    let [x, y]: [f64; 2] = pixels_per_metre.map(|per_metre: u32| match per_metre {
        0 => 1.0,
        _ => BIG_POINTS_PER_METRE / f64::from(per_metre),
    });
    Rect::new(0.0, 0.0, f64::from(width) * x, f64::from(height) * y)
}

fn number(data: &[u8], offset: usize) -> u32 {
    data[offset..offset + 4].iter().fold(0, |value, &byte| value << 8 | u32::from(byte))
}

fn chunks(file: &[u8]) -> impl Iterator<Item = (&[u8; 4], &[u8])> {
    let mut rest = file.get(PNG_SIGNATURE.len()..).unwrap_or_default();
    std::iter::from_fn(move || {
        let (length, tail) = rest.split_first_chunk()?;
        let (name, tail) = tail.split_first_chunk()?;
        let (data, tail) = tail.split_at_checked(u32::from_be_bytes(*length) as usize)?;
        rest = tail.get(4..)?;
        Some((name, data))
    })
}
