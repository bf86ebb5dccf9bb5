//! Which program the engine stands in for.

use quoin_persist::Persist;

/// Each has all the primitives of the one before.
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
}

impl Dialect {
    #[inline]
    pub(crate) fn is_pdftex(self) -> bool {
        self >= Self::PdfTex
    }

    #[inline]
    pub(crate) fn is_extended(self) -> bool {
        self == Self::Extended
    }
}
