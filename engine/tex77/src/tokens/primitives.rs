//! The control sequences that are known from the start. A `\def` hides any of them.

use std::collections::HashMap;
use std::sync::LazyLock;

use quoin_boxes::Axis::{self, Horizontal, Vertical};

use super::Name;
use crate::characters::{self, FontRole};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Primitive {
    Expand(Expandable),
    Assign(Assignment),
    Box(BoxSource),
    Save,
    Skip(Axis),
    /// Along this axis lies the list that it goes into. So it is with the next three.
    Rule(Axis),
    Align(Axis),
    /// `\left`, `\top` and their kind.
    Place(Axis, Place),
    /// `\ljustline`, `\tjustcol` and their kind.
    Line(Axis, Place),
    /// With whether it goes left or up.
    Move(Axis, bool),
    Insert(Place),
    Mark,
    Penalty,
    NoIndent,
    Par,
    Eject,
    Space,
    Quads(u8),
    Hyphen,
    Times,
    NoBreak,
    Ascii,
    Character(char),
    /// Outside a formula too.
    BigCharacter(char),
    Word(&'static str),
    Cr,
    Else,
    EquationNumber,
    Fraction(Bar),
    Root,
    Overline,
    Underline,
    Group,
    Operator,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Expandable {
    Def,
    Require,
    IfEven,
    IfT,
    PageNumber,
    TopMark,
    BottomMark,
    Day,
    Month,
    Year,
    Time,
    File,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Assignment {
    Code,
    DefineFont,
    Font,
    Family,
    MathFont(FontRole),
    Ragged(bool),
    Length(Length),
    Skip(Skip),
    Output,
    /// No group undoes these two.
    PageNumber,
    NextPageNumber,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum BoxSource {
    Justify(Axis),
    Expand(Axis),
    Page,
    Saved,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Place {
    Start,
    Middle,
    End,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Length {
    HSize,
    VSize,
    ParIndent,
    HangIndent,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Skip {
    Line,
    Par,
    Display,
    Top,
    Bottom,
    Columns,
    Rows,
}

/// What stands between the two parts of a fraction.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Bar {
    Ruled,
    Unruled,
    /// Unruled, in parentheses.
    Binomial,
}

pub(crate) const ALL: &[(&str, Primitive)] = {
    use Primitive::*;
    &[
        ("def", Expand(Expandable::Def)),
        ("require", Expand(Expandable::Require)),
        ("ifeven", Expand(Expandable::IfEven)),
        ("ifT", Expand(Expandable::IfT)),
        ("cpage", Expand(Expandable::PageNumber)),
        ("topmark", Expand(Expandable::TopMark)),
        ("botmark", Expand(Expandable::BottomMark)),
        ("day", Expand(Expandable::Day)),
        ("month", Expand(Expandable::Month)),
        ("year", Expand(Expandable::Year)),
        ("time", Expand(Expandable::Time)),
        ("file", Expand(Expandable::File)),
        ("chcode", Assign(Assignment::Code)),
        ("deffnt", Assign(Assignment::DefineFont)),
        (":", Assign(Assignment::Font)),
        ("fntfam", Assign(Assignment::Family)),
        ("mathrm", Assign(Assignment::MathFont(FontRole::Roman))),
        ("mathit", Assign(Assignment::MathFont(FontRole::Italic))),
        ("mathsy", Assign(Assignment::MathFont(FontRole::Symbols))),
        ("ragged", Assign(Assignment::Ragged(true))),
        ("justified", Assign(Assignment::Ragged(false))),
        ("hsize", Assign(Assignment::Length(Length::HSize))),
        ("vsize", Assign(Assignment::Length(Length::VSize))),
        ("parindent", Assign(Assignment::Length(Length::ParIndent))),
        ("hangindent", Assign(Assignment::Length(Length::HangIndent))),
        ("lineskip", Assign(Assignment::Skip(self::Skip::Line))),
        ("parskip", Assign(Assignment::Skip(self::Skip::Par))),
        ("dispskip", Assign(Assignment::Skip(self::Skip::Display))),
        ("topskip", Assign(Assignment::Skip(self::Skip::Top))),
        ("botskip", Assign(Assignment::Skip(self::Skip::Bottom))),
        ("htabskip", Assign(Assignment::Skip(self::Skip::Columns))),
        ("vtabskip", Assign(Assignment::Skip(self::Skip::Rows))),
        ("output", Assign(Assignment::Output)),
        ("setcpage", Assign(Assignment::PageNumber)),
        ("advcpage", Assign(Assignment::NextPageNumber)),
        ("hjust", Box(BoxSource::Justify(Horizontal))),
        ("vjust", Box(BoxSource::Justify(Vertical))),
        ("hexpand", Box(BoxSource::Expand(Horizontal))),
        ("vexpand", Box(BoxSource::Expand(Vertical))),
        ("page", Box(BoxSource::Page)),
        ("box", Box(BoxSource::Saved)),
        ("save", Save),
        ("hskip", Skip(Horizontal)),
        ("vskip", Skip(Vertical)),
        ("vrule", Rule(Horizontal)),
        ("hrule", Rule(Vertical)),
        ("valign", Align(Horizontal)),
        ("halign", Align(Vertical)),
        ("left", Place(Horizontal, self::Place::Start)),
        ("ctr", Place(Horizontal, self::Place::Middle)),
        ("right", Place(Horizontal, self::Place::End)),
        ("top", Place(Vertical, self::Place::Start)),
        ("mid", Place(Vertical, self::Place::Middle)),
        ("bot", Place(Vertical, self::Place::End)),
        ("tjustcol", Line(Horizontal, self::Place::Start)),
        ("midcol", Line(Horizontal, self::Place::Middle)),
        ("bjustcol", Line(Horizontal, self::Place::End)),
        ("ljustline", Line(Vertical, self::Place::Start)),
        ("ctrline", Line(Vertical, self::Place::Middle)),
        ("rjustline", Line(Vertical, self::Place::End)),
        ("raise", Move(Horizontal, true)),
        ("lower", Move(Horizontal, false)),
        ("moveleft", Move(Vertical, true)),
        ("moveright", Move(Vertical, false)),
        ("topinsert", Insert(self::Place::Start)),
        ("botinsert", Insert(self::Place::End)),
        ("mark", Mark),
        ("penalty", Penalty),
        ("noindent", NoIndent),
        ("par", Par),
        ("eject", Eject),
        (" ", Space),
        ("quad", Quads(1)),
        ("qquad", Quads(2)),
        ("-", Hyphen),
        ("*", Times),
        ("+", NoBreak),
        ("ascii", Ascii),
        ("biglpren", BigCharacter('(')),
        ("bigrpren", BigCharacter(')')),
        ("cr", Cr),
        ("else", Else),
        ("eqno", EquationNumber),
        ("over", Fraction(Bar::Ruled)),
        ("atop", Fraction(Bar::Unruled)),
        ("choose", Fraction(Bar::Binomial)),
        ("sqrt", Root),
        ("vinc", Overline),
        ("underline", Underline),
        ("group", Group),
        ("mathop", Operator),
    ]
};

fn all() -> impl Iterator<Item = (&'static str, Primitive)> {
    let words = characters::WORDS.iter().map(|&(word, _)| (word, Primitive::Word(word)));
    ALL.iter().copied().chain(words).chain(characters::names().map(|(name, char)| (name, Primitive::Character(char))))
}

impl Primitive {
    pub(crate) fn named(name: Name) -> Option<Self> {
        static BY_NAME: LazyLock<HashMap<Name, Primitive>> =
            LazyLock::new(|| all().map(|(name, primitive)| (Name::of(name), primitive)).collect());
        BY_NAME.get(&name).copied()
    }

    pub(crate) fn name(self) -> &'static str {
        all().find(|(_, primitive)| *primitive == self).map_or("", |(name, _)| name)
    }

    /// Whether its name, after a file's first character, shows that to be an escape. `(left` or `"page` does not.
    pub(crate) fn may_come_first(self) -> bool {
        let is_word = matches!(self, Self::Assign(Assignment::Output | Assignment::Ragged(_)));
        !is_word && matches!(self, Self::Expand(Expandable::Def | Expandable::Require) | Self::Assign(_))
            || matches!(self, Self::NoIndent | Self::Line(..) | Self::Skip(_) | Self::Align(_))
    }
}

#[test]
fn no_two_names_are_the_same_control_sequence() {
    assert_eq!(all().find(|&(name, primitive)| Primitive::named(Name::of(name)) != Some(primitive)), None);
}
