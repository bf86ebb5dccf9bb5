//! The whole window but for the screen.

use std::{fs, path::PathBuf, sync::Arc, thread, time::Duration};

use eframe::egui::{Event, Key, Modifiers, OutputCommand, PointerButton, Pos2, Vec2, vec2};
use egui_kittest::{Harness, kittest::Queryable};
use quoin_live::Fonts;
use quoin_render::PageRenderer;
use tempfile::TempDir;

use super::desktop::MockDesktop;
use crate::window::{
    document::{DocumentView, OpenDocument, xy},
    page_lines::{Edges, lines_of},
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

    pub fn sized(width: f32, height: f32) -> Window {
        Window::start(tempfile::tempdir().unwrap(), vec2(width, height), 1.0)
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
        self.harness.state().as_ref().unwrap().model()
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
            let session = self.harness.state().as_ref().unwrap().session().unwrap();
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

    pub fn type_text(&mut self, text: &str) {
        self.harness.event(Event::Text(text.into()));
        self.harness.run_steps(4);
    }

    /// The last text that reaches the clipboard, from the next frame on.
    #[track_caller]
    pub fn copied_text(&mut self) -> String {
        self.copied(|command| if let OutputCommand::CopyText(text) = command { Some(text.clone()) } else { None })
    }

    #[track_caller]
    pub fn copied<T>(&mut self, pick: impl Fn(&OutputCommand) -> Option<T>) -> T {
        for _ in 0..6000 {
            self.harness.step();
            if let Some(found) = self.harness.output().platform_output.commands.iter().find_map(&pick) {
                return found;
            }
            thread::sleep(Duration::from_millis(10));
        }
        panic!("nothing was copied, with {:?}", self.model().notices());
    }

    /// The first word from this page on that has this text in it: its page, and its edges.
    #[track_caller]
    pub fn find_word(&self, first_page: usize, text: &str) -> (usize, Edges) {
        let mut renderer = PageRenderer::new(Fonts::new(&self.document().path));
        let pages = self.document().pages().iter().enumerate().skip(first_page);
        let mut words = pages.flat_map(|(index, page)| {
            lines_of(&renderer.text(page))
                .into_iter()
                .flat_map(move |line| line.words.into_iter().map(move |it| (index, it)))
        });
        words.find(|(_, word)| word.text.contains(text)).map(|(page, word)| (page, word.edges)).expect(text)
    }

    pub fn on_screen(&self, page: usize, [x, y]: [f64; 2]) -> Pos2 {
        let layout = self.view().layout();
        let orientation = layout.orientation(page, self.document().rotation(page));
        let scale = layout.points_per_pt() * orientation.scale;
        let point = layout.page_corner(page) + orientation.turn(xy(x * scale, y * scale));
        self.harness.get_by_label("Pages").rect().min + vec2(point.x as f32, point.y as f32)
    }

    /// Where the middle of a word is in the window.
    #[track_caller]
    pub fn word_on_screen(&self, first_page: usize, text: &str) -> Pos2 {
        let (page, [left, top, right, bottom]) = self.find_word(first_page, text);
        self.on_screen(page, [left.midpoint(right), top.midpoint(bottom)])
    }

    /// Scrolls a word to a third of the way down the view, and returns where it is then.
    #[track_caller]
    pub fn scroll_to_word(&mut self, first_page: usize, text: &str) -> Pos2 {
        let pages = self.harness.get_by_label("Pages").rect();
        self.act(Action::Scroll(xy(
            0.0,
            f64::from(self.word_on_screen(first_page, text).y - pages.top() - pages.height() / 3.0),
        )));
        self.word_on_screen(first_page, text)
    }

    pub fn point_at(&mut self, pos: Pos2) {
        self.harness.event(Event::PointerMoved(pos));
        self.harness.run_steps(4);
    }

    pub fn click_at(&mut self, pos: Pos2, modifiers: Modifiers) {
        self.point_at(pos);
        for pressed in [true, false] {
            self.harness.event_modifiers(
                Event::PointerButton { pos, button: PointerButton::Primary, pressed, modifiers },
                modifiers,
            );
        }
        self.harness.run_steps(4);
    }

    pub fn drag(&mut self, from: Pos2, to: Pos2) {
        self.point_at(from);
        self.harness.drag_at(from);
        self.harness.run_steps(1);
        self.point_at(to);
        self.harness.drop_at(to);
        self.harness.run_steps(4);
    }

    pub fn shows(&self, text: &str) -> bool {
        self.harness.query_all_by_label_contains(text).next().is_some()
    }
}
