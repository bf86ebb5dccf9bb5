//! Where in the source each piece of a page's ink came from.

use quoin_boxes::Span;

/// A character or a rule, with its place in the source and on the paper. Lengths are TeX points from the paper's top
/// left corner.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SourcedInk {
    /// What a format made has none.
    pub span: Span,
    /// Its own span, or else that of the nearest box around it that has one.
    pub nearest_span: Span,
    /// The byte that was typed for a character, or the first for a ligature.
    pub typed: Option<u8>,
    /// Left, top, width and height. The last two are not negative.
    pub area_pt: [f64; 4],
    /// The same, but a character's is as tall as its line.
    pub reach_pt: [f64; 4],
    /// Its line runs up or down the paper.
    pub is_sideways: bool,
    /// It keeps its room but is not shown, like text that a slide uncovers later.
    pub is_hidden: bool,
}
