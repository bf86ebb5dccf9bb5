//! The thread that reads the pages' text: for one page, for the clipboard, or to search them all.

use std::{
    collections::{HashMap, HashSet},
    sync::Arc,
    thread,
    time::{Duration, Instant},
};

use crossbeam_channel::{Receiver, Sender};
use quoin_dvi::Page;
use quoin_render::{Query, Renderer, SearchIndex};

use super::{
    Action,
    search::{self, Found, Match},
    texts::Key,
};
use crate::window::{model, shell::Mailbox};

/// How often a long search tells what it has found so far.
const REPORT_INTERVAL: Duration = Duration::from_millis(100);

pub enum Job {
    Text(Key, Page),
    /// From the position `start` on the first page to `end` on the last.
    Copy {
        pages: Vec<Page>,
        start: usize,
        end: usize,
    },
    /// It replaces any search in progress.
    Search(Query, Arc<[Page]>),
    StopSearch,
}

/// The thread ends when the sender is dropped.
pub fn spawn(renderer: Renderer, mailbox: Mailbox) -> Sender<Job> {
    let (jobs, inbox) = crossbeam_channel::unbounded();
    thread::spawn(move || Reader { renderer, mailbox, indexes: HashMap::new(), scan: None }.serve(&inbox));
    jobs
}

struct Scan {
    found: Found,
    next_page: usize,
    reported: Instant,
}

struct Reader {
    renderer: Renderer,
    mailbox: Mailbox,
    /// By the pages' content, so that after a save only the changed pages are read again.
    indexes: HashMap<u64, SearchIndex>,
    scan: Option<Scan>,
}

impl Reader {
    /// A search goes on a page at a time, whenever nothing else is asked for.
    fn serve(mut self, inbox: &Receiver<Job>) {
        loop {
            match inbox.try_recv() {
                Ok(job) => self.work(job),
                Err(error) if error.is_disconnected() => return,
                Err(_) if self.scan.is_some() => self.scan = self.scan.take().and_then(|scan| self.advance(scan)),
                Err(_) => {
                    let Ok(job) = inbox.recv() else { return };
                    self.work(job);
                }
            }
        }
    }

    fn work(&mut self, job: Job) {
        match job {
            Job::Text(key, page) => self.mailbox.post(Action::Text(key, self.renderer.text(&page)).into()),
            Job::Copy { pages, start, end } => {
                let parts = pages.iter().enumerate().map(|(index, page)| {
                    let start = if index == 0 { start } else { 0 };
                    let end = if index + 1 == pages.len() { end } else { usize::MAX };
                    self.renderer.text(page).copy(start..end)
                });
                self.mailbox.post(model::Action::Copy(parts.collect()));
            }
            Job::Search(query, pages) => {
                let found = Found { query, pages, matches: Vec::new(), is_complete: false };
                self.scan = Some(Scan { found, next_page: 0, reported: Instant::now() });
            }
            Job::StopSearch => self.scan = None,
        }
    }

    fn advance(&mut self, mut scan: Scan) -> Option<Scan> {
        let Some(page) = scan.found.pages.get(scan.next_page) else {
            let current: HashSet<u64> = scan.found.pages.iter().map(Page::content_hash).collect();
            self.indexes.retain(|content, _| current.contains(content));
            self.report(Found { is_complete: true, ..scan.found });
            return None;
        };
        let index = self.indexes.entry(page.content_hash());
        let index = index.or_insert_with(|| SearchIndex::new(&self.renderer.text(page)));
        let matches = index.find(&scan.found.query).into_iter();
        scan.found.matches.extend(matches.map(|chars| Match { page: scan.next_page, chars }));
        scan.next_page += 1;
        if scan.reported.elapsed() > REPORT_INTERVAL {
            self.report(scan.found.clone());
            scan.reported = Instant::now();
        }
        Some(scan)
    }

    fn report(&self, found: Found) {
        self.mailbox.post(search::Action::Found(found).into());
    }
}
