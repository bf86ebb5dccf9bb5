//! The two directions, and what they ask of a type.

mod blocks;
mod decoder;
mod encoder;
mod standard;
mod value;

pub use decoder::{Decoder, Deferred, decode};
pub use encoder::Encoder;
pub use value::{Damaged, Persist};
