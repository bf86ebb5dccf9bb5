//! Turns a [`Scene`](quoin_scene::Scene) into pixels. Start at [`Rasterizer`].
//!
//! No pixel depends on which part of the page is asked for, so tiles join.

mod canvas;
mod geometry;
mod glyphs;
mod image;
mod pictures;
mod png;
mod prepared;
mod rasterizer;
mod recent;
mod rules;
mod shown_figure;

pub use crate::image::Image;
pub use geometry::PixelRect;
pub use rasterizer::{Drawing, Rasterizer};
