//! A page as it is shown: with what it inherits from earlier pages, and the stamp of its figures.

use std::{cell::RefCell, sync::Arc};

use quoin_compose::SpecialRole;
use quoin_dvi::{CarriedFigure, Mark, Page};

use super::FigureReader;

/// Lives as long as its page, whose specials are so read only once.
pub(crate) struct ShownPage {
    /// Those of its specials that include a figure or are not drawn, each once.
    pub(super) roles: Vec<SpecialRole>,
    /// As it was last shown, with its stamp.
    latest: RefCell<(Page, u64)>,
}

impl ShownPage {
    pub fn new(page: &Page) -> ShownPage {
        let marks = page.has_specials().then(|| page.marks(|_| None)).into_iter().flatten();
        let roles = marks.filter_map(|mark| match mark {
            Mark::Special(special) => SpecialRole::of(special.bytes),
            _ => None,
        });
        let mut seen = rustc_hash::FxHashSet::default();
        ShownPage { roles: roles.filter(|role| seen.insert(role.clone())).collect(), latest: (page.clone(), 0).into() }
    }

    pub fn has_roles(&self) -> bool {
        !self.roles.is_empty()
    }

    pub fn latest(&self) -> Page {
        self.latest.borrow().0.clone()
    }

    /// It is the same value as last time unless its figures, or what earlier pages leave to it, have changed.
    pub fn show(&self, previous: Option<&Page>, reader: &mut FigureReader) -> Page {
        let (mut all_stamps, mut carried): (u64, Vec<CarriedFigure>) = (0, Vec::new());
        for role in &self.roles {
            let SpecialRole::Figure { name, .. } = role else { continue };
            let stamp: u64 = reader.figure(name.as_ref()).map_or(0, |figure| figure.stamp);
            let written: Option<Arc<[u8]>> = reader.written(name.as_ref());
            all_stamps = all_stamps.rotate_left(7) ^ if written.is_some() { !stamp } else { stamp };
            carried.extend(written.map(|bytes: Arc<[u8]>| CarriedFigure { name: name.clone(), bytes, stamp }));
        }
        let (page, old_stamp) = &mut *self.latest.borrow_mut();
        if std::mem::replace(old_stamp, all_stamps) != all_stamps {
            *page = page.carrying(carried, all_stamps);
        }
        if let Some(previous) = previous {
            *page = page.following(previous);
        }
        page.clone()
    }
}
