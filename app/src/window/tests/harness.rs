//! The whole window but for the screen.

use std::{fs, path::PathBuf, sync::Arc, thread, time::Duration};

use eframe::egui::{Key, Modifiers, Vec2, vec2};
use egui_kittest::{Harness, kittest::Queryable};
use tempfile::TempDir;

use super::desktop::MockDesktop;
use crate::window::{
    document::{DocumentView, OpenDocument},
    shell::{
        Folders, Shell,
        model::{Action, Model},
    },
};

pub struct Window {
    pub harness: Harness<'static, Option<Shell>>,
    pub folder: TempDir,
    pub desktop: Arc<MockDesktop>,
}

impl Window {
    pub fn new() -> Window {
        Window::start(tempfile::tempdir().unwrap(), vec2(1280.0, 720.0), 1.0)
    }

    pub fn start(folder: TempDir, size: Vec2, pixels_per_point: f32) -> Window {
        let home = folder.path().to_owned();
        let folders = move || Folders { settings: Some(home.join("config")), data: Some(home.join("data")) };
        let desktop = Arc::new(MockDesktop::default());
        let system = desktop.clone();
        let show = move |ui: &mut eframe::egui::Ui, shell: &mut Option<Shell>| {
            let shell =
                shell.get_or_insert_with(|| Shell::new(ui.ctx(), folders(), Default::default(), system.clone()));
            shell.receive();
            shell.show(ui);
        };
        let builder = Harness::builder().with_size(size).with_pixels_per_point(pixels_per_point);
        Window { harness: builder.build_ui_state(show, None), folder, desktop }
    }

    pub fn restart(self) -> Window {
        drop(self.harness);
        Window::start(self.folder, vec2(1280.0, 720.0), 1.0)
    }

    pub fn model(&self) -> &Model {
        &self.harness.state().as_ref().unwrap().model
    }

    pub fn shell(&mut self) -> &mut Shell {
        self.harness.state_mut().as_mut().unwrap()
    }

    pub fn view(&self) -> DocumentView<'_> {
        self.model().view().unwrap()
    }

    pub fn document(&self) -> &OpenDocument {
        self.model().document.as_ref().unwrap()
    }

    pub fn save(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        let path = self.folder.path().join(name);
        fs::write(&path, contents).unwrap();
        path
    }

    pub fn open(&mut self, name: &str, contents: impl AsRef<[u8]>) {
        let path = self.save(name, contents);
        self.shell().act(Action::Open(path));
        self.wait_for(|document| document.outcome.is_some());
    }

    /// Runs frames until the document is as described, and the window has stopped drawing.
    #[track_caller]
    pub fn wait_for(&mut self, is_ready: impl Fn(&OpenDocument) -> bool) {
        for _ in 0..6000 {
            let is_idle = self.harness.run_ok().is_some();
            let session = self.harness.state().as_ref().unwrap().session.as_ref().unwrap();
            if is_idle && is_ready(self.document()) && session.tiles.problems().is_some() {
                return;
            }
            thread::sleep(Duration::from_millis(10));
        }
        panic!("still waiting, with {:?}", self.document());
    }

    #[track_caller]
    pub fn wait_until(&mut self, is_ready: impl Fn(&Window) -> bool) {
        for _ in 0..6000 {
            self.harness.step();
            if is_ready(self) {
                return self.harness.run_steps(4);
            }
            thread::sleep(Duration::from_millis(10));
        }
        panic!("still waiting, with {:?}", self.model().notices());
    }

    pub fn act(&mut self, action: impl Into<Action>) {
        self.shell().act(action.into());
        self.harness.run_steps(4);
    }

    pub fn click(&mut self, label: &str) {
        self.harness.get_by_label(label).click();
        self.harness.run_steps(4);
    }

    pub fn press(&mut self, modifiers: Modifiers, key: Key) {
        self.harness.key_press_modifiers(modifiers, key);
        self.harness.run_steps(4);
    }

    pub fn shows(&self, text: &str) -> bool {
        self.harness.query_all_by_label_contains(text).next().is_some()
    }
}
