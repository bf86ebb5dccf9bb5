//! The thread that reads the pages' links and outline. After a save it reads only the pages that changed.

use std::{collections::HashMap, path::PathBuf, sync::Arc, thread};

use crossbeam_channel::Sender;
use quoin_dvi::{Page, Paper};
use quoin_live::Fonts;
use quoin_render::{Navigation, Renderer};

use super::{Action, atlas::Atlas};
use crate::window::shell::Mailbox;

pub type Job = (Vec<Page>, Paper);

/// For the document at `path`. The thread ends when the sender is dropped.
pub fn spawn(path: PathBuf, mailbox: Mailbox) -> Sender<Job> {
    let (jobs, inbox) = crossbeam_channel::unbounded::<Job>();
    thread::spawn(move || {
        let (mut renderer, mut known, mut posted) = (Renderer::new(Fonts::new(&path)), Known::default(), None);
        for job in &inbox {
            let (pages, paper) = inbox.try_iter().last().unwrap_or(job);
            let atlas = Arc::new(known.chart(&pages, paper, |page| renderer.navigation(page, paper)));
            // Most saves change no link, and need no further frame.
            if posted.replace(atlas.clone()).as_ref() != Some(&atlas) {
                mailbox.post(Action::Charted(path.clone(), atlas).into());
            }
        }
    });
    jobs
}

/// The pages of the last atlas, by their content.
#[derive(Default)]
pub struct Known {
    pages: HashMap<u64, Arc<Navigation>>,
    paper: Paper,
}

impl Known {
    pub fn chart(&mut self, pages: &[Page], paper: Paper, mut read: impl FnMut(&Page) -> Navigation) -> Atlas {
        if std::mem::replace(&mut self.paper, paper) != paper {
            self.pages.clear();
        }
        let look_up = |page: &Page| {
            let content = page.content_hash();
            (content, self.pages.entry(content).or_insert_with(|| Arc::new(read(page))).clone())
        };
        let pages: Vec<_> = pages.iter().map(look_up).collect();
        self.pages = pages.iter().cloned().collect();
        Atlas::new(&pages, paper)
    }
}
