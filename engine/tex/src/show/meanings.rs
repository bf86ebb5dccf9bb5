//! Commands and assignments as text.

use super::text;
use super::values::{Esc, FontName, Glue, Hex, Show, show_tokens};
use crate::language::{Category, CodeTable, Command, Kind, MathCode, Prefixes, Slot, Token, primitives};
use crate::state::{Binding, Environment, Group};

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
            Self::GivenChar(code) => text!(env, Esc("char"), Hex(code.get() as i32)),
            Self::GivenUnicodeMathChar(handle) => {
                let code: MathCode = MathCode(env.names.number_of(handle));
                text!(
                    env,
                    Esc("Umathchar"),
                    Hex(code.class().into()),
                    Hex(code.family().into()),
                    Hex(code.character() as i32)
                )
            }
            Self::GivenMathChar(code) => text!(env, Esc("mathchar"), Hex(code.into())),
            Self::SelectFont(font) => text!(env, "select font ", FontName(font)),
            Self::Variable(kind, slot) if let Some(number) = slot.register_number() => {
                text!(env, Self::Register(kind), i32::from(number))
            }
            command => match primitives::name(env.dialect, command) {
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

pub(crate) fn describe_binding(env: &Environment, binding: &Binding) -> Vec<u8> {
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
            let (size, family): (u8, u8) = CodeTable::family_at(*index);
            text!(env, Command::Family(size), i32::from(family), "=", env.family(size, family))
        }
        Binding::Code(table, code, value) => text!(env, Command::Code(*table), *code as i32, "=", value),
        // XeTeX has no words for it.
        Binding::InterCharTokens(..) => text!(env, "?=?"),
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

/// A group's kind and level, as in `simple group (level 1)`.
pub(crate) struct GroupName<'a>(pub(crate) &'a Group);

impl Show for GroupName<'_> {
    fn show(&self, env: &Environment, out: &mut Vec<u8>) {
        out.extend(text!(env, self.0.kind.name(), " group (level ", i32::from(self.0.level), ")"));
    }
}
