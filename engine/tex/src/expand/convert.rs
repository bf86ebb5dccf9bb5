//! The primitives that turn something into characters.

use crate::command::Expandable;
use crate::input::{self, Purpose};
use crate::job;
use crate::machine::{Flow, Tex};
use crate::print::{FontName, Meaning, text};
use crate::scan::{self, FileName};
use crate::token::Token;

pub(super) fn insert(tex: &mut Tex, conversion: Expandable) -> Flow {
    let bytes = match conversion {
        Expandable::Number => {
            let number = scan::int(tex)?;
            text!(&tex.env, number)
        }
        Expandable::RomanNumeral => roman(scan::int(tex)?),
        Expandable::String => match input::next_unchecked(tex)?.token {
            token if let Some(symbol) = token.symbol() => text!(&tex.env, symbol),
            token => vec![token.code()],
        },
        Expandable::Meaning => {
            let read = input::next_unchecked(tex)?;
            let Meaning { mut command, content } = Meaning::of(tex, read);
            command.extend(content.unwrap_or_default());
            command
        }
        Expandable::EtexRevision => b".6".into(),
        Expandable::FontName => {
            let font = scan::font(tex)?;
            text!(&tex.env, FontName(font))
        }
        _ => {
            job::ensure_log(tex)?;
            text!(&tex.env, FileName::new(tex.job.name.clone().unwrap_or_default()))
        }
    };
    tex.input.push_list(bytes.into_iter().map(Token::printed).collect(), Purpose::Inserted);
    Ok(())
}

fn roman(number: i32) -> Vec<u8> {
    const NUMERALS: [&str; 13] = ["m", "cm", "d", "cd", "c", "xc", "l", "xl", "x", "ix", "v", "iv", "i"];
    const VALUES: [i32; 13] = [1000, 900, 500, 400, 100, 90, 50, 40, 10, 9, 5, 4, 1];
    let (mut rest, mut bytes) = (number, Vec::new());
    for (numeral, value) in NUMERALS.into_iter().zip(VALUES) {
        while rest >= value {
            bytes.extend_from_slice(numeral.as_bytes());
            rest -= value;
        }
    }
    bytes
}
