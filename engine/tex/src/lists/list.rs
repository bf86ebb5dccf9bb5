//! One list that is being built.

use quoin_boxes::{BoxNode, GlueSet, GlueSpec, MathKind, Node, Scaled, Span};
use quoin_layout::hyphenation::Language;
use quoin_layout::math::{Fraction, Item};
use quoin_persist::Persist;

use super::mode::Mode;
use crate::language::{Skip, SourceLine};
use crate::state::Environment;

/// The shape of the line before a display. In text with a direction the display's lines take it on, so that they are
/// mirrored like the paragraph's.
#[derive(Clone, Debug, PartialEq, Persist)]
pub(crate) struct LineShape {
    pub(crate) width: Scaled,
    pub(crate) shift: Scaled,
    pub(crate) glue: GlueSet,
    pub(crate) left_skip: GlueSpec,
    pub(crate) right_skip: GlueSpec,
}

impl LineShape {
    pub(crate) fn of(env: &Environment, line: &BoxNode) -> Self {
        let (left_skip, right_skip) = (env.skip(Skip::Left), env.skip(Skip::Right));
        Self { width: line.width, shift: line.shift, glue: line.glue, left_skip, right_skip }
    }
}

#[derive(Clone, Debug, PartialEq, Persist)]
pub(crate) struct List {
    pub(crate) mode: Mode,
    /// The content, outside math.
    pub(crate) nodes: Vec<Node>,
    /// The content, in math.
    pub(crate) items: Vec<Item>,
    /// A fraction whose denominator `items` will be.
    pub(crate) fraction: Option<Box<Fraction>>,
    /// In a display under e-TeX, that of the line before it.
    pub(crate) line_before: Option<Box<LineShape>>,
    pub(crate) prev_depth: Scaled,
    /// `\prevgraf`.
    pub(crate) lines: i32,
    pub(crate) space_factor: i32,
    /// The language at the start of a paragraph, and the number of the present one.
    pub(crate) first_language: Language,
    pub(crate) language: u8,
    /// In a vertical list, the ends of the TeX--XeT segments that a display has interrupted, outermost first.
    pub(crate) open_segments: Vec<MathKind>,
    /// Where the list began, as messages name it and as diagnostics do.
    pub(crate) line: SourceLine,
    pub(crate) span: Span,
    pub(crate) is_output: bool,
    /// The list is that of a `\vadjust pre`.
    pub(crate) goes_before_line: bool,
}

impl List {
    pub(crate) fn new(mode: Mode, line: SourceLine, span: Span) -> Self {
        Self {
            mode,
            nodes: Vec::new(),
            items: Vec::new(),
            fraction: None,
            line_before: None,
            prev_depth: Environment::IGNORE_DEPTH,
            lines: 0,
            space_factor: 1000,
            first_language: Language::default(),
            language: 0,
            open_segments: Vec::new(),
            line,
            span,
            is_output: false,
            goes_before_line: false,
        }
    }

    /// Appends a node, in any mode.
    #[inline]
    pub(crate) fn push(&mut self, node: Node) {
        if self.mode.is_math() { self.items.push(Item::Node(node)) } else { self.nodes.push(node) }
    }

    /// The last thing in the list, in any mode, if it is a node.
    pub(crate) fn last_node(&self) -> Option<&Node> {
        match self.items.last() {
            Some(Item::Node(node)) => Some(node),
            Some(_) => None,
            None => self.nodes.last(),
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.nodes.len() + self.items.len()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.len() == 0
    }
}
