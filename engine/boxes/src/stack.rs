//! Recursion that is safe on any thread, however deeply a document nests its boxes or its macros.
//!
//! Shallow recursion costs one comparison. Deep recursion goes on in a new stack from the heap whenever the present
//! one runs low, so memory is taken only by the rare document that needs it.

/// Any thread has room for this many levels. Real documents stay below it.
pub(crate) const SHALLOW_LEVELS: usize = 64;

/// What one level may use. It covers the walks that cannot be guarded: those of a chain of `\insert`s with no box
/// between them, which the compiler writes.
const ROOM_BYTES: usize = 4 << 20;
const SEGMENT_BYTES: usize = 16 << 20;

/// Runs one level of a recursion. `levels` is how deep it has come, or else how deep it has still to go.
#[inline]
pub fn descend<T>(levels: usize, run: impl FnOnce() -> T) -> T {
    if levels < SHALLOW_LEVELS { run() } else { with_room(run) }
}

/// Runs one level of a recursion that is known to be deep.
#[cold]
#[inline(never)]
pub fn with_room<T>(run: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(ROOM_BYTES, SEGMENT_BYTES, run)
}
