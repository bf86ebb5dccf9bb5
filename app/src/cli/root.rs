//! Which file a command typesets.

use std::path::PathBuf;

use anyhow::Result;
use quoin_project::RootError;

use super::console::complain;

/// The file to typeset when `file` is named, which may be a chapter.
pub fn root_of(file: PathBuf) -> Result<PathBuf> {
    match quoin_project::find_root(&file) {
        Ok(root) if root == file => Ok(file),
        Ok(root) => {
            complain(format_args!("quoin: typesetting {}, the root of {}", root.display(), file.display()));
            Ok(root)
        }
        Err(error @ RootError::Missing { .. }) => {
            complain(format_args!("quoin: {error}; typesetting {} by itself", file.display()));
            Ok(file)
        }
        Err(error) => Err(error.into()),
    }
}
