//! Command lines: the flags of `quoin tex`, `--pages`, the command for an editor, and the commands that a document asks for. None is run.

#[allow(dead_code)]
#[path = "../../../app/src/window/features/sync/editor.rs"]
mod editor;
#[allow(dead_code)]
#[path = "../../../app/src/cli/tex/flags.rs"]
mod flags;
#[path = "../../../app/src/export/pages.rs"]
mod pages;

use std::{
    ffi::OsString,
    path::{Path, PathBuf},
    sync::Arc,
};

use quoin_live::Program;
use quoin_project::commands::{CommandHost, FolderChanges, PassCommand, input_names, is_bibtex, safe_query};

use self::{editor::Editor, flags::Flags, pages::Pages};
use crate::{Target, samples, target::USUAL_STACK_BYTES};

pub const ARGUMENTS: Target = Target {
    name: "arguments",
    code: &[
        "app/src/cli/tex/flags.rs",
        "app/src/export/pages.rs",
        "app/src/window/features/sync/editor.rs",
        "engine/project/src/commands/between_passes.rs",
        "engine/project/src/commands/inputs.rs",
        "engine/project/src/commands/restricted.rs",
    ],
    seeds: || samples::strings_in(&[ARGUMENTS.code, &["engine/project/src/commands/tests.rs"]].concat()),
    read,
    stack_bytes: USUAL_STACK_BYTES,
};

fn read(line: &[u8]) -> bool {
    _ = (is_bibtex(line), safe_query(line), input_names(line, &mut Script(line)));
    PassCommand::asked_by("job.aux".as_ref(), line);
    let text: String = String::from_utf8_lossy(line).into();
    _ = Pages::parse(&text).and_then(|pages: Pages| pages.numbers(12));
    _ = Editor::parse(&text);
    let words: Vec<OsString> = text.split(' ').map(OsString::from).collect();
    Flags::parse(None, &words).is_ok() & Flags::parse(Some(Program::PdfLatex), &words).is_ok()
}

/// A folder in which every file has this text.
struct Script<'a>(&'a [u8]);

impl CommandHost for Script<'_> {
    fn folder(&self) -> &Path {
        "/nowhere".as_ref()
    }

    fn read(&mut self, _: &Path) -> Option<Arc<[u8]>> {
        Some(self.0.into())
    }

    fn names_with_stem(&self, stem: &Path) -> Vec<PathBuf> {
        vec![stem.with_added_extension("py")]
    }

    fn overlay(&self) -> FolderChanges {
        FolderChanges::default()
    }

    fn is_cancelled(&mut self) -> bool {
        true
    }
}
