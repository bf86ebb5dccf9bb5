//! `quoin show`.

use std::{ffi::OsStr, io, path::PathBuf, process::ExitCode};

use anyhow::{Context, Result, ensure};

use super::arguments::{Arguments, with_tex_ending};
use crate::channel::{self, Reply, Request};

const USAGE: &str = "quoin show FILE:LINE[:COL]";

pub fn run(arguments: &Arguments) -> Result<ExitCode> {
    let place = arguments.file.as_deref().with_context(|| format!("show needs a place: {USAGE}"))?;
    let (file, line, column) =
        parse(place.as_os_str()).with_context(|| format!("`{}` is not a place: {USAGE}", place.display()))?;
    let file = with_tex_ending(file);
    ensure!(file.is_file(), "there is no file {}", file.display());
    let request = Request { file: std::path::absolute(&file)?.into(), line, column };
    let folder = channel::folder().context("cannot look for windows")?;
    let replies = channel::ask_all(&folder, &channel::Message::Show(request))
        .with_context(|| format!("cannot look for windows in {}", folder.display()))?;
    let Some(reason) = failure(&replies) else { return Ok(ExitCode::SUCCESS) };
    super::console::complain(format_args!("quoin: cannot show {}: {reason}", file.display()));
    Ok(ExitCode::FAILURE)
}

fn failure(replies: &[io::Result<Reply>]) -> Option<&'static str> {
    let heard = |reply| replies.iter().flatten().any(|other| *other == reply);
    if heard(Reply::Shown) {
        None
    } else if heard(Reply::NotOnAPage) {
        Some("the document reads it, but no page has anything from it")
    } else if heard(Reply::NotReady) {
        Some("the window has not finished typesetting its document")
    } else if replies.iter().any(Result::is_err) {
        Some("a window did not answer")
    } else if replies.is_empty() {
        Some("no window is open; `quoin FILE` opens one")
    } else {
        Some("it is not part of the document in any open window")
    }
}

/// The numbers are taken from the right, since a name may have colons. Editors that count from 0 get 1 for it.
fn parse(place: &OsStr) -> Option<(PathBuf, usize, Option<usize>)> {
    let (rest, last) = split_number(place.as_encoded_bytes())?;
    let (name, line, column) = split_number(rest).map_or((rest, last, None), |(name, line)| (name, line, Some(last)));
    Some((path(name)?, line, column))
}

fn split_number(text: &[u8]) -> Option<(&[u8], usize)> {
    let colon = text.iter().rposition(|&byte| byte == b':').filter(|&colon| colon > 0)?;
    let number: usize = str::from_utf8(&text[colon + 1..]).ok()?.parse().ok()?;
    Some((&text[..colon], number.max(1)))
}

fn path(name: &[u8]) -> Option<PathBuf> {
    #[cfg(unix)]
    let name = Some(<OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(name));
    #[cfg(not(unix))]
    let name = str::from_utf8(name).ok();
    name.map(PathBuf::from)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_place_is_read_from_the_right() {
        let place = |text: &str| parse(text.as_ref());
        assert_eq!(place("a.tex:12"), Some(("a.tex".into(), 12, None)));
        assert_eq!(place("C:\\my:book.tex:12:0"), Some(("C:\\my:book.tex".into(), 12, Some(1))));
        for text in ["a.tex", "a.tex:", ":3", "a.tex:x", "a.tex:-1", "a.tex:99999999999999999999999"] {
            assert_eq!(place(text), None, "{text}");
        }
    }
}
