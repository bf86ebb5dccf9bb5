//! Expansion: macros and conditionals are replaced until the next token is a character or a primitive to execute.
//!
//! A result is put back into the input and read again, so a macro that calls a macro takes no Rust stack. Only the
//! operand of an expandable primitive does. Expansion and [`scan`] call each other, since operands are expanded too.
//!
//! Looking ahead must not expand what the current command could still change. That is why some functions here and in
//! [`scan`] peek at raw tokens, and put back what they do not take.

pub(crate) mod macros;
pub(crate) mod scan;

use quoin_boxes::Span;

use crate::interpreter::{Interpreter, OrStop, error, fatal};
use crate::tokens::primitives::{Expandable, Primitive};
use crate::tokens::{Name, Token, TokenKind, spell};

const MAX_OPEN_FILES: usize = 16;
const MONTHS: &str = "January February March April May June July August September October November December";

/// The next token, which stays to be read.
pub(crate) fn peek(tex: &mut Interpreter) -> OrStop<Token> {
    loop {
        let token = tex.peek_raw();
        tex.count_step(token.span)?;
        match token.kind {
            TokenKind::Escape => {
                if let Some(spelling) = name(tex)? {
                    look_up(tex, spelling, token.span)?;
                }
            }
            TokenKind::Primitive(Primitive::Expand(expandable)) => {
                tex.next_raw();
                tex.nested(token.span, |tex| expand_primitive(tex, expandable, token.span))?;
            }
            _ => return Ok(token),
        }
    }
}

pub(crate) fn next_if(tex: &mut Interpreter, is_wanted: impl Fn(Token) -> bool) -> OrStop<Option<Token>> {
    Ok(is_wanted(peek(tex)?).then(|| tex.next_raw()))
}

/// Reads an escape character and the name after it.
pub(crate) fn name(tex: &mut Interpreter) -> OrStop<Option<String>> {
    let (escape, first) = (tex.next_raw(), tex.peek_raw());
    match first.kind {
        TokenKind::Paragraph | TokenKind::End => return Ok(Some(" ".into())),
        _ if first.is_letter() => return Ok(Some(letters(tex).iter().map(|letter| letter.char).collect())),
        TokenKind::Other | TokenKind::Space | TokenKind::Superscript | TokenKind::Subscript => {
            return Ok(Some(tex.next_raw().char.into()));
        }
        _ => {}
    }
    let message = format!("A control sequence cannot be named by the delimiter {}", first.describe());
    let help = "The escape character is left out. To print a delimiter, give its code with \\ascii.";
    error(tex, escape.span, &message, help).map(|()| None)
}

/// Also takes the space that ends them. If they are put back, they still end there.
pub(crate) fn letters(tex: &mut Interpreter) -> Vec<Token> {
    let mut letters: Vec<Token> = Vec::new();
    while letters.last().is_none_or(|last| !last.ends_name) && tex.peek_raw().is_letter() {
        letters.push(tex.next_raw());
    }
    if let Some(last) = letters.last_mut()
        && tex.peek_raw().kind == TokenKind::Space
    {
        tex.next_raw();
        last.ends_name = true;
    }
    letters
}

/// Puts what a control sequence means in its place.
pub(crate) fn look_up(tex: &mut Interpreter, spelling: String, span: Span) -> OrStop {
    let name = Name::of(&spelling);
    if let Some(definition) = tex.state.macro_named(name) {
        return macros::call(tex, spelling, &definition, span);
    }
    match Primitive::named(name) {
        Some(primitive) => tex.input.put(&[Token::new(TokenKind::Primitive(primitive), '\\', span)]),
        None => error(tex, span, &format!("Undefined control sequence \\{spelling}"), "It is left out.")?,
    }
    Ok(())
}

fn expand_primitive(tex: &mut Interpreter, expandable: Expandable, span: Span) -> OrStop {
    let (now, number) = (tex.now, tex.output.page_number);
    let text = match expandable {
        Expandable::Def => return macros::define(tex, span),
        Expandable::Require => return require(tex, span),
        Expandable::IfEven => return choose(tex, number % 2 == 0),
        Expandable::IfT => return scan::character(tex).and_then(|char| choose(tex, char == Some('T'))),
        Expandable::TopMark | Expandable::BottomMark => {
            let mark = tex.output.marks[usize::from(expandable == Expandable::BottomMark)].clone();
            tex.input.put_macro(Primitive::Expand(expandable).name().into(), &mark);
            return Ok(());
        }
        Expandable::PageNumber if number < 0 => roman(number.unsigned_abs()),
        Expandable::PageNumber => number.to_string(),
        Expandable::Day => now.day.to_string(),
        Expandable::Month => MONTHS.split(' ').nth((now.month - 1) as usize).unwrap_or_default().into(),
        Expandable::Year => now.year.to_string(),
        Expandable::Time => format!("{}:{:02}", now.minutes / 60, now.minutes % 60),
        Expandable::File => tex.root_name.clone(),
    };
    let token = |char: char| Token::new(if char == ' ' { TokenKind::Space } else { TokenKind::Other }, char, span);
    tex.input.put(&Vec::from_iter(text.chars().map(token)));
    Ok(())
}

fn roman(mut number: u32) -> String {
    let values = [1000, 900, 500, 400, 100, 90, 50, 40, 10, 9, 5, 4, 1];
    let digits = "m cm d cd c xc l xl x ix v iv i".split(' ').zip(values);
    let mut text = String::new();
    for (digit, value) in digits {
        text += &digit.repeat((number / value) as usize);
        number %= value;
    }
    text
}

/// The braces around a branch make no group.
fn choose(tex: &mut Interpreter, holds: bool) -> OrStop {
    let first = scan::text(tex)?;
    let second = if takes_else(tex) { scan::text(tex)? } else { Vec::new() };
    let mut chosen = if holds { first } else { second };
    chosen.last_mut().into_iter().for_each(|last| last.ends_name = true);
    tex.input.put(&chosen);
    Ok(())
}

/// Nothing is expanded in the search, since the branch has yet to be read.
fn takes_else(tex: &mut Interpreter) -> bool {
    let mut passed = Vec::new();
    while tex.peek_raw().kind == TokenKind::Space {
        passed.push(tex.next_raw());
    }
    let is_found = takes_word(tex, "else");
    if !is_found {
        tex.input.put(&passed);
    }
    is_found
}

/// Takes the control sequence of this name if it is next, and expands nothing.
pub(crate) fn takes_word(tex: &mut Interpreter, word: &str) -> bool {
    if tex.peek_raw().kind != TokenKind::Escape {
        return false;
    }
    let (escape, letters) = (tex.next_raw(), letters(tex));
    let is_found = Name::of(&spell(&letters)) == Name::of(word);
    if !is_found {
        tex.input.put(&letters);
        tex.input.put(&[escape]);
    }
    is_found
}

fn require(tex: &mut Interpreter, span: Span) -> OrStop {
    let Some(name) = scan::file_name(tex)? else { return Ok(()) };
    if tex.input.open_files().len() >= MAX_OPEN_FILES {
        return fatal(
            tex,
            span,
            &format!("More than {MAX_OPEN_FILES} files are open"),
            "A file probably requires itself.",
        );
    }
    match tex.host.source(&name) {
        Ok(file) => {
            tex.log.note_file(&file);
            tex.input.open(&file);
            Ok(())
        }
        Err(cause) => fatal(tex, span, &format!("I can't find file `{name}'"), &cause),
    }
}
