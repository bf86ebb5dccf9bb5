//! Growing a list without a copy.

/// Makes an item in its place. `push` puts it together on the stack first, and the copy stalls the processor.
#[inline(always)]
pub fn push_with<T>(items: &mut Vec<T>, make: impl FnOnce() -> T) {
    items.extend(std::iter::once_with(make));
}

/// Moves the next items to the end of a vector. As a function of its own, it is known that the two do not overlap,
/// so the loop keeps its pointers in registers.
#[inline(never)]
pub(crate) fn move_next<T>(rest: &mut std::vec::IntoIter<T>, count: usize, to: &mut Vec<T>) {
    to.extend(rest.take(count));
}
