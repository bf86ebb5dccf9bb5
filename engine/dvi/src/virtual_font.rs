//! Virtual fonts, whose characters are small pieces of DVI.

use rustc_hash::FxHashMap;

use crate::{
    FontDef, Mark,
    command::{Command, Decoder},
    marks::Marks,
    opcode::{DEFINE_FONT1, POSTAMBLE, PREAMBLE},
};

const VERSION: u8 = 202;
const DEFINE_FONT4: u8 = DEFINE_FONT1 + 3;
/// A lower opcode is the length of a short packet.
const LONG_PACKET: u8 = 242;

/// The bytes are not a whole VF file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("it is not a valid virtual font")]
#[non_exhaustive]
pub struct VirtualFontError;

/// A parsed `.vf` file. Its lengths, and the sizes of its fonts, are in units of [`VirtualFont::EM`] to its own size.
#[derive(Debug)]
pub struct VirtualFont {
    font_numbers: Vec<i32>,
    fonts: Vec<FontDef>,
    /// The font that each packet starts with: the first in the file.
    first_font: Option<usize>,
    packets: FxHashMap<u32, Box<[u8]>>,
}

impl VirtualFont {
    pub const EM: i32 = 1 << 20;

    pub fn parse(bytes: &[u8]) -> Result<VirtualFont, VirtualFontError> {
        VirtualFont::read(bytes).ok_or(VirtualFontError)
    }

    fn read(bytes: &[u8]) -> Option<VirtualFont> {
        let mut decoder = Decoder::new(bytes.strip_prefix(&[PREAMBLE, VERSION])?, 0);
        let (_comment, _checksum_and_size) = (decoder.counted(1).ok()?, decoder.take(8).ok()?);
        let (mut fonts, mut packets) = (Vec::new(), FxHashMap::default());
        loop {
            let (length, code, width_bytes) = match decoder.byte().ok()? {
                length @ ..LONG_PACKET => (length.into(), decoder.unsigned(1).ok()?, 3),
                LONG_PACKET => (decoder.unsigned(4).ok()?, decoder.unsigned(4).ok()?, 4),
                DEFINE_FONT1..=DEFINE_FONT4 => {
                    decoder.offset -= 1;
                    let Ok(Command::DefineFont(number, font)) = decoder.command() else { return None };
                    fonts.push((number, *font));
                    continue;
                }
                POSTAMBLE => break,
                _ => return None,
            };
            decoder.take(width_bytes).ok()?;
            packets.insert(code, decoder.take(length as usize).ok()?.into());
        }
        let first_number = fonts.first().map(|&(number, _)| number);
        fonts.sort_by_key(|&(number, _)| number);
        let (font_numbers, fonts): (Vec<_>, _) = fonts.into_iter().unzip();
        let first_font = font_numbers.iter().position(|&number| Some(number) == first_number);
        Some(VirtualFont { font_numbers, fonts, first_font, packets })
    }

    /// The fonts that its characters are made from, which may be virtual too.
    pub fn fonts(&self) -> &[FontDef] {
        &self.fonts
    }

    /// What a character is made of, placed from its origin, or `None` if the font lacks it. A glyph's font is an index
    /// into [`VirtualFont::fonts`], and `width_of` gives the width for such an index and a code.
    pub fn marks(&self, code: u32, width_of: impl Fn(usize, u32) -> i32) -> Option<impl Iterator<Item = Mark<'_>>> {
        let packet: Decoder = Decoder::new(self.packets.get(&code)?, 0);
        Some(Marks::new(packet, &self.font_numbers, self.first_font, width_of).without_words())
    }
}
