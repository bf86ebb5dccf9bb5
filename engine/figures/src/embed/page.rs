//! Copies a PDF page as a form XObject.
//!
//! An object is written after all that it refers to. So two equal objects are spelled alike, whichever files they come
//! from, and are written once. Only an object that leads back to itself gets its number beforehand.

use std::borrow::Cow;

use hayro_interpret::hayro_syntax::{
    Filter,
    object::{MaybeRef, Name, ObjRef, Object, Stream},
    page::Page,
    xref::XRef,
};
use kurbo::Rect;
use pdf_writer::Ref;
use quoin_fonts::Type1;
use quoin_graphics::PdfFile;
use rustc_hash::FxHashMap;

use super::objects::{SharedObjects, Spelled, hex_string};
use crate::{
    error::FigureError,
    pdf::{PdfPage, content_streams, drawn_entries, is_outside_page, page_entries},
};

/// Objects that nest or refer to each other more deeply are refused, to spare the stack.
const MAX_DEPTH: usize = 400;
/// Compressing less saves no more than the filter's name costs.
const WORTH_COMPRESSING: usize = 80;

/// What has become of the objects of one file.
#[derive(Default)]
pub struct CopiedObjects(FxHashMap<ObjRef, CopyState>);

#[derive(Clone, Copy)]
enum CopyState {
    Begun,
    Numbered(Ref),
}

struct Copier<'a> {
    source: &'a XRef,
    copied: &'a mut CopiedObjects,
    shared: &'a mut SharedObjects,
    file: &'a mut PdfFile,
    depth: usize,
}

/// The form is in the page's own space.
pub fn write(
    content: &PdfPage,
    copied: &mut CopiedObjects,
    shared: &mut SharedObjects,
    file: &mut PdfFile,
) -> Result<Ref, FigureError> {
    let written: Result<Ref, FigureError> = content.source.read_page(content.index, |page: &Page<'_>| {
        Copier { source: page.xref(), copied, shared, file, depth: 0 }.form(page, content.window)
    });
    written.inspect_err(|_| copied.0.clear())
}

impl Copier<'_> {
    fn form(&mut self, page: &Page<'_>, window: Rect) -> Result<Ref, FigureError> {
        let Rect { x0, y0, x1, y1 } = window;
        let mut entries: Vec<u8> = format!("/Type/XObject/Subtype/Form/BBox[{x0} {y0} {x1} {y1}]").into_bytes();
        let mut has_resources: bool = false;
        for (key, value) in page_entries(page) {
            has_resources |= key == "Resources";
            self.entry(key.as_bytes(), value, &mut entries)?;
        }
        if !has_resources {
            entries.extend_from_slice(b"/Resources<<>>");
        }
        let (data, compresses): (Cow<'_, [u8]>, bool) = match &content_streams(page)?[..] {
            [only] if only.filters()[..] == [Filter::FlateDecode] && !only.dict().contains_key("DecodeParms") => {
                entries.extend_from_slice(b"/Filter/FlateDecode");
                (only.raw_data(), false)
            }
            _ => (page.page_stream().unwrap_or_default().into(), true),
        };
        Ok(self.shared.add(Spelled::Stream { entries: &entries, data: &data, compresses }, self.file))
    }

    /// `None` for an object that is missing, or is no part of the page.
    fn indirect(&mut self, old: ObjRef) -> Result<Option<Ref>, FigureError> {
        if let Some(state) = self.copied.0.get_mut(&old) {
            let id: Ref = if let CopyState::Numbered(id) = *state { id } else { self.file.reserve() };
            *state = CopyState::Numbered(id);
            return Ok(Some(id));
        }
        let found: Option<Object<'_>> = self.source.get(old.into());
        let Some(object) = found.filter(|object: &Object<'_>| !is_outside_page(object)) else { return Ok(None) };
        self.copied.0.insert(old, CopyState::Begun);
        let (mut text, data): (Vec<u8>, Cow<'_, [u8]>);
        text = Vec::new();
        let spelled: Spelled<'_> = if let Object::Stream(stream) = &object {
            let compresses: bool;
            (data, compresses) = self.stream(stream, &mut text)?;
            Spelled::Stream { entries: &text, data: &data, compresses }
        } else {
            self.value(MaybeRef::NotRef(object.clone()), &mut text)?;
            Spelled::Plain(&text)
        };
        let id: Ref = if let Some(&CopyState::Numbered(id)) = self.copied.0.get(&old) {
            spelled.write(id, self.file);
            id
        } else {
            self.shared.add(spelled, self.file)
        };
        self.copied.0.insert(old, CopyState::Numbered(id));
        Ok(Some(id))
    }

    /// Spells its entries, and gives its data and whether that is still to be compressed. Data that is only packed in
    /// some other way than Flate is unpacked.
    fn stream<'s>(&mut self, stream: &Stream<'s>, text: &mut Vec<u8>) -> Result<(Cow<'s, [u8]>, bool), FigureError> {
        let is_flate: bool = stream.filters()[..] == [Filter::FlateDecode];
        let unpacked: Option<Cow<'s, [u8]>> = if is_flate { None } else { stream.decoded_data().ok() };
        for (key, value) in drawn_entries(stream) {
            if unpacked.is_none() || !matches!(&*key, b"Filter" | b"DecodeParms" | b"DL") {
                self.entry(&key, value, text)?;
            }
        }
        let compresses: bool = unpacked.as_ref().is_some_and(|data| data.len() >= WORTH_COMPRESSING);
        Ok((unpacked.unwrap_or_else(|| stream.raw_data()), compresses))
    }

    /// Each figure that TeX has made brings its own Type 1 fonts, which take five times the room of compact ones.
    fn compact_font(&mut self, program: &MaybeRef<Object<'_>>) -> Option<Ref> {
        let stream: Stream<'_> = self.source.get(program.as_obj_ref()?.into())?;
        let data: Vec<u8> = Type1::compacted(&stream.decoded_data().ok()?)?;
        Some(self.shared.add(Spelled::Stream { entries: b"/Subtype/Type1C", data: &data, compresses: true }, self.file))
    }

    fn entry(&mut self, key: &[u8], value: MaybeRef<Object<'_>>, text: &mut Vec<u8>) -> Result<(), FigureError> {
        if key == b"FontFile"
            && let Some(id) = self.compact_font(&value)
        {
            text.extend_from_slice(format!("/FontFile3 {} 0 R", id.get()).as_bytes());
            return Ok(());
        }
        spell_name(key, text);
        self.value(value, text)
    }

    fn value(&mut self, value: MaybeRef<Object<'_>>, text: &mut Vec<u8>) -> Result<(), FigureError> {
        self.depth += 1;
        match value {
            _ if self.depth > MAX_DEPTH => return Err(FigureError::TooComplex),
            MaybeRef::Ref(old) => match self.indirect(old)? {
                Some(id) => spell_word(&format!("{} 0 R", id.get()), text),
                None => spell_word("null", text),
            },
            MaybeRef::NotRef(Object::Null(_) | Object::Stream(_)) => spell_word("null", text),
            MaybeRef::NotRef(Object::Boolean(value)) => spell_word(&value.to_string(), text),
            MaybeRef::NotRef(Object::Number(number)) => spell_word(&number.as_f64().to_string(), text),
            MaybeRef::NotRef(Object::String(string)) => spell_string(string.as_bytes(), text),
            MaybeRef::NotRef(Object::Name(name)) => spell_name(&name, text),
            MaybeRef::NotRef(Object::Array(items)) => {
                text.push(b'[');
                items.raw_iter().try_for_each(|item: MaybeRef<Object<'_>>| self.value(item, text))?;
                text.push(b']');
            }
            MaybeRef::NotRef(Object::Dict(entries)) => {
                text.extend_from_slice(b"<<");
                entries.entries().try_for_each(|(key, value): (Name<'_>, _)| self.entry(&key, value, text))?;
                text.extend_from_slice(b">>");
            }
        }
        self.depth -= 1;
        Ok(())
    }
}

fn spell_word(word: &str, text: &mut Vec<u8>) {
    if text.last().is_some_and(|last: &u8| !b"[])>".contains(last)) {
        text.push(b' ');
    }
    text.extend_from_slice(word.as_bytes());
}

fn spell_name(name: &[u8], text: &mut Vec<u8>) {
    text.push(b'/');
    for &byte in name {
        if byte.is_ascii_graphic() && !b"#%/()<>[]{}".contains(&byte) {
            text.push(byte);
        } else {
            text.extend_from_slice(format!("#{byte:02X}").as_bytes());
        }
    }
}

fn spell_string(string: &[u8], text: &mut Vec<u8>) {
    if string.iter().any(|byte: &u8| b"()\\\r".contains(byte)) {
        text.extend_from_slice(hex_string(string).as_bytes());
    } else {
        text.extend_from_slice(&[b"(", string, b")"].concat());
    }
}
