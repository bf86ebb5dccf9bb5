//! The `?` prompt.

use super::{Help, give_up, given_help, show_context};
use crate::command::Command;
use crate::host::Interaction;
use crate::input::{self, Origin, Reader, files, terminal};
use crate::machine::{Flow, Stop, Tex};
use crate::print::{say, say_line};

pub(super) fn run(tex: &mut Tex, mut help: Help<'_>) -> Flow {
    while tex.job.interaction == Interaction::ErrorStop {
        clear_insertions(tex);
        tex.out.end_line();
        let answer = terminal::ask(tex, "? ")?;
        let Some(first) = answer.first() else { break };
        match first.to_ascii_uppercase() {
            b'0'..=b'9' if !tex.pace.is_mid_token => {
                delete_tokens(tex, &answer)?;
                help = Help::Lines(
                    "I have just deleted some text, as you asked.\nYou can now delete more, or insert, or whatever.",
                );
            }
            b'E' if tex.input.file().is_some() => return edit(tex),
            b'H' => {
                give_help(tex, help);
                help = Help::Lines(
                    "Sorry, I already gave what help I could...\nMaybe you should try asking a human?\n\
                     An error might have occurred before I noticed any problems.\n\
                     ``If all else fails, read the instructions.''",
                );
            }
            b'I' => return insert(tex, answer),
            b'Q' => change_mode(tex, Interaction::Batch),
            b'R' => change_mode(tex, Interaction::Nonstop),
            b'S' => change_mode(tex, Interaction::Scroll),
            b'X' => {
                tex.job.interaction = Interaction::Scroll;
                return Err(Stop);
            }
            _ => show_menu(tex),
        }
    }
    Ok(())
}

fn clear_insertions(tex: &mut Tex) {
    while tex.input.direct_reader().is_some_and(|reader| reader.origin == Origin::Insertion && reader.is_at_line_end())
    {
        tex.input.pop();
    }
}

fn delete_tokens(tex: &mut Tex, answer: &[u8]) -> Flow {
    let digits = answer.iter().take(2).take_while(|code| code.is_ascii_digit());
    let balance = std::mem::replace(&mut tex.input.balance, input::Input::NO_CELL);
    for _ in 0..digits.fold(0, |count, digit| 10 * count + digit - b'0') {
        input::next(tex)?;
    }
    tex.input.balance = balance;
    show_context(tex);
    Ok(())
}

/// No editor is started: the user is told where to go.
fn edit(tex: &mut Tex) -> Flow {
    if let Some(Reader { origin: Origin::File(lines), number, .. }) = tex.input.file().cloned() {
        say_line!(tex, "You want to edit file ", &*lines.name, " at line ", number);
    }
    tex.job.interaction = Interaction::Scroll;
    give_up(tex)
}

fn give_help(tex: &mut Tex, help: Help<'_>) {
    let lines = match help {
        Help::Given => {
            say!(tex, given_help(tex));
            return;
        }
        Help::Lines("") => "Sorry, I don't know how to help in this situation.\nMaybe you should try asking a human?",
        Help::Lines(lines) => lines,
    };
    for line in lines.lines() {
        say!(tex, line);
        tex.out.end_line();
    }
}

fn insert(tex: &mut Tex, mut answer: Vec<u8>) -> Flow {
    files::check_depth(tex)?;
    if answer.len() > 1 {
        answer.remove(0);
    } else {
        answer = terminal::ask(tex, "insert>")?;
    }
    files::open_reader(tex, Origin::Insertion);
    let reader = tex.input.reader_mut();
    reader.set_line(&answer, -1);
    reader.continue_mid_line();
    Ok(())
}

fn change_mode(tex: &mut Tex, mode: Interaction) {
    (tex.job.error_count, tex.job.interaction) = (0, mode);
    say!(tex, "OK, entering ", Command::Interaction(mode));
    tex.out.set_terminal(mode > Interaction::Batch);
    say!(tex, "...");
    tex.out.end_line();
    tex.flush();
}

fn show_menu(tex: &mut Tex) {
    say!(tex, "Type <return> to proceed, S to scroll future error messages,");
    say_line!(tex, "R to run without stopping, Q to run quietly,");
    say_line!(tex, "I to insert something, ");
    if tex.input.file().is_some() {
        say!(tex, "E to edit your file,");
    }
    if !tex.pace.is_mid_token {
        say_line!(tex, "1 or ... or 9 to ignore the next 1 to 9 tokens of input,");
    }
    say_line!(tex, "H for help, X to quit.");
}
