//! The thread that reads the pages' links, outline and numbers. After a save it reads only the pages that changed.

use std::{
    collections::HashMap,
    path::{Path, PathBuf},
    sync::Arc,
};

use crossbeam_channel::Receiver;
use quoin_live::{PageSource, Paper};
use quoin_render::{Navigation, Object, PageRenderer};

use super::{
    Action,
    index::LinkIndex,
    numbering::{self, PrintedNumbers},
};
use crate::window::{
    mailbox::Mailbox,
    renderer_thread::{RendererThread, newest},
};

/// Asks for the links of these pages, which come as [`Action::Indexed`].
#[derive(Debug)]
pub struct Effect {
    pub(super) pages: Vec<PageSource>,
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

fn serve(mut renderer: PageRenderer, inbox: &Receiver<Effect>, document: &Path, mailbox: &Mailbox<Action>) {
    let (mut known, mut posted): (PageLinkCache, Option<Arc<LinkIndex>>) = Default::default();
    let (mut printed, mut posted_names): (PrintedNumbers, Vec<String>) = Default::default();
    for Effect { pages, paper, .. } in newest(inbox) {
        let index: Arc<LinkIndex> = Arc::new(known.index(&pages, paper, |page| renderer.navigation(page, paper)));
        // Most saves change no link, and need no further frame.
        if posted.replace(index.clone()).as_ref() != Some(&index) {
            mailbox.post(Action::Indexed(document.to_owned(), index));
        }
        let labelled: Option<Vec<String>> =
            known.labels.as_ref().and_then(|it| numbering::from_labels(it, pages.len()));
        let names: Vec<String> = labelled.unwrap_or_else(|| printed.read(&pages, |page| renderer.text(page)));
        if std::mem::replace(&mut posted_names, names.clone()) != names {
            mailbox.post(Action::Numbered(document.to_owned(), names));
        }
    }
}

/// The pages of the last index, by their content.
#[derive(Default)]
pub struct PageLinkCache {
    pages: HashMap<u64, Arc<Navigation>>,
    paper: Paper,
    /// The document's `/PageLabels`.
    labels: Option<Object>,
}

impl PageLinkCache {
    pub fn index(
        &mut self,
        pages: &[PageSource],
        paper: Paper,
        mut read: impl FnMut(&PageSource) -> Navigation,
    ) -> LinkIndex {
        if std::mem::replace(&mut self.paper, paper) != paper {
            self.pages.clear();
        }
        let is_pdf = |page: &&PageSource| matches!(page, PageSource::Pdf(_));
        let mut read_own = |page: &PageSource| {
            let mut navigation: Navigation = read(page);
            navigation.outline.retain(|_| !is_pdf(&page));
            Arc::new(navigation)
        };
        let look_up = |page: &PageSource| {
            let content = page.content_hash();
            (content, self.pages.entry(content).or_insert_with(|| read_own(page)).clone())
        };
        let mut navigations: Vec<(u64, Arc<Navigation>)> = pages.iter().map(look_up).collect();
        self.pages = navigations.iter().cloned().collect();
        // In PDF mode the last page has the whole outline, which is no part of its content.
        if let Some((page, (_, navigation))) = pages.last().filter(is_pdf).zip(navigations.last_mut()) {
            *navigation = Arc::new(read(page));
        }
        self.labels = navigations.iter().rev().find_map(|(_, page)| page.catalog.get("PageLabels")).cloned();
        LinkIndex::new(&navigations, pages.iter().map(|page: &PageSource| page.paper(paper)).collect())
    }
}
