//! Chooses the files that draw a font.

use std::{
    borrow::Cow,
    fmt::Display,
    sync::{Arc, OnceLock},
};

use quoin_dvi::{FontDef, VirtualFont};
use quoin_fonts::{Encoding, MapEntry, OpenType, Pk, Tfm, Type1, subfont_characters};
use quoin_scene::{
    FontFiles, GlyphSelection, GlyphSource, LikelyEncoding, OpenTypeProgram, Problem, Program, RealFont,
};
use rustc_hash::FxHashMap;

use super::{
    dvi_font::{DviFont, DviFontKind},
    map::FontMaps,
};

type Bytes = Cow<'static, [u8]>;

/// One way to draw a font: `Ok(None)` if it does not apply, and an error if it should have worked.
type Attempt = Result<Option<FoundGlyphs>, String>;

enum FoundGlyphs {
    Real(GlyphSource),
    Virtual(VirtualFont),
}

pub struct FontLoader {
    pub files: Box<dyn FontFiles>,
    pub maps: FontMaps,
    /// By area and file name.
    programs: FxHashMap<String, (Arc<[u8]>, Arc<Type1>)>,
    /// By file name.
    opentype_fonts: FxHashMap<String, Arc<OpenType>>,
}

impl FontLoader {
    pub fn new(files: Box<dyn FontFiles>) -> FontLoader {
        FontLoader {
            files,
            maps: FontMaps::default(),
            programs: FxHashMap::default(),
            opentype_fonts: FxHashMap::default(),
        }
    }

    pub fn forget(&mut self) {
        self.files.refresh();
        self.maps.forget_files();
        self.opentype_fonts.clear();
        self.programs.clear();
    }

    pub fn load(&mut self, font: &FontDef) -> DviFont {
        let (name, mut faults) = (font.name.clone(), Vec::new());
        let file = format!("{name}.tfm");
        let bytes = self.read(&font.area, &file);
        let likely_encoding = LikelyEncoding::of(&name, bytes.as_deref().unwrap_or_default());
        let metrics = bytes.and_then(|bytes| named(&file, Tfm::parse(&bytes)));
        let found = self.find(font).unwrap_or_else(|reason| {
            faults.push(Problem::NoOutlines { font: name.clone(), reason });
            FoundGlyphs::Real(GlyphSource::Boxes)
        });
        let metrics = metrics.map_err(|reason| faults.push(Problem::NoMetrics { font: name.clone(), reason }));
        let metrics = metrics.ok().map(Arc::new);
        let kind = match found {
            FoundGlyphs::Virtual(font) => {
                DviFontKind::Virtual { font, packets: Box::new([const { OnceLock::new() }; 256]) }
            }
            FoundGlyphs::Real(source) => {
                DviFontKind::Real(Arc::new(RealFont::new(&name, metrics.clone(), likely_encoding, source)))
            }
        };
        DviFont { name, metrics, likely_encoding, kind, faults }
    }

    /// The first way that works, or else the first fault.
    fn find(&mut self, font: &FontDef) -> Result<FoundGlyphs, String> {
        let mut fault = None;
        let mut attempts = [Self::mapped, Self::virtual_font, Self::unmapped, Self::bundled, Self::bitmaps];
        if self.maps.is_pdftex() {
            attempts.swap(0, 1);
        }
        for attempt in attempts {
            match attempt(self, font) {
                Ok(Some(found)) => return Ok(found),
                Ok(None) => {}
                Err(reason) => drop(fault.get_or_insert(reason)),
            }
        }
        let name = &font.name;
        Err(fault.unwrap_or_else(|| {
            format!("no map file lists it, and there is no {name}.vf, {name}.pfb, {name}.mf or PK file")
        }))
    }

    fn mapped(&mut self, font: &FontDef) -> Attempt {
        let Some(entry) = self.maps.entry(&font.name, &*self.files) else { return Ok(None) };
        let Some(file) = entry.font_file.as_deref().or(entry.standard_font_file()) else { return Ok(None) };
        let read_encoding = |file: &String| named(file, Encoding::parse(&self.files.read(file)?));
        let encoding: Option<Encoding> = entry.encoding_file.as_ref().map(read_encoding).transpose()?;
        if [".ttf", ".ttc", ".otf"].iter().any(|ending| file.to_ascii_lowercase().ends_with(ending)) {
            let mut program: OpenTypeProgram = self.opentype(file, &entry, encoding)?;
            (program.slant, program.extend) = (entry.slant, entry.extend);
            return Ok(Some(FoundGlyphs::Real(GlyphSource::OpenType(program))));
        }
        let mut program: Program = self.program("", file, encoding)??;
        (program.slant, program.extend) = (entry.slant, entry.extend);
        Ok(Some(FoundGlyphs::Real(GlyphSource::Type1(program))))
    }

    fn opentype(
        &mut self,
        file: &str,
        entry: &MapEntry,
        encoding: Option<Encoding>,
    ) -> Result<OpenTypeProgram, String> {
        let selection: GlyphSelection = match &entry.subfont {
            Some((list, infix)) => {
                let characters: Option<[Option<u32>; 256]> = subfont_characters(&self.files.read(list)?, infix);
                GlyphSelection::Characters(characters.ok_or_else(|| format!("{list} has no subfont {infix}"))?.into())
            }
            None => encoding.map_or(GlyphSelection::Own, GlyphSelection::Names),
        };
        if !self.opentype_fonts.contains_key(file) {
            let font: OpenType = named(file, OpenType::parse(self.files.read(file)?.into()))?;
            self.opentype_fonts.insert(file.into(), Arc::new(font));
        }
        Ok(OpenTypeProgram::new(file.into(), self.opentype_fonts[file].clone(), selection))
    }

    fn virtual_font(&mut self, font: &FontDef) -> Attempt {
        let file = format!("{}.vf", font.name);
        let Ok(bytes) = self.read(&font.area, &file) else { return Ok(None) };
        Ok(Some(FoundGlyphs::Virtual(named(&file, VirtualFont::parse(&bytes))?)))
    }

    fn unmapped(&mut self, font: &FontDef) -> Attempt {
        let mut files = ["pfb", "pfa"].into_iter().map(|ending| format!("{}.{ending}", font.name));
        let program = files.find_map(|file| self.program(&font.area, &file, None).ok()).transpose()?;
        Ok(program.map(|program| FoundGlyphs::Real(GlyphSource::Type1(program))))
    }

    fn bundled(&mut self, font: &FontDef) -> Attempt {
        let Some(file) = quoin_fonts::bundled_outline_file(&font.name) else { return Ok(None) };
        Ok(Some(FoundGlyphs::Real(GlyphSource::Type1(self.program("", file, None)??))))
    }

    fn bitmaps(&mut self, font: &FontDef) -> Attempt {
        let mut bytes = self.files.bitmaps(&format!("{}{}", font.area, font.name))?;
        if bytes.is_none() && !font.area.is_empty() {
            bytes = self.files.bitmaps(&font.name)?;
        }
        let bitmaps = bytes.map(|bytes| named("its PK file", Pk::parse(&bytes))).transpose()?;
        Ok(bitmaps.map(|bitmaps| FoundGlyphs::Real(GlyphSource::Bitmaps(bitmaps))))
    }

    /// The outer error is for a file that is missing, and the inner for one that is damaged.
    fn program(
        &mut self,
        area: &str,
        file: &str,
        encoding: Option<Encoding>,
    ) -> Result<Result<Program, String>, String> {
        let key = format!("{area}{file}");
        if !self.programs.contains_key(&key) {
            let bytes = self.read(area, file)?;
            match named(file, super::shared::type1(&bytes)) {
                Ok(parsed) => self.programs.insert(key.clone(), parsed),
                Err(reason) => return Ok(Err(reason)),
            };
        }
        let (bytes, font) = self.programs[&key].clone();
        Ok(Ok(Program::new(key, bytes, font, encoding)))
    }

    /// The area may be a folder on the machine that made the DVI file, so the bare name is tried too.
    fn read(&self, area: &str, file: &str) -> Result<Bytes, String> {
        let in_area = self.files.read(&format!("{area}{file}"));
        if area.is_empty() { in_area } else { in_area.or_else(|_| self.files.read(file)) }
    }
}

fn named<T>(file: &str, parsed: Result<T, impl Display>) -> Result<T, String> {
    parsed.map_err(|error| format!("{file}: {error}"))
}
