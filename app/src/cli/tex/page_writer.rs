//! Turns pages into DVI, and frees them, on a second core while the next are typeset.

use std::{
    sync::mpsc::{self, Receiver, SyncSender},
    thread::{self, JoinHandle},
};

use anyhow::{Context, Result};
use quoin_boxes::Page;
use quoin_dvi::{PageTooLarge, Writer};

/// Waking the other thread costs a tenth of a page, so it is sent several at once.
const BATCH: usize = 4;
/// The typesetter waits once it is this many batches ahead, so that memory does not grow with the book.
const BACKLOG: usize = 4;

pub struct PageWriter {
    batch: Vec<Page>,
    pages: SyncSender<Vec<Page>>,
    written: Receiver<Result<Vec<u8>, PageTooLarge>>,
    thread: JoinHandle<Writer>,
}

impl PageWriter {
    pub fn start(mut writer: Writer) -> Result<PageWriter> {
        let ((pages, inbox), (outbox, written)) = (mpsc::sync_channel::<Vec<Page>>(BACKLOG), mpsc::channel());
        let work = move || {
            for page in inbox.into_iter().flatten() {
                _ = outbox.send(writer.write_page(&page).map(|()| writer.drain()));
            }
            writer
        };
        let thread = thread::Builder::new().spawn(work);
        Ok(PageWriter { batch: Vec::new(), pages, written, thread: thread.context("cannot start a thread")? })
    }

    /// Returns the bytes of the pages that have been finished meanwhile.
    pub fn ship(&mut self, page: Page) -> impl Iterator<Item = Result<Vec<u8>, PageTooLarge>> {
        self.batch.push(page);
        if self.batch.len() == BATCH {
            // If the thread has died, `finish` says so.
            _ = self.pages.send(std::mem::take(&mut self.batch));
        }
        self.written.try_iter()
    }

    /// Returns the bytes of the remaining pages, and the writer for the postamble.
    pub fn finish(self) -> (Vec<Result<Vec<u8>, PageTooLarge>>, Writer) {
        _ = self.pages.send(self.batch);
        drop(self.pages);
        let writer = self.thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        (self.written.into_iter().collect(), writer)
    }
}
