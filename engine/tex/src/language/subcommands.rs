//! What tells apart the commands of one kind, such as the tests of the conditionals.

use quoin_persist::Persist;

use super::pdf_commands::{PdfExpandable, PdfQuery};
use super::xetex_commands::{XetexExpandable, XetexQuery};

/// A set of `\long`, `\outer`, `\global` and `\protected`. The bits are part of the format of dumps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Persist)]
pub(crate) struct Prefixes(pub(crate) u8);

impl Prefixes {
    pub(crate) const LONG: Self = Self(1);
    pub(crate) const OUTER: Self = Self(2);
    pub(crate) const GLOBAL: Self = Self(4);
    pub(crate) const PROTECTED: Self = Self(8);

    #[inline]
    pub(crate) fn has(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

/// The type of a parameter or register, in the order in which one is coerced to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Persist)]
pub(crate) enum Kind {
    Int,
    Dimen,
    Glue,
    MuGlue,
    Tokens,
}

#[derive(Clone, Copy, Debug, PartialEq, Persist)]
pub(crate) enum Expandable {
    ExpandAfter,
    NoExpand,
    Input,
    EndInput,
    CsName,
    The,
    Number,
    RomanNumeral,
    String,
    Meaning,
    FontName,
    JobName,
    Mark(MarkPlace),
    /// With a class to be scanned.
    Marks(MarkPlace),
    EtexRevision,
    Unexpanded,
    Detokenize,
    ScanTokens,
    Unless,
    Expanded,
    Primitive,
    Pdf(PdfExpandable),
    Xetex(XetexExpandable),
}

#[derive(Clone, Copy, Debug, PartialEq, Persist)]
pub(crate) enum MarkPlace {
    Top,
    First,
    Bottom,
    SplitFirst,
    SplitBottom,
}

/// In the order of `\currentiftype`.
#[derive(Clone, Copy, Debug, PartialEq, Persist)]
pub(crate) enum Test {
    Char,
    Category,
    Int,
    Dimen,
    Odd,
    VerticalMode,
    HorizontalMode,
    MathMode,
    Inner,
    Void,
    HBox,
    VBox,
    Same,
    EndOfFile,
    True,
    False,
    Case,
    Defined,
    CsName,
    FontChar,
    InCsName,
    Primitive,
    AbsoluteInt,
    AbsoluteDimen,
}

/// What ends a branch of a conditional. Where one is allowed, so are those before it.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd, Persist)]
pub(crate) enum Branch {
    Fi,
    Else,
    Or,
}

#[derive(Clone, Copy, Debug, PartialEq, Persist)]
pub(crate) enum Subject {
    Meaning,
    Box,
    The,
    Lists,
    Groups,
    Tokens,
    Conditionals,
}

#[derive(Clone, Copy, Debug, PartialEq, Persist)]
pub(crate) enum BoxSource {
    Register,
    Copy,
    Last,
    Split,
    VTop,
    VBox,
    HBox,
}

#[derive(Clone, Copy, Debug, PartialEq, Persist)]
pub(crate) enum Removable {
    Penalty,
    Kern,
    Glue,
}

#[derive(Clone, Copy, Debug, PartialEq, Persist)]
pub(crate) enum Stretch {
    Given,
    Fil,
    Fill,
    BothWays,
    NegativeFil,
}

#[derive(Clone, Copy, Debug, PartialEq, Persist)]
pub(crate) enum MathClass {
    Ord,
    Op,
    Bin,
    Rel,
    Open,
    Close,
    Punct,
    Inner,
    Under,
    Over,
}

/// The line of a fraction.
#[derive(Clone, Copy, Debug, PartialEq, Persist)]
pub(crate) enum Bar {
    Given,
    Default,
    None,
}

#[derive(Clone, Copy, Debug, PartialEq, Persist)]
pub(crate) enum Extension {
    OpenOut,
    Write,
    CloseOut,
    Special,
    Immediate,
    SetLanguage,
}

/// A quantity that can only be read.
#[derive(Clone, Copy, Debug, PartialEq, Persist)]
pub(crate) enum Query {
    LastPenalty,
    LastKern,
    LastSkip,
    InputLineNumber,
    Badness,
    LastNodeType,
    EtexVersion,
    GroupLevel,
    GroupType,
    IfLevel,
    IfType,
    IfBranch,
    Glyph(GlyphExtent),
    Shape(ShapePart),
    Expression(Kind),
    StretchOrder,
    ShrinkOrder,
    Stretch,
    Shrink,
    MuToGlue,
    GlueToMu,
    Pdf(PdfQuery),
    Xetex(XetexQuery),
}

#[derive(Clone, Copy, Debug, PartialEq, Persist)]
pub(crate) enum GlyphExtent {
    Box(Extent),
    Italic,
}

#[derive(Clone, Copy, Debug, PartialEq, Persist)]
pub(crate) enum ShapePart {
    Length,
    Indent,
    /// Indents and lengths in turn.
    Either,
}

#[derive(Clone, Copy, Debug, PartialEq, Persist)]
pub(crate) enum PenaltyList {
    InterLine,
    Club,
    Widow,
    DisplayWidow,
}

impl PenaltyList {
    /// The order is part of the format of dumps.
    pub(crate) const ALL: [Self; 4] = [Self::InterLine, Self::Club, Self::Widow, Self::DisplayWidow];
}

#[derive(Clone, Copy, Debug, PartialEq, Persist)]
pub(crate) enum Extent {
    Width,
    Height,
    Depth,
}

#[derive(Clone, Copy, Debug, PartialEq, Persist)]
pub(crate) enum Operation {
    Advance,
    Multiply,
    Divide,
}
