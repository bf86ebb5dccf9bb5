//! The lists being built, one inside another.

use quoin_boxes::{BoxId, Span};

use super::alignment::Alignment;
use super::list::List;
use super::mode::Mode;
use super::page::PageBuilder;
use crate::language::SourceLine;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Lists {
    pub(crate) current: List,
    /// Outermost first.
    pub(crate) enclosing: Vec<List>,
    /// `\badness`.
    pub(crate) last_badness: i32,
    /// The last box that a diagnostic was about.
    pub(crate) last_reported: Option<BoxId>,
    /// Those being read, outermost first.
    pub(crate) alignments: Vec<Alignment>,
    pub(crate) page: PageBuilder,
}

impl Lists {
    /// TeX Live's limit.
    pub(crate) const MAX_DEPTH: usize = 1000;

    pub(crate) fn new() -> Self {
        let current = List::new(Mode::Vertical, SourceLine::default(), Span::NONE);
        Self {
            current,
            enclosing: Vec::new(),
            last_badness: 0,
            last_reported: None,
            alignments: Vec::new(),
            page: PageBuilder::default(),
        }
    }

    #[inline]
    pub(crate) fn mode(&self) -> Mode {
        self.current.mode
    }

    /// Ends the current list, and goes back to the one around it.
    pub(crate) fn pop(&mut self) -> List {
        let enclosing = self.enclosing.pop().unwrap_or_else(|| Self::new().current);
        std::mem::replace(&mut self.current, enclosing)
    }

    /// The list whose nodes are the recent contributions to the page.
    pub(crate) fn outermost(&mut self) -> &mut List {
        self.enclosing.first_mut().unwrap_or(&mut self.current)
    }

    /// `\prevgraf`, which belongs to the innermost vertical list.
    pub(crate) fn previous_lines(&self) -> i32 {
        self.enclosing
            .iter()
            .chain([&self.current])
            .rfind(|list| list.mode.is_vertical())
            .unwrap_or(&self.current)
            .lines
    }

    pub(crate) fn previous_lines_mut(&mut self) -> &mut i32 {
        let enclosing = self.enclosing.iter_mut().rfind(|list| list.mode.is_vertical());
        match enclosing {
            Some(list) if !self.current.mode.is_vertical() => &mut list.lines,
            _ => &mut self.current.lines,
        }
    }
}
