//! Which program the engine stands in for.

use quoin_persist::Persist;

use super::characters::Encoding;

/// Each of the first three has all the primitives of the one before. XeTeX has e-TeX's, and only a few of pdfTeX's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Persist)]
#[non_exhaustive]
pub enum Dialect {
    /// Knuth's TeX.
    #[default]
    Tex,
    /// pdfTeX writing DVI.
    PdfTex,
    /// The same with e-TeX's extensions, as under `latex` and `etex`.
    Extended,
    /// XeTeX writing XDV, always with e-TeX's extensions.
    XeTex,
}

impl Dialect {
    #[inline]
    pub(crate) fn is_pdftex(self) -> bool {
        matches!(self, Self::PdfTex | Self::Extended)
    }

    #[inline]
    pub(crate) fn is_extended(self) -> bool {
        matches!(self, Self::Extended | Self::XeTex)
    }

    #[inline]
    pub(crate) fn is_xetex(self) -> bool {
        self == Self::XeTex
    }

    /// Whether it has what TeX Live adds to all its engines but Knuth's, such as `\showstream` and `\vadjust pre`.
    #[inline]
    pub(crate) fn is_modern(self) -> bool {
        self != Self::Tex
    }

    #[inline]
    pub(crate) fn encoding(self) -> Encoding {
        if self.is_xetex() { Encoding::Utf8 } else { Encoding::Bytes }
    }
}

/// The dialects that have a primitive.
#[derive(Clone, Copy, Debug)]
pub(super) enum Scope {
    Tex,
    Extended,
    PdfTex,
    /// pdfTeX with e-TeX's extensions.
    ExtendedPdfTex,
    XeTex,
    /// See [`Dialect::is_modern`].
    Modern,
}

impl Scope {
    pub(super) fn includes(self, dialect: Dialect) -> bool {
        match self {
            Self::Tex => true,
            Self::Extended => dialect.is_extended(),
            Self::PdfTex => dialect.is_pdftex(),
            Self::ExtendedPdfTex => dialect == Dialect::Extended,
            Self::XeTex => dialect.is_xetex(),
            Self::Modern => dialect.is_modern(),
        }
    }
}
