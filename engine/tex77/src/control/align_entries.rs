//! Cutting an alignment's text into templates and entries. Like a macro's arguments, they are found by characters.

use quoin_boxes::Span;

use super::formula;
use crate::expand::{self, macros, scan};
use crate::interpreter::{Interpreter, OrStop, error};
use crate::tokens::primitives::Primitive;
use crate::tokens::{Name, Token, TokenKind, spell};

/// What comes before and after the `#`.
pub(super) struct Template([Vec<Token>; 2]);

pub(super) enum EntryEnd {
    Tab(Span),
    Row,
}

impl Template {
    /// The entry is put in braces.
    pub(super) fn around(&self, entry: &[Token], span: Span) -> Vec<Token> {
        let end = entry.last().map_or(span, |last| last.span);
        let [open, close] = [Token::new(TokenKind::Open, '{', span), Token::new(TokenKind::Close, '}', end)];
        [&self.0[0][..], &[open], entry, &[close], &self.0[1]].concat()
    }
}

pub(super) fn templates(tex: &mut Interpreter) -> OrStop<Vec<Template>> {
    let mut templates = Vec::new();
    loop {
        let span = tex.peek_raw().span;
        let (text, end) = entry(tex)?;
        let mut pieces = text.split(|token| token.kind == TokenKind::Parameter);
        let (before, after) = (pieces.next().unwrap_or_default().to_vec(), Vec::from_iter(pieces));
        if after.len() != 1 {
            let help = "It stands for the entries. They go at the first #, or at the end if there is none.";
            error(tex, span, "Each template of an alignment needs exactly one #", help)?;
        }
        templates.push(Template([before, after.concat()]));
        if let EntryEnd::Row = end {
            return Ok(templates);
        }
    }
}

/// Without the spaces at its ends. Only a macro that would end it is expanded.
pub(super) fn entry(tex: &mut Interpreter) -> OrStop<(Vec<Token>, EntryEnd)> {
    let (mut text, mut length): (Vec<Token>, usize) = (Vec::new(), 0);
    let end = loop {
        let next = tex.peek_raw();
        tex.count_step(next.span)?;
        if let Some(end) = take_end(tex) {
            break end;
        }
        match next.kind {
            TokenKind::Space | TokenKind::Paragraph => {
                let space = Token { kind: TokenKind::Space, ..tex.next_raw() };
                text.extend((length > 0).then_some(space));
                continue;
            }
            TokenKind::Close if let Some(end) = end_after_brace(tex) => {
                error(tex, next.span, "Extra }", "This entry has no { for it, so it is left out.")?;
                break end;
            }
            _ if matches!(next.kind, TokenKind::Close | TokenKind::End) || formula::is_at_end_of_display(tex) => {
                let span = text[..length].last().map_or(next.span, |last| last.span);
                error(tex, span, "Missing \\cr at the end of an alignment", "It is put in here.")?;
                break EntryEnd::Row;
            }
            TokenKind::Open => text.extend(scan::group(tex)?),
            TokenKind::Escape => control_sequence(tex, &mut text)?,
            _ => text.push(tex.next_raw()),
        }
        length = text.len();
    };
    text.truncate(length);
    Ok((text, end))
}

fn control_sequence(tex: &mut Interpreter, text: &mut Vec<Token>) -> OrStop {
    let (escape, mut name) = (tex.next_raw(), expand::letters(tex));
    if name.is_empty() && matches!(tex.peek_raw().kind, TokenKind::Other | TokenKind::Space) {
        name.push(tex.next_raw());
    }
    let spelling = spell(&name);
    match tex.state.macro_named(Name::of(&spelling)).filter(|definition| definition.ends_cell) {
        Some(definition) => macros::call(tex, spelling, &definition, escape.span)?,
        None => text.extend([escape].into_iter().chain(name)),
    }
    Ok(())
}

/// Takes a tab or a `\cr`, if one is next.
fn take_end(tex: &mut Interpreter) -> Option<EntryEnd> {
    let end = match tex.peek_raw() {
        Token { kind: TokenKind::Tab, span, .. } => EntryEnd::Tab(span),
        Token { kind: TokenKind::Primitive(Primitive::Cr), .. } => EntryEnd::Row,
        _ => return expand::takes_word(tex, "cr").then_some(EntryEnd::Row),
    };
    tex.next_raw();
    Some(end)
}

/// A closing brace that an entry's end follows cannot be the alignment's own. Takes both if so.
fn end_after_brace(tex: &mut Interpreter) -> Option<EntryEnd> {
    let brace = tex.next_raw();
    let end = take_end(tex);
    if end.is_none() {
        tex.input.put(&[brace]);
    }
    end
}
