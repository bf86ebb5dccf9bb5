//! The primitives that e-TeX adds, and those of pdfTeX that have nothing to do with PDF.

use quoin_boxes::MathKind;
use quoin_layout::math::Side;

use super::Table;
use crate::language::command::Command;
use crate::language::command::Command::*;
use crate::language::subcommands::{
    Expandable, Extent, GlyphExtent, Kind, MarkPlace, PenaltyList, Prefixes, Query, ShapePart, Subject, Test,
};

pub(super) const ETEX: Table = &[
    ("eTeXrevision", Expand(Expandable::EtexRevision)),
    ("unexpanded", Expand(Expandable::Unexpanded)),
    ("detokenize", Expand(Expandable::Detokenize)),
    ("scantokens", Expand(Expandable::ScanTokens)),
    ("unless", Expand(Expandable::Unless)),
    ("topmarks", Expand(Expandable::Marks(MarkPlace::Top))),
    ("firstmarks", Expand(Expandable::Marks(MarkPlace::First))),
    ("botmarks", Expand(Expandable::Marks(MarkPlace::Bottom))),
    ("splitfirstmarks", Expand(Expandable::Marks(MarkPlace::SplitFirst))),
    ("splitbotmarks", Expand(Expandable::Marks(MarkPlace::SplitBottom))),
    ("ifdefined", If(Test::Defined)),
    ("ifcsname", If(Test::CsName)),
    ("iffontchar", If(Test::FontChar)),
    ("lastnodetype", Command::Query(Query::LastNodeType)),
    ("eTeXversion", Command::Query(Query::EtexVersion)),
    ("currentgrouplevel", Command::Query(Query::GroupLevel)),
    ("currentgrouptype", Command::Query(Query::GroupType)),
    ("currentiflevel", Command::Query(Query::IfLevel)),
    ("currentiftype", Command::Query(Query::IfType)),
    ("currentifbranch", Command::Query(Query::IfBranch)),
    ("fontcharwd", Command::Query(Query::Glyph(GlyphExtent::Box(Extent::Width)))),
    ("fontcharht", Command::Query(Query::Glyph(GlyphExtent::Box(Extent::Height)))),
    ("fontchardp", Command::Query(Query::Glyph(GlyphExtent::Box(Extent::Depth)))),
    ("fontcharic", Command::Query(Query::Glyph(GlyphExtent::Italic))),
    ("parshapelength", Command::Query(Query::Shape(ShapePart::Length))),
    ("parshapeindent", Command::Query(Query::Shape(ShapePart::Indent))),
    ("parshapedimen", Command::Query(Query::Shape(ShapePart::Either))),
    ("numexpr", Command::Query(Query::Expression(Kind::Int))),
    ("dimexpr", Command::Query(Query::Expression(Kind::Dimen))),
    ("glueexpr", Command::Query(Query::Expression(Kind::Glue))),
    ("muexpr", Command::Query(Query::Expression(Kind::MuGlue))),
    ("gluestretchorder", Command::Query(Query::StretchOrder)),
    ("glueshrinkorder", Command::Query(Query::ShrinkOrder)),
    ("gluestretch", Command::Query(Query::Stretch)),
    ("glueshrink", Command::Query(Query::Shrink)),
    ("mutoglue", Command::Query(Query::MuToGlue)),
    ("gluetomu", Command::Query(Query::GlueToMu)),
    ("showgroups", Show(Subject::Groups)),
    ("showtokens", Show(Subject::Tokens)),
    ("showifs", Show(Subject::Conditionals)),
    ("middle", Fence(Side::Middle)),
    ("beginL", Direction(MathKind::BeginL)),
    ("endL", Direction(MathKind::EndL)),
    ("beginR", Direction(MathKind::BeginR)),
    ("endR", Direction(MathKind::EndR)),
    ("marks", Marks),
    ("pagediscards", PageDiscards),
    ("splitdiscards", SplitDiscards),
    ("interactionmode", InteractionMode),
    ("readline", ReadLine),
    ("protected", Prefix(Prefixes::PROTECTED)),
    ("interlinepenalties", Penalties(PenaltyList::InterLine)),
    ("clubpenalties", Penalties(PenaltyList::Club)),
    ("widowpenalties", Penalties(PenaltyList::Widow)),
    ("displaywidowpenalties", Penalties(PenaltyList::DisplayWidow)),
    ("ifincsname", If(Test::InCsName)),
];

pub(super) const EXTENDED_PDFTEX: Table =
    &[("ifpdfabsnum", If(Test::AbsoluteInt)), ("ifpdfabsdim", If(Test::AbsoluteDimen))];

pub(super) const PDFTEX: Table = &[
    ("pdfprimitive", Expand(Expandable::Primitive)),
    ("ifpdfprimitive", If(Test::Primitive)),
    ("quitvmode", QuitVerticalMode),
];

pub(super) const MODERN: Table = &[("expanded", Expand(Expandable::Expanded)), ("partokenname", ParTokenName)];
