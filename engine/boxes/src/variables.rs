//! A look at a running engine's registers and macros.

use std::sync::Arc;

use crate::{BoxNode, Scaled};

/// Reads by name, and changes nothing. Names have no backslash.
pub trait Variables {
    /// The value of a name that `\countdef`, `\chardef` or `\mathchardef` made, or of a parameter.
    fn integer(&self, name: &str) -> Option<i32>;

    /// The value of a length, or the natural size of glue.
    fn length(&self, name: &str) -> Option<Scaled>;

    /// What a macro without arguments stands for: its characters, and the names of its control sequences.
    fn macro_body(&self, name: &str) -> Option<(String, Vec<String>)>;

    /// The box and the count with this number. LaTeX keeps a float in the one, and where it may go in the other.
    fn registers(&self, number: u16) -> (Option<Arc<BoxNode>>, i32);

    /// Whether it has a meaning other than `\relax`.
    fn is_defined(&self, name: &str) -> bool;

    /// Shows `visit` each name of several letters that has a meaning other than `\relax`.
    fn visit_names(&self, visit: &mut dyn FnMut(&[u8]));
}
