//! The names and looks of the faces in an OpenType or TrueType file. Only the few tables that tell them are read.

use std::io::{Read, Seek, SeekFrom};

use quoin_shaping::OpticalSize;
use read_fonts::tables::head::MacStyle;
use read_fonts::tables::name::{Name, NameRecord};
use read_fonts::tables::os2::SelectionFlags;
use read_fonts::types::{NameId, Tag};
use read_fonts::{FontData, TableProvider};

use crate::face::{Face, Look};

const MOST_FACES: u32 = 256;
const MOST_NAMES: usize = 64;
/// With the bytes of each that can matter. The way to GPOS's `size` feature is three offsets of 16 bits.
const TABLES: [(&[u8; 4], u32); 5] =
    [(b"name", 1 << 18), (b"OS/2", 128), (b"head", 64), (b"post", 1 << 18), (b"GPOS", 3 << 16)];
const OUTLINE_TABLES: [&[u8; 4]; 3] = [b"glyf", b"CFF ", b"CFF2"];

struct Tables(Vec<(Tag, Vec<u8>)>);

impl<'a> TableProvider<'a> for &'a Tables {
    fn data_for_tag(&self, tag: Tag) -> Option<FontData<'a>> {
        self.0.iter().find(|table: &&(Tag, Vec<u8>)| table.0 == tag).map(|table| FontData::new(&table.1))
    }
}

/// Those that have outlines and a PostScript name, without their paths. `None` for another kind of file.
pub(crate) fn faces(file: &mut (impl Read + Seek)) -> Option<Vec<Face>> {
    let starts: Vec<u32> = match read_part(file, 0, 12)?.as_chunks::<4>().0 {
        [[b't', b't', b'c', b'f'], _, count] => {
            let offsets: Vec<u8> = read_part(file, 12, 4 * u32::from_be_bytes(*count).min(MOST_FACES))?;
            offsets.as_chunks().0.iter().copied().map(u32::from_be_bytes).collect()
        }
        [version, ..] if [&[0, 1, 0, 0], b"OTTO", b"true"].contains(&version) => vec![0],
        _ => return None,
    };
    let face = |(start, index): (u32, u32)| describe(&read_tables(file, start)?, index);
    Some(starts.into_iter().zip(0..).filter_map(face).collect())
}

/// It is shorter at the file's end.
fn read_part(file: &mut (impl Read + Seek), start: u32, length: u32) -> Option<Vec<u8>> {
    file.seek(SeekFrom::Start(start.into())).ok()?;
    let mut bytes: Vec<u8> = Vec::with_capacity(length as usize);
    file.take(length.into()).read_to_end(&mut bytes).ok()?;
    Some(bytes)
}

fn read_tables(file: &mut (impl Read + Seek), start: u32) -> Option<Tables> {
    let count: u16 = u16::from_be_bytes(read_part(file, start.checked_add(4)?, 2)?.try_into().ok()?);
    let directory: Vec<u8> = read_part(file, start.checked_add(12)?, 16 * u32::from(count))?;
    let records: &[[[u8; 4]; 4]] = directory.as_chunks().0.as_chunks().0;
    records.iter().find(|[tag, ..]: &&[[u8; 4]; 4]| OUTLINE_TABLES.contains(&tag))?;
    let table = |(tag, most_bytes): (&[u8; 4], u32)| {
        let [.., offset, length]: [u32; 4] = records.iter().find(|it| it[0] == *tag)?.map(u32::from_be_bytes);
        Some((Tag::new(tag), read_part(file, offset, length.min(most_bytes))?))
    };
    Some(Tables(TABLES.into_iter().filter_map(table).collect()))
}

fn describe(tables: &Tables, index: u32) -> Option<Face> {
    let table: Name = tables.name().ok()?;
    let either = |preferred: NameId, basic: NameId| {
        Some(names(&table, preferred)).filter(|it: &Vec<String>| !it.is_empty()).unwrap_or_else(|| names(&table, basic))
    };
    let (weight, width, selection): (u16, u16, SelectionFlags) =
        tables.os2().map(|os2| (os2.us_weight_class(), os2.us_width_class(), os2.fs_selection())).unwrap_or_default();
    let style: MacStyle = tables.head().ok()?.mac_style();
    let angle: f64 = tables.post().map_or(0.0, |post| post.italic_angle().to_f64());
    Some(Face {
        index,
        postscript_name: names(&table, NameId::POSTSCRIPT_NAME).into_iter().next()?,
        full_names: names(&table, NameId::FULL_NAME),
        families: either(NameId::TYPOGRAPHIC_FAMILY_NAME, NameId::FAMILY_NAME),
        styles: either(NameId::TYPOGRAPHIC_SUBFAMILY_NAME, NameId::SUBFAMILY_NAME),
        look: Look { weight, width, slant: (1000.0 * (-angle).to_radians().tan()) as i32 },
        is_regular: selection.contains(SelectionFlags::REGULAR),
        is_bold: selection.contains(SelectionFlags::BOLD) || style.contains(MacStyle::BOLD),
        is_italic: selection.contains(SelectionFlags::ITALIC) || style.contains(MacStyle::ITALIC),
        optical_size: OpticalSize::of(&tables),
        ..Face::default()
    })
}

/// In every language. The Macintosh's English one comes first, as in XeTeX.
fn names(table: &Name, id: NameId) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    for record in table.name_record().iter().filter(|it: &&NameRecord| it.name_id() == id).take(MOST_NAMES) {
        let start: usize = record.string_offset().to_u32() as usize;
        let bytes: Option<&[u8]> = table.string_data().as_bytes().get(start..start + usize::from(record.length()));
        match (record.platform_id(), record.encoding_id(), record.language_id(), bytes) {
            (1, 0, 0, _) => {
                let Ok(name) = record.string(table.string_data()).map(|name| name.to_string()) else { continue };
                names.retain(|other: &String| *other != name);
                names.insert(0, name);
            }
            (0 | 3, _, _, Some(bytes)) => {
                let units: Vec<u16> = bytes.as_chunks().0.iter().copied().map(u16::from_be_bytes).collect();
                let name: String = String::from_utf16_lossy(&units);
                if !names.contains(&name) {
                    names.push(name);
                }
            }
            _ => {}
        }
    }
    names
}
