//! Turns pages into DVI, and frees them, on a second core while the next are typeset.

use std::{
    sync::mpsc::{self, Receiver, SyncSender},
    thread::{self, JoinHandle},
};

use anyhow::{Context, Result};
use quoin_boxes::Page;
use quoin_dvi::{PageTooLarge, Writer};

/// The typesetter waits once it is this many pages ahead, so that memory does not grow with the book.
const BACKLOG: usize = 16;

pub struct Pages {
    pages: SyncSender<Page>,
    written: Receiver<Result<Vec<u8>, PageTooLarge>>,
    thread: JoinHandle<Writer>,
}

impl Pages {
    pub fn start(mut writer: Writer) -> Result<Pages> {
        let ((pages, inbox), (outbox, written)) = (mpsc::sync_channel::<Page>(BACKLOG), mpsc::channel());
        let work = move || {
            for page in inbox {
                _ = outbox.send(writer.write_page(&page).map(|()| writer.drain()));
            }
            writer
        };
        let thread = thread::Builder::new().stack_size(quoin_tex::STACK_BYTES).spawn(work);
        Ok(Pages { pages, written, thread: thread.context("cannot start a thread")? })
    }

    /// Returns the bytes of the pages that have been finished meanwhile.
    pub fn ship(&self, page: Page) -> impl Iterator<Item = Result<Vec<u8>, PageTooLarge>> {
        // If the thread has died, `finish` says so.
        _ = self.pages.send(page);
        self.written.try_iter()
    }

    /// Returns the bytes of the remaining pages, and the writer for the postamble.
    pub fn finish(self) -> (Vec<Result<Vec<u8>, PageTooLarge>>, Writer) {
        drop(self.pages);
        let writer = self.thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        (self.written.into_iter().collect(), writer)
    }
}
