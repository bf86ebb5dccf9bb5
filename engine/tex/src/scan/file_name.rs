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
        Ok(self.quoted_file_name()?.0)
    }

    /// Says whether it had quotation marks. XeTeX takes single ones too.
    pub(crate) fn quoted_file_name(&mut self) -> Flow<(FileName, bool)> {
        self.job.work.note_outside_contact();
        let first = self.next_nonblank_nonrelax()?;
        self.input.back_up(first.token);
        if first.command.has(Category::BeginGroup) {
            let tokens = self.text(self.env.names.symbol(b"input"), true)?;
            let name: Vec<u8> = text!(self.env, Tokens(&tokens));
            let is_quoted: bool = name.contains(&b'"');
            return Ok((FileName::new(name.into_iter().filter(|&code| code != b'"').collect()), is_quoted));
        }
        self.input.in_file_name = true;
        let (mut name, mut open, mut is_quoted): (Vec<u8>, Option<u8>, bool) = (Vec::new(), None, false);
        loop {
            let read = self.next_expanded()?;
            let Some((_, code)) = read.command.as_character() else {
                self.input.back_up(read.token);
                break;
            };
            match u8::try_from(code) {
                Ok(b' ') if open.is_none() || self.input.direct_reader().is_some_and(|it| it.is_at_line_end()) => break,
                Ok(mark) if open == Some(mark) => open = None,
                Ok(mark @ (b'"' | b'\'')) if open.is_none() && (mark == b'"' || self.env.dialect.is_xetex()) => {
                    (open, is_quoted) = (Some(mark), true);
                }
                _ => self.env.encoding().push(code, &mut name),
            }
            if name.len() > 200_000 {
                return self.overflow("buffer size", 200_000);
            }
        }
        self.input.in_file_name = false;
        Ok((FileName::new(name), is_quoted))
    }
}
