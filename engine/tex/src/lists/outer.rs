//! The lists around the current one, and whether a stretch of running has left them alone.
//!
//! While a picture is computed, the page that it will go on is not looked at. So the picture can be reused after an edit
//! of the lines above it. Every way to those lists leads through a type of this file, which notes the access.

use std::cell::Cell;
use std::ops::{Deref, DerefMut};

use quoin_persist::Persist;

use super::list::List;
use super::nest::Lists;
use super::page::PageBuilder;

/// Notes whether its content has been looked at.
#[derive(Clone, Debug, Default, Persist)]
pub(crate) struct Noted<T> {
    content: T,
    is_touched: Cell<bool>,
}

impl<T> Deref for Noted<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        self.is_touched.set(true);
        &self.content
    }
}

impl<T> DerefMut for Noted<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut T {
        self.is_touched.set(true);
        &mut self.content
    }
}

impl<T: PartialEq> PartialEq for Noted<T> {
    fn eq(&self, other: &Noted<T>) -> bool {
        self.content == other.content
    }
}

/// Outermost first.
#[derive(Clone, Debug, Default, Persist)]
pub(crate) struct Enclosing {
    lists: Vec<List>,
    /// How many of the first have not been looked at.
    untouched: Cell<usize>,
}

impl Enclosing {
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.lists.len()
    }

    #[inline]
    pub(crate) fn push(&mut self, list: List) {
        self.lists.push(list);
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Option<List> {
        self.touch(self.lists.len().saturating_sub(1));
        self.lists.pop()
    }

    pub(crate) fn get(&self, depth: usize) -> Option<&List> {
        self.touch(depth);
        self.lists.get(depth)
    }

    #[inline]
    pub(super) fn get_mut(&mut self, depth: usize) -> Option<&mut List> {
        self.touch(depth);
        self.lists.get_mut(depth)
    }

    pub(crate) fn last(&self) -> Option<&List> {
        self.get(self.lists.len().checked_sub(1)?)
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &List> {
        self.touch(0);
        self.lists.iter()
    }

    /// The depth of the innermost vertical one.
    pub(super) fn last_vertical(&self) -> usize {
        let depth: usize = self.lists.iter().rposition(|list: &List| list.mode.is_vertical()).unwrap_or(0);
        self.touch(depth);
        depth
    }

    #[inline]
    fn touch(&self, depth: usize) {
        self.untouched.update(|count: usize| count.min(depth));
    }
}

impl PartialEq for Enclosing {
    fn eq(&self, other: &Enclosing) -> bool {
        self.lists == other.lists
    }
}

/// The current page with the outermost lists, or else nothing.
#[derive(Clone, Debug, Default)]
pub(crate) struct OuterLists(Option<(PageBuilder, Vec<List>)>);

impl OuterLists {
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    pub(crate) fn count(&self) -> usize {
        self.0.as_ref().map_or(0, |(_, lists)| lists.len())
    }

    pub(crate) fn add(&mut self, OuterLists(later): &OuterLists) {
        let Some((page, lists)) = later else { return };
        let inner: Vec<List> = self.0.take().into_iter().flat_map(|(_, own)| own).skip(lists.len()).collect();
        self.0 = Some((page.clone(), [&lists[..], &inner[..]].concat()));
    }
}

impl Lists {
    /// No pause falls inside the output routine, so no two states differ in this.
    #[inline]
    pub(crate) fn is_output_active(&self) -> bool {
        self.page.content.is_output_active
    }

    /// For the limit on memory only.
    pub(crate) fn page_length(&self) -> usize {
        self.page.content.len()
    }

    /// In all open lists and on the page, for judging what a copy costs.
    pub(crate) fn node_count(&self) -> usize {
        self.enclosing.lists.iter().chain([&self.current]).map(List::len).sum::<usize>() + self.page_length()
    }

    /// How many lists have been left alone since the last call.
    pub(crate) fn take_untouched(&mut self) -> usize {
        let count: usize = self.enclosing.untouched.replace(self.enclosing.len());
        if self.page.is_touched.take() { 0 } else { count }
    }

    /// What `newer` has in place of this. `None` if they differ in more than the outermost `most` lists.
    pub(crate) fn changes_in(&self, newer: &Lists, most: usize) -> Option<OuterLists> {
        let Lists { current, enclosing, last_badness, last_math_font, last_reported, alignments, page } = self;
        let (old, new): (&[List], &[List]) = (&enclosing.lists, &newer.enclosing.lists);
        let is_rest_same: bool = (old.len(), last_badness, last_math_font, last_reported)
            == (new.len(), &newer.last_badness, &newer.last_math_font, &newer.last_reported)
            && (current, alignments) == (&newer.current, &newer.alignments);
        let count: usize = match is_rest_same.then(|| old.iter().zip(new).rposition(|(old, new)| old != new))? {
            Some(innermost) => innermost + 1,
            None if *page == newer.page => return Some(OuterLists(None)),
            None => 1,
        };
        (count <= most).then(|| OuterLists(Some((newer.page.content.clone(), new[..count].into()))))
    }

    pub(crate) fn adopt(&mut self, OuterLists(outer): &OuterLists) {
        let Some((page, lists)) = outer else { return };
        self.page.content = page.clone();
        self.enclosing.lists[..lists.len()].clone_from_slice(lists);
    }
}
