//! How large a figure is.

use crate::kind::FigureKind;

/// What TeX needs to know of a figure to make room for it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FigureSize {
    pub kind: FigureKind,
    /// Left, bottom, right and top in big points: `extractbb`'s `%%HiResBoundingBox`, or an EPS file's `%%BoundingBox`.
    pub bounds: [f64; 4],
    /// 1, except in a PDF file.
    pub pages: usize,
}
