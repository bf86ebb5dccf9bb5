//! `file:` URIs and paths.

use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// `None` for what is no file of this computer, such as `untitled:1`.
pub(super) fn to_path(uri: &str) -> Option<PathBuf> {
    let (_, rest): (&str, &str) = uri.split_once(':').filter(|(scheme, _)| scheme.eq_ignore_ascii_case("file"))?;
    let (host, path): (&str, &str) = match rest.strip_prefix("//") {
        Some(rest) => rest.split_at(rest.find('/')?),
        None => ("", rest),
    };
    let host: Option<&str> = Some(host).filter(|host: &&str| !matches!(*host, "" | "localhost"));
    let path: PathBuf = native_path(host, percent_decode_str(path).collect())?;
    (path.is_absolute() && path.file_name().is_some()).then_some(path)
}

/// `path` is absolute.
pub(super) fn from_path(path: &Path) -> String {
    let mut bytes: Vec<u8> = path.as_os_str().as_encoded_bytes().into();
    if cfg!(windows) {
        bytes = path.to_string_lossy().trim_start_matches(r"\\?\").replace('\\', "/").into();
    }
    let start: &str = match bytes[..] {
        [b'/', b'/', ..] if cfg!(windows) => "file:",
        [b'/', ..] => "file://",
        _ => "file:///",
    };
    format!("{start}{}", percent_encode(&bytes, ESCAPED))
}

#[cfg(unix)]
fn native_path(host: Option<&str>, bytes: Vec<u8>) -> Option<PathBuf> {
    use std::{ffi::OsString, os::unix::ffi::OsStringExt};
    host.is_none().then(|| OsString::from_vec(bytes).into())
}

#[cfg(not(unix))]
fn native_path(host: Option<&str>, bytes: Vec<u8>) -> Option<PathBuf> {
    let path: String = String::from_utf8(bytes).ok()?.replace('/', "\\");
    Some(host.map_or_else(|| path.trim_start_matches('\\').into(), |host: &str| format!(r"\\{host}{path}").into()))
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_path_comes_back_from_any_spelling() {
        let path = Path::new("/a b/é#1%.tex");
        assert_eq!(from_path(path), "file:///a%20b/%C3%A9%231%25.tex");
        for uri in [&from_path(path), "FILE://localhost/a b/é%231%25.tex", "file:/a%20b/%c3%a9%231%25.tex"] {
            assert_eq!(to_path(uri).as_deref(), Some(path), "{uri}");
        }
    }

    #[test]
    fn what_is_no_local_file_has_no_path() {
        for uri in ["untitled:1", "file://other/a.tex", "file:a.tex", "file://", "file:///", "a.tex"] {
            assert_eq!(to_path(uri), None, "{uri}");
        }
    }
}
