//! How far a file has been read, as a probe needs to know it.

use super::level::{Level, Source};
use super::read::Task;
use super::reader::Reader;
use super::stack::Input;
use crate::inquiry::Reading;
use crate::language::Symbol;
use crate::state::Environment;

impl Input {
    /// That of the innermost file, just after a token has been taken from the input.
    pub(crate) fn reading(&self, env: &Environment) -> Option<Reading> {
        let reader: &Reader = self.file()?;
        let (file, line): (_, usize) = reader.lines().map(|lines| (lines.id, lines.position))?;
        let is_direct: bool = self.readers.last().is_some_and(|last: &Reader| std::ptr::eq(last, reader))
            && self.waiting().is_empty()
            && self.is_text_next()
            && self.scanning.task == Task::Normal;
        let level: Option<&Level> =
            self.levels.iter().rfind(|level: &&Level| level.floor <= self.height()).filter(|_| is_direct);
        let last_name = || -> Option<Symbol> { env.names.known(reader.line.get(reader.token_start + 1..reader.at)?) };
        let is_typed: bool = level.is_some_and(|level: &Level| match level.source {
            Source::Text => !reader.is_at_line_end(),
            // A macro has looked at it and put it back.
            Source::Token => level.token.symbol().is_some_and(|name: Symbol| Some(name) == last_name()),
            _ => false,
        });
        let is_finished: bool =
            is_direct && self.is_reading_text() && reader.is_at_line_end() && !reader.has_more_lines();
        Some(Reading { file, token: line + reader.token_start, end: line + reader.at, is_typed, is_finished })
    }
}
