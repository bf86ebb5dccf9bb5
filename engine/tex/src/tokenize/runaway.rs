//! Scanning that runs into an `\outer` macro or the end of a file (TeX §306, §336-339).

use super::tokenizer::Tokenizer;
use crate::flow::Flow;
use crate::input::{Input, OnPar, Origin, Purpose, Scanning, Task, View};
use crate::language::{Symbol, Token};
use crate::print::{Print, say};
use crate::show::{Esc, show_tokens, text};

impl Tokenizer<'_> {
    /// Shows the start of what has been scanned so far.
    pub(crate) fn show_runaway(&mut self) {
        let Scanning { task, start, .. } = self.input.scanning;
        let (name, store) = match task {
            Task::Normal | Task::Skipping => return,
            Task::Definition => ("definition", &self.input.collected),
            Task::Argument(_) => ("argument", &self.input.arguments),
            Task::Preamble => ("preamble", &self.input.collected),
            Task::Text => ("text", &self.input.collected),
        };
        let mut shown = Vec::new();
        let tokens: Vec<Token> =
            store.iter().skip(start as usize).take(10 * self.job.options.error_line).copied().collect();
        let tokens = self.printer().fill_blanks(&tokens);
        show_tokens(self.env, &tokens, 0, self.job.options.error_line.saturating_sub(10), &mut shown);
        self.job.out.start_line();
        say!(self, "Runaway ", name, "?");
        self.job.out.end_line();
        say!(self, shown);
    }

    /// Inserts what will end the scanning. `outer` is the forbidden token, or `None` at the end of a file.
    #[cold]
    pub(super) fn interrupt_scanning(&mut self, outer: Option<Token>) -> Flow {
        let is_read_line = matches!(self.input.views().next(), Some(View::Text(reader, _)) if matches!(reader.origin, Origin::Stream(_)));
        if let Some(token) = outer.filter(|_| !is_read_line) {
            self.input.push_list([token].into(), Purpose::BackedUp);
        }
        let (activity, ending): (&str, &[Token]) = match self.input.scanning.task {
            Task::Normal => return Ok(()),
            Task::Skipping => return interrupt_skipping(self, outer.is_some()),
            Task::Definition => ("definition", &[Token::CLOSE]),
            Task::Text => ("text", &[Token::CLOSE]),
            Task::Argument(_) => {
                self.input.scanning.task = Task::Argument(OnPar::Abandon);
                ("use", &[self.input.par])
            }
            Task::Preamble => {
                self.input.balance = -Input::NO_CELL;
                ("preamble", &[Symbol::CR.token(), Token::CLOSE])
            }
        };
        self.show_runaway();
        self.input.push_list(ending.into(), Purpose::Inserted);
        let cause = if outer.is_some() { "Forbidden control sequence found" } else { "File ended" };
        let message = text!(self.env, cause, " while scanning ", activity, " of ", self.input.scanning.owner);
        let help = "I suspect you have forgotten a `}', causing me\n\
                    to read past where you wanted me to stop.\n\
                    I'll try to recover; but if the error is serious,\n\
                    you'd better type `E' or `X' now and fix your file.";
        self.error_mid_token(message, help)
    }
}

fn interrupt_skipping(tokenizer: &mut Tokenizer, is_outer: bool) -> Flow {
    let test = match tokenizer.input.conditions.last() {
        Some(condition) => text!(tokenizer.env, condition),
        None => text!(tokenizer.env, Esc("if")),
    };
    let line = tokenizer.line_number(tokenizer.input.skipping_from);
    let message = text!(tokenizer.env, "Incomplete ", test, "; all text was ignored after line ", line);
    let cause = if is_outer {
        "A forbidden control sequence occurred in skipped text."
    } else {
        "The file ended while I was skipping conditional text."
    };
    let help = format!(
        "{cause}\nThis kind of error happens when you say `\\if...' and forget\n\
         the matching `\\fi'. I've inserted a `\\fi'; this might work."
    );
    tokenizer.input.insert(Symbol::FI.token());
    tokenizer.error_mid_token(message, &help)
}
