//! Combining marks in LaTeX, for a host that [joins](crate::Host::join) them to their letters.
//!
//! LaTeX meets a mark only after the letter has been set, so all that it can do is to raise an error. The two are joined
//! at the moment when the letter is about to be set, and only if that error would follow. Converting the file instead
//! would also change labels and the names of files, and documents that give the mark a meaning of their own.

use quoin_boxes::{Diagnostic, DiagnosticKind, Span};

use super::scanner::Scanner;
use crate::flow::Flow;
use crate::host::Spelled;
use crate::input::Purpose;
use crate::language::{Command, Symbol, Token, TokenList};
use crate::state::Environment;
use crate::tokenize::Tokenize;

/// How LaTeX begins the name of the macro that sets a character.
const NAME_PREFIX: &[u8] = b"u8:";

/// If marks follow `letter`, which has just been read, the character that they make together is what will be read next.
#[cold]
pub(super) fn join(scanner: &mut Scanner, letter: u8, span: Span) -> Flow<bool> {
    let Some(text) = take_marks(scanner, &[letter], span)? else { return Ok(false) };
    let tokens: Vec<Token> = text.bytes().map(|code: u8| Symbol::active(code).token()).collect();
    scanner.tokenizer().begin_list(TokenList::from(tokens), Purpose::Inserted)?;
    Ok(true)
}

/// A letter outside ASCII is about to be set when LaTeX looks up its macro. If `name` is such a macro's and marks follow,
/// this is the macro of the character that they make together.
#[cold]
pub(super) fn join_to_name(scanner: &mut Scanner, name: &[u8]) -> Flow<Option<Symbol>> {
    let Some(letter) = name.strip_prefix(NAME_PREFIX) else { return Ok(None) };
    let span: Span = scanner.input.origin;
    Ok(take_marks(scanner, letter, span)?.map(|text: String| macro_for(scanner.env, text.as_bytes())))
}

/// Reads the marks that go with a letter, and returns the one character for them all.
fn take_marks(scanner: &mut Scanner, letter: &[u8], span: Span) -> Flow<Option<String>> {
    let Some(Spelled { length, text, complaint }) = joined(scanner, letter) else { return Ok(None) };
    for _ in letter.len()..length {
        scanner.next_unexpanded()?;
    }
    scanner.input.origin = span.or(scanner.input.origin);
    if let Some((message, help)) = complaint {
        let mut report: Diagnostic = Diagnostic::new(DiagnosticKind::Message, message, scanner.input.origin);
        (report.help, report.open_files) = (vec![help], scanner.input.open_files());
        scanner.host.report(report);
    }
    Ok(Some(text))
}

fn joined(scanner: &mut Scanner, letter: &[u8]) -> Option<Spelled> {
    let marks: Vec<u8> = scanner.input.upcoming_active_bytes(scanner.env.categories());
    if !is_refused(scanner.env, *marks.first_chunk()?) {
        return None;
    }
    let bytes: Vec<u8> = [letter, &marks].concat();
    scanner.host.join(bytes.utf8_chunks().next()?.valid()).filter(|it: &Spelled| it.length > letter.len())
}

/// Whether LaTeX's own reader of UTF-8 is in force, and has no definition for this character.
fn is_refused(env: &Environment, mark: [u8; 2]) -> bool {
    let reader: Token = env.names.symbol(b"UTFviii@two@octets").token();
    let is_read: bool = env.body(Symbol::active(mark[0])).is_some_and(|body: &TokenList| body.contains(&reader));
    is_read && [Command::Undefined, env.command(Symbol::RELAX)].contains(&env.command(macro_for(env, &mark)))
}

fn macro_for(env: &Environment, character: &[u8]) -> Symbol {
    env.names.symbol(&[NAME_PREFIX, character].concat())
}
