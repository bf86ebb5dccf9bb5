//! TrueType and OpenType programs, as CID fonts whose codes are still one byte long.

use std::collections::BTreeMap;

use pdf_writer::{
    Name, Ref, Str,
    types::{CidFontType, SystemInfo},
    writers::{CidFont, FontDescriptor},
};
use quoin_fonts::{OpenType, OpenTypeSubset};
use quoin_graphics::PdfFile;

use super::{cmap, descriptor::Proportions, used::FontUse};

/// `None` if the fonts have no such program, or it cannot be cut down.
pub fn embed(family: &[&FontUse], meanings: &[Ref], file: &mut PdfFile) -> Option<()> {
    let whole: &OpenType = &family[0].font.opentype()?.font;
    let glyph = |used: &FontUse, code: u8| used.font.opentype()?.glyph(code);
    let glyphs: Vec<u16> = family.iter().flat_map(|used| used.codes().filter_map(|code| glyph(used, code))).collect();
    let subset: OpenTypeSubset = whole.subset(&glyphs)?;
    let descriptor: Ref = write_program(&subset, Proportions::of(family), file);
    for (used, &meanings) in family.iter().zip(meanings) {
        let renumbered = |code: u8| Some((code, subset.glyphs.binary_search(&glyph(used, code)?).ok()?));
        let pairs: Vec<(u8, usize)> = used.codes().filter_map(renumbered).collect();
        let map: Ref = cmap::write_glyph_map(&format!("Codes{}", used.number), &pairs, file);
        let widths: BTreeMap<usize, f64> = pairs.iter().map(|&(code, glyph)| (glyph, used.width(code))).collect();
        // The widths are TeX's. With the program's own, a reader would take the difference for spaces.
        let descendant: Ref =
            write_cid_font(&subset.name, subset.is_compact, descriptor, file, |font: &mut CidFont| {
                let mut array = font.widths();
                widths.iter().for_each(|(&glyph, &width)| _ = array.consecutive(glyph as u16, [width as f32]));
            });
        let mut font = file.pdf.type0_font(used.id);
        font.base_font(Name(subset.name.as_bytes())).descendant_font(descendant).to_unicode(meanings);
        font.pair(Name(b"Encoding"), map);
    }
    Some(())
}

/// Returns its descriptor.
pub fn write_program(subset: &OpenTypeSubset, proportions: Proportions, file: &mut PdfFile) -> Ref {
    let program: Ref = file.stream(&subset.program, |stream| {
        if subset.is_compact {
            stream.pair(Name(b"Subtype"), Name(b"CIDFontType0C"));
        } else {
            stream.pair(Name(b"Length1"), subset.program.len() as i32);
        }
    });
    proportions.write(&subset.name, file, |it: &mut FontDescriptor| {
        _ = if subset.is_compact { it.font_file3(program) } else { it.font_file2(program) };
    })
}

pub fn write_cid_font(
    name: &str,
    is_compact: bool,
    descriptor: Ref,
    file: &mut PdfFile,
    write_widths: impl FnOnce(&mut CidFont),
) -> Ref {
    let id: Ref = file.reserve();
    let mut font = file.pdf.cid_font(id);
    font.subtype(if is_compact { CidFontType::Type0 } else { CidFontType::Type2 });
    font.base_font(Name(name.as_bytes())).font_descriptor(descriptor);
    font.system_info(SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 });
    if !is_compact {
        font.cid_to_gid_map_predefined(Name(b"Identity"));
    }
    write_widths(&mut font);
    id
}
