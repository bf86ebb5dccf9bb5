//! Meanings, parameters, registers and codes: a record for each that is not zero, empty or undefined.

use quoin_boxes::Scaled;
use rustc_hash::FxHashMap;

use super::bytes::{DumpError, Reader, Result, Writer, require};
use super::nodes::{BoxReader, BoxWriter};
use super::tokens;
use super::tokens::Bounds;
use crate::language::{
    Category, CodeTable, Command, Kind, PenaltyList, Prefixes, Slot, Token, TokenList, parameters, primitives,
};
use crate::state::{Binding, Environment, StoredTokens};

mod record {
    pub(super) const END: u8 = 0;
    pub(super) const MEANING: u8 = 1;
    pub(super) const VARIABLE: u8 = 2;
    pub(super) const CODE: u8 = 3;
    pub(super) const BOX: u8 = 4;
    pub(super) const PAR_SHAPE: u8 = 5;
    pub(super) const PENALTIES: u8 = 6;
}

mod meaning {
    pub(super) const MACRO: u8 = 0;
    pub(super) const SHARED_MACRO: u8 = 1;
    pub(super) const PRIMITIVE: u8 = 2;
    pub(super) const VARIABLE: u8 = 3;
    pub(super) const CHARACTER: u8 = 4;
    pub(super) const GIVEN_CHAR: u8 = 5;
    pub(super) const GIVEN_MATH_CHAR: u8 = 6;
    pub(super) const FONT: u8 = 7;
    pub(super) const NAMELESS: u8 = 8;
}

const KINDS: &[Kind] = &[Kind::Int, Kind::Dimen, Kind::Glue, Kind::MuGlue, Kind::Tokens];

const CODE_TABLES: &[CodeTable] = {
    use CodeTable::*;
    &[Category, Lowercase, Uppercase, SpaceFactor, Math, Delimiter, Font]
};

/// The meanings that no primitive has, but that `\let` can catch.
const NAMELESS: &[Command] = &[Command::Shielded, Command::EndTemplate, Command::EndCell];
const LAST_REGISTER: u16 = 0x7FFF;

pub(super) fn write(out: &mut Writer, env: &Environment) {
    let bindings = env.bindings();
    let mut encoder = Encoder { out, macros: FxHashMap::default(), boxes: BoxWriter::default() };
    bindings.iter().for_each(|binding| encoder.binding(binding));
    out.u8(record::END);
}

struct Encoder<'a> {
    out: &'a mut Writer,
    /// The number of each macro text written so far.
    macros: FxHashMap<Vec<u32>, usize>,
    boxes: BoxWriter,
}

impl Encoder<'_> {
    fn binding(&mut self, binding: &Binding) {
        match binding {
            Binding::Meaning(symbol, command, text) if symbol.is_definable() => {
                self.out.u8(record::MEANING);
                self.out.u32(symbol.0);
                self.meaning(*command, text.as_deref().unwrap_or_default());
            }
            Binding::Int(slot, value) => self.assignment(Kind::Int, *slot).i32(*value),
            Binding::Dimen(slot, value) => self.assignment(Kind::Dimen, *slot).i32(value.0),
            Binding::Glue(slot, spec) => self.assignment(Kind::Glue, *slot).glue(spec),
            Binding::MuGlue(slot, spec) => self.assignment(Kind::MuGlue, *slot).glue(spec),
            Binding::Tokens(slot, StoredTokens { list: Some(list), .. }) => {
                tokens::write(self.assignment(Kind::Tokens, *slot), list.iter().copied());
            }
            Binding::Code(table, code, value) => {
                self.out.u8(record::CODE);
                self.out.choice(CODE_TABLES, table);
                self.out.u8(*code);
                self.out.i32(*value);
            }
            Binding::Box(number, Some(content)) => {
                self.out.u8(record::BOX);
                self.out.u16(*number);
                self.boxes.shared(self.out, content);
            }
            Binding::ParShape(Some(lines)) => {
                self.out.u8(record::PAR_SHAPE);
                self.out.count(lines.len());
                lines.iter().for_each(|&(indent, width)| self.out.dimens(&[indent, width]));
            }
            Binding::Penalties(list, Some(values)) => {
                self.out.u8(record::PENALTIES);
                self.out.choice(&PenaltyList::ALL, list);
                self.out.count(values.len());
                values.iter().for_each(|&value| self.out.i32(value));
            }
            Binding::Penalties(..) => {}
            Binding::Meaning(..) | Binding::Tokens(..) | Binding::Box(..) | Binding::ParShape(_) => {}
        }
    }

    /// Begins a variable's record. Its value is to follow.
    fn assignment(&mut self, kind: Kind, slot: Slot) -> &mut Writer {
        self.out.u8(record::VARIABLE);
        self.variable(kind, slot);
        self.out
    }

    fn variable(&mut self, kind: Kind, slot: Slot) {
        self.out.choice(KINDS, &kind);
        self.out.string(parameters::name(kind, slot).unwrap_or_default().as_bytes());
        if let Some(number) = slot.register_number() {
            self.out.u16(number);
        }
    }

    fn meaning(&mut self, command: Command, text: &[Token]) {
        match command {
            Command::Macro(prefixes) | Command::OuterMacro(prefixes) => self.macro_text(prefixes, text),
            Command::Variable(kind, slot) => {
                self.out.u8(meaning::VARIABLE);
                self.variable(kind, slot);
            }
            Command::Character(category, code) => self.out.raw(&[meaning::CHARACTER, category as u8, code]),
            Command::Tab(code) => self.out.raw(&[meaning::CHARACTER, Category::Tab as u8, code]),
            Command::GivenChar(code) => self.out.raw(&[meaning::GIVEN_CHAR, code]),
            Command::GivenMathChar(code) => {
                self.out.u8(meaning::GIVEN_MATH_CHAR);
                self.out.u16(code);
            }
            Command::SelectFont(font) => {
                self.out.u8(meaning::FONT);
                self.out.u16(font.0);
            }
            _ => match primitives::name(command) {
                Some(name) => {
                    self.out.u8(meaning::PRIMITIVE);
                    self.out.string(name.as_bytes());
                }
                None => {
                    self.out.u8(meaning::NAMELESS);
                    self.out.choice(NAMELESS, &command);
                }
            },
        }
    }

    fn macro_text(&mut self, prefixes: Prefixes, text: &[Token]) {
        let new = self.macros.len();
        let number = *self.macros.entry(text.iter().map(|token| token.bare().0).collect()).or_insert(new);
        if number == new {
            self.out.raw(&[meaning::MACRO, prefixes.0]);
            tokens::write(self.out, text.iter().copied());
        } else {
            self.out.raw(&[meaning::SHARED_MACRO, prefixes.0]);
            self.out.count(number);
        }
    }
}

/// The names and fonts must have been read.
pub(super) fn read(input: &mut Reader, env: &mut Environment) -> Result<()> {
    let bounds = Bounds::of(env);
    let mut decoder = Decoder {
        primitives: primitives::all(env.dialect).map(|(name, command)| (name.as_bytes(), command)).collect(),
        macros: Vec::with_capacity(env.names.count()),
        boxes: BoxReader::new(bounds),
        bounds,
    };
    while let Some(binding) = decoder.binding(input)? {
        env.assign(binding, true);
    }
    Ok(())
}

struct Decoder {
    primitives: FxHashMap<&'static [u8], Command>,
    macros: Vec<TokenList>,
    boxes: BoxReader,
    bounds: Bounds,
}

impl Decoder {
    #[inline]
    fn binding(&mut self, input: &mut Reader) -> Result<Option<Binding>> {
        Ok(Some(match input.u8()? {
            record::END => return Ok(None),
            record::MEANING => self.meaning(input)?,
            record::VARIABLE => self.assignment(input)?,
            record::CODE => self.code(input)?,
            record::BOX => Binding::Box(register(input)?, Some(self.boxes.shared(input)?)),
            record::PAR_SHAPE => {
                let lines: Vec<(Scaled, Scaled)> = input.list(|input| Ok((input.dimen()?, input.dimen()?)))?;
                Binding::ParShape((!lines.is_empty()).then(|| lines.into()))
            }
            record::PENALTIES => {
                let (list, values): (PenaltyList, Vec<i32>) =
                    (input.choice(&PenaltyList::ALL)?, input.list(|input| input.i32())?);
                Binding::Penalties(list, (!values.is_empty()).then(|| values.into()))
            }
            _ => return Err(DumpError::Damaged("an unknown record")),
        }))
    }

    fn assignment(&self, input: &mut Reader) -> Result<Binding> {
        let (kind, slot) = self.variable(input)?;
        Ok(match kind {
            Kind::Int => Binding::Int(slot, input.i32()?),
            Kind::Dimen => Binding::Dimen(slot, input.dimen()?),
            Kind::Glue => Binding::Glue(slot, input.glue()?),
            Kind::MuGlue => Binding::MuGlue(slot, input.glue()?),
            Kind::Tokens => {
                let list = Some(self.bounds.text(input)?).filter(|list| !list.is_empty());
                Binding::Tokens(slot, StoredTokens { list, stamped: None })
            }
        })
    }

    fn variable(&self, input: &mut Reader) -> Result<(Kind, Slot)> {
        let (kind, name) = (input.choice(KINDS)?, input.string()?);
        if name.is_empty() {
            return Ok((kind, Slot::register(register(input)?)));
        }
        match self.primitives.get(name) {
            Some(&Command::Variable(found, slot)) if found == kind => Ok((kind, slot)),
            _ => Err(DumpError::Damaged("an unknown parameter")),
        }
    }

    fn code(&self, input: &mut Reader) -> Result<Binding> {
        let (table, code, value) = (input.choice(CODE_TABLES)?, input.u8()?, input.i32()?);
        let is_valid = match table {
            CodeTable::Font => code <= CodeTable::CURRENT_FONT && self.bounds.font(value).is_ok(),
            CodeTable::Delimiter => value <= table.largest(),
            _ => (0..=table.largest()).contains(&value),
        };
        require(is_valid, "a code out of range")?;
        Ok(Binding::Code(table, code, value))
    }

    #[inline]
    fn meaning(&mut self, input: &mut Reader) -> Result<Binding> {
        let symbol = self.bounds.definable(input.u32()?)?;
        let tag = input.u8()?;
        if tag != meaning::MACRO && tag != meaning::SHARED_MACRO {
            return Ok(Binding::Meaning(symbol, self.command(input, tag)?, None));
        }
        let prefixes = Prefixes(input.u8()?);
        require(
            prefixes.0 & !(Prefixes::LONG.0 | Prefixes::OUTER.0 | Prefixes::PROTECTED.0) == 0,
            "an unknown prefix",
        )?;
        let text = if tag == meaning::MACRO {
            let text = self.bounds.macro_text(input)?;
            self.macros.push(text.clone());
            text
        } else {
            self.macros.get(input.u32()? as usize).ok_or(DumpError::Damaged("an unknown macro"))?.clone()
        };
        Ok(Binding::Meaning(symbol, Command::for_macro(prefixes), Some(text)))
    }

    fn command(&self, input: &mut Reader, tag: u8) -> Result<Command> {
        const UNKNOWN: DumpError = DumpError::Damaged("an unknown meaning");
        Ok(match tag {
            meaning::PRIMITIVE => *self.primitives.get(input.string()?).ok_or(UNKNOWN)?,
            meaning::VARIABLE => self.variable(input).map(|(kind, slot)| Command::Variable(kind, slot))?,
            meaning::CHARACTER => match input.raw()? {
                [4, code] => Command::Tab(code),
                [category @ (1..=3 | 6..=8 | 10..=12), code] => {
                    Command::Character(Category::from_code(category.into()), code)
                }
                _ => return Err(UNKNOWN),
            },
            meaning::GIVEN_CHAR => Command::GivenChar(input.u8()?),
            meaning::GIVEN_MATH_CHAR => match input.u16()? {
                code @ ..0x8000 => Command::GivenMathChar(code),
                _ => return Err(UNKNOWN),
            },
            meaning::FONT => Command::SelectFont(self.bounds.font(input.u16()?.into())?),
            meaning::NAMELESS => input.choice(NAMELESS)?,
            _ => return Err(UNKNOWN),
        })
    }
}

fn register(input: &mut Reader) -> Result<u16> {
    let number = input.u16()?;
    require(number <= LAST_REGISTER, "an unknown register")?;
    Ok(number)
}
