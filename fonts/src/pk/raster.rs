//! Unpacks one glyph's pixels.

/// A glyph of four inches square at 1,200 dpi fits.
const MAX_PIXELS: usize = 1 << 25;
/// The packing that is a plain bitmap. A lower number is the longest run that one nybble holds.
const UNPACKED: u8 = 14;

pub struct Raster {
    pub width: usize,
    pub height: usize,
    pixels: Vec<bool>,
}

impl Raster {
    pub fn unpack(flag: u8, size: [u32; 2], data: &[u8]) -> Option<Raster> {
        let [width, height] = size.map(|side| side as usize);
        let count = width.checked_mul(height).filter(|&count| count <= MAX_PIXELS)?;
        let pixels = match flag >> 4 {
            _ if count == 0 => return Some(Raster { width: 0, height: 0, pixels: Vec::new() }),
            UNPACKED => (0..count).map(|bit| Some(data.get(bit / 8)? & 0x80 >> (bit % 8) != 0)).collect(),
            short => Runs { data, position: 0, longest_short: short.into() }.pixels(flag & 8 != 0, width, count),
        };
        Some(Raster { width, height, pixels: pixels? })
    }

    /// All is blank outside the raster.
    pub fn is_ink(&self, [x, y]: [i32; 2]) -> bool {
        let (x, y) = (x as usize, y as usize);
        x < self.width && y < self.height && self.pixels[y * self.width + x]
    }
}

/// Lengths of runs of ink and paper by turns, which go on from one row to the next.
struct Runs<'a> {
    data: &'a [u8],
    /// In nybbles.
    position: usize,
    longest_short: usize,
}

impl Runs<'_> {
    fn pixels(mut self, mut is_ink: bool, width: usize, count: usize) -> Option<Vec<bool>> {
        let mut pixels = Vec::with_capacity(count);
        // How many copies follow the row that is being filled.
        let mut repeats = 0;
        while pixels.len() < count {
            let mut run = match self.nybble()? {
                first @ ..14 => self.number(first)?,
                marker => {
                    repeats = if marker == 14 { self.nybble().and_then(|first| self.number(first))? } else { 1 };
                    continue;
                }
            };
            while run > 0 && pixels.len() < count {
                let length = run.min(width - pixels.len() % width);
                pixels.resize(pixels.len() + length, is_ink);
                run -= length;
                if pixels.len() % width == 0 {
                    for _ in 0..std::mem::take(&mut repeats).min((count - pixels.len()) / width) {
                        pixels.extend_from_within(pixels.len() - width..);
                    }
                }
            }
            is_ink = !is_ink;
        }
        Some(pixels)
    }

    fn number(&mut self, first: usize) -> Option<usize> {
        let short = self.longest_short;
        if first > short {
            return Some((first - short - 1) * 16 + self.nybble()? + short + 1);
        } else if first > 0 {
            return Some(first);
        }
        // A long number has a zero in front for each of its digits after the first.
        let (mut value, mut zeros) = (self.nybble()?, 1);
        while value == 0 && zeros < 7 {
            (value, zeros) = (self.nybble()?, zeros + 1);
        }
        for _ in 0..zeros {
            value = value * 16 + self.nybble()?;
        }
        value.checked_sub(15)?.checked_add((13 - short) * 16 + short)
    }

    fn nybble(&mut self) -> Option<usize> {
        let byte = self.data.get(self.position / 2)?;
        self.position += 1;
        Some(usize::from(if self.position % 2 == 1 { byte >> 4 } else { byte & 15 }))
    }
}
