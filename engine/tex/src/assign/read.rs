//! `\read` and `\readline` (TeX §482-486).

use crate::flow::Flow;
use crate::input::{Input, Lines, Origin, Scanning, Task};
use crate::job::FILE_COUNT;
use crate::language::{InputEncoding, Int, Interaction, Symbol, Token, TokenList};
use crate::print::say;
use crate::scan::Scanner;
use crate::show::{Esc, text};
use crate::tokenize::{Raise, Tokenize};

pub(crate) fn stop_reading(scanner: &mut Scanner, stream: usize) {
    if let Some(lines) = scanner.job.streams.reading[stream].take() {
        lines.note_read(scanner.host);
    }
}

/// The definition that `\read` gives to `name`: a line, or as many as it takes to balance the braces.
pub(super) fn read_line(scanner: &mut Scanner, stream: i32, name: Symbol, is_verbatim: bool) -> Flow<TokenList> {
    let base = scanner.input.collected.len();
    scanner.input.scanning = Scanning { task: Task::Definition, owner: name, start: base as u32 };
    scanner.input.collected.push(Token::ARROW);
    let outer_balance = std::mem::replace(&mut scanner.input.balance, Input::NO_CELL);
    let mut prompt = (stream >= 0).then_some(name);
    let stream = u8::try_from(stream).map_or(FILE_COUNT, |stream| stream.min(FILE_COUNT));
    loop {
        scanner.tokenizer().check_reader_count()?;
        scanner.tokenizer().open_reader(Origin::Stream(stream));
        if scanner.job.streams.is_closed(stream) {
            fetch_typed_line(scanner, prompt.take())?;
        } else {
            fetch_file_line(scanner, usize::from(stream))?;
        }
        if is_verbatim {
            let line: TokenList = scanner.env.encoding().tokens(scanner.input.reader_mut().text(-1));
            scanner.input.collected.extend_from_slice(&line);
        } else {
            collect_line(scanner)?;
        }
        scanner.input.pop();
        if scanner.input.balance == Input::NO_CELL {
            break;
        }
    }
    (scanner.input.scanning, scanner.input.balance) = (Scanning::NORMAL, outer_balance);
    Ok(scanner.input.collected.drain(base..).collect())
}

fn fetch_typed_line(scanner: &mut Scanner, prompt: Option<Symbol>) -> Flow {
    if scanner.job.interaction <= Interaction::Nonstop {
        return scanner.tokenizer().fatal("*** (cannot \\read from terminal in nonstop modes)");
    }
    if let Some(name) = prompt {
        scanner.job.out.end_line();
        say!(scanner, name, "=");
    }
    let line = scanner.tokenizer().ask("")?;
    scanner.input.reader_mut().set_line(&line, scanner.env.int(Int::EndLineChar));
    Ok(())
}

/// A file has one empty line after its last.
fn fetch_file_line(scanner: &mut Scanner, stream: usize) -> Flow {
    let end_of_line = scanner.env.int(Int::EndLineChar);
    if let Some(line) = scanner.job.streams.reading[stream].as_mut().and_then(Lines::next) {
        scanner.input.reader_mut().set_line(line, end_of_line);
        let encoding: Option<InputEncoding> =
            scanner.job.streams.reading[stream].as_ref().map(|it: &Lines| it.encoding.clone());
        scanner.tokenizer().decode_line(encoding.as_ref());
        return Ok(());
    }
    stop_reading(scanner, stream);
    if scanner.input.balance != Input::NO_CELL {
        scanner.tokenizer().show_runaway();
        scanner.input.balance = Input::NO_CELL;
        let message = text!(scanner.env, "File ended within ", Esc("read"));
        scanner.error(message, "This \\read has unbalanced braces.")?;
    }
    scanner.input.reader_mut().set_line(b"", end_of_line);
    Ok(())
}

/// An unmatched `}` is dropped, with the rest of its line.
fn collect_line(scanner: &mut Scanner) -> Flow {
    let mut is_dropping = false;
    loop {
        let token = scanner.next_unexpanded()?.token;
        if token == Token::END_OF_LINE {
            break;
        }
        is_dropping |= scanner.input.balance < Input::NO_CELL;
        if !is_dropping {
            scanner.input.collected.push(token.bare());
        }
    }
    if is_dropping {
        scanner.input.balance = Input::NO_CELL;
    }
    scanner.tick()
}
