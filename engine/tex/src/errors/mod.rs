//! Error messages, with their context and help (TeX §72-98).

mod context;
mod dialog;

use quoin_boxes::{Diagnostic, DiagnosticKind};

pub(crate) use self::context::show as show_context;
use crate::command::Command;
use crate::host::{Interaction, Verdict};
use crate::input::{Origin, runaway};
use crate::job;
use crate::limits::MESSAGE_STEPS;
use crate::machine::{Flow, Stop, Tex};
use crate::print::{Show, Tokens, say, say_line, text};
use crate::state::parameters::Toks;

/// What follows the context lines.
#[derive(Clone, Copy)]
pub(crate) enum Help<'a> {
    Lines(&'a str),
    /// `\errhelp`.
    Given,
}

/// Any change to the input that recovers from the error comes first, so that the context shows it.
#[cold]
pub(crate) fn error(tex: &mut Tex, message: impl Show, help: &str) -> Flow {
    let message = text!(&tex.env, message);
    raise(tex, &message, Help::Lines(help), &mut |_| {})
}

#[cold]
pub(crate) fn int_error(tex: &mut Tex, message: impl Show, help: &str, value: i32) -> Flow {
    error(tex, text!(&tex.env, message, " (", value, ")"), help)
}

/// An error with more to print between its message and the full stop.
#[cold]
pub(crate) fn error_then(tex: &mut Tex, message: impl Show, help: &str, more: impl FnOnce(&mut Tex)) -> Flow {
    let (message, mut more) = (text!(&tex.env, message), Some(more));
    raise(tex, &message, Help::Lines(help), &mut |tex| more.take().map_or((), |more| more(tex)))
}

#[cold]
pub(crate) fn raise(tex: &mut Tex, message: &[u8], help: Help<'_>, more: &mut dyn FnMut(&mut Tex)) -> Flow {
    let log_start = tex.out.log_position();
    print_heading(tex, message);
    more(tex);
    conclude(tex, help, Some((message, log_start)))
}

/// Runs `report` for an error that arises in the middle of a token.
pub(crate) fn while_reading(tex: &mut Tex, report: impl FnOnce(&mut Tex) -> Flow) -> Flow {
    let before = std::mem::replace(&mut tex.pace.is_mid_token, true);
    let result = report(tex);
    tex.pace.is_mid_token = before;
    result
}

pub(crate) fn print_heading(tex: &mut Tex, message: &[u8]) {
    context::expose_line(tex);
    let place = tex.input.file().filter(|_| tex.job.options.file_line_errors).and_then(|reader| match &reader.origin {
        Origin::File(lines) => Some(text!(&tex.env, &*lines.name, ":", reader.number, ": ")),
        _ => None,
    });
    say_line!(tex, place.as_deref().unwrap_or(b"! "), message);
}

/// `message` is what to report, with where it began in the log; `\show` and its kind have nothing to report.
fn conclude(tex: &mut Tex, help: Help<'_>, message: Option<(&[u8], usize)>) -> Flow {
    tex.job.verdict = tex.job.verdict.max(Verdict::Errors);
    say!(tex, ".");
    show_context(tex);
    if let Some((message, log_start)) = message.filter(|_| !tex.job.ending.is_explained) {
        let help = match help {
            Help::Lines(lines) => lines.to_owned(),
            Help::Given => plain_text(tex, &given_help(tex)),
        };
        let diagnostic = diagnostic(tex, message, help.lines().map(str::to_owned).collect(), log_start);
        tex.host.report(diagnostic);
    }
    if tex.job.options.halt_on_error {
        return give_up(tex);
    }
    if tex.job.interaction == Interaction::ErrorStop {
        return dialog::run(tex, help);
    }
    tex.job.error_count += 1;
    if tex.job.error_count == 100 {
        say_line!(tex, "(That makes 100 errors; please try again.)");
        return give_up(tex);
    }
    tex.log_only(|tex| {
        match help {
            Help::Lines(lines) => lines.lines().for_each(|line| say_line!(tex, line)),
            Help::Given => {
                tex.out.end_line();
                say!(tex, given_help(tex));
            }
        }
        tex.out.end_line();
    });
    tex.out.end_line();
    tex.spend(MESSAGE_STEPS)
}

fn given_help(tex: &Tex) -> Vec<u8> {
    text!(&tex.env, Tokens(tex.env.toks(Toks::ErrHelp).map_or(&[], |tokens| tokens)))
}

fn give_up<T>(tex: &mut Tex) -> Flow<T> {
    tex.job.verdict = Verdict::Fatal;
    Err(Stop)
}

/// Printed text as a string, with `\newlinechar` as a line break.
fn plain_text(tex: &Tex, bytes: &[u8]) -> String {
    let new_line = tex.env.int(crate::state::parameters::Int::NewLineChar);
    let bytes: Vec<u8> = bytes.iter().map(|&code| if i32::from(code) == new_line { b'\n' } else { code }).collect();
    String::from_utf8_lossy(&bytes).into_owned()
}

fn diagnostic(tex: &Tex, message: &[u8], help: Vec<String>, log_start: usize) -> Diagnostic {
    let mut diagnostic = Diagnostic::new(DiagnosticKind::Error, plain_text(tex, message), tex.here());
    diagnostic.end = tex.input.position().or(tex.here());
    (diagnostic.help, diagnostic.trace) = (help, context::trace(tex));
    diagnostic.open_files = tex.input.open_files();
    diagnostic.log = log_start..tex.out.log_position();
    diagnostic
}

/// Tells the host what a `\write` has printed.
pub(crate) fn remark(tex: &mut Tex, text: &[u8], log_start: usize) {
    let mut message = Diagnostic::new(DiagnosticKind::Message, plain_text(tex, text), tex.here());
    (message.end, message.open_files) = (tex.input.position().or(tex.here()), tex.input.open_files());
    message.log = log_start..tex.out.log_position();
    tex.host.remark(message);
}

/// Tells the host that the document wanted a command to be run.
#[cold]
pub(crate) fn shell_escape(tex: &mut Tex, command: &[u8], log_start: usize) {
    let message = format!("Shell escape is disabled, so `{}' was not run", String::from_utf8_lossy(command));
    let help = vec!["Quoin never runs a document's commands. If you trust this one, run it yourself.".to_owned()];
    let mut warning = diagnostic(tex, message.as_bytes(), help, log_start);
    warning.kind = DiagnosticKind::ShellEscape;
    tex.host.report(warning);
}

/// Tells the host of an error that the caller has printed.
pub(crate) fn report(tex: &mut Tex, message: &[u8], help: &str, log_start: usize) {
    if !tex.job.ending.is_explained {
        let diagnostic = diagnostic(tex, message, vec![help.to_owned()], log_start);
        tex.host.report(diagnostic);
    }
}

/// An error about a file, whose diagnostic also says where the host looked.
pub(crate) fn file_error(tex: &mut Tex, message: &[u8], help: &str, cause: &str) -> Flow {
    let log_start = tex.out.log_position();
    print_heading(tex, message);
    report(tex, message, cause, log_start);
    conclude(tex, Help::Lines(help), None)
}

pub(crate) fn cant_use(tex: &Tex, command: Command) -> Vec<u8> {
    text!(&tex.env, "You can't use `", command, "' in ", tex.lists.mode().name())
}

#[cold]
pub(crate) fn illegal(tex: &mut Tex, command: Command) -> Flow {
    let help = "Sorry, but I'm not programmed to handle this case;\n\
                I'll just pretend that you didn't ask for it.\n\
                If you're in the wrong mode, you might be able to\n\
                return to the right one by typing `I}' or `I$' or `I\\par'.";
    error(tex, cant_use(tex, command), help)
}

/// Ends `\showbox` and `\showlists`.
pub(crate) fn finish_show(tex: &mut Tex) -> Flow {
    print_heading(tex, b"OK");
    if tex.out.has_log() && tex.out.has_terminal() && !context::traces_online(tex) {
        tex.out.set_log(false);
        say!(tex, " (see the transcript file)");
        tex.out.set_log(true);
    }
    pause_after_show(tex)
}

/// Stops as for an error, without counting it as one.
pub(crate) fn pause_after_show(tex: &mut Tex) -> Flow {
    let mut help = String::new();
    if tex.job.interaction < Interaction::ErrorStop {
        tex.job.error_count -= 1;
    } else {
        help += "This isn't an error message; I'm just \\showing something.\n\
                 Type `I\\show...' to show more (e.g., \\show\\cs,\n\
                 \\showthe\\count10, \\showbox255, \\showlists).";
        if !context::traces_online(tex) {
            help += "\nAnd type `I\\tracingonline=1\\show...' to show boxes and\n\
                     lists on your terminal as well as in the transcript file.";
        }
    }
    conclude(tex, Help::Lines(&help), None)
}

/// `reported` is the diagnostic's message, unless the cause has been reported already.
fn succumb<T>(tex: &mut Tex, message: &[u8], help: &str, reported: Option<&[u8]>) -> Flow<T> {
    tex.out.set_terminal(true);
    if tex.job.name.is_none() {
        job::ensure_log(tex)?;
    }
    tex.out.set_terminal(tex.job.interaction > Interaction::Batch);
    let log_start = tex.out.log_position();
    print_heading(tex, message);
    tex.job.interaction = tex.job.interaction.min(Interaction::Scroll);
    if tex.job.log_name.is_some() {
        conclude(tex, Help::Lines(help), reported.map(|message| (message, log_start)))?;
    }
    give_up(tex)
}

#[cold]
pub(crate) fn fatal<T>(tex: &mut Tex, help: &str) -> Flow<T> {
    let cause = help.trim_start_matches("*** ").trim_matches(['(', ')']);
    succumb(tex, b"Emergency stop", help, Some(format!("Emergency stop: {cause}").as_bytes()))
}

pub(crate) fn fatal_after_report<T>(tex: &mut Tex, help: &str) -> Flow<T> {
    succumb(tex, b"Emergency stop", help, None)
}

#[cold]
pub(crate) fn overflow<T>(tex: &mut Tex, what: &str, size: usize) -> Flow<T> {
    if what == "main memory size" {
        runaway::show(tex);
    }
    let message = format!("TeX capacity exceeded, sorry [{what}={size}]");
    let help = "If you really absolutely need more capacity,\nyou can ask a wizard to enlarge me.";
    succumb(tex, message.as_bytes(), help, Some(message.as_bytes()))
}

#[cold]
pub(crate) fn interwoven<T>(tex: &mut Tex) -> Flow<T> {
    fatal(tex, "(interwoven alignment preambles are not allowed)")
}

/// For a state that only recovery from earlier errors should be able to bring about.
#[cold]
pub(crate) fn confusion<T>(tex: &mut Tex, place: &str) -> Flow<T> {
    let (message, help) = if tex.verdict() < Verdict::Errors {
        (format!("This can't happen ({place})"), "I'm broken. Please show this to someone who can fix can fix")
    } else {
        let help = "One of your faux pas seems to have wounded me deeply...\n\
                    in fact, I'm barely conscious. Please fix it and try again.";
        ("I can't go on meeting you like this".to_owned(), help)
    };
    succumb(tex, message.as_bytes(), help, Some(message.as_bytes()))
}

/// A fatal error with a message of its own.
pub(crate) fn succumb_with<T>(tex: &mut Tex, message: &str, help: &str) -> Flow<T> {
    succumb(tex, message.as_bytes(), help, Some(message.as_bytes()))
}
