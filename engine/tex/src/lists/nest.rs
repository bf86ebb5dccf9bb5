//! The lists being built, one inside another.

use quoin_boxes::{BoxId, FontId, Span};
use quoin_persist::Persist;

use super::alignment::Alignment;
use super::list::List;
use super::mode::Mode;
use super::outer::{Enclosing, Noted};
use super::page::PageBuilder;
use crate::language::SourceLine;

#[derive(Clone, Debug, PartialEq, Persist)]
pub(crate) struct Lists {
    pub(crate) current: List,
    pub(crate) enclosing: Enclosing,
    /// `\badness`.
    pub(crate) last_badness: i32,
    /// The OpenType font for mathematics that was used last. XeTeX takes some gaps of the next formula from it.
    pub(crate) last_math_font: FontId,
    /// The last box that a diagnostic was about.
    pub(crate) last_reported: Option<BoxId>,
    /// Those being read, outermost first.
    pub(crate) alignments: Vec<Alignment>,
    pub(crate) page: Noted<PageBuilder>,
}

impl Lists {
    /// TeX Live's limit.
    pub(crate) const MAX_DEPTH: usize = 1000;

    pub(crate) fn new() -> Self {
        let current = List::new(Mode::Vertical, SourceLine::default(), Span::NONE);
        Self {
            current,
            enclosing: Enclosing::default(),
            last_badness: 0,
            last_math_font: FontId::NULL,
            last_reported: None,
            alignments: Vec::new(),
            page: Noted::default(),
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
        self.enclosing.get_mut(0).unwrap_or(&mut self.current)
    }

    /// `\prevgraf`, which belongs to the innermost vertical list.
    pub(crate) fn previous_lines(&self) -> i32 {
        if self.current.mode.is_vertical() {
            return self.current.lines;
        }
        self.enclosing.get(self.enclosing.last_vertical()).unwrap_or(&self.current).lines
    }

    pub(crate) fn previous_lines_mut(&mut self) -> &mut i32 {
        if self.current.mode.is_vertical() {
            return &mut self.current.lines;
        }
        &mut self.enclosing.get_mut(self.enclosing.last_vertical()).unwrap_or(&mut self.current).lines
    }
}
