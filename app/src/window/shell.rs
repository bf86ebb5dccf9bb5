//! Joins the model to the world: it feeds the model news, shows it, and carries out its effects.

use std::{
    path::{Path, PathBuf},
    thread::{self, JoinHandle},
    time::{Duration, Instant},
};

use crossbeam_channel::{Receiver, Sender};
use eframe::egui::{Context, Ui, ViewportCommand};
use quoin_boxes::Severity;

use super::{
    model::{Action, Effect, Model, Notice},
    session::Session,
    settings::{Settings, Store},
    tour,
    ui::{Chrome, paths},
};

/// Nobody cancels a dialog this quickly, so there was none.
const NO_DIALOG: Duration = Duration::from_millis(250);

/// Where the window keeps things. None where the system has no such place.
pub struct Folders {
    pub settings: Option<PathBuf>,
    pub data: Option<PathBuf>,
}

/// Lets other threads hand actions to the model.
#[derive(Clone, Debug)]
pub struct Mailbox {
    actions: Sender<Action>,
    pub ctx: Context,
}

impl Mailbox {
    pub fn post(&self, action: Action) {
        self.actions.send(action).ok();
        self.ctx.request_repaint();
    }
}

pub struct Shell {
    pub model: Model,
    pub session: Option<Session>,
    document_settings: quoin_live::Settings,
    data_folder: Option<PathBuf>,
    store: Option<Store>,
    mailbox: Mailbox,
    inbox: Receiver<Action>,
    dialog: Option<JoinHandle<()>>,
    chrome: Chrome,
}

impl Shell {
    pub fn new(ctx: &Context, folders: Folders, document_settings: quoin_live::Settings) -> Shell {
        let (actions, inbox) = crossbeam_channel::unbounded();
        let mailbox = Mailbox { actions, ctx: ctx.clone() };
        let warnings = mailbox.clone();
        let warn = move |text| warnings.post(Action::Notify(Notice::new(Severity::Warning, text)));
        let (store, settings) = folders.settings.map(|folder| Store::open(folder.join("settings.json"), warn)).unzip();
        let mut model = Model::new(settings.unwrap_or_else(Settings::default));
        model.mailbox = Some(mailbox.clone());
        Shell {
            model,
            session: None,
            document_settings,
            data_folder: folders.data,
            store,
            mailbox,
            inbox,
            dialog: None,
            chrome: Chrome::new(ctx),
        }
    }

    /// Takes in what other threads have sent so far, and no more: a run may ship pages without end.
    pub fn receive(&mut self) {
        let news = self.session.iter().flat_map(|session| session.news.try_iter().take(session.news.len()));
        let actions: Vec<Action> = news.map(Action::News).chain(self.inbox.try_iter()).collect();
        actions.into_iter().for_each(|action| self.act(action));
    }

    pub fn show(&mut self, ui: &mut Ui) {
        let mut tiles = self.session.as_mut().map(|session| &mut session.tiles);
        tiles.iter_mut().for_each(|tiles| tiles.begin_frame());
        let mut actions = self.chrome.show(ui, &self.model, tiles.as_deref_mut());
        if let (Some(tiles), Some(document)) = (tiles, &self.model.document) {
            tiles.end_frame();
            let problems = tiles.problems().filter(|problems| *problems != document.drawing_problems);
            actions.splice(..0, problems.map(Action::DrawingProblems));
            actions.splice(..0, tiles.has_replaced_a_page().then(|| Action::PageShown(Instant::now())));
        }
        for action in actions {
            self.act(action);
            ui.ctx().request_repaint();
        }
    }

    pub fn act(&mut self, action: Action) {
        let actions = if let Action::Open(path) = action { super::sync::opening(path) } else { vec![action] };
        for action in actions {
            self.model.apply(action).into_iter().for_each(|effect| self.perform(effect));
        }
    }

    fn perform(&mut self, effect: Effect) {
        let ctx = &self.mailbox.ctx;
        match effect {
            Effect::Watch(path) => self.session = Some(Session::open(&path, self.document_settings.clone(), ctx)),
            Effect::Unwatch => self.session = None,
            Effect::Stop => self.session.iter().for_each(|session| session.document.stop()),
            Effect::Rebuild => self.session.iter().for_each(|session| session.document.rebuild()),
            Effect::AskForFile => self.ask_for_file(),
            Effect::OpenExample(example) => self.open_example(example),
            Effect::Copy(text) => ctx.copy_text(text),
            Effect::Remember(change) => self.store.iter().for_each(|store| store.record(change.clone())),
            Effect::Quit => ctx.send_viewport_cmd(ViewportCommand::Close),
        }
    }

    fn open_example(&mut self, example: tour::Example) {
        let folder = self.data_folder.clone().unwrap_or_else(|| std::env::temp_dir().join("quoin"));
        let notice = match tour::copy_in(&folder, example) {
            Ok(path) => {
                let hint =
                    "This is your own copy. Edit it and save, and the page follows. File > Copy Path has its name.";
                let detail = vec![paths::full(&path)];
                self.act(Action::Open(path));
                Notice { detail, ..Notice::new(None, hint) }
            }
            Err(error) => {
                Notice::new(Severity::Error, format!("Cannot copy the example to {}: {error}", folder.display()))
            }
        };
        self.act(Action::Notify(notice));
    }

    fn ask_for_file(&mut self) {
        if self.dialog.as_ref().is_some_and(|dialog| !dialog.is_finished()) {
            return;
        }
        let latest = self.model.settings.recent.first().and_then(|recent| recent.path.parent()).map(Path::to_owned);
        let mailbox = self.mailbox.clone();
        self.dialog = Some(thread::spawn(move || {
            if let Some(action) = run_dialog(latest) {
                mailbox.post(action);
            }
        }));
    }
}

fn run_dialog(folder: Option<PathBuf>) -> Option<Action> {
    let dialog = rfd::FileDialog::new()
        .set_title("Open a TeX or DVI file")
        .add_filter("TeX and DVI files", &["tex", "ltx", "dvi"])
        .add_filter("All files", &["*"]);
    let asked = Instant::now();
    let path = folder.into_iter().fold(dialog, rfd::FileDialog::set_directory).pick_file();
    let advice = "There is no file dialog on this system. Install xdg-desktop-portal or zenity, drop a file on the \
                  window, or name one on the command line.";
    let missing = || (asked.elapsed() < NO_DIALOG).then(|| Action::Notify(Notice::new(Severity::Error, advice)));
    path.map(Action::Open).or_else(missing)
}

impl eframe::App for Shell {
    /// This runs while the window is hidden too, so that news does not pile up.
    fn logic(&mut self, _: &Context, _: &mut eframe::Frame) {
        self.receive();
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        self.show(ui);
    }

    fn on_exit(&mut self, _: Option<&eframe::glow::Context>) {
        self.store = None;
    }
}
