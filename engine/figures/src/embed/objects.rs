//! Writes each object once, however many figures have their own copy of it.

use pdf_writer::Ref;
use quoin_graphics::PdfFile;
use rustc_hash::FxHashMap;

use crate::file::hash;

/// An object that is spelled out.
#[derive(Clone, Copy, Hash)]
pub enum Spelled<'a> {
    Plain(&'a [u8]),
    Stream { entries: &'a [u8], data: &'a [u8], compresses: bool },
}

/// The objects that have been written, by their hashes.
#[derive(Default)]
pub struct SharedObjects(FxHashMap<u64, Ref>);

impl SharedObjects {
    pub fn add(&mut self, object: Spelled<'_>, file: &mut PdfFile) -> Ref {
        *self.0.entry(hash(object)).or_insert_with(|| {
            let id: Ref = file.reserve();
            object.write(id, file);
            id
        })
    }
}

impl Spelled<'_> {
    pub fn write(self, id: Ref, file: &mut PdfFile) {
        match self {
            Spelled::Plain(body) => file.write_raw(id, body),
            Spelled::Stream { entries, data, compresses } => file.write_raw_stream(id, entries, data, compresses),
        }
    }
}

/// A string of any bytes.
pub fn hex_string(bytes: &[u8]) -> String {
    format!("<{}>", bytes.iter().map(|byte: &u8| format!("{byte:02X}")).collect::<String>())
}
