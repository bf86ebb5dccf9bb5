//! A figure that has been read.

use std::sync::{Arc, OnceLock};

use kurbo::{Affine, Rect};
use quoin_graphics::Picture;
use quoin_scene::PageBox;

use crate::{
    bitmap::{self, Bitmap},
    eps,
    error::FigureError,
    file::{FigureFile, hash},
    pdf::PdfPage,
};

/// A PNG, JPEG or JBIG2 image, or one page of a PDF file.
pub struct Figure {
    id: u64,
    bounds: Rect,
    /// Shared with the file's other pages.
    file: Arc<FigureFile>,
    pub(crate) content: FigureData,
    picture: OnceLock<Result<Arc<Picture>, FigureError>>,
}

pub enum FigureData {
    Bitmap { page: u32 },
    Page(PdfPage),
}

impl Figure {
    pub(crate) fn new(file: Arc<FigureFile>, page: u32, page_box: Option<PageBox>) -> Result<Figure, FigureError> {
        let (id, bounds, content): (u64, Rect, FigureData) = if let Some(source) = file.pdf()? {
            let content: PdfPage = PdfPage::open(source, page, page_box)?;
            (hash((file.hash(), page, page_box)), content.bounds(), FigureData::Page(content))
        } else {
            let bitmap: Bitmap<'_> = Bitmap::read(file.bytes(), page)?;
            bitmap.check_structure()?;
            (hash((file.hash(), page)), bitmap.bounds(), FigureData::Bitmap { page })
        };
        Ok(Figure { id, bounds, file, content, picture: OnceLock::new() })
    }

    /// Moves the cropped page of `converted` back to the coordinates of the EPS file.
    pub(crate) fn eps(file: &[u8], converted: Vec<u8>) -> Result<Figure, FigureError> {
        let bounds: Rect = eps::bounding_box(file)?;
        let mut figure: Figure = Figure::new(Arc::new(FigureFile::new(converted.into())), 1, Some(PageBox::Media))?;
        if let FigureData::Page(page) = &mut figure.content {
            page.matrix = Affine::translate(bounds.origin().to_vec2()) * page.matrix;
        }
        Ok(Figure { id: hash(file), bounds, ..figure })
    }

    /// Figures with equal ids look the same.
    pub fn id(&self) -> u64 {
        self.id
    }

    /// Its natural extent, in its own space.
    pub fn bounds(&self) -> Rect {
        self.bounds
    }

    /// What the screen shows, in the figure's own space. It is made when it is first asked for.
    pub fn picture(&self) -> Result<Arc<Picture>, FigureError> {
        let make = || match &self.content {
            FigureData::Bitmap { page } => {
                let texture = bitmap::texture(Bitmap::read(self.file.bytes(), *page)?.decode()?);
                Ok(Picture::of_texture(texture, self.bounds))
            }
            FigureData::Page(page) => page.picture(),
        };
        self.picture.get_or_init(|| make().map(Arc::new)).clone()
    }

    pub(crate) fn file(&self) -> &FigureFile {
        &self.file
    }

    /// The memory that it holds, with its share of the file.
    pub(crate) fn bytes(&self) -> usize {
        let picture: usize = self.picture.get().into_iter().flatten().map(|picture| picture.bytes).sum();
        self.file.bytes().len() / Arc::strong_count(&self.file) + picture
    }
}
