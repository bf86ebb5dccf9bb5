//! Opens files, examples and web addresses. A document gets a tab of its own, unless it has one.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
    thread::JoinHandle,
};

use quoin_boxes::Severity;
use quoin_project::{RootError, is_same_file};

use super::{
    Shell, examples,
    model::{Action, RootChoice},
};
use crate::{
    remembered,
    window::{
        desktop::{Desktop, DialogAnswer},
        document::Notice,
        features::sync,
        url::ExternalUrl,
        widgets::paths,
    },
};

const NO_DIALOG: &str = "There is no file dialog on this system. Install xdg-desktop-portal or zenity, drop a file on \
                         the window, or name one on the command line.";

impl Shell {
    pub(super) fn tabs_of(&self, root: &Path) -> impl Iterator<Item = usize> {
        let has_it = move |&tab: &usize| {
            self.tabs[tab].model.document.as_ref().is_some_and(|it| it.path == root || is_same_file(&it.path, root))
        };
        (0..self.tabs.len()).filter(has_it)
    }

    /// Makes sure that the active tab is one for a new document.
    fn make_room(&mut self) {
        if self.link.is_none() && self.model().document.is_some() {
            self.add_tab(self.model().settings.clone());
        }
    }

    /// `path` is what the user has opened: the root, a chapter or a folder.
    fn show_root(&mut self, root: &Path, path: &Path) {
        let known: Option<usize> = self.tabs_of(root).next();
        match known {
            Some(tab) => self.activate(tab),
            None => {
                self.make_room();
                self.act_in(self.active, Action::OpenRoot(root.into()));
            }
        }
        if root != path && !path.is_dir() {
            self.act_in(self.active, Action::Sync(sync::Action::ShowChapter(path.into())));
        }
    }

    pub(super) fn open_root_of(&mut self, path: PathBuf) {
        let notify = |severity: Option<Severity>, text: String| Action::Notify(Notice::new(severity, text));
        let rest: Action = match quoin_project::find_documents(&path) {
            Ok(roots) if roots.len() <= 1 => return self.show_root(roots.first().unwrap_or(&path), &path),
            Ok(roots) => {
                let chosen: Option<PathBuf> =
                    remembered::root_among(&self.model().settings.roots, &path, &roots).cloned();
                match &chosen {
                    Some(root) => self.show_root(root, &path),
                    None => self.make_room(),
                }
                Action::FoundRoots(RootChoice { is_folder: path.is_dir(), path, roots, is_asked: chosen.is_none() })
            }
            Err(error @ RootError::Missing { .. }) => {
                self.show_root(&path, &path);
                notify(None, format!("Shown by itself: {error}."))
            }
            Err(error) => notify(Some(Severity::Error), format!("Cannot open the file: {error}.")),
        };
        self.act_in(self.active, rest);
    }

    pub(super) fn open_example(&mut self, example: examples::Example) {
        let folder = self.data_folder.clone().unwrap_or_else(|| std::env::temp_dir().join("quoin"));
        let notice = match examples::copy_in(&folder, example) {
            Ok(path) => {
                let hint =
                    "This is your own copy. Edit it and save, and the page follows. File > Copy Path has its name.";
                let detail = vec![paths::full(&path)];
                self.act_in(self.active, Action::Open(path));
                Notice { detail, ..Notice::new(None, hint) }
            }
            Err(error) => {
                Notice::new(Severity::Error, format!("Cannot copy the example to {}: {error}", folder.display()))
            }
        };
        self.act_in(self.active, Action::Notify(notice));
    }

    pub(super) fn ask_for_file(&mut self) {
        if self.dialog.as_ref().is_some_and(|dialog| !dialog.is_finished()) {
            return;
        }
        let latest = self.model().settings.recent.first().and_then(|recent| recent.path.parent()).map(Path::to_owned);
        self.dialog = Some(self.ask_desktop(move |desktop| match desktop.ask_for_document(latest.as_deref()) {
            DialogAnswer::Chosen(path) => Some(Action::Open(path)),
            DialogAnswer::Cancelled => None,
            DialogAnswer::NoDialog => Some(Action::Notify(Notice::new(Severity::Error, NO_DIALOG))),
        }));
    }

    pub(super) fn open_url(&self, url: ExternalUrl) {
        self.ask_desktop(move |desktop| {
            let text = format!("No program could be started for this address: {}", desktop.open(&url).err()?);
            Some(Action::Notify(Notice { detail: vec![url.as_str().to_owned()], ..Notice::new(Severity::Error, text) }))
        });
    }

    fn ask_desktop(&self, ask: impl FnOnce(&dyn Desktop) -> Option<Action> + Send + 'static) -> JoinHandle<()> {
        let desktop: Arc<dyn Desktop> = self.desktop.clone();
        self.mailbox.spawn(move || ask(&*desktop))
    }
}
