//! The chunks of a PNG file that tell its size, and let PDF take over its compressed rows.

use kurbo::Rect;
use quoin_scene::units::BIG_POINTS_PER_INCH;

use crate::error::FigureError;

pub const SIGNATURE: &[u8] = b"\x89PNG\r\n\x1a\n";
const BIG_POINTS_PER_METRE: f64 = BIG_POINTS_PER_INCH / 0.0254;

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

    /// A pixel is a big point, unless the file gives a resolution.
    pub fn bounds(&self) -> Rect {
        let resolution = self.chunk(b"pHYs").filter(|data| data.len() == 9 && data[8] == 1);
        let [x, y] = [0, 4].map(|offset| match resolution.map(|data| number(data, offset)) {
            None | Some(0) => 1.0,
            Some(per_metre) => BIG_POINTS_PER_METRE / f64::from(per_metre),
        });
        Rect::new(0.0, 0.0, f64::from(self.width) * x, f64::from(self.height) * y)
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
        let parts: Vec<_> = chunks(self.file).filter(|(name, _)| *name == b"IDAT").map(|(_, data)| data).collect();
        Some((samples, parts.concat()))
    }

    fn chunk(&self, wanted: &[u8; 4]) -> Option<&'a [u8]> {
        chunks(self.file)
            .take_while(|(name, _)| *name != b"IDAT")
            .find(|(name, _)| *name == wanted)
            .map(|chunk| chunk.1)
    }
}

fn number(data: &[u8], offset: usize) -> u32 {
    data[offset..offset + 4].iter().fold(0, |value, &byte| value << 8 | u32::from(byte))
}

fn chunks(file: &[u8]) -> impl Iterator<Item = (&[u8; 4], &[u8])> {
    let mut rest = file.get(SIGNATURE.len()..).unwrap_or_default();
    std::iter::from_fn(move || {
        let (length, tail) = rest.split_first_chunk()?;
        let (name, tail) = tail.split_first_chunk()?;
        let (data, tail) = tail.split_at_checked(u32::from_be_bytes(*length) as usize)?;
        rest = tail.get(4..)?;
        Some((name, data))
    })
}
