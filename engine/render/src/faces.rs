//! Loads each font's files once, whatever sizes it is used at.

use std::{
    borrow::Cow,
    fmt::Display,
    sync::{Arc, OnceLock},
};

use quoin_dvi::FontDef;
use quoin_fonts::{Tfm, Type1};
use rustc_hash::FxHashMap;
use vello_cpu::kurbo::{BezPath, Rect, Shape};

use crate::{FontFiles, Problem, text::glyph_text};

/// The position of the x-height among a font's parameters.
const X_HEIGHT: usize = 4;
/// A quarter of an em, as a fix word: deeper than any comma.
const HANGING_DEPTH: i32 = 1 << 18;

/// No real glyph reaches this many ems from its origin.
const MAX_EMS: f64 = 32.0;

/// A character's outline, in ems with y upwards.
pub struct Outline {
    pub path: BezPath,
    pub bounds: Rect,
    /// False for the pieces of delimiters, radicals and pictures, which must join up rather than line up.
    pub sits_on_baseline: bool,
}

/// A font's metrics and outlines, or why they are missing.
pub struct Face {
    pub id: u32,
    pub metrics: Result<Tfm, String>,
    outlines: Result<Type1, String>,
    by_code: [OnceLock<Option<Outline>>; 256],
    name: String,
    texts: [OnceLock<Option<String>>; 256],
}

impl Face {
    pub fn has_outlines(&self) -> bool {
        self.outlines.is_ok()
    }

    /// `None` if the glyph is absent or damaged.
    #[inline]
    pub fn outline(&self, code: u8) -> Option<&Outline> {
        self.by_code[usize::from(code)].get_or_init(|| self.read_outline(code)).as_ref()
    }

    /// What the glyph says, if it is text.
    pub fn text(&self, code: u8) -> Option<&str> {
        let read = || glyph_text(&self.name, self.outlines.as_ref().ok()?.glyph_name(code)?);
        self.texts[usize::from(code)].get_or_init(read).as_deref()
    }

    fn read_outline(&self, code: u8) -> Option<Outline> {
        let path = self.outlines.as_ref().ok()?.outline(code)?;
        let extent = path.control_box();
        let is_sane = [extent.x0, extent.y0, extent.x1, extent.y1].iter().all(|edge| edge.abs() < MAX_EMS);
        is_sane.then(|| Outline { bounds: path.bounding_box(), sits_on_baseline: self.sits_on_baseline(code), path })
    }

    fn sits_on_baseline(&self, code: u8) -> bool {
        let Ok(tfm) = &self.metrics else { return true };
        let is_for_text = tfm.parameters().get(X_HEIGHT).is_some_and(|height| height.0 != 0);
        is_for_text && tfm.char(code).is_none_or(|char| char.depth.0 <= char.height.0.max(HANGING_DEPTH))
    }

    pub fn problems(&self, font: &FontDef) -> impl Iterator<Item = Problem> {
        let name = || font.name.clone();
        let metrics = match &self.metrics {
            Err(reason) => Some(Problem::NoMetrics { font: name(), reason: reason.clone() }),
            Ok(tfm) if checksums_differ(tfm.checksum(), font.checksum) => Some(Problem::Checksum { font: name() }),
            Ok(_) => None,
        };
        let outlines = self.outlines.as_ref().err();
        let outlines = outlines.map(|reason| Problem::NoOutlines { font: name(), reason: reason.clone() });
        outlines.into_iter().chain(metrics)
    }
}

/// Zero stands for "unknown" (TeX §588).
fn checksums_differ(one: u32, other: u32) -> bool {
    one != 0 && other != 0 && one != other
}

pub struct Faces {
    files: Box<dyn FontFiles>,
    /// By area and name.
    loaded: FxHashMap<(String, String), Arc<Face>>,
}

impl Faces {
    pub fn new(files: Box<dyn FontFiles>) -> Faces {
        Faces { files, loaded: FxHashMap::default() }
    }

    pub fn clear(&mut self) {
        self.loaded.clear();
    }

    pub fn get(&mut self, font: &FontDef) -> Arc<Face> {
        let key = (font.area.clone(), font.name.clone());
        if let Some(face) = self.loaded.get(&key) {
            return face.clone();
        }
        let face = Arc::new(self.load(font));
        self.loaded.insert(key, face.clone());
        face
    }

    fn load(&self, font: &FontDef) -> Face {
        let metrics = self.parse(&font.area, &format!("{}.tfm", font.name), Tfm::parse);
        let outlines = self.parse(&font.area, &format!("{}.pfb", font.name), Type1::parse).or_else(|reason| {
            let shared_file = quoin_fonts::bundled_outline_file(&font.name).ok_or(reason)?;
            self.parse("", shared_file, Type1::parse)
        });
        let (by_code, texts) = ([const { OnceLock::new() }; 256], [const { OnceLock::new() }; 256]);
        Face { id: self.loaded.len() as u32, metrics, outlines, by_code, name: font.name.clone(), texts }
    }

    fn parse<T, E: Display>(&self, area: &str, file: &str, parse: fn(&[u8]) -> Result<T, E>) -> Result<T, String> {
        parse(&self.read(area, file)?).map_err(|error| format!("{file}: {error}"))
    }

    /// The area may be a folder on the machine that made the DVI file, so the bare name is tried too.
    fn read(&self, area: &str, file: &str) -> Result<Cow<'static, [u8]>, String> {
        let in_area = self.files.read(&format!("{area}{file}"));
        if area.is_empty() { in_area } else { in_area.or_else(|_| self.files.read(file)) }
    }
}
