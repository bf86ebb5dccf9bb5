//! What a control sequence means, in a form that a host can read.

use quoin_boxes::{Scaled, Variables as _};

use crate::language::{Category, Command, Kind, Spelling, Symbol, Token, TokenList};
use crate::show::{Glue, Show, spell, text};
use crate::state::Environment;

/// The sorts of thing that a control sequence can be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MeaningKind {
    Undefined,
    Macro,
    /// A primitive that is no parameter, under any name.
    Primitive,
    /// A parameter or a register.
    Variable,
    Font,
    /// A character, or a number that `\chardef` or `\mathchardef` has named.
    Constant,
}

/// What one control sequence meant at one moment.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Meaning {
    /// Without the escape character.
    pub name: String,
    pub kind: MeaningKind,
    /// What `\meaning` says before any colon, such as `\long macro` or `\dimen12`.
    pub description: String,
    /// A macro's parameter text.
    pub parameters: String,
    /// A macro's body. A space in a name is shown as `␣`.
    pub body: String,
    /// The names of the control sequences in that body.
    pub names_in_body: Vec<String>,
    /// What a variable holds, as `\the` shows it.
    pub value: Option<String>,
    /// The natural size of a length.
    pub length: Option<Scaled>,
    pub(super) symbol: Option<Symbol>,
    command: Command,
    /// A copy, since a shared list could not leave the engine's thread.
    definition: Vec<Token>,
}

impl MeaningKind {
    pub(crate) fn of(command: Command) -> MeaningKind {
        match command {
            Command::Undefined => MeaningKind::Undefined,
            Command::Macro(_) | Command::OuterMacro(_) => MeaningKind::Macro,
            Command::Variable(..) => MeaningKind::Variable,
            Command::SelectFont(_) => MeaningKind::Font,
            Command::Character(..) | Command::Tab(_) | Command::GivenChar(_) | Command::GivenMathChar(_) => {
                MeaningKind::Constant
            }
            _ => MeaningKind::Primitive,
        }
    }
}

impl Meaning {
    pub(crate) fn of(env: &Environment, name: &str) -> Meaning {
        let symbol: Option<Symbol> = env.names.known(name.as_bytes());
        let command: Command = symbol.map_or(Command::Undefined, |symbol: Symbol| env.command(symbol));
        let tokens: &[Token] = symbol.map_or(&[], |symbol: Symbol| definition_of(symbol, env));
        let (parameters, body): (&[Token], &[Token]) =
            tokens.split_at(tokens.iter().position(|token: &Token| token.is(Token::ARROW)).unwrap_or(0));
        Meaning {
            name: name.to_owned(),
            kind: MeaningKind::of(command),
            description: lossy(text!(env, command)),
            parameters: as_source(env, parameters),
            body: as_source(env, body),
            names_in_body: body.iter().filter_map(|token: &Token| Some(env.name_of(token.symbol()?))).collect(),
            value: value_of(env, command),
            length: env.length(name),
            symbol,
            command,
            definition: tokens.into(),
        }
    }

    /// Whether its own name means this in an environment.
    pub(crate) fn holds_in(&self, env: &Environment) -> bool {
        self.symbol.is_some_and(|symbol: Symbol| self.is_that_of(symbol, env))
    }

    pub(crate) fn is_that_of(&self, symbol: Symbol, env: &Environment) -> bool {
        env.command(symbol) == self.command && definition_of(symbol, env) == self.definition
    }
}

fn definition_of(symbol: Symbol, env: &Environment) -> &[Token] {
    env.body(symbol).map_or(&[], |tokens: &TokenList| tokens)
}

fn value_of(env: &Environment, command: Command) -> Option<String> {
    let Command::Variable(kind, slot) = command else { return None };
    Some(match kind {
        Kind::Int => env.int_at(slot).to_string(),
        Kind::Dimen => lossy(text!(env, env.dimen_at(slot), "pt")),
        Kind::Glue => lossy(text!(env, Glue(env.glue_at(slot), "pt"))),
        Kind::MuGlue => lossy(text!(env, Glue(env.mu_glue_at(slot), "mu"))),
        Kind::Tokens => format!("{{{}}}", as_source(env, env.tokens_at(slot).list.as_deref().unwrap_or_default())),
    })
}

/// Tokens as someone would type them: with a space after a name only where a letter follows.
pub(crate) fn as_source(env: &Environment, tokens: &[Token]) -> String {
    let (mut out, mut parameters, mut last_word): (Vec<u8>, u8, Vec<u8>) = (Vec::new(), b'0', Vec::new());
    for &token in tokens {
        let before: Vec<u8> = std::mem::take(&mut last_word);
        let is_private: bool = before.iter().any(|code: &u8| b"@_:".contains(code));
        let would_join =
            |code: u8| !before.is_empty() && (code.is_ascii_alphabetic() || is_private && b"@_:".contains(&code));
        match (token.symbol().map(|symbol: Symbol| (symbol, env.spelling(symbol))), token.category(), token.code()) {
            (Some((Symbol::SHIELD, _)), ..) => {}
            (Some((_, Spelling::Active(code))), ..) => code.show(env, &mut out),
            (Some((_, Spelling::Single(code))), ..) => {
                out.extend(text!(env, "\\", code));
                last_word.extend(u8::try_from(code).ok().filter(u8::is_ascii_alphabetic));
            }
            (Some((symbol, _)), ..) => {
                let mut name: Vec<u8> = vec![b'\\'];
                spell(env, symbol, &mut name);
                out.extend(String::from_utf8_lossy(&name).replace(' ', "␣").bytes());
                last_word = name;
            }
            (_, Category::Parameter, code) => out.extend(text!(env, code, code)),
            (_, Token::ARGUMENT, number) => out.extend([b'#', b'0'.wrapping_add(number as u8)]),
            (_, Token::PARAMETER, _) => {
                parameters = parameters.wrapping_add(1);
                out.extend([b'#', parameters]);
            }
            // The arrow, and the blanks that stand for line numbers.
            (_, Category::Comment | Category::Invalid, _) => {}
            (_, _, code) if would_join(token.byte()) => out.extend(text!(env, " ", code)),
            (_, _, code) => code.show(env, &mut out),
        }
    }
    lossy(out)
}

fn lossy(bytes: Vec<u8>) -> String {
    String::from_utf8_lossy(&bytes).into_owned()
}
