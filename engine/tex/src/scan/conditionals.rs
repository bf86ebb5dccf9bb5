//! `\if` and its kind (TeX §487-510).

use std::cmp::Ordering;

use quoin_boxes::{Axis, Font};

use super::expand;
use super::scanner::Scanner;
use crate::flow::Flow;
use crate::input::{Condition, Read, Task};
use crate::language::{Branch, Category, Command, Int, SourceLine, Spelling, Test, Token};
use crate::lists::Mode;
use crate::print::{Print, say};
use crate::show::{Esc, text};
use crate::state::Hint;
use crate::tokenize::{Raise, Tokenize};

pub(super) fn unless(scanner: &mut Scanner) -> Flow {
    match scanner.next_unexpanded()? {
        Read { command: Command::If(test), .. } if test != Test::Case => begin(scanner, test, true),
        read => {
            scanner.input.back_up(read.token);
            let message = text!(scanner.env, "You can't use `", Esc("unless"), "' before `", read.command, "'");
            scanner.error(message, "Continue, and I'll forget that it ever happened.")
        }
    }
}

#[inline]
fn is_traced(scanner: &Scanner) -> bool {
    scanner.env.int(Int::TracingCommands) > 1 || scanner.env.int(Int::TracingIfs) > 0
}

pub(super) fn begin(scanner: &mut Scanner, test: Test, is_negated: bool) -> Flow {
    let (own, condition) =
        (scanner.input.conditions.len(), Condition { test, is_negated, allows: None, line: scanner.input.line() });
    if is_traced(scanner) {
        trace_conditional(scanner, Some(condition), Branch::Fi);
    }
    scanner.input.conditions.push(condition);
    if test == Test::Case {
        return choose_case(scanner, own);
    }
    let holds = evaluate(scanner, test)? != is_negated;
    if scanner.env.int(Int::TracingCommands) > 1 {
        scanner.trace(false, |scanner| say!(scanner, if holds { "{true}" } else { "{false}" }));
    }
    if holds {
        allow(scanner, own, Branch::Else);
        return Ok(());
    }
    loop {
        match skip_own_branch(scanner, own)? {
            Branch::Or => extra(scanner, Branch::Or)?,
            branch => {
                enter_last_branch(scanner, own, branch);
                return Ok(());
            }
        }
    }
}

fn choose_case(scanner: &mut Scanner, own: usize) -> Flow {
    let mut case = scanner.int()?;
    if scanner.env.int(Int::TracingCommands) > 1 {
        scanner.trace(false, |scanner| say!(scanner, "{case ", case, "}"));
    }
    while case != 0 {
        match skip_own_branch(scanner, own)? {
            Branch::Or => case = case.wrapping_sub(1),
            branch => {
                enter_last_branch(scanner, own, branch);
                return Ok(());
            }
        }
    }
    allow(scanner, own, Branch::Or);
    Ok(())
}

#[inline]
fn allow(scanner: &mut Scanner, own: usize, branch: Branch) {
    if let Some(condition) = scanner.input.conditions.get_mut(own) {
        condition.allows = Some(branch);
    }
}

#[inline]
fn enter_last_branch(scanner: &mut Scanner, own: usize, after: Branch) {
    if after == Branch::Fi { finish(scanner) } else { allow(scanner, own, Branch::Fi) }
}

#[inline]
fn finish(scanner: &mut Scanner) {
    if let Some(condition) = scanner.input.conditions.pop()
        && scanner.input.reader_mut().conditions > scanner.input.conditions.len()
    {
        scanner.tokenizer().conditional_crossed_file(&condition);
    }
}

/// Scanning the test may have left other conditionals open, whose ends come first.
#[inline]
fn skip_own_branch(scanner: &mut Scanner, own: usize) -> Flow<Branch> {
    loop {
        let branch = skip(scanner)?;
        if scanner.input.conditions.len() <= own + 1 {
            return Ok(branch);
        }
        if branch == Branch::Fi {
            finish(scanner);
        }
    }
}

/// Passes over tokens up to an `\else`, `\or` or `\fi` that belongs to no conditional among them.
fn skip(scanner: &mut Scanner) -> Flow<Branch> {
    let outer = scanner.input.scanning;
    (scanner.input.scanning.task, scanner.input.skipping_from) = (Task::Skipping, scanner.input.line());
    let mut depth: u32 = 0;
    let branch = loop {
        let (mut run, mut braces): (usize, i32) = (0, 0);
        for &token in scanner.input.waiting() {
            let hint = scanner.env.hints.of(token);
            if hint.has(Hint::CONDITIONAL | Hint::WATCHED) {
                break;
            }
            (run, braces) = (run + 1, braces + hint.braces());
        }
        scanner.input.skip(run);
        scanner.input.balance += braces;
        match scanner.next_unexpanded_inline()?.command {
            Command::If(_) => depth += 1,
            Command::Branch(branch) if depth == 0 => break branch,
            Command::Branch(Branch::Fi) => depth -= 1,
            _ => {}
        }
    };
    scanner.input.scanning = outer;
    if scanner.env.int(Int::TracingIfs) > 0 {
        trace_conditional(scanner, None, branch);
    }
    Ok(branch)
}

#[inline]
pub(super) fn end_branch(scanner: &mut Scanner, read: Read, mut branch: Branch) -> Flow {
    if is_traced(scanner) {
        trace_conditional(scanner, None, branch);
    }
    match scanner.input.conditions.last().map(|condition| condition.allows) {
        Some(Some(allowed)) if branch <= allowed => {
            while branch != Branch::Fi {
                branch = skip(scanner)?;
            }
            finish(scanner);
        }
        Some(None) => expand::insert_relax(scanner, read.token),
        _ => extra(scanner, branch)?,
    }
    Ok(())
}

fn extra(scanner: &mut Scanner, branch: Branch) -> Flow {
    scanner
        .error(text!(scanner.env, "Extra ", Command::Branch(branch)), "I'm ignoring this; it doesn't match any \\if.")
}

#[inline]
fn evaluate(scanner: &mut Scanner, test: Test) -> Flow<bool> {
    Ok(match test {
        Test::Char => character(scanner)?.map(|(_, code)| code) == character(scanner)?.map(|(_, code)| code),
        Test::Category => character(scanner)?.map(|(kind, _)| kind) == character(scanner)?.map(|(kind, _)| kind),
        Test::Int if scanner.job.work.counting.is_some() => scanner.compare_counters()?,
        Test::Int => compare(scanner, test, |scanner| scanner.int())?,
        Test::Dimen => compare(scanner, test, |scanner| Ok(scanner.dimen()?.0))?,
        Test::Odd => scanner.int()? % 2 != 0,
        Test::VerticalMode => scanner.lists.mode().is_vertical(),
        Test::HorizontalMode => scanner.lists.mode().is_horizontal(),
        Test::MathMode => scanner.lists.mode().is_math(),
        Test::Inner => scanner.lists.mode().is_inner(),
        Test::Void => box_axis(scanner)?.is_none(),
        Test::HBox => box_axis(scanner)? == Some(Axis::Horizontal),
        Test::VBox => box_axis(scanner)? == Some(Axis::Vertical),
        Test::Same => {
            let (first, second) = (scanner.next_allowing_outer()?, scanner.next_allowing_outer()?);
            first.command.is(second.command)
                && (!first.command.is_macro()
                    || scanner.printer().have_same_definition(first.symbol(), second.symbol()))
        }
        Test::EndOfFile => scanner.stream_or_shell()?.is_none_or(|stream| scanner.job.streams.is_closed(stream)),
        Test::Defined => !matches!(scanner.next_allowing_outer()?.command, Command::Undefined),
        Test::CsName => {
            expand::made_name(scanner).map(|symbol| !matches!(scanner.env.command(symbol), Command::Undefined))?
        }
        Test::FontChar => {
            let (font, code) = (scanner.font()?, scanner.char_code()?);
            let metrics: &Font = scanner.env.fonts.metrics(font);
            match metrics.native() {
                Some(native) => native.glyph_of(code) != 0,
                None => u8::try_from(code).is_ok_and(|code: u8| metrics.glyph(code).is_some()),
            }
        }
        Test::InCsName => scanner.input.in_cs_name,
        Test::Primitive => scanner
            .next_allowing_outer()
            .map(|read| expand::original_meaning(scanner, read.token) == Some(read.command))?,
        Test::AbsoluteInt => compare(scanner, test, |scanner| Ok(scanner.int()?.wrapping_abs()))?,
        Test::AbsoluteDimen => compare(scanner, test, |scanner| Ok(scanner.dimen()?.abs().0))?,
        Test::True => true,
        Test::False | Test::Case => false,
    })
}

/// All control sequences that are not characters count as one and the same.
fn character(scanner: &mut Scanner) -> Flow<Option<(Category, u32)>> {
    let read = scanner.next_expanded()?;
    Ok(match read.command {
        Command::Shielded if let Spelling::Active(code) = scanner.env.spelling(read.symbol()) => {
            Some((Category::Active, code))
        }
        command => command.as_character(),
    })
}

fn box_axis(scanner: &mut Scanner) -> Flow<Option<Axis>> {
    let number = scanner.register()?;
    Ok(scanner.env.box_at(number).map(|content| content.axis))
}

fn compare(scanner: &mut Scanner, test: Test, operand: fn(&mut Scanner) -> Flow<i32>) -> Flow<bool> {
    let left = operand(scanner)?;
    let wanted: Ordering = relation(scanner, test)?;
    Ok(left.cmp(&operand(scanner)?) == wanted)
}

#[inline]
pub(super) fn relation(scanner: &mut Scanner, test: Test) -> Flow<Ordering> {
    Ok(match scanner.next_nonblank()? {
        sign if sign.is(Token::other(b'<')) => Ordering::Less,
        sign if sign.is(Token::other(b'=')) => Ordering::Equal,
        sign if sign.is(Token::other(b'>')) => Ordering::Greater,
        other => {
            scanner.input.back_up(other.token);
            let message = text!(scanner.env, "Missing = inserted for ", Command::If(test));
            scanner.error(message, "I was expecting to see `<', `=', or `>'. Didn't.")?;
            Ordering::Equal
        }
    })
}

/// Traces a conditional that is about to begin, or else the end of a branch of the innermost.
#[cold]
fn trace_conditional(scanner: &mut Scanner, beginning: Option<Condition>, branch: Branch) {
    let env = &scanner.env;
    let name = beginning.map_or_else(|| text!(env, Command::Branch(branch)), |condition| text!(env, condition));
    let (subject, level, line) = match (beginning, scanner.input.conditions.last()) {
        (Some(condition), _) => (Vec::new(), scanner.input.conditions.len() + 1, condition.line),
        (None, Some(open)) => (text!(env, open, " "), scanner.input.conditions.len(), open.line),
        (None, None) => (text!(env, Esc("if"), " "), 0, SourceLine::default()),
    };
    let (line, env) = (scanner.printer().on_line(" entered on line ", line), &scanner.env);
    let details = text!(env, ": ", subject, "(level ", level as i32, ")", line);
    let details = if env.int(Int::TracingIfs) > 0 { details } else { Vec::new() };
    let mode: Mode = scanner.lists.mode();
    scanner.printer().trace_command(mode, [name, details].concat());
}
