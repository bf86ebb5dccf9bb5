//! What goes into the model, and what comes out.

use std::{
    path::PathBuf,
    sync::{Arc, Weak},
    time::Instant,
};

use quoin_live::{Answer, Program, Question, Snapshot};

use super::RootChoice;
use crate::window::{
    document::{Notice, RunEvent, Viewport, Xy},
    features::{exporting, inspector, navigation, problems, reading, sync},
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
}

impl From<Command> for Action {
    fn from(command: Command) -> Action {
        Action::Command(command)
    }
}

/// What the model needs done in the world.
#[derive(Debug)]
pub enum Effect {
    /// Reads a file to learn which document it belongs to, and answers with [`Action::OpenRoot`].
    FindRoot(PathBuf),
    Watch(PathBuf),
    /// Starts on the open document again, with the program that the user has just chosen.
    WatchAs(PathBuf, Option<Program>),
    Unwatch,
    Stop,
    Rebuild,
    AllowCommands(bool),
    Ask(Arc<Snapshot>, Question),
    AskForFile,
    OpenUrl(ExternalUrl),
    OpenExample(Example),
    Copy(String),
    Remember(Change),
    Quit,
    Problems(problems::Effect),
    Reading(reading::Effect),
    Sync(sync::Effect),
    Navigation(navigation::Effect),
    Export(exporting::Effect),
}
