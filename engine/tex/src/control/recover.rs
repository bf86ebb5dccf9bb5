//! Recovery when groups or modes do not match (TeX §1047, §1064-1069).

use crate::errors::error;
use crate::input::{Purpose, Read};
use crate::machine::{Flow, Tex};
use crate::print::{Esc, text};
use crate::state::groups::GroupKind;
use crate::token::{Symbol, Token};

pub(crate) fn insert_dollar(tex: &mut Tex, read: Read) -> Flow {
    tex.input.back_up(read.token);
    tex.input.insert(Token::DOLLAR);
    let help = "I've inserted a begin-math/end-math symbol since I think\n\
                you left one out. Proceed, with fingers crossed.";
    error(tex, "Missing $ inserted", help)
}

/// For a token that ends a kind of group other than the innermost: closes that one first.
pub(crate) fn mismatched(tex: &mut Tex, read: Read) -> Flow {
    let (closer, name): (&[Token], Vec<u8>) = match tex.env.group() {
        None => {
            let help = "Things are pretty mixed up, but I think the worst is over.";
            return error(tex, text!(&tex.env, "Extra ", read.command), help);
        }
        Some(GroupKind::SemiSimple) => (&[Symbol::END_GROUP.token()], text!(&tex.env, Esc("endgroup"))),
        Some(GroupKind::MathShift(_)) => (&[Token::DOLLAR], b"$".into()),
        Some(GroupKind::MathLeft) => (&[Symbol::RIGHT.token(), Token::other(b'.')], text!(&tex.env, Esc("right."))),
        Some(_) => (&[Token::CLOSE], b"}".into()),
    };
    tex.input.back_up(read.token);
    tex.input.push_list(closer.into(), Purpose::Inserted);
    let help = "I've inserted something that you may have forgotten.\n\
                (See the <inserted text> above.)\n\
                With luck, this will get me unwedged. But if you\n\
                really didn't forget anything, try typing `2' now; then\n\
                my insertion and my current dilemma will both disappear.";
    error(tex, text!(&tex.env, "Missing ", name, " inserted"), help)
}

pub(super) fn too_many_braces(tex: &mut Tex) -> Flow {
    let help = "You've closed more groups than you opened.\nSuch booboos are generally harmless, so keep going.";
    error(tex, "Too many }'s", help)
}

pub(super) fn extra_brace(tex: &mut Tex, group: GroupKind) -> Flow {
    let closer = match group {
        GroupKind::SemiSimple => text!(&tex.env, Esc("endgroup")),
        GroupKind::MathLeft => text!(&tex.env, Esc("right")),
        _ => b"$".into(),
    };
    let help = "I've deleted a group-closing symbol because it seems to be\n\
                spurious, as in `$x}$'. But perhaps the } is legitimate and\n\
                you forgot something else, as in `\\hbox{$x}'. In such cases\n\
                the way to recover is to insert both the forgotten and the\n\
                deleted material, e.g., by typing `I$}'.";
    error(tex, text!(&tex.env, "Extra }, or forgotten ", closer), help)?;
    tex.input.balance += 1;
    Ok(())
}

pub(super) fn extra_end_of_name(tex: &mut Tex) -> Flow {
    error(tex, text!(&tex.env, "Extra ", Esc("endcsname")), "I'm ignoring this, since I wasn't doing a \\csname.")
}
