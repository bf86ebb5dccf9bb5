//! Some glyphs of a Type 1 font in the Compact Font Format (Adobe Technical Note 5176).
//!
//! Type 1 data is encrypted, so it does not compress. This form has the same outlines and hints in a fifth of the room.

use std::collections::BTreeSet;

use memchr::memmem;
use read_fonts::ps::Sid;

use super::{
    charstrings::Private,
    glyph::Glyph,
    name::{font_name, subset_name},
    sections::Sections,
    type2::{self, write_integer},
    words::{FontToken, words},
};

const HEADER: [u8; 4] = [1, 0, 4, 4];
const NOTICE: u8 = 1;
const CHARSET: u8 = 15;
const ENCODING: u8 = 16;
const CHARSTRINGS: u8 = 17;
const PRIVATE: u8 = 18;
const FONT_BBOX: u8 = 5;
const FONT_MATRIX: [u8; 2] = [12, 7];
const USUAL_MATRIX: [f64; 6] = [0.001, 0.0, 0.0, 0.001, 0.0, 0.0];
/// The hints for the whole font: each key, its operator, and how many numbers it may have.
const PRIVATE_KEYS: [(&str, &[u8], usize); 13] = [
    ("/BlueValues", &[6], 14),
    ("/OtherBlues", &[7], 10),
    ("/FamilyBlues", &[8], 14),
    ("/FamilyOtherBlues", &[9], 10),
    ("/StdHW", &[10], 1),
    ("/StdVW", &[11], 1),
    ("/BlueScale", &[12, 9], 1),
    ("/BlueShift", &[12, 10], 1),
    ("/BlueFuzz", &[12, 11], 1),
    ("/StemSnapH", &[12, 12], 12),
    ("/StemSnapV", &[12, 13], 12),
    ("/ForceBold", &[12, 14], 1),
    ("/LanguageGroup", &[12, 17], 1),
];

/// A font program for PDF's `/Type1C`. Its glyphs keep their names.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CompactSubset {
    /// As that of a [`Subset`](super::Subset).
    pub name: String,
    pub program: Vec<u8>,
}

impl CompactSubset {
    /// `font_file` is in PFB or PFA form. `None` if it is laid out in an unusual way, lacks one of the glyphs, or needs
    /// PostScript to draw them.
    pub fn new(font_file: &[u8], glyph_names: &BTreeSet<&str>) -> Option<CompactSubset> {
        let sections: Sections = Sections::split(font_file)?;
        let private: Private<'_> = Private::read(&sections.private)?;
        let name: String = subset_name(&sections.clear, font_file, glyph_names)?;
        let glyphs: Vec<&str> = glyph_names.iter().copied().filter(|glyph: &&str| *glyph != ".notdef").collect();
        Some(CompactSubset { program: program(&name, &sections.clear, &private, &glyphs, &[])?, name })
    }
}

/// All of a font under its own name. `encoding` has the glyph at each code that is in use.
pub fn whole_font(font_file: &[u8], encoding: &[(u8, &str)]) -> Option<Vec<u8>> {
    let sections: Sections = Sections::split(font_file)?;
    let private: Private<'_> = Private::read(&sections.private)?;
    let mut seen: BTreeSet<&str> = [".notdef"].into();
    // The format gives one code to each of the first glyphs.
    encoding.iter().all(|(_, glyph)| seen.insert(glyph)).then_some(())?;
    let others = private.glyph_names().filter(|glyph: &&str| seen.insert(glyph));
    let glyphs: Vec<&str> = encoding.iter().map(|(_, glyph)| *glyph).chain(others).collect();
    let codes: Vec<u8> = encoding.iter().map(|(code, _)| *code).collect();
    program(font_name(&sections.clear)?, &sections.clear, &private, &glyphs, &codes)
}

/// `.notdef` is not among `glyphs`, the first of which have `codes`.
fn program(name: &str, clear: &[u8], private: &Private<'_>, glyphs: &[&str], codes: &[u8]) -> Option<Vec<u8>> {
    let mut strings: Vec<Vec<u8>> = Vec::new();
    let top: Vec<u8> = top_entries(clear, &mut strings)?;
    let mut charstrings: Vec<Vec<u8>> = vec![type2::charstring(&Glyph::read(private, ".notdef").unwrap_or_default())?];
    let mut charset: Vec<u8> = vec![0];
    for glyph in glyphs {
        charstrings.push(type2::charstring(&Glyph::read(private, glyph)?)?);
        charset.extend(string_id(glyph.as_bytes(), &mut strings)?.to_be_bytes());
    }
    let encoding: Vec<u8> = [&[0, codes.len().try_into().ok()?], codes].concat();
    let mut tables: Vec<(u8, Vec<u8>)> = vec![(CHARSET, charset), (CHARSTRINGS, index(&charstrings))];
    tables.extend((!codes.is_empty()).then_some((ENCODING, encoding)));
    tables.push((PRIVATE, private_entries(private.preamble())));
    // Offsets are all of one length, so this part's length does not depend on where it ends.
    let front = |mut start: usize| -> Vec<u8> {
        let mut entries: Vec<u8> = top.clone();
        for (operator, table) in &tables {
            entries.extend((*operator == PRIVATE).then(|| offset(table.len())).into_iter().flatten());
            entries.extend(offset(start).into_iter().chain([*operator]));
            start += table.len();
        }
        [HEADER.to_vec(), index(&[name.into()]), index(&[entries]), index(&strings), index(&[])].concat()
    };
    Some(front(front(0).len()).iter().chain(tables.iter().flat_map(|(_, table)| table)).copied().collect())
}

/// `None` for a font that is stroked rather than filled.
fn top_entries(clear: &[u8], strings: &mut Vec<Vec<u8>>) -> Option<Vec<u8>> {
    let (words, mut entries): (Vec<FontToken<'_>>, Vec<u8>) = (words(clear).collect(), Vec::new());
    numbers(&words, "/PaintType").iter().all(|kind: &f64| *kind == 0.0).then_some(())?;
    for (key, operator) in [("/Notice", &[NOTICE][..]), ("/Copyright", &[12, 0])] {
        if let Some(text) = string(clear, key) {
            write_integer(string_id(text, strings)?, &mut entries);
            entries.extend(operator);
        }
    }
    let matrix: [f64; 6] = numbers(&words, "/FontMatrix").try_into().ok()?;
    if matrix != USUAL_MATRIX {
        write_entry(&matrix, &FONT_MATRIX, &mut entries);
    }
    if let Ok(bounds) = <[f64; 4]>::try_from(numbers(&words, "/FontBBox")) {
        write_entry(&bounds, &[FONT_BBOX], &mut entries);
    }
    Some(entries)
}

/// Each number of an array is written as its distance from the one before. Some readers refuse an empty dictionary.
fn private_entries(preamble: &[u8]) -> Vec<u8> {
    const NOMINAL_WIDTH: u8 = 21;
    let (words, mut entries): (Vec<FontToken<'_>>, Vec<u8>) = (words(preamble).collect(), Vec::new());
    for (key, operator, most) in PRIVATE_KEYS {
        let values: Vec<f64> = numbers(&words, key);
        let steps = values.iter().zip([0.0].iter().chain(&values)).map(|(value, last)| value - last);
        if !values.is_empty() {
            write_entry(&steps.take(most).collect::<Vec<f64>>(), operator, &mut entries);
        }
    }
    write_entry(&[0.0], &[NOMINAL_WIDTH], &mut entries);
    entries
}

/// The number, truth or array of numbers that first follows `key`.
fn numbers(words: &[FontToken<'_>], key: &str) -> Vec<f64> {
    let value = |word: &FontToken<'_>| match word.text {
        b"true" => Some(1.0),
        text => str::from_utf8(text).ok()?.parse().ok().filter(|number: &f64| number.is_finite()),
    };
    let values = |start: usize| -> Vec<f64> {
        let is_array: bool = words.get(start).is_some_and(|word: &FontToken<'_>| matches!(word.text, b"[" | b"{"));
        words[start..]
            .iter()
            .skip(is_array.into())
            .take(if is_array { usize::MAX } else { 1 })
            .map_while(value)
            .collect()
    };
    let starts = (1..=words.len()).filter(|&start: &usize| words[start - 1].text == key.as_bytes());
    starts.map(values).find(|values: &Vec<f64>| !values.is_empty()).unwrap_or_default()
}

/// The inside of the string that follows `key`.
fn string<'a>(clear: &'a [u8], key: &str) -> Option<&'a [u8]> {
    let rest: &[u8] =
        clear[memmem::find(clear, key.as_bytes())? + key.len()..].trim_ascii_start().strip_prefix(b"(")?;
    let (mut depth, mut is_escaped): (usize, bool) = (1, false);
    let end: usize = rest.iter().position(|&byte: &u8| {
        match byte {
            _ if std::mem::take(&mut is_escaped) => {}
            b'\\' => is_escaped = true,
            b'(' => depth += 1,
            b')' => depth -= 1,
            _ => {}
        }
        depth == 0
    })?;
    Some(&rest[..end])
}

fn string_id(text: &[u8], strings: &mut Vec<Vec<u8>>) -> Option<i16> {
    let standard = || (0..).map_while(|id: u16| Sid::new(id).resolve_standard().ok());
    let id: usize = standard().position(|known: &[u8]| known == text).unwrap_or_else(|| {
        strings.push(text.to_vec());
        standard().count() + strings.len() - 1
    });
    id.try_into().ok()
}

fn write_entry(operands: &[f64], operator: &[u8], entries: &mut Vec<u8>) {
    for &operand in operands {
        if operand == f64::from(operand as i16) {
            write_integer(operand as i16, entries);
        } else {
            let nibble = |character: u8| match character {
                b'.' => 0xa,
                b'-' => 0xe,
                digit => digit - b'0',
            };
            let text: String = (operand.clamp(-1e9, 1e9) as f32).to_string();
            let nibbles: Vec<u8> = text.bytes().map(nibble).chain([0xf, 0xf]).collect();
            entries.push(30);
            entries.extend(nibbles.as_chunks().0.iter().map(|[high, low]| high << 4 | low));
        }
    }
    entries.extend(operator);
}

fn offset(value: usize) -> [u8; 5] {
    let [a, b, c, d]: [u8; 4] = (value as u32).to_be_bytes();
    [29, a, b, c, d]
}

fn index(items: &[Vec<u8>]) -> Vec<u8> {
    let (mut bytes, data): (Vec<u8>, Vec<u8>) = ((items.len() as u16).to_be_bytes().into(), items.concat());
    if !items.is_empty() {
        let (width, mut end): (usize, u32) = ((data.len() + 1).ilog2() as usize / 8 + 1, 1);
        bytes.push(width as u8);
        for length in [0].into_iter().chain(items.iter().map(Vec::len)) {
            end += length as u32;
            bytes.extend(&end.to_be_bytes()[4 - width..]);
        }
    }
    [bytes, data].concat()
}

#[cfg(test)]
mod tests {
    use std::{fs, process::Command};

    use kurbo::{Affine, BezPath, PathSeg, Shape};
    use read_fonts::{
        ps::{cff::CffFontRef, type1::Type1Font},
        types::GlyphId,
    };

    use super::*;
    use crate::{Type1, bundled, bundled_names, pen::PathBuilder};

    /// In thousandths of an em, without those of no length.
    fn segments(path: BezPath) -> Vec<[kurbo::Point; 4]> {
        let long = (Affine::scale(1000.0) * path).segments().filter(|it| it.perimeter(0.1) > 0.1).collect::<Vec<_>>();
        long.iter().map(PathSeg::to_cubic).map(|it| [it.p0, it.p1, it.p2, it.p3]).collect()
    }

    /// The glyphs whose outlines differ between the two forms. `None` if the font has no compact form.
    fn changed_glyphs(file: &[u8]) -> Option<Vec<String>> {
        let whole = Type1::parse(file).unwrap();
        let listed = Type1Font::new(file).unwrap();
        let names: BTreeSet<&str> = listed.glyph_names().map(|(_, name)| name).filter(|it| *it != ".notdef").collect();
        let program = CompactSubset::new(file, &names)?.program;
        let compact = CffFontRef::new_cff(&program, 0, None).unwrap();
        let subfont = compact.subfont(0, &[]).unwrap();
        let differs = |&(name, number): &(&&str, u32)| {
            let (glyph, mut pen) = (GlyphId::new(number), PathBuilder::default());
            assert_eq!(compact.string(compact.charset().unwrap().string_id(glyph).unwrap()), Some(name.as_bytes()));
            compact.evaluate_charstring(&subfont, glyph, &[], &mut pen).unwrap();
            let Some(expected) = whole.named_outline(name).map(segments) else { return false };
            let actual = segments(whole.ems_from_font_units() * pen.path);
            let mut points = actual.as_flattened().iter().zip(expected.as_flattened());
            actual.len() != expected.len() || points.any(|(one, other)| one.distance(*other) > 0.05)
        };
        Some(names.iter().zip(1..).filter(differs).map(|(name, _)| name.to_string()).collect())
    }

    #[test]
    fn each_bundled_font_keeps_its_outlines() {
        for name in bundled_names().filter(|name| name.ends_with(".pfb")) {
            assert_eq!(changed_glyphs(bundled(name).unwrap()), Some(Vec::new()), "{name}");
        }
    }

    #[test]
    fn a_subset_is_small_and_keeps_its_hints_and_its_notice() {
        let file = bundled("cmr10.pfb").unwrap();
        let program = CompactSubset::new(file, &["A", "ffi"].into()).unwrap().program;
        assert!(program.len() < 700 && memmem::find(&program, b"American Mathematical").is_some());
        let compact = CffFontRef::new_cff(&program, 0, None).unwrap();
        let (_, hints) = compact.subfont_hinted(0, &[]).unwrap();
        assert_eq!(hints.blues.values()[0].0.to_f64(), -22.0);
        assert!(compact.charstrings().get(1).unwrap().iter().any(|operator| matches!(operator, 1 | 18)));
        assert_eq!(CompactSubset::new(file, &["Aleph"].into()), None);
    }

    #[test]
    fn a_whole_font_keeps_its_encoding() {
        let subset = crate::Subset::new(bundled("cmr10.pfb").unwrap(), &["A", "B"].into()).unwrap();
        let program = Type1::compacted(subset.to_pfa().as_bytes()).unwrap();
        let compact = CffFontRef::new_cff(&program, 0, None).unwrap();
        let glyphs = [b'A', b'B', b'C'].map(|code| compact.encoding().unwrap().map(code).map_or(0, GlyphId::to_u32));
        assert_eq!((glyphs, compact.num_glyphs()), ([1, 2, 0], 3));
        assert_eq!(whole_font(subset.to_pfa().as_bytes(), &[(1, "A"), (2, "A")]), None);
    }

    #[test]
    #[ignore = "needs TeX Live"]
    fn installed_fonts_keep_their_outlines() {
        let folders = Command::new("kpsewhich").arg("-expand-path=$TEXMF/fonts/type1//").output().unwrap().stdout;
        let first_font = |folder: &str| {
            let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
            paths.filter(|path| path.extension().is_some_and(|ending| ending == "pfb")).min()
        };
        // The reader that we compare with goes wrong on these: an accent has flex, or a contour starts without a move.
        let unlike = ["/arev", "/epigrafica", "/fontawesome", "/fontawesome5", "/rosario", "/adfsymbols"];
        let is_comparable = |folder: &&str| !unlike.iter().any(|name| folder.ends_with(name));
        let folders = str::from_utf8(&folders).unwrap().trim().split(':').filter(is_comparable);
        let paths: Vec<_> = folders.filter_map(first_font).collect();
        let outcomes: Vec<_> = paths.iter().map(|path| (path, changed_glyphs(&fs::read(path).unwrap()))).collect();
        let (converted, left): (Vec<_>, Vec<_>) = outcomes.iter().partition(|(_, changed)| changed.is_some());
        let wrong: Vec<_> = converted.iter().filter(|(_, changed)| changed != &Some(Vec::new())).collect();
        assert!(wrong.is_empty() && left.len() * 20 < converted.len(), "changed: {wrong:?}\nnot converted: {left:?}");
    }
}
