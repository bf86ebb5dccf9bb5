//! One page of a PDF file, as a figure.

use std::sync::Arc;

use hayro_interpret::hayro_syntax::{
    object::{Array, Dict},
    page::{Page, Rotation},
};
use kurbo::{Affine, Rect};
use quoin_graphics::Picture;
use quoin_scene::PageBox;

use super::{needs::lineage, source::PdfSource};
use crate::error::FigureError;

/// Of a page that names no size.
const LETTER: Rect = Rect::new(0.0, 0.0, 612.0, 792.0);

pub struct PdfPage {
    pub source: Arc<PdfSource>,
    pub index: usize,
    /// The part that is shown, in the page's own space. As in pdfTeX, `/UserUnit` does not count.
    pub window: Rect,
    /// From the page's space to the figure's.
    pub matrix: Affine,
}

impl PdfPage {
    pub fn open(source: &Arc<PdfSource>, page: u32, page_box: Option<PageBox>) -> Result<PdfPage, FigureError> {
        let index: usize = page.saturating_sub(1) as usize;
        source.read_page(index, |page: &Page<'_>| {
            let window: Rect = window(page, page_box);
            Ok(PdfPage { source: source.clone(), index, window, matrix: upright(page.rotation(), window) })
        })
    }

    pub fn bounds(&self) -> Rect {
        self.matrix.transform_rect_bbox(self.window)
    }

    pub fn picture(&self) -> Result<Picture, FigureError> {
        self.source.read_page(self.index, |page: &Page<'_>| Ok(Picture::of_page(page, self.matrix, self.window)?))
    }
}

/// The library's own rectangles have too few digits to give pdfTeX's sizes.
fn rectangle(node: &Dict<'_>, key: &str) -> Option<Rect> {
    let mut edges = node.get::<Array<'_>>(key)?.iter::<f64>();
    Some(Rect::new(edges.next()?, edges.next()?, edges.next()?, edges.next()?).abs())
}

/// As the file gives it, even where it reaches beyond the paper.
pub fn named_box(page: &Page<'_>, page_box: Option<PageBox>) -> Rect {
    let own = |key: &str| rectangle(page.raw(), key);
    let inherited = |key: &str| lineage(page).find_map(|node: Dict<'_>| rectangle(&node, key));
    let media: Rect = inherited("MediaBox").unwrap_or(LETTER);
    let chosen: Option<Rect> = match page_box {
        Some(PageBox::Media) => Some(media),
        Some(PageBox::Crop) => None,
        Some(PageBox::Bleed) => own("BleedBox"),
        Some(PageBox::Trim) => own("TrimBox"),
        Some(PageBox::Art) => own("ArtBox"),
        None => ["CropBox", "ArtBox", "TrimBox", "BleedBox"].into_iter().find_map(own),
    };
    chosen.or_else(|| inherited("CropBox")).unwrap_or(media)
}

fn window(page: &Page<'_>, page_box: Option<PageBox>) -> Rect {
    let (Rect { x0, y0, x1, y1 }, media): (Rect, Rect) =
        (named_box(page, page_box), named_box(page, Some(PageBox::Media)));
    let (across, up) = (|x: f64| x.max(media.x0).min(media.x1), |y: f64| y.max(media.y0).min(media.y1));
    Rect::new(across(x0), up(y0), across(x1), up(y1))
}

/// Turns the page as a viewer would, and leaves the bottom left corner where it was.
fn upright(rotation: Rotation, window: Rect) -> Affine {
    let (cosine, sine) = match rotation {
        Rotation::None => (1.0, 0.0),
        Rotation::Horizontal => (0.0, -1.0),
        Rotation::Flipped => (-1.0, 0.0),
        Rotation::FlippedHorizontal => (0.0, 1.0),
    };
    let turn = Affine::new([cosine, sine, -sine, cosine, 0.0, 0.0]);
    turn.then_translate(window.origin() - turn.transform_rect_bbox(window).origin())
}
