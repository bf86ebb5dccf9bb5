//! What all fonts of one face share: its tables, and what has been worked out from them.
//!
//! fontspec loads a face dozens of times, and each pass of a document does so again. So a face that is still in use is
//! found again by the address of its bytes. Nothing that is kept here changes any result.

use std::sync::{Arc, Mutex, Weak};

use read_fonts::TableProvider;
use read_fonts::model::glyph::outline::{DrawMemory, OutlineGlyph, UnscaledOutlineSink};
use read_fonts::model::{Blob, Font, Kind};
use read_fonts::tables::{glyf::PointFlags, os2::SelectionFlags};
use read_fonts::types::{BoundingBox, F48Dot16, GlyphId};
use rustc_hash::FxHashMap;

use super::{FontError, OpticalSize, lock, shaper::Plans, word_cache::WordCache};

static FACES_IN_USE: Mutex<Vec<Weak<Face>>> = Mutex::new(Vec::new());

pub(super) struct Face {
    data: Arc<[u8]>,
    index: u32,
    pub font: Font,
    pub optical_size: Option<OpticalSize>,
    pub is_math: bool,
    /// FreeType finds none in a symbol font, which has only glyphs.
    pub has_characters: bool,
    /// The ascender and the descender, both upwards.
    pub line: (i32, i32),
    pub plans: Plans,
    pub words: Mutex<WordCache>,
    bounds: Mutex<FxHashMap<u16, Bounds>>,
}

/// The box around a glyph's points, also those off the curve, in the face's units.
#[derive(Clone, Copy, Default)]
pub(super) struct Bounds {
    pub left: i32,
    pub bottom: i32,
    pub right: i32,
    pub top: i32,
}

impl Face {
    pub fn shared(data: &Arc<[u8]>, index: u32) -> Result<Arc<Face>, FontError> {
        let mut faces = lock(&FACES_IN_USE);
        let is_same = |face: &Arc<Face>| Arc::ptr_eq(&face.data, data) && face.index == index;
        if let Some(face) = faces.iter().filter_map(Weak::upgrade).find(is_same) {
            return Ok(face);
        }
        let face: Arc<Face> = Arc::new(Face::new(data.clone(), index)?);
        faces.retain(|face: &Weak<Face>| face.strong_count() > 0);
        faces.push(Arc::downgrade(&face));
        Ok(face)
    }

    fn new(data: Arc<[u8]>, index: u32) -> Result<Face, FontError> {
        let bytes: Arc<dyn AsRef<[u8]> + Send + Sync> = Arc::new(data.clone());
        // Fontconfig numbers a variable font's named instances from 1, in the upper half of the index.
        let mut font: Font = Font::new(Blob::from(bytes), index & 0xFFFF).ok_or(FontError::NotAFont)?;
        check(&font)?;
        if let Some(instance) = (index >> 16).checked_sub(1) {
            font = font.instance_builder().named_instance(instance).build();
        }
        Ok(Face {
            optical_size: OpticalSize::of(&font.tables()),
            is_math: font.tables().math().is_ok(),
            has_characters: !font.charmap().unicode_is_symbol(),
            line: line_of(&font),
            plans: Plans::default(),
            words: Mutex::default(),
            bounds: Mutex::default(),
            data,
            index,
            font,
        })
    }

    pub fn advance(&self, glyph: u16) -> i32 {
        let is_present: bool = u32::from(glyph) < self.font.num_glyphs();
        if is_present { self.font.glyph_metrics().h_advance(glyph.into()).round() as i32 } else { 0 }
    }

    /// All zero for a glyph that is empty, absent or damaged.
    pub fn bounds(&self, glyph: u16) -> Bounds {
        *lock(&self.bounds).entry(glyph).or_insert_with(|| self.measure(glyph.into()).unwrap_or_default())
    }

    fn measure(&self, glyph: GlyphId) -> Option<Bounds> {
        let outline: OutlineGlyph = self.font.outline_glyphs().get(glyph)?;
        let mut sink: BoundsSink = BoundsSink(None);
        outline.draw_unscaled(DrawMemory::Scratch, &mut sink).ok()?;
        sink.0
    }
}

fn check(font: &Font) -> Result<(), FontError> {
    if let Kind::Sfnt(tables, _) = font.kind() {
        let needed: [(&str, bool); 4] = [
            ("head", tables.head().is_ok_and(|head| head.units_per_em() > 0)),
            ("maxp", tables.maxp().is_ok()),
            ("hhea", tables.hhea().is_ok()),
            ("hmtx", tables.hmtx().is_ok()),
        ];
        if let Some((name, _)) = needed.into_iter().find(|table: &(&str, bool)| !table.1) {
            return Err(FontError::DamagedTable(name));
        }
    }
    if font.outline_glyphs().is_empty() { Err(FontError::NoOutlines) } else { Ok(()) }
}

/// As FreeType chooses them. A descender with the wrong sign keeps it.
fn line_of(font: &Font) -> (i32, i32) {
    let Ok(hhea) = font.tables().hhea() else {
        let bounds: BoundingBox<F48Dot16> = font.metrics().bounds;
        return (bounds.y_max.to_f64().ceil() as i32, bounds.y_min.to_f64().floor() as i32);
    };
    let usual: (i32, i32) = (hhea.ascender().to_i16().into(), hhea.descender().to_i16().into());
    let Ok(os2) = font.tables().os2() else { return usual };
    let typographic: (i32, i32) = (os2.s_typo_ascender().into(), os2.s_typo_descender().into());
    if os2.fs_selection().contains(SelectionFlags::USE_TYPO_METRICS) {
        return typographic;
    }
    let clipping: (i32, i32) = ((os2.us_win_ascent() as i16).into(), -i32::from(os2.us_win_descent() as i16));
    [usual, typographic].into_iter().find(|&line: &(i32, i32)| line != (0, 0)).unwrap_or(clipping)
}

struct BoundsSink(Option<Bounds>);

impl UnscaledOutlineSink for BoundsSink {
    fn start_contour(&mut self) {}

    fn point(&mut self, x: i32, y: i32, _: PointFlags) {
        let old: Bounds = self.0.unwrap_or(Bounds { left: x, bottom: y, right: x, top: y });
        let (left, bottom): (i32, i32) = (old.left.min(x), old.bottom.min(y));
        self.0 = Some(Bounds { left, bottom, right: old.right.max(x), top: old.top.max(y) });
    }

    fn end_contour(&mut self) {}
}
