//! The thread that reads the pages' links and outline. After a save it reads only the pages that changed.

use std::{
    collections::HashMap,
    path::{Path, PathBuf},
    sync::Arc,
};

use crossbeam_channel::Receiver;
use quoin_dvi::{Page, Paper};
use quoin_render::{Navigation, Renderer};

use super::{Action, index::LinkIndex};
use crate::window::{mailbox::Mailbox, renderer_thread::RendererThread};

/// Asks for the links of these pages, which come as [`Action::Indexed`].
#[derive(Debug)]
pub struct Effect {
    pub(super) pages: Vec<Page>,
    pub(super) paper: Paper,
    pub(super) font_generation: u64,
}

pub struct Worker {
    document: PathBuf,
    thread: RendererThread<Effect>,
    mailbox: Mailbox<Action>,
}

impl Worker {
    pub fn new(document: PathBuf, mailbox: Mailbox<Action>) -> Worker {
        Worker { thread: RendererThread::new(document.clone()), document, mailbox }
    }

    pub fn run(&mut self, effect: Effect) {
        let (document, mailbox, font_generation) =
            (self.document.clone(), self.mailbox.clone(), effect.font_generation);
        self.thread.send(effect, font_generation, move |renderer, inbox| serve(renderer, &inbox, &document, &mailbox));
    }
}

fn serve(mut renderer: Renderer, inbox: &Receiver<Effect>, document: &Path, mailbox: &Mailbox<Action>) {
    let (mut known, mut posted): (PageLinkCache, Option<Arc<LinkIndex>>) = Default::default();
    for effect in inbox {
        let Effect { pages, paper, .. } = inbox.try_iter().last().unwrap_or(effect);
        let index: Arc<LinkIndex> = Arc::new(known.index(&pages, paper, |page| renderer.navigation(page, paper)));
        // Most saves change no link, and need no further frame.
        if posted.replace(index.clone()).as_ref() != Some(&index) {
            mailbox.post(Action::Indexed(document.to_owned(), index));
        }
    }
}

/// The pages of the last index, by their content.
#[derive(Default)]
pub struct PageLinkCache {
    pages: HashMap<u64, Arc<Navigation>>,
    paper: Paper,
}

impl PageLinkCache {
    pub fn index(&mut self, pages: &[Page], paper: Paper, mut read: impl FnMut(&Page) -> Navigation) -> LinkIndex {
        if std::mem::replace(&mut self.paper, paper) != paper {
            self.pages.clear();
        }
        let look_up = |page: &Page| {
            let content = page.content_hash();
            (content, self.pages.entry(content).or_insert_with(|| Arc::new(read(page))).clone())
        };
        let pages: Vec<_> = pages.iter().map(look_up).collect();
        self.pages = pages.iter().cloned().collect();
        LinkIndex::new(&pages, paper)
    }
}
