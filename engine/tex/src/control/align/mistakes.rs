//! Alignment commands in the wrong place (TeX §776, §792, §1126-1132).

use crate::control::machine::Machine;
use crate::flow::Flow;
use crate::input::Read;
use crate::language::{Category, Command, Symbol, Token};
use crate::show::{Esc, text};
use crate::tokenize::{Raise, Tokenizer};

/// An alignment must be alone in its display.
pub(super) fn clear_display(tex: &mut Machine) -> Flow {
    if tex.lists.current.is_empty() && tex.lists.current.fraction.is_none() {
        return Ok(());
    }
    let message = text!(&tex.env, "Improper ", Esc("halign"), " inside $$'s");
    let help = "Displays can use special alignments (like \\eqalignno)\n\
                only if nothing but the alignment itself is between $$'s.\n\
                So I've deleted the formulas that preceded this alignment.";
    tex.error(message, help)?;
    tex.lists.current.items.clear();
    tex.lists.current.fraction = None;
    Ok(())
}

pub(super) fn extra_tab(tokenizer: &mut Tokenizer) -> Flow {
    let message = text!(tokenizer.env, "Extra alignment tab has been changed to ", Esc("cr"));
    let help = "You have given more \\span or & marks than there were\n\
                in the preamble to the \\halign or \\valign now in progress.\n\
                So I'll assume that you meant to type \\cr instead.";
    tokenizer.error(message, help)
}

/// A `}` in the middle of a row.
pub(crate) fn missing_cr(tokenizer: &mut Tokenizer, read: Read) -> Flow {
    tokenizer.input.back_up(read.token);
    tokenizer.input.insert(Symbol::CR.token());
    let message = text!(tokenizer.env, "Missing ", Esc("cr"), " inserted");
    tokenizer.error(message, "I'm guessing that you meant to end an alignment here.")
}

/// An alignment's command that has reached the main loop.
pub(crate) fn misplaced(tokenizer: &mut Tokenizer, read: Read) -> Flow {
    let help = match read.command {
        Command::NoAlign => "I expect to see \\noalign only after the \\cr of\n\
                             an alignment. Proceed, and I'll ignore this case."
            .to_owned(),
        Command::Omit => "I expect to see \\omit only after tab marks or the \\cr of\n\
                          an alignment. Proceed, and I'll ignore this case."
            .to_owned(),
        _ if (-2..=2).contains(&tokenizer.input.balance) => return insert_brace(tokenizer, read),
        _ => stray_separator_help(read),
    };
    let message = text!(tokenizer.env, "Misplaced ", read.command);
    tokenizer.error(message, &help)
}

fn stray_separator_help(read: Read) -> String {
    let opening = if read.is(Token::character(Category::Tab, b'&')) {
        "I can't figure out why you would want to use a tab mark\n\
         here. If you just want an ampersand, the remedy is\n\
         simple: Just type `I\\&' now. But if some right brace"
    } else {
        "I can't figure out why you would want to use a tab mark\n\
         or \\cr or \\span just now. If something like a right brace"
    };
    format!(
        "{opening}\nup above has ended a previous alignment prematurely,\n\
         you're probably due for more error messages, and you\n\
         might try typing `S' now just to see what is salvageable."
    )
}

/// The cell would end here if its braces were balanced.
fn insert_brace(tokenizer: &mut Tokenizer, read: Read) -> Flow {
    tokenizer.input.back_up(read.token);
    let (message, brace, change) = match tokenizer.input.balance < 0 {
        true => ("Missing { inserted", Token::OPEN, 1),
        false => ("Missing } inserted", Token::CLOSE, -1),
    };
    tokenizer.input.balance += change;
    tokenizer.input.insert(brace);
    let help = "I've put in what seems to be necessary to fix\n\
                the current column of the current alignment.\n\
                Try to go on, since this might almost work.";
    tokenizer.error(message, help)
}
