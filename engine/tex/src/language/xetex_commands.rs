//! What tells apart XeTeX's own commands, and the numbers that stand for its math characters.

use quoin_persist::Persist;

/// A command that adds to a list, or changes how text is read.
#[derive(Clone, Copy, Debug, PartialEq, Persist)]
pub(crate) enum XetexAction {
    Glyph,
    Picture,
    PdfPicture,
    InputEncoding,
    DefaultEncoding,
    LineBreakLocale,
}

#[derive(Clone, Copy, Debug, PartialEq, Persist)]
pub(crate) enum XetexExpandable {
    Revision,
    Character,
    CharacterWithCategory,
    GlyphName,
    /// These three are about AAT and Graphite fonts.
    VariationName,
    FeatureName,
    SelectorName,
}

#[derive(Clone, Copy, Debug, PartialEq, Persist)]
pub(crate) enum XetexQuery {
    Version,
    PdfPageCount,
    FontType,
    FirstChar,
    LastChar,
    GlyphCount,
    GlyphOfChar,
    GlyphOfName,
    GlyphBounds,
    ScriptCount,
    ScriptTag,
    LanguageCount,
    LanguageTag,
    OpenTypeFeatureCount,
    FeatureTag,
    /// From here on they are about AAT and Graphite fonts.
    VariationCount,
    Variation,
    VariationMin,
    VariationMax,
    VariationDefault,
    VariationOfName,
    FeatureCount,
    FeatureCode,
    FeatureOfName,
    IsExclusiveFeature,
    SelectorCount,
    SelectorCode,
    SelectorOfName,
    IsDefaultSelector,
}

/// How a math character or a delimiter is written.
#[derive(Clone, Copy, Debug, PartialEq, Persist)]
pub(crate) enum Notation {
    /// As one number in TeX's own form.
    Classic,
    /// As a class, a family and a character, such as after `\Umathchar`.
    Parts,
    /// As one number in XeTeX's form.
    Number,
}

/// A math character in XeTeX's form: from the top, 8 bits of family, 3 of class and 21 of character.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct MathCode(pub(crate) u32);

impl MathCode {
    /// It makes a character act as an active one.
    pub(crate) const ACTIVE: Self = Self(0x1F_FFFF);
    const CLASSIC_ACTIVE: i32 = 0x8000;

    pub(crate) fn new(class: u8, family: u8, character: u32) -> Self {
        Self(u32::from(family) << 24 | u32::from(class) << 21 | character)
    }

    pub(crate) fn from_classic(code: i32) -> Self {
        match code {
            Self::CLASSIC_ACTIVE => Self::ACTIVE,
            _ => Self::new((code >> 12) as u8 & 7, (code >> 8) as u8 & 15, code as u32 & 255),
        }
    }

    /// `None` if its family or character is too large for that form.
    pub(crate) fn to_classic(self) -> Option<i32> {
        let code: u32 = u32::from(self.class()) << 12 | u32::from(self.family()) << 8 | self.character();
        match self.is_active() {
            true => Some(Self::CLASSIC_ACTIVE),
            false => (self.family() < 16 && self.character() < 256).then_some(code as i32),
        }
    }

    pub(crate) fn is_active(self) -> bool {
        self.character() == Self::ACTIVE.0
    }

    pub(crate) fn class(self) -> u8 {
        (self.0 >> 21) as u8 & 7
    }

    pub(crate) fn family(self) -> u8 {
        (self.0 >> 24) as u8
    }

    pub(crate) fn character(self) -> u32 {
        self.0 & Self::ACTIVE.0
    }
}

/// A `\delcode` from this one up has one character of 21 bits, under 8 bits of family.
pub(crate) const UNICODE_DELIMITER: i32 = 1 << 30;

/// Classes of characters, between which `\XeTeXinterchartoks` puts tokens.
pub(crate) mod class {
    /// That of whatever is no character.
    pub(crate) const BOUNDARY: u32 = 4095;
    /// Its characters are passed over.
    pub(crate) const IGNORED: u32 = 4096;

    /// The index of the tokens between two classes.
    pub(crate) fn pair(before: u32, after: u32) -> u32 {
        before * IGNORED + after
    }
}
