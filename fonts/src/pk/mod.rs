//! Metafont's packed bitmaps, as outlines that can be drawn at any size.

mod raster;
mod trace;

use kurbo::{Affine, BezPath};
use raster::Raster;

const PREAMBLE: [u8; 2] = [247, 89];
const SPECIAL1: u8 = 240;
const NUMERIC_SPECIAL: u8 = 244;
const POSTAMBLE: u8 = 245;
const NOP: u8 = 246;

/// The bytes are not a whole PK file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("it is not a valid PK font")]
#[non_exhaustive]
pub struct PkError;

/// A parsed PK file. A glyph is unpacked when it is asked for.
#[derive(Debug)]
pub struct Pk {
    pixels_per_em: [f64; 2],
    glyphs: Vec<PackedGlyph>,
}

#[derive(Debug)]
struct PackedGlyph {
    code: u32,
    /// Its high five bits say how `data` is packed.
    flag: u8,
    size: [u32; 2],
    /// From the top left pixel to the one whose bottom left corner is the origin, rightwards and downwards.
    offset: [i32; 2],
    data: Box<[u8]>,
}

impl Pk {
    pub fn parse(bytes: &[u8]) -> Result<Pk, PkError> {
        bytes.strip_prefix(&PREAMBLE).and_then(|rest| PkReader(rest).font()).ok_or(PkError)
    }

    /// The glyph's edge, with the steps of its pixels evened out, in ems with y upwards. `None` if it is absent or
    /// damaged.
    pub fn outline(&self, code: u8) -> Option<BezPath> {
        let glyph = self.glyphs.iter().find(|glyph| glyph.code == u32::from(code))?;
        let path = trace::outline(&Raster::unpack(glyph.flag, glyph.size, &glyph.data)?);
        let ([across, down], [left, top]) = (self.pixels_per_em, glyph.offset.map(f64::from));
        Some(Affine::scale_non_uniform(1.0 / across, -1.0 / down) * Affine::translate((-left, -top - 1.0)) * path)
    }
}

struct PkReader<'a>(&'a [u8]);

impl<'a> PkReader<'a> {
    fn font(mut self) -> Option<Pk> {
        self.skip_counted(1)?;
        let points_per_em = f64::from(self.signed(4)?) / f64::from(1 << 20);
        let _checksum = self.take(4)?;
        let pixels_per_em = [self.signed(4)?, self.signed(4)?].map(|ratio| f64::from(ratio) / 65536.0 * points_per_em);
        let mut glyphs = Vec::new();
        loop {
            match self.unsigned(1)? as u8 {
                flag @ ..SPECIAL1 => glyphs.push(self.glyph(flag)?),
                opcode @ SPECIAL1..NUMERIC_SPECIAL => self.skip_counted(u32::from(opcode - SPECIAL1) + 1)?,
                NUMERIC_SPECIAL => drop(self.take(4)?),
                NOP => {}
                POSTAMBLE if pixels_per_em.iter().all(|&pixels| pixels >= 1.0) => break,
                _ => return None,
            }
        }
        Some(Pk { pixels_per_em, glyphs })
    }

    /// A glyph's fields have one, two or four bytes. In the shorter forms the flag holds two bits of the length.
    fn glyph(&mut self, flag: u8) -> Option<PackedGlyph> {
        let (field, code_field, width_fields) = match flag & 7 {
            ..4 => (1, 1, 4),
            4..7 => (2, 1, 5),
            _ => (4, 4, 12),
        };
        let high_bits = if field == 4 { 0 } else { u32::from(flag & 3) << (8 * field) };
        let (length, code) = (high_bits | self.unsigned(field)?, self.unsigned(code_field)?);
        let mut packet = PkReader(self.take(length)?);
        packet.take(width_fields)?;
        let size = [packet.unsigned(field)?, packet.unsigned(field)?];
        let offset = [packet.signed(field)?, packet.signed(field)?];
        Some(PackedGlyph { code, flag, size, offset, data: packet.0.into() })
    }

    fn take(&mut self, count: u32) -> Option<&'a [u8]> {
        self.0.split_off(..count as usize)
    }

    fn skip_counted(&mut self, length: u32) -> Option<()> {
        let count = self.unsigned(length)?;
        self.take(count).map(drop)
    }

    fn unsigned(&mut self, length: u32) -> Option<u32> {
        Some(self.take(length)?.iter().fold(0, |value, &byte| value << 8 | u32::from(byte)))
    }

    fn signed(&mut self, length: u32) -> Option<i32> {
        let unused_bits = 32 - 8 * length;
        Some((self.unsigned(length)? << unused_bits) as i32 >> unused_bits)
    }
}
