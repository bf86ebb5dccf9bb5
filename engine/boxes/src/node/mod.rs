//! The items of horizontal and vertical lists.

mod characters;
mod depth;
pub(crate) mod native;
pub(crate) mod pdf;
mod picture;

use std::sync::Arc;

use quoin_persist::Persist;

use self::depth::DropGuard;
pub use self::depth::nesting;
use self::native::{NativeGlyph, NativeWord};
use self::pdf::PdfWhatsit;
pub use self::picture::Picture;
use crate::arrangement::Arrangement;
use crate::{FontId, Glue, GlueOrder, GlueOrigin, GlueSet, GlueSpec, Scaled, Span};

/// One item of a list. It is 24 bytes long; anything larger is behind a shared pointer.
#[derive(Clone, Debug, PartialEq, Persist)]
#[non_exhaustive]
pub enum Node {
    Char(Char),
    Ligature(Arc<Ligature>),
    Box(Arc<BoxNode>),
    Rule(Rule),
    Glue(Glue),
    Leaders(Arc<Leaders>),
    Kern(Kern),
    Penalty(Penalty),
    /// The span is apart, so that a paragraph's plain hyphens can all share one.
    Discretionary(Arc<Discretionary>, Span),
    Math(MathSwitch),
    Mark(Arc<Mark>),
    Insert(Arc<Insert>),
    /// The vertical material of a `\vadjust`.
    Adjust(Arc<Vec<Node>>),
    /// That of pdfTeX's `\vadjust pre`, which goes above its line.
    PreAdjust(Arc<Vec<Node>>),
    Whatsit(Arc<Whatsit>),
    /// A row or cell of an alignment that is not yet finished. It is never shipped.
    Unset(Arc<Unset>),
    /// A character that pdfTeX's font expansion has widened by some thousandths, which are never zero.
    ExpandedChar(Char, i16),
    /// The same for a ligature.
    ExpandedLigature(Arc<Ligature>, i16),
    NativeWord(Arc<NativeWord>),
    NativeGlyph(Arc<NativeGlyph>),
}

impl Node {
    #[inline]
    pub fn glue(spec: GlueSpec, origin: GlueOrigin, span: Span) -> Self {
        Self::Glue(Glue { spec, origin, span })
    }

    #[inline]
    pub fn kern(width: Scaled, kind: KernKind, span: Span) -> Self {
        Self::Kern(Kern { width, kind, span })
    }

    #[inline]
    pub fn penalty(value: i32, span: Span) -> Self {
        Self::Penalty(Penalty { value, span })
    }

    /// The specification of glue or leaders, which most of TeX treats alike.
    #[inline]
    pub fn as_glue(&self) -> Option<&GlueSpec> {
        match self {
            Self::Glue(glue) => Some(&glue.spec),
            Self::Leaders(leaders) => Some(&leaders.spec),
            _ => None,
        }
    }

    /// Whether the node is of a kind that vanishes after a break. Glue is a place to break only after other kinds.
    #[inline]
    pub fn is_discardable(&self) -> bool {
        matches!(self, Self::Glue(_) | Self::Leaders(_) | Self::Kern(_) | Self::Penalty(_) | Self::Math(_))
    }

    pub fn span(&self) -> Span {
        match self {
            Self::Char(found) | Self::ExpandedChar(found, _) => found.span,
            Self::Ligature(ligature) | Self::ExpandedLigature(ligature, _) => ligature.char.span,
            Self::Box(found) => found.span,
            Self::Rule(rule) => rule.span,
            Self::Glue(glue) => glue.span,
            Self::Leaders(leaders) => leaders.span,
            Self::Kern(kern) => kern.span,
            Self::Penalty(penalty) => penalty.span,
            Self::Discretionary(_, span) => *span,
            Self::Math(switch) => switch.span,
            Self::Mark(mark) => mark.span,
            Self::Insert(insert) => insert.span,
            Self::Adjust(list) | Self::PreAdjust(list) => list.first().map_or(Span::NONE, Self::span),
            Self::Whatsit(whatsit) => whatsit.span,
            Self::Unset(unset) => unset.content.span,
            Self::NativeWord(word) => word.span(),
            Self::NativeGlyph(glyph) => glyph.span,
        }
    }
}

impl From<BoxNode> for Node {
    fn from(found: BoxNode) -> Self {
        Self::Box(Arc::new(found))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Persist)]
pub struct Char {
    pub font: FontId,
    pub code: u8,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Persist)]
pub struct Ligature {
    pub char: Char,
    /// The characters that were typed.
    pub originals: Vec<u8>,
    pub left_boundary: bool,
    pub right_boundary: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Persist)]
pub enum Axis {
    #[default]
    Horizontal,
    Vertical,
}

/// Ties a box to the diagnostic about it, through copying, saving and shipping.
///
/// A running count would make every later state differ once an edit adds a warning, so the identity is the place
/// where the engine was reading, with a count of the reports made there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Persist)]
pub struct BoxId {
    pub span: Span,
    pub serial: u32,
}

/// An hbox or a vbox. The default is an empty hbox.
#[derive(Clone, Debug, Default, Persist)]
#[non_exhaustive]
pub struct BoxNode {
    pub axis: Axis,
    pub width: Scaled,
    pub height: Scaled,
    pub depth: Scaled,
    /// Downwards in a horizontal list, to the right in a vertical one.
    pub shift: Scaled,
    pub glue: GlueSet,
    pub children: Vec<Node>,
    /// The width of an hbox's content, or the height of a vbox's, before its glue was set.
    pub natural: Scaled,
    /// As `\badness` gives it: up to 10,000, and 1,000,000 for an overfull box.
    pub badness: i32,
    /// In a line of a paragraph, how much of its fonts' stretch (up to 1000) or shrink (down to -1000) was asked
    /// for. Each character has its own [`Node::expansion`], and `natural` is the width with those.
    pub expansion_ratio: i16,
    /// How many levels of boxes lie inside this one.
    pub nesting: u16,
    /// Known to have no whatsit, leaders or change of direction at any depth, which spares shipping a search.
    pub is_only_text: bool,
    /// Marks an hbox that holds a display under e-TeX. It is never reversed.
    pub is_display: bool,
    /// Marks a vbox made under `\XeTeXupwardsmode`, whose first child is at the bottom.
    pub is_upwards: bool,
    /// Only on a shipped page, where right-to-left text moves the children.
    pub arrangement: Option<Arc<Arrangement>>,
    /// Present where a diagnostic is about this box.
    pub id: Option<BoxId>,
    pub span: Span,
    /// It has to come after `children`.
    pub(crate) drop_guard: Option<Arc<DropGuard>>,
}

impl BoxNode {
    pub fn empty(axis: Axis, span: Span) -> Self {
        Self { axis, span, ..Self::default() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Persist)]
pub struct Rule {
    pub width: Scaled,
    pub height: Scaled,
    pub depth: Scaled,
    pub span: Span,
}

impl Rule {
    /// Stands for a dimension that extends to the enclosing box.
    pub const RUNNING: Scaled = Scaled(-(1 << 30));
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Persist)]
pub enum LeaderKind {
    Aligned,
    Centered,
    Expanded,
}

#[derive(Clone, Debug, PartialEq, Persist)]
pub struct Leaders {
    pub spec: GlueSpec,
    pub kind: LeaderKind,
    /// A box or a rule.
    pub content: Node,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Persist)]
#[non_exhaustive]
pub enum KernKind {
    /// From a font, or from the layout of a formula.
    Implicit,
    /// `\kern` and `\/`.
    Explicit,
    Accent,
    /// `\mkern`, while it is still in math units.
    Mu,
    /// Lets the first character of a line protrude into the margin.
    LeftMargin,
    RightMargin,
    /// From `\pdfprependkern` or `\pdfappendkern`.
    Automatic,
    /// What `\XeTeXinterwordspaceshaping` adds to a space. It vanishes at a break.
    SpaceAdjustment,
}

#[derive(Clone, Copy, Debug, PartialEq, Persist)]
pub struct Kern {
    pub width: Scaled,
    pub kind: KernKind,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Persist)]
pub struct Penalty {
    pub value: i32,
    pub span: Span,
}

impl Penalty {
    /// No break is taken at this penalty or above; at its negative or below, one is forced.
    pub const INFINITE: i32 = 10_000;
}

#[derive(Clone, Debug, Default, PartialEq, Persist)]
pub struct Discretionary {
    /// A character here without a span has that of the discretionary.
    pub pre_break: Vec<Node>,
    pub post_break: Vec<Node>,
    /// How many of the following nodes are dropped if the break is taken.
    pub replace_count: u16,
}

/// For TeX--XeT each kind begins or ends a segment of a line. A formula is a segment that runs left to right.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Persist)]
#[non_exhaustive]
pub enum MathKind {
    On,
    Off,
    /// Resumes a formula that a break interrupted, and encloses a display.
    BeginM,
    EndM,
    BeginL,
    EndL,
    BeginR,
    EndR,
}

impl MathKind {
    pub fn is_end(self) -> bool {
        matches!(self, Self::Off | Self::EndM | Self::EndL | Self::EndR)
    }

    /// Whether this bounds text with a direction, rather than a formula.
    pub fn is_direction(self) -> bool {
        matches!(self, Self::BeginL | Self::EndL | Self::BeginR | Self::EndR)
    }

    pub fn is_right_to_left(self) -> bool {
        matches!(self, Self::BeginR | Self::EndR)
    }

    /// What begins a segment of this kind anew. Two kinds are of the same segment if they agree in this.
    pub fn opener(self) -> Self {
        match self {
            Self::On | Self::Off | Self::BeginM | Self::EndM => Self::BeginM,
            Self::BeginL | Self::EndL => Self::BeginL,
            Self::BeginR | Self::EndR => Self::BeginR,
        }
    }

    /// What ends a segment of this kind early.
    pub fn closer(self) -> Self {
        match self.opener() {
            Self::BeginL => Self::EndL,
            Self::BeginR => Self::EndR,
            _ => Self::EndM,
        }
    }

    /// As `\showbox` gives it, without the escape character.
    pub fn name(self) -> &'static str {
        match self {
            Self::On => "mathon",
            Self::Off => "mathoff",
            Self::BeginM => "beginM",
            Self::EndM => "endM",
            Self::BeginL => "beginL",
            Self::EndL => "endL",
            Self::BeginR => "beginR",
            Self::EndR => "endR",
        }
    }
}

/// One end of a formula in a line, with its `\mathsurround`, or of text with a direction.
#[derive(Clone, Copy, Debug, PartialEq, Persist)]
pub struct MathSwitch {
    pub kind: MathKind,
    pub width: Scaled,
    pub span: Span,
}

/// A token list inside a node.
#[derive(Clone, Debug, PartialEq, Persist)]
pub struct TokenText {
    /// In the encoding of the engine that made them.
    pub tokens: Box<[u32]>,
    /// As TeX prints them: in full for a special, and otherwise as far as `\showbox` would.
    pub text: Box<[u8]>,
}

#[derive(Clone, Debug, PartialEq, Persist)]
pub struct Mark {
    pub class: u16,
    pub content: TokenText,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Persist)]
pub struct Insert {
    pub class: u8,
    /// The natural height plus depth of the content.
    pub size: Scaled,
    pub split_top_skip: GlueSpec,
    pub split_max_depth: Scaled,
    pub float_cost: i32,
    pub content: Vec<Node>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Persist)]
pub struct Whatsit {
    pub kind: WhatsitKind,
    pub span: Span,
}

/// Streams 0 to 15 are files; 17 stands for a negative number, 18 for itself, and 16 for any other.
#[derive(Clone, Debug, PartialEq, Persist)]
#[non_exhaustive]
pub enum WhatsitKind {
    Open {
        stream: u8,
        name: Box<[u8]>,
    },
    Write {
        stream: u8,
        content: TokenText,
    },
    Close {
        stream: u8,
    },
    Special(TokenText),
    Language {
        number: u8,
        left_min: u8,
        right_min: u8,
    },
    SavePosition,
    /// `\special shipout`, which is expanded as its page is shipped.
    LateSpecial(TokenText),
    Pdf(PdfWhatsit),
    Picture(Arc<Picture>),
}

#[derive(Clone, Debug, PartialEq, Persist)]
pub struct Unset {
    /// Packed at its natural size.
    pub content: BoxNode,
    /// How many columns it covers beyond its first.
    pub extra_columns: u16,
    pub stretch: (Scaled, GlueOrder),
    pub shrink: (Scaled, GlueOrder),
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_node_stays_small() {
        assert_eq!(size_of::<super::Node>(), 24);
    }
}
