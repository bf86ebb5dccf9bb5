//! Puts finished objects together as a file: its header, object streams, cross-references and trailer.

use std::hash::{DefaultHasher, Hasher};

use super::deflate::deflate;

/// A reader inflates a whole object stream to get at one object, and a longer one compresses hardly better.
const OBJECTS_PER_STREAM: usize = 1000;
/// The length of a line of a cross-reference table.
const TABLE_LINE: usize = 20;
/// The PNG filter that takes each byte from the one above it.
const UP_FILTER: u8 = 2;

/// An object's number, and what stands between its `obj` and its `endobj`.
pub type Numbered<'a> = (usize, &'a [u8]);

/// What a file says outside its objects.
pub struct Envelope {
    pub version: (u8, u8),
    pub uses_object_streams: bool,
    pub trailer_entries: Vec<u8>,
    pub id: FileId,
}

pub enum FileId {
    /// So that the same input gives the same bytes.
    FromContents,
    Given([u8; 16]),
    Omitted,
}

#[derive(Clone, Copy)]
enum Location {
    Free,
    Offset(usize),
    Packed { stream: usize, index: usize },
}

/// The file so far, and where each object is, by its number.
struct Assembly {
    bytes: Vec<u8>,
    locations: Vec<Location>,
}

/// The objects of a file that `pdf_writer` has finished, in order, and its trailer's entries but for `/Size`.
/// That library tells where its objects start only in the file's table.
pub fn take_apart(file: &[u8]) -> Option<(Vec<Numbered<'_>>, &[u8])> {
    let last = |word: &[u8], text: &[u8]| text.windows(word.len()).rposition(|window: &[u8]| window == word);
    let number = |text: &[u8]| str::from_utf8(text).ok()?.split_whitespace().next()?.parse::<usize>().ok();
    let end: usize = last(b"startxref", file)?;
    let table_start: usize = number(&file[end + b"startxref".len()..])?;
    let table: &[u8] = file[table_start..end].splitn(3, |&byte: &u8| byte == b'\n').nth(2)?;
    let (lines, trailer): (&[u8], &[u8]) = table.split_at(last(b"trailer", table)?);
    let used = lines.chunks_exact(TABLE_LINE).enumerate().filter(|(_, line)| line.contains(&b'n'));
    let mut starts: Vec<(usize, usize)> = used.map(|(id, line)| Some((number(line)?, id))).collect::<Option<_>>()?;
    starts.sort_unstable();
    let ends = starts.iter().skip(1).map(|&(start, _)| start).chain([table_start]);
    let objects = starts.iter().zip(ends).map(|(&(start, id), end)| {
        let body: &[u8] = file[start..end].splitn(2, |&byte: &u8| byte == b'\n').nth(1)?;
        Some((id, body.trim_ascii_end().strip_suffix(b"endobj")?.trim_ascii_end()))
    });
    let entries: &[u8] = trailer.trim_ascii_end().strip_suffix(b">>")?;
    Some((objects.collect::<Option<_>>()?, entries.splitn(3, |&byte: &u8| byte == b'/').nth(2).unwrap_or_default()))
}

impl Envelope {
    /// No object's number reaches `count`.
    pub fn assemble(&self, objects: &[Numbered<'_>], count: usize) -> Vec<u8> {
        let length: usize = objects.iter().map(|(_, body)| body.len() + 2 * TABLE_LINE).sum();
        let mut file: Assembly = Assembly { bytes: Vec::with_capacity(length), locations: vec![Location::Free; count] };
        file.text(&format!("%PDF-{}.{}\n", self.version.0, self.version.1));
        file.bytes.extend_from_slice(b"%\x80\x80\x80\x80\n");
        let packs: bool = self.uses_object_streams && self.version >= (1, 5);
        let (packed, plain): (Vec<Numbered<'_>>, Vec<Numbered<'_>>) =
            objects.iter().partition(|(_, body)| packs && !body.trim_ascii_end().ends_with(b"endstream"));
        plain.iter().for_each(|&(number, body)| file.object(number, body));
        packed.chunks(OBJECTS_PER_STREAM).for_each(|objects: &[Numbered<'_>]| file.object_stream(objects));
        let (trailer, start): (Vec<u8>, usize) = (self.trailer(&file.bytes), file.bytes.len());
        if packs {
            file.cross_reference_stream(&trailer);
        } else {
            file.cross_reference_table(&trailer);
        }
        file.text(&format!("startxref\n{start}\n%%EOF\n"));
        file.bytes
    }

    fn trailer(&self, contents: &[u8]) -> Vec<u8> {
        let is_id_key = |key: &[u8]| key.starts_with(b"/ID") && !key[3].is_ascii_alphanumeric();
        let id: u128 = match self.id {
            _ if self.trailer_entries.windows(4).any(is_id_key) => return self.trailer_entries.clone(),
            FileId::Omitted => return self.trailer_entries.clone(),
            FileId::Given(id) => u128::from_be_bytes(id),
            FileId::FromContents => {
                let mut hasher: DefaultHasher = DefaultHasher::new();
                hasher.write(contents);
                u128::from(hasher.finish()) << 64 | contents.len() as u128
            }
        };
        [format!("/ID[<{id:032X}><{id:032X}>]").as_bytes(), &self.trailer_entries].concat()
    }
}

/// The body of a stream object. Its entries may end in a comment.
pub fn stream_body(entries: &[u8], data: &[u8]) -> Vec<u8> {
    let close: &[u8] = if entries.contains(&b'%') { b"\n>>" } else { b">>" };
    let gap: &[u8] = if entries.starts_with(b"/") || entries.is_empty() { b"" } else { b" " };
    [format!("<</Length {}", data.len()).as_bytes(), gap, entries, close, b"stream\n", data, b"\nendstream"].concat()
}

impl Assembly {
    fn text(&mut self, text: &str) {
        self.bytes.extend_from_slice(text.as_bytes());
    }

    fn object(&mut self, number: usize, body: &[u8]) {
        self.locations[number] = Location::Offset(self.bytes.len());
        self.text(&format!("{number} 0 obj\n"));
        self.bytes.extend_from_slice(body);
        self.text("\nendobj\n");
    }

    /// The number of a new object, which must be written next.
    fn next_number(&mut self) -> usize {
        self.locations.push(Location::Offset(self.bytes.len()));
        self.locations.len() - 1
    }

    fn object_stream(&mut self, objects: &[Numbered<'_>]) {
        let stream: usize = self.next_number();
        let (mut offsets, mut bodies): (String, Vec<u8>) = Default::default();
        for (index, &(number, body)) in objects.iter().enumerate() {
            self.locations[number] = Location::Packed { stream, index };
            offsets += &format!("{number} {} ", bodies.len());
            bodies.extend_from_slice(body);
            bodies.push(b'\n');
        }
        let entries: String = format!("/Type/ObjStm/N {}/First {}/Filter/FlateDecode", objects.len(), offsets.len());
        self.object(stream, &stream_body(entries.as_bytes(), &deflate(&[offsets.as_bytes(), &bodies].concat())));
    }

    fn cross_reference_stream(&mut self, trailer: &[u8]) {
        let number: usize = self.next_number();
        let width: usize = self.bytes.len().max(number).ilog2() as usize / 8 + 1;
        let (mut rows, mut above): (Vec<u8>, Vec<u8>) = (Vec::new(), vec![0; width + 3]);
        for location in &self.locations {
            let (kind, place, index): (u8, usize, u16) = match *location {
                Location::Free => (0, 0, u16::MAX),
                Location::Offset(offset) => (1, offset, 0),
                Location::Packed { stream, index } => (2, stream, index as u16),
            };
            let row: Vec<u8> = [&[kind], &(place as u64).to_be_bytes()[8 - width..], &index.to_be_bytes()].concat();
            rows.push(UP_FILTER);
            rows.extend(row.iter().zip(&above).map(|(byte, above)| byte.wrapping_sub(*above)));
            above = row;
        }
        let entries: String = format!(
            "/Type/XRef/Size {}/W[1 {width} 2]/Filter/FlateDecode/DecodeParms<</Predictor 12/Columns {}>>",
            number + 1,
            width + 3
        );
        self.object(number, &stream_body(&[entries.as_bytes(), trailer].concat(), &deflate(&rows)));
    }

    fn cross_reference_table(&mut self, trailer: &[u8]) {
        let line = |location: &Location| match location {
            Location::Offset(offset) => format!("{offset:010} 00000 n\r\n"),
            Location::Free | Location::Packed { .. } => "0000000000 65535 f\r\n".into(),
        };
        let (count, lines): (usize, String) = (self.locations.len(), self.locations.iter().map(line).collect());
        self.text(&format!("xref\n0 {count}\n{lines}trailer\n<</Size {count}\n"));
        self.bytes.extend_from_slice(trailer);
        self.text("\n>>\n");
    }
}
