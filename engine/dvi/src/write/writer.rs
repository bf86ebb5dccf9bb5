//! The file around the pages: preamble, page headers and postamble (TeX §617, §640–643).

use std::{collections::BTreeMap, sync::Arc};

use quoin_boxes::{DateTime, Font, FontId, Page, Scaled};

use super::{
    PageTooLarge, PreparedPage,
    buffer::Buffer,
    encoder::{self, Body, write_font_definition, write_words},
};
use crate::{Units, opcode::*};

/// Writes a DVI file, a page at a time. A clone costs the bytes that have not been [drained](Writer::drain).
///
/// Boxes are written by recursion, so a tree that is thousands deep needs a thread with a large stack.
#[derive(Clone, Debug)]
pub struct Writer {
    buffer_size: u64,
    pending: Vec<u8>,
    drained: u64,
    /// The greatest length that the file has had.
    reached: u64,
    /// The offset of the last `bop`, or -1.
    last_page: i32,
    pages: usize,
    /// That of DVI, or of XDV once a page of XeTeX's has been written.
    version: u8,
    max_width: Scaled,
    max_height: Scaled,
    max_depth: u32,
    fonts: Arc<BTreeMap<FontId, Arc<Font>>>,
}

impl Default for Writer {
    fn default() -> Writer {
        Writer::new(Writer::DEFAULT_BUFFER_SIZE)
    }
}

impl Writer {
    /// TeX Live's `dvi_buf_size`.
    pub const DEFAULT_BUFFER_SIZE: usize = 16384;

    /// Writes what a TeX with this `dvi_buf_size` would. As there, it is at least 800 and a multiple of 8.
    pub fn new(buffer_size: usize) -> Writer {
        Writer {
            buffer_size: buffer_size.max(800) as u64 / 8 * 8,
            pending: Vec::new(),
            drained: 0,
            reached: 0,
            last_page: -1,
            pages: 0,
            version: VERSION,
            max_width: Scaled::ZERO,
            max_height: Scaled::ZERO,
            max_depth: 0,
            fonts: Arc::default(),
        }
    }

    /// The first page also gives the preamble its date and magnification. An error leaves the file as it was.
    pub fn write_page(&mut self, page: &Page) -> Result<(), PageTooLarge> {
        let header = self.header(page);
        let body = encoder::encode(page, self.buffer_after(&header), &|id| self.fonts.contains_key(&id))?;
        self.append(page, &header, &body);
        Ok(())
    }

    /// Writes the same bytes as [`Writer::write_page`], usually without walking the boxes again.
    pub fn write_prepared(&mut self, page: &PreparedPage) -> Result<(), PageTooLarge> {
        let (header, body) = (self.header(page.boxes()), page.body());
        let buffer = self.buffer_after(&header);
        if body.fonts.iter().all(|id| self.fonts.contains_key(id)) && body.edits.iter().all(|&edit| buffer.allows(edit))
        {
            self.append(page.boxes(), &header, body);
            return Ok(());
        }
        self.write_page(page.boxes())
    }

    /// Makes room for these pages, so that the file is not moved as it grows.
    pub fn reserve<'a>(&mut self, pages: impl IntoIterator<Item = &'a PreparedPage>) {
        let length: usize = pages.into_iter().map(|page| BEGIN_PAGE_LENGTH + page.body().bytes.len() + 1).sum();
        // Font definitions, and moves that cannot be reused where they fall, add a little.
        self.pending.reserve(length + length / 32 + Writer::DEFAULT_BUFFER_SIZE);
    }

    pub fn page_count(&self) -> usize {
        self.pages
    }

    /// The length of the file so far, drained or not.
    pub fn byte_count(&self) -> u64 {
        self.drained + self.pending.len() as u64
    }

    /// Takes the bytes written since the last call. Later pages never change them.
    pub fn drain(&mut self) -> Vec<u8> {
        self.drained = self.byte_count();
        std::mem::take(&mut self.pending)
    }

    /// The rest of the file: what has not been drained, and the postamble. With no pages there is no file, and
    /// this is empty.
    pub fn finish(mut self, magnification: i32) -> Vec<u8> {
        if self.pages == 0 {
            return Vec::new();
        }
        let start = self.byte_count() as i32;
        let bytes = &mut self.pending;
        bytes.push(POSTAMBLE);
        write_words(bytes, &[self.last_page]);
        write_units(bytes, magnification);
        write_words(bytes, &[self.max_height.0, self.max_width.0]);
        bytes.extend((self.max_depth as u16).to_be_bytes());
        bytes.extend((self.pages as u16).to_be_bytes());
        for (&id, font) in self.fonts.iter().rev() {
            write_font_definition(bytes, id, font);
        }
        bytes.push(POST_POSTAMBLE);
        write_words(bytes, &[start]);
        bytes.push(self.version);
        let padding = 4 + self.byte_count().wrapping_neg() % 4;
        self.pending.extend(std::iter::repeat_n(PADDING, padding as usize));
        self.pending
    }

    /// All that comes before the page's body.
    fn header(&self, page: &Page) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(BEGIN_PAGE_LENGTH);
        if self.pages == 0 {
            let comment = comment(page);
            bytes.extend([PREAMBLE, version_for(page)]);
            write_units(&mut bytes, page.magnification);
            bytes.push(comment.len() as u8);
            bytes.extend(comment.bytes());
        }
        bytes.push(BEGIN_PAGE);
        write_words(&mut bytes, &page.counts);
        write_words(&mut bytes, &[self.last_page]);
        bytes
    }

    fn buffer_after(&self, header: &[u8]) -> Buffer {
        Buffer { size: self.buffer_size, start: self.byte_count() + header.len() as u64, reached: self.reached }
    }

    fn append(&mut self, page: &Page, header: &[u8], body: &Body) {
        self.pending.extend_from_slice(header);
        self.last_page = (self.byte_count() - BEGIN_PAGE_LENGTH as u64) as i32;
        self.reached = self.reached.max(self.byte_count() + u64::from(body.reached));
        self.pending.extend_from_slice(&body.bytes);
        self.pending.push(END_PAGE);
        (self.pages, self.version) = (self.pages + 1, version_for(page));
        self.max_width = self.max_width.max(page.root.width + page.h_offset);
        self.max_height = self.max_height.max(page.root.height + page.root.depth + page.v_offset);
        self.max_depth = self.max_depth.max(body.max_depth);
        for &id in &body.fonts {
            if let (false, Some(font)) = (self.fonts.contains_key(&id), page.font(id)) {
                Arc::make_mut(&mut self.fonts).insert(id, font.metrics.clone());
            }
        }
    }
}

fn write_units(bytes: &mut Vec<u8>, magnification: i32) {
    let units = Units::scaled_points(magnification);
    write_words(bytes, &[units.numerator, units.denominator, units.magnification]);
}

fn version_for(page: &Page) -> u8 {
    if page.xdv.is_some() { XDV_VERSION } else { VERSION }
}

fn comment(page: &Page) -> String {
    let (program, date): (&str, DateTime) = (if page.xdv.is_some() { "XeTeX" } else { "TeX" }, page.date);
    let fields = [date.month, date.day, date.minutes / 60, date.minutes % 60];
    let [month, day, hour, minute] = fields.map(|field| field.unsigned_abs() % 100);
    format!(" {program} output {}.{month:02}.{day:02}:{hour:02}{minute:02}", date.year)
}
