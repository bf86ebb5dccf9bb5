//! What a math list is made of.

use std::sync::Arc;

use quoin_boxes::{BoxNode, Node, Scaled, Span};

use super::Style;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct MathChar {
    pub(crate) family: u8,
    pub(crate) code: u8,
}

/// Where to start looking for a delimiter of the right size. The default is the null delimiter.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Delimiter {
    pub(crate) small: MathChar,
    pub(crate) large: MathChar,
}

/// A nucleus, superscript or subscript.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum Field {
    #[default]
    Empty,
    Char(MathChar),
    Box(Arc<BoxNode>),
    List(Vec<Item>),
}

impl Field {
    pub(crate) fn is_empty(&self) -> bool {
        matches!(self, Self::Empty)
    }
}

/// When an operator's scripts go above and below it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Limits {
    Display,
    Always,
    Never,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum AtomKind {
    Ord,
    Op(Limits),
    Bin,
    Rel,
    Open,
    Close,
    Punct,
    Inner,
    Radical(Delimiter),
    Under,
    Over,
    Accent(MathChar),
    VCenter,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Atom {
    pub(crate) kind: AtomKind,
    pub(crate) nucleus: Field,
    pub(crate) superscript: Field,
    pub(crate) subscript: Field,
    pub(crate) span: Span,
}

impl Atom {
    pub(crate) fn new(kind: AtomKind, nucleus: Field, span: Span) -> Self {
        Self { kind, nucleus, superscript: Field::Empty, subscript: Field::Empty, span }
    }

    pub(crate) fn has_scripts(&self) -> bool {
        !(self.superscript.is_empty() && self.subscript.is_empty())
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Fraction {
    pub(crate) numerator: Vec<Item>,
    /// Absent while it is still being read.
    pub(crate) denominator: Option<Vec<Item>>,
    /// Of the rule. Where it is absent, the font decides.
    pub(crate) thickness: Option<Scaled>,
    pub(crate) left: Delimiter,
    pub(crate) right: Delimiter,
    pub(crate) span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Left,
    Middle,
    Right,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Item {
    /// Glue, a kern, a penalty, a rule, or something else that takes no part in the spacing of atoms.
    Node(Node),
    Atom(Atom),
    Fraction(Box<Fraction>),
    Style(Style),
    /// The lists of a `\mathchoice`, in the order of [`Style`].
    Choice(Box<[Vec<Item>; 4]>),
    /// `\left`, `\middle` or `\right`.
    Boundary {
        side: Side,
        delimiter: Delimiter,
        span: Span,
    },
}
