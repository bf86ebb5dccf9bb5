//! Images in a page's text.

use std::io::Read;

use flate2::{Compression, bufread::ZlibEncoder};
use kurbo::Affine;
use quoin_graphics::Bitmap;

use super::code::PostScriptCode;
use crate::number::Matrix;

/// A pixel is painted whole, or not at all if it is fully transparent.
pub fn write(bitmap: &Bitmap, transform: Affine, code: &mut PostScriptCode) {
    let (space, ranges) = if bitmap.channels == 1 { ("Gray", "0 1") } else { ("RGB", "0 1 0 1 0 1") };
    let grid = format!("/ImageType 1 /Width {} /Height {} /BitsPerComponent 8", bitmap.width, bitmap.height);
    let grid = format!("{grid} /ImageMatrix [1 0 0 1 0 0]");
    code.line(format_args!("q [{}] concat /Device{space} setcolorspace", Matrix(transform)));
    code.line(format_args!("<< {grid} /Decode [{ranges}] /Interpolate {} >>", bitmap.is_smooth));
    match (&bitmap.alpha, &bitmap.jpeg) {
        (Some(alpha), _) => {
            code.line(format_args!("<< /ImageType 3 /InterleaveType 1 /MaskDict << {grid} /Decode [1 0] >> >>"));
            code.line("dup /DataDict 3 index put exch /FlateDecode Paint");
            code.data(&deflate(&interleaved(alpha, bitmap)));
        }
        (None, Some(jpeg)) => {
            code.line("dup /DCTDecode Paint");
            code.data(jpeg);
        }
        (None, None) => {
            code.line("dup /FlateDecode Paint");
            code.data(&deflate(&bitmap.samples));
        }
    }
    code.put('Q');
}

fn interleaved(alpha: &[u8], bitmap: &Bitmap) -> Vec<u8> {
    let mut samples = Vec::with_capacity(alpha.len() + bitmap.samples.len());
    for (&alpha, pixel) in alpha.iter().zip(bitmap.samples.chunks_exact(bitmap.channels)) {
        samples.push(if alpha == 0 { 0 } else { u8::MAX });
        samples.extend_from_slice(pixel);
    }
    samples
}

fn deflate(bytes: &[u8]) -> Vec<u8> {
    let mut packed = Vec::new();
    ZlibEncoder::new(bytes, Compression::new(4)).read_to_end(&mut packed).expect("memory can be read");
    packed
}
