//! A figure that has been read.

use std::{
    hash::{DefaultHasher, Hash, Hasher},
    sync::{Arc, OnceLock},
};

use kurbo::{Affine, Rect};
use pdf_writer::{Chunk, Ref};
use quoin_graphics::Picture;
use quoin_scene::PageBox;

use crate::{eps, error::FigureError, pdf_page::PdfPage, raster_file, xobject};

/// A PNG or JPEG image, or one page of a PDF file.
pub struct Figure {
    id: u64,
    bounds: Rect,
    content: FigureData,
}

enum FigureData {
    Bitmap { file: Vec<u8>, picture: Arc<Picture> },
    Page { page: PdfPage, picture: OnceLock<Result<Arc<Picture>, FigureError>> },
}

impl Figure {
    pub(crate) fn bitmap(file: Vec<u8>) -> Result<Figure, FigureError> {
        let (bounds, _) = raster_file::size(&file)?;
        let picture = Arc::new(Picture::of_texture(raster_file::texture(raster_file::decode(&file)?), bounds));
        Ok(Figure { id: hash(&file), bounds, content: FigureData::Bitmap { file, picture } })
    }

    pub(crate) fn pdf(file: Vec<u8>, page: u32, page_box: Option<PageBox>) -> Result<Figure, FigureError> {
        let id = hash((&file, page, page_box));
        let page = PdfPage::open(file, page, page_box)?;
        Ok(Figure { id, bounds: page.bounds(), content: FigureData::Page { page, picture: OnceLock::new() } })
    }

    /// Moves the cropped page of `converted` back to the coordinates of the EPS file.
    pub(crate) fn eps(file: &[u8], converted: Vec<u8>) -> Result<Figure, FigureError> {
        let bounds = eps::bounding_box(file)?;
        let mut page = PdfPage::open(converted, 1, Some(PageBox::Media))?;
        page.matrix = Affine::translate(eps::crop_corner(file, bounds).to_vec2()) * page.matrix;
        Ok(Figure { id: hash(file), bounds, content: FigureData::Page { page, picture: OnceLock::new() } })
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
            FigureData::Bitmap { file, .. } => xobject::of_bitmap(file, self.bounds, chunk, new_ref),
            FigureData::Page { page, .. } => xobject::of_page(page, chunk, new_ref),
        }
    }

    /// What the screen shows, in the figure's own space.
    pub fn picture(&self) -> Result<Arc<Picture>, FigureError> {
        match &self.content {
            FigureData::Bitmap { picture, .. } => Ok(picture.clone()),
            FigureData::Page { page, picture } => picture.get_or_init(|| page.picture().map(Arc::new)).clone(),
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        match &self.content {
            FigureData::Bitmap { file, picture } => file.len() + picture.bytes,
            FigureData::Page { page, picture } => {
                page.file_length() + picture.get().into_iter().flatten().map(|picture| picture.bytes).sum::<usize>()
            }
        }
    }
}

pub fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
