//! Recovery when groups or modes do not match (TeX §1047, §1064-1069).

use crate::control::machine::Machine;
use crate::flow::Flow;
use crate::input::{Purpose, Read};
use crate::language::{Command, Symbol, Token};
use crate::show::{Esc, text};
use crate::state::GroupKind;
use crate::tokenize::{Raise, Tokenizer};

pub(crate) fn insert_dollar(tokenizer: &mut Tokenizer, read: Read) -> Flow {
    tokenizer.input.back_up(read.token);
    tokenizer.input.insert(Token::DOLLAR);
    let help = "I've inserted a begin-math/end-math symbol since I think\n\
                you left one out. Proceed, with fingers crossed.";
    tokenizer.error("Missing $ inserted", help)
}

/// For a token that ends a kind of group other than the innermost: closes that one first.
pub(crate) fn mismatched(tokenizer: &mut Tokenizer, read: Read) -> Flow {
    let (closer, name): (&[Token], Vec<u8>) = match tokenizer.env.group() {
        None => {
            let help = "Things are pretty mixed up, but I think the worst is over.";
            return tokenizer.error(text!(tokenizer.env, "Extra ", read.command), help);
        }
        Some(GroupKind::SemiSimple) => (&[Symbol::END_GROUP.token()], text!(tokenizer.env, Esc("endgroup"))),
        Some(GroupKind::MathShift(_)) => (&[Token::DOLLAR], b"$".into()),
        Some(GroupKind::MathLeft) => {
            (&[Symbol::RIGHT.token(), Token::other(b'.')], text!(tokenizer.env, Esc("right.")))
        }
        Some(_) => (&[Token::CLOSE], b"}".into()),
    };
    tokenizer.input.back_up(read.token);
    tokenizer.input.push_list(closer.into(), Purpose::Inserted);
    let help = "I've inserted something that you may have forgotten.\n\
                (See the <inserted text> above.)\n\
                With luck, this will get me unwedged. But if you\n\
                really didn't forget anything, try typing `2' now; then\n\
                my insertion and my current dilemma will both disappear.";
    tokenizer.error(text!(tokenizer.env, "Missing ", name, " inserted"), help)
}

pub(crate) fn too_many_braces(tokenizer: &mut Tokenizer) -> Flow {
    let help = "You've closed more groups than you opened.\nSuch booboos are generally harmless, so keep going.";
    tokenizer.error("Too many }'s", help)
}

pub(crate) fn extra_brace(tokenizer: &mut Tokenizer, group: GroupKind) -> Flow {
    let closer = match group {
        GroupKind::SemiSimple => text!(tokenizer.env, Esc("endgroup")),
        GroupKind::MathLeft => text!(tokenizer.env, Esc("right")),
        _ => b"$".into(),
    };
    let help = "I've deleted a group-closing symbol because it seems to be\n\
                spurious, as in `$x}$'. But perhaps the } is legitimate and\n\
                you forgot something else, as in `\\hbox{$x}'. In such cases\n\
                the way to recover is to insert both the forgotten and the\n\
                deleted material, e.g., by typing `I$}'.";
    tokenizer.error(text!(tokenizer.env, "Extra }, or forgotten ", closer), help)?;
    tokenizer.input.balance += 1;
    Ok(())
}

pub(crate) fn extra_end_of_name(tokenizer: &mut Tokenizer) -> Flow {
    tokenizer
        .error(text!(tokenizer.env, "Extra ", Esc("endcsname")), "I'm ignoring this, since I wasn't doing a \\csname.")
}

pub(crate) fn cant_use(tex: &Machine, command: Command) -> Vec<u8> {
    text!(&tex.env, "You can't use `", command, "' in ", tex.lists.mode().name())
}

#[cold]
pub(crate) fn illegal(tex: &mut Machine, command: Command) -> Flow {
    let help = "Sorry, but I'm not programmed to handle this case;\n\
                I'll just pretend that you didn't ask for it.\n\
                If you're in the wrong mode, you might be able to\n\
                return to the right one by typing `I}' or `I$' or `I\\par'.";
    tex.error(cant_use(tex, command), help)
}
