//! Paths as people read them.

use std::path::{MAIN_SEPARATOR, Path};

const MAX_FOLDER_CHARS: usize = 36;

pub fn name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

/// With `~` for the home folder.
pub fn full(path: &Path) -> String {
    match dirs::home_dir().and_then(|home| path.strip_prefix(home).ok()) {
        Some(rest) if rest.as_os_str().is_empty() => "~".to_owned(),
        Some(rest) => format!("~{MAIN_SEPARATOR}{}", rest.display()),
        None => path.display().to_string(),
    }
}

/// The file's folder. A long one loses its beginning, since the end tells more.
pub fn short_folder(path: &Path) -> String {
    let folder = full(path.parent().unwrap_or(path));
    match folder.char_indices().nth_back(MAX_FOLDER_CHARS) {
        Some((start, _)) => format!("…{}", &folder[start..]),
        None => folder,
    }
}
