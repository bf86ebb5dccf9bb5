//! Braced texts and macro definitions (TeX §473-479).

use super::quantities;
use super::scanner::Scanner;
use crate::flow::Flow;
use crate::input::{Read, Scanning, Task, call};
use crate::job::TOKENS_PER_STEP;
use crate::language::{Category, Command, Expandable, Query, Symbol, Token, TokenList, bare_list};
use crate::print::{BLANK, Print};
use crate::show::{Tokens, text};
use crate::state::Hint;
use crate::tokenize::{Raise, Tokenize};

impl Scanner<'_> {
    /// A text in braces, without them. `owner` is named if it runs away.
    pub(crate) fn text(&mut self, owner: Symbol, expand: bool) -> Flow<Vec<Token>> {
        collecting(self, Task::Text, owner, <[Token]>::to_vec, |scanner| {
            scanner.left_brace()?;
            balanced(scanner, expand, None)
        })
    }

    /// An unexpanded text whose opening brace has been read.
    pub(crate) fn text_after_brace(&mut self, owner: Symbol) -> Flow<TokenList> {
        collecting(self, Task::Text, owner, |tokens| tokens.into(), |scanner| balanced(scanner, false, None))
    }

    /// A macro's parameter text and body.
    pub(crate) fn definition(&mut self, name: Symbol, expand: bool) -> Flow<TokenList> {
        let definition = collecting(self, Task::Definition, name, bare_list, |scanner| {
            let (count, ending) = parameter_text(scanner)?;
            if ending.has(Category::EndGroup) {
                scanner.input.balance += 1;
                let help = "Where was the left brace? You said something like `\\def\\a}',\n\
                            which I'm going to interpret as `\\def\\a{}'.";
                return scanner.error("Missing { inserted", help);
            }
            balanced(scanner, expand, Some(count))?;
            if ending != Token::ARROW {
                scanner.input.collected.push(ending);
            }
            Ok(())
        })?;
        Ok(if std::mem::take(&mut self.input.has_blanks) {
            self.printer().seal_blanks(&definition)
        } else {
            call::link(definition)
        })
    }

    /// What `\the`, `\unexpanded` or `\detokenize` yields.
    pub(crate) fn inert_expansion(&mut self, owner: Symbol, source: Expandable) -> Flow<TokenList> {
        if source == Expandable::The {
            return self.the();
        }
        let keep = |tokens: &[Token]| TokenList::from(tokens);
        let tokens = collecting(self, Task::Text, owner, keep, |scanner| {
            scanner.left_brace().and_then(|()| balanced(scanner, false, None))
        })?;
        if source == Expandable::Unexpanded {
            return Ok(tokens);
        }
        Ok(self.env.encoding().tokens(&text!(self.env, Tokens(&tokens))))
    }
}

/// Adds a blank for the current line to the definition being collected, if one is of use. Says whether it did.
fn leave_blank(scanner: &mut Scanner) -> bool {
    let start = scanner.input.line().start;
    let Some(file) = start.file().filter(|_| scanner.job.out.is_recording() && !scanner.job.options.initial) else {
        return false;
    };
    let bytes = file.0.to_le_bytes().into_iter().chain(start.offset().to_le_bytes());
    scanner.input.collected.extend(bytes.map(|byte| Token::character(BLANK, byte)));
    scanner.input.has_blanks = true;
    true
}

#[inline]
fn collecting<T>(
    scanner: &mut Scanner,
    task: Task,
    owner: Symbol,
    keep: impl FnOnce(&[Token]) -> T,
    scan: impl FnOnce(&mut Scanner) -> Flow,
) -> Flow<T> {
    let start = scanner.input.collected.len();
    let outer = std::mem::replace(&mut scanner.input.scanning, Scanning { task, owner, start: start as u32 });
    scan(scanner)?;
    scanner.input.scanning = outer;
    let kept = keep(&scanner.input.collected[start..]);
    scanner.job.work.count((scanner.input.collected.len() - start) / TOKENS_PER_STEP);
    scanner.input.collected.truncate(start);
    Ok(kept)
}

/// Returns the number of parameters, and what ended the text: a `}`, the `{` of `#{`, or else [`Token::ARROW`].
#[inline]
fn parameter_text(scanner: &mut Scanner) -> Flow<(u8, Token)> {
    let mut count: u8 = 0;
    let ending = loop {
        let read = scanner.next_unexpanded_inline()?;
        let sign = match read.command {
            _ if read.token.has(Category::BeginGroup) => break Token::ARROW,
            _ if read.token.has(Category::EndGroup) => break read.token,
            Command::Character(Category::Parameter, sign) => sign,
            _ => {
                scanner.input.collected.push(read.token);
                continue;
            }
        };
        let after = scanner.next_unexpanded()?;
        if after.token.has(Category::BeginGroup) {
            scanner.input.collected.push(after.token);
            break after.token;
        } else if count == 9 {
            let help = "I'm going to ignore the # sign you just used,\nas well as the token that followed it.";
            scanner.error("You already have nine parameters", help)?;
            continue;
        }
        count += 1;
        if !after.is(Token::other(b'0' + count)) {
            scanner.input.back_up(after.token);
            let help = "I've inserted the digit you should have used after the #.\n\
                        Type `1' to delete what you did use.";
            scanner.error("Parameters must be numbered consecutively", help)?;
        }
        scanner.input.collected.push(Token::unicode(Token::PARAMETER, sign.into()));
    };
    scanner.input.collected.push(Token::ARROW);
    Ok((count, ending))
}

/// Collects up to the brace that closes the text. `parameters` is their number, in a macro's body.
fn balanced(scanner: &mut Scanner, expand: bool, parameters: Option<u8>) -> Flow {
    let mut depth: i32 = 1;
    loop {
        let (before, waiting) = (depth, scanner.input.waiting());
        let run = scanner.env.hints.quiet_run(
            waiting,
            &mut depth,
            if expand { Hint::SYMBOL | Hint::PARAMETER } else { Hint::PARAMETER },
        );
        if run > 0 {
            scanner.input.collect(run);
            scanner.input.balance += depth - before;
        } else if waiting.is_empty() {
            scanner.input.take_text(scanner.env.categories(), Task::Text);
        }
        let mut read = scanner.next_unexpanded_inline()?;
        if expand && read.command.is_expandable() {
            match expand_in_text(scanner, read)? {
                Some(unexpandable) => read = unexpandable,
                None => continue,
            }
        }
        depth += read.token.braces();
        let token = match parameters {
            _ if depth == 0 => return Ok(()),
            Some(count) if read.command.has(Category::Parameter) => {
                after_parameter_sign(scanner, read.token, count, expand)?
            }
            _ => read.token,
        };
        scanner.input.collected.push(token);
    }
}

/// Expands a token, unless it is to be kept. What `\the` and its kind yield is not looked at again.
#[inline]
fn expand_in_text(scanner: &mut Scanner, read: Read) -> Flow<Option<Read>> {
    match read.command {
        command if command.is_protected() => return Ok(Some(read)),
        Command::Expand(Expandable::The) if scanner.input.scanning.task == Task::Definition => {
            scanner.nested(the_in_definition)?;
            scanner.check_input_size()?;
        }
        Command::Expand(source @ (Expandable::The | Expandable::Unexpanded | Expandable::Detokenize)) => {
            let tokens = scanner.nested(|scanner| scanner.inert_expansion(read.symbol(), source))?;
            scanner.input.collected.extend_from_slice(&tokens);
            scanner.check_input_size()?;
        }
        _ => scanner.expand_once(read)?,
    }
    Ok(None)
}

fn the_in_definition(scanner: &mut Scanner) -> Flow {
    let read = scanner.next_expanded()?;
    if !(matches!(read.command, Command::Query(Query::InputLineNumber)) && leave_blank(scanner)) {
        let tokens = quantities::the_of(scanner, read)?;
        scanner.input.collected.extend_from_slice(&tokens);
    }
    Ok(())
}

fn after_parameter_sign(scanner: &mut Scanner, sign: Token, count: u8, expand: bool) -> Flow<Token> {
    let read = if expand { scanner.next_expanded()? } else { scanner.next_unexpanded()? };
    if read.command.has(Category::Parameter) {
        return Ok(read.token);
    }
    if read.token.has(Category::Other) && (b'1'..=b'0' + count).contains(&read.token.byte()) {
        return Ok(Token::character(Token::ARGUMENT, read.token.byte() - b'0'));
    }
    scanner.input.back_up(read.token);
    let help = "You meant to type ## instead of #, right?\n\
                Or maybe a } was forgotten somewhere earlier, and things\n\
                are all screwed up? I'm going to assume that you meant ##.";
    scanner
        .error(text!(scanner.env, "Illegal parameter number in definition of ", scanner.input.scanning.owner), help)?;
    Ok(sign)
}
