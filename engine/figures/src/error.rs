//! What can be wrong with a figure.

use quoin_graphics::PictureError;

/// Why a file is no usable figure. The messages follow its name and a colon.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FigureError {
    #[error("it is not a PNG, JPEG, PDF or EPS file")]
    UnknownKind,
    #[error("the file is damaged: {0}")]
    Damaged(String),
    #[error("it has {width} x {height} pixels, and the limit is 134 million in all: scale it down")]
    TooLarge { width: u32, height: u32 },
    #[error("it has no page {page}: the last is page {pages}")]
    NoPage { page: u32, pages: usize },
    #[error("it is protected by a password")]
    Encrypted,
    #[error("it has no %%BoundingBox line")]
    NoBoundingBox,
    #[error("it has too many parts to draw")]
    TooComplex,
    #[error("it has no destination named `{0}`")]
    NoDestination(String),
    #[error("it is an EPS file, which must first be converted to PDF")]
    Unconverted,
    #[error("it is not a {0} file")]
    Unexpected(&'static str),
}

impl FigureError {
    pub(crate) fn cut_short() -> FigureError {
        FigureError::damaged("it ends too soon")
    }

    pub(crate) fn damaged(reason: impl ToString) -> FigureError {
        FigureError::Damaged(reason.to_string().trim().to_owned())
    }
}

impl From<PictureError> for FigureError {
    fn from(error: PictureError) -> FigureError {
        match error {
            PictureError::TooComplex => FigureError::TooComplex,
            PictureError::ImageTooLarge { width, height } => FigureError::TooLarge { width, height },
            PictureError::Unreadable => FigureError::damaged("its page cannot be read"),
        }
    }
}
