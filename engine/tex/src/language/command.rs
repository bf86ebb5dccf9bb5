//! What a token can mean.

use quoin_boxes::{Axis, FontId, LeaderKind, MathKind};
use quoin_layout::fonts::FontCode;
use quoin_layout::math::{Limits, Side, Style};
use quoin_persist::Persist;

use super::characters::Packed;
use super::interaction::Interaction;
use super::parameters::{CodeTable, Slot};
use super::pdf_commands::PdfAction;
use super::subcommands::{
    Bar, BoxSource, Branch, Expandable, Extension, Extent, Kind, MathClass, Operation, PenaltyList, Prefixes, Query,
    Removable, Stretch, Subject, Test,
};
use super::token::{Category, Token};
use super::xetex_commands::{Notation, XetexAction};

/// The variants come in runs, so that the questions asked of every token are comparisons of one byte.
#[derive(Clone, Copy, Debug, Default, PartialEq, Persist)]
#[repr(u8, align(4))]
pub(crate) enum Command {
    // Expandable.
    #[default]
    Undefined,
    Macro(Prefixes),
    Expand(Expandable),
    If(Test),
    Branch(Branch),
    // Expandable, and watched for wherever tokens are read.
    OuterMacro(Prefixes),
    EndTemplate,
    // Watched for.
    Shield,
    Tab(u16),
    Span,
    Cr,
    CrCr,
    // Executed.
    Character(Category, u16),
    /// Above 65,535 only letters and other characters are told apart by their whole code.
    AstralLetter(Packed),
    AstralOther(Packed),
    Relax,
    /// An expandable token after `\noexpand`. It acts as `\relax`, but `\ifx` tells them apart.
    Shielded,
    Par,
    End,
    Dump,
    CharNumber,
    GivenChar(Packed),
    MathCharNumber(Notation),
    GivenMathChar(u16),
    /// The code is too large to be here, so this is its [handle](crate::state::Names::handle).
    GivenUnicodeMathChar(Packed),
    Delimiter(Notation),
    Mark,
    Show(Subject),
    MakeBox(BoxSource),
    /// Along the axis of the list's *cross* direction; the flag negates the amount.
    Move(Axis, bool),
    /// The flag says that the register keeps its box.
    Unbox(Axis, bool),
    Remove(Removable),
    Skip(Axis, Stretch),
    MathSkip,
    Kern,
    MathKern,
    ShipOut,
    Leaders(LeaderKind),
    /// The axis of the rows.
    Align(Axis),
    NoAlign,
    Omit,
    EndCell,
    /// `\hrule` is horizontal.
    Rule(Axis),
    Insert,
    VAdjust,
    IgnoreSpaces,
    AfterAssignment,
    AfterGroup,
    Penalty,
    Indent(bool),
    ItalicCorrection,
    Accent,
    MathAccent(Notation),
    Discretionary,
    DiscretionaryHyphen,
    EquationNumber(Side),
    Fence(Side),
    MathClass(MathClass),
    Limits(Limits),
    /// The flag says that delimiters follow.
    Fraction(Bar, bool),
    Style(Style),
    MathChoice,
    NonScript,
    VCenter,
    ChangeCase(CodeTable),
    Message,
    ErrorMessage,
    Extension(Extension),
    OpenIn,
    CloseIn,
    BeginGroup,
    EndGroup,
    ControlSpace,
    NoBoundary,
    Radical(Notation),
    EndCsName,
    Direction(MathKind),
    Marks,
    PageDiscards,
    SplitDiscards,
    QuitVerticalMode,
    ParTokenName,
    Pdf(PdfAction),
    Xetex(XetexAction),
    Query(Query),
    // Assignments that can also be read.
    Variable(Kind, Slot),
    Register(Kind),
    FontDimen,
    HyphenChar,
    SkewChar,
    SpaceFactor,
    PrevDepth,
    PrevGraf,
    /// Goal, total, four orders of stretch, shrink, depth.
    PageDimen(u8),
    DeadCycles,
    InsertPenalties,
    BoxDimen(Extent),
    ParShape,
    Code(CodeTable),
    /// `\Umathcode`, `\Udelcode`, and their forms with one number.
    UnicodeCode(CodeTable, Notation),
    CharClass,
    InterCharTokens,
    /// Text, script or scriptscript size.
    Family(u8),
    SelectFont(FontId),
    DefineFont,
    Penalties(PenaltyList),
    InteractionMode,
    FontCode(FontCode),
    // Other assignments.
    Arithmetic(Operation),
    Prefix(Prefixes),
    Let,
    FutureLet,
    CharDef,
    MathCharDef(Notation),
    RegisterDef(Kind),
    Read,
    ReadLine,
    Def {
        global: bool,
        expand: bool,
    },
    SetBox,
    Hyphenation,
    Patterns,
    Interaction(Interaction),
}

/// A pattern for the assignments that can also be read.
macro_rules! variables {
    () => {
        Command::Variable(..)
            | Command::Register(_)
            | Command::FontDimen
            | Command::HyphenChar
            | Command::SkewChar
            | Command::SpaceFactor
            | Command::PrevDepth
            | Command::PrevGraf
            | Command::PageDimen(_)
            | Command::DeadCycles
            | Command::InsertPenalties
            | Command::BoxDimen(_)
            | Command::ParShape
            | Command::Code(_)
            | Command::UnicodeCode(..)
            | Command::CharClass
            | Command::InterCharTokens
            | Command::Family(_)
            | Command::SelectFont(_)
            | Command::DefineFont
            | Command::Penalties(_)
            | Command::InteractionMode
            | Command::FontCode(_)
    };
}
pub(crate) use variables;

/// A pattern for all assignments, so that the main loop can choose among its commands in one jump.
macro_rules! assignments {
    () => {
        $crate::language::variables!()
            | Command::Arithmetic(_)
            | Command::Prefix(_)
            | Command::Let
            | Command::FutureLet
            | Command::CharDef
            | Command::MathCharDef(_)
            | Command::RegisterDef(_)
            | Command::Read
            | Command::ReadLine
            | Command::Def { .. }
            | Command::SetBox
            | Command::Hyphenation
            | Command::Patterns
            | Command::Interaction(_)
            | Command::Pdf($crate::language::PdfAction::CopyFont | $crate::language::PdfAction::LetterspaceFont)
    };
}
pub(crate) use assignments;

impl Command {
    pub(crate) const SPACE: Self = Self::Character(Category::Space, b' ' as u16);

    /// The meaning of a character token other than an alignment tab.
    #[inline]
    pub(crate) fn of_character(token: Token) -> Self {
        if token.is_wide() {
            Self::of_wide_character(token)
        } else {
            Self::Character(token.category(), token.byte().into())
        }
    }

    #[cold]
    fn of_wide_character(token: Token) -> Self {
        match (token.category(), token.code()) {
            (Category::Letter, code @ 0x1_0000..) => Self::AstralLetter(Packed::new(code)),
            (Category::Other, code @ 0x1_0000..) => Self::AstralOther(Packed::new(code)),
            (category, code) => Self::Character(category, code as u16),
        }
    }

    #[inline]
    pub(crate) fn is_expandable(self) -> bool {
        use Command::*;
        matches!(self, Undefined | Macro(_) | Expand(_) | If(_) | Branch(_) | OuterMacro(_) | EndTemplate)
    }

    /// Whether merely reading the token can have an effect.
    #[inline]
    pub(crate) fn is_watched(self) -> bool {
        use Command::*;
        matches!(self, OuterMacro(_) | EndTemplate | Shield | Tab(_) | Span | Cr | CrCr)
    }

    #[inline]
    pub(crate) fn is_space(self) -> bool {
        matches!(self, Self::Character(Category::Space, _))
    }

    #[inline]
    pub(crate) fn is_relax(self) -> bool {
        matches!(self, Self::Relax | Self::Shielded)
    }

    #[inline]
    pub(crate) fn has(self, category: Category) -> bool {
        matches!(self, Self::Character(found, _) if found == category)
    }

    /// The category and code of an explicit or implicit character.
    #[inline]
    pub(crate) fn as_character(self) -> Option<(Category, u32)> {
        match self {
            Self::Character(category, code) => Some((category, code.into())),
            Self::AstralLetter(code) => Some((Category::Letter, code.get())),
            Self::AstralOther(code) => Some((Category::Other, code.get())),
            Self::Tab(code) => Some((Category::Tab, code.into())),
            _ => None,
        }
    }

    /// The character that the command typesets, unless it has to scan for it.
    #[inline]
    pub(crate) fn as_glyph(self) -> Option<u32> {
        match self {
            Self::Character(Category::Letter | Category::Other, code) => Some(code.into()),
            Self::AstralLetter(code) | Self::AstralOther(code) | Self::GivenChar(code) => Some(code.get()),
            _ => None,
        }
    }

    /// Whether `\the` can be applied to it.
    #[inline(always)]
    pub(crate) fn is_quantity(self) -> bool {
        matches!(
            self,
            Self::GivenChar(_) | Self::GivenMathChar(_) | Self::GivenUnicodeMathChar(_) | Self::Query(_) | variables!()
        )
    }

    #[inline]
    pub(crate) fn is_assignment(self) -> bool {
        matches!(self, assignments!())
    }

    /// Like `==`, which is a call and a jump by table.
    #[inline]
    pub(crate) fn is(self, other: Self) -> bool {
        std::mem::discriminant(&self) == std::mem::discriminant(&other) && self == other
    }

    pub(crate) fn for_macro(prefixes: Prefixes) -> Self {
        let kept = Prefixes(prefixes.0 & !Prefixes::GLOBAL.0);
        if kept.has(Prefixes::OUTER) { Self::OuterMacro(kept) } else { Self::Macro(kept) }
    }

    #[inline]
    pub(crate) fn is_protected(self) -> bool {
        matches!(self, Self::Macro(prefixes) | Self::OuterMacro(prefixes) if prefixes.has(Prefixes::PROTECTED))
    }

    #[inline]
    pub(crate) fn is_macro(self) -> bool {
        matches!(self, Self::Macro(_) | Self::OuterMacro(_))
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_command_is_as_small_as_a_token() {
        assert_eq!(size_of::<super::Command>(), 4);
    }
}
