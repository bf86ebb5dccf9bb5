//! The fonts in use, and the bundled Computer Modern that stands in for the memo's.

use std::collections::HashMap;
use std::sync::Arc;

use quoin_boxes::{Font, FontId, PageFont, Scaled, pack};

use crate::characters::{Encoding, FontRole};

/// The memo's names without their sizes, with those made in the same way, and the bundled family for each.
const FAMILIES: [(&str, &str); 7] = [
    ("cm", "cmr"),
    ("cmi", "cmti"),
    ("cmath", "cmsy"),
    ("cms", "cmsl"),
    ("cmb", "cmbx"),
    ("cmg", "cmss"),
    ("cmgb", "cmssbx"),
];
const MAX_FONTS: usize = 2000;

pub(crate) struct LoadedFont {
    pub(crate) metrics: Arc<Font>,
    pub(crate) encoding: Encoding,
    /// The name in the bundle, without its size.
    family: String,
    parameters: Vec<Scaled>,
}

impl LoadedFont {
    /// By its number in the TFM file.
    pub(crate) fn parameter(&self, number: usize) -> Scaled {
        self.parameters.get(number - 1).copied().unwrap_or_default()
    }

    /// The normal space between words.
    pub(crate) fn space(&self) -> Scaled {
        Some(self.parameter(2)).filter(|width| !width.is_zero()).unwrap_or(self.metrics.size() / 3)
    }

    pub(crate) fn quad(&self) -> Scaled {
        Some(self.parameter(6)).filter(|width| !width.is_zero()).unwrap_or(self.metrics.size())
    }
}

pub(crate) struct Fonts {
    faces: Vec<LoadedFont>,
    /// By family and size.
    bundled: HashMap<(String, Scaled), Option<FontId>>,
    for_pages: Arc<[PageFont]>,
}

impl pack::Fonts for Fonts {
    fn metrics(&self, id: FontId) -> &Font {
        &self.face(id).metrics
    }
}

impl Fonts {
    pub(crate) fn new() -> Self {
        let mut fonts = Self { faces: Vec::new(), bundled: HashMap::new(), for_pages: Arc::default() };
        fonts.add(Font::null(), "");
        fonts
    }

    pub(crate) fn face(&self, id: FontId) -> &LoadedFont {
        &self.faces[usize::from(id.0)]
    }

    fn add(&mut self, font: Font, family: &str) -> Option<FontId> {
        let parameters = font.parameters();
        let encoding = match parameters.get(1..3) {
            Some([space, _]) if space.is_zero() || !family.starts_with("cm") => Encoding::Own,
            Some([_, stretch]) if stretch.is_zero() => Encoding::Typewriter,
            Some(_) => Encoding::Text,
            None => Encoding::Own,
        };
        let id = FontId(Some(self.faces.len()).filter(|&count| count < MAX_FONTS)? as u16);
        self.faces.push(LoadedFont { metrics: Arc::new(font), encoding, family: family.into(), parameters });
        Some(id)
    }

    /// A font that the memo names, or that is in the bundle in some size.
    pub(crate) fn known(&mut self, name: &str) -> Option<FontId> {
        let name = name.to_ascii_lowercase();
        let name = if name == "mets" { "cm10" } else { &name };
        let (stem, size) = name.split_at(name.trim_end_matches(|char: char| char.is_ascii_digit()).len());
        let Ok(size @ 1..=1000) = size.parse::<i32>() else {
            return self.at_design_size(name, quoin_fonts::bundled(&format!("{name}.tfm"))?.into()).ok();
        };
        let family = FAMILIES.iter().find(|(old, _)| *old == stem).map_or(stem, |(_, new)| new);
        self.in_size(family, Scaled::POINT * size)
    }

    /// A font at its design size. The error says what is wrong with it.
    pub(crate) fn at_design_size(&mut self, name: &str, file: Arc<[u8]>) -> Result<FontId, String> {
        if let Some(at) = self.faces.iter().position(|face| face.family == name && *face.metrics.file() == file) {
            return Ok(FontId(at as u16));
        }
        let font = Font::load(b"", name.as_bytes(), file, |size| size).map_err(|error| error.to_string())?;
        self.add(font, name).ok_or_else(|| format!("a document may have {MAX_FONTS} fonts at most"))
    }

    /// The family's nearest design, scaled.
    fn in_size(&mut self, family: &str, size: Scaled) -> Option<FontId> {
        let key = (family.to_owned(), size);
        if let Some(&known) = self.bundled.get(&key) {
            return known;
        }
        let designs =
            (5..=17).filter_map(|design| Some((design, quoin_fonts::bundled(&format!("{family}{design}.tfm"))?)));
        let (design, file) = designs.min_by_key(|&(design, _)| (Scaled::POINT * design - size).abs())?;
        let font = Font::load(b"", format!("{family}{design}").as_bytes(), file.into(), |_| size).ok()?;
        let id = self.add(font, family);
        self.bundled.insert(key, id);
        id
    }

    /// The font of the same size that has a role's characters. That may be the font itself.
    pub(crate) fn for_role(&mut self, id: FontId, role: FontRole) -> FontId {
        let face = self.face(id);
        let family = match role {
            FontRole::Roman if face.encoding == Encoding::Own => "cmr",
            FontRole::Italic if face.family == "cmti" => "cmmi",
            FontRole::Greek if !face.family.starts_with("cmmi") => "cmmi",
            FontRole::Symbols if face.parameters.len() < 22 => "cmsy",
            FontRole::Extension if face.parameters.len() != 13 => "cmex",
            FontRole::Typewriter => "cmtt",
            _ => return id,
        };
        self.in_size(family, face.metrics.size()).unwrap_or(id)
    }

    pub(crate) fn for_page(&mut self) -> Arc<[PageFont]> {
        if self.for_pages.len() != self.faces.len() {
            let font =
                |face: &LoadedFont| PageFont { metrics: face.metrics.clone(), identifier: face.metrics.name().into() };
            self.for_pages = self.faces.iter().map(font).collect();
        }
        self.for_pages.clone()
    }
}
