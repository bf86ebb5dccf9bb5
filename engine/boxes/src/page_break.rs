//! Where the page builder cut the main vertical list.

use quoin_persist::Persist;

use crate::{Node, Scaled};

/// One cut. In LaTeX it ends a column or a page, or else only gives the output routine a float to place.
#[derive(Clone, Debug, Default, PartialEq, Persist)]
#[non_exhaustive]
pub struct PageBreak {
    /// How many pages had been shipped.
    pub pages_before: usize,
    /// `\outputpenalty`.
    pub penalty: i32,
    /// The height that the text had to fill.
    pub goal: Scaled,
    /// The height that it has with no glue stretched or shrunk.
    pub natural: Scaled,
    /// The end of the list before the cut, from its third box from last.
    pub before: Vec<Node>,
    /// What was waiting after the cut, as far as its third box.
    pub after: Vec<Node>,
}
