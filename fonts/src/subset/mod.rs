//! A Type 1 font cut down to some of its glyphs.
//!
//! The font's own text is edited rather than written afresh from outlines, so its hints and notices survive.

mod charstrings;
mod cipher;
mod compact;
mod glyph;
mod name;
mod sections;
mod type2;
mod words;

use std::{collections::BTreeSet, fmt::Write, ops::Range};

use charstrings::Private;
pub use compact::CompactSubset;
pub(crate) use compact::whole_font;
pub(crate) use name::tag;
use name::{font_name, subset_name};
use sections::Sections;
use words::{FontToken, words};

/// The three parts of a Type 1 font program, as PDF embeds them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Subset {
    /// The font's new name, such as `KQWXAB+CMR10`. The tag depends only on the file and the glyphs.
    pub name: String,
    pub clear: Vec<u8>,
    pub encrypted: Vec<u8>,
    pub trailer: Vec<u8>,
}

impl Subset {
    /// `font_file` is in PFB or PFA form. `None` if it is not laid out in the usual way, or lacks one of the glyphs.
    pub fn new(font_file: &[u8], glyph_names: &BTreeSet<&str>) -> Option<Subset> {
        let sections = Sections::split(font_file)?;
        let private = Private::read(&sections.private)?;
        let kept = private.needed_by(glyph_names)?;
        let old_name = font_name(&sections.clear)?;
        let name = subset_name(&sections.clear, font_file, glyph_names)?;

        let mut clear_edits = new_identity(&sections.clear, old_name, &name);
        clear_edits.extend(unused_codes(&sections.clear, &kept.glyphs));
        let mut private_edits = new_identity(private.preamble(), old_name, &name);
        private_edits.extend(private.edits(&kept));
        Some(Subset {
            clear: without_structuring_comments(&edited(&sections.clear, clear_edits)),
            encrypted: cipher::encrypt(&edited(&sections.private, private_edits), cipher::EEXEC, 4),
            trailer: without_structuring_comments(&sections.trailer),
            name,
        })
    }

    /// The program in ASCII, for a PostScript file.
    pub fn to_pfa(&self) -> String {
        let ascii = |&byte: &u8| if byte.is_ascii() { char::from(byte) } else { '?' };
        let mut text: String = self.clear.iter().map(ascii).collect();
        for line in self.encrypted.chunks(32) {
            line.iter().for_each(|byte| _ = write!(text, "{byte:02x}"));
            text.push('\n');
        }
        text.extend(self.trailer.iter().map(ascii));
        text
    }
}

/// Bytes to put in place of a range.
type Replacement = (Range<usize>, Vec<u8>);

fn edited(text: &[u8], mut edits: Vec<Replacement>) -> Vec<u8> {
    edits.sort_by_key(|(range, _)| range.start);
    let (mut result, mut done) = (Vec::new(), 0);
    for (range, replacement) in edits {
        if let Some(unchanged) = text.get(done..range.start) {
            result.extend_from_slice(unchanged);
            result.extend(replacement);
            done = range.end;
        }
    }
    result.extend_from_slice(&text[done..]);
    result
}

/// With the whole font's name or `UniqueID`, a printer might keep the subset in that font's place.
fn new_identity(text: &[u8], old_name: &str, name: &str) -> Vec<Replacement> {
    let words: Vec<FontToken> = words(text).collect();
    let edit = |[before, word, after]: &[FontToken; 3]| match (before.text, after.text) {
        (b"/UniqueID", b"def") => word.number().map(|_| (before.start..after.end(), Vec::new())),
        (b"/FontName", _) | (_, b"known" | b"findfont") if word.name() == Some(old_name) => {
            Some((word.start..word.end(), format!("/{name}").into_bytes()))
        }
        _ => None,
    };
    words.array_windows().filter_map(edit).collect()
}

/// The entries `dup 65 /A put` of glyphs that are gone.
fn unused_codes(clear: &[u8], kept: &BTreeSet<&str>) -> Vec<Replacement> {
    let words: Vec<FontToken> = words(clear).collect();
    let edit = |[dup, code, glyph, put]: &[FontToken; 4]| {
        let is_entry = dup.text == b"dup" && put.text == b"put" && code.number().is_some();
        (is_entry && !kept.contains(glyph.name()?)).then(|| (dup.start..put.end(), Vec::new()))
    };
    words.array_windows().filter_map(edit).collect()
}

/// They would be taken for those of the document around the font. Lines end in line feeds, and empty ones go.
fn without_structuring_comments(text: &[u8]) -> Vec<u8> {
    let lines = text.split(|byte| matches!(byte, b'\n' | b'\r')).filter(|line| !line.trim_ascii().is_empty());
    let lines = lines.map(|line| if line.starts_with(b"%%") { [b"% ", &line[2..]].concat() } else { line.to_vec() });
    lines.flat_map(|line| line.into_iter().chain([b'\n'])).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Type1, bundled, bundled_names};

    fn subset(file: &[u8], names: &[&str]) -> Option<Subset> {
        Subset::new(file, &names.iter().copied().collect())
    }

    #[test]
    fn a_subset_of_each_bundled_font_draws_its_glyphs_and_no_others() {
        for name in bundled_names().filter(|name| name.ends_with(".pfb")) {
            let file = bundled(name).unwrap();
            let whole = Type1::parse(file).unwrap();
            let names: Vec<&str> = (0..=255).filter_map(|code| whole.glyph_name(code)).collect();
            let (kept, dropped) = (&names[names.len() / 2..][..3], names[0]);
            let part = Type1::parse(subset(file, kept).expect(name).to_pfa().as_bytes()).expect(name);
            kept.iter().for_each(|glyph| assert_eq!(part.named_outline(glyph), whole.named_outline(glyph), "{name}"));
            assert_eq!(part.named_outline(dropped), None, "{name}");
        }
    }

    #[test]
    fn a_procedure_of_one_character_hides_no_glyphs() {
        let file = bundled("cmr10.pfb").unwrap();
        let Sections { clear, mut private, trailer } = Sections::split(file).unwrap();
        let start = memchr::memmem::find(&private, b"/Subrs").unwrap();
        private.splice(start..start, *b"/Three {3} executeonly def\n");
        let odd = [&clear[..], b"\n", &cipher::encrypt(&private, cipher::EEXEC, 4), &trailer].concat();
        let expected = Type1::parse(file).unwrap().outline(b'A').unwrap();
        assert_eq!(Type1::parse(&odd).unwrap().outline(b'A'), Some(expected));
    }

    #[test]
    fn endless_braces_or_numbers_are_refused() {
        for word in ["{", "7 ", "{ 7 "] {
            assert!(Type1::parse(format!("%!FontType1\n{}", word.repeat(200_000)).as_bytes()).is_err());
        }
    }

    #[test]
    fn a_subset_is_small_and_has_its_own_identity() {
        let file = bundled("cmr10.pfb").unwrap();
        let (one, other) = (subset(file, &["A", "ffi"]).unwrap(), subset(file, &["A"]).unwrap());
        assert!(one.name.ends_with("+CMR10") && one.name.len() == 12 && one.name != other.name, "{}", one.name);
        assert!(one.encrypted.len() < file.len() / 4, "{} bytes", one.encrypted.len());
        let text = one.to_pfa();
        assert!(text.contains(&format!("/FontName /{} def", one.name)) && text.contains("American Mathematical"));
        assert!(!text.contains("/CMR10") && !text.contains("/UniqueID 5") && !text.contains("\n%%"));
        assert!(text.contains("dup 14 /ffi put") && !text.contains("/B put"));
        assert!(subset(text.as_bytes(), &["A"]).is_some());
    }

    #[test]
    fn a_missing_glyph_or_a_damaged_font_gives_no_subset() {
        let file = bundled("cmr10.pfb").unwrap();
        assert_eq!(subset(file, &["Aleph"]), None);
        (0..file.len() - 1000).step_by(2500).for_each(|length| assert_eq!(subset(&file[..length], &["A"]), None));
    }
}
