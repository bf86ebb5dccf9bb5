//! What a document declares its glyphs to say, with `\pdfglyphtounicode`.
//!
//! LaTeX declares all of `glyphtounicode.tex` for every document, and that table knows less of TeX's fonts than we do.
//! So an entry from it counts only for a glyph of which we know nothing.

use rustc_hash::FxHashMap;

use super::{GlyphId, RealFont};

/// A document's table from glyph names to text.
#[derive(Clone, Debug, Default)]
pub struct GlyphTexts(FxHashMap<Box<str>, Declared>);

#[derive(Clone, Debug)]
struct Declared {
    text: String,
    is_stock: bool,
}

impl GlyphTexts {
    /// An entry has a glyph's name or `tfm:font/name`, and hexadecimal code units. Later ones replace earlier ones.
    /// `stock_file` is the installed `glyphtounicode.tex`.
    pub fn new<'a>(entries: impl IntoIterator<Item = (&'a [u8], &'a [u8])>, stock_file: &[u8]) -> GlyphTexts {
        let stock_file: String = String::from_utf8_lossy(stock_file).into_owned();
        let operands = stock_file.lines().filter_map(|line: &str| line.strip_prefix("\\pdfglyphtounicode{"));
        let stock: FxHashMap<&str, &str> = operands.filter_map(|operands: &str| operands.split_once("}{")).collect();
        let declare = |(name, units): (&[u8], &[u8])| {
            let (name, text): (&str, String) = (str::from_utf8(name).ok()?, decode(str::from_utf8(units).ok()?)?);
            let usual: Option<String> = stock.get(name).and_then(|rest: &&str| decode(rest.split('}').next()?));
            Some((name.into(), Declared { is_stock: usual.as_ref() == Some(&text), text }))
        };
        GlyphTexts(entries.into_iter().filter_map(declare).collect())
    }

    /// What an export is to say for the glyph, if it is text.
    pub fn text<'a>(&'a self, font: &'a RealFont, id: GlyphId) -> Option<&'a str> {
        let declared: Option<&Declared> = font.glyph_name(id).and_then(|name: &str| {
            let stem: &str = name.split('.').next()?;
            let find = |name: &str| self.0.get(&*format!("tfm:{}/{name}", font.name())).or(self.0.get(name));
            find(name).or_else(|| find(stem))
        });
        match declared {
            Some(Declared { text, is_stock: true }) => font.glyph_text(id).or(Some(text)),
            Some(Declared { text, is_stock: false }) => Some(text),
            None => font.glyph_text(id),
        }
    }
}

/// One number is a character, and several are UTF-16.
fn decode(units: &str) -> Option<String> {
    if let Some(character) = u32::from_str_radix(units.trim(), 16).ok().and_then(char::from_u32) {
        return Some(character.into());
    }
    let digits: String = units.split_whitespace().collect();
    let unit = |digits: &[u8]| u16::from_str_radix(str::from_utf8(digits).ok()?, 16).ok();
    String::from_utf16(&digits.as_bytes().chunks(4).map(unit).collect::<Option<Vec<u16>>>()?).ok()
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::{GlyphSource, LikelyEncoding, Program};

    #[test]
    fn the_documents_own_entries_win_and_the_stock_ones_fill_gaps() {
        let file = quoin_fonts::bundled("cmex10.pfb").expect("a bundled font");
        let outlines = Arc::new(quoin_fonts::Type1::parse(file).expect("a valid font"));
        let source = GlyphSource::Type1(Program::new("cmex10.pfb".into(), file.into(), outlines, None));
        let font = RealFont::new("cmex10", None, LikelyEncoding::Ascii, source);
        let stock = b"% A table\n\\pdfglyphtounicode{parenleftbig}{0041}\n\\pdfglyphtounicode{braceex}{F8F4}\n";
        let entries = [
            ("parenleftbig", "0041"),
            ("braceex", "F8F4"),
            ("parenrightbig", "0066 0069"),
            ("tfm:cmex10/bracketleftbig", "D835 DC00"),
            ("bracketleftbig", "0042"),
            ("tfm:other/bracketrightbig", "0043"),
            ("bracketrightbig", "nonsense"),
        ];
        let texts = GlyphTexts::new(entries.map(|(name, units)| (name.as_bytes(), units.as_bytes())), stock);
        let said = [0, 62, 1, 2, 3].map(|code| texts.text(&font, GlyphId(code)));
        assert_eq!(said, ["(", "\u{f8f4}", "fi", "𝐀", "]"].map(Some));
    }
}
