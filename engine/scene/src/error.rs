//! Why a page, or a part of one, could not be drawn.

/// Nothing was drawn.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum RenderError {
    #[error("cannot draw at {0} dpi: the resolution must be a positive number")]
    Resolution(f64),
    #[error("an image of {width} x {height} pixels is too large: lower the resolution or the paper size")]
    TooLarge { width: u64, height: u64 },
    #[error("cannot encode the page as PNG: {0}")]
    Png(String),
    #[error("there is no page to export")]
    NoPages,
    #[error("the export was cancelled")]
    Cancelled,
}

/// Something is missing from a page whose other contents were drawn.
#[derive(Clone, Debug, PartialEq, Eq, Hash, thiserror::Error)]
#[non_exhaustive]
pub enum Problem {
    #[error("font {font} has no usable metrics, so its spacing is a guess: {reason}")]
    NoMetrics { font: String, reason: String },
    #[error("font {font} cannot be drawn, so boxes stand for its characters: {reason}")]
    NoOutlines { font: String, reason: String },
    #[error("font {font} is not the version that the page was set with: the checksums differ")]
    Checksum { font: String },
    #[error("font {font} has no glyph for character {code}")]
    NoGlyph { font: String, code: u32 },
    #[error("character {code} of the virtual font {font} is left out: it includes itself, or has too many parts")]
    EndlessCharacter { font: String, code: u32 },
    #[error("font {font} is too large to draw at this resolution")]
    FontTooLarge { font: String },
    #[error("specials of the kind `{kind}` are not supported, and are left out")]
    UnknownSpecial { kind: String },
    #[error("a `{kind}` special is left out: {reason}")]
    BadSpecial { kind: String, reason: String },
    #[error("figure {name} cannot be shown: {reason}")]
    Figure { name: String, reason: String },
    #[error("a drawing is left out: it has too many parts, or they are nested too deeply")]
    DrawingTooComplex,
    #[error("a drawing is left out: its PDF operators or objects cannot be read")]
    DrawingUnreadable,
    #[error("some of the document's PDF code is left out: {reason}")]
    BadPdfCode { reason: String },
    #[error("font {font} is damaged, so the PDF file does not have its glyphs")]
    NotEmbedded { font: String },
}
