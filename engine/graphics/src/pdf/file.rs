//! The file being written, and the objects that specials put in it.

use std::{
    hash::{DefaultHasher, Hasher},
    io::Write,
};

use flate2::{Compression, write::ZlibEncoder};
use kurbo::Rect;
use pdf_writer::{Chunk, Dict, Filter, Name, Null, Obj, Pdf, Ref, Settings, Str, Stream};
use quoin_scene::{Dictionary, Object};

use super::content::decimal_units;

/// A PDF file while it is being written.
pub struct PdfFile {
    pub pdf: Pdf,
    next_object: Ref,
}

impl Default for PdfFile {
    fn default() -> PdfFile {
        PdfFile { pdf: Pdf::with_settings(PdfFile::SETTINGS), next_object: Ref::new(1) }
    }
}

impl PdfFile {
    /// Also for the parts of it that are written elsewhere.
    pub const SETTINGS: Settings = Settings { pretty: false };

    /// The number for another object.
    pub fn reserve(&mut self) -> Ref {
        self.next_object.bump()
    }

    /// Its bytes and its next object number, for a writer that needs both at once.
    pub fn parts(&mut self) -> (&mut Pdf, &mut Ref) {
        (&mut self.pdf, &mut self.next_object)
    }

    /// Adds a compressed stream, to whose dictionary `describe` may add.
    pub fn stream(&mut self, data: &[u8], describe: impl FnOnce(&mut Stream)) -> Ref {
        let id = self.reserve();
        write_compressed(&mut self.pdf, id, data, describe);
        id
    }

    /// The file's identifier comes from its contents, so that the same input gives the same bytes.
    pub fn finish(mut self) -> Vec<u8> {
        let mut hasher = DefaultHasher::new();
        hasher.write(self.pdf.as_bytes());
        let id = [hasher.finish().to_be_bytes(), (self.pdf.len() as u64).to_be_bytes()].concat();
        self.pdf.set_file_id((id.clone(), id));
        self.pdf.finish()
    }
}

/// Writes a compressed stream, to whose dictionary `describe` may add.
pub fn write_compressed(chunk: &mut Chunk, id: Ref, data: &[u8], describe: impl FnOnce(&mut Stream)) {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::new(2));
    match encoder.write_all(data).and_then(|()| encoder.finish()) {
        Ok(bytes) => describe(chunk.stream(id, &bytes).filter(Filter::FlateDecode)),
        Err(_) => describe(&mut chunk.stream(id, data)),
    }
}

/// To a thousandth of a big point.
pub fn pdf_rect(rect: Rect) -> pdf_writer::Rect {
    let [left, bottom, right, top] = [rect.x0, rect.y0, rect.x1, rect.y1].map(real);
    pdf_writer::Rect::new(left, bottom, right, top)
}

/// To three decimal places.
pub fn real(number: f64) -> f32 {
    decimal_units(number, 3) as f32 / 1000.0
}

/// Gives the object that a special calls `@name`.
pub type Resolve<'a> = &'a mut dyn FnMut(&str) -> Option<Ref>;

pub fn write_object(place: Obj, value: &Object, resolve: Resolve) {
    match value {
        Object::Null => place.primitive(Null),
        Object::Boolean(value) => place.primitive(*value),
        // Beyond 24 bits, a whole number would not survive as a float.
        Object::Number(number) if number.fract() == 0.0 => place.primitive(*number as i32),
        Object::Number(number) => place.primitive(decimal_units(*number, 8) as f32 / 1e8),
        Object::Name(name) => place.primitive(Name(name.as_bytes())),
        Object::String(bytes) => place.primitive(Str(bytes)),
        Object::Array(items) => {
            let mut array = place.array();
            items.iter().for_each(|item| write_object(array.push(), item, resolve));
        }
        Object::Dictionary(dictionary) => write_entries(&mut place.dict(), dictionary, resolve),
        Object::Reference(name) => match resolve(name) {
            Some(id) => place.primitive(id),
            None => place.primitive(Null),
        },
    }
}

/// Adds entries to a dictionary. `resolve` gives the object for a reference.
pub fn write_entries(dict: &mut Dict, dictionary: &Dictionary, resolve: Resolve) {
    for (key, value) in dictionary {
        write_object(dict.insert(Name(key.as_bytes())), value, resolve);
    }
}
