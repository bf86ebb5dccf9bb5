//! The file being written, and the objects that specials put in it.

use std::collections::VecDeque;

use kurbo::Rect;
use pdf_writer::{Chunk, Dict, Filter, Name, Null, Obj, Pdf, Ref, Settings, Str, Stream};
use quoin_scene::{Dictionary, Object};

use super::{
    assembly::{self, Envelope, FileId, Numbered},
    content::decimal_units,
    deflate::{StreamData, deflate},
};

/// How many streams may be being compressed, which bounds the memory that they hold.
const MOST_COMPRESSING: usize = 4;

/// A PDF file while it is being written.
pub struct PdfFile {
    pub pdf: Pdf,
    next_object: Ref,
    /// The objects that came already spelled out, with their bodies.
    raw: Vec<(Ref, Vec<u8>)>,
    /// Streams that will join those, with their entries.
    compressing: VecDeque<(Ref, Vec<u8>, StreamData)>,
    envelope: Envelope,
}

impl Default for PdfFile {
    fn default() -> PdfFile {
        PdfFile {
            pdf: Pdf::with_settings(PdfFile::SETTINGS),
            next_object: Ref::new(1),
            raw: Vec::new(),
            compressing: VecDeque::new(),
            envelope: Envelope {
                version: (1, 7),
                uses_object_streams: true,
                trailer_entries: Vec::new(),
                id: FileId::FromContents,
            },
        }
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

    /// Adds an object that is already spelled out. `body` is what stands between `obj` and `endobj`.
    pub fn write_raw(&mut self, id: Ref, body: &[u8]) {
        let body: &[u8] = if body.trim_ascii().is_empty() { b"null" } else { body };
        self.raw.push((id, body.to_vec()));
    }

    /// Adds a stream. Its entries are spelled out without `<<`, `>>` and `/Length`, and if it `compresses`, without
    /// `/Filter`.
    pub fn write_raw_stream(&mut self, id: Ref, dictionary_entries: &[u8], data: &[u8], compresses: bool) {
        if !compresses {
            return self.raw.push((id, assembly::stream_body(dictionary_entries, data)));
        }
        let entries: Vec<u8> = [b"/Filter/FlateDecode ", dictionary_entries].concat();
        match StreamData::compressed(data) {
            StreamData::Ready(bytes) => self.raw.push((id, assembly::stream_body(entries.trim_ascii_end(), &bytes))),
            unfinished => self.compressing.push_back((id, entries, unfinished)),
        }
        self.wait_for_streams(MOST_COMPRESSING);
    }

    /// It is 1.7 unless this is called. Versions before 1.5 have no object streams.
    pub fn set_version(&mut self, major: u8, minor: u8) {
        self.envelope.version = (major, minor);
    }

    /// Without them, the file also has a plain cross-reference table, as PDF/A-1 demands.
    pub fn set_uses_object_streams(&mut self, uses_object_streams: bool) {
        self.envelope.uses_object_streams = uses_object_streams;
    }

    /// More entries for the trailer, spelled out. They must give `/Root` and `/Info` if those were written raw, and an
    /// `/ID` among them replaces ours.
    pub fn set_trailer_entries(&mut self, entries: Vec<u8>) {
        self.envelope.trailer_entries = entries;
    }

    /// `None` leaves the identifier out. Unless this is called, it is a hash of the file's contents.
    pub fn set_id(&mut self, id: Option<[u8; 16]>) {
        self.envelope.id = id.map_or(FileId::Omitted, FileId::Given);
    }

    /// The same calls always give the same bytes.
    pub fn finish(mut self) -> Vec<u8> {
        self.wait_for_streams(0);
        let typed: Vec<u8> = self.pdf.finish();
        let (mut objects, entries): (Vec<Numbered<'_>>, &[u8]) =
            assembly::take_apart(&typed).expect("the file was just written");
        objects.extend(self.raw.iter().map(|(id, body)| (id.get() as usize, &body[..])));
        if !entries.is_empty() {
            self.envelope.trailer_entries = [b"/", entries, b" ", &self.envelope.trailer_entries].concat();
        }
        let count: usize = objects.iter().map(|(number, _)| number + 1).max().unwrap_or(0);
        self.envelope.assemble(&objects, count.max(self.next_object.get() as usize))
    }

    fn wait_for_streams(&mut self, until_left: usize) {
        for (id, entries, data) in self.compressing.drain(..self.compressing.len().saturating_sub(until_left)) {
            self.raw.push((id, assembly::stream_body(entries.trim_ascii_end(), &data.into_bytes())));
        }
    }
}

/// Writes a compressed stream, to whose dictionary `describe` may add.
pub fn write_compressed(chunk: &mut Chunk, id: Ref, data: &[u8], describe: impl FnOnce(&mut Stream)) {
    describe(chunk.stream(id, &deflate(data)).filter(Filter::FlateDecode));
}

/// To a thousandth of a big point.
pub fn pdf_rect(rect: Rect) -> pdf_writer::Rect {
    let [left, bottom, right, top] = [rect.x0, rect.y0, rect.x1, rect.y1].map(real);
    pdf_writer::Rect::new(left, bottom, right, top)
}

/// To three decimal places.
pub fn real(number: f64) -> f32 {
    (decimal_units(number, 3) as f64 / 1000.0) as f32
}

/// Gives the object that a special calls `@name`.
pub type Resolve<'a> = &'a mut dyn FnMut(&str) -> Option<Ref>;

pub fn write_object(place: Obj, value: &Object, resolve: Resolve) {
    match value {
        Object::Null => place.primitive(Null),
        Object::Boolean(value) => place.primitive(*value),
        // Beyond 24 bits, a whole number would not survive as a float.
        Object::Number(number) if number.fract() == 0.0 => place.primitive(*number as i32),
        Object::Number(number) => place.primitive((decimal_units(*number, 8) as f64 / 1e8) as f32),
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

#[cfg(test)]
mod tests {
    use hayro_interpret::hayro_syntax::{self, object};

    use super::*;

    /// One page, with objects written in each of the ways.
    fn written(set_up: impl FnOnce(&mut PdfFile)) -> Vec<u8> {
        let mut file = PdfFile::default();
        let [catalog, tree, _unused, page, short, long] = [(); 6].map(|()| file.reserve());
        file.pdf.catalog(catalog).pages(tree);
        file.pdf.pages(tree).kids([page]).count(1);
        let typed = file.stream(b"endobj", |_| {});
        file.write_raw(page, format!("<</Type/Page/Contents[5 0 R 6 0 R {} 0 R]>> % note", typed.get()).as_bytes());
        file.write_raw_stream(short, b"/Mine 7", b"q", false);
        file.write_raw_stream(long, b"", &b"0 g ".repeat(100_000), true);
        set_up(&mut file);
        file.finish()
    }

    fn has(file: &[u8], text: &str) -> bool {
        file.windows(text.len()).any(|window| window == text.as_bytes())
    }

    #[test]
    fn objects_are_packed_only_where_the_version_and_the_caller_allow() {
        let files =
            [written(|_| {}), written(|it| it.set_version(1, 4)), written(|it| it.set_uses_object_streams(false))];
        assert_eq!(files.each_ref().map(|file| has(file, "/ObjStm")), [true, false, false]);
        assert_eq!(files.each_ref().map(|file| has(file, "/Catalog")), [false, true, true]);
        assert!(files[1].starts_with(b"%PDF-1.4\n"));
        for file in files {
            let pdf = hayro_syntax::Pdf::new(file).expect("it is a PDF file");
            let expected = [b"q ", &b"0 g ".repeat(100_000)[..], b" endobj "].concat();
            assert!(pdf.pages()[0].page_stream() == Some(&expected));
            let short = pdf.xref().get::<object::Stream>(object::ObjectIdentifier::new(5, 0)).expect("it is there");
            assert_eq!(short.dict().get::<i32>("Mine"), Some(7));
        }
    }

    #[test]
    fn the_identifier_is_a_hash_unless_the_caller_decides() {
        assert!(written(|_| {}) == written(|_| {}) && has(&written(|_| {}), "/ID[<"));
        assert!(has(&written(|file| file.set_id(Some([0xab; 16]))), &format!("/ID[<{}>", "AB".repeat(16))));
        assert!(!has(&written(|file| file.set_id(None)), "/ID"));
        let own = written(|file| file.set_trailer_entries(b"/ID [(a)(a)]".to_vec()));
        assert!(has(&own, "/ID [(a)(a)]") && !has(&own, "/ID[<"));
    }
}
