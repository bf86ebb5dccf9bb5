//! Line numbers that a macro holds but may never show.
//!
//! LaTeX's `\begin` stores `\the\inputlineno` in case the environment is wrongly ended. If that counted as knowing
//! the number, a new line would make every later page stale. So `\edef` leaves a blank that names the line by its
//! span, and the blank is filled whenever the macro's text is looked at.

use quoin_boxes::{FileId, Span};

use super::printer::{Print, Printer};
use crate::input::call;
use crate::language::{Category, SourceLine, Symbol, Token, TokenList, bare_list};
use crate::show::text;

/// Opens the definition of a macro with blanks. Such a macro has no parameters.
const BLANKS_MARK: Token = Token::character(Category::Comment, 1);

/// A blank is the bytes of its span, in tokens of a category that no other has.
pub(crate) const BLANK: Category = Category::Invalid;
const BLANK_LENGTH: usize = 6;

impl Printer<'_> {
    /// The form in which a definition with blanks is kept.
    #[cold]
    pub(crate) fn seal_blanks(&mut self, definition: &[Token]) -> TokenList {
        match definition.first() {
            Some(&Token::ARROW) => bare_list(&[&[BLANKS_MARK], definition].concat()),
            _ => call::link(self.fill_blanks(definition)),
        }
    }

    #[cold]
    pub(crate) fn fill_blanks(&mut self, tokens: &[Token]) -> TokenList {
        let mut rest = tokens.strip_prefix(&[BLANKS_MARK]).unwrap_or(tokens);
        let mut filled = Vec::with_capacity(rest.len());
        while let Some(&first) = rest.first() {
            match rest.first_chunk::<BLANK_LENGTH>().filter(|_| first.has(BLANK)) {
                Some(blank) => {
                    let [low, high, offset @ ..] = blank.map(Token::byte);
                    let start = Span::new(FileId(u16::from_le_bytes([low, high])), u32::from_le_bytes(offset));
                    let number = self.line_number(SourceLine { start, number: 0 });
                    filled.extend(text!(self.env, number).into_iter().map(Token::other));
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
    pub(crate) fn filled_definition(&mut self, name: Symbol) -> Option<TokenList> {
        let kept = self.env.body(name)?.clone();
        Some(if kept.first() == Some(&BLANKS_MARK) { self.fill_blanks(&kept) } else { kept })
    }

    /// For `\ifx`.
    #[inline]
    pub(crate) fn have_same_definition(&mut self, first: Symbol, second: Symbol) -> bool {
        let (Some(one), Some(other)) = (self.env.body(first), self.env.body(second)) else { return false };
        one == other
            || (one.first() == Some(&BLANKS_MARK) || other.first() == Some(&BLANKS_MARK))
                && self.filled_definition(first) == self.filled_definition(second)
    }
}
