//! The primitives that turn something into characters.

use super::scanner::Scanner;
use crate::flow::Flow;
use crate::input::{Purpose, Read};
use crate::language::{Command, Expandable, FileName, Token};
use crate::print::Print;
use crate::show::{FontName, Tokens, text};
use crate::tokenize::Tokenize;

impl Scanner<'_> {
    pub(crate) fn meaning_of(&mut self, read: Read) -> MeaningText {
        let definition = read.token.symbol().and_then(|name| self.printer().filled_definition(name));
        let tokens: Option<&[Token]> = match read.command {
            Command::Macro(_) | Command::OuterMacro(_) => definition.as_deref(),
            Command::EndTemplate => Some(&[]),
            Command::Expand(Expandable::Mark(place)) => Some(self.lists.page.mark(place, 0).map_or(&[], |mark| mark)),
            _ => None,
        };
        let command = text!(self.env, read.command, if tokens.is_some() { ":" } else { "" });
        MeaningText { command, content: tokens.map(|tokens| text!(self.env, Tokens(tokens))) }
    }
}

pub(super) fn insert(scanner: &mut Scanner, conversion: Expandable) -> Flow {
    let bytes = match conversion {
        Expandable::Number => {
            let number = scanner.int()?;
            text!(scanner.env, number)
        }
        Expandable::RomanNumeral => roman(scanner.int()?),
        Expandable::String => match scanner.next_allowing_outer()?.token {
            token if let Some(symbol) = token.symbol() => text!(scanner.env, symbol),
            token => text!(scanner.env, token.code()),
        },
        Expandable::Meaning => {
            let read = scanner.next_allowing_outer()?;
            let MeaningText { mut command, content } = scanner.meaning_of(read);
            command.extend(content.unwrap_or_default());
            command
        }
        Expandable::EtexRevision => b".6".into(),
        Expandable::FontName => {
            let font = scanner.font()?;
            text!(scanner.env, FontName(font))
        }
        _ => {
            scanner.tokenizer().ensure_log()?;
            text!(scanner.env, FileName::new(scanner.job.name.clone().unwrap_or_default()))
        }
    };
    scanner.input.push_list(scanner.env.encoding().tokens(&bytes), Purpose::Inserted);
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

/// What `\meaning` and `\show` say: the command, and for a macro or a mark its text, which `\show` puts on a new line.
pub(crate) struct MeaningText {
    pub(crate) command: Vec<u8>,
    pub(crate) content: Option<Vec<u8>>,
}
