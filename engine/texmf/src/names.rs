//! File names as documents give them.

use std::path::{Component, Path, PathBuf};

/// A name in TeX's bytes as a path. Quotes, which only protect spaces, are dropped.
pub fn name_to_path(name: &[u8]) -> PathBuf {
    path_from_bytes(name.iter().copied().filter(|&byte| byte != b'"').collect())
}

#[cfg(unix)]
pub(crate) fn path_from_bytes(bytes: Vec<u8>) -> PathBuf {
    <std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes).into()
}

#[cfg(not(unix))]
pub(crate) fn path_from_bytes(bytes: Vec<u8>) -> PathBuf {
    String::from_utf8_lossy(&bytes).into_owned().into()
}

pub(crate) fn bytes_of(path: &Path) -> &[u8] {
    path.as_os_str().as_encoded_bytes()
}

/// Whether a name says where its file is, so that no search path applies.
pub(crate) fn is_explicit(name: &Path) -> bool {
    !matches!(name.components().next(), Some(Component::Normal(_)))
}

/// Whether `\openout` may write to this name, by the rule of TeX Live's `openout_any = p`. If not, says why.
pub fn check_output_name(name: &Path) -> Result<(), String> {
    let mut components = name.components().peekable();
    while let Some(component) = components.next() {
        let reason = match component {
            Component::Prefix(_) | Component::RootDir => "an absolute path",
            Component::ParentDir => "a path with `..` in it",
            // LaTeX's `tools` bundle installs a file named `.tex`.
            Component::Normal(part) if part == ".tex" && components.peek().is_none() => continue,
            Component::Normal(part) if part.as_encoded_bytes().starts_with(b".") => "a hidden file or folder",
            Component::Normal(_) | Component::CurDir => continue,
        };
        return Err(format!("not writing to {}: a document may not write to {reason}", name.display()));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn output_stays_in_the_folder_and_in_sight() {
        for name in ["a.aux", "./a.aux", "parts/a.aux", "a..b", ".tex"] {
            assert_eq!(check_output_name(name.as_ref()), Ok(()), "{name}");
        }
        for name in ["/a.aux", "../a.aux", "parts/../a.aux", ".hidden", "parts/.a.aux", ".git/a", ".tex/a"] {
            assert!(check_output_name(name.as_ref()).is_err(), "{name}");
        }
    }
}
