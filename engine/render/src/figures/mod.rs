//! Figure files: their sizes, and their contents for the screen and for PDF.

mod cache;
mod eps;
mod figure;
mod jpeg;
mod measure;
mod pdf_page;
mod placeholder;
mod png;
#[cfg(test)]
mod tests;
mod xobject;

pub(crate) use cache::{Figures, PlacedFigure};
pub(crate) use figure::Figure;
pub use measure::{FigureError, FigureKind, FigureSize, check_figure, measure_figure};
pub(crate) use pdf_page::PdfPage;
