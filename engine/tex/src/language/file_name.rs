//! The name of a file, and its parts.

use quoin_persist::Persist;

#[derive(Clone, Debug, PartialEq, Persist)]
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

    /// Adds a character, unless it ends the name. Says whether it did not.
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
