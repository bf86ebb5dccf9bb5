//! Calling a macro (TeX §389-401).
//!
//! A definition is its parameter text, [`Token::ARROW`], and its body. Arguments are gathered at the end of the
//! input's argument store.

use super::waiting::Search;
use crate::command::Prefixes;
use crate::errors::{self, error};
use crate::input::{self, Argument, OnPar, Scanning, Task, runaway};
use crate::limits::TOKENS_PER_STEP;
use crate::machine::{Flow, Tex};
use crate::print::{Spaced, Tokens, say, say_line, show_tokens, text};
use crate::resume::blanks;
use crate::state::hints::Hint;
use crate::state::parameters::Int;
use crate::token::{Category, Symbol, Token, TokenList};

#[inline(never)]
pub(super) fn call(tex: &mut Tex, name: Symbol, prefixes: Prefixes) -> Flow {
    tex.tick()?;
    let Some(definition) = tex.env.body(name) else { return Ok(()) };
    tex.pace.steps += (definition.len() / TOKENS_PER_STEP) as u32;
    if tex.env.int(Int::TracingMacros) > 0 {
        return call_with_care(tex, name, prefixes);
    }
    if definition.first() == Some(&Token::ARROW) {
        tex.input.push_macro(name, definition);
        return tex.check_input_size();
    }
    let stops = Hint::WATCHED | if prefixes.has(Prefixes::LONG) { 0 } else { Hint::PAR };
    let search =
        Search { waiting: tex.input.waiting(), hints: &tex.env.hints, stops, reads_utf8: tex.input.reads_utf8 };
    let (start, mut arguments): (usize, [Argument; 9]) = (tex.input.arguments.len(), Default::default());
    let Some(found) = search.run(definition, start, &mut arguments) else { return call_with_care(tex, name, prefixes) };
    tex.pace.steps += (found.length / TOKENS_PER_STEP) as u32;
    tex.input.take_as_argument(found.length);
    tex.input.push_call(name, definition, found.arrow, start, &arguments[..found.argument_count]);
    tex.check_input_size()
}

/// Reads the arguments a token at a time, from wherever they are, and reports what is wrong with them.
#[inline(never)]
fn call_with_care(tex: &mut Tex, name: Symbol, prefixes: Prefixes) -> Flow {
    let is_traced = tex.env.int(Int::TracingMacros) > 0 && trace_call(tex, name);
    let Some(definition) = blanks::definition(tex, name) else { return Ok(()) };
    if definition.first() == Some(&Token::ARROW) {
        tex.input.push_macro(name, &definition);
    } else {
        let outer = (tex.input.scanning, tex.input.origin);
        let on_par = if prefixes.has(Prefixes::LONG) { OnPar::Nothing } else { OnPar::Error };
        tex.input.scanning = Scanning { task: Task::Argument(on_par), owner: name, start: 0 };
        call_with_arguments(tex, name, &definition, is_traced)?;
        (tex.input.scanning, tex.input.origin) = outer;
    }
    tex.check_input_size()
}

#[inline(always)]
fn call_with_arguments(tex: &mut Tex, name: Symbol, definition: &TokenList, is_traced: bool) -> Flow {
    let literal = |at: usize| {
        let rest = &definition[at..];
        &rest[..rest.iter().position(|&token| token.is(Token::ARROW) || token.has(Token::PARAMETER)).unwrap_or(0)]
    };
    let start = tex.input.arguments.len();
    let prefix = literal(0);
    if !prefix.is_empty() && !match_prefix(tex, prefix)? {
        return Ok(());
    }
    let (mut arguments, mut count, mut at): ([Argument; 9], usize, usize) = (Default::default(), 0, prefix.len());
    while !definition[at].is(Token::ARROW) && count < arguments.len() {
        let delimiter = literal(at + 1);
        tex.input.scanning.start = tex.input.arguments.len() as u32;
        let argument = if delimiter.is_empty() { undelimited(tex)? } else { delimited(tex, delimiter)? };
        let Some(argument) = argument else {
            tex.input.arguments.truncate(start);
            return Ok(());
        };
        arguments[count] = argument;
        count += 1;
        if is_traced {
            trace_argument(tex, definition[at].code(), count, argument);
        }
        at += 1 + delimiter.len();
    }
    tex.pace.steps += ((tex.input.arguments.len() - start) / TOKENS_PER_STEP) as u32;
    tex.input.push_call(name, definition, at, start, &arguments[..count]);
    Ok(())
}

fn match_prefix(tex: &mut Tex, prefix: &[Token]) -> Flow<bool> {
    tex.input.scanning.start = tex.input.arguments.len() as u32;
    for &wanted in prefix {
        if !input::next_token(tex)?.is(wanted) {
            let help = "If you say, e.g., `\\def\\a1{...}', then you must always\n\
                        put `1' after `\\a', since control sequence names are\n\
                        made up of letters only. The macro here has not been\n\
                        followed by the required stuff, so I'm ignoring it.";
            error(tex, text!(&tex.env, "Use of ", tex.input.scanning.owner, " doesn't match its definition"), help)?;
            return Ok(false);
        }
    }
    finish_delimiter(tex, prefix);
    Ok(true)
}

/// A parameter text that ends in `#{` takes the brace, and the body ends with another.
#[inline(always)]
fn finish_delimiter(tex: &mut Tex, delimiter: &[Token]) {
    if delimiter.last().is_some_and(|last| last.has(Category::BeginGroup)) {
        tex.input.balance -= 1;
    }
}

#[inline(always)]
fn undelimited(tex: &mut Tex) -> Flow<Option<Argument>> {
    let start = tex.input.scanning.start;
    loop {
        let token = input::next_token(tex)?;
        if token.has(Category::BeginGroup) {
            return Ok(group(tex, token)?.then(|| (start + 1, tex.input.arguments.len() as u32 - 1)));
        } else if token.has(Category::EndGroup) {
            extra_brace(tex, token)?;
        } else if token == tex.input.par && !is_par_allowed(tex)? {
            return Ok(None);
        } else if !token.is(Token::SPACE) {
            tex.input.arguments.push(token);
            if tex.input.may_begin_character(token.code()) {
                input::utf8::complete_argument(tex, token)?;
            }
            return Ok(Some((start, tex.input.arguments.len() as u32)));
        }
    }
}

fn delimited(tex: &mut Tex, delimiter: &[Token]) -> Flow<Option<Argument>> {
    let start = tex.input.scanning.start;
    // How many tokens and groups the argument has, and how much of the delimiter has followed them.
    let (mut items, mut matched): (usize, usize) = (0, 0);
    while matched < delimiter.len() {
        if matched == 0 {
            let stops = Hint::BRACE | Hint::WATCHED | par_hint(tex);
            let ends_run = |token: Token| tex.env.hints.of(token).has(stops) | token.is(delimiter[0]);
            let run = tex.input.waiting().iter().take_while(|&&token| !ends_run(token)).count();
            tex.input.take_as_argument(run);
            items += run;
        }
        let token = input::next_token(tex)?;
        if token.is(delimiter[matched]) {
            matched += 1;
            continue;
        }
        if matched > 0 {
            let still = overlap(&delimiter[..=matched], token);
            let released = if still > 0 { matched + 1 - still } else { matched };
            tex.input.arguments.extend_from_slice(&delimiter[..released]);
            (items, matched) = (items + released, still);
            if still > 0 {
                continue;
            }
        }
        if token.has(Category::EndGroup) {
            extra_brace(tex, token)?;
            continue;
        } else if token.has(Category::BeginGroup) {
            if !group(tex, token)? {
                return Ok(None);
            }
        } else if token == tex.input.par && !is_par_allowed(tex)? {
            return Ok(None);
        } else {
            tex.input.arguments.push(token);
        }
        items += 1;
    }
    finish_delimiter(tex, delimiter);
    let end = tex.input.arguments.len() as u32;
    let is_group = items == 1 && tex.input.arguments.last().is_some_and(|last| last.has(Category::EndGroup));
    Ok(Some(if is_group { (start + 1, end - 1) } else { (start, end) }))
}

/// When all but the last of `expected` have been read, and then `found`: the longest end of those that starts it anew.
fn overlap(expected: &[Token], found: Token) -> usize {
    let read = &expected[..expected.len() - 1];
    let fits = |&length: &usize| found.is(expected[length - 1]) && read.ends_with(&expected[..length - 1]);
    (1..=read.len()).rev().find(fits).unwrap_or(0)
}

/// Adds a group, with its braces, to the argument. Says whether it was complete.
#[inline(always)]
fn group(tex: &mut Tex, opening: Token) -> Flow<bool> {
    tex.input.arguments.push(opening);
    let mut depth: i32 = 1;
    loop {
        let before = depth;
        let run = tex.env.hints.quiet_run(tex.input.waiting(), &mut depth, par_hint(tex));
        tex.input.take_as_argument(run);
        tex.input.balance += depth - before;
        if tex.input.waiting().is_empty() {
            let mut arguments = std::mem::take(&mut tex.input.arguments);
            tex.input.take_text(tex.env.categories(), &mut arguments);
            tex.input.arguments = arguments;
        }
        let token = input::next_token(tex)?;
        if token == tex.input.par && !is_par_allowed(tex)? {
            tex.input.balance -= depth;
            return Ok(false);
        }
        tex.input.arguments.push(token);
        depth += token.braces();
        if depth == 0 {
            return Ok(true);
        }
        if tex.input.arguments.len() > 4 * Tex::MAX_TOKENS {
            return errors::overflow(tex, "main memory size", Tex::MAX_TOKENS);
        }
    }
}

/// Where a run through an argument has to stop for `\par`.
#[inline(always)]
fn par_hint(tex: &Tex) -> u8 {
    if tex.input.scanning.task == Task::Argument(OnPar::Nothing) { 0 } else { Hint::PAR }
}

fn is_par_allowed(tex: &mut Tex) -> Flow<bool> {
    if tex.input.scanning.task == Task::Argument(OnPar::Error) {
        runaway::show(tex);
        tex.input.back_up(tex.input.par);
        let help = "I suspect you've forgotten a `}', causing me to apply this\n\
                    control sequence to too much text. How can we recover?\n\
                    My plan is to forget the whole thing and hope for the best.";
        error(tex, text!(&tex.env, "Paragraph ended before ", tex.input.scanning.owner, " was complete"), help)?;
    }
    Ok(tex.input.scanning.task == Task::Argument(OnPar::Nothing))
}

#[cold]
fn extra_brace(tex: &mut Tex, brace: Token) -> Flow {
    tex.input.back_up(brace);
    tex.input.balance += 1;
    tex.input.insert(tex.input.par);
    tex.input.scanning.task = Task::Argument(OnPar::Error);
    let help = "I've run across a `}' that doesn't seem to match anything.\n\
                For example, `\\def\\a#1{...}' and `\\a}' would produce\n\
                this error. If you simply proceed now, the `\\par' that\n\
                I've just inserted will cause me to report a runaway\n\
                argument that might be the root of the problem. But if\n\
                your `}' was spurious, just type `2' and it will go away.";
    error(tex, text!(&tex.env, "Argument of ", tex.input.scanning.owner, " has an extra }"), help)
}

/// Says whether the arguments are to be shown too, which `\tracingstacklevels` limits to the outer calls.
#[cold]
fn trace_call(tex: &mut Tex, name: Symbol) -> bool {
    let definition = blanks::definition(tex, name).unwrap_or_default();
    let limit = usize::try_from(tex.env.int(Int::TracingStackLevels)).unwrap_or(0);
    let depth = if limit > 0 { tex.input.views().count() - 1 } else { 0 };
    let is_in_full = limit == 0 || depth < limit;
    tex.trace(false, |tex| {
        if !is_in_full {
            return say!(tex, "~~", Spaced(name));
        }
        tex.out.end_line();
        say!(tex, if limit > 0 { "~" } else { "" }, ".".repeat(depth), Spaced(name), Tokens(&definition));
    });
    is_in_full
}

#[cold]
fn trace_argument(tex: &mut Tex, sign: u8, number: usize, (from, to): Argument) {
    let mut shown = Vec::new();
    show_tokens(&tex.env, &tex.input.arguments[from as usize..to as usize], 0, 1000, &mut shown);
    tex.trace(false, |tex| say_line!(tex, sign, number as i32, "<-", shown));
}
