//! The state of a search: what is typed, what was found, and which match is the current one.

use std::{ops::Range, sync::Arc};

use quoin_live::PageSource;
use quoin_render::Query;

use super::worker::TextTask;
use crate::window::document::DocumentView;

#[derive(Clone, Debug, PartialEq)]
pub struct Match {
    pub page: usize,
    pub chars: Range<usize>,
}

#[derive(Clone, Debug)]
pub struct SearchResults {
    pub query: Query,
    /// The pages that were searched.
    pub pages: Arc<[PageSource]>,
    /// In the document's order.
    pub matches: Vec<Match>,
    pub is_complete: bool,
}

#[derive(Debug, Default)]
pub struct TextSearch {
    pub is_open: bool,
    pub wants_focus: bool,
    pub typed: String,
    /// It stays until the next search reports, so that highlights do not blink.
    pub found: Option<SearchResults>,
    pub current: Option<usize>,
    /// The search whose last report is still to come.
    awaited: Option<(Query, Arc<[PageSource]>)>,
    /// A page and a position. The first match from there on becomes the current one.
    origin: (usize, usize),
    /// The current match is to be brought into view.
    pub wants_reveal: bool,
}

#[derive(Debug)]
pub enum SearchAction {
    Type(String),
    Focused,
    Close,
    Found(SearchResults),
}

impl TextSearch {
    pub fn matches(&self) -> &[Match] {
        self.found.as_ref().map_or(&[], |found| &found.matches)
    }

    pub fn is_busy(&self) -> bool {
        self.awaited.is_some()
    }

    /// A search that was closed is taken up again.
    pub fn can_step(&self) -> bool {
        !self.matches().is_empty() || !self.is_open && !self.typed.is_empty()
    }

    fn choose(&mut self, index: usize) {
        let chosen = &self.matches()[index];
        self.origin = (chosen.page, chosen.chars.start);
        self.current = Some(index);
    }

    fn receive(&mut self, found: SearchResults) {
        let is_awaited =
            |(query, pages): &(Query, Arc<[PageSource]>)| *query == found.query && Arc::ptr_eq(pages, &found.pages);
        let is_repeat = self.found.as_ref().is_some_and(|old| old.is_complete && old.query == found.query);
        if !self.awaited.as_ref().is_some_and(is_awaited) || is_repeat && !found.is_complete {
            return;
        }
        let (count, is_complete) = (found.matches.len(), found.is_complete);
        let next = found.matches.partition_point(|other| (other.page, other.chars.start) < self.origin);
        (self.found, self.current) = (Some(found), None);
        self.awaited.take_if(|_| is_complete);
        if next < count {
            self.choose(next);
        } else if is_complete && count > 0 {
            self.choose(0);
        } else if is_complete {
            self.wants_reveal = false;
        }
    }

    pub fn open(&mut self, view: DocumentView) -> Option<TextTask> {
        self.wants_focus = true;
        if std::mem::replace(&mut self.is_open, true) { None } else { self.start_from(view) }
    }

    pub fn step(&mut self, by: isize, view: DocumentView) -> Option<TextTask> {
        self.wants_reveal = true;
        let count: isize = self.matches().len() as isize;
        if count == 0 {
            return self.open(view);
        }
        let next: isize = self.current.map_or(by.min(0), |current| current as isize + by);
        self.choose(next.rem_euclid(count) as usize);
        None
    }

    pub fn apply(&mut self, action: SearchAction, view: DocumentView) -> Option<TextTask> {
        match action {
            SearchAction::Type(typed) => {
                (self.typed, self.wants_reveal) = (typed, true);
                return self.start_from(view);
            }
            SearchAction::Focused => self.wants_focus = false,
            SearchAction::Close => {
                *self = TextSearch { typed: std::mem::take(&mut self.typed), ..TextSearch::default() };
                return Some(TextTask::StopSearch);
            }
            SearchAction::Found(found) => self.receive(found),
        }
        None
    }

    /// The search goes on from the last match while that is on a page in view, and otherwise from the first such page.
    fn start_from(&mut self, view: DocumentView) -> Option<TextTask> {
        let in_view: Range<usize> = view.layout().pages_within(0.0);
        if !in_view.contains(&self.origin.0) {
            self.origin = (in_view.start, 0);
        }
        self.refresh(view)
    }

    /// Searches the pages as they are now. The view moves only if that was asked for.
    pub fn refresh(&mut self, view: DocumentView) -> Option<TextTask> {
        if !self.is_open {
            return None;
        }
        let query: Query = Query::new(&self.typed);
        if query.is_empty() {
            (self.found, self.current, self.awaited) = (None, None, None);
            return Some(TextTask::StopSearch);
        }
        let pages: Arc<[PageSource]> = view.pages().into();
        self.awaited = Some((query.clone(), pages.clone()));
        Some(TextTask::Search(query, pages))
    }

    /// The current match, if it is to be brought into view and is one for what is typed now.
    pub fn match_to_reveal(&self) -> Option<&Match> {
        let found = self.found.as_ref().filter(|found| self.wants_reveal && found.query == Query::new(&self.typed));
        found?.matches.get(self.current?)
    }

    /// The matches on a page with their numbers, unless it has changed since it was searched.
    pub fn matches_on(&self, page: usize, view: DocumentView) -> impl Iterator<Item = (usize, &Match)> + use<'_> {
        let found = self.found.as_ref().filter(|found| found.pages.get(page) == view.pages().get(page));
        let matches: &[Match] = found.map_or(&[], |found| &found.matches);
        let first: usize = matches.partition_point(|other| other.page < page);
        (first..).zip(&matches[first..]).take_while(move |(_, other)| other.page == page)
    }
}
