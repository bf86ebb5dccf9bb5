//! An alignment that is being read.

use quoin_boxes::pack::Size;
use quoin_boxes::{Axis, GlueSpec, Node};
use quoin_layout::alignment::Column;
use quoin_persist::Persist;

use crate::language::TokenList;

#[derive(Clone, Debug, PartialEq, Persist)]
pub(crate) struct Alignment {
    /// Of the rows.
    pub(crate) axis: Axis,
    pub(crate) size: Size,
    pub(crate) preamble: Preamble,
    /// The column being read, and the one in which its cell began.
    pub(crate) column: usize,
    pub(crate) first_column: usize,
    /// The row's inserts, marks and `\vadjust` material.
    pub(crate) migrating: Vec<Node>,
    /// The input's balance before the alignment.
    pub(crate) outer_balance: i32,
}

/// What comes before and after a column's `#`.
#[derive(Clone, Debug, PartialEq, Persist)]
pub(crate) struct Template {
    pub(crate) start: TokenList,
    /// Ends in `\endtemplate`.
    pub(crate) end: TokenList,
}

/// There is at least one column, and a template for each.
#[derive(Clone, Debug, PartialEq, Persist)]
pub(crate) struct Preamble {
    pub(crate) first_tab_skip: GlueSpec,
    pub(crate) templates: Vec<Template>,
    pub(crate) columns: Vec<Column>,
    /// After `&&`: the column that the next new one will be a copy of.
    pub(crate) repeated: Option<usize>,
}

impl Preamble {
    /// Says whether there is such a column, which is at most one beyond the last, making it if the preamble repeats.
    pub(crate) fn provide(&mut self, column: usize) -> bool {
        if column == self.columns.len()
            && let Some(model) = self.repeated
        {
            self.templates.push(self.templates[model].clone());
            self.columns.push(Column::new(self.columns[model].tab_skip));
            self.repeated = Some(model + 1);
        }
        column < self.columns.len()
    }
}
