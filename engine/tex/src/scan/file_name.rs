//! File names, as TeX Live reads them: up to a space, unless they are in quotes or braces.

use super::scanner::Scanner;
use crate::flow::Flow;
use crate::job::FILE_STEPS;
use crate::language::{Category, FileName};
use crate::show::{Tokens, text};
use crate::tokenize::{Raise, Tokenize};

impl Scanner<'_> {
    /// `\input`.
    pub(crate) fn input_file(&mut self) -> Flow {
        let (start, name): (quoin_boxes::Span, FileName) = (self.input.origin, self.file_name()?);
        self.spend(FILE_STEPS)?;
        self.tokenizer().begin_file(name, start)
    }

    pub(crate) fn file_name(&mut self) -> Flow<FileName> {
        self.job.work.note_outside_contact();
        let first = self.next_nonblank_nonrelax()?;
        self.input.back_up(first.token);
        if first.command.has(Category::BeginGroup) {
            let tokens = self.text(self.env.names.symbol(b"input"), true)?;
            return Ok(FileName::new(
                text!(self.env, Tokens(&tokens)).into_iter().filter(|&code| code != b'"').collect(),
            ));
        }
        self.input.in_file_name = true;
        let (mut name, mut is_quoted) = (FileName::new(Vec::new()), false);
        loop {
            let read = self.next_expanded()?;
            let Some((_, code)) = read.command.as_character() else {
                self.input.back_up(read.token);
                break;
            };
            let ends_line = code == b' ' && self.input.direct_reader().is_some_and(|reader| reader.is_at_line_end());
            if ends_line || !name.accept(code, &mut is_quoted) {
                break;
            }
            if name.as_bytes().len() > 200_000 {
                return self.overflow("buffer size", 200_000);
            }
        }
        self.input.in_file_name = false;
        Ok(name)
    }
}
