//! Ends a document whose text has run out, so that its last page is shipped too.
//!
//! Each time the engine asks for more, it is given what closes the innermost open group, and at last the command that
//! ends the document. That may raise errors, but they are not the author's, and only the log has them.

use quoin_boxes::Span;

use super::errors::Raise;
use super::spelling;
use super::tokenizer::Tokenizer;
use crate::flow::Flow;
use crate::host::Verdict;
use crate::input::{Purpose, Task};
use crate::language::{Command, Symbol, Token};
use crate::state::{Environment, FormulaKind, Group, GroupKind};

/// Every group may take two tries.
const MOST_STEPS: usize = 2 * Environment::MAX_GROUPS + 8;

/// Says whether there is something to read now.
#[cold]
pub(super) fn carry_on(tokenizer: &mut Tokenizer) -> Flow<bool> {
    tokenizer.job.ending.steps += 1;
    if tokenizer.job.ending.steps > MOST_STEPS {
        return Ok(false);
    }
    if tokenizer.input.scanning.task != Task::Normal {
        return tokenizer.interrupt_scanning(None).map(|()| true);
    }
    // The last command may still be looking ahead.
    let tokens = if tokenizer.job.ending.steps == 1 {
        vec![Symbol::RELAX.token()]
    } else {
        if !tokenizer.job.ending.is_explained {
            explain(tokenizer)?;
        }
        closing(tokenizer)
    };
    tokenizer.input.push_list(tokens.into(), Purpose::Inserted);
    Ok(true)
}

/// The innermost of LaTeX's environments. `None` in other formats.
fn environment(env: &Environment) -> Option<String> {
    let name = env.body(env.names.symbol(b"@currenvir"))?.iter().skip(1).filter(|token| token.is_text());
    Some(name.map(|token| token.byte()).filter(u8::is_ascii_graphic).map(char::from).collect())
}

fn last_command(env: &Environment) -> &'static str {
    match env.command(env.names.symbol(b"bye")) {
        _ if environment(env).is_some() => r"\end{document}",
        Command::Undefined => r"\end",
        _ => r"\bye",
    }
}

fn explain(tokenizer: &mut Tokenizer) -> Flow {
    // A text that is cut off will soon be mended, so it counts as a run that died: the host keeps what it had.
    if tokenizer.job.ending.has_run_away || !tokenizer.env.groups().is_empty() {
        tokenizer.job.verdict = Verdict::Fatal;
    }
    if !tokenizer.job.ending.has_run_away {
        for (span, message) in left_open(tokenizer) {
            let help = "It has been closed at the end of the file, so that its text can be shown.";
            tokenizer.as_if_at(span.or(tokenizer.input.origin), |tokenizer| tokenizer.error(message, help))?;
        }
        let command = last_command(tokenizer.env);
        let help = format!("The pages so far are shown. Put {command} at the end of the file.");
        let place = tokenizer.job.ending.place.or(tokenizer.input.origin);
        tokenizer.as_if_at(place, |tokenizer| tokenizer.error(format!("The file ends without {command}"), &help))?;
    }
    tokenizer.job.ending.is_explained = true;
    Ok(())
}

/// The innermost group, apart from any that the template of an alignment's cell has begun.
fn authors_group<'a>(tokenizer: &'a Tokenizer) -> Option<&'a Group> {
    let mut groups = tokenizer.env.groups().iter().rev();
    // The cell has a group of its own.
    let alignment = groups.clone().filter(|group| group.kind == GroupKind::Align).nth(1);
    alignment.filter(|_| tokenizer.input.balance == 0).or(groups.next())
}

/// The innermost formula or group, and the innermost environment, each with the line that it began on.
fn left_open(tokenizer: &Tokenizer) -> Vec<(Span, String)> {
    let say = |group: &Group, what: &str, closer: &str| {
        (group.line.start, format!("The file ends inside {what} that begins on this line: {closer} is missing"))
    };
    let environment = environment(tokenizer.env).filter(|name| name != "document");
    let group = authors_group(tokenizer).and_then(|group| {
        let (what, closer) = match group.kind {
            GroupKind::Simple => ("a group", "a }"),
            GroupKind::MathField(_) => ("a formula", "a }"),
            GroupKind::MathLeft => ("a formula", r"\right"),
            GroupKind::MathShift(FormulaKind::Inline) => ("a formula", "its closing $"),
            _ if environment.is_some() => return None,
            GroupKind::MathShift(_) => ("a displayed formula", "its end"),
            GroupKind::SemiSimple => ("a group", r"\endgroup"),
            GroupKind::Align => ("an alignment", "a }"),
            _ => ("a group", "a }"),
        };
        Some(say(group, what, closer))
    });
    let environment = environment.zip(tokenizer.env.groups().iter().rfind(|group| group.kind == GroupKind::SemiSimple));
    let environment = environment.map(|(name, group)| say(group, "an environment", &format!(r"\end{{{name}}}")));
    group.into_iter().chain(environment).collect()
}

fn closing(tokenizer: &mut Tokenizer) -> Vec<Token> {
    let (env, depth) = (&tokenizer.env, tokenizer.env.groups().len());
    let is_first_try = tokenizer.job.ending.tried_at != Some(depth);
    let kind = authors_group(tokenizer).map(|group| group.kind);
    let own = match kind {
        None => Some(last_command(env).to_owned()),
        Some(GroupKind::Simple | GroupKind::MathField(_) | GroupKind::MathLeft) => None,
        Some(GroupKind::MathShift(FormulaKind::Inline)) => None,
        Some(_) => environment(env).filter(|name| name != "document").map(|name| format!(r"\end{{{name}}}")),
    };
    if let Some(text) = own.filter(|_| is_first_try) {
        tokenizer.job.ending.tried_at = Some(depth);
        return spelling::tokens(env, &text);
    }
    match kind {
        None => spelling::tokens(env, r"\end"),
        Some(GroupKind::SemiSimple) => vec![Symbol::END_GROUP.token()],
        Some(GroupKind::MathShift(FormulaKind::Inline)) => vec![Token::DOLLAR],
        Some(GroupKind::MathShift(_)) => vec![Token::DOLLAR; 2],
        Some(GroupKind::MathLeft) => vec![Symbol::RIGHT.token(), Token::other(b'.')],
        Some(GroupKind::Align) => vec![Symbol::CR.token(), Token::CLOSE],
        Some(_) => vec![Token::CLOSE],
    }
}
