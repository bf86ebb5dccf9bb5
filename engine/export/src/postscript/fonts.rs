//! The fonts that the pages use: subsets of Type 1 programs where there are any, and Type 3 outlines for the rest.
//!
//! A font with more than 256 glyphs becomes one for each block of 256 that is used.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
};

use kurbo::{Affine, Rect};
use quoin_fonts::Subset;
use quoin_scene::{GlyphId, GlyphMetrics, Program, RealFont, units::ems};
use rustc_hash::FxHashMap;

use super::code::PostScriptCode;
use crate::number::{Matrix, Number};

const UNITS_PER_EM: f64 = 1000.0;

#[derive(Default)]
pub struct PostScriptFonts {
    /// The font called `F0` is the first.
    used: Vec<UsedBlock>,
    /// By the font's id and the block.
    numbers: FxHashMap<(u32, u8), usize>,
}

struct UsedBlock {
    font: Arc<RealFont>,
    block: u8,
    codes: BTreeSet<u8>,
}

impl PostScriptFonts {
    /// The number of the font that will have this glyph.
    pub fn number(&mut self, font: &Arc<RealFont>, id: GlyphId) -> usize {
        let number = *self.numbers.entry((font.id(), id.block())).or_insert(self.used.len());
        if number == self.used.len() {
            self.used.push(UsedBlock { font: font.clone(), block: id.block(), codes: BTreeSet::new() });
        }
        self.used[number].codes.insert(id.code());
        number
    }

    /// Defines them all, and returns the names of the resources.
    pub fn write(&self, code: &mut PostScriptCode) -> Vec<String> {
        let (subsets, mut names) = (self.subsets(), Vec::new());
        for subset in subsets.values() {
            if !names.contains(&subset.name) {
                code.line(format_args!("%%BeginResource: font {}", subset.name));
                code.line(subset.to_pfa().trim_end());
                code.line("%%EndResource");
                names.push(subset.name.clone());
            }
        }
        code.line("Quoin begin");
        for (number, used) in self.used.iter().enumerate() {
            let name = format!("F{number}");
            match used.font.program().and_then(|program| Some((program, subsets.get(&*program.file_name)?))) {
                Some((program, subset)) => used.write_derived(&name, program, subset, code),
                None => {
                    used.write_outlines(&name, code);
                    names.push(name);
                }
            }
        }
        code.line("end");
        names
    }

    /// By file name.
    fn subsets(&self) -> BTreeMap<&str, Subset> {
        let mut files = BTreeMap::<&str, (&[u8], BTreeSet<&str>)>::new();
        for used in &self.used {
            let Some(program) = used.font.program() else { continue };
            let (_, glyphs) = files.entry(&program.file_name).or_insert((&program.bytes, BTreeSet::new()));
            glyphs.extend(used.codes.iter().filter_map(|&code| program.glyph_name(code)));
        }
        files.into_iter().filter_map(|(name, (file, glyphs))| Some((name, Subset::new(file, &glyphs)?))).collect()
    }
}

/// In ems.
pub fn advance(font: &RealFont, id: GlyphId) -> f64 {
    font.glyph_metrics(id).map_or(0.5, |metrics: GlyphMetrics| ems(metrics.width))
}

impl UsedBlock {
    fn glyph(&self, code: u8) -> GlyphId {
        GlyphId::in_block(self.block, code)
    }

    fn write_derived(&self, name: &str, program: &Program, subset: &Subset, code: &mut PostScriptCode) {
        let shear = Matrix(Affine::new([program.extend, 0.0, program.slant, 1.0, 0.0, 0.0]));
        code.line(format_args!("/{name} /{} [{shear}]", subset.name));
        write_encoding(self.codes.iter().filter_map(|&char| Some((char, program.glyph_name(char)?))), code);
        code.put("Derive");
    }

    fn write_outlines(&self, name: &str, code: &mut PostScriptCode) {
        let glyph_names = self.glyph_names();
        let all = self.codes.iter().map(|&char| self.bounds(char)).fold(Rect::ZERO, |all, bounds| all.union(bounds));
        code.line(format_args!("%%BeginResource: font {name}"));
        code.line(format_args!("/{name} << /FontType 3 /FontName /{name} /FontMatrix [.001 0 0 .001 0 0]"));
        code.line(format_args!("/FontBBox [{}] /Encoding", corners(all)));
        write_encoding(glyph_names.iter().map(|(char, name)| (*char, name.as_str())), code);
        code.line(
            "/BuildGlyph { Quoin begin exch /Glyphs get exch get exec end } /Glyphs << /.notdef { 0 0 setcharwidth }",
        );
        for (char, name) in &glyph_names {
            let width = Number(advance(&self.font, self.glyph(*char)) * UNITS_PER_EM);
            code.line(format_args!("/{name} {{ {width} 0 {} setcachedevice", corners(self.bounds(*char))));
            if let Some(outline) = self.font.glyph(self.glyph(*char)) {
                code.path(&(Affine::scale(UNITS_PER_EM) * &outline.path));
            }
            code.put("f }");
        }
        code.line(">> >> definefont pop\n%%EndResource");
    }

    fn bounds(&self, code: u8) -> Rect {
        self.font
            .glyph(self.glyph(code))
            .map_or(Rect::ZERO, |outline| outline.bounds.scale_from_origin(UNITS_PER_EM).expand())
    }

    /// Different ones, which tell a reader of the file what the glyphs say.
    fn glyph_names(&self) -> Vec<(u8, String)> {
        let spell = |char: char| match u32::from(char) {
            _ if char.is_ascii_alphabetic() => char.to_string(),
            number @ ..0x1_0000 => format!("uni{number:04X}"),
            number => format!("u{number:X}"),
        };
        let mut taken = BTreeSet::new();
        let name = |&code: &u8| {
            let parts: Vec<String> =
                self.font.glyph_text(self.glyph(code)).unwrap_or_default().chars().take(8).map(spell).collect();
            let name = if parts.is_empty() { format!("code{code}") } else { parts.join("_") };
            (code, if taken.insert(name.clone()) { name } else { format!("{name}.{code}") })
        };
        self.codes.iter().map(name).collect()
    }
}

fn write_encoding<'a>(names: impl Iterator<Item = (u8, &'a str)>, code: &mut PostScriptCode) {
    code.put("mark");
    for (char, name) in names {
        code.put(char);
        code.name(name);
    }
    code.put("Codes");
}

fn corners(rect: Rect) -> String {
    [rect.x0, rect.y0, rect.x1, rect.y1].map(|edge| Number(edge).to_string()).join(" ")
}
