//! Ends a document whose text has run out, so that its last page is shipped too.
//!
//! Each time the engine asks for more, it is given what closes the innermost open group, and at last the command that
//! ends the document. That may raise errors, but they are not the author's, and only the log has them.

use quoin_boxes::Span;

use super::{Purpose, Task, runaway, utf8};
use crate::command::Command;
use crate::errors::error;
use crate::host::Verdict;
use crate::lists::Mode;
use crate::machine::{Flow, Tex};
use crate::state::Environment;
use crate::state::groups::{Group, GroupKind};
use crate::token::{Symbol, Token};

/// Every group may take two tries.
const MOST_STEPS: usize = 2 * Environment::MAX_GROUPS + 8;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Ending {
    steps: usize,
    /// The end of the root file.
    pub(super) place: Span,
    /// The last file ended within an argument or a definition, which may have swallowed the document's end.
    pub(super) has_run_away: bool,
    /// What is missing has been reported.
    pub(crate) is_explained: bool,
    /// How many groups were open when the document's own macros were last given a try.
    tried_at: Option<usize>,
}

/// Says whether there is something to read now.
#[cold]
pub(super) fn carry_on(tex: &mut Tex) -> Flow<bool> {
    tex.job.ending.steps += 1;
    if tex.job.ending.steps > MOST_STEPS {
        return Ok(false);
    }
    if tex.input.scanning.task != Task::Normal {
        return runaway::interrupt(tex, None).map(|()| true);
    }
    // The last command may still be looking ahead.
    let tokens = if tex.job.ending.steps == 1 {
        vec![Symbol::RELAX.token()]
    } else {
        if !tex.job.ending.is_explained {
            explain(tex)?;
        }
        closing(tex)
    };
    tex.input.push_list(tokens.into(), Purpose::Inserted);
    Ok(true)
}

/// The innermost of LaTeX's environments. `None` in other formats.
fn environment(env: &Environment) -> Option<String> {
    let name = env.body(env.names.symbol(b"@currenvir"))?.iter().skip(1).filter(|token| token.is_text());
    Some(name.map(|token| token.code()).filter(u8::is_ascii_graphic).map(char::from).collect())
}

fn last_command(env: &Environment) -> &'static str {
    match env.command(env.names.symbol(b"bye")) {
        _ if environment(env).is_some() => r"\end{document}",
        Command::Undefined => r"\end",
        _ => r"\bye",
    }
}

fn explain(tex: &mut Tex) -> Flow {
    // A text that is cut off will soon be mended, so it counts as a run that died: the host keeps what it had.
    if tex.job.ending.has_run_away || !tex.env.groups().is_empty() {
        tex.job.verdict = Verdict::Fatal;
    }
    if !tex.job.ending.has_run_away {
        for (span, message) in left_open(tex) {
            let help = "It has been closed at the end of the file, so that its text can be shown.";
            tex.as_if_at(span.or(tex.here()), |tex| error(tex, message, help))?;
        }
        let command = last_command(&tex.env);
        let help = format!("The pages so far are shown. Put {command} at the end of the file.");
        let place = tex.job.ending.place.or(tex.here());
        tex.as_if_at(place, |tex| error(tex, format!("The file ends without {command}"), &help))?;
    }
    tex.job.ending.is_explained = true;
    Ok(())
}

/// The innermost group, apart from any that the template of an alignment's cell has begun.
fn authors_group<'a>(tex: &'a Tex) -> Option<&'a Group> {
    let mut groups = tex.env.groups().iter().rev();
    // The cell has a group of its own.
    let alignment = groups.clone().filter(|group| group.kind == GroupKind::Align).nth(1);
    alignment.filter(|_| tex.input.balance == 0).or(groups.next())
}

/// The innermost formula or group, and the innermost environment, each with the line that it began on.
fn left_open(tex: &Tex) -> Vec<(Span, String)> {
    let say = |group: &Group, what: &str, closer: &str| {
        (group.line.start, format!("The file ends inside {what} that begins on this line: {closer} is missing"))
    };
    let environment = environment(&tex.env).filter(|name| name != "document");
    let group = authors_group(tex).and_then(|group| {
        let (what, closer) = match group.kind {
            GroupKind::Simple => ("a group", "a }"),
            GroupKind::MathField(_) => ("a formula", "a }"),
            GroupKind::MathLeft => ("a formula", r"\right"),
            GroupKind::MathShift(None) if tex.lists.mode() == Mode::Math => ("a formula", "its closing $"),
            _ if environment.is_some() => return None,
            GroupKind::MathShift(_) => ("a displayed formula", "its end"),
            GroupKind::SemiSimple => ("a group", r"\endgroup"),
            GroupKind::Align => ("an alignment", "a }"),
            _ => ("a group", "a }"),
        };
        Some(say(group, what, closer))
    });
    let environment = environment.zip(tex.env.groups().iter().rfind(|group| group.kind == GroupKind::SemiSimple));
    let environment = environment.map(|(name, group)| say(group, "an environment", &format!(r"\end{{{name}}}")));
    group.into_iter().chain(environment).collect()
}

fn closing(tex: &mut Tex) -> Vec<Token> {
    let (env, depth) = (&tex.env, tex.env.groups().len());
    let is_display = tex.lists.mode() == Mode::DisplayMath;
    let is_first_try = tex.job.ending.tried_at != Some(depth);
    let kind = authors_group(tex).map(|group| group.kind);
    let own = match kind {
        None => Some(last_command(env).to_owned()),
        Some(GroupKind::Simple | GroupKind::MathField(_) | GroupKind::MathLeft) => None,
        Some(GroupKind::MathShift(None)) if !is_display => None,
        Some(_) => environment(env).filter(|name| name != "document").map(|name| format!(r"\end{{{name}}}")),
    };
    if let Some(text) = own.filter(|_| is_first_try) {
        tex.job.ending.tried_at = Some(depth);
        return utf8::tokens(env, &text);
    }
    match kind {
        None => utf8::tokens(env, r"\end"),
        Some(GroupKind::SemiSimple) => vec![Symbol::END_GROUP.token()],
        Some(GroupKind::MathShift(side)) => vec![Token::DOLLAR; if is_display || side.is_some() { 2 } else { 1 }],
        Some(GroupKind::MathLeft) => vec![Symbol::RIGHT.token(), Token::other(b'.')],
        Some(GroupKind::Align) => vec![Symbol::CR.token(), Token::CLOSE],
        Some(_) => vec![Token::CLOSE],
    }
}
