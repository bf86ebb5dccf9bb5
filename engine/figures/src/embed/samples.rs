//! Lays out decoded pixels so that they compress well.
//!
//! A plot compresses best as it is, and a photograph as the differences between neighbours. A few rows tell which.

use std::io::Write;

use flate2::{Compression, write::DeflateEncoder};
use image::DynamicImage;
use rustc_hash::FxHashMap;

const PAETH_FILTER: u8 = 4;
/// The trial takes this many rows together, out of each `TRIAL_PERIOD`.
const TRIAL_ROWS: usize = 8;
const TRIAL_PERIOD: usize = 128;

/// The samples of one PDF image, with 8 bits to each.
pub struct Plane {
    pub rows: Vec<u8>,
    pub components: u8,
    /// Whether each row starts with a PNG filter.
    pub is_filtered: bool,
    /// The colours that the samples stand for.
    pub palette: Option<Vec<u8>>,
}

/// The colours, and the opacities unless all are full.
pub fn planes(image: &DynamicImage) -> (Plane, Option<Plane>) {
    let (bytes, width): (&[u8], usize) = (image.as_bytes(), image.width() as usize);
    let (colours, opacities): (Vec<u8>, Vec<u8>) = match image.color().channel_count() {
        2 => bytes.as_chunks().0.iter().map(|&[grey, opacity]: &[u8; 2]| (grey, opacity)).unzip(),
        4 => {
            let pixels: &[[u8; 4]] = bytes.as_chunks().0;
            let colours: Vec<[u8; 3]> = pixels.iter().map(|&[red, green, blue, _]| [red, green, blue]).collect();
            (colours.into_flattened(), pixels.iter().map(|pixel: &[u8; 4]| pixel[3]).collect())
        }
        _ => (bytes.to_vec(), Vec::new()),
    };
    let colours: Plane = match image.color().has_color().then(|| indexed(&colours)) {
        Some(Some((rows, palette))) => Plane { rows, components: 1, is_filtered: false, palette: Some(palette) },
        Some(None) => Plane::new(colours, width, 3),
        None => Plane::new(colours, width, 1),
    };
    (colours, opacities.iter().any(|&opacity: &u8| opacity < 255).then(|| Plane::new(opacities, width, 1)))
}

impl Plane {
    fn new(samples: Vec<u8>, width: usize, components: u8) -> Plane {
        let step: usize = components.into();
        let rows: Vec<&[u8]> = samples.chunks_exact(width * step).collect();
        let blank: Vec<u8> = vec![0; width * step];
        let filter = |index: usize, out: &mut Vec<u8>| {
            filter_row(rows[index], index.checked_sub(1).map_or(&blank, |above: usize| rows[above]), step, out);
        };
        let (mut plain, mut filtered): (Vec<u8>, Vec<u8>) = Default::default();
        let middle: usize = rows.len().min(TRIAL_PERIOD) / 2;
        for index in (middle..rows.len()).filter(|index: &usize| (index - middle) % TRIAL_PERIOD < TRIAL_ROWS) {
            plain.extend_from_slice(rows[index]);
            filter(index, &mut filtered);
        }
        // The quick trial flatters the filter, so it must win clearly.
        if compressed_length(&filtered) * 10 >= compressed_length(&plain) * 9 {
            return Plane { rows: samples, components, is_filtered: false, palette: None };
        }
        filtered.clear();
        (0..rows.len()).for_each(|index: usize| filter(index, &mut filtered));
        Plane { rows: filtered, components, is_filtered: true, palette: None }
    }
}

/// A number for each pixel and the colours for those, if there are at most 256.
fn indexed(samples: &[u8]) -> Option<(Vec<u8>, Vec<u8>)> {
    let (mut indices, mut palette, mut known): (Vec<u8>, Vec<u8>, FxHashMap<[u8; 3], u8>) = Default::default();
    for run in samples.as_chunks::<3>().0.chunk_by(|one: &[u8; 3], next: &[u8; 3]| one == next) {
        if !known.contains_key(&run[0]) {
            known.insert(run[0], u8::try_from(known.len()).ok()?);
            palette.extend_from_slice(&run[0]);
        }
        indices.resize(indices.len() + run.len(), known[&run[0]]);
    }
    Some((indices, palette))
}

/// Takes from each sample whichever of its three earlier neighbours is nearest to the plane through them.
fn filter_row(row: &[u8], above: &[u8], step: usize, out: &mut Vec<u8>) {
    out.push(PAETH_FILTER);
    out.extend(row[..step].iter().zip(above).map(|(sample, up)| sample.wrapping_sub(*up)));
    let neighbours = row.iter().zip(&above[step..]).zip(above);
    out.extend(row[step..].iter().zip(neighbours).map(|(sample, ((&left, &up), &corner))| {
        let (across, down): (i16, i16) = (i16::from(up) - i16::from(corner), i16::from(left) - i16::from(corner));
        let (from_left, from_up, from_corner): (i16, i16, i16) = (across.abs(), down.abs(), (across + down).abs());
        let other: u8 = if from_up <= from_corner { up } else { corner };
        sample.wrapping_sub(if from_left <= from_up.min(from_corner) { left } else { other })
    }));
}

fn compressed_length(data: &[u8]) -> usize {
    let mut encoder: DeflateEncoder<Vec<u8>> = DeflateEncoder::new(Vec::new(), Compression::new(3));
    encoder.write_all(data).and_then(|()| encoder.finish()).map_or(data.len(), |bytes: Vec<u8>| bytes.len())
}
