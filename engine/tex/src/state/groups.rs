//! The kinds of group, each with what its end needs to know.

use quoin_boxes::pack::Size;
use quoin_boxes::{LeaderKind, Scaled, Span};
use quoin_layout::math::Side;
use quoin_persist::Persist;

use crate::language::SourceLine;

#[derive(Clone, Copy, Debug, PartialEq, Persist)]
pub(crate) struct Group {
    pub(crate) kind: GroupKind,
    pub(crate) line: SourceLine,
    /// Counted from 1.
    pub(crate) level: u8,
    /// How many saved values there were when it began.
    pub(super) saved: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Persist)]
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
    MathShift(FormulaKind),
    MathLeft,
}

impl GroupKind {
    /// `\currentgrouptype`.
    pub(crate) fn number(self) -> i32 {
        self.number_and_name().0
    }

    pub(crate) fn name(self) -> &'static str {
        self.number_and_name().1
    }

    fn number_and_name(self) -> (i32, &'static str) {
        match self {
            Self::Simple => (1, "simple"),
            Self::HBox(_, false) => (2, "hbox"),
            Self::HBox(_, true) => (3, "adjusted hbox"),
            Self::VBox(_) => (4, "vbox"),
            Self::VTop(_) => (5, "vtop"),
            Self::Align => (6, "align"),
            Self::NoAlign => (7, "no align"),
            Self::Output => (8, "output"),
            Self::MathField(_) => (9, "math"),
            Self::Discretionary(_) => (10, "disc"),
            Self::Insert(..) => (11, "insert"),
            Self::VCenter(..) => (12, "vcenter"),
            Self::MathChoice(_) => (13, "math choice"),
            Self::SemiSimple => (14, "semi simple"),
            Self::MathShift(_) => (15, "math shift"),
            Self::MathLeft => (16, "math left"),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Persist)]
pub(crate) enum FormulaKind {
    Inline,
    Display,
    EquationNumber(Side),
}

#[derive(Clone, Copy, Debug, PartialEq, Persist)]
pub(crate) struct BoxRequest {
    pub(crate) destination: Destination,
    pub(crate) size: Size,
    pub(crate) span: Span,
}

/// What is to become of a box.
#[derive(Clone, Copy, Debug, PartialEq, Persist)]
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

#[derive(Clone, Copy, Debug, PartialEq, Persist)]
pub(crate) enum AtomPart {
    Nucleus,
    Superscript,
    Subscript,
}
