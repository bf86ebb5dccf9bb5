//! A face at a size, with the features that its name asks for.

mod bidi;
mod face;
mod layout_tables;
mod math;
mod measures;
mod scale;
mod shaper;
mod word;
mod word_cache;

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use quoin_persist::{Damaged, Decoder, Encoder, Persist};

use crate::mapping::Mapping;
use crate::request::{Features, FontRequest};
use face::Face;
use scale::{Scale, to_fixed};

pub use layout_tables::OpticalSize;
pub use math::{MathPart, MathVariant, ScriptPlace};
pub use measures::Extents;
pub use word::{ShapedGlyph, ShapedText};

/// The design size of a face that states none.
const USUAL_DESIGN_SIZE: i32 = 10 << 16;

/// The file that a request led to.
#[derive(Clone, Persist)]
pub struct FoundFace {
    /// As an XDV file names it.
    pub path: String,
    /// The face's number in a collection.
    pub index: u32,
    /// The whole file. Fonts that have the very same allocation share their tables and shaped words.
    pub data: Arc<[u8]>,
    /// What `\fontname` shows before the features.
    pub name: String,
}

/// The size that `\font` asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Persist)]
pub enum FontSize {
    /// In scaled points.
    At(i32),
    /// In thousandths of the design size.
    Scaled(i32),
}

/// Why a file cannot be used as a font.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FontError {
    /// It starts as no font does, or the collection has no face of that number.
    #[error("it is not an OpenType, TrueType or Type 1 font, or has no face of that number")]
    NotAFont,
    /// A table that every font needs is missing or cut short.
    #[error("its `{0}` table is missing or damaged")]
    DamagedTable(&'static str),
    /// It has only bitmaps, or its outlines cannot be read.
    #[error("it has no outlines that can be read")]
    NoOutlines,
}

/// How glyphs are drawn, as a font's definition in an XDV file has it. Numbers are in units of 1/65536.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Effects {
    /// Red, green, blue and opacity, from the highest byte down.
    pub colour: Option<u32>,
    /// Glyphs are turned, for lines that run down the page.
    pub is_vertical: bool,
    /// The factor for widths.
    pub extend: Option<i32>,
    /// How far a point moves right, for each unit of its height.
    pub slant: Option<i32>,
    /// The width of the stroke around each glyph, in points.
    pub embolden: Option<i32>,
}

/// A font that XeTeX would load through FreeType and shape with HarfBuzz.
pub struct NativeFont {
    found: FoundFace,
    request: FontRequest,
    size: i32,
    mapping: Option<Mapping>,
    name: String,
    face: Arc<Face>,
    features: Features,
    effects: Effects,
    scale: Scale,
    /// Its number in the face's cache of words.
    style: OnceLock<u32>,
}

// Only its caches change, and a panic leaves them valid. The released types that hold a font have these traits.
impl UnwindSafe for NativeFont {}
impl RefUnwindSafe for NativeFont {}

impl NativeFont {
    /// Checks the tables that every font has. The others are read when they are first needed.
    pub fn load(
        face: FoundFace,
        request: &FontRequest,
        size: FontSize,
        mapping: Option<Mapping>,
    ) -> Result<NativeFont, FontError> {
        let (found, face): (FoundFace, Arc<Face>) = (face.clone(), Face::shared(&face.data, face.index)?);
        let size: i32 = size.resolve(face.optical_size);
        let features: Features = Features::parse(&request.features);
        let embolden: f32 = (f64::from(features.embolden) * scale::to_points(size) / 100.0) as f32;
        let unless = |value: f32, usual: f32| (value != usual).then(|| to_fixed(value));
        Ok(NativeFont {
            name: request.canonical_name(&found.name),
            request: request.clone(),
            mapping: mapping.filter(Mapping::suits_native_font),
            effects: Effects {
                colour: features.colour,
                is_vertical: features.is_vertical,
                extend: unless(features.extend, 1.0),
                slant: unless(features.slant, 0.0),
                embolden: unless(embolden, 0.0),
            },
            scale: Scale::new(size, face.font.units_per_em()),
            style: OnceLock::new(),
            found,
            size,
            face,
            features,
        })
    }

    /// What `\fontname` gives, without quotes or size.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The options in its name that mean nothing.
    pub fn unknown_features(&self) -> &[String] {
        &self.features.unknown
    }

    /// The size at which it was loaded.
    pub fn size(&self) -> i32 {
        self.size
    }

    /// The size that its `size` feature states, or else 10pt.
    pub fn design_size(&self) -> i32 {
        FontSize::Scaled(1000).resolve(self.face.optical_size)
    }

    /// The size that an XDV file states, which has passed through single precision.
    pub fn xdv_size(&self) -> i32 {
        to_fixed(self.scale.points_per_em)
    }

    /// Its file.
    pub fn face(&self) -> &FoundFace {
        &self.found
    }

    /// How its glyphs are drawn.
    pub fn effects(&self) -> &Effects {
        &self.effects
    }

    /// What is added between its glyphs.
    pub fn letter_space(&self) -> i32 {
        (f64::from(self.features.letter_space) / 100.0 * f64::from(self.size)) as i32
    }

    /// What text passes through before it becomes a word. [`Self::shape`] does not apply it.
    pub fn mapping(&self) -> Option<&Mapping> {
        self.mapping.as_ref()
    }
}

impl FontSize {
    /// In scaled points, for a face that is made for this size.
    pub fn resolve(self, made_for: Option<OpticalSize>) -> i32 {
        let design: i32 = made_for.map_or(USUAL_DESIGN_SIZE, |size: OpticalSize| to_fixed(size.design));
        match self {
            FontSize::At(size) => size,
            FontSize::Scaled(factor) => (i64::from(design) * i64::from(factor) / 1000).clamp(0, i32::MAX.into()) as i32,
        }
    }
}

/// Each lock guards a cache, which a panic elsewhere leaves usable.
fn lock<T>(cache: &Mutex<T>) -> MutexGuard<'_, T> {
    cache.lock().unwrap_or_else(PoisonError::into_inner)
}

impl PartialEq for FoundFace {
    fn eq(&self, other: &FoundFace) -> bool {
        (&self.path, self.index, &self.name) == (&other.path, other.index, &other.name)
            && (Arc::ptr_eq(&self.data, &other.data) || self.data == other.data)
    }
}

impl Eq for FoundFace {}

impl std::fmt::Debug for FoundFace {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "FoundFace({:?} in [{}:{}])", self.name, self.path, self.index)
    }
}

impl PartialEq for NativeFont {
    fn eq(&self, other: &NativeFont) -> bool {
        (self.size, &self.name, &self.found, &self.mapping) == (other.size, &other.name, &other.found, &other.mapping)
    }
}

impl Eq for NativeFont {}

impl std::fmt::Debug for NativeFont {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "NativeFont({:?} at {}sp)", self.name, self.size)
    }
}

impl Persist for NativeFont {
    fn write(&self, out: &mut Encoder) {
        out.put(&self.found);
        out.put(&self.request);
        out.put(&self.size);
        out.put(&self.mapping);
    }

    fn read(input: &mut Decoder) -> Result<NativeFont, Damaged> {
        NativeFont::load(input.get()?, &input.get()?, FontSize::At(input.get()?), input.get()?).map_err(|_| Damaged)
    }
}
