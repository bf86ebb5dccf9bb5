//! Which file a command typesets.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use quoin_project::{RootError, latexmkrc::Latexmkrc, name_key};

use super::console::complain;
use crate::remembered;

/// The file to typeset when `file` is named, which may be a chapter or a project's folder.
pub fn root_of(file: PathBuf) -> Result<PathBuf> {
    if quoin_project::is_subfile_that_stands_alone(&file) {
        return Ok(file);
    }
    let (name, is_folder) = (file.display(), file.is_dir());
    let root: PathBuf = match quoin_project::find_documents(&file).as_deref() {
        Ok([]) => bail!("cannot read {name}: it is a folder, and has no document in it"),
        Ok([root]) if *root == file => return Ok(file),
        Ok([root]) => root.clone(),
        Ok(roots) if is_folder => bail!("{name} has several documents, so name one: {}", choices(&file, roots)),
        Ok(roots) => remembered::root_of(&file, roots)?,
        Err(error @ RootError::Missing { .. }) => {
            complain(format_args!("quoin: {error}; typesetting {name} by itself"));
            return Ok(file);
        }
        Err(error) => bail!("{error}"),
    };
    let relation: &str = if is_folder { "the document in" } else { "the root of" };
    complain(format_args!("quoin: typesetting {}, {relation} {name}", root.display()));
    Ok(root)
}

/// The file to typeset when none is named. `None` if the working folder has no document.
pub fn default_root() -> Result<Option<PathBuf>> {
    let roots: Vec<PathBuf> = quoin_project::find_documents(Path::new("."))?.iter().map(|it| name_key(it)).collect();
    match &roots[..] {
        [] => {}
        [root] => complain(format_args!("quoin: typesetting {}", root.display())),
        _ => bail!("this needs a file, as the folder has several documents: {}", choices(Path::new(""), &roots)),
    }
    Ok(roots.into_iter().next())
}

/// The documents of a folder. The line of its `latexmkrc` that picks one may be among those that were passed over.
fn choices(folder: &Path, roots: &[PathBuf]) -> String {
    let notice: Option<(usize, String)> = Latexmkrc::in_folder(folder).and_then(|it: Latexmkrc| it.notice());
    remembered::listed(roots) + &notice.map(|(_, message)| format!(". {message}")).unwrap_or_default()
}
