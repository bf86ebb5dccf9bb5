//! `quoin lsp`.

use std::{
    path::{Path, PathBuf},
    process::ExitCode,
};

use anyhow::{Result, ensure};
use quoin_live::Settings;

use super::{arguments::Arguments, program};
use crate::{
    export::{Target, Type},
    lsp::{self, LanguageServer},
};

pub fn run(arguments: Arguments) -> Result<ExitCode> {
    ensure!(arguments.file.is_none(), "lsp takes no file: the editor that starts it says which are open");
    let target: Option<Target> = arguments.output.as_deref().map(|it| Target::new(Path::new(""), it)).transpose()?;
    let dvi_file: Option<PathBuf> = target.filter(|it: &Target| it.file_type == Type::Dvi).map(|it| it.path_of(1));
    let mut settings: Settings = arguments.settings();
    settings.resumes = true;
    if settings.program.is_some() {
        program::decide(settings.clone(), Path::new(""), dvi_file.as_deref())?;
    }
    let settings_for = move |root: &Path| {
        let mut own: Settings = settings.clone();
        own.allows_commands |= crate::remembered::allows_commands(root);
        program::decide(own.clone(), root, dvi_file.as_deref()).unwrap_or(own)
    };
    let options: lsp::Options = lsp::Options { output: arguments.output.clone(), settings_for: Box::new(settings_for) };
    #[cfg(feature = "window")]
    if !arguments.no_window {
        return serve_with_window(options, arguments.window_options()?);
    }
    if !arguments.no_window {
        super::console::complain("quoin: this copy was built without its window; the server goes on without it");
    }
    Ok(LanguageServer::new(options, None).serve().into())
}

/// The window needs the main thread. It opens with the first document, and again when the user asks for it.
#[cfg(feature = "window")]
fn serve_with_window(options: lsp::Options, window_options: crate::window::Options) -> Result<ExitCode> {
    use std::{process, sync::Arc, thread, time::Duration};

    use crate::editor_link::{EditorLink, ToWindow};

    /// For the window to store its settings and close. One that is hidden may never get a frame in which to do so.
    const CLOSING_TIME: Duration = Duration::from_secs(1);

    let (to_window, messages) = crossbeam_channel::unbounded();
    let server: Arc<LanguageServer> = Arc::new(LanguageServer::new(options, Some(to_window.clone())));
    let (link, served): (EditorLink, Arc<LanguageServer>) =
        (EditorLink { editor: server.editor(), messages }, server.clone());
    let (report_status, status) = crossbeam_channel::bounded(1);
    thread::Builder::new().name("server".into()).spawn(move || {
        let status: u8 = served.serve();
        _ = (report_status.send(status), to_window.send(ToWindow::Close));
        thread::sleep(CLOSING_TIME);
        process::exit(status.into());
    })?;
    let mut has_opened: bool = false;
    while status.is_empty()
        && let Ok(ToWindow::Focus(focus)) = link.messages.recv()
    {
        if (!std::mem::replace(&mut has_opened, true) || focus.is_asked_for)
            && let Err(error) = crate::window::run_beside_editor(link.clone(), focus, window_options.clone())
        {
            server.warn(&format!("{error:#}. The server goes on without it."));
        }
    }
    Ok(status.recv()?.into())
}
