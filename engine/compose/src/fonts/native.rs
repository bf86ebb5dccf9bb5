//! The native fonts of XDV pages: finds their files, and makes runs of their words.

use std::{collections::BTreeSet, path::Path, sync::Arc};

use quoin_dvi::{FontDef, Glyph, NativeStyle, NativeWord};
use quoin_scene::{
    FontFiles, GlyphId, GlyphRun, GlyphSource, LikelyEncoding, NativeFace, NativeFont, Problem, RealFont, RunGlyph,
};
use rustc_hash::FxHashMap;

use super::{DviFont, DviFontKind, shared};

const ENDINGS: [&str; 3] = ["otf", "ttf", "ttc"];
/// In ems. A wider line would leave nothing of a glyph's shape.
const MAX_EMBOLDEN: f64 = 1.0;

/// All that changes a font's outlines: its file and index, whether it is vertical, and the bits of its three factors.
type FontKey = (String, u32, bool, [u64; 3]);

#[derive(Default)]
pub struct NativeFonts {
    /// By file and index, or why the file is of no use.
    faces: FxHashMap<(String, u32), Result<NativeFace, String>>,
    styled: FxHashMap<FontKey, Arc<DviFont>>,
}

impl NativeFonts {
    pub fn get(&mut self, font: &FontDef, style: &NativeStyle, files: &dyn FontFiles) -> Arc<DviFont> {
        let factor = |value: i32| f64::from(value) / f64::from(NativeStyle::ONE);
        let extend: f64 = style.extend.filter(|it: &i32| *it != 0).map_or(1.0, factor);
        let slant: f64 = style.slant.map_or(0.0, factor);
        // It is drawn as if it were given in big points, and the size is in TeX's.
        let embolden: f64 = style.embolden.map_or(0.0, |it: i32| f64::from(it) / f64::from(font.size) * 72.27 / 72.0);
        let embolden: f64 = (embolden.clamp(0.0, MAX_EMBOLDEN) * 1e4).round() / 1e4;
        let key: FontKey =
            (font.name.clone(), style.index, style.is_vertical, [extend, slant, embolden].map(f64::to_bits));
        let make = || {
            let face: &Result<NativeFace, String> = self
                .faces
                .entry((font.name.clone(), style.index))
                .or_insert_with(|| open(&font.name, style.index, files));
            let mut native: NativeFont = NativeFont::new(face.clone().unwrap_or(NativeFace::Missing));
            (native.extend, native.slant, native.embolden, native.is_vertical) =
                (extend, slant, embolden, style.is_vertical);
            let (name, likely_encoding): (String, LikelyEncoding) =
                (file_name(&font.name).into(), LikelyEncoding::Ascii);
            let real: RealFont = RealFont::new(&name, None, likely_encoding, GlyphSource::Native(native));
            let fault = |reason: &String| Problem::NoOutlines { font: name.clone(), reason: reason.clone() };
            let faults: Vec<Problem> = face.as_ref().err().map(fault).into_iter().collect();
            Arc::new(DviFont { name, metrics: None, likely_encoding, kind: DviFontKind::Real(Arc::new(real)), faults })
        };
        self.styled.entry(key).or_insert_with(make).clone()
    }
}

/// The path may be that of the machine that made the XDV file, so the file's bare name is tried too.
fn open(path: &str, index: u32, files: &dyn FontFiles) -> Result<NativeFace, String> {
    let bare: &str = file_name(path);
    let endings: &[&str] = if Path::new(bare).extension().is_none() { &ENDINGS } else { &[] };
    let mut others =
        [bare.to_owned()].into_iter().chain(endings.iter().map(|ending: &&str| format!("{bare}.{ending}")));
    let bytes =
        files.read(path).or_else(|error: String| others.find_map(|it: String| files.read(&it).ok()).ok_or(error))?;
    let face: Result<NativeFace, String> = match &*bytes {
        [0x80, 1, ..] | [b'%', b'!', ..] => {
            shared::type1(&bytes).map(|(_, font)| NativeFace::Type1(font)).map_err(|it| it.to_string())
        }
        // The upper half of the index chooses an instance of a variable font, of which the default is drawn.
        _ => shared::opentype(&bytes, index & 0xffff).map(NativeFace::OpenType).map_err(|it| it.to_string()),
    };
    face.map_err(|reason: String| format!("{path}: {reason}"))
}

fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

/// A word of an XDV page, ready to be drawn or read.
pub struct ShapedWord {
    pub run: GlyphRun,
    /// The font's own colour and opacity.
    pub rgba: Option<[u8; 4]>,
}

impl ShapedWord {
    /// The glyphs that the font cannot draw are left out, and noted in `flawed` with the font's index.
    pub fn new(
        word: &NativeWord<'_>,
        definition: &FontDef,
        face: &DviFont,
        flawed: &mut BTreeSet<(usize, u32)>,
    ) -> Option<ShapedWord> {
        let DviFontKind::Real(font) = &face.kind else { return None };
        let mut glyphs: Vec<RunGlyph> = Vec::new();
        for Glyph { h, v, code, .. } in word.glyphs() {
            let id: GlyphId = GlyphId(code as u16);
            match font.glyph(id) {
                Some(_) => glyphs.push(RunGlyph { id, origin: [h, v] }),
                None => _ = flawed.insert((word.font, code)),
            }
        }
        let mut run: GlyphRun = GlyphRun::new(font.clone(), definition.size, glyphs);
        run.read_as_word(word.text());
        (!run.glyphs.is_empty()).then_some(ShapedWord { run, rgba: definition.native.as_ref()?.rgba })
    }
}
