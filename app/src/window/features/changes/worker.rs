//! The thread that compares each run's pages with those of the run before. It reads only the pages that differ.

use std::{collections::HashMap, path::PathBuf, sync::Arc};

use crossbeam_channel::Receiver;
use quoin_live::PageSource;
use quoin_render::PageRenderer;

use super::{
    Action,
    comparison::{self, Comparison},
};
use crate::window::{
    mailbox::Mailbox,
    page_lines::{self, Line},
    renderer_thread::{RendererThread, newest},
};

/// The pages of a run that came to its end. If they differ from the last, [`Action::Compared`] follows.
#[derive(Debug)]
pub struct Effect {
    pub(super) pages: Vec<PageSource>,
    pub(super) edition: u64,
    /// Otherwise they are only kept for the next.
    pub(super) is_needed: bool,
}

pub struct Worker {
    thread: RendererThread<Effect>,
    mailbox: Mailbox<Action>,
}

impl Worker {
    pub fn new(document: PathBuf, mailbox: Mailbox<Action>) -> Worker {
        Worker { thread: RendererThread::new(document), mailbox }
    }

    pub fn run(&mut self, effect: Effect) {
        let mailbox: Mailbox<Action> = self.mailbox.clone();
        // A new thread for new fonts would have no old pages, and fonts seldom change what a page says.
        self.thread.send(effect, 0, move |renderer, inbox| serve(renderer, &inbox, &mailbox));
    }
}

fn serve(mut renderer: PageRenderer, inbox: &Receiver<Effect>, mailbox: &Mailbox<Action>) {
    let Ok(mut old) = inbox.recv() else { return };
    // Those that the last comparison read. The next edit is likely to be on one of them.
    let mut known: HashMap<u64, Arc<[Line]>> = HashMap::new();
    for new in newest(inbox) {
        let earlier: HashMap<u64, Arc<[Line]>> = std::mem::take(&mut known);
        let mut lines_of = |page: &PageSource| {
            let read = || page_lines::body_of(&renderer.text(page), page.counts()[0]).into();
            let lines: Arc<[Line]> = earlier.get(&page.content_hash()).cloned().unwrap_or_else(read);
            known.insert(page.content_hash(), lines.clone());
            lines
        };
        let found: Option<Comparison> =
            new.is_needed.then(|| comparison::compare(&old.pages, &new.pages, old.edition, &mut lines_of)).flatten();
        found.into_iter().for_each(|it: Comparison| mailbox.post(Action::Compared(new.edition, it)));
        old = new;
    }
}
