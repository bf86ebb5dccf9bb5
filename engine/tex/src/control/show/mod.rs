//! The `\show` commands.

pub(crate) mod groups;
mod lists;

use quoin_boxes::Node;

use crate::flow::Flow;
use crate::host::Output;
use crate::input::Read;
use crate::language::{Expandable, Int, Subject, Symbol};
use crate::print::{Print, say, say_line};
use crate::scan::{MeaningText, Scanner};
use crate::show::{Tokens, text};
use crate::tokenize::Tokenize;

/// Under `\showstream`, the answer goes to a file and the run does not stop.
pub(super) fn show(scanner: &mut Scanner, owner: Symbol, subject: Subject) -> Flow {
    let stream = u8::try_from(scanner.env.int(Int::ShowStream)).ok();
    let stream = stream.filter(|&stream| scanner.env.dialect.is_modern() && scanner.job.streams.is_writing(stream));
    let answer = scan_question(scanner, owner, subject)?;
    scanner.job.out.diverted = stream.map(|_| Vec::new());
    answer(scanner);
    let is_short = matches!(subject, Subject::Meaning | Subject::The | Subject::Tokens);
    match stream.zip(scanner.job.out.diverted.take()) {
        Some((stream, text)) => {
            let ending = if is_short { "\n" } else { "\n! OK\n" };
            scanner.host.write(Output::Stream(stream), &[&text[..], ending.as_bytes()].concat());
        }
        None if is_short => scanner.tokenizer().pause_after_show()?,
        None => scanner.tokenizer().finish_show()?,
    }
    Ok(())
}

type Answer = Box<dyn FnOnce(&mut Scanner)>;

fn scan_question(scanner: &mut Scanner, owner: Symbol, subject: Subject) -> Flow<Answer> {
    Ok(match subject {
        Subject::Meaning => {
            let read = scanner.next_unexpanded()?;
            Box::new(move |scanner| show_meaning(scanner, read))
        }
        Subject::The | Subject::Tokens => {
            let source = if subject == Subject::The { Expandable::The } else { Expandable::Unexpanded };
            let tokens = scanner.inert_expansion(owner, source)?;
            Box::new(move |scanner| say_line!(scanner, "> ", Tokens(&tokens)))
        }
        Subject::Box => {
            let number = scanner.register()?;
            Box::new(move |scanner| scanner.trace(true, |scanner| show_register(scanner, number)))
        }
        Subject::Lists => Box::new(lists::show_lists),
        Subject::Groups => Box::new(groups::show_groups),
        Subject::Conditionals => {
            Box::new(|scanner| scanner.trace(true, |scanner| scanner.tokenizer().show_conditionals()))
        }
    })
}

fn show_meaning(scanner: &mut Scanner, read: Read) {
    let name = read.token.symbol().map(|symbol| text!(scanner.env, symbol, "=")).unwrap_or_default();
    let MeaningText { command, content } = scanner.meaning_of(read);
    say_line!(scanner, "> ", name, command);
    if let Some(content) = content {
        scanner.job.out.end_line();
        say!(scanner, content);
    }
}

fn show_register(scanner: &mut Scanner, number: u16) {
    say_line!(scanner, "> \\box", i32::from(number), "=");
    match scanner.env.box_at(number).cloned() {
        Some(content) => scanner.printer().show_box(&[Node::Box(content)]),
        None => say!(scanner, "void"),
    }
}
