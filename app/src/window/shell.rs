//! Joins the model to the world: it feeds the model news, shows it, and carries out its effects.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
    thread::{self, JoinHandle},
    time::Instant,
};

use crossbeam_channel::{Receiver, Sender};
use eframe::egui::{Context, Ui, ViewportCommand};
use quoin_boxes::Severity;

use super::{
    desktop::{Answer, Desktop},
    exporting,
    model::{Action, Effect, Model, Notice},
    navigation::Address,
    session::Session,
    settings::{Settings, Store},
    tour,
    ui::{Chrome, paths},
};

const NO_DIALOG: &str = "There is no file dialog on this system. Install xdg-desktop-portal or zenity, drop a file on \
                         the window, or name one on the command line.";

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
    desktop: Arc<dyn Desktop>,
    dialog: Option<JoinHandle<()>>,
    chrome: Chrome,
}

impl Shell {
    pub fn new(
        ctx: &Context,
        folders: Folders,
        document_settings: quoin_live::Settings,
        desktop: Arc<dyn Desktop>,
    ) -> Shell {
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
            desktop,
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
            Effect::AskForDestination(suggestion) => {
                self.consult(move |desktop| {
                    Some(exporting::Action::Answered(desktop.ask_for_destination(&suggestion)).into())
                });
            }
            Effect::OpenAddress(address) => self.open_address(address),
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
        self.dialog = Some(self.consult(move |desktop| match desktop.ask_for_document(latest.as_deref()) {
            Answer::Chosen(path) => Some(Action::Open(path)),
            Answer::Cancelled => None,
            Answer::NoDialog => Some(Action::Notify(Notice::new(Severity::Error, NO_DIALOG))),
        }));
    }

    fn open_address(&self, address: Address) {
        self.consult(move |desktop| {
            let text = format!("No program could be started for this address: {}", desktop.open(&address).err()?);
            Some(Action::Notify(Notice {
                detail: vec![address.as_str().to_owned()],
                ..Notice::new(Severity::Error, text)
            }))
        });
    }

    fn consult(&self, ask: impl FnOnce(&dyn Desktop) -> Option<Action> + Send + 'static) -> JoinHandle<()> {
        let (desktop, mailbox) = (self.desktop.clone(), self.mailbox.clone());
        thread::spawn(move || ask(&*desktop).into_iter().for_each(|action| mailbox.post(action)))
    }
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
