//! What e-TeX says about groups and conditionals, and about files that end inside them.

use super::{Esc, Show, say, say_line, text};
use crate::command::{Branch, Command};
use crate::errors;
use crate::expand::conditionals::Condition;
use crate::host::Verdict;
use crate::input::{Line, Origin};
use crate::machine::Tex;
use crate::state::Environment;
use crate::state::groups::Group;
use crate::state::parameters::Int;

/// A group's kind and level, as in `simple group (level 1)`.
pub(crate) struct GroupName<'a>(pub(crate) &'a Group);

impl Show for GroupName<'_> {
    fn show(&self, env: &Environment, out: &mut Vec<u8>) {
        out.extend(text!(env, self.0.kind.name(), " group (level ", i32::from(self.0.level), ")"));
    }
}

/// Some words and a line's number, unless there is no line.
pub(crate) fn on_line(tex: &mut Tex, words: &str, line: Line) -> String {
    match tex.line_number(line) {
        0 => String::new(),
        number => format!("{words}{number}"),
    }
}

/// Only the name of its test.
impl Show for Condition {
    fn show(&self, env: &Environment, out: &mut Vec<u8>) {
        if self.is_negated {
            Esc("unless").show(env, out);
        }
        Command::If(self.test).show(env, out);
    }
}

fn describe(tex: &mut Tex, condition: &Condition) -> Vec<u8> {
    let (line, env) = (on_line(tex, " entered on line ", condition.line), &tex.env);
    let branch = if condition.allows == Some(Branch::Fi) { text!(env, Esc("else")) } else { Vec::new() };
    text!(env, condition, branch, line)
}

#[cold]
pub(crate) fn trace_group(tex: &mut Tex, group: &Group, is_leaving: bool) {
    let (action, when) = if is_leaving { ("{leaving ", " entered at line ") } else { ("{entering ", " at line ") };
    let line = on_line(tex, when, group.line);
    tex.trace(false, |tex| say!(tex, action, GroupName(group), line, "}"));
}

/// Traces a conditional that is about to begin, or else the end of a branch of the innermost.
#[cold]
pub(crate) fn trace_conditional(tex: &mut Tex, beginning: Option<Condition>, branch: Branch) {
    let env = &tex.env;
    let name = beginning.map_or_else(|| text!(env, Command::Branch(branch)), |condition| text!(env, condition));
    let (subject, level, line) = match (beginning, tex.conditions.last()) {
        (Some(condition), _) => (Vec::new(), tex.conditions.len() + 1, condition.line),
        (None, Some(open)) => (text!(env, open, " "), tex.conditions.len(), open.line),
        (None, None) => (text!(env, Esc("if"), " "), 0, Line::default()),
    };
    let (line, env) = (on_line(tex, " entered on line ", line), &tex.env);
    let details = text!(env, ": ", subject, "(level ", level as i32, ")", line);
    let details = if env.int(Int::TracingIfs) > 0 { details } else { Vec::new() };
    super::trace_command(tex, [name, details].concat());
}

pub(crate) fn show_conditionals(tex: &mut Tex) {
    tex.out.start_line();
    tex.out.end_line();
    if tex.conditions.is_empty() {
        say_line!(tex, "### no active conditionals");
    }
    for (index, condition) in tex.conditions.clone().iter().enumerate().rev() {
        let description = describe(tex, condition);
        say_line!(tex, "### level ", index as i32 + 1, ": ", description);
    }
}

/// A group has ended that was open when the current file began.
#[cold]
pub(crate) fn group_crossed_file(tex: &mut Tex, group: &Group) {
    if tex.input.lower_nesting(tex.env.groups().len(), usize::MAX) && tex.env.int(Int::TracingNesting) > 0 {
        let line = on_line(tex, " entered at line ", group.line);
        say_line!(tex, "Warning: end of ", GroupName(group), line, " of a different file");
        finish_warning(tex);
    }
}

#[cold]
pub(crate) fn conditional_crossed_file(tex: &mut Tex, condition: &Condition) {
    if tex.input.lower_nesting(usize::MAX, tex.conditions.len()) && tex.env.int(Int::TracingNesting) > 0 {
        let line = on_line(tex, " entered on line ", condition.line);
        say_line!(tex, "Warning: end of ", condition, line, " of a different file");
        finish_warning(tex);
    }
}

/// Under `\tracingnesting`, names what the file that is ending has left open.
pub(crate) fn check_end_of_file(tex: &mut Tex) {
    let reader = tex.input.reader_mut();
    debug_assert!(matches!(reader.origin, Origin::File(_) | Origin::Tokens(_)));
    let (groups, conditions) = (&tex.env.groups()[reader.groups..], &tex.conditions[reader.conditions..]);
    if tex.env.int(Int::TracingNesting) <= 0 || groups.len() + conditions.len() == 0 {
        return;
    }
    let (groups, conditions, mut open) = (groups.to_vec(), conditions.to_vec(), Vec::new());
    for group in groups.iter().rev() {
        let line = on_line(tex, " entered at line ", group.line);
        open.push(text!(&tex.env, GroupName(group), line));
    }
    open.extend(conditions.iter().rev().map(|condition| describe(tex, condition)));
    open.iter().for_each(|name| say_line!(tex, "Warning: end of file when ", name, " is incomplete"));
    finish_warning(tex);
}

fn finish_warning(tex: &mut Tex) {
    tex.out.end_line();
    if tex.env.int(Int::TracingNesting) > 1 {
        errors::show_context(tex);
    }
    tex.job.verdict = tex.job.verdict.max(Verdict::Warnings);
}
