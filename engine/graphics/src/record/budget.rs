//! Stops a drawing that would fill the memory.

use std::{
    cell::Cell,
    panic::{self, AssertUnwindSafe},
};

/// Why there is no picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PictureError {
    /// It takes too much memory, or is nested too deeply.
    TooComplex,
    ImageTooLarge {
        width: u32,
        height: u32,
    },
    Unreadable,
}

/// The bytes that a drawing has taken so far, and may take.
pub struct Budget {
    spent: Cell<usize>,
    limit: usize,
}

impl Budget {
    /// With nothing spent.
    pub fn new(limit: usize) -> Budget {
        Budget { spent: Cell::new(0), limit }
    }

    /// Runs `work` until it ends, overspends a budget, or makes the PDF interpreter panic.
    pub fn enforce<T>(work: impl FnOnce() -> T) -> Result<T, PictureError> {
        let outcome = panic::catch_unwind(AssertUnwindSafe(work));
        outcome.map_err(|cause| cause.downcast().map_or(PictureError::Unreadable, |error: Box<PictureError>| *error))
    }

    /// Only inside [`Budget::enforce`], to which it unwinds once the limit is passed.
    pub fn spend(&self, bytes: usize) {
        self.spent.set(self.spent.get().saturating_add(bytes));
        if self.spent.get() > self.limit {
            give_up(PictureError::TooComplex);
        }
    }

    pub(crate) fn spent(&self) -> usize {
        self.spent.get()
    }
}

/// The interpreter has no other way to be stopped. Unlike a panic, this prints nothing.
pub fn give_up(error: PictureError) -> ! {
    panic::resume_unwind(Box::new(error))
}
