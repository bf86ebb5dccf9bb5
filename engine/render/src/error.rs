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
}
