//! From the internal input file to pure input, in which every control sequence is a primitive to be obeyed.

use quoin_boxes::Span;

use crate::input::{Kind, Name, Symbol, spell};
use crate::machine::{Flow, Tex};
use crate::primitives::{Expandable, Primitive};
use crate::report::{error, fatal};
use crate::{macros, scan};

const MAX_OPEN_FILES: usize = 16;
const MONTHS: &str = "January February March April May June July August September October November December";

/// The next token, which stays to be read.
pub(crate) fn peek(tex: &mut Tex) -> Flow<Symbol> {
    loop {
        let symbol = tex.peek_raw();
        tex.tick(symbol.span)?;
        match symbol.kind {
            Kind::Escape => {
                if let Some(spelling) = name(tex)? {
                    look_up(tex, spelling, symbol.span)?;
                }
            }
            Kind::Primitive(Primitive::Expand(expandable)) => {
                tex.next_raw();
                tex.nested(symbol.span, |tex| once(tex, expandable, symbol.span))?;
            }
            _ => return Ok(symbol),
        }
    }
}

pub(crate) fn next_if(tex: &mut Tex, is_wanted: impl Fn(Symbol) -> bool) -> Flow<Option<Symbol>> {
    Ok(is_wanted(peek(tex)?).then(|| tex.next_raw()))
}

/// Reads an escape character and the name after it.
pub(crate) fn name(tex: &mut Tex) -> Flow<Option<String>> {
    let (escape, first) = (tex.next_raw(), tex.peek_raw());
    match first.kind {
        Kind::Paragraph | Kind::End => return Ok(Some(" ".into())),
        _ if first.is_letter() => return Ok(Some(letters(tex).iter().map(|letter| letter.char).collect())),
        Kind::Other | Kind::Space | Kind::Superscript | Kind::Subscript => return Ok(Some(tex.next_raw().char.into())),
        _ => {}
    }
    let message = format!("A control sequence cannot be named by the delimiter {}", first.describe());
    let help = "The escape character is left out. To print a delimiter, give its code with \\ascii.";
    error(tex, escape.span, &message, help).map(|()| None)
}

/// Also takes the space that ends them. If they are put back, they still end there.
pub(crate) fn letters(tex: &mut Tex) -> Vec<Symbol> {
    let mut letters: Vec<Symbol> = Vec::new();
    while letters.last().is_none_or(|last| !last.ends_name) && tex.peek_raw().is_letter() {
        letters.push(tex.next_raw());
    }
    if let Some(last) = letters.last_mut()
        && tex.peek_raw().kind == Kind::Space
    {
        tex.next_raw();
        last.ends_name = true;
    }
    letters
}

/// Puts what a control sequence means in its place.
pub(crate) fn look_up(tex: &mut Tex, spelling: String, span: Span) -> Flow {
    let name = Name::of(&spelling);
    if let Some(definition) = tex.scope.macro_named(name) {
        return macros::call(tex, spelling, &definition, span);
    }
    match Primitive::named(name) {
        Some(primitive) => tex.input.put(&[Symbol::new(Kind::Primitive(primitive), '\\', span)]),
        None => error(tex, span, &format!("Undefined control sequence \\{spelling}"), "It is left out.")?,
    }
    Ok(())
}

fn once(tex: &mut Tex, expandable: Expandable, span: Span) -> Flow {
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
    let symbol = |char: char| Symbol::new(if char == ' ' { Kind::Space } else { Kind::Other }, char, span);
    tex.input.put(&Vec::from_iter(text.chars().map(symbol)));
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
fn choose(tex: &mut Tex, holds: bool) -> Flow {
    let first = scan::text(tex)?;
    let second = if takes_else(tex) { scan::text(tex)? } else { Vec::new() };
    let mut chosen = if holds { first } else { second };
    chosen.last_mut().into_iter().for_each(|last| last.ends_name = true);
    tex.input.put(&chosen);
    Ok(())
}

/// Nothing is expanded in the search, since the branch has yet to be read.
fn takes_else(tex: &mut Tex) -> bool {
    let mut passed = Vec::new();
    while tex.peek_raw().kind == Kind::Space {
        passed.push(tex.next_raw());
    }
    let is_found = takes_word(tex, "else");
    if !is_found {
        tex.input.put(&passed);
    }
    is_found
}

/// Takes the control sequence of this name if it is next, and expands nothing.
pub(crate) fn takes_word(tex: &mut Tex, word: &str) -> bool {
    if tex.peek_raw().kind != Kind::Escape {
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

fn require(tex: &mut Tex, span: Span) -> Flow {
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
