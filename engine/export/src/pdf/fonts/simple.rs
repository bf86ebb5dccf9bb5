//! Fonts whose codes select glyphs by name: Type 1 programs, and Type 3 fonts of outlines.

use std::collections::BTreeSet;

use pdf_writer::{Dict, Name, Ref, Str, writers::FontDescriptor};
use quoin_fonts::{CompactSubset, Subset};
use quoin_graphics::{ContentStream, PdfFile, pdf_rect};
use quoin_scene::Program;

use super::{descriptor::Proportions, polygon, used::FontUse};

/// `None` if the fonts have no Type 1 program, or it cannot be cut down.
pub fn embed_type1(family: &[&FontUse], meanings: &[Ref], file: &mut PdfFile) -> Option<()> {
    let program: &Program = family[0].font.program()?;
    let names: BTreeSet<&str> =
        family.iter().flat_map(|used| used.codes().filter_map(|it| glyph_name(used, it))).collect();
    let (name, descriptor): (String, Ref) = if let Some(subset) = CompactSubset::new(&program.bytes, &names) {
        let stream: Ref = file.stream(&subset.program, |stream| _ = stream.pair(Name(b"Subtype"), Name(b"Type1C")));
        // PDF/A-1 demands this list.
        let listed: String = names.iter().flat_map(|name: &&str| ["/", name]).collect();
        let describe = |it: &mut FontDescriptor| _ = it.font_file3(stream).char_set(Str(listed.as_bytes()));
        (subset.name.clone(), Proportions::of(family).write(&subset.name, file, describe))
    } else {
        let subset: Subset = Subset::new(&program.bytes, &names)?;
        let parts: [&[u8]; 3] = [&subset.clear, &subset.encrypted, &subset.trailer];
        let stream: Ref = file.stream(&parts.concat(), |stream| {
            for (key, part) in [b"Length1", b"Length2", b"Length3"].into_iter().zip(parts) {
                stream.pair(Name(key), part.len() as i32);
            }
        });
        (subset.name.clone(), Proportions::of(family).write(&subset.name, file, |it| _ = it.font_file(stream)))
    };
    for (used, &meanings) in family.iter().zip(meanings) {
        let mut font = file.pdf.type1_font(used.id);
        font.base_font(Name(name.as_bytes())).font_descriptor(descriptor).to_unicode(meanings);
        describe_codes(used, &mut font, |code: u8| glyph_name(used, code).unwrap_or(".notdef").into());
    }
    Some(())
}

fn glyph_name(used: &FontUse, code: u8) -> Option<&str> {
    used.font.glyph_name(used.glyph(code))
}

pub fn embed_type3(used: &FontUse, meanings: Ref, file: &mut PdfFile) {
    // A reader would take a name such as `a65` for a hint at the glyph's meaning.
    let name = |code: u8| format!("glyph.{code}.drawn");
    let procedures: Vec<Ref> = used.codes().map(|code: u8| file.stream(&procedure(used, code), |_| {})).collect();
    let mut font = file.pdf.type3_font(used.id);
    font.name(Name(used.font.name().as_bytes())).to_unicode(meanings);
    font.bbox(pdf_rect(used.bounds().expand())).matrix([0.001, 0.0, 0.0, 0.001, 0.0, 0.0]);
    font.insert(Name(b"Resources")).dict();
    let mut by_name = font.char_procs();
    used.codes().zip(procedures).for_each(|(code, id)| _ = by_name.pair(Name(name(code).as_bytes()), id));
    drop(by_name);
    describe_codes(used, &mut font, name);
}

fn procedure(used: &FontUse, code: u8) -> Vec<u8> {
    let (outline, mut content) = (used.outline(code), ContentStream::default());
    let bounds = outline.control_box().expand();
    content.operator(&[used.width(code), 0.0, bounds.x0, bounds.y0, bounds.x1, bounds.y1], 1, "d1");
    content.outline(&polygon::thinned(&outline).unwrap_or(outline));
    content.bytes
}

fn describe_codes(used: &FontUse, font: &mut Dict, name: impl Fn(u8) -> String) {
    let (first, last): (u8, u8) = (used.codes().next().unwrap_or(0), used.codes().next_back().unwrap_or(0));
    font.pair(Name(b"FirstChar"), i32::from(first)).pair(Name(b"LastChar"), i32::from(last));
    font.insert(Name(b"Widths")).array().items((first..=last).map(|code: u8| used.width(code) as f32));
    let mut encoding = font.insert(Name(b"Encoding")).dict();
    let mut differences = encoding.insert(Name(b"Differences")).array();
    for code in used.codes() {
        if code == first || !used.has(code - 1) {
            differences.item(i32::from(code));
        }
        differences.item(Name(name(code).as_bytes()));
    }
}
