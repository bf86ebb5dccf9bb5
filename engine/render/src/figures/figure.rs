//! A figure that has been read.

use std::{
    hash::{DefaultHasher, Hash, Hasher},
    io::Cursor,
    sync::{Arc, OnceLock},
};

use image::{DynamicImage, ImageReader, Limits};
use pdf_writer::{Chunk, Ref};
use vello_cpu::kurbo::{Affine, Rect};

use super::{FigureError, FigureKind, eps, jpeg, pdf_page::PdfPage, png, xobject};
use crate::{
    layers::{Bitmap, MAX_BITMAP_PIXELS, Picture},
    scene::PageBox,
};

pub(crate) struct Figure {
    id: u64,
    bounds: Rect,
    content: Content,
}

enum Content {
    Bitmap { file: Vec<u8>, picture: Arc<Picture> },
    Page { page: PdfPage, picture: OnceLock<Result<Arc<Picture>, FigureError>> },
}

impl Figure {
    pub(super) fn bitmap(file: Vec<u8>) -> Result<Figure, FigureError> {
        let (bounds, _) = bitmap_size(&file)?;
        let picture = Arc::new(Picture::of_bitmap(for_screen(decode(&file)?), bounds));
        Ok(Figure { id: hash(&file), bounds, content: Content::Bitmap { file, picture } })
    }

    pub(super) fn pdf(file: Vec<u8>, page: u32, page_box: Option<PageBox>) -> Result<Figure, FigureError> {
        let id = hash((&file, page, page_box));
        let page = PdfPage::open(file, page, page_box)?;
        Ok(Figure { id, bounds: page.bounds(), content: Content::Page { page, picture: OnceLock::new() } })
    }

    /// Moves the cropped page of `converted` back to the coordinates of the EPS file.
    pub(super) fn eps(file: &[u8], converted: Vec<u8>) -> Result<Figure, FigureError> {
        let bounds = eps::bounding_box(file)?;
        let mut page = PdfPage::open(converted, 1, Some(PageBox::Media))?;
        page.matrix = Affine::translate(eps::crop_corner(file, bounds).to_vec2()) * page.matrix;
        Ok(Figure { id: hash(file), bounds, content: Content::Page { page, picture: OnceLock::new() } })
    }

    /// Figures with equal ids look the same.
    pub fn id(&self) -> u64 {
        self.id
    }

    /// Its natural extent, in its own space.
    pub fn bounds(&self) -> Rect {
        self.bounds
    }

    /// Writes a form XObject that draws the figure in its own space, and the objects that it needs.
    pub fn write(&self, chunk: &mut Chunk, new_ref: &mut dyn FnMut() -> Ref) -> Result<Ref, FigureError> {
        match &self.content {
            Content::Bitmap { file, .. } => xobject::of_bitmap(file, self.bounds, chunk, new_ref),
            Content::Page { page, .. } => xobject::of_page(page, chunk, new_ref),
        }
    }

    /// What the screen shows, in the figure's own space.
    pub fn picture(&self) -> Result<Arc<Picture>, FigureError> {
        match &self.content {
            Content::Bitmap { picture, .. } => Ok(picture.clone()),
            Content::Page { page, picture } => picture.get_or_init(|| page.picture().map(Arc::new)).clone(),
        }
    }

    pub(super) fn bytes(&self) -> usize {
        match &self.content {
            Content::Bitmap { file, picture } => file.len() + picture.bytes(),
            Content::Page { page, picture } => {
                page.file_length() + picture.get().into_iter().flatten().map(|picture| picture.bytes()).sum::<usize>()
            }
        }
    }
}

pub(super) fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

/// In big points, and in pixels.
fn bitmap_size(file: &[u8]) -> Result<(Rect, [u32; 2]), FigureError> {
    if FigureKind::of(file) == Some(FigureKind::Png) {
        png::Header::read(file).map(|header| (header.bounds(), [header.width, header.height]))
    } else if jpeg::is_whole(file) {
        jpeg::Header::read(file).map(|header| (header.bounds(), [header.width, header.height]))
    } else {
        Err(FigureError::damaged("it ends too soon"))
    }
}

/// Gives 8 bits to a sample.
pub(super) fn decode(file: &[u8]) -> Result<DynamicImage, FigureError> {
    let (_, [width, height]) = bitmap_size(file)?;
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

fn for_screen(image: DynamicImage) -> Bitmap {
    let (size, samples) = ([image.width(), image.height()], image.as_bytes());
    match image.color().channel_count() {
        1 => Bitmap::new(size, |at| [samples[at], samples[at], samples[at], 255]),
        2 => Bitmap::new(size, |at| [samples[2 * at], samples[2 * at], samples[2 * at], samples[2 * at + 1]]),
        3 => Bitmap::new(size, |at| [samples[3 * at], samples[3 * at + 1], samples[3 * at + 2], 255]),
        _ => Bitmap::new(size, |at| [samples[4 * at], samples[4 * at + 1], samples[4 * at + 2], samples[4 * at + 3]]),
    }
}
