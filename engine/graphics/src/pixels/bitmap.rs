//! An image as its file has it.

use hayro_interpret::{
    ImageData, LumaData, RasterImage,
    hayro_syntax::{Filter, object::Stream},
};
use kurbo::{Affine, Rect};

use super::texture::Texture;

/// All the samples of an image, not premultiplied.
pub struct Bitmap {
    pub width: u32,
    pub height: u32,
    /// Bytes for a pixel: three, or one if it is grey.
    pub channels: usize,
    /// Row by row.
    pub samples: Vec<u8>,
    /// `None` if all is opaque.
    pub alpha: Option<Vec<u8>>,
    pub is_smooth: bool,
    /// A file with the same pixels, which is far smaller than they would be.
    pub jpeg: Option<Vec<u8>>,
}

impl Bitmap {
    /// From four bytes to a pixel.
    pub fn from_rgba(width: u32, height: u32, rgba: &[u8]) -> Bitmap {
        let pixels = rgba.as_chunks::<4>().0;
        let samples = pixels.iter().flat_map(|&[red, green, blue, _]| [red, green, blue]).collect();
        let alpha = unless_opaque(pixels.iter().map(|pixel| pixel[3]).collect());
        Bitmap { width, height, channels: 3, samples, alpha, is_smooth: false, jpeg: None }
    }

    /// With the transform from its pixels to those that the image declares.
    pub(crate) fn from_image(image: &RasterImage<'_>) -> Option<(Bitmap, Affine)> {
        let mut found = None;
        image.with_rgba(|colours, alpha| found = Some((colours, alpha)), None);
        let (colours, alpha) = found?;
        let (own, is_smooth) = ([colours.width(), colours.height()], colours.interpolate());
        let (across, down) = colours.scale_factors();
        let (samples, channels) = match colours {
            ImageData::Rgb(image) => (image.data, 3),
            ImageData::Luma(image) => (image.data, 1),
        };
        let size = alpha.as_ref().map_or(own, |alpha| {
            let finer = u64::from(alpha.width) * u64::from(alpha.height) > u64::from(own[0]) * u64::from(own[1]);
            if finer { [alpha.width, alpha.height] } else { own }
        });
        let alpha = alpha.and_then(|alpha| unless_opaque(resized(alpha.data, 1, [alpha.width, alpha.height], size)?));
        let jpeg = if alpha.is_none() && size == own { jpeg(image.stream(), own, channels) } else { None };
        let samples = resized(samples, channels, own, size)?;
        let [x, y] = [0, 1].map(|axis| f64::from(own[axis]) / f64::from(size[axis]));
        let scale = Affine::scale_non_uniform(x * f64::from(across), y * f64::from(down));
        Some((Bitmap { width: size[0], height: size[1], channels, samples, alpha, is_smooth, jpeg }, scale))
    }

    pub(crate) fn from_stencil(stencil: LumaData, rgb: [u8; 3], opacity: f32) -> Option<Bitmap> {
        let size = [stencil.width, stencil.height];
        let coverage = resized(stencil.data, 1, size, size)?;
        let samples = rgb.repeat(coverage.len());
        let alpha = unless_opaque(coverage.into_iter().map(|value| (f32::from(value) * opacity) as u8).collect());
        Some(Bitmap {
            width: size[0],
            height: size[1],
            channels: 3,
            samples,
            alpha,
            is_smooth: stencil.interpolate,
            jpeg: None,
        })
    }

    /// For painting. No side may be zero.
    pub fn to_texture(&self) -> Texture {
        Texture::new([self.width, self.height], |index: usize| self.rgba(index))
    }

    /// In pixels.
    pub fn bounds(&self) -> Rect {
        Rect::new(0.0, 0.0, self.width.into(), self.height.into())
    }

    /// Of the pixel with this number.
    #[inline]
    pub fn rgba(&self, index: usize) -> [u8; 4] {
        let pixel = &self.samples[index * self.channels..][..self.channels];
        let alpha = self.alpha.as_ref().map_or(u8::MAX, |alpha| alpha[index]);
        [pixel[0], pixel[self.channels / 2], pixel[self.channels - 1], alpha]
    }
}

fn unless_opaque(alpha: Vec<u8>) -> Option<Vec<u8>> {
    alpha.iter().any(|&value| value != u8::MAX).then_some(alpha)
}

/// `None` if there are no samples, or too few.
fn resized(mut samples: Vec<u8>, channels: usize, from: [u32; 2], to: [u32; 2]) -> Option<Vec<u8>> {
    let ([width, height], [new_width, new_height]) = (from.map(|side| side as usize), to.map(|side| side as usize));
    let length = width * height * channels;
    if length == 0 || samples.len() < length {
        return None;
    }
    samples.truncate(length);
    if from == to {
        return Some(samples);
    }
    let rows = (0..new_height).map(|row| row * height / new_height * width);
    let pixels = rows.flat_map(|start| (0..new_width).map(move |column| start + column * width / new_width));
    Some(pixels.flat_map(|pixel| &samples[pixel * channels..][..channels]).copied().collect())
}

/// The stream's file, if any reader makes those pixels of it. Exif is left out, as browsers turn images by it.
fn jpeg(stream: &Stream<'_>, size: [u32; 2], channels: usize) -> Option<Vec<u8>> {
    const FRAMES: std::ops::RangeInclusive<u8> = 0xc0..=0xc2;
    const EXIF: u8 = 0xe1;
    const SCAN: u8 = 0xda;
    let is_adapted = ["Decode", "DecodeParms"].iter().any(|key| stream.dict().contains_key(key.as_bytes()));
    if is_adapted || !matches!(stream.filters()[..], [Filter::DctDecode]) {
        return None;
    }
    let file = stream.raw_data();
    let (start, mut rest) = file.split_at_checked(2)?;
    let (mut kept, mut fits) = (start.to_vec(), false);
    loop {
        let &[0xff, marker, high, low] = rest.first_chunk()? else { return None };
        if marker == SCAN {
            return fits.then(|| [&kept, rest].concat());
        }
        let segment;
        (segment, rest) = rest.split_at_checked(2 + usize::from(u16::from_be_bytes([high, low])))?;
        if FRAMES.contains(&marker) {
            let side = |at: usize| Some(u32::from(u16::from_be_bytes(*segment.get(at..)?.first_chunk()?)));
            fits = [side(7)?, side(5)?] == size && segment[4] == 8 && usize::from(*segment.get(9)?) == channels;
        }
        if marker != EXIF {
            kept.extend(segment);
        }
    }
}
