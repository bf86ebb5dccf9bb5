//! The `?` prompt.

use super::errors;
use super::errors::Help;
use super::tokenizer::{Tokenize, Tokenizer};
use crate::flow::{Flow, Stop};
use crate::input::{Input, Origin, Reader};
use crate::language::{Command, Interaction};
use crate::print::{Print, say, say_line};

pub(super) fn run(tokenizer: &mut Tokenizer, mut help: Help<'_>) -> Flow {
    while tokenizer.job.interaction == Interaction::ErrorStop {
        clear_insertions(tokenizer);
        tokenizer.job.out.end_line();
        let answer = tokenizer.ask("? ")?;
        let Some(first) = answer.first() else { break };
        match first.to_ascii_uppercase() {
            b'0'..=b'9' if !tokenizer.input.is_mid_token => {
                delete_tokens(tokenizer, &answer)?;
                help = Help::Lines(
                    "I have just deleted some text, as you asked.\nYou can now delete more, or insert, or whatever.",
                );
            }
            b'E' if tokenizer.input.file().is_some() => return edit(tokenizer),
            b'H' => {
                give_help(tokenizer, help);
                help = Help::Lines(
                    "Sorry, I already gave what help I could...\nMaybe you should try asking a human?\n\
                     An error might have occurred before I noticed any problems.\n\
                     ``If all else fails, read the instructions.''",
                );
            }
            b'I' => return insert(tokenizer, answer),
            b'Q' => change_mode(tokenizer, Interaction::Batch),
            b'R' => change_mode(tokenizer, Interaction::Nonstop),
            b'S' => change_mode(tokenizer, Interaction::Scroll),
            b'X' => {
                tokenizer.job.interaction = Interaction::Scroll;
                return Err(Stop);
            }
            _ => show_menu(tokenizer),
        }
    }
    Ok(())
}

fn clear_insertions(tokenizer: &mut Tokenizer) {
    while tokenizer
        .input
        .direct_reader()
        .is_some_and(|reader| reader.origin == Origin::Insertion && reader.is_at_line_end())
    {
        tokenizer.input.pop();
    }
}

fn delete_tokens(tokenizer: &mut Tokenizer, answer: &[u8]) -> Flow {
    let digits = answer.iter().take(2).take_while(|code| code.is_ascii_digit());
    let balance = std::mem::replace(&mut tokenizer.input.balance, Input::NO_CELL);
    for _ in 0..digits.fold(0, |count, digit| 10 * count + digit - b'0') {
        tokenizer.next_unexpanded()?;
    }
    tokenizer.input.balance = balance;
    tokenizer.show_context();
    Ok(())
}

/// No editor is started: the user is told where to go.
fn edit(tokenizer: &mut Tokenizer) -> Flow {
    if let Some(Reader { origin: Origin::File(lines), number, .. }) = tokenizer.input.file().cloned() {
        say_line!(tokenizer, "You want to edit file ", &*lines.name, " at line ", number);
    }
    tokenizer.job.interaction = Interaction::Scroll;
    errors::give_up(tokenizer)
}

fn give_help(tokenizer: &mut Tokenizer, help: Help<'_>) {
    let lines = match help {
        Help::Given => {
            say!(tokenizer, errors::given_help(tokenizer));
            return;
        }
        Help::Lines("") => "Sorry, I don't know how to help in this situation.\nMaybe you should try asking a human?",
        Help::Lines(lines) => lines,
    };
    for line in lines.lines() {
        say!(tokenizer, line);
        tokenizer.job.out.end_line();
    }
}

fn insert(tokenizer: &mut Tokenizer, mut answer: Vec<u8>) -> Flow {
    tokenizer.check_reader_count()?;
    if answer.len() > 1 {
        answer.remove(0);
    } else {
        answer = tokenizer.ask("insert>")?;
    }
    tokenizer.open_reader(Origin::Insertion);
    let reader = tokenizer.input.reader_mut();
    reader.set_line(&answer, -1);
    reader.continue_mid_line();
    Ok(())
}

fn change_mode(tokenizer: &mut Tokenizer, mode: Interaction) {
    (tokenizer.job.error_count, tokenizer.job.interaction) = (0, mode);
    say!(tokenizer, "OK, entering ", Command::Interaction(mode));
    tokenizer.job.out.set_terminal(mode > Interaction::Batch);
    say!(tokenizer, "...");
    tokenizer.job.out.end_line();
    tokenizer.flush();
}

fn show_menu(tokenizer: &mut Tokenizer) {
    say!(tokenizer, "Type <return> to proceed, S to scroll future error messages,");
    say_line!(tokenizer, "R to run without stopping, Q to run quietly,");
    say_line!(tokenizer, "I to insert something, ");
    if tokenizer.input.file().is_some() {
        say!(tokenizer, "E to edit your file,");
    }
    if !tokenizer.input.is_mid_token {
        say_line!(tokenizer, "1 or ... or 9 to ignore the next 1 to 9 tokens of input,");
    }
    say_line!(tokenizer, "H for help, X to quit.");
}
