//! The shell: the one part that knows every feature, and that joins the model to the world.
//!
//! In each frame it applies what other threads have sent, draws the model, applies the actions that drawing returned,
//! and carries out the effects of them all. Threads are started only by effects, and no frame waits for one.

pub mod command;
pub mod examples;
mod following;
pub mod model;
mod session;
pub mod settings;
pub mod ui;

use std::{
    path::{Path, PathBuf},
    sync::Arc,
    thread::JoinHandle,
    time::Instant,
};

use crossbeam_channel::Receiver;
use eframe::egui::{Context, Popup, Ui, ViewportCommand};
use following::CursorFollower;
use model::{Action, Effect, Model, RootChoice};
use quoin_boxes::Severity;
use quoin_live::{Document, Program};
use quoin_project::RootError;
use session::Session;
use settings::Store;
use ui::WindowUi;

use super::{
    desktop::{Desktop, DialogAnswer},
    document::Notice,
    features::{exporting, problems, sync},
    mailbox::Mailbox,
    url::ExternalUrl,
    widgets::paths,
};
use crate::{
    editor_link::{EditorLink, Focus, LinkedEditor, SharedDocument},
    remembered,
};

const NO_DIALOG: &str = "There is no file dialog on this system. Install xdg-desktop-portal or zenity, drop a file on \
                         the window, or name one on the command line.";

/// Where the window keeps things. None where the system has no such place.
pub struct Folders {
    pub settings: Option<PathBuf>,
    pub data: Option<PathBuf>,
}

pub struct Shell {
    pub model: Model,
    pub session: Option<Session>,
    document_settings: quoin_live::Settings,
    data_folder: Option<PathBuf>,
    store: Option<Store>,
    ctx: Context,
    mailbox: Mailbox<Action>,
    inbox: Receiver<Action>,
    desktop: Arc<dyn Desktop>,
    dialog: Option<JoinHandle<()>>,
    ui: WindowUi,
    problems: problems::Worker,
    sync: sync::Worker,
    export: exporting::Worker,
    /// Beside `quoin lsp`.
    link: Option<(Arc<dyn LinkedEditor>, CursorFollower)>,
}

impl Shell {
    pub fn new(
        ctx: &Context,
        folders: Folders,
        document_settings: quoin_live::Settings,
        desktop: Arc<dyn Desktop>,
    ) -> Shell {
        let (mailbox, inbox) = Mailbox::new(ctx.clone());
        let warnings = mailbox.clone();
        let warn = move |text| warnings.post(Action::Notify(Notice::new(Severity::Warning, text)));
        let (store, settings) =
            folders.settings.map(|folder| Store::open(folder.join(remembered::SETTINGS_FILE), warn)).unzip();
        let mut model: Model = Model::new(settings.unwrap_or_default());
        model.has_leave_by_flag = document_settings.allows_commands;
        Shell {
            model,
            problems: problems::Worker::new(mailbox.for_feature(Action::Problems)),
            sync: sync::Worker::new(mailbox.for_feature(Action::Sync)),
            export: exporting::Worker::new(desktop.clone(), mailbox.for_feature(Action::Export)),
            ctx: ctx.clone(),
            session: None,
            document_settings,
            data_folder: folders.data,
            store,
            mailbox,
            inbox,
            desktop,
            dialog: None,
            link: None,
            ui: WindowUi::new(ctx),
        }
    }

    /// Takes in what other threads have sent so far, and no more: a run may ship pages without end.
    pub fn receive(&mut self) {
        let queues = self.session.iter().map(|session| &session.run_events).chain([&self.inbox]);
        let actions: Vec<Action> = queues.flat_map(|queue| queue.try_iter().take(queue.len())).collect();
        actions.into_iter().for_each(|action| self.act(action));
        // Only the start page and the File menu offer the LaTeX example.
        if self.model.has_latex.is_none() && (self.model.document.is_none() || Popup::is_any_open(&self.ctx)) {
            self.act(Action::LatexIsInstalled(examples::is_latex_installed()));
        }
    }

    /// Lets `quoin show` reach this window through a socket in `folder`.
    pub fn listen(&mut self, folder: std::io::Result<PathBuf>) {
        if let Err(error) = folder.map_err(anyhow::Error::from).and_then(|folder| self.sync.listen(&folder)) {
            let text: String = format!("`quoin show` cannot reach this window: {error:#}");
            self.act(Action::Notify(Notice::new(Severity::Warning, text)));
        }
    }

    /// From now on the window shows the server's documents, and goes to its editor.
    pub fn link(&mut self, EditorLink { editor, messages }: EditorLink, focus: Focus) {
        self.problems.link(editor.clone());
        self.sync.link(editor.clone());
        self.act(Action::Linked);
        self.link = Some((editor, CursorFollower::start(focus, messages, self.mailbox.clone())));
    }

    pub fn show(&mut self, ui: &mut Ui) {
        let mut tiles = self.session.as_mut().map(|session| &mut session.tiles);
        tiles.iter_mut().for_each(|tiles| tiles.begin_frame());
        let mut actions = self.ui.show(ui, &self.model, tiles.as_deref_mut());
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
        self.model.apply(action).into_iter().for_each(|effect| self.perform(effect));
    }

    fn perform(&mut self, effect: Effect) {
        match (effect, &mut self.session) {
            (Effect::FindRoot(path), _) => self.open_root_of(path),
            (Effect::Watch(path), _) => {
                let format: Option<String> = self.document_settings.format.clone();
                let remembered: Option<Program> = self.model.settings.program_of(&path).filter(|_| format.is_none());
                let shared: Option<Arc<SharedDocument>> = self.link.as_ref().and_then(|(it, _)| it.document(&path));
                self.watch(&path, shared, self.document_settings.program.or(remembered), format);
            }
            (Effect::WatchAs(path, program), _) => {
                let shared = self.link.as_ref().and_then(|(editor, _)| editor.reopen(&path, program));
                self.watch(&path, shared, program, None);
            }
            (Effect::Unwatch, session) => {
                *session = None;
                self.link.iter().for_each(|(_, follower)| follower.note_shown(None));
            }
            (Effect::AskForFile, _) => self.ask_for_file(),
            (Effect::OpenUrl(url), _) => self.open_url(url),
            (Effect::OpenExample(example), _) => self.open_example(example),
            (Effect::Copy(text), _) => self.ctx.copy_text(text),
            (Effect::Remember(change), _) => self.store.iter().for_each(|store| store.record(change.clone())),
            (Effect::Quit, _) => self.ctx.send_viewport_cmd(ViewportCommand::Close),
            (Effect::Problems(effect), _) => self.problems.run(effect),
            (Effect::Sync(effect), _) => self.sync.run(effect),
            (Effect::Export(effect), _) => self.export.run(effect),
            (Effect::Stop, Some(session)) => session.tell(Document::stop),
            (Effect::AllowCommands(is_allowed), Some(session)) => {
                session.tell(|it: &Document| it.allow_commands(is_allowed))
            }
            (Effect::Rebuild, Some(session)) => session.tell(Document::rebuild),
            (Effect::Ask(snapshot, question), Some(session)) => {
                session.tell(|it: &Document| it.ask(&snapshot, question))
            }
            (Effect::Reading(effect), Some(session)) => session.reading.run(effect),
            (Effect::Navigation(effect), Some(session)) => session.navigation.run(effect),
            (Effect::Stop | Effect::Rebuild | Effect::AllowCommands(_) | Effect::Ask(..), None) => {}
            (Effect::Reading(_) | Effect::Navigation(_), None) => {}
        }
    }

    /// Without a `shared` document, the window typesets one of its own.
    fn watch(
        &mut self,
        path: &Path,
        shared: Option<Arc<SharedDocument>>,
        program: Option<Program>,
        format: Option<String>,
    ) {
        self.link.iter().for_each(|(_, follower)| follower.note_shown(shared.as_ref().map(|_| path.into())));
        if let Some(shared) = shared {
            self.session = Some(Session::share(path, &shared, &self.ctx, &self.mailbox));
            return;
        }
        let mut settings: quoin_live::Settings = self.document_settings.clone();
        (settings.program, settings.format, settings.chooses_program) = (program, format, true);
        (settings.reports_findings, settings.announces_errors) = (true, true);
        settings.allows_commands = self.model.allows_commands();
        self.session = Some(Session::open(path, settings, &self.ctx, &self.mailbox));
    }

    fn open_root_of(&mut self, path: PathBuf) {
        let notify = |severity: Option<Severity>, text: String| Action::Notify(Notice::new(severity, text));
        let is_folder: bool = path.is_dir();
        let open = |root: &PathBuf| {
            let chapter = (!is_folder && *root != path).then(|| Action::Sync(sync::Action::ShowChapter(path.clone())));
            [Action::OpenRoot(root.clone())].into_iter().chain(chapter)
        };
        let actions: Vec<Action> = match quoin_project::find_documents(&path) {
            Ok(roots) if roots.len() <= 1 => open(roots.first().unwrap_or(&path)).collect(),
            Ok(roots) => {
                let chosen: Option<PathBuf> =
                    remembered::root_among(&self.model.settings.roots, &path, &roots).cloned();
                let choice: RootChoice =
                    RootChoice { path: path.clone(), is_folder, roots, is_asked: chosen.is_none() };
                chosen.iter().flat_map(open).chain([Action::FoundRoots(choice)]).collect()
            }
            Err(error @ RootError::Missing { .. }) => {
                vec![Action::OpenRoot(path), notify(None, format!("Shown by itself: {error}."))]
            }
            Err(error) => vec![notify(Some(Severity::Error), format!("Cannot open the file: {error}."))],
        };
        actions.into_iter().for_each(|action| self.act(action));
    }

    fn open_example(&mut self, example: examples::Example) {
        let folder = self.data_folder.clone().unwrap_or_else(|| std::env::temp_dir().join("quoin"));
        let notice = match examples::copy_in(&folder, example) {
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
        self.dialog = Some(self.ask_desktop(move |desktop| match desktop.ask_for_document(latest.as_deref()) {
            DialogAnswer::Chosen(path) => Some(Action::Open(path)),
            DialogAnswer::Cancelled => None,
            DialogAnswer::NoDialog => Some(Action::Notify(Notice::new(Severity::Error, NO_DIALOG))),
        }));
    }

    fn open_url(&self, url: ExternalUrl) {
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

impl eframe::App for Shell {
    /// This runs while the window is hidden too, so that events do not pile up.
    fn logic(&mut self, _: &Context, _: &mut eframe::Frame) {
        self.receive();
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        self.show(ui);
    }

    fn on_exit(&mut self, _: Option<&eframe::glow::Context>) {
        self.store = None;
        self.session.take().into_iter().for_each(Session::close);
    }
}
