//! PNG, JPEG, BMP and JBIG2 files. Their pixels are decoded only for the screen, and where PDF cannot take them as they are.

mod bmp;
pub mod jbig2;
pub mod jpeg;
pub mod png;

use std::io::Cursor;

use image::{DynamicImage, ImageReader, Limits};
use kurbo::Rect;
use quoin_graphics::{MAX_BITMAP_PIXELS, Texture};

use crate::{error::FigureError, kind::ImageKind};

/// An image, of which only the headers have been read.
pub enum Bitmap<'a> {
    Png(&'a [u8], png::Header<'a>),
    Jpeg(&'a [u8], jpeg::Header),
    Jbig2(jbig2::Page),
    Bmp(&'a [u8], bmp::Header),
}

impl<'a> Bitmap<'a> {
    /// Only JBIG2 files have pages.
    pub fn read(file: &'a [u8], page: u32) -> Result<Bitmap<'a>, FigureError> {
        match ImageKind::of(file) {
            Some(ImageKind::Png) => Ok(Bitmap::Png(file, png::Header::read(file)?)),
            Some(ImageKind::Jpeg) => Ok(Bitmap::Jpeg(file, jpeg::Header::read(file)?)),
            Some(ImageKind::Jbig2) => Ok(Bitmap::Jbig2(jbig2::Page::read(file, page)?)),
            None if bmp::is_bmp(file) => Ok(Bitmap::Bmp(file, bmp::Header::read(file)?)),
            Some(ImageKind::Pdf) | None => Err(FigureError::UnknownKind),
        }
    }

    /// In pixels.
    pub fn size(&self) -> [u32; 2] {
        match self {
            Bitmap::Png(_, header) => [header.width, header.height],
            Bitmap::Jpeg(_, header) => [header.width, header.height],
            Bitmap::Jbig2(page) => page.size,
            Bitmap::Bmp(_, header) => header.size,
        }
    }

    /// In big points.
    pub fn bounds(&self) -> Rect {
        match self {
            Bitmap::Png(_, header) => header.bounds(),
            Bitmap::Jpeg(_, header) => header.bounds(),
            Bitmap::Jbig2(page) => png::bounds_at(page.size, page.pixels_per_metre),
            Bitmap::Bmp(_, header) => png::bounds_at(header.size, header.pixels_per_metre),
        }
    }

    /// Finds the damage that shows without decompressing anything.
    pub fn check_structure(&self) -> Result<(), FigureError> {
        let [width, height]: [u32; 2] = self.size();
        match self {
            _ if u64::from(width) * u64::from(height) > MAX_BITMAP_PIXELS => {
                Err(FigureError::TooLarge { width, height })
            }
            Bitmap::Png(_, header) => header.check_chunks(),
            Bitmap::Jpeg(file, _) => jpeg::check(file),
            Bitmap::Jbig2(_) | Bitmap::Bmp(..) => Ok(()),
        }
    }

    /// A JPEG file's coded data is not looked at, since decoders make pixels of any.
    pub fn check(&self) -> Result<(), FigureError> {
        self.check_structure()?;
        match self {
            Bitmap::Png(_, header) => header.check_rows(),
            Bitmap::Jpeg(..) => Ok(()),
            Bitmap::Jbig2(page) => page.decode().map(drop),
            Bitmap::Bmp(file, _) => decode(file).map(drop),
        }
    }

    /// Gives 8 bits to a sample. [`Bitmap::check_structure`] must have passed.
    pub fn decode(&self) -> Result<DynamicImage, FigureError> {
        match self {
            Bitmap::Png(file, _) | Bitmap::Jpeg(file, _) | Bitmap::Bmp(file, _) => decode(file),
            Bitmap::Jbig2(page) => page.decode().map(DynamicImage::from),
        }
    }
}

fn decode(file: &[u8]) -> Result<DynamicImage, FigureError> {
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
