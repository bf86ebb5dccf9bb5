//! TeX font metrics. A file is checked once, by TeX's own rules (TeX §560-575), so every index in a [`Tfm`] is in range.

use std::ops::Range;

/// A skip byte above this marks a step that only points at another one; this value itself ends a program.
const STOP: u8 = 128;
/// The skip byte of the steps that declare the boundary character and its program.
const BOUNDARY: u8 = 255;
/// An op byte from this value up makes a step a kern.
const KERN: u8 = 128;
const ONE_POINT: i32 = 1 << 16;

/// A length in units of 2^-20 of the font's size.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct FixWord(pub i32);

impl FixWord {
    /// This length in a font of the given size, in the size's unit, rounded as TeX does (TeX §571-572).
    #[inline]
    pub fn scale(self, size: i32) -> i32 {
        // TeX keeps only the top 23 bits of the size, and then its byte-wise product is an exact floor.
        let dropped_bits = (32 - size.max(0).leading_zeros()).saturating_sub(23);
        let size = i64::from(size >> dropped_bits << dropped_bits);
        ((i64::from(self.0) * size) >> 20) as i32
    }

    fn is_below_sixteen(self) -> bool {
        matches!(self.0 >> 24, 0 | -1)
    }
}

/// The metrics of one character.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TfmChar {
    pub width: FixWord,
    pub height: FixWord,
    pub depth: FixWord,
    pub italic: FixWord,
    pub tag: CharTag,
}

/// What else the font knows about a character.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CharTag {
    None,
    /// The index in [`Tfm::lig_kern`] of the first real step of its program.
    LigKern(u16),
    /// The next larger variant, which TeX does not require to exist.
    Larger(u8),
    /// An index into [`Tfm::recipes`].
    Extensible(u8),
}

/// One step of a ligature and kern program, as in the file (TeX §545).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LigKernStep {
    pub skip: u8,
    pub next: u8,
    pub op: u8,
    pub remainder: u8,
}

impl LigKernStep {
    fn target(self) -> u16 {
        u16::from_be_bytes([self.op, self.remainder])
    }
}

/// The pieces of an extensible character. Zero means "absent", except in `repeat`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Recipe {
    pub top: u8,
    pub middle: u8,
    pub bottom: u8,
    pub repeat: u8,
}

/// Why a TFM file was rejected.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TfmError {
    #[error("the file is cut short")]
    Truncated,
    #[error("its table sizes are inconsistent")]
    TableSizes,
    #[error("its design size is below 1pt")]
    DesignSize,
    #[error("the entry of character {0} is invalid")]
    Character(u8),
    #[error("a dimension is out of range")]
    Dimension,
    #[error("step {0} of its ligature and kern program is invalid")]
    LigKern(usize),
    #[error("an extensible character has a piece that does not exist")]
    Recipe,
}

/// The contents of a valid TFM file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tfm {
    checksum: u32,
    design_size: i32,
    first_char: u8,
    chars: Vec<Option<TfmChar>>,
    lig_kern: Vec<LigKernStep>,
    kerns: Vec<FixWord>,
    recipes: Vec<Recipe>,
    parameters: Vec<FixWord>,
    zero_entries: [FixWord; 4],
}

impl Tfm {
    /// Accepts the files that TeX loads at their design size.
    pub fn parse(bytes: &[u8]) -> Result<Tfm, TfmError> {
        let tables = Tables::split(bytes)?;
        tables.check_dimensions()?;
        let mut tfm = Tfm {
            checksum: u32::from_be_bytes(tables.header[0]),
            design_size: i32::from_be_bytes(tables.header[1]) >> 4,
            first_char: tables.codes.start as u8,
            chars: tables.codes.clone().map(|code| tables.char(code as u8)).collect::<Result<_, _>>()?,
            lig_kern: tables.lig_kern.iter().map(|&word| step(word)).collect(),
            kerns: fix_words(tables.kerns),
            recipes: tables.recipes.iter().map(|&word| recipe(word)).collect(),
            parameters: fix_words(tables.parameters),
            zero_entries: tables.dimensions.map(|table| fix_word(table[0])),
        };
        if tfm.design_size < ONE_POINT {
            return Err(TfmError::DesignSize);
        }
        if !tfm.loads_at(tfm.design_size) {
            return Err(TfmError::Dimension);
        }
        tfm.check_lig_kern()?;
        tfm.check_recipes()?;
        if tfm.chars.is_empty() {
            tfm.first_char = 1;
        }
        Ok(tfm)
    }

    /// TeX's one check that depends on the size: the dimension tables start with zero *after* scaling (TeX §571).
    pub fn loads_at(&self, size: i32) -> bool {
        self.zero_entries.iter().all(|entry| entry.scale(size) == 0)
    }

    pub fn checksum(&self) -> u32 {
        self.checksum
    }

    /// In scaled points.
    pub fn design_size(&self) -> i32 {
        self.design_size
    }

    /// The first and the last code, or `(1, 0)` for an empty font.
    pub fn char_range(&self) -> (u8, u8) {
        (self.first_char, (usize::from(self.first_char) + self.chars.len() - 1) as u8)
    }

    #[inline]
    pub fn char(&self, code: u8) -> Option<TfmChar> {
        *self.chars.get(usize::from(code.checked_sub(self.first_char)?))?
    }

    pub fn lig_kern(&self) -> &[LigKernStep] {
        &self.lig_kern
    }

    pub fn kerns(&self) -> &[FixWord] {
        &self.kerns
    }

    pub fn recipes(&self) -> &[Recipe] {
        &self.recipes
    }

    /// As in the file. The first is the slant, a pure number.
    pub fn parameters(&self) -> &[FixWord] {
        &self.parameters
    }

    /// The code that stands for the right edge of a word.
    pub fn boundary_char(&self) -> Option<u8> {
        self.lig_kern.first().filter(|step| step.skip == BOUNDARY).map(|step| step.next)
    }

    /// Where the program for the left edge of a word starts.
    pub fn boundary_program(&self) -> Option<u16> {
        self.lig_kern.last().filter(|step| step.skip == BOUNDARY).map(|step| step.target())
    }

    fn has(&self, code: u8) -> bool {
        self.char(code).is_some()
    }

    /// TeX §573.
    fn check_lig_kern(&self) -> Result<(), TfmError> {
        let count = self.lig_kern.len();
        let is_valid = |index: usize, step: LigKernStep| {
            if step.skip > STOP {
                return usize::from(step.target()) < count;
            }
            let result_exists = match step.op {
                ..KERN => self.has(step.remainder),
                KERN.. => usize::from(step.target() - 256 * u16::from(KERN)) < self.kerns.len(),
            };
            result_exists
                && (self.has(step.next) || self.boundary_char() == Some(step.next))
                && (step.skip == STOP || index + usize::from(step.skip) + 1 < count)
        };
        match self.lig_kern.iter().enumerate().find(|&(index, &step)| !is_valid(index, step)) {
            Some((index, _)) => Err(TfmError::LigKern(index)),
            None => Ok(()),
        }
    }

    /// TeX §574.
    fn check_recipes(&self) -> Result<(), TfmError> {
        let is_valid = |recipe: &Recipe| {
            self.has(recipe.repeat)
                && [recipe.top, recipe.middle, recipe.bottom].into_iter().all(|piece| piece == 0 || self.has(piece))
        };
        self.recipes.iter().all(is_valid).then_some(()).ok_or(TfmError::Recipe)
    }
}

type Word = [u8; 4];

/// The file cut into its tables.
struct Tables<'a> {
    codes: Range<usize>,
    header: &'a [Word],
    chars: &'a [Word],
    /// Widths, heights, depths and italic corrections.
    dimensions: [&'a [Word]; 4],
    lig_kern: &'a [Word],
    kerns: &'a [Word],
    recipes: &'a [Word],
    parameters: &'a [Word],
}

impl<'a> Tables<'a> {
    /// TeX §565.
    fn split(bytes: &'a [u8]) -> Result<Self, TfmError> {
        let (head, body) = bytes.split_first_chunk::<24>().ok_or(TfmError::Truncated)?;
        let sizes: [usize; 12] = std::array::from_fn(|i| usize::from(head[2 * i]) << 8 | usize::from(head[2 * i + 1]));
        let [total, header, first, last, rest @ ..] = sizes;
        let codes = first..last + 1;
        let consistent = sizes.iter().all(|&size| size < 1 << 15)
            && first <= last + 1
            && last <= 255
            && header >= 2
            && !rest[..4].contains(&0)
            && total == 6 + header + codes.len() + rest.iter().sum::<usize>();
        if !consistent {
            return Err(TfmError::TableSizes);
        }
        let mut words = body.as_chunks::<4>().0.get(..total - 6).ok_or(TfmError::Truncated)?;
        let mut take = |count: usize| words.split_off(..count).unwrap_or_default();
        let (header, chars) = (take(header), take(codes.len()));
        let [widths, heights, depths, italics, lig_kern, kerns, recipes, parameters] = rest.map(take);
        let dimensions = [widths, heights, depths, italics];
        Ok(Tables { codes, header, chars, dimensions, lig_kern, kerns, recipes, parameters })
    }

    fn check_dimensions(&self) -> Result<(), TfmError> {
        let after_slant = self.parameters.get(1..).unwrap_or_default();
        let mut lengths = self.dimensions.into_iter().chain([self.kerns, after_slant]).flatten();
        lengths.all(|&word| fix_word(word).is_below_sixteen()).then_some(()).ok_or(TfmError::Dimension)
    }

    fn entry(&self, code: u8) -> Option<Word> {
        self.chars.get(usize::from(code).checked_sub(self.codes.start)?).copied()
    }

    /// The entries of absent characters are checked too (TeX §569).
    fn char(&self, code: u8) -> Result<Option<TfmChar>, TfmError> {
        let invalid = TfmError::Character(code);
        let [width, height_depth, italic_tag, remainder] = self.entry(code).ok_or(invalid)?;
        let dimension = |table: usize, index: u8| {
            self.dimensions[table].get(usize::from(index)).map(|&word| fix_word(word)).ok_or(invalid)
        };
        let metrics = TfmChar {
            width: dimension(0, width)?,
            height: dimension(1, height_depth >> 4)?,
            depth: dimension(2, height_depth & 15)?,
            italic: dimension(3, italic_tag >> 2)?,
            tag: self.tag(code, italic_tag & 3, remainder).ok_or(invalid)?,
        };
        Ok((width != 0).then_some(metrics))
    }

    fn tag(&self, code: u8, tag: u8, remainder: u8) -> Option<CharTag> {
        match tag {
            0 => Some(CharTag::None),
            1 => {
                let first = step(*self.lig_kern.get(usize::from(remainder))?);
                Some(CharTag::LigKern(if first.skip > STOP { first.target() } else { remainder.into() }))
            }
            2 => self.ends_without_cycle(code, remainder).then_some(CharTag::Larger(remainder)),
            _ => (usize::from(remainder) < self.recipes.len()).then_some(CharTag::Extensible(remainder)),
        }
    }

    /// A cycle is found at its highest code. Lower codes were checked before, so the walk ends (TeX §570).
    fn ends_without_cycle(&self, code: u8, mut larger: u8) -> bool {
        loop {
            match self.entry(larger) {
                Some([_, _, tag, next]) if larger < code && tag & 3 == 2 => larger = next,
                Some(_) => return larger != code,
                None => return false,
            }
        }
    }
}

fn fix_word(word: Word) -> FixWord {
    FixWord(i32::from_be_bytes(word))
}

fn fix_words(words: &[Word]) -> Vec<FixWord> {
    words.iter().map(|&word| fix_word(word)).collect()
}

fn step([skip, next, op, remainder]: Word) -> LigKernStep {
    LigKernStep { skip, next, op, remainder }
}

fn recipe([top, middle, bottom, repeat]: Word) -> Recipe {
    Recipe { top, middle, bottom, repeat }
}
