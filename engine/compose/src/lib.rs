//! Makes a [`Scene`](quoin_scene::Scene) of a DVI page, or of a box tree in PDF mode: finds its fonts, expands the
//! virtual ones, and runs its specials or literals.
//!
//! The spans of its ink come from the box tree that the page was written from. No crate after this one sees DVI or a special.

mod actions;
mod characters;
mod colour;
mod composer;
mod fonts;
mod letters;
mod named_objects;
mod operators;
mod page_source;
mod parts;
mod pdf_mode;
mod sources;
mod specials;
mod syntax;
#[cfg(test)]
mod tests;
mod transform_tracker;
mod transforms;
mod used_objects;

pub use composer::{Composer, DocumentScenes, SceneContents};
pub use fonts::{RealGlyph, RealMark};
pub use letters::{native_glyph_text, typed_byte, typed_bytes};
pub use page_source::PageSource;
pub use pdf_mode::{ObjectLookup, PdfModePage, ShippedBoxes, page_box};
pub use sources::{is_ink, scene_of_sources};
pub use specials::{SpecialRole, special_kind};
pub use transforms::{PageTransforms, TransformKey};
