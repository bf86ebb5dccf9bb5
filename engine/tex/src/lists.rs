//! The lists being built, one inside another, and the mode of each.

use quoin_boxes::{BoxId, MathKind, Node, Scaled, Span};

use crate::errors;
use crate::input::Line;
use crate::linebreak::Language;
use crate::machine::{Flow, Tex};
use crate::math::{Fraction, Item};
use crate::state::Environment;
use crate::state::parameters::Dimen;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Mode {
    Vertical,
    InternalVertical,
    Horizontal,
    RestrictedHorizontal,
    DisplayMath,
    Math,
    /// While the text of a `\write` is expanded.
    None,
}

impl Mode {
    #[inline(always)]
    pub(crate) fn is_vertical(self) -> bool {
        matches!(self, Self::Vertical | Self::InternalVertical)
    }

    #[inline(always)]
    pub(crate) fn is_horizontal(self) -> bool {
        matches!(self, Self::Horizontal | Self::RestrictedHorizontal)
    }

    #[inline(always)]
    pub(crate) fn is_math(self) -> bool {
        matches!(self, Self::DisplayMath | Self::Math)
    }

    pub(crate) fn is_inner(self) -> bool {
        matches!(self, Self::InternalVertical | Self::RestrictedHorizontal | Self::Math)
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Vertical => "vertical mode",
            Self::InternalVertical => "internal vertical mode",
            Self::Horizontal => "horizontal mode",
            Self::RestrictedHorizontal => "restricted horizontal mode",
            Self::DisplayMath => "display math mode",
            Self::Math => "math mode",
            Self::None => "no mode",
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct List {
    pub(crate) mode: Mode,
    /// The content, outside math.
    pub(crate) nodes: Vec<Node>,
    /// The content, in math.
    pub(crate) items: Vec<Item>,
    /// A fraction whose denominator `items` will be.
    pub(crate) fraction: Option<Box<Fraction>>,
    /// In a display under e-TeX, that of the line before it.
    pub(crate) line_before: Option<Box<crate::control::formula::LineShape>>,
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
    pub(crate) line: Line,
    pub(crate) span: Span,
    pub(crate) is_output: bool,
    /// The list is that of a `\vadjust pre`.
    pub(crate) goes_before_line: bool,
}

/// Makes an item in its place. `push` puts it together on the stack first, and the copy stalls the processor.
#[inline(always)]
pub(crate) fn add<T>(items: &mut Vec<T>, make: impl FnOnce() -> T) {
    items.extend(std::iter::once_with(make));
}

impl List {
    const IGNORE_DEPTH: Scaled = Scaled(-1000 << 16);

    pub(crate) fn new(mode: Mode, line: Line, span: Span) -> Self {
        Self {
            mode,
            nodes: Vec::new(),
            items: Vec::new(),
            fraction: None,
            line_before: None,
            prev_depth: Self::IGNORE_DEPTH,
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

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Lists {
    pub(crate) current: List,
    /// Outermost first.
    pub(crate) enclosing: Vec<List>,
    /// `\badness`.
    pub(crate) last_badness: i32,
    /// The last box that a diagnostic was about.
    pub(crate) last_reported: Option<BoxId>,
    /// The mode that `\tracingcommands` last named.
    pub(crate) shown_mode: Mode,
}

impl Lists {
    /// TeX Live's limit.
    const MAX_DEPTH: usize = 1000;

    pub(crate) fn new() -> Self {
        let current = List::new(Mode::Vertical, Line::default(), Span::NONE);
        Self { current, enclosing: Vec::new(), last_badness: 0, last_reported: None, shown_mode: Mode::None }
    }

    #[inline(always)]
    pub(crate) fn mode(&self) -> Mode {
        self.current.mode
    }

    /// Ends the current list, and goes back to the one around it.
    pub(crate) fn pop(&mut self) -> List {
        let enclosing = self.enclosing.pop().unwrap_or_else(|| Self::new().current);
        std::mem::replace(&mut self.current, enclosing)
    }

    /// The list whose nodes are the recent contributions to the page.
    pub(crate) fn outermost(&mut self) -> &mut List {
        self.enclosing.first_mut().unwrap_or(&mut self.current)
    }

    /// `\prevgraf`, which belongs to the innermost vertical list.
    pub(crate) fn previous_lines(&mut self) -> &mut i32 {
        let enclosing = self.enclosing.iter_mut().rfind(|list| list.mode.is_vertical());
        match enclosing {
            Some(list) if !self.current.mode.is_vertical() => &mut list.lines,
            _ => &mut self.current.lines,
        }
    }
}

/// The greatest `\prevdepth` that asks for no interline glue.
#[inline]
pub(crate) fn ignored_depth(env: &Environment) -> Scaled {
    if env.dialect.is_pdftex() { env.dimen(Dimen::PdfIgnored) } else { List::IGNORE_DEPTH }
}

/// Begins a new list inside the current one.
pub(crate) fn begin(tex: &mut Tex, mode: Mode) -> Flow {
    if tex.lists.enclosing.len() >= Lists::MAX_DEPTH {
        return errors::overflow(tex, "semantic nest size", Lists::MAX_DEPTH);
    }
    let list = List { prev_depth: ignored_depth(&tex.env), ..List::new(mode, tex.input.line(), tex.here()) };
    tex.lists.enclosing.push(std::mem::replace(&mut tex.lists.current, list));
    Ok(())
}
