//! Line numbers that a macro holds but may never show.
//!
//! LaTeX's `\begin` stores `\the\inputlineno` in case the environment is wrongly ended. If that counted as knowing
//! the number, a new line would make every later page stale. So `\edef` leaves a blank that names the line by its
//! span, and the blank is filled whenever the macro's text is looked at.

use quoin_boxes::{FileId, Span};

use crate::input::Line;
use crate::machine::Tex;
use crate::print::text;
use crate::token::{Category, Symbol, Token, TokenList, bare_list};

/// Opens the definition of a macro with blanks. Such a macro has no parameters.
pub(crate) const MARK: Token = Token::character(Category::Comment, 1);
/// A blank is the bytes of its span, in tokens of a category that no other has.
const BLANK: Category = Category::Invalid;
const BLANK_LENGTH: usize = 6;

/// Adds a blank for the current line to the definition being collected, if one is of use. Says whether it did.
pub(crate) fn leave_one(tex: &mut Tex) -> bool {
    let start = tex.input.line().start;
    let Some(file) = start.file().filter(|_| tex.out.is_recording() && !tex.job.options.initial) else { return false };
    let bytes = file.0.to_le_bytes().into_iter().chain(start.offset().to_le_bytes());
    tex.collected.extend(bytes.map(|byte| Token::character(BLANK, byte)));
    tex.pace.has_blanks = true;
    true
}

/// The form in which a definition with blanks is kept.
#[cold]
pub(crate) fn seal(tex: &mut Tex, definition: &[Token]) -> TokenList {
    match definition.first() {
        Some(&Token::ARROW) => bare_list(&[&[MARK], definition].concat()),
        _ => crate::input::link(fill(tex, definition)),
    }
}

#[cold]
pub(crate) fn fill(tex: &mut Tex, tokens: &[Token]) -> TokenList {
    let mut rest = tokens.strip_prefix(&[MARK]).unwrap_or(tokens);
    let mut filled = Vec::with_capacity(rest.len());
    while let Some(&first) = rest.first() {
        match rest.first_chunk::<BLANK_LENGTH>().filter(|_| first.has(BLANK)) {
            Some(blank) => {
                let [low, high, offset @ ..] = blank.map(Token::code);
                let start = Span::new(FileId(u16::from_le_bytes([low, high])), u32::from_le_bytes(offset));
                let number = tex.line_number(Line { start, number: 0 });
                filled.extend(text!(&tex.env, number).into_iter().map(Token::other));
                rest = &rest[BLANK_LENGTH..];
            }
            None => {
                filled.push(first);
                rest = &rest[1..];
            }
        }
    }
    filled.into()
}

/// A macro's parameter text and body, as the document is to see them.
pub(crate) fn definition(tex: &mut Tex, name: Symbol) -> Option<TokenList> {
    let kept = tex.env.body(name)?.clone();
    Some(if kept.first() == Some(&MARK) { fill(tex, &kept) } else { kept })
}

/// For `\ifx`.
#[inline]
pub(crate) fn have_same_definition(tex: &mut Tex, first: Symbol, second: Symbol) -> bool {
    let (Some(one), Some(other)) = (tex.env.body(first), tex.env.body(second)) else { return false };
    one == other
        || (one.first() == Some(&MARK) || other.first() == Some(&MARK))
            && definition(tex, first) == definition(tex, second)
}
