//! The kinds of group, each with what its end needs to know.

use quoin_boxes::{LeaderKind, Scaled, Span};

use crate::input::Line;
use crate::math::Side;
use crate::pack::Size;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Group {
    pub(crate) kind: GroupKind,
    pub(crate) line: Line,
    /// How many saved values there were when it began.
    pub(super) saved: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum GroupKind {
    Simple,
    /// `\begingroup`.
    SemiSimple,
    /// The flag says that inserts, marks and `\vadjust` leave the box for the vertical list around it.
    HBox(BoxRequest, bool),
    VBox(BoxRequest),
    VTop(BoxRequest),
    VCenter(Size, Span),
    /// There is one around a whole alignment, and one around each cell.
    Align,
    NoAlign,
    Output,
    /// `None` for `\vadjust`.
    Insert(Option<u8>, Span),
    /// With the number of parts already read.
    Discretionary(u8),
    MathChoice(u8),
    MathField(AtomPart),
    /// With the side of the equation number, in the group of one.
    MathShift(Option<Side>),
    MathLeft,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct BoxRequest {
    pub(crate) destination: Destination,
    pub(crate) size: Size,
    pub(crate) span: Span,
}

/// What is to become of a box.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Destination {
    /// With this shift.
    List(Scaled),
    Register {
        number: u16,
        global: bool,
    },
    ShipOut,
    Leaders(LeaderKind),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum AtomPart {
    Nucleus,
    Superscript,
    Subscript,
}
