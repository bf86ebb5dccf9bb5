//! Pages without their margins.

mod crops;
#[cfg(test)]
mod tests;
mod worker;

use serde::{Deserialize, Serialize};
pub use worker::{Effect, Worker};

use crate::window::{
    document::{Crop, DocumentView, OpenDocument},
    request::ShellRequest,
};

#[derive(Debug, Default)]
pub struct State {
    pub settings: Settings,
    /// The edition and the turns of the pages that the worker was last given.
    measured: Option<(u64, Vec<u16>)>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    pub on: bool,
}

/// The worker's answer: a crop for each page.
#[derive(Debug)]
pub struct Measured(pub Vec<Crop>);

impl State {
    pub fn on_new_document(&mut self) {
        self.measured = None;
    }

    /// Has the pages measured, if they are to be cropped, are settled, and have not been.
    pub fn keep_up(&mut self, view: DocumentView) -> Option<ShellRequest<Effect>> {
        let OpenDocument { edition, paper, font_generation, .. } = *view.document;
        let rotations: &[u16] = view.document.rotations();
        let is_known: bool =
            self.measured.as_ref().is_some_and(|(known, turns)| *known == edition && turns == rotations);
        if !self.settings.on || is_known || view.document.progress.is_some() {
            return None;
        }
        self.measured = Some((edition, rotations.into()));
        Some(ShellRequest::Run(Effect {
            pages: view.pages().to_vec(),
            rotations: rotations.into(),
            paper,
            font_generation,
        }))
    }
}
