//! `\def`, and the matching of a call against it.
//!
//! Both work on single characters, so an argument may be part of a name. A match never backs up: an argument ends at
//! the first character of its delimiter, and the rest of the delimiter must follow. The last token of each stretch of a
//! body or argument is marked, so that two stretches never join into one name.

use quoin_boxes::Span;

use crate::expand::{self, scan};
use crate::interpreter::{Interpreter, OrStop, error};
use crate::state::{BodyPiece, Macro};
use crate::tokens::{Name, Token, TokenKind, spell};

const MAX_PARAMETERS: usize = 9;

pub(crate) fn define(tex: &mut Interpreter, span: Span) -> OrStop {
    let spelling = if tex.peek_raw().kind == TokenKind::Escape { expand::name(tex)? } else { None };
    if spelling.is_none() {
        error(tex, span, "Missing control sequence after \\def", "The definition is left out.")?;
    }
    let strings = parameter_text(tex)?;
    let text = scan::text(tex)?;
    let body = body(tex, &text, strings.len() - 1)?;
    if let Some(spelling) = spelling {
        tex.state.define(Name::of(&spelling), Macro { strings, body, ends_cell: ends_cell(&text) });
    }
    Ok(())
}

fn parameter_text(tex: &mut Interpreter) -> OrStop<Vec<Vec<Token>>> {
    let (mut strings, mut string) = (Vec::new(), Vec::new());
    while !matches!(tex.peek_raw().kind, TokenKind::Open | TokenKind::Close | TokenKind::End) {
        let token = tex.next_raw();
        if token.kind != TokenKind::Parameter {
            string.push(token);
            continue;
        }
        let (number, found) = (strings.len() + 1, tex.peek_raw().char.to_digit(10));
        if found.is_some() {
            tex.next_raw();
        }
        if number > MAX_PARAMETERS {
            error(tex, token.span, "A macro has nine parameters at most", "This one is left out.")?;
            continue;
        }
        if found != Some(number as u32) {
            error(
                tex,
                token.span,
                "Parameters must be numbered in order",
                &format!("This one is taken for #{number}."),
            )?;
        }
        strings.push(std::mem::take(&mut string));
    }
    strings.push(string);
    Ok(strings)
}

fn body(tex: &mut Interpreter, text: &[Token], parameter_count: usize) -> OrStop<Vec<BodyPiece>> {
    let (mut body, mut rest) = (Vec::new(), text);
    while let Some(&first) = rest.first() {
        let signs = rest.iter().take_while(|token| token.kind == TokenKind::Parameter).count();
        let number = rest.get(1).and_then(|next| next.char.to_digit(10)).map(|number| number as usize);
        match (signs, number.filter(|number| (1..=parameter_count).contains(number))) {
            (1, Some(number)) => {
                body.push(BodyPiece::Argument(number - 1));
                rest = &rest[1..];
            }
            (1, None) => {
                let help = "Write ## for a # that is to stay in the macro's text. That is assumed here.";
                error(tex, first.span, "This # is not followed by the number of a parameter", help)?;
                body.push(BodyPiece::Text(first));
            }
            (0, _) => body.push(BodyPiece::Text(first)),
            _ => body.extend(rest[1..signs].iter().copied().map(BodyPiece::Text)),
        }
        rest = &rest[signs.max(1)..];
    }
    Ok(body)
}

fn ends_cell(text: &[Token]) -> bool {
    let mut depth: i32 = 0;
    text.iter().enumerate().any(|(at, token)| {
        depth += token.braces();
        let name = || spell(text[at + 1..].iter().take_while(|token| token.is_letter()));
        depth == 0
            && (token.kind == TokenKind::Tab || token.kind == TokenKind::Escape && Name::of(&name()) == Name::of("cr"))
    })
}

/// The text of the definition takes the place of the call, and its arguments keep their own.
pub(crate) fn call(tex: &mut Interpreter, name: String, definition: &Macro, span: Span) -> OrStop {
    let mut arguments: Vec<Vec<Token>> = Vec::new();
    for (index, string) in definition.strings.iter().enumerate() {
        if index > 0 {
            arguments.push(argument(tex, &name, string.first().copied(), span)?);
        }
        if !match_delimiter(tex, &name, string)? {
            break;
        }
    }
    let mut text: Vec<Token> = Vec::new();
    let end_name = |text: &mut Vec<Token>| text.last_mut().into_iter().for_each(|last| last.ends_name = true);
    for piece in &definition.body {
        match *piece {
            BodyPiece::Text(token) => text.push(Token { span, ..token }),
            BodyPiece::Argument(index) => {
                end_name(&mut text);
                text.extend(arguments.get(index).into_iter().flatten());
                end_name(&mut text);
                tex.check_input_size(text.len(), span)?;
            }
        }
    }
    end_name(&mut text);
    tex.input.put_macro(name, &text);
    Ok(())
}

/// Whether the end of a paragraph or of the text stands in for a space.
fn stands_in_for_space(wanted: Token, found: Token) -> bool {
    wanted.kind == TokenKind::Space && matches!(found.kind, TokenKind::Paragraph | TokenKind::End)
}

/// Says whether the whole string came. There is no backing up if it did not.
fn match_delimiter(tex: &mut Interpreter, name: &str, string: &[Token]) -> OrStop<bool> {
    for (at, &wanted) in string.iter().enumerate() {
        let found = tex.peek_raw();
        if found.matches(wanted) {
            tex.next_raw();
        } else if !stands_in_for_space(wanted, found) {
            let (wanted, seen) = (spell(&string[at..]), found.describe());
            let help = format!("“{wanted}” should come here, not {seen}. The remaining arguments are left empty.");
            error(tex, found.span, &format!("Use of \\{name} doesn't match its definition"), &help)?;
            return Ok(false);
        }
    }
    Ok(true)
}

fn argument(tex: &mut Interpreter, name: &str, delimiter: Option<Token>, call: Span) -> OrStop<Vec<Token>> {
    let (mut argument, mut items): (Vec<Token>, usize) = (Vec::new(), 0);
    if delimiter.is_none() && tex.peek_raw().kind == TokenKind::Space {
        let space = tex.next_raw();
        if tex.peek_raw().kind != TokenKind::Open {
            return Ok(vec![space]);
        }
    }
    loop {
        let next = tex.peek_raw();
        if delimiter.map_or(items == 1, |wanted| next.matches(wanted) || stands_in_for_space(wanted, next)) {
            break;
        }
        match next.kind {
            // The string that is missing will be reported.
            TokenKind::Close if delimiter.is_some() => break,
            TokenKind::Close | TokenKind::End => {
                let help = format!("It is cut short by {}.", next.describe());
                error(tex, call, &format!("An argument of \\{name} is missing or has no end"), &help)?;
                break;
            }
            TokenKind::Open => argument.extend(scan::group(tex)?),
            _ => argument.push(tex.next_raw()),
        }
        items += 1;
    }
    let is_group = items == 1 && argument.len() > 1;
    Ok(if is_group { argument[1..argument.len() - 1].to_vec() } else { argument })
}
