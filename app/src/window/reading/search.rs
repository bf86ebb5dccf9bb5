//! The state of a search: what is typed, what was found, and which match is the current one.

use std::{ops::Range, sync::Arc};

use quoin_dvi::Page;
use quoin_render::Query;

use super::{reader::Job, rect_pt, texts};
use crate::window::model::{self, Model};

#[derive(Clone, Debug, PartialEq)]
pub struct Match {
    pub page: usize,
    pub chars: Range<usize>,
}

#[derive(Clone, Debug)]
pub struct Found {
    pub query: Query,
    /// The pages that were searched.
    pub pages: Arc<[Page]>,
    /// In the document's order.
    pub matches: Vec<Match>,
    pub is_complete: bool,
}

#[derive(Debug, Default)]
pub struct Search {
    pub is_open: bool,
    pub wants_focus: bool,
    pub typed: String,
    /// It stays until the next search reports, so that highlights do not blink.
    pub found: Option<Found>,
    pub current: Option<usize>,
    /// The search whose last report is still to come.
    awaited: Option<(Query, Arc<[Page]>)>,
    /// A page and a position. The first match from there on becomes the current one.
    origin: (usize, usize),
    wants_reveal: bool,
}

#[derive(Debug)]
pub enum Action {
    Type(String),
    Focused,
    Close,
    Found(Found),
}

impl From<Action> for model::Action {
    fn from(action: Action) -> model::Action {
        super::Action::Search(action).into()
    }
}

impl Search {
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

    fn receive(&mut self, found: Found) {
        let is_awaited =
            |(query, pages): &(Query, Arc<[Page]>)| *query == found.query && Arc::ptr_eq(pages, &found.pages);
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
}

pub fn open(model: &mut Model) {
    model.reading.search.wants_focus = true;
    if !std::mem::replace(&mut model.reading.search.is_open, true) {
        refresh(model);
        start_from_view(model);
    }
}

pub fn step(model: &mut Model, by: isize) {
    let search = &mut model.reading.search;
    search.wants_reveal = true;
    let count = search.matches().len() as isize;
    if count > 0 {
        let next = search.current.map_or(by.min(0), |current| current as isize + by);
        search.choose(next.rem_euclid(count) as usize);
    } else {
        open(model);
    }
}

pub fn apply(model: &mut Model, action: Action) {
    let search = &mut model.reading.search;
    match action {
        Action::Type(typed) => {
            (search.typed, search.wants_reveal) = (typed, true);
            refresh(model);
            start_from_view(model);
        }
        Action::Focused => search.wants_focus = false,
        Action::Close => {
            *search = Search { typed: std::mem::take(&mut search.typed), ..Search::default() };
            texts::send(model, Job::StopSearch);
        }
        Action::Found(found) => search.receive(found),
    }
}

/// The search goes on from the last match while that is on a page in view, and otherwise from the first such page.
fn start_from_view(model: &mut Model) {
    let (in_view, search) = (model.layout().pages_within(0.0), &mut model.reading.search);
    if !in_view.contains(&search.origin.0) {
        search.origin = (in_view.start, 0);
    }
}

/// Searches the pages as they are now. The view moves only if that was asked for.
pub fn refresh(model: &mut Model) {
    let search = &mut model.reading.search;
    let Some(document) = model.document.as_ref().filter(|_| search.is_open) else { return };
    let query = Query::new(&search.typed);
    if query.is_empty() {
        (search.found, search.current, search.awaited) = (None, None, None);
        return texts::send(model, Job::StopSearch);
    }
    let pages: Arc<[Page]> = document.pages().into();
    search.awaited = Some((query.clone(), pages.clone()));
    texts::send(model, Job::Search(query, pages));
}

/// Brings the current match into view, if that was asked for, as soon as its place is known.
pub fn reveal(model: &mut Model) -> Option<model::Action> {
    let search = &model.reading.search;
    let found =
        search.found.as_ref().filter(|found| search.wants_reveal && found.query == Query::new(&search.typed))?;
    let Match { page, chars } = found.matches[search.current?].clone();
    texts::request(model, page);
    let rect = texts::get(model, page)??.rects(chars).next();
    model.reading.search.wants_reveal = false;
    Some(model::Action::Reveal { page, rect_pt: rect_pt(rect?) })
}

/// The matches on a page with their numbers, unless it has changed since it was searched.
pub fn matches_on(model: &Model, page: usize) -> impl Iterator<Item = (usize, &Match)> {
    let shown = model.document.as_ref().and_then(|document| document.pages().get(page));
    let found = model.reading.search.found.as_ref().filter(|found| found.pages.get(page) == shown);
    let matches = found.map_or(&[][..], |found| &found.matches);
    let first = matches.partition_point(|other| other.page < page);
    (first..).zip(&matches[first..]).take_while(move |(_, other)| other.page == page)
}
