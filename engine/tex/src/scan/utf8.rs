//! UTF-8 in a format that knows only bytes, for a host that [spells](crate::Host::spell) characters.
//!
//! The bytes stay the tokens that TeX makes of them, so `\write`, `\csname` and file names see what they always did.
//! They give way to their spelling only at the moment when TeX would drop them: they are about to be set, the document
//! has given them no category or math code of its own, and the font lacks them. Converting the file instead would move
//! its columns, and could not know about any of that.

use std::path::Path;

use quoin_boxes::{Diagnostic, DiagnosticKind, FontId, LigKern, Span};

use super::scanner::Scanner;
use crate::flow::Flow;
use crate::host::Spelled;
use crate::input::{Purpose, Read};
use crate::language::{Category, CodeTable, Command, Int, Symbol, Token, TokenList};
use crate::print::{Print, say_line};
use crate::tokenize::{Tokenize, tokens};

impl Scanner<'_> {
    /// If `first`, which has just been read, begins a character that has a spelling, that is what will be read next.
    /// `left` is the character before it in its word.
    #[inline(always)]
    pub(crate) fn respell(&mut self, first: u8, span: Span, left: Option<u8>) -> Flow<bool> {
        if self.input.may_have_accent_next() {
            return super::accents::join(self, first, span);
        }
        if self.input.may_begin_character(first) { replace(self, first, span, left) } else { Ok(false) }
    }

    /// [`Self::respell`], for any token.
    #[inline]
    pub(crate) fn respell_read(&mut self, read: Read) -> Flow<bool> {
        match read.command {
            Command::Character(Category::Letter | Category::Other, code @ ..256)
                if self.input.may_begin_character(code as u8) =>
            {
                let span = self.input.locate(read.token);
                replace(self, code as u8, span, None)
            }
            _ => Ok(false),
        }
    }

    /// `\uppercase` and `\lowercase`, for Latin letters. Greek ones stand for math symbols, which have no case.
    #[cold]
    pub(crate) fn change_utf8_case(&self, mut tokens: &[Token], table: CodeTable) -> Vec<Token> {
        let mut changed = Vec::with_capacity(tokens.len());
        while let Some(&first) = tokens.first() {
            let other = latin_letter(self, tokens, table).and_then(|letter| Some((letter, other_case(letter, table)?)));
            let Some((letter, other)) = other else {
                changed.push(first);
                tokens = &tokens[1..];
                continue;
            };
            changed.extend(other.encode_utf8(&mut [0; 4]).bytes().map(|code| first.with_code(code.into())));
            tokens = &tokens[letter.len_utf8()..];
        }
        changed
    }
}

#[cold]
fn replace(scanner: &mut Scanner, first: u8, span: Span, left: Option<u8>) -> Flow<bool> {
    let Some(Spelled { length, text, complaint }) = spelled(scanner, first) else { return Ok(false) };
    for _ in 1..length {
        scanner.next_unexpanded()?;
    }
    scanner.input.origin = span.or(scanner.input.origin);
    if let Some((message, help)) = complaint {
        warn(scanner, message, help);
    }
    let mut tokens = tokens(scanner.env, &text);
    // A closing quote after another, or an opening one after `!`, is not meant to join it.
    let font = scanner.env.fonts.metrics(scanner.env.current_font());
    let sign = tokens.first().filter(|token| token.has(Category::Other) && left.is_some());
    if sign.is_some_and(|sign| matches!(font.lig_kern(left, sign.byte()), Some(LigKern::Ligature(_)))) {
        tokens.insert(0, Symbol::RELAX.token());
    }
    if !tokens.is_empty() {
        scanner.tokenizer().begin_list(TokenList::from(tokens), Purpose::Inserted)?;
    }
    Ok(true)
}

fn spelled(scanner: &mut Scanner, first: u8) -> Option<Spelled> {
    let mut bytes = scanner.input.upcoming_high_bytes(scanner.env.categories());
    let lead = if first.is_ascii() { *bytes.first()? } else { first };
    if !is_unclaimed(scanner, lead) {
        return None;
    }
    bytes.insert(0, first);
    scanner.host.spell(bytes.utf8_chunks().next()?.valid(), scanner.lists.mode().is_math())
}

/// Packages select `\nullfont` in order to drop text.
fn is_unclaimed(scanner: &Scanner, code: u8) -> bool {
    let is_math = scanner.lists.mode().is_math();
    let font = if is_math { scanner.env.family(0, 0) } else { scanner.env.current_font() };
    scanner.env.categories()[usize::from(code)] == Category::Other
        && (!is_math || scanner.env.code(CodeTable::Math, code.into()) == i32::from(code))
        && font != FontId::NULL
        && scanner.env.fonts.metrics(font).glyph(code).is_none()
}

fn warn(scanner: &mut Scanner, message: String, help: String) {
    let log_start = scanner.job.out.log_position();
    if scanner.env.int(Int::TracingLostChars) > 0 {
        scanner.trace(false, |scanner| say_line!(scanner, message));
    }
    let mut diagnostic = Diagnostic::new(DiagnosticKind::MissingCharacter, message, scanner.input.origin);
    (diagnostic.help, diagnostic.open_files) = (vec![help], scanner.input.open_files());
    diagnostic.log = log_start..scanner.job.out.log_position();
    scanner.host.report(diagnostic);
}

/// Adds the rest of its character to a macro's argument of one token. Installed packages are left alone: they count the
/// tokens of a character to learn which engine they are under.
#[cold]
pub(super) fn complete_argument(scanner: &mut Scanner, first: Token) -> Flow {
    let name = scanner.input.file().and_then(|reader| reader.lines()).map(|lines| String::from_utf8_lossy(&lines.name));
    let is_installed = name.is_some_and(|name| Path::new(&*name).is_absolute());
    if is_installed || !(first.has(Category::Letter) || first.has(Category::Other)) {
        return Ok(());
    }
    for _ in 1..spelled(scanner, first.byte()).map_or(0, |spelled| spelled.length) {
        let token = scanner.next_unexpanded()?.token;
        scanner.input.arguments.push(token);
    }
    Ok(())
}

fn latin_letter(scanner: &Scanner, tokens: &[Token], table: CodeTable) -> Option<char> {
    let is_ours = |token: &&Token| token.has(Category::Other) && scanner.env.code(table, token.code()) == 0;
    tokens.first().filter(|first| is_ours(first) && first.byte() >= 0xC2 && is_unclaimed(scanner, first.byte()))?;
    let bytes: Vec<u8> = tokens.iter().take(3).take_while(is_ours).map(|token| token.byte()).collect();
    let letter = bytes.utf8_chunks().next()?.valid().chars().next()?;
    matches!(letter, '\u{c0}'..='\u{24f}' | '\u{1e00}'..='\u{1eff}').then_some(letter)
}

fn other_case(letter: char, table: CodeTable) -> Option<char> {
    let other: Vec<char> = match table {
        CodeTable::Uppercase => letter.to_uppercase().collect(),
        _ => letter.to_lowercase().collect(),
    };
    other.first().copied().filter(|_| other.len() == 1 || letter == 'İ')
}
