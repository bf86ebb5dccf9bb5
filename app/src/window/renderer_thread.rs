//! A thread with a renderer of its own, for a feature that reads the document's pages.

use std::{path::PathBuf, thread};

use crossbeam_channel::{Receiver, Sender};
use quoin_live::Fonts;
use quoin_render::PageRenderer;

/// Takes tasks of type `T`. The thread starts with the first, and ends when this is dropped.
pub struct RendererThread<T> {
    document: PathBuf,
    /// With the generation of the font files that its renderer reads.
    running: Option<(Sender<T>, u64)>,
}

impl<T: Send + 'static> RendererThread<T> {
    pub fn new(document: PathBuf) -> RendererThread<T> {
        RendererThread { document, running: None }
    }

    /// `serve` is the body of the thread. A new one is started when the font files are to be read again.
    pub fn send(
        &mut self,
        task: T,
        font_generation: u64,
        serve: impl FnOnce(PageRenderer, Receiver<T>) + Send + 'static,
    ) {
        self.running.take_if(|(_, known)| *known != font_generation);
        let (tasks, _) = self.running.get_or_insert_with(|| {
            let (tasks, inbox): (Sender<T>, Receiver<T>) = crossbeam_channel::unbounded();
            let document: PathBuf = self.document.clone();
            thread::spawn(move || serve(PageRenderer::new(Fonts::new(&document)), inbox));
            (tasks, font_generation)
        });
        tasks.send(task).ok();
    }
}

/// Waits for each task, and skips those that a later one has overtaken.
pub fn newest<T>(inbox: &Receiver<T>) -> impl Iterator<Item = T> {
    inbox.iter().map(|task: T| inbox.try_iter().last().unwrap_or(task))
}
