//! What XeTeX can ask about a font.
//!
//! Every native font is shaped by its OpenType tables here, so the questions about AAT and Graphite fonts get the
//! answers that XeTeX gives for other fonts.

use std::sync::Arc;

use quoin_boxes::pdf::ImageBox;
use quoin_boxes::{Font, FontId, Scaled};
use quoin_shaping::NativeFont;

use super::quantities::Value;
use super::scanner::Scanner;
use crate::flow::Flow;
use crate::host::{PictureFile, PictureRequest};
use crate::language::{Command, Query, XetexExpandable, XetexQuery};
use crate::show::{Show, text};
use crate::tokenize::{Raise, Tokenize};

const NATIVE: &str = "a native platform font";
const OPEN_TYPE: &str = "an OpenType Layout font";
const AAT: &str = "an AAT font";
const AAT_OR_GRAPHITE: &str = "an AAT or Graphite font";
/// What `\XeTeXfonttype` gives for an OpenType font.
const OPEN_TYPE_FONT: i32 = 2;

impl Scanner<'_> {
    /// What follows the font after `\lpcode`. In a native font it is `/` and a name, `U` and a character, or a glyph.
    pub(crate) fn glyph_number(&mut self, font: FontId) -> Flow<u16> {
        let metrics: Arc<Font> = self.env.fonts.get(font).metrics.clone();
        Ok(match metrics.native() {
            None => self.short_char_code()?,
            Some(native) if self.keyword("/")? => native.glyph_named(&name_of_glyph(self)?),
            Some(native) if self.keyword("u")? => native.glyph_of(self.short_char_code()?.into()),
            Some(_) => self.int()? as u16,
        })
    }

    /// Says that a command needs a native font.
    pub(crate) fn not_native(&mut self, command: Command, font: FontId) -> Flow {
        wrong_kind(self, command, font, NATIVE)
    }
}

fn wrong_kind(scanner: &mut Scanner, command: impl Show, font: FontId, kind: &str) -> Flow {
    let name: &[u8] = scanner.env.fonts.metrics(font).name();
    scanner.error(text!(scanner.env, "Cannot use ", command, " with ", name, "; not ", kind), "")
}

fn name_of_glyph(scanner: &mut Scanner) -> Flow<String> {
    Ok(String::from_utf8_lossy(scanner.file_name()?.as_bytes()).into_owned())
}

/// The text of `\XeTeXglyphname` and its kind.
pub(super) fn name(scanner: &mut Scanner, command: Command, which: XetexExpandable) -> Flow<String> {
    let font: FontId = scanner.font()?;
    let metrics: Arc<Font> = scanner.env.fonts.get(font).metrics.clone();
    let kind: &str = match (which, metrics.native()) {
        (XetexExpandable::GlyphName, Some(native)) => return Ok(native.glyph_name(scanner.int()? as u16)),
        (XetexExpandable::GlyphName, None) => NATIVE,
        (XetexExpandable::VariationName, _) => AAT,
        _ => AAT_OR_GRAPHITE,
    };
    wrong_kind(scanner, command, font, kind).map(|()| String::new())
}

pub(super) fn query(scanner: &mut Scanner, which: XetexQuery) -> Flow<Value> {
    use XetexQuery::*;
    let font: FontId = match which {
        Version => return Ok(Value::Int(0)),
        PdfPageCount => return page_count(scanner).map(Value::Int),
        GlyphOfChar | GlyphOfName | GlyphBounds => scanner.env.current_font(),
        _ => scanner.font()?,
    };
    let metrics: Arc<Font> = scanner.env.fonts.get(font).metrics.clone();
    let mut refuse =
        |kind: &str, answer: i32| wrong_kind(scanner, Command::Query(Query::Xetex(which)), font, kind).map(|()| answer);
    let number: i32 = match (which, metrics.native()) {
        (VariationCount | Variation | VariationMin | VariationMax | VariationDefault | FeatureCount, _) => 0,
        (VariationOfName, _) => refuse(AAT, -1)?,
        (FeatureCode | FeatureOfName | IsExclusiveFeature, _) => refuse(AAT_OR_GRAPHITE, -1)?,
        (SelectorCount | SelectorCode | SelectorOfName | IsDefaultSelector, _) => refuse(AAT_OR_GRAPHITE, -1)?,
        (_, Some(native)) => about_native(scanner, which, native)?,
        (FirstChar, None) => metrics.char_range().0.into(),
        (LastChar, None) => metrics.char_range().1.into(),
        (FontType | GlyphCount | ScriptCount, None) => 0,
        (GlyphOfChar | GlyphOfName | GlyphBounds, None) => refuse(NATIVE, 0)?,
        (_, None) => refuse(OPEN_TYPE, -1)?,
    };
    Ok(if which == GlyphBounds { Value::Dimen(Scaled(number)) } else { Value::Int(number) })
}

fn about_native(scanner: &mut Scanner, which: XetexQuery, font: &NativeFont) -> Flow<i32> {
    use XetexQuery::*;
    Ok(match which {
        FirstChar => font.char_range().0 as i32,
        LastChar => font.char_range().1 as i32,
        GlyphCount => font.glyph_count().into(),
        GlyphOfChar => font.glyph_of(scanner.int()? as u32).into(),
        GlyphOfName => font.glyph_named(&name_of_glyph(scanner)?).into(),
        GlyphBounds => match scanner.int()? {
            edge @ 1..=4 => font.glyph_bounds(scanner.int()? as u16, edge),
            other => bad_edge(scanner, other).map(|()| 0)?,
        },
        ScriptCount => font.script_count(),
        ScriptTag => font.script_tag(scanner.int()?) as i32,
        LanguageCount => font.language_count(scanner.int()? as u32),
        LanguageTag => font.language_tag(scanner.int()? as u32, scanner.int()?) as i32,
        OpenTypeFeatureCount => font.feature_count(scanner.int()? as u32, scanner.int()? as u32),
        FeatureTag => font.feature_tag(scanner.int()? as u32, scanner.int()? as u32, scanner.int()?) as i32,
        _ => OPEN_TYPE_FONT,
    })
}

fn bad_edge(scanner: &mut Scanner, edge: i32) -> Flow {
    let sequel: String = format!("I don't know anything about edge {edge}");
    let message: &[u8] = br"\\XeTeXglyphbounds requires an edge index from 1 to 4;";
    scanner.tokenizer().error_with_sequel(message, sequel.as_bytes(), "")
}

/// Zero for what is no PDF file.
fn page_count(scanner: &mut Scanner) -> Flow<i32> {
    let name: Vec<u8> = scanner.file_name()?.as_bytes().into();
    let request: PictureRequest = PictureRequest { name, is_pdf: true, page: 0, page_box: ImageBox::Crop };
    Ok(scanner.host.measure_picture(&request).map_or(0, |file: PictureFile| file.page_count))
}
