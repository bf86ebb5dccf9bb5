//! Meanings, parameters, registers and codes: a record for each that is not zero, empty or undefined.

use quoin_boxes::Scaled;
use rustc_hash::FxHashMap;

use super::bytes::{DumpError, Reader, Result, Writer, require};
use super::nodes::{BoxReader, BoxWriter};
use super::tokens;
use super::tokens::Bounds;
use crate::language::{
    Category, CodeTable, Command, Dialect, Kind, LAST_UNICODE, Packed, PenaltyList, Prefixes, Slot, Token, TokenList,
    class, parameters, primitives,
};
use crate::state::{Binding, CodeRun, Environment, StoredTokens};

mod record {
    pub(super) const END: u8 = 0;
    pub(super) const MEANING: u8 = 1;
    pub(super) const VARIABLE: u8 = 2;
    pub(super) const CODE: u8 = 3;
    pub(super) const BOX: u8 = 4;
    pub(super) const PAR_SHAPE: u8 = 5;
    pub(super) const PENALTIES: u8 = 6;
    pub(super) const CODE_RUN: u8 = 7;
    pub(super) const INTER_CHAR_TOKENS: u8 = 8;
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
    pub(super) const WIDE_CHARACTER: u8 = 9;
    pub(super) const WIDE_GIVEN_CHAR: u8 = 10;
    pub(super) const GIVEN_UNICODE_MATH_CHAR: u8 = 11;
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
    let mut encoder = Encoder { out, dialect: env.dialect, macros: FxHashMap::default(), boxes: BoxWriter::default() };
    bindings.iter().for_each(|binding| encoder.binding(binding));
    for run in CODE_TABLES.iter().flat_map(|&table: &CodeTable| env.code_runs(table)) {
        out.u8(record::CODE_RUN);
        out.choice(CODE_TABLES, &run.table);
        [run.characters.start, run.characters.end].into_iter().for_each(|bound: u32| out.u32(bound));
        out.i32(run.difference);
    }
    out.u8(record::END);
}

struct Encoder<'a> {
    out: &'a mut Writer,
    dialect: Dialect,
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
                self.out.u8(*code as u8);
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
            Binding::InterCharTokens(pair, Some(list)) => {
                self.out.u8(record::INTER_CHAR_TOKENS);
                self.out.u32(*pair);
                tokens::write(self.out, list.iter().copied());
            }
            Binding::Penalties(..) | Binding::InterCharTokens(..) => {}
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
            _ if let Some((category, code)) = command.as_character() => match u8::try_from(code) {
                Ok(code) => self.out.raw(&[meaning::CHARACTER, category as u8, code]),
                Err(_) => {
                    self.out.raw(&[meaning::WIDE_CHARACTER, category as u8]);
                    self.out.u32(code);
                }
            },
            Command::GivenChar(code) if let Ok(code) = u8::try_from(code.get()) => {
                self.out.raw(&[meaning::GIVEN_CHAR, code])
            }
            Command::GivenChar(code) => {
                self.out.u8(meaning::WIDE_GIVEN_CHAR);
                self.out.u32(code.get());
            }
            Command::GivenUnicodeMathChar(handle) => {
                self.out.u8(meaning::GIVEN_UNICODE_MATH_CHAR);
                self.out.u32(handle.get());
            }
            Command::GivenMathChar(code) => {
                self.out.u8(meaning::GIVEN_MATH_CHAR);
                self.out.u16(code);
            }
            Command::SelectFont(font) => {
                self.out.u8(meaning::FONT);
                self.out.u16(font.0);
            }
            _ => match primitives::name(self.dialect, command) {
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
        dialect: env.dialect,
    };
    let mut run_characters: usize = 0;
    loop {
        match input.u8()? {
            record::END => return Ok(()),
            record::CODE_RUN => {
                let run: CodeRun = decoder.code_run(input)?;
                run_characters += run.characters.len();
                require(run_characters <= CODE_TABLES.len() * LAST_UNICODE as usize, "too many codes")?;
                env.assign_run(&run);
            }
            tag => env.assign(decoder.binding(input, tag)?, true),
        }
    }
}

struct Decoder {
    primitives: FxHashMap<&'static [u8], Command>,
    macros: Vec<TokenList>,
    boxes: BoxReader,
    bounds: Bounds,
    dialect: Dialect,
}

impl Decoder {
    #[inline]
    fn binding(&mut self, input: &mut Reader, tag: u8) -> Result<Binding> {
        Ok(match tag {
            record::INTER_CHAR_TOKENS => {
                Binding::InterCharTokens(input.u32()?, Some(self.bounds.text(input)?).filter(|list| !list.is_empty()))
            }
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
        })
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
        let (table, code, value): (CodeTable, u32, i32) =
            (input.choice(CODE_TABLES)?, input.u8()?.into(), input.i32()?);
        require(
            self.allows(table, value) && (table != CodeTable::Font || code <= CodeTable::CURRENT_FONT),
            "a code out of range",
        )?;
        Ok(Binding::Code(table, code, value))
    }

    fn code_run(&self, input: &mut Reader) -> Result<CodeRun> {
        let run: CodeRun = CodeRun {
            table: input.choice(CODE_TABLES)?,
            characters: input.u32()?..input.u32()?,
            difference: input.i32()?,
        };
        let last: u32 = if run.table == CodeTable::Font {
            CodeTable::family_index(2, u8::MAX)
        } else {
            self.dialect.encoding().last()
        };
        let is_in_range: bool =
            self.dialect.is_xetex() && run.characters.start >= 256 && run.characters.end <= last + 1;
        require(is_in_range && self.allows(run.table, run.value(run.characters.start)), "a code out of range")?;
        Ok(run)
    }

    fn allows(&self, table: CodeTable, value: i32) -> bool {
        match table {
            CodeTable::Font => self.bounds.font(value).is_ok(),
            CodeTable::Math | CodeTable::Delimiter if self.dialect.is_xetex() => true,
            CodeTable::SpaceFactor if self.dialect.is_xetex() => {
                value as u32 >> 16 <= class::IGNORED && value as i16 >= 0
            }
            CodeTable::Delimiter => value <= table.largest(self.dialect),
            _ => (0..=table.largest(self.dialect)).contains(&value),
        }
    }

    fn character(&self, code: u32) -> Result<u32> {
        require(code <= self.dialect.encoding().last(), "a character out of range").map(|()| code)
    }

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
            meaning::CHARACTER | meaning::WIDE_CHARACTER => {
                let category: u8 = input.u8()?;
                let code: u32 =
                    if tag == meaning::CHARACTER { input.u8()?.into() } else { self.character(input.u32()?)? };
                match category {
                    4 => Command::Tab(code as u16),
                    1..=3 | 6..=8 | 10..=12 => {
                        Command::of_character(Token::unicode(Category::from_code(category.into()), code))
                    }
                    _ => return Err(UNKNOWN),
                }
            }
            meaning::GIVEN_CHAR => Command::GivenChar(Packed::new(input.u8()?.into())),
            meaning::WIDE_GIVEN_CHAR => Command::GivenChar(Packed::new(self.character(input.u32()?)?)),
            meaning::GIVEN_UNICODE_MATH_CHAR => Command::GivenUnicodeMathChar(self.bounds.handle(input.u32()?)?),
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
