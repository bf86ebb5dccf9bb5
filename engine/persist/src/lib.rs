//! Writes a graph of values to bytes and reads it back, for a cache that only the same build of the program reads.
//!
//! A document's checkpoints share nearly all that they hold, and are compared by address first. So what two `Rc`s or
//! `Arc`s share is written once, and is shared again after reading, which serde cannot do. Most checkpoints are never
//! needed, so a value can be [`Deferred`]: it is read when it is first asked for.
//!
//! The layout follows the order of fields and variants, and has no version. Reading checks lengths and numbers, but not
//! what a type takes for granted, so the bytes need a checksum.

mod codec;

pub use codec::{Damaged, Decoder, Deferred, Encoder, Persist, decode};
pub use quoin_persist_derive::Persist;
