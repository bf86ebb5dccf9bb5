//! Has a changed page drawn as soon as it is shipped.
//!
//! Left to itself, the window would spend one frame on finding that it lacks tiles, and show them in the next.

use std::sync::{Arc, Mutex, PoisonError};

use crossbeam_channel::Sender;
use quoin_dvi::Page;

use super::{
    grid::{Part, Rendition},
    worker::{Job, Order},
};

/// A page in view on the desk.
#[derive(Clone, Copy)]
pub struct Sight {
    pub index: usize,
    pub rendition: Rendition,
    pub visible: Part,
}

#[derive(Clone)]
pub struct Herald {
    orders: Sender<Order>,
    /// As of the last frame.
    sights: Arc<Mutex<Vec<Sight>>>,
}

impl Herald {
    pub(super) fn new(orders: Sender<Order>) -> Herald {
        Herald { orders, sights: Arc::default() }
    }

    pub(super) fn set_sights(&self, sights: Vec<Sight>) {
        *self.sights.lock().unwrap_or_else(PoisonError::into_inner) = sights;
    }

    /// If the page is in view and has changed, the window is woken when its tiles are ready.
    pub fn announce(&self, index: usize, page: &Page) {
        let sights = self.sights.lock().unwrap_or_else(PoisonError::into_inner).clone();
        let Some(&Sight { mut rendition, visible, .. }) = sights.iter().find(|sight| sight.index == index) else {
            if sights.is_empty() && index == 0 {
                self.wake();
            }
            return;
        };
        if std::mem::replace(&mut rendition.content.0, page.content_hash()) != rendition.content.0 {
            let jobs = rendition.tiles(visible).map(|id| Job { id, page: page.clone() });
            self.orders.send(Order::Foreseen(jobs.collect())).ok();
        }
    }

    /// Wakes the window when the pages announced so far are ready.
    pub fn wake(&self) {
        self.orders.send(Order::Foreseen(Vec::new())).ok();
    }
}
