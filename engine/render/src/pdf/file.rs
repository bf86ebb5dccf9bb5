//! The file being written, and the objects that specials put in it.

use std::{
    hash::{DefaultHasher, Hasher},
    io::Write,
};

use flate2::{Compression, write::ZlibEncoder};
use pdf_writer::{Chunk, Dict, Filter, Name, Null, Obj, Pdf, Ref, Settings, Str, Stream};
use vello_cpu::kurbo::Rect;

use crate::scene::{Dictionary, Object};

pub const COMPACT: Settings = Settings { pretty: false };

/// Hands out object numbers.
pub struct Numbers(Ref);

impl Numbers {
    pub fn take(&mut self) -> Ref {
        self.0.bump()
    }
}

pub struct File {
    pub pdf: Pdf,
    pub numbers: Numbers,
}

impl File {
    pub fn new() -> File {
        File { pdf: Pdf::with_settings(COMPACT), numbers: Numbers(Ref::new(1)) }
    }

    /// Adds a compressed stream, to whose dictionary `describe` may add.
    pub fn stream(&mut self, data: &[u8], describe: impl FnOnce(&mut Stream)) -> Ref {
        let id = self.numbers.take();
        compressed(&mut self.pdf, id, data, describe);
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

pub fn compressed(chunk: &mut Chunk, id: Ref, data: &[u8], describe: impl FnOnce(&mut Stream)) {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::new(2));
    match encoder.write_all(data).and_then(|()| encoder.finish()) {
        Ok(bytes) => describe(chunk.stream(id, &bytes).filter(Filter::FlateDecode)),
        Err(_) => describe(&mut chunk.stream(id, data)),
    }
}

pub fn rect(rect: Rect) -> pdf_writer::Rect {
    let [left, bottom, right, top] = [rect.x0, rect.y0, rect.x1, rect.y1].map(real);
    pdf_writer::Rect::new(left, bottom, right, top)
}

pub fn real(number: f64) -> f32 {
    super::content::units(number, 3) as f32 / 1000.0
}

/// Gives the object that a special calls `@name`.
pub type Resolve<'a> = &'a mut dyn FnMut(&str) -> Option<Ref>;

pub fn object(place: Obj, value: &Object, resolve: Resolve) {
    match value {
        Object::Null => place.primitive(Null),
        Object::Boolean(value) => place.primitive(*value),
        // Beyond 24 bits, a whole number would not survive as a float.
        Object::Number(number) if number.fract() == 0.0 => place.primitive(*number as i32),
        Object::Number(number) => place.primitive(super::content::units(*number, 8) as f32 / 1e8),
        Object::Name(name) => place.primitive(Name(name.as_bytes())),
        Object::String(bytes) => place.primitive(Str(bytes)),
        Object::Array(items) => {
            let mut array = place.array();
            items.iter().for_each(|item| object(array.push(), item, resolve));
        }
        Object::Dictionary(dictionary) => entries(&mut place.dict(), dictionary, resolve),
        Object::Reference(name) => match resolve(name) {
            Some(id) => place.primitive(id),
            None => place.primitive(Null),
        },
    }
}

pub fn entries(dict: &mut Dict, dictionary: &Dictionary, resolve: Resolve) {
    for (key, value) in dictionary {
        object(dict.insert(Name(key.as_bytes())), value, resolve);
    }
}
