//! Paths of version 0.1.0 whose items have another home or name. New code uses those.

use std::path::{Path, PathBuf};

pub use crate::event::DrawingGuard as Turn;

/// See [`quoin_project::RootError`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RootError {
    /// `file` names a `root` that does not exist.
    #[error("{}", quoin_project::RootError::Missing { file: file.clone(), root: root.clone() })]
    #[non_exhaustive]
    Missing { file: PathBuf, root: PathBuf },
    /// These files name each other. The first is also the last.
    #[error("{}", quoin_project::RootError::Loop(.0.clone()))]
    Loop(Vec<PathBuf>),
}

/// See [`quoin_project::find_root`].
pub fn find_root(file: &Path) -> Result<PathBuf, RootError> {
    quoin_project::find_root(file).map_err(|error| match error {
        quoin_project::RootError::Missing { file, root } => RootError::Missing { file, root },
        quoin_project::RootError::Loop(files) => RootError::Loop(files),
    })
}

pub(crate) mod format {
    use quoin_project::program;

    /// See [`program::FirstLine`].
    #[derive(Clone, Debug, Default, PartialEq, Eq)]
    #[non_exhaustive]
    pub struct FirstLine {
        pub format: Option<String>,
        pub translation: Option<String>,
    }

    impl FirstLine {
        pub fn of(text: &[u8]) -> FirstLine {
            let program::FirstLine { format, translation, .. } = program::FirstLine::of(text);
            FirstLine { format, translation }
        }
    }

    /// See [`program::of_format`].
    pub fn program(format: &str) -> &str {
        program::of_format(format)
    }
}

#[cfg(test)]
mod tests {
    use crate::{RootError, find_root, format};

    #[test]
    fn the_released_paths_answer_as_the_new_ones_do() {
        let folder = tempfile::tempdir().unwrap();
        let path = |name: &str| folder.path().join(name);
        for (name, root) in [("a.tex", "b"), ("b.tex", "a"), ("c.tex", "gone")] {
            std::fs::write(path(name), format!("% !TEX root = {root}")).unwrap();
        }
        let errors = ["a.tex", "c.tex"].map(|name| (find_root(&path(name)), quoin_project::find_root(&path(name))));
        assert!(matches!(errors, [(Err(RootError::Loop(_)), _), (Err(RootError::Missing { .. }), _)]));
        for (old, new) in errors {
            assert_eq!(old.unwrap_err().to_string(), new.unwrap_err().to_string());
        }
        let line = format::FirstLine::of(b"%&pdflatex -translate-file=a");
        assert_eq!((format::program(&line.format.unwrap()), line.translation), ("latex", Some("a".into())));
    }
}
