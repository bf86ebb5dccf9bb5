//! Formulas: their trees, how operators bind, and how trees become boxes.
//!
//! A formula is read whole before any of it is set, since an `\over` changes the size of what came before it. Each tree
//! knows its depth, and one that is too deep is refused before layout, which is recursive.

mod delimiters;
mod layout;
mod parse;

use quoin_boxes::{BoxNode, FontId, Glue, Scaled, Span};

pub(crate) use self::delimiters::is_delimiter;
pub(crate) use self::layout::FormulaLayout;
pub(crate) use self::parse::{Element, parse};
use crate::characters::Class;
use crate::layout::hlist::HItem;
use crate::tokens::primitives::Bar;

/// The memo's A to E.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) enum MathMode {
    Display,
    Text,
    /// Superscripts are lower.
    Cramped,
    Script,
    ScriptScript,
}

impl MathMode {
    /// Which font of a family it uses.
    fn size(self) -> usize {
        (self as usize).saturating_sub(Self::Cramped as usize)
    }

    fn of_scripts(self) -> Self {
        if self < Self::Script { Self::Script } else { Self::ScriptScript }
    }

    fn of_fraction(self) -> [Self; 2] {
        if self == Self::Display { [Self::Text, Self::Cramped] } else { [self.of_scripts(); 2] }
    }

    fn under_bar(self) -> Self {
        if self < Self::Cramped { Self::Cramped } else { self }
    }
}

/// Three sizes of a font.
pub(crate) type Family = [FontId; 3];

#[derive(Clone)]
pub(crate) enum Shape {
    Glyph(Family, u8),
    /// A sign that is large in a display.
    Large(Family, u8),
    /// One size up from the usual.
    Big(char),
    Space(Family),
    Box(BoxNode),
    /// An alignment, which is centred on the axis.
    Table(BoxNode),
    /// Glue, or a place to break. It has no part in the spacing of what is around it.
    Gap(HItem),
    List(Vec<Tree>),
    /// Its characters are set close, as in text.
    Word(Vec<Tree>),
    Scripts {
        base: Box<Tree>,
        sub: Option<Box<Tree>>,
        sup: Option<Box<Tree>>,
    },
    Fraction(Bar, Box<[Tree; 2]>),
    Root(Box<Tree>),
    Overline(Box<Tree>),
    Underline(Box<Tree>),
    Group([char; 2], Box<Tree>),
    Shifted(Scaled, Box<Tree>),
}

#[derive(Clone)]
pub(crate) struct Tree {
    pub(crate) shape: Shape,
    pub(crate) class: Class,
    /// In a display, its scripts go above and below it.
    pub(crate) has_limits: bool,
    /// How many levels of trees it has.
    pub(crate) depth: usize,
    pub(crate) span: Span,
}

impl Tree {
    pub(crate) fn new(shape: Shape, span: Span) -> Self {
        let deepest = |trees: &[Tree]| trees.iter().map(|tree| tree.depth).max().unwrap_or(0);
        let inside = match &shape {
            Shape::List(trees) | Shape::Word(trees) => deepest(trees),
            Shape::Fraction(_, parts) => deepest(&**parts),
            Shape::Scripts { base, sub, sup } => sub.iter().chain(sup).fold(base.depth, |most, it| most.max(it.depth)),
            Shape::Root(tree) | Shape::Overline(tree) | Shape::Underline(tree) => tree.depth,
            Shape::Group(_, tree) | Shape::Shifted(_, tree) => tree.depth,
            _ => 0,
        };
        Self { shape, class: Class::Ordinary, has_limits: false, depth: inside + 1, span }
    }

    pub(crate) fn empty(span: Span) -> Self {
        Self::new(Shape::List(Vec::new()), span)
    }

    pub(crate) fn glue(glue: Glue, may_break: bool) -> Self {
        Self::new(Shape::Gap(HItem::Glue(glue, may_break)), glue.span)
    }

    pub(crate) fn with_class(self, class: Class) -> Self {
        Self { class, ..self }
    }
}

#[test]
fn the_modes_of_sons_are_those_of_the_memos_table() {
    use MathMode::*;
    let letter = |mode: MathMode| char::from(b'A' + mode as u8);
    let row = |mode: MathMode| {
        let [numerator, denominator] = mode.of_fraction().map(letter);
        format!("{} {numerator}{denominator} {} {}", letter(mode.of_scripts()), letter(mode.under_bar()), mode.size())
    };
    let rows = [Display, Text, Cramped, Script, ScriptScript].map(row);
    assert_eq!(rows, ["D BC C 0", "D DD C 0", "D DD C 0", "E EE D 1", "E EE E 2"]);
}
