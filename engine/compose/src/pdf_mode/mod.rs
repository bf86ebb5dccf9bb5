//! Makes scenes of the box trees that the engine ships in PDF mode.
//!
//! The document's own PDF is passed on as pdfTeX would pass it on. It is read only as far as is needed to tell plain
//! text from drawings, to find what a page uses, and to give objects new numbers.

mod content;
mod drawing;
mod follower;
mod hash;
mod image;
mod navigation;
mod objects;
mod operations;
mod page;
mod spaces;
mod structure;
mod text;
mod threads;
mod walk;

use quoin_scene::{Grid, Scene};

pub use self::image::page_box;
pub use self::objects::ObjectLookup;
pub use self::page::{PdfModePage, ShippedBoxes};
pub(crate) use self::{
    drawing::fill_scene, follower::LiteralFollower, navigation::navigation, structure::structure, text::text_layer,
};

/// A blank scene of the page's size.
pub(crate) fn blank_scene(page: &PdfModePage) -> Scene {
    let magnification: f64 = f64::from(page.boxes().magnification) / 1000.0;
    let inches_per_unit: f64 = Grid::SCALED_POINTS.inches_per_unit * magnification;
    Scene::new(page.paper(), Grid { inches_per_unit, magnification })
}
