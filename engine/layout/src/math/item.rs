//! What a math list is made of.

use std::sync::Arc;

use quoin_boxes::{BoxNode, Node, Scaled, Span};
use quoin_persist::Persist;

use super::Style;

/// A character of a family, whose font depends on the style.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Persist)]
pub struct MathChar {
    pub family: u8,
    pub code: u32,
}

/// Where to start looking for a delimiter of the right size. The default is the null delimiter.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Persist)]
pub struct Delimiter {
    pub small: MathChar,
    pub large: MathChar,
}

/// A nucleus, superscript or subscript.
#[derive(Clone, Debug, Default, PartialEq, Persist)]
pub enum Field {
    #[default]
    Empty,
    Char(MathChar),
    Box(Arc<BoxNode>),
    List(Vec<Item>),
}

impl Field {
    /// An empty subformula is not an empty field.
    pub fn is_empty(&self) -> bool {
        matches!(self, Self::Empty)
    }
}

/// When an operator's scripts go above and below it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Persist)]
pub enum Limits {
    Display,
    Always,
    Never,
}

/// The keywords of XeTeX's `\Umathaccent`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Persist)]
pub struct AccentStyle {
    /// It does not grow with its nucleus.
    pub is_fixed: bool,
    pub is_bottom: bool,
}

/// What decides the spaces around an atom, and how its nucleus is set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Persist)]
pub enum AtomKind {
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
    Accent(MathChar, AccentStyle),
    VCenter,
}

/// A nucleus with its scripts.
#[derive(Clone, Debug, PartialEq, Persist)]
pub struct Atom {
    pub kind: AtomKind,
    pub nucleus: Field,
    pub superscript: Field,
    pub subscript: Field,
    pub span: Span,
}

impl Atom {
    /// Without scripts.
    pub fn new(kind: AtomKind, nucleus: Field, span: Span) -> Self {
        Self { kind, nucleus, superscript: Field::Empty, subscript: Field::Empty, span }
    }

    /// Whether it has either of the two.
    pub fn has_scripts(&self) -> bool {
        !(self.superscript.is_empty() && self.subscript.is_empty())
    }
}

/// What `\over` and its kin make.
#[derive(Clone, Debug, PartialEq, Persist)]
pub struct Fraction {
    pub numerator: Vec<Item>,
    /// Absent while it is still being read.
    pub denominator: Option<Vec<Item>>,
    /// Of the rule. Where it is absent, the font decides.
    pub thickness: Option<Scaled>,
    pub left: Delimiter,
    pub right: Delimiter,
    pub span: Span,
}

/// Of a fence or an equation number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Persist)]
pub enum Side {
    Left,
    Middle,
    Right,
}

/// One item of a math list.
#[derive(Clone, Debug, PartialEq, Persist)]
pub enum Item {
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
