//! What goes into the model, and what comes out.

use std::{
    path::PathBuf,
    sync::{Arc, Weak},
    time::Instant,
};

use eframe::egui::ColorImage;
use quoin_live::{Answer, Program, Question, Snapshot};

use super::{Dialog, RootChoice};
use crate::window::{
    document::{Notice, RunEvent, Viewport, WindowWidth, Xy},
    features::{
        changes, cropping, exporting, inspector, measuring, navigation, popups, presenting, printing, problems,
        reading, sync,
    },
    shell::{command::Command, examples::Example, settings::Change},
    url::ExternalUrl,
};

/// Something that the user did, or that another thread has to tell.
#[derive(Debug)]
pub enum Action {
    Command(Command),
    /// Opens the document that this file is, or is a chapter of. The path is absolute.
    Open(PathBuf),
    /// Opens this very file as the document.
    OpenRoot(PathBuf),
    /// What has just been opened belongs to several documents.
    FoundRoots(RootChoice),
    /// The user's answer to that. `None` leaves it open.
    ChooseRoot(Option<PathBuf>),
    /// An event that has a snapshot comes with the index of its problems.
    Run(RunEvent, Option<Box<problems::ProblemIndex>>),
    Answered(Weak<Snapshot>, Answer),
    /// The window belongs to `quoin lsp`.
    Linked,
    /// The answer to whether the documents in this folder may run commands.
    GiveLeave(bool),
    LatexIsInstalled(bool),
    DrawingProblems(Vec<String>),
    /// A page in view has changed its pixels in this frame.
    PageShown(Instant),
    Notify(Notice),
    Dismiss(Notice),
    Copy(String),
    Resize(Viewport),
    ResizeWindow([f32; 2]),
    Fit(WindowWidth),
    /// Whether the system has the window fill the screen.
    FillsScreen(bool),
    /// For the half of a split view that the user is not in.
    InOtherHalf(Box<Action>),
    CloseDrawer,
    /// Opens one of the shell's own dialogs, changes it or closes it.
    Dialog(Option<Dialog>),
    /// A character, while Vim's keys are chosen.
    Vim(char),
    ShowTab(usize),
    CloseTab(usize),
    OpenUrl(ExternalUrl),
    /// Whether a text field has the keyboard.
    Typing(bool),
    Scroll(Xy),
    /// `anchor` is a point of the viewport.
    ZoomBy {
        factor: f64,
        anchor: Xy,
    },
    /// The text of the page field, while it is being edited.
    TypePage(String),
    EnterPage,
    CancelPage,
    Problems(problems::Action),
    Inspector(inspector::Action),
    Reading(reading::Action),
    Sync(sync::Action),
    Navigation(navigation::Action),
    Export(exporting::Action),
    Changes(changes::Action),
    Cropped(cropping::Measured),
    Measuring(measuring::Action),
    Popups(popups::Action),
    Presenting(presenting::Action),
    Printing(printing::Action),
}

impl From<Command> for Action {
    fn from(command: Command) -> Action {
        Action::Command(command)
    }
}

/// What the model needs done in the world.
#[derive(Debug)]
pub enum Effect {
    /// Reads a file to learn which document it belongs to, and shows that.
    FindRoot(PathBuf),
    Watch(PathBuf),
    /// Starts on the open document again, with the program that the user has just chosen.
    WatchAs(PathBuf, Option<Program>),
    Unwatch,
    ShowTab(usize),
    /// Shows the tab so many places to the right.
    StepTab(isize),
    CloseTab(usize),
    /// Shows this tab, and with `true` raises the window.
    ComeForward(bool),
    AskForFile,
    OpenUrl(ExternalUrl),
    OpenExample(Example),
    Copy(String),
    CopyImage(ColorImage),
    Remember(Change),
    Quit,
    InTab(TabEffect),
}

/// What the threads of the model's own document are to do.
#[derive(Debug)]
pub enum TabEffect {
    Stop,
    Rebuild,
    AllowCommands(bool),
    Ask(Arc<Snapshot>, Question),
    Changes(changes::Effect),
    Cropping(cropping::Effect),
    Measuring(measuring::Effect),
    Popups(popups::Effect),
    Printing(printing::Effect),
    Problems(problems::Effect),
    Reading(reading::Effect),
    Sync(sync::Effect),
    Navigation(navigation::Effect),
    Export(exporting::Effect),
}
