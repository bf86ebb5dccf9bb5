//! Error messages, with their context and help (TeX §72-98). Their words are TeX's.

use quoin_boxes::Span;

use super::tokenizer::{Tokenize, Tokenizer};
use super::{context, diagnostics, dialog};
use crate::flow::{Flow, Stop};
use crate::host::{Excess, Verdict};
use crate::input::Origin;
use crate::job::MESSAGE_STEPS;
use crate::language::{Interaction, Toks};
use crate::print::{Print, say, say_line};
use crate::show::{Show, Tokens, text};

/// The ways of raising an error that every part of the interpreter uses.
pub(crate) trait Raise: Tokenize {
    /// Any change to the input that recovers from the error comes first, so that the context shows it.
    #[cold]
    fn error(&mut self, message: impl Show, help: &str) -> Flow {
        let mut tokenizer: Tokenizer = self.tokenizer();
        tokenizer.raise(&text!(tokenizer.env, message), Help::Lines(help))
    }

    #[cold]
    fn int_error(&mut self, message: impl Show, help: &str, value: i32) -> Flow {
        let mut tokenizer: Tokenizer = self.tokenizer();
        tokenizer.raise(&text!(tokenizer.env, message, " (", value, ")"), Help::Lines(help))
    }

    /// Ends the run at one of TeX's own limits.
    #[cold]
    fn overflow<T>(&mut self, what: &str, size: usize) -> Flow<T> {
        if what == "main memory size" {
            self.tokenizer().show_runaway();
        }
        let help: &str = "If you really absolutely need more capacity,\nyou can ask a wizard to enlarge me.";
        self.tokenizer().succumb_with(&format!("TeX capacity exceeded, sorry [{what}={size}]"), help)
    }

    /// Ends the run at a limit that TeX does not have.
    #[cold]
    fn exceed<T>(&mut self, Excess { what, limit, help }: Excess) -> Flow<T> {
        self.tokenizer().succumb_with(&format!("TeX capacity exceeded, sorry [{what}={limit}]"), help)
    }

    /// Ends the run if it has had more than the host will give.
    fn check_allowance(&mut self) -> Flow {
        self.tokenizer().host.excess().map_or(Ok(()), |excess| self.exceed(excess))
    }

    /// Lets an error point at the command that it is about, although scanning has gone past that.
    fn as_if_at<T>(&mut self, span: Span, run: impl FnOnce(&mut Self) -> T) -> T {
        let origin: Span = std::mem::replace(&mut self.tokenizer().input.origin, span);
        let result: T = run(self);
        self.tokenizer().input.origin = origin;
        result
    }
}

impl<T: Tokenize> Raise for T {}

/// What follows the context lines.
#[derive(Clone, Copy)]
pub(crate) enum Help<'a> {
    Lines(&'a str),
    /// `\errhelp`.
    Given,
}

impl Tokenizer<'_> {
    #[cold]
    pub(crate) fn raise(&mut self, message: &[u8], help: Help<'_>) -> Flow {
        let log_start: usize = self.job.out.log_position();
        self.print_heading(message);
        conclude(self, help, Some((message, log_start)))
    }

    /// An error whose message goes on in a second line, which only the log has.
    #[cold]
    pub(crate) fn error_with_sequel(&mut self, message: &[u8], sequel: &[u8], help: &str) -> Flow {
        let log_start: usize = self.job.out.log_position();
        self.print_heading(message);
        say_line!(self, sequel);
        conclude(self, Help::Lines(help), Some((message, log_start)))
    }

    /// An error that arises in the middle of a token, so that the user cannot delete any.
    pub(super) fn error_mid_token(&mut self, message: impl Show, help: &str) -> Flow {
        let before: bool = std::mem::replace(&mut self.input.is_mid_token, true);
        let result: Flow = self.error(message, help);
        self.input.is_mid_token = before;
        result
    }

    pub(crate) fn print_heading(&mut self, message: &[u8]) {
        context::expose_line(self);
        let place =
            self.input.file().filter(|_| self.job.options.file_line_errors).and_then(|reader| match &reader.origin {
                Origin::File(lines) => Some(text!(self.env, &*lines.name, ":", reader.number, ": ")),
                _ => None,
            });
        say_line!(self, place.as_deref().unwrap_or(b"! "), message);
    }

    /// An error about a file, whose diagnostic also says where the host looked.
    pub(crate) fn file_error(&mut self, message: &[u8], help: &str, cause: &str) -> Flow {
        let log_start = self.job.out.log_position();
        self.print_heading(message);
        self.report_printed(message, cause, log_start);
        conclude(self, Help::Lines(help), None)
    }

    /// Ends `\showbox` and `\showlists`.
    pub(crate) fn finish_show(&mut self) -> Flow {
        self.print_heading(b"OK");
        if self.job.out.has_log() && self.job.out.has_terminal() && !context::traces_online(self) {
            self.job.out.set_log(false);
            say!(self, " (see the transcript file)");
            self.job.out.set_log(true);
        }
        self.pause_after_show()
    }

    /// Stops as for an error, without counting it as one.
    pub(crate) fn pause_after_show(&mut self) -> Flow {
        let mut help = String::new();
        if self.job.interaction < Interaction::ErrorStop {
            self.job.error_count -= 1;
        } else {
            help += "This isn't an error message; I'm just \\showing something.\n\
                     Type `I\\show...' to show more (e.g., \\show\\cs,\n\
                     \\showthe\\count10, \\showbox255, \\showlists).";
            if !context::traces_online(self) {
                help += "\nAnd type `I\\tracingonline=1\\show...' to show boxes and\n\
                         lists on your terminal as well as in the transcript file.";
            }
        }
        conclude(self, Help::Lines(&help), None)
    }

    #[cold]
    pub(crate) fn fatal<T>(&mut self, help: &str) -> Flow<T> {
        let cause = help.trim_start_matches("*** ").trim_matches(['(', ')']);
        succumb(self, b"Emergency stop", help, Some(format!("Emergency stop: {cause}").as_bytes()))
    }

    pub(super) fn fatal_after_report<T>(&mut self, help: &str) -> Flow<T> {
        succumb(self, b"Emergency stop", help, None)
    }

    #[cold]
    pub(crate) fn interwoven<T>(&mut self) -> Flow<T> {
        self.fatal("(interwoven alignment preambles are not allowed)")
    }

    /// For a state that only recovery from earlier errors should be able to bring about.
    #[cold]
    pub(crate) fn confusion<T>(&mut self, place: &str) -> Flow<T> {
        let (message, help) = if self.verdict() < Verdict::Errors {
            (format!("This can't happen ({place})"), "I'm broken. Please show this to someone who can fix can fix")
        } else {
            let help = "One of your faux pas seems to have wounded me deeply...\n\
                        in fact, I'm barely conscious. Please fix it and try again.";
            ("I can't go on meeting you like this".to_owned(), help)
        };
        succumb(self, message.as_bytes(), help, Some(message.as_bytes()))
    }

    /// A fatal error with a message of its own.
    pub(crate) fn succumb_with<T>(&mut self, message: &str, help: &str) -> Flow<T> {
        succumb(self, message.as_bytes(), help, Some(message.as_bytes()))
    }
}

/// `message` is what to report, with where it began in the log; `\show` and its kind have nothing to report.
fn conclude(tokenizer: &mut Tokenizer, help: Help<'_>, message: Option<(&[u8], usize)>) -> Flow {
    tokenizer.job.verdict = tokenizer.job.verdict.max(Verdict::Errors);
    say!(tokenizer, ".");
    tokenizer.show_context();
    if let Some((message, log_start)) = message.filter(|_| !tokenizer.job.ending.is_explained) {
        let help = match help {
            Help::Lines(lines) => lines.to_owned(),
            Help::Given => diagnostics::plain_text(tokenizer, &given_help(tokenizer)),
        };
        let diagnostic =
            diagnostics::diagnostic(tokenizer, message, help.lines().map(str::to_owned).collect(), log_start);
        tokenizer.host.report(diagnostic);
    }
    if tokenizer.job.options.halt_on_error {
        return give_up(tokenizer);
    }
    if tokenizer.job.interaction == Interaction::ErrorStop {
        return dialog::run(tokenizer, help);
    }
    tokenizer.job.error_count += 1;
    if tokenizer.job.error_count == 100 {
        say_line!(tokenizer, "(That makes 100 errors; please try again.)");
        return give_up(tokenizer);
    }
    tokenizer.log_only(|tokenizer| {
        match help {
            Help::Lines(lines) => lines.lines().for_each(|line| say_line!(tokenizer, line)),
            Help::Given => {
                tokenizer.job.out.end_line();
                say!(tokenizer, given_help(tokenizer));
            }
        }
        tokenizer.job.out.end_line();
    });
    tokenizer.job.out.end_line();
    tokenizer.spend(MESSAGE_STEPS)
}

pub(super) fn given_help(tokenizer: &Tokenizer) -> Vec<u8> {
    text!(tokenizer.env, Tokens(tokenizer.env.toks(Toks::ErrHelp).map_or(&[], |tokens| tokens)))
}

pub(super) fn give_up<T>(tokenizer: &mut Tokenizer) -> Flow<T> {
    tokenizer.job.verdict = Verdict::Fatal;
    Err(Stop)
}

/// `reported` is the diagnostic's message, unless the cause has been reported already.
fn succumb<T>(tokenizer: &mut Tokenizer, message: &[u8], help: &str, reported: Option<&[u8]>) -> Flow<T> {
    // Telling of a limit must not lead to another check of it.
    tokenizer.job.work.steps = 0;
    tokenizer.job.out.set_terminal(true);
    if tokenizer.job.name.is_none() {
        tokenizer.ensure_log()?;
    }
    tokenizer.job.out.set_terminal(tokenizer.job.interaction > Interaction::Batch);
    let log_start = tokenizer.job.out.log_position();
    tokenizer.print_heading(message);
    tokenizer.job.interaction = tokenizer.job.interaction.min(Interaction::Scroll);
    if tokenizer.job.log_name.is_some() {
        conclude(tokenizer, Help::Lines(help), reported.map(|message| (message, log_start)))?;
    }
    give_up(tokenizer)
}
