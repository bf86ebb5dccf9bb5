//! The maps from a font's codes to Unicode, and to a CID font's glyphs.

use pdf_writer::Ref;
use quoin_graphics::PdfFile;
use quoin_scene::GlyphTexts;

use super::used::FontUse;

/// The most that a section of a map may have.
const SECTION_LINES: usize = 100;
const IDENTITY_SYSTEM: &str = "/CIDSystemInfo<</Registry(Adobe)/Ordering(Identity)/Supplement 0>>";

/// The `/ToUnicode` of each font.
pub fn write_meanings(family: &[&FontUse], texts: &GlyphTexts, file: &mut PdfFile) -> Vec<Ref> {
    let write = |used: &&FontUse| {
        let meaning =
            |code: u8| Some((code.into(), texts.text(&used.font, used.glyph(code))?.encode_utf16().collect()));
        let meanings: Vec<(u16, Vec<u16>)> = used.codes().filter_map(meaning).collect();
        file.stream(unicode_map(&meanings, 1).as_bytes(), |_| {})
    };
    family.iter().map(write).collect()
}

/// The `/Encoding` that takes each code to its glyph.
pub fn write_glyph_map(name: &str, glyphs: &[(u8, usize)], file: &mut PdfFile) -> Ref {
    let lines: Vec<String> = glyphs.iter().map(|(code, glyph)| format!("<{code:02X}> {glyph}")).collect();
    let map: String = program(name, IDENTITY_SYSTEM, 1, 1, &sections("cidchar", &lines));
    let id: Ref = file.reserve();
    file.write_raw_stream(id, format!("/Type/CMap/CMapName/{name}{IDENTITY_SYSTEM}").as_bytes(), map.as_bytes(), true);
    id
}

/// Codes that follow each other as their characters do make a range, in which only the last byte may change.
pub fn unicode_map(meanings: &[(u16, Vec<u16>)], code_bytes: usize) -> String {
    let digits: usize = 2 * code_bytes;
    let is_next = |one: u16, other: u16| one.checked_add(1) == Some(other) && other & 0xff != 0;
    let follows = |(code, text): &(u16, Vec<u16>), (next_code, next): &(u16, Vec<u16>)| match (&text[..], &next[..]) {
        (&[unit], &[next]) => is_next(*code, *next_code) && is_next(unit, next),
        _ => false,
    };
    let (mut singles, mut ranges): (Vec<String>, Vec<String>) = Default::default();
    for run in meanings.chunk_by(follows).filter(|run| !run[0].1.is_empty()) {
        let (first, last): (u16, u16) = (run[0].0, run[run.len() - 1].0);
        let text: String = run[0].1.iter().map(|unit: &u16| format!("{unit:04X}")).collect();
        if first == last {
            singles.push(format!("<{first:0digits$X}> <{text}>"));
        } else {
            ranges.push(format!("<{first:0digits$X}> <{last:0digits$X}> <{text}>"));
        }
    }
    let system: &str = "/CIDSystemInfo<</Registry(Adobe)/Ordering(UCS)/Supplement 0>>";
    program(
        "Adobe-Identity-UCS",
        system,
        2,
        code_bytes,
        &(sections("bfchar", &singles) + &sections("bfrange", &ranges)),
    )
}

fn sections(kind: &str, lines: &[String]) -> String {
    let section = |lines: &[String]| format!("{} begin{kind}\n{}\nend{kind}\n", lines.len(), lines.join("\n"));
    lines.chunks(SECTION_LINES).map(section).collect()
}

fn program(name: &str, system: &str, kind: u8, code_bytes: usize, sections: &str) -> String {
    let [first, last]: [String; 2] = ["00", "FF"].map(|byte: &str| byte.repeat(code_bytes));
    format!(
        "/CIDInit/ProcSet findresource begin\n12 dict begin\nbegincmap\n{system}def\n/CMapName/{name} def\n\
         /CMapType {kind} def\n1 begincodespacerange\n<{first}> <{last}>\nendcodespacerange\n{sections}endcmap\n\
         CMapName currentdict/CMap defineresource pop\nend\nend"
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn neighbours_make_ranges_within_a_last_byte() {
        let texts = [(1, "a"), (2, "b"), (3, "c"), (4, "fi"), (5, "ÿ"), (6, "Ā"), (7, ""), (255, "𝐀")];
        let map = unicode_map(&texts.map(|(code, text)| (code, text.encode_utf16().collect())), 1);
        let singles = "4 beginbfchar\n<04> <00660069>\n<05> <00FF>\n<06> <0100>\n<FF> <D835DC00>\nendbfchar";
        assert!(map.contains(singles) && map.contains("1 beginbfrange\n<01> <03> <0061>\nendbfrange"), "{map}");
    }
}
