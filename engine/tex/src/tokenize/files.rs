//! `\input`, and asking for another name when a file cannot be opened.

use super::errors::Raise;
use super::tokenizer::{Tokenize, Tokenizer};
use crate::flow::Flow;
use crate::host::{FileError, FileKind, Output};
use crate::input::{Input, Lines, Origin, Reader, Rescan, Task};
use crate::job::LINE_STEPS;
use crate::language::{FileName, InputEncoding, Int, Interaction, Toks};
use crate::print::{Print, say, say_line};
use crate::show::text;

impl Tokenizer<'_> {
    /// Begins to read a file. `start` is the place of the command that asks for it.
    pub(crate) fn begin_file(&mut self, mut name: FileName, start: quoin_boxes::Span) -> Flow {
        self.check_reader_count()?;
        let file = loop {
            match self.host.read(name.as_bytes(), FileKind::Source) {
                Ok(file) => break file,
                Err(cause) => {
                    name = self
                        .as_if_at(start, |tokenizer| ask_for_another(tokenizer, &name, "input file name", "", cause))?
                }
            }
        };
        let shown = FileName::new(file.name.clone());
        let lines = Lines::new(file, self.env, self.host);
        self.open_reader(Origin::File(lines));
        if self.job.name.is_none() {
            self.name_and_open_log(name.stem())?;
        }
        self.job.out.make_room(self.env.encoding().length(shown.as_bytes()) + 2);
        say!(self, "(", shown.as_bytes());
        self.job.open_parentheses += 1;
        self.flush();
        if self.env.int(Int::TracingStackLevels) > 0 {
            trace_depth(self, &name);
        }
        let end_of_line = self.env.int(Int::EndLineChar);
        let reader = self.input.reader_mut();
        reader.number = 1;
        if !reader.advance(end_of_line) {
            reader.set_line(b"", end_of_line);
        }
        self.decode_line(None);
        self.offer_line()
    }

    /// Makes the line that has just been begun what XeTeX reads. `encoding` is that of a file for `\read`.
    #[inline]
    pub(crate) fn decode_line(&mut self, encoding: Option<&InputEncoding>) {
        if self.env.dialect.is_xetex() {
            (0..self.input.reader_mut().decode_line(encoding, self.env)).for_each(|_| warn_of_invalid_utf8(self));
        }
    }

    /// Makes sure that one more reader is allowed.
    pub(crate) fn check_reader_count(&mut self) -> Flow {
        if self.input.readers().len() > Input::MAX_READERS {
            return self.overflow("text input levels", Input::MAX_READERS);
        }
        Ok(())
    }

    pub(crate) fn open_reader(&mut self, origin: Origin) {
        let mut reader = Reader::new(origin);
        (reader.groups, reader.conditions) = (self.env.groups().len(), self.input.conditions.len());
        self.input.push_reader(reader);
    }

    /// `\scantokens`: begins to read text as if it were a file.
    pub(crate) fn rescan(&mut self, text: &[u8]) -> Flow {
        self.check_reader_count()?;
        let new_line = self.env.int(Int::NewLineChar);
        let mut lines: Vec<Vec<u8>> = self.env.encoding().lines(text, new_line);
        lines.reverse();
        if lines[0].is_empty() {
            lines.remove(0);
        }
        let is_traced = self.env.int(Int::TracingScanTokens) > 0;
        self.open_reader(Origin::Tokens(Rescan { lines, is_traced }));
        if is_traced {
            self.job.out.make_room(3);
            say!(self, "( ");
            self.job.open_parentheses += 1;
        }
        Ok(())
    }

    pub(crate) fn next_line(&mut self) -> Flow {
        let (end_of_line, is_cut_short) =
            (self.env.int(Int::EndLineChar), std::mem::take(&mut self.input.ends_after_line));
        self.spend(LINE_STEPS)?;
        if self.job.out.is_recording() {
            self.job.work.consider_pause_at_line();
        }
        let reader = self.input.reader_mut();
        reader.number += 1;
        if !is_cut_short && reader.advance(end_of_line) {
            if let Origin::File(lines) = &reader.origin {
                self.job.work.note_progress();
                self.job.work.wants_pause |= self.job.out.is_recording() && lines.is_wanted_as_pause(self.host);
            }
            self.decode_line(None);
            return self.offer_line();
        }
        if !is_cut_short && self.env.toks(Toks::EveryEof).is_some() && !std::mem::replace(&mut reader.has_ended, true) {
            reader.set_line(b"", -1);
            return self.begin_parameter(Toks::EveryEof);
        }
        self.check_end_of_file();
        if !matches!(self.input.reader_mut().origin, Origin::Tokens(Rescan { is_traced: false, .. })) {
            say!(self, ")");
            self.job.open_parentheses -= 1;
        }
        if let Some(lines) = self.input.reader_mut().lines() {
            lines.note_read(self.host);
        }
        let is_scanning = self.input.scanning.task != Task::Normal;
        if matches!(self.input.readers(), [terminal, _] if terminal.is_at_line_end()) {
            self.job.ending.place = self.job.ending.place.or(self.input.line().start);
            self.job.ending.has_run_away |= is_scanning;
        }
        // What follows a font's definitions or the like is owed to the text that asked for them.
        let is_aside: bool =
            self.input.reader_mut().lines().is_some_and(|lines: &Lines| !lines.name.ends_with(b".tex"));
        self.input.pop();
        if let Some(outer) = self.input.file().filter(|_| is_aside && !is_scanning) {
            self.input.origin = outer.token_span().or(self.input.origin);
        }
        if is_scanning { self.interrupt_scanning(None) } else { Ok(()) }
    }

    /// Opens a file for writing, under another name if need be. Returns the name to show.
    pub(crate) fn create_file(
        &mut self,
        output: Output,
        mut name: FileName,
        role: &str,
        ending: &str,
    ) -> Flow<FileName> {
        loop {
            match self.host.open(output, name.as_bytes()) {
                Ok(shown) => return Ok(FileName::new(shown)),
                Err(cause) => name = ask_for_another(self, &name, role, ending, cause)?,
            }
        }
    }
}

/// Old packages have such bytes in their comments. One that is typeset is reported as a missing character.
#[cold]
fn warn_of_invalid_utf8(tokenizer: &mut Tokenizer) {
    let line: i32 = tokenizer.line_number(tokenizer.input.line());
    tokenizer.trace(false, |tokenizer: &mut Tokenizer| {
        say_line!(tokenizer, "Invalid UTF-8 byte or sequence at line ", line, " replaced by U+FFFD.");
    });
}

#[cold]
fn trace_depth(tokenizer: &mut Tokenizer, name: &FileName) {
    let depth = tokenizer.input.views().count() - 2;
    let marks =
        if depth < tokenizer.env.int(Int::TracingStackLevels) as usize { ".".repeat(depth) } else { "~".into() };
    let name = name.clone().with_default_ending(".tex");
    tokenizer.trace(false, |tokenizer| {
        tokenizer.job.out.end_line();
        say!(tokenizer, "~", marks, "INPUT ", &name.as_bytes()[name.area().len()..]);
    });
}

fn ask_for_another(
    tokenizer: &mut Tokenizer,
    name: &FileName,
    role: &str,
    ending: &str,
    cause: FileError,
) -> Flow<FileName> {
    let problem = if role == "input file name" { "I can't find file `" } else { "I can't write on file `" };
    let message = text!(tokenizer.env, problem, name, "'");
    let log_start = tokenizer.job.out.log_position();
    tokenizer.print_heading(&message);
    say!(tokenizer, ".");
    if ending.is_empty() || ending == ".tex" {
        tokenizer.show_context();
    }
    tokenizer.report_printed(&message, &cause.0, log_start);
    tokenizer.job.out.end_line();
    say!(tokenizer, "(Press Enter to retry, or Control-D to exit");
    if !ending.is_empty() {
        say!(tokenizer, "; default file extension is `", ending, "'");
    }
    say!(tokenizer, ")");
    tokenizer.job.out.end_line();
    say!(tokenizer, "Please type another ", role);
    if tokenizer.job.interaction < Interaction::Scroll {
        return tokenizer.fatal_after_report("*** (job aborted, file error in nonstop mode)");
    }
    let typed = FileName::from_typed(&tokenizer.ask(": ")?);
    Ok(if typed.as_bytes().is_empty() { name.clone() } else { typed.with_default_ending(ending) })
}
