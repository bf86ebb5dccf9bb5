//! File names, as TeX Live reads them: up to a space, unless they are in quotes or braces.

use crate::expand;
use crate::machine::{Flow, Tex};
use crate::print::{Show, Tokens, text};
use crate::state::Environment;
use crate::token::Category;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct FileName(Vec<u8>);

impl FileName {
    pub(crate) fn new(bytes: Vec<u8>) -> Self {
        Self(bytes)
    }

    /// The first name on a line.
    pub(crate) fn from_typed(line: &[u8]) -> Self {
        let (mut name, mut is_quoted) = (Self(Vec::new()), false);
        line.trim_ascii_start().iter().all(|&code| name.accept(code, &mut is_quoted));
        name
    }

    fn accept(&mut self, code: u8, is_quoted: &mut bool) -> bool {
        match code {
            b' ' if !*is_quoted => return false,
            b'"' => *is_quoted = !*is_quoted,
            _ => self.0.push(code),
        }
        true
    }

    pub(crate) fn as_bytes(&self) -> &[u8] {
        &self.0
    }

    /// Up to and including the last slash.
    pub(crate) fn area(&self) -> &[u8] {
        &self.0[..self.0.iter().rposition(|&code| code == b'/').map_or(0, |slash| slash + 1)]
    }

    /// Without the folder and the ending.
    pub(crate) fn stem(&self) -> &[u8] {
        let name = &self.0[self.area().len()..];
        &name[..name.iter().rposition(|&code| code == b'.').unwrap_or(name.len())]
    }

    pub(crate) fn with_default_ending(mut self, ending: &str) -> Self {
        if self.area().len() + self.stem().len() == self.0.len() {
            self.0.extend_from_slice(ending.as_bytes());
        }
        self
    }
}

impl Show for FileName {
    fn show(&self, env: &Environment, out: &mut Vec<u8>) {
        let quote = if self.0.contains(&b' ') { "\"" } else { "" };
        out.extend(text!(env, quote, self.0, quote));
    }
}

pub(crate) fn file_name(tex: &mut Tex) -> Flow<FileName> {
    let first = expand::next_nonblank_nonrelax(tex)?;
    tex.input.back_up(first.token);
    if first.command.has(Category::BeginGroup) {
        let tokens = super::text(tex, tex.env.names.symbol(b"input"), true)?;
        return Ok(FileName(text!(&tex.env, Tokens(&tokens)).into_iter().filter(|&code| code != b'"').collect()));
    }
    tex.input.in_file_name = true;
    let (mut name, mut is_quoted) = (FileName(Vec::new()), false);
    loop {
        let read = expand::next(tex)?;
        let Some((_, code)) = read.command.as_character() else {
            tex.input.back_up(read.token);
            break;
        };
        let ends_line = code == b' ' && tex.input.direct_reader().is_some_and(|reader| reader.is_at_line_end());
        if ends_line || !name.accept(code, &mut is_quoted) {
            break;
        }
        if name.0.len() > 200_000 {
            return crate::errors::overflow(tex, "buffer size", 200_000);
        }
    }
    tex.input.in_file_name = false;
    Ok(name)
}
