//! Decodes PNG and JPEG files.

use std::io::Cursor;

use image::{DynamicImage, ImageReader, Limits};
use kurbo::Rect;
use quoin_graphics::{MAX_BITMAP_PIXELS, Texture};

use crate::{error::FigureError, jpeg, kind::FigureKind, png};

/// In big points, and in pixels.
pub fn size(file: &[u8]) -> Result<(Rect, [u32; 2]), FigureError> {
    if FigureKind::of(file) == Some(FigureKind::Png) {
        png::Header::read(file).map(|header| (header.bounds(), [header.width, header.height]))
    } else if jpeg::is_whole(file) {
        jpeg::Header::read(file).map(|header| (header.bounds(), [header.width, header.height]))
    } else {
        Err(FigureError::damaged("it ends too soon"))
    }
}

/// Gives 8 bits to a sample.
pub fn decode(file: &[u8]) -> Result<DynamicImage, FigureError> {
    let (_, [width, height]) = size(file)?;
    if u64::from(width) * u64::from(height) > MAX_BITMAP_PIXELS {
        return Err(FigureError::TooLarge { width, height });
    }
    let mut reader = ImageReader::new(Cursor::new(file)).with_guessed_format().map_err(FigureError::damaged)?;
    let mut limits = Limits::default();
    limits.max_alloc = Some(8 * MAX_BITMAP_PIXELS);
    reader.limits(limits);
    let image = reader.decode().map_err(FigureError::damaged)?;
    Ok(match (image.color().has_color(), image.color().has_alpha()) {
        (false, false) => image.into_luma8().into(),
        (false, true) => image.into_luma_alpha8().into(),
        (true, false) => image.into_rgb8().into(),
        (true, true) => image.into_rgba8().into(),
    })
}

pub fn texture(image: DynamicImage) -> Texture {
    let (size, samples) = ([image.width(), image.height()], image.as_bytes());
    match image.color().channel_count() {
        1 => Texture::new(size, |at| [samples[at], samples[at], samples[at], 255]),
        2 => Texture::new(size, |at| [samples[2 * at], samples[2 * at], samples[2 * at], samples[2 * at + 1]]),
        3 => Texture::new(size, |at| [samples[3 * at], samples[3 * at + 1], samples[3 * at + 2], 255]),
        _ => Texture::new(size, |at| [samples[4 * at], samples[4 * at + 1], samples[4 * at + 2], samples[4 * at + 3]]),
    }
}
