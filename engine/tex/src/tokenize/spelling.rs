//! Tokens for text that Quoin itself inserts, in plain TeX's notation.

use crate::language::{Category, Symbol, Token};
use crate::state::{Binding, Environment};

/// Authors take such short names for their own ends, as in `\def\l{\lambda}`, so spellings use the format's meanings.
const KEPT_NAMES: [&str; 22] = [
    ".", "=", "b", "c", "d", "u", "v", "H", "i", "j", "l", "L", "o", "O", "P", "S", "aa", "AA", "ae", "oe", "ss", "it",
];

pub(crate) fn keep_meanings(env: &mut Environment) {
    for name in KEPT_NAMES {
        let original = env.names.symbol(name.as_bytes());
        env.assign(Binding::Meaning(symbol(env, name), env.command(original), env.body(original).cloned()), true);
    }
}

fn symbol(env: &Environment, name: &str) -> Symbol {
    match KEPT_NAMES.contains(&name) {
        true => env.names.symbol(format!("{name} (plain)").as_bytes()),
        false => env.names.symbol(name.as_bytes()),
    }
}

/// ASCII text as plain TeX reads it, whatever the categories are now. Spaces only end names.
pub(crate) fn tokens(env: &Environment, mut text: &str) -> Vec<Token> {
    let mut tokens = Vec::new();
    while let Some(code) = text.bytes().next() {
        text = &text[1..];
        let category = match code {
            b'\\' => {
                let name;
                (name, text) = text.split_at(text.bytes().take_while(u8::is_ascii_alphabetic).count().max(1));
                tokens.push(symbol(env, name).token());
                continue;
            }
            b'~' => {
                tokens.push(Symbol::active(code).token());
                continue;
            }
            b' ' => continue,
            b'{' => Category::BeginGroup,
            b'}' => Category::EndGroup,
            b'$' => Category::MathShift,
            b'^' => Category::Superscript,
            b'_' => Category::Subscript,
            _ if code.is_ascii_alphabetic() => Category::Letter,
            _ => Category::Other,
        };
        tokens.push(Token::character(category, code));
    }
    tokens
}
