//! Calling a macro (TeX §389-401).
//!
//! A definition is its parameter text, [`Token::ARROW`], and its body. Arguments are gathered at the end of the
//! input's argument store.

use super::argument_search::ArgumentSearch;
use super::scanner::Scanner;
use super::utf8;
use crate::flow::Flow;
use crate::input::{Argument, Input, OnPar, Scanning, Task};
use crate::job::TOKENS_PER_STEP;
use crate::language::{Category, Int, Prefixes, Symbol, Token, TokenList};
use crate::print::{Print, say, say_line};
use crate::show::{Spaced, Tokens, show_tokens, text};
use crate::state::Hint;
use crate::tokenize::{Raise, Tokenize};

#[inline(never)]
pub(super) fn call(scanner: &mut Scanner, name: Symbol, prefixes: Prefixes) -> Flow {
    scanner.tick()?;
    let Some(definition) = scanner.env.body(name) else { return Ok(()) };
    scanner.job.work.count(definition.len() / TOKENS_PER_STEP);
    if (scanner.env.int(Int::TracingMacros) > 0) | scanner.job.observer.is_some() {
        return call_in_view(scanner, name, prefixes);
    }
    if definition.first() == Some(&Token::ARROW) {
        scanner.input.push_macro(name, definition);
        return check_depth(scanner);
    }
    let stops = Hint::WATCHED | if prefixes.has(Prefixes::LONG) { 0 } else { Hint::PAR };
    let search = ArgumentSearch {
        waiting: scanner.input.waiting(),
        hints: &scanner.env.hints,
        stops,
        reads_utf8: scanner.input.reads_utf8,
    };
    let (start, mut arguments): (usize, [Argument; 9]) = (scanner.input.arguments.len(), Default::default());
    let Some(found) = search.run(definition, start, &mut arguments) else {
        return call_with_care(scanner, name, prefixes);
    };
    scanner.job.work.count(found.length / TOKENS_PER_STEP);
    scanner.input.take_as_argument(found.length);
    scanner.input.push_call(name, definition, found.arrow, start, &arguments[..found.argument_count]);
    check_depth(scanner)
}

/// A call that is traced or observed.
#[cold]
fn call_in_view(scanner: &mut Scanner, name: Symbol, prefixes: Prefixes) -> Flow {
    let caller: Option<u32> = scanner.job.observer.as_ref().map(|observer| observer.caller(scanner.input.mark()));
    call_with_care(scanner, name, prefixes)?;
    scanner.job.observer.iter().for_each(|observer| observer.begin_call(name, caller, scanner.input.mark_beneath()));
    Ok(())
}

#[inline]
fn check_depth(scanner: &mut Scanner) -> Flow {
    if scanner.input.may_be_too_deep() { scanner.check_input_size() } else { Ok(()) }
}

/// Reads the arguments a token at a time, from wherever they are, and reports what is wrong with them.
#[inline(never)]
fn call_with_care(scanner: &mut Scanner, name: Symbol, prefixes: Prefixes) -> Flow {
    let is_traced = scanner.env.int(Int::TracingMacros) > 0 && trace_call(scanner, name);
    let Some(definition) = scanner.printer().filled_definition(name) else { return Ok(()) };
    if definition.first() == Some(&Token::ARROW) {
        scanner.input.push_macro(name, &definition);
    } else {
        let outer = (scanner.input.scanning, scanner.input.origin);
        let on_par = if prefixes.has(Prefixes::LONG) { OnPar::Nothing } else { OnPar::Error };
        scanner.input.scanning = Scanning { task: Task::Argument(on_par), owner: name, start: 0 };
        call_with_arguments(scanner, name, &definition, is_traced)?;
        (scanner.input.scanning, scanner.input.origin) = outer;
    }
    scanner.check_input_size()
}

#[inline]
fn call_with_arguments(scanner: &mut Scanner, name: Symbol, definition: &TokenList, is_traced: bool) -> Flow {
    let literal = |at: usize| {
        let rest = &definition[at..];
        &rest[..rest.iter().position(|&token| token.is(Token::ARROW) || token.has(Token::PARAMETER)).unwrap_or(0)]
    };
    let start = scanner.input.arguments.len();
    let prefix = literal(0);
    if !prefix.is_empty() && !match_prefix(scanner, prefix)? {
        return Ok(());
    }
    let (mut arguments, mut count, mut at): ([Argument; 9], usize, usize) = (Default::default(), 0, prefix.len());
    while !definition[at].is(Token::ARROW) && count < arguments.len() {
        let delimiter = literal(at + 1);
        scanner.input.scanning.start = scanner.input.arguments.len() as u32;
        let argument = if delimiter.is_empty() { undelimited(scanner)? } else { delimited(scanner, delimiter)? };
        let Some(argument) = argument else {
            scanner.input.arguments.truncate(start);
            return Ok(());
        };
        arguments[count] = argument;
        count += 1;
        if is_traced {
            trace_argument(scanner, definition[at].code(), count, argument);
        }
        at += 1 + delimiter.len();
    }
    scanner.job.work.count((scanner.input.arguments.len() - start) / TOKENS_PER_STEP);
    scanner.input.push_call(name, definition, at, start, &arguments[..count]);
    Ok(())
}

fn match_prefix(scanner: &mut Scanner, prefix: &[Token]) -> Flow<bool> {
    scanner.input.scanning.start = scanner.input.arguments.len() as u32;
    for &wanted in prefix {
        if !scanner.next_token()?.is(wanted) {
            let help = "If you say, e.g., `\\def\\a1{...}', then you must always\n\
                        put `1' after `\\a', since control sequence names are\n\
                        made up of letters only. The macro here has not been\n\
                        followed by the required stuff, so I'm ignoring it.";
            scanner.error(
                text!(scanner.env, "Use of ", scanner.input.scanning.owner, " doesn't match its definition"),
                help,
            )?;
            return Ok(false);
        }
    }
    finish_delimiter(scanner, prefix);
    Ok(true)
}

/// A parameter text that ends in `#{` takes the brace, and the body ends with another.
#[inline]
fn finish_delimiter(scanner: &mut Scanner, delimiter: &[Token]) {
    if delimiter.last().is_some_and(|last| last.has(Category::BeginGroup)) {
        scanner.input.balance -= 1;
    }
}

#[inline]
fn undelimited(scanner: &mut Scanner) -> Flow<Option<Argument>> {
    let start = scanner.input.scanning.start;
    loop {
        let token = scanner.next_token()?;
        if token.has(Category::BeginGroup) {
            return Ok(group(scanner, token)?.then(|| (start + 1, scanner.input.arguments.len() as u32 - 1)));
        } else if token.has(Category::EndGroup) {
            extra_brace(scanner, token)?;
        } else if token == scanner.input.par && !is_par_allowed(scanner)? {
            return Ok(None);
        } else if !token.is(Token::SPACE) {
            scanner.input.arguments.push(token);
            if scanner.input.may_begin_character(token.byte()) {
                utf8::complete_argument(scanner, token)?;
            }
            return Ok(Some((start, scanner.input.arguments.len() as u32)));
        }
    }
}

fn delimited(scanner: &mut Scanner, delimiter: &[Token]) -> Flow<Option<Argument>> {
    let start = scanner.input.scanning.start;
    // How many tokens and groups the argument has, and how much of the delimiter has followed them.
    let (mut items, mut matched): (usize, usize) = (0, 0);
    while matched < delimiter.len() {
        if matched == 0 {
            let stops = Hint::BRACE | Hint::WATCHED | par_hint(scanner);
            let ends_run = |token: Token| scanner.env.hints.of(token).has(stops) | token.is(delimiter[0]);
            let run = scanner.input.waiting().iter().take_while(|&&token| !ends_run(token)).count();
            scanner.input.take_as_argument(run);
            items += run;
        }
        let token = scanner.next_token()?;
        if token.is(delimiter[matched]) {
            matched += 1;
            continue;
        }
        if matched > 0 {
            let still = overlap(&delimiter[..=matched], token);
            let released = if still > 0 { matched + 1 - still } else { matched };
            scanner.input.arguments.extend_from_slice(&delimiter[..released]);
            (items, matched) = (items + released, still);
            if still > 0 {
                continue;
            }
        }
        if token.has(Category::EndGroup) {
            extra_brace(scanner, token)?;
            continue;
        } else if token.has(Category::BeginGroup) {
            if !group(scanner, token)? {
                return Ok(None);
            }
        } else if token == scanner.input.par && !is_par_allowed(scanner)? {
            return Ok(None);
        } else {
            scanner.input.arguments.push(token);
        }
        items += 1;
    }
    finish_delimiter(scanner, delimiter);
    let end = scanner.input.arguments.len() as u32;
    let is_group = items == 1 && scanner.input.arguments.last().is_some_and(|last| last.has(Category::EndGroup));
    Ok(Some(if is_group { (start + 1, end - 1) } else { (start, end) }))
}

/// When all but the last of `expected` have been read, and then `found`: the longest end of those that starts it anew.
fn overlap(expected: &[Token], found: Token) -> usize {
    let read = &expected[..expected.len() - 1];
    let fits = |&length: &usize| found.is(expected[length - 1]) && read.ends_with(&expected[..length - 1]);
    (1..=read.len()).rev().find(fits).unwrap_or(0)
}

/// Adds a group, with its braces, to the argument. Says whether it was complete.
#[inline]
fn group(scanner: &mut Scanner, opening: Token) -> Flow<bool> {
    scanner.input.arguments.push(opening);
    let mut depth: i32 = 1;
    loop {
        let before = depth;
        let run = scanner.env.hints.quiet_run(scanner.input.waiting(), &mut depth, par_hint(scanner));
        scanner.input.take_as_argument(run);
        scanner.input.balance += depth - before;
        if scanner.input.waiting().is_empty() {
            scanner.input.take_text(scanner.env.categories(), Task::Argument(OnPar::Nothing));
        }
        let token = scanner.next_token()?;
        if token == scanner.input.par && !is_par_allowed(scanner)? {
            scanner.input.balance -= depth;
            return Ok(false);
        }
        scanner.input.arguments.push(token);
        depth += token.braces();
        if depth == 0 {
            return Ok(true);
        }
        if scanner.input.arguments.len() > 4 * Input::MAX_TOKENS {
            return scanner.overflow("main memory size", Input::MAX_TOKENS);
        }
    }
}

/// Where a run through an argument has to stop for `\par`.
#[inline]
fn par_hint(scanner: &Scanner) -> u8 {
    if scanner.input.scanning.task == Task::Argument(OnPar::Nothing) { 0 } else { Hint::PAR }
}

fn is_par_allowed(scanner: &mut Scanner) -> Flow<bool> {
    if scanner.input.scanning.task == Task::Argument(OnPar::Error) {
        scanner.tokenizer().show_runaway();
        scanner.input.back_up(scanner.input.par);
        let help = "I suspect you've forgotten a `}', causing me to apply this\n\
                    control sequence to too much text. How can we recover?\n\
                    My plan is to forget the whole thing and hope for the best.";
        scanner.error(
            text!(scanner.env, "Paragraph ended before ", scanner.input.scanning.owner, " was complete"),
            help,
        )?;
    }
    Ok(scanner.input.scanning.task == Task::Argument(OnPar::Nothing))
}

#[cold]
fn extra_brace(scanner: &mut Scanner, brace: Token) -> Flow {
    scanner.input.back_up(brace);
    scanner.input.balance += 1;
    scanner.input.insert(scanner.input.par);
    scanner.input.scanning.task = Task::Argument(OnPar::Error);
    let help = "I've run across a `}' that doesn't seem to match anything.\n\
                For example, `\\def\\a#1{...}' and `\\a}' would produce\n\
                this error. If you simply proceed now, the `\\par' that\n\
                I've just inserted will cause me to report a runaway\n\
                argument that might be the root of the problem. But if\n\
                your `}' was spurious, just type `2' and it will go away.";
    scanner.error(text!(scanner.env, "Argument of ", scanner.input.scanning.owner, " has an extra }"), help)
}

/// Says whether the arguments are to be shown too, which `\tracingstacklevels` limits to the outer calls.
#[cold]
fn trace_call(scanner: &mut Scanner, name: Symbol) -> bool {
    let definition = scanner.printer().filled_definition(name).unwrap_or_default();
    let limit = usize::try_from(scanner.env.int(Int::TracingStackLevels)).unwrap_or(0);
    let depth = if limit > 0 { scanner.input.views().count() - 1 } else { 0 };
    let is_in_full = limit == 0 || depth < limit;
    scanner.trace(false, |scanner| {
        if !is_in_full {
            return say!(scanner, "~~", Spaced(name));
        }
        scanner.job.out.end_line();
        say!(scanner, if limit > 0 { "~" } else { "" }, ".".repeat(depth), Spaced(name), Tokens(&definition));
    });
    is_in_full
}

#[cold]
fn trace_argument(scanner: &mut Scanner, sign: u32, number: usize, (from, to): Argument) {
    let mut shown = Vec::new();
    show_tokens(scanner.env, &scanner.input.arguments[from as usize..to as usize], 0, 1000, &mut shown);
    scanner.trace(false, |scanner| say_line!(scanner, sign, number as i32, "<-", shown));
}
