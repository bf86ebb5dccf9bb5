//! The end of an alignment's cell, which takes effect as soon as its token is read.

use quoin_persist::Persist;

use super::level::Purpose;
use super::read::Task;
use super::stack::Input;
use crate::language::{Command, Symbol, TokenList};

/// What the input has to know of the cell being read.
#[derive(Clone, Debug, PartialEq, Persist)]
pub(crate) struct OpenCell {
    /// The column's template after the `#`.
    pub(crate) template_end: TokenList,
    pub(crate) omits_template: bool,
    pub(crate) separator: Separator,
}

/// What ended the text of a column.
#[derive(Clone, Copy, Debug, PartialEq, Persist)]
pub(crate) enum Separator {
    Tab,
    Span,
    Cr,
}

impl Input {
    /// An `&`, `\span` or `\cr` has been read at the level of the cell. The end of the template takes its place.
    /// Says whether there was a cell to end.
    pub(crate) fn begin_cell_end(&mut self, command: Command) -> bool {
        let Some(cell) = self.cells.last_mut().filter(|_| self.scanning.task != Task::Preamble) else { return false };
        cell.separator = match command {
            Command::Tab(_) => Separator::Tab,
            Command::Span => Separator::Span,
            _ => Separator::Cr,
        };
        let end: TokenList = match std::mem::take(&mut cell.omits_template) {
            true => [Symbol::END_TEMPLATE.token()].into(),
            false => cell.template_end.clone(),
        };
        self.push_list(end, Purpose::CellEnd);
        self.balance = Self::NO_CELL;
        true
    }
}
