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
    lsp,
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
        program::decide(settings.clone(), root, dvi_file.as_deref()).unwrap_or_else(|_| settings.clone())
    };
    let options: lsp::Options = lsp::Options { output: arguments.output, settings_for: Box::new(settings_for) };
    Ok(lsp::serve(options))
}
