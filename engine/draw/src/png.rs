//! Writes PNG files, in one pass over the pixels.
//!
//! A general encoder wants all the samples in a buffer of their own first, and copying a page there takes longer than
//! drawing it. Here each row is converted and compressed while it is in the processor's cache, and the many rows that
//! repeat the one above are not converted at all.

use std::io;

use quoin_scene::RenderError;

const SIGNATURE: &[u8] = b"\x89PNG\r\n\x1a\n";
const GREY: u8 = 0;
const RGB: u8 = 2;
/// Each byte is given as its difference from the byte above.
const FILTER_UP: u8 = 2;
const MAX_CHUNK_BYTES: usize = 1 << 30;

pub fn encode(pixels: &[[u8; 4]], width: u32, height: u32) -> Result<Vec<u8>, RenderError> {
    if pixels.is_empty() {
        return Err(RenderError::Png("it has no pixels".to_owned()));
    }
    let failed = |error: io::Error| RenderError::Png(error.to_string());
    let (colour_type, data) = match compress(pixels, width as usize, grey_differences).map_err(failed)? {
        Some(data) => (GREY, data),
        None => (RGB, compress(pixels, width as usize, rgb_differences).map_err(failed)?.unwrap_or_default()),
    };
    let mut file = SIGNATURE.to_vec();
    let header = [&width.to_be_bytes()[..], &height.to_be_bytes(), &[8, colour_type, 0, 0, 0]].concat();
    write_chunk(&mut file, b"IHDR", &header);
    data.chunks(MAX_CHUNK_BYTES).for_each(|part| write_chunk(&mut file, b"IDAT", part));
    write_chunk(&mut file, b"IEND", &[]);
    Ok(file)
}

/// `None` if `differences` cannot express a row.
fn compress<const CHANNELS: usize>(
    pixels: &[[u8; 4]],
    width: usize,
    differences: impl Fn(&[[u8; 4]], &[[u8; 4]], &mut [[u8; CHANNELS]]) -> bool,
) -> io::Result<Option<Vec<u8>>> {
    let mut compressor = fdeflate::Compressor::new(Vec::with_capacity(pixels.len() / 8))?;
    let mut line = vec![0; 1 + width * CHANNELS];
    line[0] = FILTER_UP;
    let (repeated, nothing) = (line.clone(), vec![[0; 4]; width]);
    let mut above = &nothing[..];
    for row in pixels.chunks_exact(width) {
        if row == above {
            compressor.write_data(&repeated)?;
        } else if differences(row, above, line[1..].as_chunks_mut().0) {
            compressor.write_data(&line)?;
        } else {
            return Ok(None);
        }
        above = row;
    }
    compressor.finish().map(Some)
}

fn grey_differences(row: &[[u8; 4]], above: &[[u8; 4]], line: &mut [[u8; 1]]) -> bool {
    let mut hues = 0;
    for ((pixel, above), sample) in row.iter().zip(above).zip(line) {
        let (pixel, above) = (u32::from_le_bytes(*pixel), u32::from_le_bytes(*above));
        hues |= pixel ^ pixel >> 8;
        *sample = [pixel.wrapping_sub(above) as u8];
    }
    hues & 0xffff == 0
}

fn rgb_differences(row: &[[u8; 4]], above: &[[u8; 4]], line: &mut [[u8; 3]]) -> bool {
    for ((pixel, above), samples) in row.iter().zip(above).zip(line) {
        *samples = [pixel[0].wrapping_sub(above[0]), pixel[1].wrapping_sub(above[1]), pixel[2].wrapping_sub(above[2])];
    }
    true
}

fn write_chunk(file: &mut Vec<u8>, name: &[u8; 4], data: &[u8]) {
    file.extend((data.len() as u32).to_be_bytes());
    let start = file.len();
    file.extend(name);
    file.extend_from_slice(data);
    file.extend(crc32fast::hash(&file[start..]).to_be_bytes());
}

#[cfg(test)]
mod tests {
    use image::ColorType;

    use super::*;

    #[test]
    fn pixels_survive_and_one_coloured_pixel_makes_a_colour_file() {
        let level = |index: u32| if index / 37 % 5 < 3 { 255 } else { (index * 29) as u8 };
        let mut pixels: Vec<_> = (0..37 * 21).map(level).map(|level| [level, level, level, 255]).collect();
        for (last, colours) in [([9, 9, 9, 255], ColorType::L8), ([9, 9, 8, 255], ColorType::Rgb8)] {
            pixels[37 * 21 - 1] = last;
            let decoded = image::load_from_memory(&encode(&pixels, 37, 21).unwrap()).unwrap();
            assert_eq!((decoded.color(), decoded.width()), (colours, 37));
            assert_eq!(decoded.into_rgba8().as_raw(), pixels.as_flattened());
        }
    }
}
