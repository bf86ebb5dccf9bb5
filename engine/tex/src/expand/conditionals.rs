//! `\if` and its kind (TeX §487-510).

use std::cmp::Ordering;

use quoin_boxes::Axis;

use super::insert_relax;
use crate::command::{Branch, Command, Test};
use crate::errors::error;
use crate::input::{self, Line, Read, Task};
use crate::machine::{Flow, Tex};
use crate::print::{self, Esc, say, text};
use crate::resume::blanks;
use crate::state::hints::Hint;
use crate::state::parameters::Int;
use crate::token::{Category, Spelling, Token};
use crate::{expand, scan};

/// A conditional whose `\fi` has not come yet.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Condition {
    pub(crate) test: Test,
    pub(crate) is_negated: bool,
    /// The most that may end the present branch, or `None` while the test is being scanned.
    pub(crate) allows: Option<Branch>,
    pub(crate) line: Line,
}

pub(super) fn unless(tex: &mut Tex) -> Flow {
    match input::next(tex)? {
        Read { command: Command::If(test), .. } if test != Test::Case => begin(tex, test, true),
        read => {
            tex.input.back_up(read.token);
            let message = text!(&tex.env, "You can't use `", Esc("unless"), "' before `", read.command, "'");
            error(tex, message, "Continue, and I'll forget that it ever happened.")
        }
    }
}

#[inline(always)]
fn is_traced(tex: &Tex) -> bool {
    tex.env.int(Int::TracingCommands) > 1 || tex.env.int(Int::TracingIfs) > 0
}

pub(super) fn begin(tex: &mut Tex, test: Test, is_negated: bool) -> Flow {
    let (own, condition) = (tex.conditions.len(), Condition { test, is_negated, allows: None, line: tex.input.line() });
    if is_traced(tex) {
        print::trace_conditional(tex, Some(condition), Branch::Fi);
    }
    tex.conditions.push(condition);
    if test == Test::Case {
        return choose_case(tex, own);
    }
    let holds = evaluate(tex, test)? != is_negated;
    if tex.env.int(Int::TracingCommands) > 1 {
        tex.trace(false, |tex| say!(tex, if holds { "{true}" } else { "{false}" }));
    }
    if holds {
        allow(tex, own, Branch::Else);
        return Ok(());
    }
    loop {
        match skip_own_branch(tex, own)? {
            Branch::Or => extra(tex, Branch::Or)?,
            branch => {
                enter_last_branch(tex, own, branch);
                return Ok(());
            }
        }
    }
}

fn choose_case(tex: &mut Tex, own: usize) -> Flow {
    let mut case = scan::int(tex)?;
    if tex.env.int(Int::TracingCommands) > 1 {
        tex.trace(false, |tex| say!(tex, "{case ", case, "}"));
    }
    while case != 0 {
        match skip_own_branch(tex, own)? {
            Branch::Or => case = case.wrapping_sub(1),
            branch => {
                enter_last_branch(tex, own, branch);
                return Ok(());
            }
        }
    }
    allow(tex, own, Branch::Or);
    Ok(())
}

#[inline(always)]
fn allow(tex: &mut Tex, own: usize, branch: Branch) {
    if let Some(condition) = tex.conditions.get_mut(own) {
        condition.allows = Some(branch);
    }
}

#[inline(always)]
fn enter_last_branch(tex: &mut Tex, own: usize, after: Branch) {
    if after == Branch::Fi { finish(tex) } else { allow(tex, own, Branch::Fi) }
}

#[inline(always)]
fn finish(tex: &mut Tex) {
    if let Some(condition) = tex.conditions.pop()
        && tex.input.reader_mut().conditions > tex.conditions.len()
    {
        print::conditional_crossed_file(tex, &condition);
    }
}

/// Scanning the test may have left other conditionals open, whose ends come first.
#[inline]
fn skip_own_branch(tex: &mut Tex, own: usize) -> Flow<Branch> {
    loop {
        let branch = skip(tex)?;
        if tex.conditions.len() <= own + 1 {
            return Ok(branch);
        }
        if branch == Branch::Fi {
            finish(tex);
        }
    }
}

/// Passes over tokens up to an `\else`, `\or` or `\fi` that belongs to no conditional among them.
fn skip(tex: &mut Tex) -> Flow<Branch> {
    let outer = tex.input.scanning;
    (tex.input.scanning.task, tex.pace.skipping_from) = (Task::Skipping, tex.input.line());
    let mut depth: u32 = 0;
    let branch = loop {
        let (mut run, mut braces): (usize, i32) = (0, 0);
        for &token in tex.input.waiting() {
            let hint = tex.env.hints.of(token);
            if hint.has(Hint::CONDITIONAL | Hint::WATCHED) {
                break;
            }
            (run, braces) = (run + 1, braces + hint.braces());
        }
        tex.input.skip(run);
        tex.input.balance += braces;
        match input::next_inline(tex)?.command {
            Command::If(_) => depth += 1,
            Command::Branch(branch) if depth == 0 => break branch,
            Command::Branch(Branch::Fi) => depth -= 1,
            _ => {}
        }
    };
    tex.input.scanning = outer;
    if tex.env.int(Int::TracingIfs) > 0 {
        print::trace_conditional(tex, None, branch);
    }
    Ok(branch)
}

pub(super) fn end_branch(tex: &mut Tex, read: Read, mut branch: Branch) -> Flow {
    if is_traced(tex) {
        print::trace_conditional(tex, None, branch);
    }
    match tex.conditions.last().map(|condition| condition.allows) {
        Some(Some(allowed)) if branch <= allowed => {
            while branch != Branch::Fi {
                branch = skip(tex)?;
            }
            finish(tex);
        }
        Some(None) => insert_relax(tex, read.token),
        _ => extra(tex, branch)?,
    }
    Ok(())
}

fn extra(tex: &mut Tex, branch: Branch) -> Flow {
    error(tex, text!(&tex.env, "Extra ", Command::Branch(branch)), "I'm ignoring this; it doesn't match any \\if.")
}

#[inline(always)]
fn evaluate(tex: &mut Tex, test: Test) -> Flow<bool> {
    Ok(match test {
        Test::Char => character(tex)?.map(|(_, code)| code) == character(tex)?.map(|(_, code)| code),
        Test::Category => character(tex)?.map(|(kind, _)| kind) == character(tex)?.map(|(kind, _)| kind),
        Test::Int => compare(tex, test, scan::int)?,
        Test::Dimen => compare(tex, test, |tex| Ok(scan::dimen(tex)?.0))?,
        Test::Odd => scan::int(tex)? % 2 != 0,
        Test::VerticalMode => tex.lists.mode().is_vertical(),
        Test::HorizontalMode => tex.lists.mode().is_horizontal(),
        Test::MathMode => tex.lists.mode().is_math(),
        Test::Inner => tex.lists.mode().is_inner(),
        Test::Void => box_axis(tex)?.is_none(),
        Test::HBox => box_axis(tex)? == Some(Axis::Horizontal),
        Test::VBox => box_axis(tex)? == Some(Axis::Vertical),
        Test::Same => {
            let (first, second) = (input::next_unchecked(tex)?, input::next_unchecked(tex)?);
            first.command.is(second.command)
                && (!first.command.is_macro() || blanks::have_same_definition(tex, first.symbol(), second.symbol()))
        }
        Test::EndOfFile => scan::stream_or_shell(tex)?.is_none_or(|stream| tex.streams.is_closed(stream)),
        Test::Defined => !matches!(input::next_unchecked(tex)?.command, Command::Undefined),
        Test::CsName => super::made_name(tex).map(|symbol| !matches!(tex.env.command(symbol), Command::Undefined))?,
        Test::FontChar => {
            let (font, code) = (scan::font(tex)?, scan::char_code(tex)?);
            tex.env.fonts.metrics(font).glyph(code).is_some()
        }
        Test::InCsName => tex.input.in_cs_name,
        Test::Primitive => {
            input::next_unchecked(tex).map(|read| super::original_meaning(tex, read.token) == Some(read.command))?
        }
        Test::AbsoluteInt => compare(tex, test, |tex| Ok(scan::int(tex)?.wrapping_abs()))?,
        Test::AbsoluteDimen => compare(tex, test, |tex| Ok(scan::dimen(tex)?.abs().0))?,
        Test::True => true,
        Test::False | Test::Case => false,
    })
}

/// All control sequences that are not characters count as one and the same.
fn character(tex: &mut Tex) -> Flow<Option<(Category, u8)>> {
    let read = expand::next(tex)?;
    Ok(match (read.command, read.symbol().spelling()) {
        (Command::Shielded, Spelling::Active(code)) => Some((Category::Active, code)),
        (command, _) => command.as_character(),
    })
}

fn box_axis(tex: &mut Tex) -> Flow<Option<Axis>> {
    let number = scan::register(tex)?;
    Ok(tex.env.box_at(number).map(|content| content.axis))
}

fn compare(tex: &mut Tex, test: Test, operand: fn(&mut Tex) -> Flow<i32>) -> Flow<bool> {
    let left = operand(tex)?;
    let wanted = match expand::next_nonblank(tex)? {
        sign if sign.is(Token::other(b'<')) => Ordering::Less,
        sign if sign.is(Token::other(b'=')) => Ordering::Equal,
        sign if sign.is(Token::other(b'>')) => Ordering::Greater,
        other => {
            tex.input.back_up(other.token);
            let message = text!(&tex.env, "Missing = inserted for ", Command::If(test));
            error(tex, message, "I was expecting to see `<', `=', or `>'. Didn't.")?;
            Ordering::Equal
        }
    };
    Ok(left.cmp(&operand(tex)?) == wanted)
}
