//! The window. `docs/architecture/window.md` is the guide.
//!
//! From the bottom up: the open [`document`], its pixels in [`tiles`], the [`widgets`] that all draw with, the
//! [`features`], and the [`shell`], which alone knows them all. No part imports one above it.

mod desktop;
mod document;
mod features;
mod mailbox;
mod page_lines;
mod renderer_thread;
mod request;
mod shell;
mod startup;
#[cfg(test)]
mod tests;
mod tiles;
mod url;
mod widgets;

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use anyhow::anyhow;
use eframe::egui::{Context, Vec2, ViewportBuilder};
pub use features::sync::Editor;
use quoin_dvi::Paper;
use shell::{Folders, Shell, model::Action, ui};

use crate::{
    channel::{self, Message, Reply},
    editor_link::{EditorLink, Focus},
};

const MIN_SIZE: Vec2 = Vec2::new(480.0, 360.0);
const MAX_SIZE: Vec2 = Vec2::splat(8192.0);

/// These hold for every document that the window opens.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Options {
    /// Overrides all else, until the user chooses another for a document.
    pub program: Option<quoin_live::Program>,
    /// Overrides the format that a document asks for.
    pub format: Option<String>,
    /// For a document with no `papersize` special.
    pub paper: Option<Paper>,
    /// The command that opens the editor, in place of the stored one.
    pub editor: Option<String>,
    /// Looks at a document's files at intervals, for file systems that send no events.
    pub poll: bool,
    /// Every document may run commands, and the user is not asked.
    pub allows_commands: bool,
}

/// Shows `file`, or the start page, until the window is closed. It must be called on the main thread.
///
/// A window that has the file open already is raised instead, unless there are options, which that one would not heed.
pub fn run(file: Option<PathBuf>, options: Options) -> anyhow::Result<()> {
    if options == Options::default() && file.as_deref().is_some_and(raise_window_of) {
        return Ok(());
    }
    let open = |shell: &mut Shell| {
        file.into_iter().for_each(|file: PathBuf| shell.act(Action::Open(std::path::absolute(&file).unwrap_or(file))));
    };
    show(options, open).map_err(|error| anyhow!("{error}; `quoin build FILE` typesets without one"))
}

/// Says whether there was one.
fn raise_window_of(file: &Path) -> bool {
    let ask = || channel::ask_all(&channel::folder()?, &Message::Raise { raise: std::path::absolute(file)?.into() });
    ask().is_ok_and(|replies| replies.iter().flatten().any(|reply: &Reply| *reply == Reply::Shown))
}

/// As [`run`], for the documents of a language server. It may be called again after the window has been closed.
pub fn run_beside_editor(link: EditorLink, focus: Focus, options: Options) -> anyhow::Result<()> {
    show(options, |shell: &mut Shell| shell.link(link, focus))
}

fn show(options: Options, prepare: impl FnOnce(&mut Shell)) -> anyhow::Result<()> {
    startup::check_display()?;
    let mut settings = quoin_live::Settings::default();
    (settings.format, settings.paper, settings.poll) = (options.format.clone(), options.paper, options.poll);
    (settings.program, settings.resumes, settings.allows_commands) = (options.program, true, options.allows_commands);
    let data: Option<PathBuf> = dirs::data_dir().map(|folder: PathBuf| folder.join("quoin"));
    let folders = Folders { settings: crate::remembered::settings_folder(), data };

    // The document is typeset while the window is still being made.
    let ctx = Context::default();
    // eframe does this only for a context of its own. The audience of a talk needs a real window.
    ctx.set_embed_viewports(false);
    let mut shell = Shell::new(&ctx, folders, settings, Arc::new(desktop::SystemDesktop::default()));
    shell.override_editor(options.editor);
    shell.listen(channel::folder());
    prepare(&mut shell);
    let viewport = ViewportBuilder::default()
        .with_app_id("quoin")
        // The editor keeps the keyboard.
        .with_active(!shell.model().sync.is_beside_editor)
        .with_inner_size(Vec2::from(shell.model().settings.preferences.window_size).clamp(MIN_SIZE, MAX_SIZE))
        .with_min_inner_size(MIN_SIZE)
        .with_icon(ui::icon());
    // Dithering would disturb the pages' pixels.
    let native = eframe::NativeOptions { viewport, dithering: false, ..Default::default() };
    startup::explain_failure(|started| {
        let create: eframe::AppCreator = Box::new(|_| {
            started();
            Ok(Box::new(shell))
        });
        eframe::run_native_ext("Quoin", native, Some(ctx), create)
    })
}
