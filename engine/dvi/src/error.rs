//! What can be wrong with a DVI file.

/// A fault and where it is.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{fault} at byte {offset}{}", page.map(|page| format!(", so page {page} is left out")).unwrap_or_default())]
#[non_exhaustive]
pub struct ReadError {
    pub fault: Fault,
    /// From the start of the file.
    pub offset: usize,
    /// The page that was lost, counted from 1 among all of the file's pages.
    pub page: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    #[error("not a DVI file: no preamble")]
    NotDvi,
    #[error(
        "neither a standard DVI file nor an XDV file of XeTeX from 2016 on (pTeX writes its own kind): version {0}"
    )]
    Version(u8),
    #[error("the DVI file has a unit or magnification that is not positive")]
    Units,
    #[error("the DVI file is cut short")]
    Truncated,
    #[error("the DVI file has the misplaced or undefined command {0}")]
    Unexpected(u8),
    #[error("the DVI file uses the undefined font {0}")]
    UndefinedFont(i32),
    #[error("the DVI file sets a character before choosing a font")]
    NoFont,
    #[error("the DVI file has a font whose size is not positive")]
    FontSize,
    #[error("the DVI file has unbalanced push and pop commands")]
    Unbalanced,
    #[error("the DVI file has a damaged postamble")]
    Postamble,
    #[error("the XDV file sets a character in a native font, or glyphs in a TFM font")]
    WrongFontKind,
}

impl Fault {
    #[inline]
    pub(crate) fn at(self, offset: usize) -> ReadError {
        ReadError { fault: self, offset, page: None }
    }
}
