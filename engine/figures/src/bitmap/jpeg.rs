//! The segments of a JPEG file that tell its size and its colours.

use kurbo::Rect;

use crate::error::FigureError;

const START_OF_SCAN: u8 = 0xda;
const QUANTIZATION_TABLES: u8 = 0xdb;

#[derive(Default)]
pub struct Header {
    pub width: u32,
    pub height: u32,
    pub components: u8,
    pub bit_depth: u8,
    /// The frame header's marker, which names the coding.
    coding: u8,
    /// Adobe's programs store CMYK inverted.
    pub is_adobe: bool,
    dots_per_inch: Option<[f64; 2]>,
}

impl Header {
    pub fn read(file: &[u8]) -> Result<Header, FigureError> {
        let (mut header, mut jfif, mut exif) = (Header::default(), None, None);
        for (marker, data) in segments(file) {
            match (marker, data) {
                (0xe0, [b'J', b'F', b'I', b'F', 0, _, _, rest @ ..]) => jfif = jfif_resolution(rest),
                (0xe1, [b'E', b'x', b'i', b'f', 0, _, tiff @ ..]) => exif = Tiff(tiff).resolution(),
                (0xee, _) => header.is_adobe |= data.starts_with(b"Adobe"),
                (0xc4 | 0xc8 | 0xcc, _) => {}
                (0xc0..=0xcf, &[bit_depth, height_high, height_low, width_high, width_low, components, ..]) => {
                    header.height = u16::from_be_bytes([height_high, height_low]).into();
                    header.width = u16::from_be_bytes([width_high, width_low]).into();
                    (header.components, header.bit_depth, header.coding) = (components, bit_depth, marker);
                }
                _ => {}
            }
        }
        if header.width == 0 || header.height == 0 {
            return Err(FigureError::damaged("it has no JPEG frame header"));
        }
        let is_usable = |resolution: &[f64; 2]| resolution.iter().all(|dots| dots.is_normal());
        Ok(Header { dots_per_inch: jfif.filter(is_usable).or(exif.filter(is_usable)), ..header })
    }

    pub fn bounds(&self) -> Rect {
        let [x, y] = self.dots_per_inch.unwrap_or([72.0; 2]);
        Rect::new(0.0, 0.0, f64::from(self.width) * 72.0 / x, f64::from(self.height) * 72.0 / y)
    }
}

/// Decoders fill in what is missing without a word, so a file that was cut short must be told by its last marker.
pub fn check(file: &[u8]) -> Result<(), FigureError> {
    let header_length: usize = segments(file).map(|(_, data)| data.len() + 4).sum();
    if !file[header_length..].windows(2).rev().any(|pair| pair == b"\xff\xd9") {
        return Err(FigureError::cut_short());
    }
    let header: Header = Header::read(file)?;
    if !matches!((header.coding, header.bit_depth, header.components), (0xc0..=0xc2, 8, 1 | 3 | 4)) {
        return Err(FigureError::damaged("PDF takes only baseline and progressive JPEG data, with 8 bits to a sample"));
    }
    if !segments(file).any(|(marker, _)| marker == QUANTIZATION_TABLES) {
        return Err(FigureError::damaged("it has no quantization table"));
    }
    Ok(())
}

/// In dots per inch, or zero. pdfTeX looks only at the first segment, and drops fractions.
pub fn pdftex_resolution(file: &[u8]) -> [i32; 2] {
    let resolution: Option<[f64; 2]> = match segments(file).next() {
        Some((0xe0, [b'J', b'F', b'I', b'F', 0, _, _, rest @ ..])) if matches!(rest.first(), Some(1 | 2)) => {
            jfif_resolution(rest).map(|[x, y]| [if x == 0.0 { y } else { x }, if y == 0.0 { x } else { y }])
        }
        Some((0xe1, [b'E', b'x', b'i', b'f', 0, _, tiff @ ..])) => Tiff(tiff).whole_resolution(),
        _ => None,
    };
    resolution.map_or([0; 2], |dots: [f64; 2]| dots.map(|dots: f64| dots as i32))
}

/// In dots per inch. XeTeX drops the fractions of an Exif resolution, which counts only in a file without JFIF's.
pub fn xetex_resolution(file: &[u8]) -> [f64; 2] {
    let given = |segment: (u8, &[u8])| match segment {
        (0xe0, [b'J', b'F', b'I', b'F', 0, _, _, rest @ ..]) => jfif_resolution(rest),
        (0xe1, [b'E', b'x', b'i', b'f', 0, _, tiff @ ..]) => Tiff(tiff).whole_resolution(),
        _ => None,
    };
    let is_usable = |resolution: &[f64; 2]| resolution.iter().all(|dots: &f64| dots.is_normal());
    let in_marker = |marker: u8| segments(file).filter(|it| it.0 == marker).filter_map(given).find(is_usable);
    in_marker(0xe0).or_else(|| in_marker(0xe1)).unwrap_or([72.0; 2])
}

/// The Exif tag that tells a viewer how to turn or mirror a JPEG file's pixels, from 1 for not at all to 8.
pub fn exif_orientation(file: &[u8]) -> Option<u8> {
    let (_, data) = segments(file.starts_with(b"\xff\xd8").then_some(file)?)
        .find(|(marker, data): &(u8, &[u8])| *marker == 0xe1 && data.starts_with(b"Exif\0"))?;
    let tiff: Tiff<'_> = Tiff(data.get(6..)?);
    tiff.number(tiff.value_offset(Tiff::ORIENTATION)?, 2)?.try_into().ok()
}

fn segments(file: &[u8]) -> impl Iterator<Item = (u8, &[u8])> {
    let mut rest = file.get(2..).unwrap_or_default();
    std::iter::from_fn(move || {
        let start = rest.windows(2).position(|pair| pair[0] == 0xff && pair[1] != 0xff)?;
        let (&[_, marker, high, low], tail) = rest[start..].split_first_chunk()?;
        let (data, tail) = tail.split_at_checked(usize::from(u16::from_be_bytes([high, low])).checked_sub(2)?)?;
        rest = tail;
        (marker != START_OF_SCAN).then_some((marker, data))
    })
}

fn jfif_resolution(data: &[u8]) -> Option<[f64; 2]> {
    let &[unit, x_high, x_low, y_high, y_low] = data.first_chunk()?;
    let units_per_inch = match unit {
        1 => 1.0,
        2 => 2.54,
        _ => return Some([72.0; 2]),
    };
    Some([[x_high, x_low], [y_high, y_low]].map(|dots| f64::from(u16::from_be_bytes(dots)) * units_per_inch))
}

/// The directory in which Exif keeps its tags.
struct Tiff<'a>(&'a [u8]);

impl Tiff<'_> {
    const ORIENTATION: usize = 274;
    const X_RESOLUTION: usize = 282;
    const Y_RESOLUTION: usize = 283;
    const RESOLUTION_UNIT: usize = 296;
    const CENTIMETRE: usize = 3;

    fn resolution(&self) -> Option<[f64; 2]> {
        let dots: [f64; 2] = [self.fraction(Self::X_RESOLUTION)?, self.fraction(Self::Y_RESOLUTION)?];
        Some(dots.map(|dots: f64| dots * self.units_per_inch()))
    }

    /// With a whole number of dots to the file's own unit, and 72 where a tag is missing.
    fn whole_resolution(&self) -> Option<[f64; 2]> {
        let dots = |tag: usize| self.fraction(tag).filter(|dots: &f64| dots.is_finite()).map_or(72.0, f64::trunc);
        let is_tiff: bool = self.0.starts_with(b"II*\0") || self.0.starts_with(b"MM\0*");
        is_tiff.then(|| [Self::X_RESOLUTION, Self::Y_RESOLUTION].map(|tag: usize| dots(tag) * self.units_per_inch()))
    }

    fn units_per_inch(&self) -> f64 {
        let unit = self.value_offset(Self::RESOLUTION_UNIT).and_then(|offset| self.number(offset, 2));
        if unit == Some(Self::CENTIMETRE) { 2.54 } else { 1.0 }
    }

    fn fraction(&self, tag: usize) -> Option<f64> {
        let offset = self.number(self.value_offset(tag)?, 4)?;
        Some(self.number(offset, 4)? as f64 / self.number(offset + 4, 4)? as f64)
    }

    fn value_offset(&self, tag: usize) -> Option<usize> {
        let directory = self.number(4, 4)?;
        let mut entries = (0..self.number(directory, 2)?).map(|index| directory + 2 + 12 * index);
        entries.find(|&entry| self.number(entry, 2) == Some(tag)).map(|entry| entry + 8)
    }

    fn number(&self, offset: usize, length: usize) -> Option<usize> {
        let bytes = self.0.get(offset..)?.get(..length)?.iter();
        let append = |value, &byte| value << 8 | usize::from(byte);
        Some(if self.0.starts_with(b"II") { bytes.rev().fold(0, append) } else { bytes.fold(0, append) })
    }
}
