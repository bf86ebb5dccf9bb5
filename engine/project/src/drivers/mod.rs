//! Makes a document that was written for pdflatex choose its dvipdfmx drivers, and [amends](amended) the packages
//! that count on a command being run.
//!
//! All of it reaches the engine as files, so it is recorded and checked like any other input.

mod amendments;

use std::sync::{Arc, LazyLock};

pub use self::amendments::amended;
use crate::{LoadedFile, program};

const PRELUDE_NAME: &str = "quoin-drivers.tex";
static PRELUDE: LazyLock<Arc<[u8]>> = LazyLock::new(|| include_bytes!("latex.tex").as_slice().into());

/// The engine's first line, for a root file of this name.
pub fn first_line(format: &str, root: &[u8]) -> Vec<u8> {
    if has_prelude(format) { [PRELUDE_NAME.as_bytes(), br" \input ", root].concat() } else { root.into() }
}

/// The file that [`first_line`] reads before the document, if `name` is its name.
pub fn prelude(name: &[u8]) -> Option<LoadedFile> {
    (name == PRELUDE_NAME.as_bytes()).then(|| LoadedFile {
        name: PRELUDE_NAME.into(),
        path: None,
        bytes: PRELUDE.clone(),
    })
}

/// Outside LaTeX there are no hooks, so a few files get a default put before their first line, where it changes no
/// line's number. Any other file stays as it is.
pub fn with_default_driver(format: &str, file: LoadedFile) -> LoadedFile {
    let unless_set = |choice: &str, driver: &str| {
        let name = format!(r"\csname {choice}\endcsname");
        format!(r"\expandafter\ifx{name}\relax\expandafter\def{name}{{{driver}}}\fi ")
    };
    let start = match file.name.file_name().and_then(|name| name.to_str()) {
        _ if has_prelude(format) => return file,
        Some("miniltx.tex") => unless_set("Gin@driver", "dvipdfmx.def"),
        Some("pgfutil-plain.def") => unless_set("pgfsysdriver", "pgfsys-dvipdfmx.def"),
        // Under miniltx, these would undo the choice.
        Some("graphics.cfg" | "color.cfg") => r"\ifx\resetatcatcode\undefined\else\endinput\fi ".into(),
        _ => return file,
    };
    LoadedFile { name: file.name, path: None, bytes: [start.as_bytes(), &file.bytes].concat().into() }
}

fn has_prelude(format: &str) -> bool {
    matches!(program::of_format(format), "latex" | "latex-dev")
}
