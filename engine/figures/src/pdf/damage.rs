//! Finds the damage that would leave a page blank or partial.
//!
//! The PDF library makes the best of any file, and so do viewers. So what they all put up with passes here too: a wrong
//! or missing table of objects, a reference to nothing, and a stream's checksum.

use hayro_interpret::hayro_syntax::{
    Filter,
    content::{TypedIter, ops::TypedInstruction},
    object::{MaybeRef, Name, ObjRef, Object, Stream},
    page::Page,
};
use rustc_hash::FxHashSet;

use super::needs::{content_streams, drawn_entries, is_outside_page, page_entries};
use crate::{
    error::FigureError,
    inflate::{self, Ending},
};

/// Of one stream, no more than this is looked at.
const MOST_INFLATED_BYTES: usize = 1 << 30;

/// Whether nothing that could close a file follows its last object.
pub fn is_cut_short(file: &[u8]) -> bool {
    let last = |word: &[u8], text: &[u8]| text.windows(word.len()).rposition(|window: &[u8]| window == word);
    let Some(end) = last(b"endobj", file) else { return true };
    let tail: &[u8] = &file[end..];
    let has_trailer: bool = last(b"trailer", tail).is_some_and(|start: usize| last(b">>", &tail[start..]).is_some());
    !has_trailer && last(b"startxref", tail).is_none() && last(b"%%EOF", tail).is_none()
}

/// Adds the objects that it visits to `visited`, and skips those that are there.
pub fn check(page: &Page<'_>, visited: &mut FxHashSet<ObjRef>) -> Result<(), FigureError> {
    content_streams(page)?.iter().try_for_each(|stream: &Stream<'_>| check_stream(stream, true))?;
    let mut waiting: Vec<MaybeRef<Object<'_>>> = page_entries(page).map(|(_, value)| value).collect();
    while let Some(item) = waiting.pop() {
        let object: Option<Object<'_>> = match item {
            MaybeRef::Ref(id) => visited.insert(id).then(|| page.xref().get(id.into())).flatten(),
            MaybeRef::NotRef(object) => Some(object),
        };
        match object.filter(|object: &Object<'_>| !is_outside_page(object)) {
            Some(Object::Array(items)) => waiting.extend(items.raw_iter()),
            Some(Object::Dict(entries)) => waiting.extend(entries.entries().map(|(_, value)| value)),
            Some(Object::Stream(stream)) => {
                check_stream(&stream, stream.dict().get::<Name<'_>>("Subtype").as_deref() == Some(b"Form"))?;
                waiting.extend(drawn_entries(&stream).map(|(_, value)| value));
            }
            _ => {}
        }
    }
    Ok(())
}

fn check_stream(stream: &Stream<'_>, holds_operators: bool) -> Result<(), FigureError> {
    let data = stream.raw_data();
    let is_sound: bool = match stream.filters().first() {
        _ if data.trim_ascii().is_empty() => true,
        Some(Filter::FlateDecode) => {
            let mut length: usize = 0;
            let ending: Ending = inflate::scan(&data, |bytes: &[u8]| {
                length += bytes.len();
                length < MOST_INFLATED_BYTES
            });
            match ending {
                Ending::Whole | Ending::Stopped => true,
                Ending::WrongChecksum => !holds_operators || has_only_known_operators(stream),
                Ending::CutShort | Ending::Invalid => false,
            }
        }
        Some(_) if holds_operators => stream.decoded_data().is_ok(),
        _ => true,
    };
    let reason = || format!("the stream in its object {} cannot be decompressed", stream.obj_id().obj_number);
    if is_sound { Ok(()) } else { Err(FigureError::damaged(reason())) }
}

fn has_only_known_operators(stream: &Stream<'_>) -> bool {
    let Ok(operators) = stream.decoded_data() else { return false };
    let mut instructions: TypedIter<'_> = TypedIter::new(&operators);
    while let Some(instruction) = instructions.next() {
        if matches!(instruction, TypedInstruction::Fallback(_)) {
            return false;
        }
    }
    true
}
