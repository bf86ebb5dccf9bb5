//! Decodes DVI's commands (TeX §585).

use crate::{
    Fault, FontDef, NativeStyle, NativeWord, ReadError,
    opcode::{
        native_flag::{COLOURED, EMBOLDEN, EXTEND, SLANT, VERTICAL},
        *,
    },
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    Horizontal,
    Vertical,
}

/// Each axis remembers two distances: `w` and `x`, or `y` and `z`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Register {
    First,
    Second,
}

#[derive(Debug)]
pub enum Command<'a> {
    Char {
        code: u32,
        advances: bool,
    },
    Word(NativeWord<'a>),
    Rule {
        height: i32,
        width: i32,
        advances: bool,
    },
    Move(Axis, i32),
    /// Moves by a register, after storing the distance in it if there is one.
    MoveBy(Axis, Register, Option<i32>),
    Push,
    Pop,
    Font(i32),
    DefineFont(i32, Box<FontDef>),
    Special(&'a [u8]),
    Nop,
    /// An opcode that frames pages, or an undefined one. Its operands have not been read.
    Frame(u8),
}

pub struct Decoder<'a> {
    bytes: &'a [u8],
    pub offset: usize,
    pub is_xdv: bool,
}

impl<'a> Decoder<'a> {
    pub fn new(bytes: &'a [u8], offset: usize) -> Self {
        Decoder { bytes, offset, is_xdv: false }
    }

    /// Whether XDV's commands are defined.
    pub fn of_xdv(self, is_xdv: bool) -> Self {
        Decoder { is_xdv, ..self }
    }

    #[inline(always)]
    pub fn command(&mut self) -> Result<Command<'a>, ReadError> {
        use {Axis::*, Register::*};
        let opcode = self.byte()?;
        let length = |first: u8| opcode - first + 1;
        Ok(match opcode {
            ..SET1 => Command::Char { code: opcode.into(), advances: true },
            SET1..SET_RULE => Command::Char { code: self.unsigned(length(SET1))?, advances: true },
            PUT1..PUT_RULE => Command::Char { code: self.unsigned(length(PUT1))?, advances: false },
            SET_RULE | PUT_RULE => {
                Command::Rule { height: self.signed(4)?, width: self.signed(4)?, advances: opcode == SET_RULE }
            }
            NOP => Command::Nop,
            PUSH => Command::Push,
            POP => Command::Pop,
            RIGHT1..W0 => Command::Move(Horizontal, self.signed(length(RIGHT1))?),
            W0..X0 => Command::MoveBy(Horizontal, First, self.optional(opcode - W0)?),
            X0..DOWN1 => Command::MoveBy(Horizontal, Second, self.optional(opcode - X0)?),
            DOWN1..Y0 => Command::Move(Vertical, self.signed(length(DOWN1))?),
            Y0..Z0 => Command::MoveBy(Vertical, First, self.optional(opcode - Y0)?),
            Z0..FONT_NUMBER_0 => Command::MoveBy(Vertical, Second, self.optional(opcode - Z0)?),
            FONT_NUMBER_0..FONT1 => Command::Font((opcode - FONT_NUMBER_0).into()),
            FONT1..SPECIAL1 => Command::Font(self.unsigned(length(FONT1))? as i32),
            SPECIAL1..DEFINE_FONT1 => Command::Special(self.counted(length(SPECIAL1))?),
            DEFINE_FONT1..PREAMBLE => Command::DefineFont(self.unsigned(length(DEFINE_FONT1))? as i32, self.font()?),
            DEFINE_NATIVE_FONT if self.is_xdv => Command::DefineFont(self.signed(4)?, self.native_font()?),
            SET_GLYPHS | SET_TEXT_AND_GLYPHS if self.is_xdv => Command::Word(self.native_word(opcode != SET_GLYPHS)?),
            BEGIN_PAGE | END_PAGE | PREAMBLE.. => Command::Frame(opcode),
        })
    }

    fn font(&mut self) -> Result<Box<FontDef>, ReadError> {
        let checksum = self.unsigned(4)?;
        let size_offset = self.offset;
        let (size, design_size) = (self.signed(4)?, self.signed(4)?);
        if size <= 0 {
            return Err(Fault::FontSize.at(size_offset));
        }
        let (area_length, name_length) = (self.byte()?, self.byte()?);
        let area = String::from_utf8_lossy(self.take(area_length.into())?).into_owned();
        let name = String::from_utf8_lossy(self.take(name_length.into())?).into_owned();
        Ok(Box::new(FontDef { area, name, checksum, size, design_size, native: None }))
    }

    #[inline]
    pub fn take(&mut self, count: usize) -> Result<&'a [u8], ReadError> {
        let taken = self.bytes.get(self.offset..).and_then(|rest| rest.get(..count));
        let taken = taken.ok_or(Fault::Truncated.at(self.bytes.len()))?;
        self.offset += count;
        Ok(taken)
    }

    /// A length of `length` bytes, then that many bytes.
    pub fn counted(&mut self, length: u8) -> Result<&'a [u8], ReadError> {
        let count = self.unsigned(length)?;
        self.take(count as usize)
    }

    #[inline]
    pub fn byte(&mut self) -> Result<u8, ReadError> {
        Ok(self.take(1)?[0])
    }

    #[inline]
    pub fn unsigned(&mut self, length: u8) -> Result<u32, ReadError> {
        Ok(self.take(length.into())?.iter().fold(0, |value, &byte| value << 8 | u32::from(byte)))
    }

    #[inline]
    pub fn signed(&mut self, length: u8) -> Result<i32, ReadError> {
        let unused_bits = 32 - 8 * length;
        Ok((self.unsigned(length)? << unused_bits) as i32 >> unused_bits)
    }

    #[inline]
    fn optional(&mut self, length: u8) -> Result<Option<i32>, ReadError> {
        (length > 0).then(|| self.signed(length)).transpose()
    }
}

impl<'a> Decoder<'a> {
    /// The operands of `define_native_font` that follow the font's number.
    pub fn native_font(&mut self) -> Result<Box<FontDef>, ReadError> {
        let size: i32 = self.signed(4)?;
        if size <= 0 {
            return Err(Fault::FontSize.at(self.offset - 4));
        }
        let flags: u16 = self.unsigned(2)? as u16;
        let path: String = String::from_utf8_lossy(self.counted(1)?).into_owned();
        let index: u32 = self.unsigned(4)?;
        let mut flagged = |flag: u16| (flags & flag != 0).then(|| self.signed(4)).transpose();
        let style: NativeStyle = NativeStyle {
            index,
            is_vertical: flags & VERTICAL != 0,
            rgba: flagged(COLOURED)?.map(i32::to_be_bytes),
            extend: flagged(EXTEND)?,
            slant: flagged(SLANT)?,
            embolden: flagged(EMBOLDEN)?,
        };
        Ok(Box::new(FontDef::native(&path, size, style)))
    }

    /// The operands of `set_glyphs` or `set_text_and_glyphs`, as a word of the first font at the origin.
    pub fn native_word(&mut self, has_text: bool) -> Result<NativeWord<'a>, ReadError> {
        let text_length: usize = if has_text { self.unsigned(2)? as usize } else { 0 };
        let text: &[u8] = self.take(2 * text_length)?;
        let (width, count): (i32, usize) = (self.signed(4)?, self.unsigned(2)? as usize);
        Ok(NativeWord { h: 0, v: 0, font: 0, width, offsets: self.take(8 * count)?, ids: self.take(2 * count)?, text })
    }
}
