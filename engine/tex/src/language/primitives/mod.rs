//! The names of the primitives.

mod extensions;
mod pdftex;
mod xetex;

use quoin_boxes::Axis::{Horizontal, Vertical};
use quoin_boxes::LeaderKind;
use quoin_layout::math::{Limits, Side, Style};

use self::extensions::{ETEX, EXTENDED_PDFTEX, MODERN, PDFTEX};
use self::pdftex::PRIMITIVES;
use super::command::Command;
use super::command::Command::*;
use super::dialect::{Dialect, Scope};
use super::interaction::Interaction;
use super::parameters;
use super::parameters::CodeTable;
use super::subcommands::{
    Bar, BoxSource, Branch, Expandable, Extension, Extent, Kind, MarkPlace, MathClass, Operation, Prefixes, Query,
    Removable, Stretch, Subject, Test,
};
use super::xetex_commands::Notation::Classic;

type Table = &'static [(&'static str, Command)];

const EXPANDABLE: Table = &[
    ("expandafter", Expand(Expandable::ExpandAfter)),
    ("noexpand", Expand(Expandable::NoExpand)),
    ("input", Expand(Expandable::Input)),
    ("endinput", Expand(Expandable::EndInput)),
    ("csname", Expand(Expandable::CsName)),
    ("the", Expand(Expandable::The)),
    ("number", Expand(Expandable::Number)),
    ("romannumeral", Expand(Expandable::RomanNumeral)),
    ("string", Expand(Expandable::String)),
    ("meaning", Expand(Expandable::Meaning)),
    ("fontname", Expand(Expandable::FontName)),
    ("jobname", Expand(Expandable::JobName)),
    ("topmark", Expand(Expandable::Mark(MarkPlace::Top))),
    ("firstmark", Expand(Expandable::Mark(MarkPlace::First))),
    ("botmark", Expand(Expandable::Mark(MarkPlace::Bottom))),
    ("splitfirstmark", Expand(Expandable::Mark(MarkPlace::SplitFirst))),
    ("splitbotmark", Expand(Expandable::Mark(MarkPlace::SplitBottom))),
    ("if", If(Test::Char)),
    ("ifcat", If(Test::Category)),
    ("ifnum", If(Test::Int)),
    ("ifdim", If(Test::Dimen)),
    ("ifodd", If(Test::Odd)),
    ("ifvmode", If(Test::VerticalMode)),
    ("ifhmode", If(Test::HorizontalMode)),
    ("ifmmode", If(Test::MathMode)),
    ("ifinner", If(Test::Inner)),
    ("ifvoid", If(Test::Void)),
    ("ifhbox", If(Test::HBox)),
    ("ifvbox", If(Test::VBox)),
    ("ifx", If(Test::Same)),
    ("ifeof", If(Test::EndOfFile)),
    ("iftrue", If(Test::True)),
    ("iffalse", If(Test::False)),
    ("ifcase", If(Test::Case)),
    ("fi", Command::Branch(Branch::Fi)),
    ("else", Command::Branch(Branch::Else)),
    ("or", Command::Branch(Branch::Or)),
];

const GENERAL: Table = &[
    ("relax", Relax),
    ("par", Par),
    ("end", End),
    ("dump", Dump),
    ("show", Show(Subject::Meaning)),
    ("showbox", Show(Subject::Box)),
    ("showthe", Show(Subject::The)),
    ("showlists", Show(Subject::Lists)),
    ("ignorespaces", IgnoreSpaces),
    ("afterassignment", AfterAssignment),
    ("aftergroup", AfterGroup),
    ("lowercase", ChangeCase(CodeTable::Lowercase)),
    ("uppercase", ChangeCase(CodeTable::Uppercase)),
    ("message", Message),
    ("errmessage", ErrorMessage),
    ("openout", Command::Extension(Extension::OpenOut)),
    ("write", Command::Extension(Extension::Write)),
    ("closeout", Command::Extension(Extension::CloseOut)),
    ("special", Command::Extension(Extension::Special)),
    ("immediate", Command::Extension(Extension::Immediate)),
    ("setlanguage", Command::Extension(Extension::SetLanguage)),
    ("openin", OpenIn),
    ("closein", CloseIn),
    ("begingroup", BeginGroup),
    ("endgroup", EndGroup),
    ("endcsname", EndCsName),
    ("lastpenalty", Command::Query(Query::LastPenalty)),
    ("lastkern", Command::Query(Query::LastKern)),
    ("lastskip", Command::Query(Query::LastSkip)),
    ("inputlineno", Command::Query(Query::InputLineNumber)),
    ("badness", Command::Query(Query::Badness)),
];

const LISTS: Table = &[
    ("char", CharNumber),
    ("mark", Mark),
    ("box", MakeBox(BoxSource::Register)),
    ("copy", MakeBox(BoxSource::Copy)),
    ("lastbox", MakeBox(BoxSource::Last)),
    ("vsplit", MakeBox(BoxSource::Split)),
    ("vtop", MakeBox(BoxSource::VTop)),
    ("vbox", MakeBox(BoxSource::VBox)),
    ("hbox", MakeBox(BoxSource::HBox)),
    ("moveleft", Move(Horizontal, true)),
    ("moveright", Move(Horizontal, false)),
    ("raise", Move(Vertical, true)),
    ("lower", Move(Vertical, false)),
    ("unhbox", Unbox(Horizontal, false)),
    ("unhcopy", Unbox(Horizontal, true)),
    ("unvbox", Unbox(Vertical, false)),
    ("unvcopy", Unbox(Vertical, true)),
    ("unpenalty", Remove(Removable::Penalty)),
    ("unkern", Remove(Removable::Kern)),
    ("unskip", Remove(Removable::Glue)),
    ("hskip", Skip(Horizontal, Stretch::Given)),
    ("hfil", Skip(Horizontal, Stretch::Fil)),
    ("hfill", Skip(Horizontal, Stretch::Fill)),
    ("hss", Skip(Horizontal, Stretch::BothWays)),
    ("hfilneg", Skip(Horizontal, Stretch::NegativeFil)),
    ("vskip", Skip(Vertical, Stretch::Given)),
    ("vfil", Skip(Vertical, Stretch::Fil)),
    ("vfill", Skip(Vertical, Stretch::Fill)),
    ("vss", Skip(Vertical, Stretch::BothWays)),
    ("vfilneg", Skip(Vertical, Stretch::NegativeFil)),
    ("kern", Kern),
    ("shipout", ShipOut),
    ("leaders", Leaders(LeaderKind::Aligned)),
    ("cleaders", Leaders(LeaderKind::Centered)),
    ("xleaders", Leaders(LeaderKind::Expanded)),
    ("halign", Align(Horizontal)),
    ("valign", Align(Vertical)),
    ("noalign", NoAlign),
    ("omit", Omit),
    ("span", Span),
    ("cr", Cr),
    ("crcr", CrCr),
    ("hrule", Rule(Horizontal)),
    ("vrule", Rule(Vertical)),
    ("insert", Insert),
    ("vadjust", VAdjust),
    ("penalty", Penalty),
    ("indent", Indent(true)),
    ("noindent", Indent(false)),
    ("/", ItalicCorrection),
    ("accent", Accent),
    ("discretionary", Discretionary),
    ("-", DiscretionaryHyphen),
    (" ", ControlSpace),
    ("noboundary", NoBoundary),
];

const MATH: Table = &[
    ("mathchar", MathCharNumber(Classic)),
    ("delimiter", Delimiter(Classic)),
    ("mskip", MathSkip),
    ("mkern", MathKern),
    ("mathaccent", MathAccent(Classic)),
    ("eqno", EquationNumber(Side::Right)),
    ("leqno", EquationNumber(Side::Left)),
    ("left", Fence(Side::Left)),
    ("right", Fence(Side::Right)),
    ("mathord", Command::MathClass(MathClass::Ord)),
    ("mathop", Command::MathClass(MathClass::Op)),
    ("mathbin", Command::MathClass(MathClass::Bin)),
    ("mathrel", Command::MathClass(MathClass::Rel)),
    ("mathopen", Command::MathClass(MathClass::Open)),
    ("mathclose", Command::MathClass(MathClass::Close)),
    ("mathpunct", Command::MathClass(MathClass::Punct)),
    ("mathinner", Command::MathClass(MathClass::Inner)),
    ("underline", Command::MathClass(MathClass::Under)),
    ("overline", Command::MathClass(MathClass::Over)),
    ("displaylimits", Command::Limits(Limits::Display)),
    ("limits", Command::Limits(Limits::Always)),
    ("nolimits", Command::Limits(Limits::Never)),
    ("above", Fraction(Bar::Given, false)),
    ("over", Fraction(Bar::Default, false)),
    ("atop", Fraction(Bar::None, false)),
    ("abovewithdelims", Fraction(Bar::Given, true)),
    ("overwithdelims", Fraction(Bar::Default, true)),
    ("atopwithdelims", Fraction(Bar::None, true)),
    ("displaystyle", Command::Style(Style::Display)),
    ("textstyle", Command::Style(Style::Text)),
    ("scriptstyle", Command::Style(Style::Script)),
    ("scriptscriptstyle", Command::Style(Style::ScriptScript)),
    ("mathchoice", MathChoice),
    ("nonscript", NonScript),
    ("vcenter", VCenter),
    ("radical", Radical(Classic)),
];

const ASSIGNMENTS: Table = &[
    ("count", Register(Kind::Int)),
    ("dimen", Register(Kind::Dimen)),
    ("skip", Register(Kind::Glue)),
    ("muskip", Register(Kind::MuGlue)),
    ("toks", Register(Kind::Tokens)),
    ("fontdimen", FontDimen),
    ("hyphenchar", HyphenChar),
    ("skewchar", SkewChar),
    ("spacefactor", SpaceFactor),
    ("prevdepth", PrevDepth),
    ("prevgraf", PrevGraf),
    ("pagegoal", PageDimen(0)),
    ("pagetotal", PageDimen(1)),
    ("pagestretch", PageDimen(2)),
    ("pagefilstretch", PageDimen(3)),
    ("pagefillstretch", PageDimen(4)),
    ("pagefilllstretch", PageDimen(5)),
    ("pageshrink", PageDimen(6)),
    ("pagedepth", PageDimen(7)),
    ("deadcycles", DeadCycles),
    ("insertpenalties", InsertPenalties),
    ("wd", BoxDimen(Extent::Width)),
    ("ht", BoxDimen(Extent::Height)),
    ("dp", BoxDimen(Extent::Depth)),
    ("parshape", ParShape),
    ("catcode", Code(CodeTable::Category)),
    ("lccode", Code(CodeTable::Lowercase)),
    ("uccode", Code(CodeTable::Uppercase)),
    ("sfcode", Code(CodeTable::SpaceFactor)),
    ("mathcode", Code(CodeTable::Math)),
    ("delcode", Code(CodeTable::Delimiter)),
    ("textfont", Family(0)),
    ("scriptfont", Family(1)),
    ("scriptscriptfont", Family(2)),
    ("nullfont", SelectFont(quoin_boxes::FontId::NULL)),
    ("font", DefineFont),
    ("advance", Arithmetic(Operation::Advance)),
    ("multiply", Arithmetic(Operation::Multiply)),
    ("divide", Arithmetic(Operation::Divide)),
    ("long", Prefix(Prefixes::LONG)),
    ("outer", Prefix(Prefixes::OUTER)),
    ("global", Prefix(Prefixes::GLOBAL)),
    ("let", Let),
    ("futurelet", FutureLet),
    ("chardef", CharDef),
    ("mathchardef", MathCharDef(Classic)),
    ("countdef", RegisterDef(Kind::Int)),
    ("dimendef", RegisterDef(Kind::Dimen)),
    ("skipdef", RegisterDef(Kind::Glue)),
    ("muskipdef", RegisterDef(Kind::MuGlue)),
    ("toksdef", RegisterDef(Kind::Tokens)),
    ("read", Read),
    ("def", Def { global: false, expand: false }),
    ("gdef", Def { global: true, expand: false }),
    ("edef", Def { global: false, expand: true }),
    ("xdef", Def { global: true, expand: true }),
    ("setbox", SetBox),
    ("hyphenation", Hyphenation),
    ("patterns", Patterns),
    ("batchmode", Command::Interaction(Interaction::Batch)),
    ("nonstopmode", Command::Interaction(Interaction::Nonstop)),
    ("scrollmode", Command::Interaction(Interaction::Scroll)),
    ("errorstopmode", Command::Interaction(Interaction::ErrorStop)),
];

/// Every primitive of a dialect, parameters included.
pub(crate) fn all(dialect: Dialect) -> impl Iterator<Item = (&'static str, Command)> {
    let tables: [(Scope, &[Table]); 6] = [
        (Scope::Tex, &[EXPANDABLE, GENERAL, LISTS, MATH, ASSIGNMENTS]),
        (Scope::Extended, &[ETEX]),
        (Scope::ExtendedPdfTex, &[EXTENDED_PDFTEX]),
        (Scope::Modern, &[MODERN]),
        (Scope::PdfTex, &[PDFTEX, PRIMITIVES]),
        (Scope::XeTex, &[xetex::SHARED, xetex::MATH, xetex::TEXT]),
    ];
    let commands = tables.into_iter().filter(move |(scope, _)| scope.includes(dialect)).flat_map(|(_, tables)| tables);
    let variables = parameters::all(dialect).map(|(name, kind, slot)| (name, Variable(kind, slot)));
    commands.copied().flatten().copied().chain(variables)
}

/// Each with the first revision of pdfTeX 1.40 that has it.
pub(crate) const LATER_THAN_24: [(&str, u16); 5] = [
    ("pdfomitinfodict", 25),
    ("pdfomitprocset", 25),
    ("pdfspacefont", 25),
    ("pdfptexuseunderscore", 27),
    ("ignoreprimitiveerror", 27),
];

pub(crate) fn name(dialect: Dialect, command: Command) -> Option<&'static str> {
    all(if dialect.is_xetex() { dialect } else { Dialect::Extended })
        .find(|&(_, known)| known == command)
        .map(|(name, _)| name)
}

/// What a name meant before any document changed it.
pub(crate) fn original_meaning(dialect: Dialect, name: &[u8]) -> Option<Command> {
    all(dialect).find(|(known, _)| known.as_bytes() == name).map(|(_, command)| command)
}
