//! How deep things may nest, and the stack that this takes.
//!
//! Lists are read, formulas are parsed and laid out, and boxes are dropped, all by recursion. Each recursion is bounded
//! by a limit here, which the document meets as an error. So the stack that a run needs is bounded too, and
//! [`with_enough_stack`] provides it once, whatever the caller's thread has.

/// Of groups, of commands that are being read, and of the trees of one formula.
pub(crate) const MAX_DEPTH: usize = 200;

/// Of the boxes in what `\save` keeps. A loop can put a saved box into itself, with no group left open.
pub(crate) const MAX_SAVED_NESTING: u16 = 1000;

/// Of the boxes in a formula. Formulas of [`MAX_DEPTH`] trees can hold each other through boxes, so the depths
/// multiply.
pub(crate) const MAX_FORMULA_NESTING: u16 = 10_000;

/// The deepest documents, which are in `tests/depth.rs`, take under half of this in an unoptimised build.
const STACK_BYTES: usize = 16 << 20;

/// Stays on the caller's thread. Only the part of the stack that is touched takes memory.
pub(crate) fn with_enough_stack<T>(run: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(STACK_BYTES, STACK_BYTES, run)
}
