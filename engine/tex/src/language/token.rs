//! Tokens, 32 bits each.
//!
//! A character token has bits to spare, and keeps in them a *stamp*: the low bits of its offset in the source file.
//! That is how text finds its way back to where it was typed after passing through macro arguments. Stamps mean
//! nothing to the language, so tokens are compared with [`Token::is`], and macro bodies have none, but for
//! the links between their arguments.
//!
//! | Token | Bits 31 to 29 | 28 to 20 | 19 to 12 | 11 to 8 | 7 to 0 |
//! | --- | --- | --- | --- | --- | --- |
//! | Symbol | 1, and its number | | | | |
//! | Character below 256 | 00, and 18 bits of stamp | | | Category | Code |
//! | *Wide* character below 65,536 | 010 | A short stamp | High byte | Category | Low byte |
//! | Any other | 011 | Plane | High byte | Category | Low byte |
//!
//! A short stamp fits many places, so it is traced by looking for the character itself in the source.

use std::rc::Rc;

use quoin_boxes::FontId;
use quoin_layout::fonts::FontTable;
use quoin_persist::Persist;

pub(crate) type TokenList = Rc<[Token]>;

/// What `\catcode` assigns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Persist)]
pub(crate) enum Category {
    Escape,
    BeginGroup,
    EndGroup,
    MathShift,
    Tab,
    EndOfLine,
    Parameter,
    Superscript,
    Subscript,
    Ignored,
    Space,
    Letter,
    Other,
    Active,
    Comment,
    Invalid,
}

impl Category {
    #[inline]
    pub(crate) const fn from_code(code: u32) -> Self {
        // A `match` may become a jump by table, which the processor cannot foresee.
        use Category::*;
        const ALL: [Category; 16] = [
            Escape,
            BeginGroup,
            EndGroup,
            MathShift,
            Tab,
            EndOfLine,
            Parameter,
            Superscript,
            Subscript,
            Ignored,
            Space,
            Letter,
            Other,
            Active,
            Comment,
            Invalid,
        ];
        ALL[code as usize % ALL.len()]
    }
}

/// A control sequence or an active character. The numbering is part of the format of dumps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Persist)]
pub(crate) struct Symbol(pub(crate) u32);

/// How a symbol is spelled.
#[derive(Clone, Copy)]
pub(crate) enum Spelling {
    Active(u32),
    Single(u32),
    Empty,
    /// One that the engine inserts, and that a document cannot redefine.
    Frozen(&'static str),
    /// What `\the\font` yields.
    Font(FontId),
    /// The index of a longer name.
    Word(usize),
}

impl Symbol {
    pub(crate) const EMPTY: Self = Self(512);
    pub(crate) const INACCESSIBLE: Self = Self(513);
    pub(crate) const CR: Self = Self(514);
    pub(crate) const END_GROUP: Self = Self(515);
    pub(crate) const RIGHT: Self = Self(516);
    pub(crate) const FI: Self = Self(517);
    pub(crate) const END_TEMPLATE: Self = Self(518);
    pub(crate) const END_CELL: Self = Self(519);
    pub(crate) const RELAX: Self = Self(520);
    pub(crate) const END_WRITE: Self = Self(521);
    /// Stands before a token that `\noexpand` has shielded.
    pub(crate) const SHIELD: Self = Self(522);
    const FROZEN_NAMES: [&str; 10] = [
        "inaccessible",
        "cr",
        "endgroup",
        "right",
        "fi",
        "endtemplate",
        "endtemplate",
        "relax",
        "endwrite",
        "notexpanded:",
    ];
    const FIRST_FONT: u32 = 576;
    const FIRST_WORD: u32 = Self::FIRST_FONT + FontTable::CAPACITY as u32 + 24;
    /// The first name that every engine learns.
    pub(crate) const PAR: Self = Self::word(0);
    pub(crate) const WRITE: Self = Self::word(1);

    pub(crate) const fn active(code: u8) -> Self {
        Self(code as u32)
    }

    pub(crate) const fn single(code: u8) -> Self {
        Self(256 + code as u32)
    }

    pub(crate) const fn font(font: FontId) -> Self {
        Self(Self::FIRST_FONT + font.0 as u32)
    }

    pub(crate) const fn word(index: usize) -> Self {
        Self(Self::FIRST_WORD + index as u32)
    }

    /// XeTeX's characters above 127 are kept among the longer names. `Environment::spelling` tells those apart.
    pub(crate) fn fixed_spelling(self) -> Spelling {
        match self.0 {
            code @ ..256 => Spelling::Active(code),
            code @ 256..512 => Spelling::Single(code - 256),
            512 => Spelling::Empty,
            index @ 513..Self::FIRST_FONT => {
                Spelling::Frozen(Self::FROZEN_NAMES.get(index as usize - 513).unwrap_or(&"IMPOSSIBLE."))
            }
            index @ Self::FIRST_FONT..Self::FIRST_WORD => Spelling::Font(FontId((index - Self::FIRST_FONT) as u16)),
            index => Spelling::Word((index - Self::FIRST_WORD) as usize),
        }
    }

    #[inline]
    pub(crate) fn is_definable(self) -> bool {
        self <= Self::INACCESSIBLE || self.0 >= Self::FIRST_WORD
    }

    #[inline]
    pub(crate) const fn token(self) -> Token {
        Token(self.0 | Token::SYMBOL)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Persist)]
pub(crate) struct Token(pub(crate) u32);

impl Token {
    const SYMBOL: u32 = 1 << 31;
    const WIDE: u32 = 1 << 30;
    const ASTRAL: u32 = 1 << 29;
    const SHORT_STAMP_SHIFT: u32 = 20;
    const CHARACTER_BITS: u32 = 12;
    /// Offsets are kept modulo this. A stamp of zero is none.
    pub(crate) const STAMP_RANGE: u32 = 1 << 18;

    /// What the end of a `\read` line yields.
    pub(crate) const END_OF_LINE: Self = Self(0);
    pub(crate) const SPACE: Self = Self::character(Category::Space, b' ');
    pub(crate) const OPEN: Self = Self::character(Category::BeginGroup, b'{');
    pub(crate) const CLOSE: Self = Self::character(Category::EndGroup, b'}');
    pub(crate) const DOLLAR: Self = Self::character(Category::MathShift, b'$');
    pub(crate) const PAR: Self = Symbol::PAR.token();

    // The parts of a macro borrow the categories that no token can have.
    pub(crate) const PARAMETER: Category = Category::Active;
    pub(crate) const ARGUMENT: Category = Category::EndOfLine;
    /// Divides a macro's parameter text from its body.
    pub(crate) const ARROW: Self = Self::character(Category::Comment, 0);

    #[inline]
    pub(crate) const fn character(category: Category, code: u8) -> Self {
        Self((category as u32) << 8 | code as u32)
    }

    /// A character of any size.
    #[inline]
    pub(crate) const fn unicode(category: Category, code: u32) -> Self {
        let size: u32 = match code {
            ..0x100 => 0,
            0x100..0x1_0000 => Self::WIDE,
            _ => Self::WIDE | Self::ASTRAL,
        };
        Self(Self::character(category, code as u8).0 | code >> 8 << Self::CHARACTER_BITS | size)
    }

    pub(crate) const fn wide_other(code: u32) -> Self {
        Self::unicode(Category::Other, code)
    }

    pub(crate) const fn other(code: u8) -> Self {
        Self::character(Category::Other, code)
    }

    /// As `\string` and `\the` make them.
    #[inline]
    pub(crate) fn printed(code: u8) -> Self {
        if code == b' ' { Self::SPACE } else { Self::other(code) }
    }

    #[inline]
    pub(crate) fn symbol(self) -> Option<Symbol> {
        (self.0 & Self::SYMBOL != 0).then_some(Symbol(self.0 & !Self::SYMBOL))
    }

    /// Only meaningful for a character token.
    #[inline]
    pub(crate) fn category(self) -> Category {
        Category::from_code(self.0 >> 8)
    }

    /// Whether this is a character above 255.
    #[inline]
    pub(crate) fn is_wide(self) -> bool {
        self.0 >> 30 == 1
    }

    /// Only meaningful for a character token.
    #[inline]
    pub(crate) fn code(self) -> u32 {
        let high: u32 = if self.is_wide() { (self.bare().0 & (Self::ASTRAL - 1)) >> Self::CHARACTER_BITS } else { 0 };
        high << 8 | self.0 & 0xFF
    }

    /// The code, or 255 for any above that. It is enough for comparing with ASCII.
    #[inline]
    pub(crate) fn byte(self) -> u8 {
        self.0 as u8 | self.spread(Self::WIDE) as u8
    }

    /// All ones if the token has this bit.
    #[inline]
    fn spread(self, bit: u32) -> u32 {
        ((self.0 << bit.leading_zeros()) as i32 >> 31) as u32
    }

    /// Whether this is an explicit character of that category.
    #[inline]
    pub(crate) fn has(self, category: Category) -> bool {
        self.0 & (Self::SYMBOL | 0xF00) == (category as u32) << 8
    }

    /// Whether this is a letter, an other character or a space.
    #[inline]
    pub(crate) fn is_text(self) -> bool {
        self.symbol().is_none() && matches!(self.category(), Category::Space | Category::Letter | Category::Other)
    }

    #[inline]
    pub(crate) fn with_code(self, code: u32) -> Self {
        match u8::try_from(code) {
            Ok(byte) if !self.is_wide() => Self(self.0 & !0xFF | u32::from(byte)),
            _ if code == self.code() => self,
            _ => Self::unicode(self.category(), code),
        }
    }

    /// For a character below 256.
    #[inline]
    pub(crate) fn stamped(self, offset: u32) -> Self {
        Self(self.0 | (offset % Self::STAMP_RANGE) << Self::CHARACTER_BITS)
    }

    /// For a character of any size.
    pub(crate) fn stamped_as_fits(self, offset: u32) -> Self {
        match self.code() {
            ..0x100 => self.stamped(offset),
            0x100..0x1_0000 => Self(self.0 | Self::short_stamp_for(offset) << Self::SHORT_STAMP_SHIFT),
            _ => self,
        }
    }

    #[inline]
    pub(crate) fn stamp(self) -> u32 {
        if self.0 >= Self::WIDE { 0 } else { self.0 >> Self::CHARACTER_BITS }
    }

    /// That of a wide character, or zero.
    pub(crate) fn short_stamp(self) -> u32 {
        if self.is_wide() { (self.0 ^ self.bare().0) >> Self::SHORT_STAMP_SHIFT } else { 0 }
    }

    pub(crate) fn short_stamp_for(offset: u32) -> u32 {
        1 + offset % 511
    }

    /// Without its stamp.
    #[inline]
    pub(crate) fn bare(self) -> Self {
        Self(self.0 & self.mask())
    }

    /// Whether this is the same token as `bare`, which has no stamp.
    #[inline]
    pub(crate) fn is(self, bare: Self) -> bool {
        self.0 & bare.mask() == bare.0
    }

    /// Tells the tokens that are the same as this one, which has no stamp.
    #[inline]
    pub(crate) fn matcher(self) -> impl Fn(Self) -> bool {
        let mask = self.mask();
        move |token| token.0 & mask == self.0
    }

    /// The bits that tell other tokens from this one.
    #[inline]
    fn mask(self) -> u32 {
        let of_wide: u32 = self.spread(Self::WIDE) & (Self::ASTRAL | 0xF_F000 | self.spread(Self::ASTRAL));
        self.spread(Self::SYMBOL) | Self::SYMBOL | Self::WIDE | of_wide | 0xFFF
    }

    /// What the token adds to the number of open braces.
    #[inline]
    pub(crate) fn braces(self) -> i32 {
        i32::from(self.has(Category::BeginGroup)) - i32::from(self.has(Category::EndGroup))
    }
}

pub(crate) fn bare_list(tokens: &[Token]) -> TokenList {
    tokens.iter().map(|token| token.bare()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stamp_does_not_change_the_token() {
        let token = Token::other(b'x').stamped(Token::STAMP_RANGE + 7);
        assert!(token.is(Token::other(b'x')) && token.has(Category::Other));
        assert_eq!((token.stamp(), token.byte(), token.symbol()), (7, b'x', None));
    }

    #[test]
    fn a_wide_character_is_not_its_low_byte() {
        for code in [0x178, 0x4E78, 0xFFFF, 0x1_0078, 0x10_FFFF] {
            let bare = Token::wide_other(code);
            let token = bare.stamped_as_fits(1000);
            assert_eq!((token.code(), token.byte(), token.bare(), token.stamp()), (code, 255, bare, 0));
            assert!(token.is(bare) && token.has(Category::Other) && !token.is(Token::other(code as u8)));
            assert_eq!(token.short_stamp(), if code < 0x1_0000 { Token::short_stamp_for(1000) } else { 0 });
        }
    }
}
