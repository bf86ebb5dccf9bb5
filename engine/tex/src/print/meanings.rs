//! Commands and assignments as text.

use quoin_boxes::Node;
use quoin_boxes::outline::Outline;

use super::{Esc, FontName, Glue, Hex, LogSink, Show, Tokens, say, say_line, show_tokens, text};
use crate::command::{Command, Expandable, Kind, Prefixes};
use crate::machine::Tex;
use crate::primitives;
use crate::resume::blanks;
use crate::state::parameters::{CodeTable, Slot};
use crate::state::{Binding, Environment};
use crate::token::{Category, Token};

impl Show for Command {
    fn show(&self, env: &Environment, out: &mut Vec<u8>) {
        if let Some((category, code)) = self.as_character() {
            return out.extend(text!(env, character_kind(category), " ", code));
        }
        let shown = match *self {
            Self::Undefined => text!(env, "undefined"),
            Self::Macro(prefixes) | Self::OuterMacro(prefixes) => return show_macro_kind(env, prefixes, out),
            Self::EndTemplate => text!(env, Esc("outer endtemplate")),
            Self::EndCell => text!(env, "end of alignment template"),
            Self::Shielded => text!(env, Esc("relax")),
            Self::GivenChar(code) => text!(env, Esc("char"), Hex(code.into())),
            Self::GivenMathChar(code) => text!(env, Esc("mathchar"), Hex(code.into())),
            Self::SelectFont(font) => text!(env, "select font ", FontName(font)),
            Self::Variable(kind, slot) if let Some(number) = slot.register_number() => {
                text!(env, Self::Register(kind), i32::from(number))
            }
            command => match primitives::name(command) {
                Some(name) => text!(env, Esc(name)),
                None => text!(env, "[unknown command code!]"),
            },
        };
        out.extend(shown);
    }
}

fn character_kind(category: Category) -> &'static str {
    match category {
        Category::BeginGroup => "begin-group character",
        Category::EndGroup => "end-group character",
        Category::MathShift => "math shift character",
        Category::Tab => "alignment tab character",
        Category::Parameter => "macro parameter character",
        Category::Superscript => "superscript character",
        Category::Subscript => "subscript character",
        Category::Space => "blank space",
        Category::Letter => "the letter",
        _ => "the character",
    }
}

fn show_macro_kind(env: &Environment, prefixes: Prefixes, out: &mut Vec<u8>) {
    for (prefix, name) in [(Prefixes::PROTECTED, "protected"), (Prefixes::LONG, "long"), (Prefixes::OUTER, "outer")] {
        if prefixes.has(prefix) {
            Esc(name).show(env, out);
        }
    }
    out.extend(if prefixes == Prefixes::default() { &b"macro"[..] } else { b" macro" });
}

/// What `\meaning` and `\show` say: the command, and for a macro or a mark its text, which `\show` puts on a new line.
pub(crate) struct Meaning {
    pub(crate) command: Vec<u8>,
    pub(crate) content: Option<Vec<u8>>,
}

impl Meaning {
    pub(crate) fn of(tex: &mut Tex, read: crate::input::Read) -> Self {
        let definition = read.token.symbol().and_then(|name| blanks::definition(tex, name));
        let tokens: Option<&[Token]> = match read.command {
            Command::Macro(_) | Command::OuterMacro(_) => definition.as_deref(),
            Command::EndTemplate => Some(&[]),
            Command::Expand(Expandable::Mark(place)) => Some(tex.page.mark(place, 0).map_or(&[], |mark| mark)),
            _ => None,
        };
        let command = text!(&tex.env, read.command, if tokens.is_some() { ":" } else { "" });
        Self { command, content: tokens.map(|tokens| text!(&tex.env, Tokens(tokens))) }
    }
}

pub(crate) fn trace_command(tex: &mut Tex, command: impl Show) {
    tex.trace(false, |tex| {
        say_line!(tex, "{");
        let mode = tex.lists.mode();
        if std::mem::replace(&mut tex.lists.shown_mode, mode) != mode {
            say!(tex, mode.name(), ": ");
        }
        say!(tex, command, "}");
    });
}

/// Prints the present value of the binding's variable.
#[cold]
pub(crate) fn trace_binding(tex: &mut Tex, action: &str, binding: &Binding) {
    let mut binding = tex.env.current(binding);
    if let Binding::Meaning(name, _, definition) = &mut binding {
        *definition = blanks::definition(tex, *name);
    }
    tex.trace(false, |tex| {
        say!(tex, "{", action, " ", describe(&tex.env, &binding));
        if let Binding::Box(_, Some(content)) = binding {
            Outline::new(&mut LogSink::new(tex), 0, 1).list(&[Node::Box(content)]);
        }
        say!(tex, "}");
    });
}

fn describe(env: &Environment, binding: &Binding) -> Vec<u8> {
    let start = |tokens: &[Token]| {
        let mut shown = Vec::new();
        show_tokens(env, tokens, 0, 32, &mut shown);
        shown
    };
    let variable = |kind: Kind, slot: &Slot| text!(env, Command::Variable(kind, *slot), "=");
    match binding {
        Binding::Meaning(symbol, command, Some(body)) => text!(env, symbol, "=", command, ":", start(body)),
        Binding::Meaning(symbol, command @ Command::EndTemplate, None) => text!(env, symbol, "=", command, ":"),
        Binding::Meaning(symbol, command, None) => text!(env, symbol, "=", command),
        Binding::Int(slot, value) => text!(env, variable(Kind::Int, slot), value),
        Binding::Dimen(slot, value) => text!(env, variable(Kind::Dimen, slot), value, "pt"),
        Binding::Glue(slot, value) => text!(env, variable(Kind::Glue, slot), Glue(*value, "pt")),
        Binding::MuGlue(slot, value) => text!(env, variable(Kind::MuGlue, slot), Glue(*value, "mu")),
        Binding::Tokens(slot, value) => {
            text!(env, variable(Kind::Tokens, slot), start(value.list.as_deref().unwrap_or_default()))
        }
        Binding::Code(CodeTable::Font, CodeTable::CURRENT_FONT, _) => text!(env, "current font=", env.current_font()),
        Binding::Code(CodeTable::Font, index, _) => {
            text!(env, Command::Family(index / 16), i32::from(index % 16), "=", env.family(index / 16, index % 16))
        }
        Binding::Code(table, code, value) => text!(env, Command::Code(*table), i32::from(*code), "=", value),
        Binding::Box(number, content) => {
            text!(env, Esc("box"), i32::from(*number), if content.is_some() { "=" } else { "=void" })
        }
        Binding::Penalties(list, _) => match env.penalties(*list) {
            [] => text!(env, Command::Penalties(*list), "=0"),
            [only] => text!(env, Command::Penalties(*list), "=1 ", only),
            all => text!(env, Command::Penalties(*list), "=", all.len() as i32, " ", all[0], Esc("ETC.")),
        },
        Binding::ParShape(_) => text!(env, Command::ParShape, "=", env.par_shape().len() as i32),
    }
}
