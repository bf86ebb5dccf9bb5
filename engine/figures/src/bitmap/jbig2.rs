//! A page of a JBIG2 file, rearranged as PDF wants it (T.88, 7.2 and annex D). Its coded data stays as it is.

use hayro_jbig2::{DecodeSettings, Decoder, Globals};
use image::GrayImage;

use crate::{error::FigureError, kind::JBIG2_SIGNATURE};

const PAGE_INFORMATION: u8 = 48;
const END_OF_PAGE: u8 = 49;
const END_OF_FILE: u8 = 51;
const UNKNOWN_LENGTH: u32 = u32::MAX;
/// Where a generic region's flags are, in its data.
const REGION_FLAGS: usize = 17;

pub struct Page {
    pub size: [u32; 2],
    /// Zero where the file gives none.
    pub pixels_per_metre: [u32; 2],
    pub pages_in_file: u32,
    /// The page's own segments, as those of page 1.
    pub segments: Vec<u8>,
    /// The segments that belong to no page.
    pub globals: Vec<u8>,
}

struct Segment<'a> {
    kind: u8,
    /// The header, up to the number of the page.
    start: &'a [u8],
    /// How many bytes that number has.
    page_width: usize,
    page: u32,
    length: u32,
    data: &'a [u8],
}

impl Page {
    pub fn read(file: &[u8], number: u32) -> Result<Page, FigureError> {
        let all: Vec<Segment<'_>> = segments(file).ok_or_else(FigureError::cut_short)?;
        let pages = || all.iter().filter(|segment: &&Segment<'_>| segment.kind == PAGE_INFORMATION);
        let information: &Segment<'_> = match pages().find(|segment: &&Segment<'_>| segment.page == number) {
            Some(information) => information,
            None if pages().count() == 0 => return Err(FigureError::damaged("it has no pages")),
            None => return Err(FigureError::NoPage { page: number, pages: pages().count() }),
        };
        let gather = |page: u32| -> Vec<u8> {
            let wanted = all.iter().filter(|it| it.page == page && !matches!(it.kind, END_OF_PAGE | END_OF_FILE));
            wanted.flat_map(Segment::embedded).collect()
        };
        let segments: Vec<u8> = gather(number);
        let page = hayro_jbig2::Page::new_embedded(&segments, None, &DecodeSettings::default());
        let size: [u32; 2] = page.map(|page| [page.width(), page.height()]).map_err(FigureError::damaged)?;
        if size.contains(&0) {
            return Err(FigureError::damaged("it has no pixels"));
        }
        let field = |offset: usize| information.data.get(offset..offset + 4).map_or(0, big_endian);
        let pages_in_file: u32 = pages().count() as u32;
        Ok(Page { size, pixels_per_metre: [8, 12].map(field), pages_in_file, segments, globals: gather(0) })
    }

    pub fn decode(&self) -> Result<GrayImage, FigureError> {
        let (settings, mut pixels): (DecodeSettings, Pixels) = (DecodeSettings::default(), Pixels(Vec::new()));
        let globals: Globals = Globals::new(&self.globals, &settings).map_err(FigureError::damaged)?;
        let page = hayro_jbig2::Page::new_embedded(&self.segments, Some(&globals), &settings);
        page.and_then(|page| page.decode(&mut pixels)).map_err(FigureError::damaged)?;
        GrayImage::from_raw(self.size[0], self.size[1], pixels.0).ok_or_else(FigureError::cut_short)
    }
}

/// `None` if the file ends within one.
fn segments(file: &[u8]) -> Option<Vec<Segment<'_>>> {
    let (&flags, rest): (&u8, &[u8]) = file.get(JBIG2_SIGNATURE.len()..)?.split_first()?;
    let (is_sequential, has_page_count): (bool, bool) = (flags & 1 != 0, flags & 2 == 0);
    let mut rest: &[u8] = if has_page_count { rest.get(4..)? } else { rest };
    let mut segments: Vec<Segment<'_>> = Vec::new();
    while !rest.is_empty() && segments.last().is_none_or(|last: &Segment<'_>| last.kind != END_OF_FILE) {
        let mut segment: Segment<'_> = Segment::take_header(&mut rest)?;
        if is_sequential {
            segment.take_data(&mut rest)?;
        }
        segments.push(segment);
    }
    if !is_sequential {
        segments.iter_mut().try_for_each(|segment: &mut Segment<'_>| segment.take_data(&mut rest))?;
    }
    Some(segments)
}

impl<'a> Segment<'a> {
    fn take_header(rest: &mut &'a [u8]) -> Option<Segment<'a>> {
        let (number, flags): (u32, u8) = (big_endian(rest.get(..4)?), *rest.get(4)?);
        let (references, count_width): (usize, usize) = match rest.get(5)? >> 5 {
            7 => {
                let count: usize = (big_endian(rest.get(5..9)?) & 0x1fff_ffff) as usize;
                (count, 4 + (count + 1).div_ceil(8))
            }
            count => (count.into(), 1),
        };
        let reference_width: usize = match number {
            ..=256 => 1,
            257..=65536 => 2,
            _ => 4,
        };
        let page_width: usize = if flags & 0x40 == 0 { 1 } else { 4 };
        let start: &[u8] = rest.split_off(..5 + count_width + references * reference_width)?;
        let (page, length): (u32, u32) = (big_endian(rest.split_off(..page_width)?), big_endian(rest.split_off(..4)?));
        Some(Segment { kind: flags & 0x3f, start, page_width, page, length, data: &[] })
    }

    /// A generic region may leave its length open. It then ends with a mark and its number of rows.
    fn take_data(&mut self, rest: &mut &'a [u8]) -> Option<()> {
        let length: usize = if self.length == UNKNOWN_LENGTH {
            let mark: [u8; 2] = if rest.get(REGION_FLAGS)? & 1 == 0 { [0xff, 0xac] } else { [0, 0] };
            REGION_FLAGS + 1 + rest[REGION_FLAGS + 1..].windows(2).position(|pair: &[u8]| pair == mark)? + 2 + 4
        } else {
            self.length as usize
        };
        self.data = rest.split_off(..length)?;
        Some(())
    }

    fn embedded(&self) -> Vec<u8> {
        let page: [u8; 4] = self.page.min(1).to_be_bytes();
        [self.start, &page[4 - self.page_width..], &self.length.to_be_bytes(), self.data].concat()
    }
}

fn big_endian(bytes: &[u8]) -> u32 {
    bytes.iter().fold(0, |value: u32, &byte: &u8| value << 8 | u32::from(byte))
}

/// A byte for each.
struct Pixels(Vec<u8>);

impl Decoder for Pixels {
    fn push_pixel(&mut self, black: bool) {
        self.0.push(if black { 0 } else { 255 });
    }

    fn push_pixel_chunk(&mut self, black: bool, chunk_count: u32) {
        self.0.resize(self.0.len() + 8 * chunk_count as usize, if black { 0 } else { 255 });
    }

    fn next_line(&mut self) {}
}
