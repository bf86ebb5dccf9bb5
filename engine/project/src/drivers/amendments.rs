//! A few lines that are read at the end of a package which counts on a command that Quoin does not run for it.

use memchr::memmem;

use crate::LoadedFile;

struct Amendment {
    file_name: &'static str,
    /// A file of that name without this text is some other package.
    sign: &'static str,
    text: &'static str,
}

const AMENDMENTS: [Amendment; 2] = [
    Amendment { file_name: "index.sty", sign: r"\def\def@index#1#2#3#4", text: include_str!("index.tex") },
    Amendment {
        file_name: "tikzexternalshared.code.tex",
        sign: r"\def\tikzexternal@externalizefig@systemcall@uptodatecheck",
        text: include_str!("tikz-external.tex"),
    },
];

/// The file with its amendment, which changes the number of no line that is read. Any other file stays as it is.
pub fn amended(file: LoadedFile) -> LoadedFile {
    let is_meant = |it: &&Amendment| {
        file.name.file_name().is_some_and(|name| name == it.file_name)
            && memmem::find(&file.bytes, it.sign.as_bytes()).is_some()
    };
    let Some(amendment) = AMENDMENTS.iter().find(is_meant) else { return file };
    let end: usize = memmem::rfind(&file.bytes, b"\n\\endinput").unwrap_or(file.bytes.trim_ascii_end().len());
    let bytes: Vec<u8> = [&file.bytes[..end], b"\n", amendment.text.as_bytes()].concat();
    LoadedFile { name: file.name, path: None, bytes: bytes.into() }
}
