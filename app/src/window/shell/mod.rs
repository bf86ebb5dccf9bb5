//! The shell: the one part that knows every feature, and that joins the model to the world.
//!
//! In each frame it applies what other threads have sent, draws the model, applies the actions that drawing returned,
//! and carries out the effects of them all. Threads are started only by effects, and no frame waits for one.
//!
//! Each open document is a [`Tab`], with a model of its own. Only the settings pass between them.

pub mod command;
pub mod examples;
mod following;
pub mod menus;
pub mod model;
mod opening;
mod session;
pub mod settings;
mod tab;
pub mod ui;

use std::{
    path::{Path, PathBuf},
    sync::Arc,
    thread::JoinHandle,
    time::Instant,
};

use eframe::egui::{Context, Popup, Ui, UserAttentionType, ViewportCommand};
use following::CursorFollower;
use model::{Action, Effect, Model, TabEffect};
use quoin_boxes::Severity;
use quoin_live::Program;
use session::Session;
use settings::{Change, Settings, Store};
use tab::Tab;
use ui::{TabTitle, WindowUi};

use super::{
    desktop::Desktop,
    document::{Notice, WindowWidth},
    features::sync,
    mailbox::Mailbox,
};
use crate::{
    editor_link::{EditorLink, Focus, LinkedEditor, SharedDocument},
    remembered,
};

/// Where the window keeps things. None where the system has no such place.
pub struct Folders {
    pub settings: Option<PathBuf>,
    pub data: Option<PathBuf>,
}

pub struct Shell {
    /// There is at least one, which on the start page has no document.
    tabs: Vec<Tab>,
    active: usize,
    document_settings: quoin_live::Settings,
    /// From `--editor`.
    editor: Option<String>,
    data_folder: Option<PathBuf>,
    socket_folder: Option<PathBuf>,
    store: Option<Store>,
    ctx: Context,
    /// For whichever tab is active when they arrive.
    mailbox: Mailbox<Action>,
    inbox: crossbeam_channel::Receiver<Action>,
    desktop: Arc<dyn Desktop>,
    dialog: Option<JoinHandle<()>>,
    ui: WindowUi,
    /// Beside `quoin lsp`. The editor then chooses the document, and there is one tab.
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
        let mut shell: Shell = Shell {
            tabs: Vec::new(),
            active: 0,
            ctx: ctx.clone(),
            document_settings,
            editor: None,
            data_folder: folders.data,
            socket_folder: None,
            store,
            mailbox,
            inbox,
            desktop,
            dialog: None,
            link: None,
            ui: WindowUi::new(ctx),
        };
        shell.add_tab(settings.unwrap_or_default());
        shell
    }

    /// That of the active tab.
    pub fn model(&self) -> &Model {
        &self.tabs[self.active].model
    }

    #[cfg(test)]
    pub fn session(&self) -> Option<&Session> {
        self.tabs[self.active].session.as_ref()
    }

    /// It becomes the active one.
    fn add_tab(&mut self, settings: Settings) {
        let mut model: Model = Model::new(settings);
        model.has_leave_by_flag = self.document_settings.allows_commands;
        if let Some(Tab { model: before, .. }) = self.tabs.get(self.active) {
            (model.viewport, model.has_latex) = (before.viewport, before.has_latex);
        }
        self.tabs.push(Tab::new(model, &self.ctx, &self.desktop));
        self.activate(self.tabs.len() - 1);
        self.override_editor(self.editor.clone());
        self.socket_folder.clone().into_iter().for_each(|folder: PathBuf| self.listen(Ok(folder)));
    }

    fn activate(&mut self, tab: usize) {
        if tab == self.active {
            return;
        }
        self.tabs[self.active].leave_view();
        self.tabs[tab].model.is_full_screen = self.model().is_full_screen;
        self.active = tab;
    }

    /// Takes in what other threads have sent so far, and no more: a run may ship pages without end.
    pub fn receive(&mut self) {
        for tab in 0..self.tabs.len() {
            self.tabs[tab].arrivals().into_iter().for_each(|action: Action| self.act_in(tab, action));
        }
        let actions: Vec<Action> = self.inbox.try_iter().take(self.inbox.len()).collect();
        actions.into_iter().for_each(|action: Action| self.act(action));
        self.drop_empty_tabs();
        // Only the start page, the File menu and the palette offer the LaTeX example.
        let Model { has_latex, document, dialog, .. } = self.model();
        if has_latex.is_none() && (document.is_none() || dialog.is_some() || Popup::is_any_open(&self.ctx)) {
            self.act(Action::LatexIsInstalled(examples::is_latex_installed()));
        }
    }

    /// A tab outlasts its document while it asks which to open, or has an export to finish.
    fn drop_empty_tabs(&mut self) {
        while let Some(empty) =
            self.tabs.iter().position(|tab: &Tab| tab.model.is_empty()).filter(|_| self.tabs.len() > 1)
        {
            let Tab { model: gone, .. } = self.tabs.remove(empty);
            let (notices, was_active): (Vec<Notice>, bool) = (gone.notices(), empty == self.active);
            self.active = (self.active - usize::from(empty < self.active)).min(self.tabs.len() - 1);
            if was_active {
                self.tabs[self.active].model.is_full_screen = gone.is_full_screen;
            }
            notices.into_iter().for_each(|notice: Notice| self.act_in(self.active, Action::Notify(notice)));
        }
        let count: usize = self.tabs.len();
        self.tabs.iter_mut().for_each(|tab: &mut Tab| tab.model.has_other_tabs = count > 1);
    }

    pub fn override_editor(&mut self, command: Option<String>) {
        self.editor.clone_from(&command);
        self.act_in(self.active, Action::Sync(sync::Action::OverrideEditor(command)));
    }

    /// Lets `quoin show` reach this window's documents through sockets in `folder`.
    pub fn listen(&mut self, folder: std::io::Result<PathBuf>) {
        self.socket_folder = folder.as_ref().ok().cloned();
        if let Err(error) = folder.map_err(anyhow::Error::from).and_then(|it| self.tabs[self.active].sync.listen(&it)) {
            let text: String = format!("`quoin show` cannot reach this window: {error:#}");
            self.act_in(self.active, Action::Notify(Notice::new(Severity::Warning, text)));
        }
    }

    /// From now on the window shows the server's documents, and goes to its editor.
    pub fn link(&mut self, EditorLink { editor, messages }: EditorLink, focus: Focus) {
        self.tabs[self.active].link(&editor);
        self.act(Action::Linked);
        self.link = Some((editor, CursorFollower::start(focus, messages, self.mailbox.clone())));
    }

    pub fn show(&mut self, ui: &mut Ui) {
        let width: WindowWidth = WindowWidth::of(ui.ctx().content_rect().width());
        while let Some(tab) = self.tabs.iter().position(|tab: &Tab| tab.model.width != width) {
            self.act_in(tab, Action::Fit(width));
        }
        let titles: Vec<TabTitle> = self.tabs.iter().map(|tab: &Tab| TabTitle::of(&tab.model)).collect();
        let Tab { model, session, .. } = &mut self.tabs[self.active];
        let mut tiles = session.as_mut().map(|session| &mut session.tiles);
        tiles.iter_mut().for_each(|tiles| tiles.begin_frame());
        let mut actions = self.ui.show(ui, model, (&titles, self.active), tiles.as_deref_mut());
        if let (Some(tiles), Some(document)) = (tiles, &model.document) {
            tiles.end_frame();
            // A page may use objects that the run has yet to define.
            let problems =
                tiles.problems().filter(|it| *it != document.drawing_problems && document.progress.is_none());
            actions.splice(..0, problems.map(Action::DrawingProblems));
            actions.splice(..0, tiles.has_replaced_a_page().then(|| Action::PageShown(Instant::now())));
        }
        // They are for the tab that was drawn, even if one of them shows another.
        let drawn: usize = self.active;
        for action in actions {
            self.act_in(drawn, action);
            ui.ctx().request_repaint();
        }
        self.drop_empty_tabs();
    }

    pub fn act(&mut self, action: Action) {
        self.act_in(self.active, action);
        self.drop_empty_tabs();
    }

    /// No tab is dropped meanwhile, so their numbers hold.
    fn act_in(&mut self, tab: usize, action: Action) {
        self.tabs[tab].model.apply(action).into_iter().for_each(|effect: Effect| self.perform(tab, effect));
    }

    fn perform(&mut self, tab: usize, effect: Effect) {
        match effect {
            Effect::FindRoot(path) => self.open_root_of(path),
            Effect::Watch(path) => {
                let format: Option<String> = self.document_settings.format.clone();
                let remembered: Option<Program> = self.model().settings.program_of(&path).filter(|_| format.is_none());
                let shared: Option<Arc<SharedDocument>> = self.link.as_ref().and_then(|(it, _)| it.document(&path));
                self.watch(tab, &path, shared, self.document_settings.program.or(remembered), format);
                // The answer to which document a file belongs to may be one that is open.
                let twin: Option<usize> = self.tabs_of(&path).find(|&other: &usize| other != tab);
                twin.into_iter().for_each(|other: usize| self.act_in(other, command::Command::Close.into()));
            }
            Effect::WatchAs(path, program) => {
                let shared = self.link.as_ref().and_then(|(editor, _)| editor.reopen(&path, program));
                self.watch(tab, &path, shared, program, None);
            }
            Effect::Unwatch => {
                self.tabs[tab].session = None;
                self.link.iter().for_each(|(_, follower)| follower.note_shown(None));
            }
            Effect::ShowTab(other) => self.activate(other),
            Effect::StepTab(by) => {
                self.activate((self.active as isize + by).rem_euclid(self.tabs.len() as isize) as usize)
            }
            Effect::CloseTab(other) => self.act_in(other, command::Command::Close.into()),
            Effect::ComeForward(raises) => self.come_forward(tab, raises),
            Effect::AskForFile => self.ask_for_file(),
            Effect::OpenUrl(url) => self.open_url(url),
            Effect::OpenExample(example) => self.open_example(example),
            Effect::Copy(text) => self.ctx.copy_text(text),
            Effect::CopyImage(image) => self.ctx.copy_image(image),
            Effect::Remember(change) => self.remember(tab, change),
            Effect::Quit => self.ctx.send_viewport_cmd(ViewportCommand::Close),
            Effect::InTab(effect) => self.tabs[tab].perform(effect),
        }
    }

    fn remember(&mut self, from: usize, change: Change) {
        let others = self.tabs.iter_mut().enumerate().filter(|(index, _)| *index != from);
        for (_, tab) in others {
            tab.model.learn(change.clone()).into_iter().for_each(|effect: TabEffect| tab.perform(effect));
        }
        self.store.iter().for_each(|store: &Store| store.record(change.clone()));
    }

    /// Nothing takes a talk off the screen.
    fn come_forward(&mut self, tab: usize, raises: bool) {
        if self.model().presenting.is_on() {
            return;
        }
        self.activate(tab);
        // Wayland lets no window raise itself, and there this asks the compositor to.
        let asking: ViewportCommand = ViewportCommand::RequestUserAttention(UserAttentionType::Informational);
        let commands =
            [ViewportCommand::Minimized(false), asking, ViewportCommand::Focus].into_iter().filter(|_| raises);
        commands.for_each(|command: ViewportCommand| self.ctx.send_viewport_cmd(command));
    }

    /// Without a `shared` document, the window typesets one of its own.
    fn watch(
        &mut self,
        tab: usize,
        path: &Path,
        shared: Option<Arc<SharedDocument>>,
        program: Option<Program>,
        format: Option<String>,
    ) {
        self.link.iter().for_each(|(_, follower)| follower.note_shown(shared.as_ref().map(|_| path.into())));
        let Tab { model, session, mailbox, .. } = &mut self.tabs[tab];
        if let Some(shared) = shared {
            *session = Some(Session::share(path, &shared, &self.ctx, mailbox));
            return;
        }
        let mut settings: quoin_live::Settings = self.document_settings.clone();
        (settings.program, settings.format, settings.chooses_program) = (program, format, true);
        (settings.reports_findings, settings.announces_errors) = (true, true);
        settings.allows_commands = model.allows_commands();
        *session = Some(Session::open(path, settings, &self.ctx, mailbox));
    }
}

impl eframe::App for Shell {
    /// This runs while the window is hidden too, so that events do not pile up.
    fn logic(&mut self, _: &Context, _: &mut eframe::Frame) {
        self.receive();
    }

    fn ui(&mut self, ui: &mut Ui, frame: &mut eframe::Frame) {
        // It takes a question to the display's server, so it is asked once for a talk.
        if !self.model().presenting.is_on() {
            self.ui.other_screen = None;
        } else if let (None, Some(window)) = (self.ui.other_screen, frame.winit_window()) {
            self.ui.other_screen =
                Some(window.available_monitors().position(|it| Some(it) != window.current_monitor()));
        }
        self.show(ui);
    }

    fn on_exit(&mut self, _: Option<&eframe::glow::Context>) {
        self.store = None;
        self.tabs.iter_mut().filter_map(|tab: &mut Tab| tab.session.take()).for_each(Session::close);
    }
}
