//! `\def`, and the matching of a call against it. Both work on characters, not on tokens.

use quoin_boxes::Span;

use crate::expand;
use crate::input::{Kind, Name, Symbol, spell};
use crate::machine::{Flow, Tex};
use crate::report::error;
use crate::scan;

const MAX_PARAMETERS: usize = 9;

pub(crate) struct Macro {
    /// What must follow the name, and then each parameter.
    strings: Vec<Vec<Symbol>>,
    body: Vec<Piece>,
    /// Its text has a tab or a `\cr` outside braces.
    pub(crate) ends_cell: bool,
}

enum Piece {
    Text(Symbol),
    Argument(usize),
}

pub(crate) fn define(tex: &mut Tex, span: Span) -> Flow {
    let spelling = if tex.peek_raw().kind == Kind::Escape { expand::name(tex)? } else { None };
    if spelling.is_none() {
        error(tex, span, "Missing control sequence after \\def", "The definition is left out.")?;
    }
    let strings = parameter_text(tex)?;
    let text = scan::text(tex)?;
    let body = body(tex, &text, strings.len() - 1)?;
    if let Some(spelling) = spelling {
        tex.scope.define(Name::of(&spelling), Macro { strings, body, ends_cell: ends_cell(&text) });
    }
    Ok(())
}

fn parameter_text(tex: &mut Tex) -> Flow<Vec<Vec<Symbol>>> {
    let (mut strings, mut string) = (Vec::new(), Vec::new());
    while !matches!(tex.peek_raw().kind, Kind::Open | Kind::Close | Kind::End) {
        let symbol = tex.next_raw();
        if symbol.kind != Kind::Parameter {
            string.push(symbol);
            continue;
        }
        let (number, found) = (strings.len() + 1, tex.peek_raw().char.to_digit(10));
        if found.is_some() {
            tex.next_raw();
        }
        if number > MAX_PARAMETERS {
            error(tex, symbol.span, "A macro has nine parameters at most", "This one is left out.")?;
            continue;
        }
        if found != Some(number as u32) {
            error(
                tex,
                symbol.span,
                "Parameters must be numbered in order",
                &format!("This one is taken for #{number}."),
            )?;
        }
        strings.push(std::mem::take(&mut string));
    }
    strings.push(string);
    Ok(strings)
}

fn body(tex: &mut Tex, text: &[Symbol], parameter_count: usize) -> Flow<Vec<Piece>> {
    let (mut body, mut rest) = (Vec::new(), text);
    while let Some(&first) = rest.first() {
        let signs = rest.iter().take_while(|symbol| symbol.kind == Kind::Parameter).count();
        let number = rest.get(1).and_then(|next| next.char.to_digit(10)).map(|number| number as usize);
        match (signs, number.filter(|number| (1..=parameter_count).contains(number))) {
            (1, Some(number)) => {
                body.push(Piece::Argument(number - 1));
                rest = &rest[1..];
            }
            (1, None) => {
                let help = "Write ## for a # that is to stay in the macro's text. That is assumed here.";
                error(tex, first.span, "This # is not followed by the number of a parameter", help)?;
                body.push(Piece::Text(first));
            }
            (0, _) => body.push(Piece::Text(first)),
            _ => body.extend(rest[1..signs].iter().copied().map(Piece::Text)),
        }
        rest = &rest[signs.max(1)..];
    }
    Ok(body)
}

fn ends_cell(text: &[Symbol]) -> bool {
    let mut depth: i32 = 0;
    text.iter().enumerate().any(|(at, symbol)| {
        depth += symbol.braces();
        let name = || spell(text[at + 1..].iter().take_while(|symbol| symbol.is_letter()));
        depth == 0 && (symbol.kind == Kind::Tab || symbol.kind == Kind::Escape && Name::of(&name()) == Name::of("cr"))
    })
}

/// The text of the definition takes the place of the call, and its arguments keep their own.
pub(crate) fn call(tex: &mut Tex, name: String, definition: &Macro, span: Span) -> Flow {
    let mut arguments: Vec<Vec<Symbol>> = Vec::new();
    for (index, string) in definition.strings.iter().enumerate() {
        if index > 0 {
            arguments.push(argument(tex, &name, string.first().copied(), span)?);
        }
        if !pass(tex, &name, string)? {
            break;
        }
    }
    let mut text: Vec<Symbol> = Vec::new();
    let end_name = |text: &mut Vec<Symbol>| text.last_mut().into_iter().for_each(|last| last.ends_name = true);
    for piece in &definition.body {
        match *piece {
            Piece::Text(symbol) => text.push(Symbol { span, ..symbol }),
            Piece::Argument(index) => {
                end_name(&mut text);
                text.extend(arguments.get(index).into_iter().flatten());
                end_name(&mut text);
                tex.check_room(text.len(), span)?;
            }
        }
    }
    end_name(&mut text);
    tex.input.put_macro(name, &text);
    Ok(())
}

/// Whether the end of a paragraph or of the text stands in for a space.
fn is_as_good(wanted: Symbol, found: Symbol) -> bool {
    wanted.kind == Kind::Space && matches!(found.kind, Kind::Paragraph | Kind::End)
}

/// Says whether the whole string came. There is no backing up if it did not.
fn pass(tex: &mut Tex, name: &str, string: &[Symbol]) -> Flow<bool> {
    for (at, &wanted) in string.iter().enumerate() {
        let found = tex.peek_raw();
        if found.matches(wanted) {
            tex.next_raw();
        } else if !is_as_good(wanted, found) {
            let (wanted, seen) = (spell(&string[at..]), found.describe());
            let help = format!("“{wanted}” should come here, not {seen}. The remaining arguments are left empty.");
            error(tex, found.span, &format!("Use of \\{name} doesn't match its definition"), &help)?;
            return Ok(false);
        }
    }
    Ok(true)
}

fn argument(tex: &mut Tex, name: &str, delimiter: Option<Symbol>, call: Span) -> Flow<Vec<Symbol>> {
    let (mut argument, mut items): (Vec<Symbol>, usize) = (Vec::new(), 0);
    if delimiter.is_none() && tex.peek_raw().kind == Kind::Space {
        let space = tex.next_raw();
        if tex.peek_raw().kind != Kind::Open {
            return Ok(vec![space]);
        }
    }
    loop {
        let next = tex.peek_raw();
        if delimiter.map_or(items == 1, |wanted| next.matches(wanted) || is_as_good(wanted, next)) {
            break;
        }
        match next.kind {
            // The string that is missing will be reported.
            Kind::Close if delimiter.is_some() => break,
            Kind::Close | Kind::End => {
                let help = format!("It is cut short by {}.", next.describe());
                error(tex, call, &format!("An argument of \\{name} is missing or has no end"), &help)?;
                break;
            }
            Kind::Open => argument.extend(scan::group(tex)?),
            _ => argument.push(tex.next_raw()),
        }
        items += 1;
    }
    let is_group = items == 1 && argument.len() > 1;
    Ok(if is_group { argument[1..argument.len() - 1].to_vec() } else { argument })
}
