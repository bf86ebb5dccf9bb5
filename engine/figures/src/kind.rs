//! What kind of figure a file holds.

use crate::eps;

pub const PNG_SIGNATURE: &[u8] = b"\x89PNG\r\n\x1a\n";
pub const JBIG2_SIGNATURE: &[u8] = b"\x97JB2\r\n\x1a\n";

/// Told by a file's contents, never by its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FigureKind {
    Png,
    Jpeg,
    Pdf,
    Eps,
}

impl FigureKind {
    /// `None` if it is none of them.
    pub fn of(bytes: &[u8]) -> Option<FigureKind> {
        let start = &bytes[..bytes.len().min(1024)];
        if start.starts_with(PNG_SIGNATURE) {
            Some(FigureKind::Png)
        } else if start.starts_with(b"\xff\xd8") {
            Some(FigureKind::Jpeg)
        } else if eps::is_postscript(start) {
            Some(FigureKind::Eps)
        } else {
            start.windows(5).any(|window| window == b"%PDF-").then_some(FigureKind::Pdf)
        }
    }
}

/// The kinds of file that `\pdfximage` takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ImageKind {
    Png,
    Jpeg,
    Jbig2,
    Pdf,
}

impl ImageKind {
    /// Told by a file's contents. `None` if it is none of them.
    pub fn of(bytes: &[u8]) -> Option<ImageKind> {
        if bytes.starts_with(JBIG2_SIGNATURE) {
            return Some(ImageKind::Jbig2);
        }
        match FigureKind::of(bytes)? {
            FigureKind::Png => Some(ImageKind::Png),
            FigureKind::Jpeg => Some(ImageKind::Jpeg),
            FigureKind::Pdf => Some(ImageKind::Pdf),
            FigureKind::Eps => None,
        }
    }
}
