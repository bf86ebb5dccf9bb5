//! The text of the pages lately pointed at or highlighted, and the way to the thread that reads it.

use std::collections::VecDeque;

use crossbeam_channel::Sender;
use quoin_live::Fonts;
use quoin_render::{PageText, Renderer};

use super::reader::{self, Job};
use crate::window::model::Model;

/// More than can be in view at once.
const KEPT_PAGES: usize = 256;

/// A page's content, and the edition of the font files.
pub type Key = (u64, u64);

#[derive(Debug, Default)]
pub struct Texts {
    /// With the edition of the font files that it reads.
    reader: Option<(Sender<Job>, u64)>,
    /// The latest first. `None` is on its way.
    pages: VecDeque<(Key, Option<PageText>)>,
}

impl Texts {
    pub fn receive(&mut self, key: Key, text: PageText) {
        if let Some((_, place)) = self.pages.iter_mut().find(|(other, _)| *other == key) {
            *place = Some(text);
        }
    }
}

fn key(model: &Model, page: usize) -> Option<Key> {
    let document = model.document.as_ref()?;
    Some((document.pages().get(page)?.content_hash(), document.font_edition))
}

/// `None` if it has not been asked for, and `Some(None)` while it is being read.
pub fn get(model: &Model, page: usize) -> Option<Option<&PageText>> {
    let key = key(model, page)?;
    model.reading.texts.pages.iter().find(|(other, _)| *other == key).map(|(_, text)| text.as_ref())
}

pub fn request(model: &mut Model, page: usize) {
    let Some((key, document)) = key(model, page).zip(model.document.as_ref()) else { return };
    if get(model, page).is_none() {
        send(model, Job::Text(key, document.pages()[page].clone()));
        let pages = &mut model.reading.texts.pages;
        pages.push_front((key, None));
        pages.truncate(KEPT_PAGES);
    }
}

pub fn send(model: &mut Model, job: Job) {
    let Some((document, mailbox)) = model.document.as_ref().zip(model.mailbox.as_ref()) else { return };
    let (reader, edition) = (&mut model.reading.texts.reader, document.font_edition);
    reader.take_if(|(_, known)| *known != edition);
    let (jobs, _) = reader
        .get_or_insert_with(|| (reader::spawn(Renderer::new(Fonts::new(&document.path)), mailbox.clone()), edition));
    jobs.send(job).ok();
}
