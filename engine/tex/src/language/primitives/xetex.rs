//! The names of XeTeX's commands. Where a command has two, the first is the one that is printed.

use quoin_layout::fonts::FontCode;

use super::{Table, pdftex};
use crate::language::command::Command;
use crate::language::parameters::CodeTable;
use crate::language::pdf_commands::{PdfAction, PdfExpandable, PdfQuery};
use crate::language::subcommands::{Expandable, Query, Test};
use crate::language::xetex_commands::Notation::{Number, Parts};
use crate::language::xetex_commands::{XetexAction, XetexExpandable, XetexQuery};

const fn expandable(which: XetexExpandable) -> Command {
    Command::Expand(Expandable::Xetex(which))
}

const fn query(which: XetexQuery) -> Command {
    Command::Query(Query::Xetex(which))
}

/// What it shares with pdfTeX, mostly under other names.
pub(super) const SHARED: Table = &[
    ("primitive", Command::Expand(Expandable::Primitive)),
    ("ifprimitive", Command::If(Test::Primitive)),
    ("strcmp", pdftex::expandable(PdfExpandable::CompareStrings)),
    ("filesize", pdftex::expandable(PdfExpandable::FileSize)),
    ("filemoddate", pdftex::expandable(PdfExpandable::FileDate)),
    ("filedump", pdftex::expandable(PdfExpandable::FileDump)),
    ("mdfivesum", pdftex::expandable(PdfExpandable::Checksum)),
    ("creationdate", pdftex::expandable(PdfExpandable::CreationDate)),
    ("uniformdeviate", pdftex::expandable(PdfExpandable::UniformDeviate)),
    ("normaldeviate", pdftex::expandable(PdfExpandable::NormalDeviate)),
    ("leftmarginkern", pdftex::expandable(PdfExpandable::LeftMarginKern)),
    ("rightmarginkern", pdftex::expandable(PdfExpandable::RightMarginKern)),
    ("shellescape", pdftex::query(PdfQuery::ShellEscape)),
    ("elapsedtime", pdftex::query(PdfQuery::ElapsedTime)),
    ("randomseed", pdftex::query(PdfQuery::RandomSeed)),
    ("pdflastxpos", pdftex::query(PdfQuery::LastX)),
    ("pdflastypos", pdftex::query(PdfQuery::LastY)),
    ("pdfsavepos", Command::Pdf(PdfAction::SavePosition)),
    ("resettimer", Command::Pdf(PdfAction::ResetTimer)),
    ("setrandomseed", Command::Pdf(PdfAction::SetRandomSeed)),
    ("lpcode", Command::FontCode(FontCode::LeftProtrusion)),
    ("rpcode", Command::FontCode(FontCode::RightProtrusion)),
];

pub(super) const MATH: Table = &[
    ("Umathchar", Command::MathCharNumber(Parts)),
    ("XeTeXmathchar", Command::MathCharNumber(Parts)),
    ("Umathcharnum", Command::MathCharNumber(Number)),
    ("XeTeXmathcharnum", Command::MathCharNumber(Number)),
    ("Umathchardef", Command::MathCharDef(Parts)),
    ("XeTeXmathchardef", Command::MathCharDef(Parts)),
    ("Umathcharnumdef", Command::MathCharDef(Number)),
    ("XeTeXmathcharnumdef", Command::MathCharDef(Number)),
    ("Umathcode", Command::UnicodeCode(CodeTable::Math, Parts)),
    ("XeTeXmathcode", Command::UnicodeCode(CodeTable::Math, Parts)),
    ("Umathcodenum", Command::UnicodeCode(CodeTable::Math, Number)),
    ("XeTeXmathcodenum", Command::UnicodeCode(CodeTable::Math, Number)),
    ("Udelcode", Command::UnicodeCode(CodeTable::Delimiter, Parts)),
    ("XeTeXdelcode", Command::UnicodeCode(CodeTable::Delimiter, Parts)),
    ("Udelcodenum", Command::UnicodeCode(CodeTable::Delimiter, Number)),
    ("XeTeXdelcodenum", Command::UnicodeCode(CodeTable::Delimiter, Number)),
    ("Udelimiter", Command::Delimiter(Parts)),
    ("XeTeXdelimiter", Command::Delimiter(Parts)),
    ("Umathaccent", Command::MathAccent(Parts)),
    ("XeTeXmathaccent", Command::MathAccent(Parts)),
    ("Uradical", Command::Radical(Parts)),
    ("XeTeXradical", Command::Radical(Parts)),
];

pub(super) const TEXT: Table = &[
    ("XeTeXcharclass", Command::CharClass),
    ("XeTeXinterchartoks", Command::InterCharTokens),
    ("XeTeXglyph", Command::Xetex(XetexAction::Glyph)),
    ("XeTeXpicfile", Command::Xetex(XetexAction::Picture)),
    ("XeTeXpdffile", Command::Xetex(XetexAction::PdfPicture)),
    ("XeTeXinputencoding", Command::Xetex(XetexAction::InputEncoding)),
    ("XeTeXdefaultencoding", Command::Xetex(XetexAction::DefaultEncoding)),
    ("XeTeXlinebreaklocale", Command::Xetex(XetexAction::LineBreakLocale)),
    ("XeTeXrevision", expandable(XetexExpandable::Revision)),
    ("Uchar", expandable(XetexExpandable::Character)),
    ("Ucharcat", expandable(XetexExpandable::CharacterWithCategory)),
    ("XeTeXglyphname", expandable(XetexExpandable::GlyphName)),
    ("XeTeXvariationname", expandable(XetexExpandable::VariationName)),
    ("XeTeXfeaturename", expandable(XetexExpandable::FeatureName)),
    ("XeTeXselectorname", expandable(XetexExpandable::SelectorName)),
    ("XeTeXversion", query(XetexQuery::Version)),
    ("XeTeXpdfpagecount", query(XetexQuery::PdfPageCount)),
    ("XeTeXfonttype", query(XetexQuery::FontType)),
    ("XeTeXfirstfontchar", query(XetexQuery::FirstChar)),
    ("XeTeXlastfontchar", query(XetexQuery::LastChar)),
    ("XeTeXcountglyphs", query(XetexQuery::GlyphCount)),
    ("XeTeXcharglyph", query(XetexQuery::GlyphOfChar)),
    ("XeTeXglyphindex", query(XetexQuery::GlyphOfName)),
    ("XeTeXglyphbounds", query(XetexQuery::GlyphBounds)),
    ("XeTeXOTcountscripts", query(XetexQuery::ScriptCount)),
    ("XeTeXOTscripttag", query(XetexQuery::ScriptTag)),
    ("XeTeXOTcountlanguages", query(XetexQuery::LanguageCount)),
    ("XeTeXOTlanguagetag", query(XetexQuery::LanguageTag)),
    ("XeTeXOTcountfeatures", query(XetexQuery::OpenTypeFeatureCount)),
    ("XeTeXOTfeaturetag", query(XetexQuery::FeatureTag)),
    ("XeTeXcountvariations", query(XetexQuery::VariationCount)),
    ("XeTeXvariation", query(XetexQuery::Variation)),
    ("XeTeXvariationmin", query(XetexQuery::VariationMin)),
    ("XeTeXvariationmax", query(XetexQuery::VariationMax)),
    ("XeTeXvariationdefault", query(XetexQuery::VariationDefault)),
    ("XeTeXfindvariationbyname", query(XetexQuery::VariationOfName)),
    ("XeTeXcountfeatures", query(XetexQuery::FeatureCount)),
    ("XeTeXfeaturecode", query(XetexQuery::FeatureCode)),
    ("XeTeXfindfeaturebyname", query(XetexQuery::FeatureOfName)),
    ("XeTeXisexclusivefeature", query(XetexQuery::IsExclusiveFeature)),
    ("XeTeXcountselectors", query(XetexQuery::SelectorCount)),
    ("XeTeXselectorcode", query(XetexQuery::SelectorCode)),
    ("XeTeXfindselectorbyname", query(XetexQuery::SelectorOfName)),
    ("XeTeXisdefaultselector", query(XetexQuery::IsDefaultSelector)),
];
