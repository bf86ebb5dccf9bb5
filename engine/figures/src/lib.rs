//! Figure files: their sizes, and their contents for the screen and for PDF.

mod cache;
mod eps;
mod error;
mod figure;
mod jpeg;
mod kind;
mod measure;
mod pdf_page;
mod placeholder;
mod png;
mod raster_file;
mod xobject;

pub use cache::{FigureCache, PlacedFigure};
pub use error::FigureError;
pub use figure::Figure;
pub use kind::FigureKind;
pub use measure::{FigureSize, check_figure, measure_figure};
