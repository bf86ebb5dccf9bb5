//! The places that right-to-left text gives to the children of a box.

use quoin_persist::Persist;

use crate::Scaled;

/// Where the children of a box go, if not simply from left to right.
///
/// For a vbox it is empty, and says that they hang from the right edge.
#[derive(Clone, Debug, Default, PartialEq, Persist)]
pub struct Arrangement {
    /// The children's indices, from left to right.
    pub(crate) order: Vec<usize>,
    /// One for each child.
    pub(crate) spots: Vec<Spot>,
}

/// Its distances are from the left end of the box.
#[derive(Clone, Copy, Debug, Default, PartialEq, Persist)]
pub(crate) struct Spot {
    pub(crate) left: Scaled,
    /// What aligned leaders count from: the start of the box, mirrored by each change of direction.
    pub(crate) edge: Scaled,
    pub(crate) is_right_to_left: bool,
}
