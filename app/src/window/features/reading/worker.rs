//! The thread that reads the pages' text: for one page, for the clipboard, or to search or count them all.

use std::{
    collections::{HashMap, HashSet},
    path::PathBuf,
    sync::Arc,
    time::{Duration, Instant},
};

use crossbeam_channel::Receiver;
use quoin_live::PageSource;
use quoin_render::{PageRenderer, Query, SearchIndex};

use super::{
    Action, SearchAction,
    search::{Match, SearchResults},
    text_cache::TextKey,
    word_count,
};
use crate::window::{mailbox::Mailbox, renderer_thread::RendererThread};

/// How often a long search tells what it has found so far.
const REPORT_INTERVAL: Duration = Duration::from_millis(100);

#[derive(Debug)]
pub struct Effect {
    pub(super) task: TextTask,
    pub(super) font_generation: u64,
}

#[derive(Debug)]
pub enum TextTask {
    Text(TextKey, PageSource),
    Copy(TextSpan),
    Count(word_count::Request),
    /// It replaces any search in progress.
    Search(Query, Arc<[PageSource]>),
    StopSearch,
}

/// From the position `start` on the first page to `end` on the last.
#[derive(Debug)]
pub struct TextSpan {
    pub pages: Vec<PageSource>,
    pub start: usize,
    pub end: usize,
}

impl TextSpan {
    pub fn read(&self, renderer: &mut PageRenderer) -> String {
        let parts = self.pages.iter().enumerate().map(|(index, page)| {
            let start: usize = if index == 0 { self.start } else { 0 };
            let end: usize = if index + 1 == self.pages.len() { self.end } else { usize::MAX };
            renderer.text(page).copy(start..end)
        });
        parts.collect()
    }
}

pub struct Worker {
    thread: RendererThread<TextTask>,
    mailbox: Mailbox<Action>,
    clipboard: Mailbox<String>,
}

impl Worker {
    /// Copied text goes to `clipboard`, which it reaches even if the document has been closed by then.
    pub fn new(document: PathBuf, mailbox: Mailbox<Action>, clipboard: Mailbox<String>) -> Worker {
        Worker { thread: RendererThread::new(document), mailbox, clipboard }
    }

    pub fn run(&mut self, Effect { task, font_generation }: Effect) {
        let (mailbox, clipboard) = (self.mailbox.clone(), self.clipboard.clone());
        self.thread.send(task, font_generation, move |renderer: PageRenderer, inbox: Receiver<TextTask>| {
            TextReader { renderer, mailbox, clipboard, indexes: HashMap::new(), scan: None }.serve(&inbox);
        });
    }
}

struct SearchInProgress {
    found: SearchResults,
    next_page: usize,
    reported: Instant,
}

struct TextReader {
    renderer: PageRenderer,
    mailbox: Mailbox<Action>,
    clipboard: Mailbox<String>,
    /// By the pages' content, so that after a save only the changed pages are read again.
    indexes: HashMap<u64, SearchIndex>,
    scan: Option<SearchInProgress>,
}

impl TextReader {
    /// A search goes on a page at a time, whenever nothing else is asked for.
    fn serve(mut self, inbox: &Receiver<TextTask>) {
        loop {
            match inbox.try_recv() {
                Ok(task) => self.work(task),
                Err(error) if error.is_disconnected() => return,
                Err(_) if self.scan.is_some() => self.scan = self.scan.take().and_then(|scan| self.advance(scan)),
                Err(_) => {
                    let Ok(task) = inbox.recv() else { return };
                    self.work(task);
                }
            }
        }
    }

    fn work(&mut self, task: TextTask) {
        match task {
            TextTask::Text(key, page) => self.mailbox.post(Action::Text(key, self.renderer.text(&page))),
            TextTask::Copy(span) => self.clipboard.post(span.read(&mut self.renderer)),
            TextTask::Count(request) => self.mailbox.post(Action::Counted(request.count(&mut self.renderer))),
            TextTask::Search(query, pages) => {
                let found = SearchResults { query, pages, matches: Vec::new(), is_complete: false };
                self.scan = Some(SearchInProgress { found, next_page: 0, reported: Instant::now() });
            }
            TextTask::StopSearch => self.scan = None,
        }
    }

    fn advance(&mut self, mut scan: SearchInProgress) -> Option<SearchInProgress> {
        let Some(page) = scan.found.pages.get(scan.next_page) else {
            let current: HashSet<u64> = scan.found.pages.iter().map(PageSource::content_hash).collect();
            self.indexes.retain(|content, _| current.contains(content));
            self.report(SearchResults { is_complete: true, ..scan.found });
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

    fn report(&self, found: SearchResults) {
        self.mailbox.post(Action::Search(SearchAction::Found(found)));
    }
}
