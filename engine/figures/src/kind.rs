//! What kind of figure a file holds.

use crate::{eps, png};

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
        if start.starts_with(png::SIGNATURE) {
            Some(FigureKind::Png)
        } else if start.starts_with(b"\xff\xd8") {
            Some(FigureKind::Jpeg)
        } else if start.trim_ascii_start().starts_with(b"%!") || start.starts_with(eps::PREVIEW_SIGNATURE) {
            Some(FigureKind::Eps)
        } else {
            start.windows(5).any(|window| window == b"%PDF-").then_some(FigureKind::Pdf)
        }
    }
}
