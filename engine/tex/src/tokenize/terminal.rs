//! Lines typed by the user.

use super::tokenizer::Tokenizer;
use super::unfinished;
use crate::flow::Flow;
use crate::language::{Int, Interaction};
use crate::print::{Print, say};
use crate::show::Show;

impl Tokenizer<'_> {
    /// Asks for a line, and echoes it to the log.
    pub(crate) fn ask(&mut self, prompt: impl Show) -> Flow<Vec<u8>> {
        say!(self, prompt);
        self.flush();
        self.job.work.note_outside_contact();
        let Some(mut line) = self.host.read_terminal() else {
            return self.fatal("End of file on the terminal!");
        };
        line.truncate(line.iter().rposition(|&code| code != b' ').map_or(0, |last| last + 1));
        self.job.out.note_typed_line();
        self.log_only(|tokenizer| {
            say!(tokenizer, line);
            tokenizer.job.out.end_line();
        });
        Ok(line)
    }

    /// Goes on when all files have ended and the job has not.
    pub(super) fn next_terminal_line(&mut self) -> Flow {
        self.ensure_log()?;
        if self.job.options.ends_unfinished && unfinished::carry_on(self)? {
            return Ok(());
        }
        if self.job.interaction <= Interaction::Nonstop {
            return self.fatal("*** (job aborted, no legal \\end found)");
        }
        let end_of_line = self.env.int(Int::EndLineChar);
        if self.input.reader_mut().line.len() == usize::from((0..256).contains(&end_of_line)) {
            self.job.out.start_line();
            say!(self, "(Please type a command or say `\\end')");
        }
        self.job.out.end_line();
        self.input.reader_mut().set_line(b"", -1);
        let line = self.ask("*")?;
        self.input.reader_mut().set_line(&line, end_of_line);
        Ok(())
    }

    /// Under `\pausing`, lets the user replace the line just read.
    pub(super) fn offer_line(&mut self) -> Flow {
        if self.env.int(Int::Pausing) <= 0 || self.job.interaction <= Interaction::Nonstop {
            return Ok(());
        }
        let end_of_line = self.env.int(Int::EndLineChar);
        let line = self.input.reader_mut().text(end_of_line).to_vec();
        self.job.out.end_line();
        say!(self, line);
        let replacement = self.ask("=>")?;
        if !replacement.is_empty() {
            self.input.reader_mut().set_line(&replacement, end_of_line);
        }
        Ok(())
    }
}
