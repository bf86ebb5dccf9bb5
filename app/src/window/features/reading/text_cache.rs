//! The text of the pages lately pointed at or highlighted, as the worker has sent it.

use std::collections::VecDeque;

use quoin_render::PageText;

use super::worker::TextTask;
use crate::window::document::DocumentView;

/// More than can be in view at once.
const KEPT_PAGES: usize = 256;

/// A page's content, and the generation of the font files.
pub type TextKey = (u64, u64);

#[derive(Debug, Default)]
pub struct TextCache {
    /// The latest first. `None` is on its way.
    pages: VecDeque<(TextKey, Option<PageText>)>,
}

impl TextCache {
    /// `None` if it has not been asked for, and `Some(None)` while it is being read.
    pub fn get(&self, page: usize, view: DocumentView) -> Option<Option<&PageText>> {
        let key: TextKey = key(page, view)?;
        self.pages.iter().find(|(other, _)| *other == key).map(|(_, text)| text.as_ref())
    }

    /// The task that reads a page, unless it has been asked for already.
    pub fn request(&mut self, page: usize, view: DocumentView) -> Option<TextTask> {
        let key: TextKey = key(page, view).filter(|_| self.get(page, view).is_none())?;
        self.pages.push_front((key, None));
        self.pages.truncate(KEPT_PAGES);
        Some(TextTask::Text(key, view.pages()[page].clone()))
    }

    pub fn receive(&mut self, key: TextKey, text: PageText) {
        if let Some((_, place)) = self.pages.iter_mut().find(|(other, _)| *other == key) {
            *place = Some(text);
        }
    }
}

fn key(page: usize, view: DocumentView) -> Option<TextKey> {
    Some((view.pages().get(page)?.content_hash(), view.document.font_generation))
}
