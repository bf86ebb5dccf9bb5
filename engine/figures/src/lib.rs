//! Figure files: their sizes, and their contents for the screen and for PDF.

mod bitmap;
mod cache;
mod embed;
mod eps;
mod error;
mod facts;
mod figure;
mod file;
mod inflate;
mod kind;
mod measure;
mod pdf;
mod placeholder;
mod xetex;

pub use bitmap::jpeg::exif_orientation;
pub use cache::{FigureCache, PlacedFigure};
pub use embed::{FigureWriter, XObject};
pub use eps::eps_on_its_own_page;
pub use error::FigureError;
pub use facts::{ImageFacts, ImagePage};
pub use figure::Figure;
pub use file::{FigureFile, check_figure, image_facts, measure_figure};
pub use kind::{FigureKind, ImageKind};
pub use measure::FigureSize;
pub use xetex::XetexPicture;
