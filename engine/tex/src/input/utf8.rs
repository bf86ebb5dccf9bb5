//! UTF-8 in a format that knows only bytes, for a host that [spells](crate::Host::spell) characters.
//!
//! The bytes stay the tokens that TeX makes of them, so `\write`, `\csname` and file names see what they always did.
//! They give way to their spelling only at the moment when TeX would drop them: they are about to be set, the document
//! has given them no category or math code of its own, and the font lacks them. Converting the file instead would move
//! its columns, and could not know about any of that.

use std::path::Path;

use quoin_boxes::{Diagnostic, DiagnosticKind, FontId, LigKern, Span};

use super::{Input, Purpose, Read};
use crate::command::Command;
use crate::host::Spelled;
use crate::machine::{Flow, Tex};
use crate::print::say_line;
use crate::state::parameters::{CodeTable, Int};
use crate::state::{Binding, Environment};
use crate::token::{Category, Symbol, Token, TokenList};

/// Authors take such short names for their own ends, as in `\def\l{\lambda}`, so spellings use the format's meanings.
const KEPT_NAMES: [&str; 22] = [
    ".", "=", "b", "c", "d", "u", "v", "H", "i", "j", "l", "L", "o", "O", "P", "S", "aa", "AA", "ae", "oe", "ss", "it",
];
/// Enough for a letter with its marks, or a run of primes or raised digits.
const LONGEST_BYTES: usize = 48;
/// The first byte of the usual combining marks.
const MARK_LEAD: u8 = 0xCC;

impl Input {
    /// A quick test of the character just read: it leads a UTF-8 sequence, or a combining mark may follow it. That may
    /// be in the `^^` notation that `\write` gives it.
    #[inline(always)]
    pub(crate) fn may_begin_character(&self, code: u8) -> bool {
        let next = || match self.waiting().first() {
            Some(token) => Some(token.code()),
            None => self.readers.last().and_then(|reader| reader.line.get(reader.at).copied()),
        };
        self.reads_utf8 && (code >= 0xC2 || matches!(next(), Some(MARK_LEAD | b'^')))
    }

    /// The codes above 127 that will be read next as other characters.
    fn upcoming_high_bytes(&mut self, categories: &[Category; 256]) -> Vec<u8> {
        let is_high = |code: &u8| !code.is_ascii() && categories[usize::from(*code)] == Category::Other;
        let waiting = self.waiting().iter().take(LONGEST_BYTES).take_while(|token| token.has(Category::Other));
        let mut bytes: Vec<u8> = waiting.map(|token| token.code()).take_while(is_high).collect();
        if bytes.len() == self.waiting().len() && self.is_text_next() {
            bytes.extend(self.reader_mut().peek(categories).take(LONGEST_BYTES).take_while(is_high));
        }
        bytes
    }
}

pub(crate) fn keep_meanings(env: &mut Environment) {
    for name in KEPT_NAMES {
        let original = env.names.symbol(name.as_bytes());
        env.assign(Binding::Meaning(symbol(env, name), env.command(original), env.body(original).cloned()), true);
    }
}

fn symbol(env: &Environment, name: &str) -> Symbol {
    match KEPT_NAMES.contains(&name) {
        true => env.names.symbol(format!("{name} (plain)").as_bytes()),
        false => env.names.symbol(name.as_bytes()),
    }
}

/// ASCII text as plain TeX reads it, whatever the categories are now. Spaces only end names.
pub(super) fn tokens(env: &Environment, mut text: &str) -> Vec<Token> {
    let mut tokens = Vec::new();
    while let Some(code) = text.bytes().next() {
        text = &text[1..];
        let category = match code {
            b'\\' => {
                let name;
                (name, text) = text.split_at(text.bytes().take_while(u8::is_ascii_alphabetic).count().max(1));
                tokens.push(symbol(env, name).token());
                continue;
            }
            b'~' => {
                tokens.push(Symbol::active(code).token());
                continue;
            }
            b' ' => continue,
            b'{' => Category::BeginGroup,
            b'}' => Category::EndGroup,
            b'$' => Category::MathShift,
            b'^' => Category::Superscript,
            b'_' => Category::Subscript,
            _ if code.is_ascii_alphabetic() => Category::Letter,
            _ => Category::Other,
        };
        tokens.push(Token::character(category, code));
    }
    tokens
}

/// If `first`, which has just been read, begins a character that has a spelling, that is what will be read next.
/// `left` is the character before it in its word.
#[inline(always)]
pub(crate) fn respell(tex: &mut Tex, first: u8, span: Span, left: Option<u8>) -> Flow<bool> {
    if tex.input.may_begin_character(first) { replace(tex, first, span, left) } else { Ok(false) }
}

/// [`respell`], for any token.
#[inline(always)]
pub(crate) fn respell_read(tex: &mut Tex, read: Read) -> Flow<bool> {
    match read.command {
        Command::Character(Category::Letter | Category::Other, code) if tex.input.may_begin_character(code) => {
            let span = tex.input.locate(read.token);
            replace(tex, code, span, None)
        }
        _ => Ok(false),
    }
}

#[cold]
fn replace(tex: &mut Tex, first: u8, span: Span, left: Option<u8>) -> Flow<bool> {
    let Some(Spelled { length, text, complaint }) = spelled(tex, first) else { return Ok(false) };
    for _ in 1..length {
        super::next(tex)?;
    }
    tex.input.origin = span.or(tex.input.origin);
    if let Some((message, help)) = complaint {
        warn(tex, message, help);
    }
    let mut tokens = tokens(&tex.env, &text);
    // A closing quote after another, or an opening one after `!`, is not meant to join it.
    let font = tex.env.fonts.metrics(tex.env.current_font());
    let sign = tokens.first().filter(|token| token.has(Category::Other) && left.is_some());
    if sign.is_some_and(|sign| matches!(font.lig_kern(left, sign.code()), Some(LigKern::Ligature(_)))) {
        tokens.insert(0, Symbol::RELAX.token());
    }
    if !tokens.is_empty() {
        super::begin_list(tex, TokenList::from(tokens), Purpose::Inserted)?;
    }
    Ok(true)
}

fn spelled(tex: &mut Tex, first: u8) -> Option<Spelled> {
    let mut bytes = tex.input.upcoming_high_bytes(tex.env.categories());
    let lead = if first.is_ascii() { *bytes.first()? } else { first };
    if !is_unclaimed(tex, lead) {
        return None;
    }
    bytes.insert(0, first);
    tex.host.spell(bytes.utf8_chunks().next()?.valid(), tex.lists.mode().is_math())
}

/// Packages select `\nullfont` in order to drop text.
fn is_unclaimed(tex: &Tex, code: u8) -> bool {
    let is_math = tex.lists.mode().is_math();
    let font = if is_math { tex.env.family(0, 0) } else { tex.env.current_font() };
    tex.env.categories()[usize::from(code)] == Category::Other
        && (!is_math || tex.env.code(CodeTable::Math, code) == i32::from(code))
        && font != FontId::NULL
        && tex.env.fonts.metrics(font).glyph(code).is_none()
}

fn warn(tex: &mut Tex, message: String, help: String) {
    let log_start = tex.out.log_position();
    if tex.env.int(Int::TracingLostChars) > 0 {
        tex.trace(false, |tex| say_line!(tex, message));
    }
    let mut diagnostic = Diagnostic::new(DiagnosticKind::MissingCharacter, message, tex.here());
    (diagnostic.help, diagnostic.open_files) = (vec![help], tex.input.open_files());
    diagnostic.log = log_start..tex.out.log_position();
    tex.host.report(diagnostic);
}

/// Adds the rest of its character to a macro's argument of one token. Installed packages are left alone: they count the
/// tokens of a character to learn which engine they are under.
#[cold]
pub(crate) fn complete_argument(tex: &mut Tex, first: Token) -> Flow {
    let name = tex.input.file().and_then(|reader| reader.lines()).map(|lines| String::from_utf8_lossy(&lines.name));
    let is_installed = name.is_some_and(|name| Path::new(&*name).is_absolute());
    if is_installed || !(first.has(Category::Letter) || first.has(Category::Other)) {
        return Ok(());
    }
    for _ in 1..spelled(tex, first.code()).map_or(0, |spelled| spelled.length) {
        let token = super::next(tex)?.token;
        tex.input.arguments.push(token);
    }
    Ok(())
}

/// `\uppercase` and `\lowercase`, for Latin letters. Greek ones stand for math symbols, which have no case.
#[cold]
pub(crate) fn change_case(tex: &Tex, mut tokens: &[Token], table: CodeTable) -> Vec<Token> {
    let mut changed = Vec::with_capacity(tokens.len());
    while let Some(&first) = tokens.first() {
        let other = latin_letter(tex, tokens, table).and_then(|letter| Some((letter, other_case(letter, table)?)));
        let Some((letter, other)) = other else {
            changed.push(first);
            tokens = &tokens[1..];
            continue;
        };
        changed.extend(other.encode_utf8(&mut [0; 4]).bytes().map(|code| first.with_code(code)));
        tokens = &tokens[letter.len_utf8()..];
    }
    changed
}

fn latin_letter(tex: &Tex, tokens: &[Token], table: CodeTable) -> Option<char> {
    let is_ours = |token: &&Token| token.has(Category::Other) && tex.env.code(table, token.code()) == 0;
    tokens.first().filter(|first| is_ours(first) && first.code() >= 0xC2 && is_unclaimed(tex, first.code()))?;
    let bytes: Vec<u8> = tokens.iter().take(3).take_while(is_ours).map(|token| token.code()).collect();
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
