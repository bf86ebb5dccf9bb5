//! Makes a document that was written for pdflatex choose its dvipdfmx drivers, and answers what those ask.
//!
//! All of it reaches the engine as files, so it is recorded and checked like any other input.

mod query;

use std::{
    path::Path,
    sync::{Arc, LazyLock},
};

pub(crate) use self::query::Query;
use crate::files::File;

const PRELUDE_NAME: &str = "quoin-drivers.tex";
static PRELUDE: LazyLock<Arc<[u8]>> = LazyLock::new(|| include_bytes!("latex.tex").as_slice().into());

/// Outside LaTeX, these files are read before graphics and pgf choose a driver. Each has the macro that holds the
/// choice, which a document may have set, and our default.
const PLAIN_DEFAULTS: [(&str, &str, &str); 2] =
    [("miniltx.tex", "Gin@driver", "dvipdfmx.def"), ("pgfutil-plain.def", "pgfsysdriver", "pgfsys-dvipdfmx.def")];

/// The engine's first line, for a root file of this name.
pub(crate) fn first_line(format: &str, root: &[u8]) -> Vec<u8> {
    match crate::format::program(format) {
        "latex" | "latex-dev" => [PRELUDE_NAME.as_bytes(), br" \input ", root].concat(),
        _ => root.into(),
    }
}

pub(crate) fn prelude(name: &[u8]) -> Option<File> {
    (name == PRELUDE_NAME.as_bytes()).then(|| File { name: PRELUDE_NAME.into(), path: None, bytes: PRELUDE.clone() })
}

/// Any other file stays as it is. The default goes on the first line, so that no line changes its number.
pub(crate) fn with_default_driver(file: File) -> File {
    let is_it = |(name, ..): &&(&str, &str, &str)| file.name.file_name().map(Path::new) == Some(Path::new(name));
    let Some((_, choice, driver)) = PLAIN_DEFAULTS.iter().find(is_it) else { return file };
    let name = format!(r"\csname {choice}\endcsname");
    let default = format!(r"\expandafter\ifx{name}\relax\expandafter\def{name}{{{driver}}}\fi ");
    File { name: file.name, path: None, bytes: [default.as_bytes(), &file.bytes].concat().into() }
}
