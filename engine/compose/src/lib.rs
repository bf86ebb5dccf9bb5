//! Makes a [`Scene`](quoin_scene::Scene) of a DVI page: finds its fonts, expands the virtual ones, and runs its specials.
//!
//! The spans of its ink come from the box tree that the page was written from. No crate after this one sees DVI or a special.

mod characters;
mod colour;
mod composer;
mod fonts;
mod named_objects;
mod operators;
mod parts;
mod sources;
mod specials;
mod syntax;
#[cfg(test)]
mod tests;
mod used_objects;

pub use composer::{Composer, DviScenes, SceneContents};
pub use fonts::{FontMapChoice, RealGlyph, RealMark};
pub use sources::{is_ink, scene_of_sources, typed_byte};
pub use specials::{SpecialRole, special_kind};
