//! The question of which document to show, for a file that several read or a folder that has several.

use std::path::PathBuf;

use super::{Action, Model};
use crate::{
    remembered::ChosenRoot,
    window::{features::sync, shell::settings::Change},
};

#[derive(Clone, Debug)]
pub struct RootChoice {
    /// What the user has opened.
    pub path: PathBuf,
    pub is_folder: bool,
    pub roots: Vec<PathBuf>,
    /// Once it has been answered, it is kept so that the user can choose again.
    pub is_asked: bool,
}

impl Model {
    pub(super) fn choose_root(&mut self, root: Option<PathBuf>) {
        let Some(choice) = self.root_choice.take() else { return };
        if let Some(root) = root {
            self.change(Action::OpenRoot(root.clone()));
            if !choice.is_folder {
                self.change(Action::Sync(sync::Action::ShowChapter(choice.path.clone())));
                self.remember(Change::Root(ChosenRoot { path: choice.path.clone(), root }));
            }
        }
        self.root_choice = Some(RootChoice { is_asked: false, ..choice });
    }
}
