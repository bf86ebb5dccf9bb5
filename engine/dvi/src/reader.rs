//! Cuts a DVI or XDV file into pages.
//!
//! The file is checked from the front, so one with no postamble still gives its pages. An intact postamble adds what
//! is needed to carry on past a damaged page: where the next one starts, and the fonts that the lost one defined.
//! No font file is read and no position is computed until a page is drawn.

use std::{
    collections::{HashMap, hash_map::Entry},
    ffi::OsStr,
    path::Path,
    sync::Arc,
};

use crate::{
    Fault, FontDef, Page, ReadError, Units,
    command::{Command, Decoder},
    opcode::*,
};

type FontsByNumber = HashMap<i32, Arc<FontDef>>;

/// A damaged page can run on through the pages after it, which are then read again. Recovery stops when it has cost
/// this many readings of the file, so that no file takes quadratic time.
const MAX_READINGS: usize = 16;

/// The good pages of a DVI or XDV file, and what is wrong with the rest.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Document {
    pub pages: Vec<Page>,
    /// Empty for a valid file.
    pub errors: Vec<ReadError>,
}

impl Document {
    /// Whether the name ends in `.dvi` or `.xdv`.
    pub fn is_file_name(path: &Path) -> bool {
        path.extension()
            .is_some_and(|ending: &OsStr| ["dvi", "xdv"].iter().any(|it: &&str| ending.eq_ignore_ascii_case(it)))
    }

    pub fn read(bytes: &[u8]) -> Document {
        match DviReader::new(bytes) {
            Ok(reader) => reader.read(),
            Err(error) => Document { pages: Vec::new(), errors: vec![error] },
        }
    }
}

struct DviReader<'a> {
    bytes: &'a [u8],
    decoder: Decoder<'a>,
    units: Units,
    is_xdv: bool,
    fonts: FontsByNumber,
    postamble: Option<Postamble>,
    pages_begun: usize,
    /// Until then, pages need not be searched for what they leave to later ones.
    has_seen_special: bool,
    /// How many bytes were read in vain.
    wasted: usize,
}

impl<'a> DviReader<'a> {
    fn new(bytes: &'a [u8]) -> Result<Self, ReadError> {
        let mut decoder = Decoder::new(bytes, 0);
        let units = read_preamble(&mut decoder)?;
        let postamble = Postamble::find(bytes);
        Ok(DviReader {
            bytes,
            decoder: decoder.of_xdv(is_xdv(bytes)),
            units,
            is_xdv: is_xdv(bytes),
            fonts: FontsByNumber::new(),
            postamble,
            pages_begun: 0,
            has_seen_special: false,
            wasted: 0,
        })
    }

    fn read(mut self) -> Document {
        let mut document = Document::default();
        loop {
            let start = self.decoder.offset;
            match self.next_page() {
                Ok(Some(page)) => {
                    let previous = document.pages.last().filter(|_| self.has_seen_special);
                    document.pages.push(previous.map_or_else(|| page.clone(), |previous| page.following(previous)));
                }
                Ok(None) => return document,
                Err(error) => {
                    document.errors.push(error);
                    if self.skip_damage(start).is_none() {
                        return document;
                    }
                }
            }
        }
    }

    /// Moves to the first page after `start` that has not been tried.
    fn skip_damage(&mut self, start: usize) -> Option<()> {
        self.wasted += self.decoder.offset.saturating_sub(start);
        if self.wasted / MAX_READINGS > self.bytes.len() {
            return None;
        }
        let starts = &self.postamble.as_ref()?.page_starts;
        self.pages_begun = self.pages_begun.max(starts.partition_point(|&offset| offset <= start));
        self.decoder.offset = *starts.get(self.pages_begun)?;
        Some(())
    }

    fn next_page(&mut self) -> Result<Option<Page>, ReadError> {
        loop {
            let offset = self.decoder.offset;
            match self.decoder.command()? {
                Command::Nop => {}
                Command::DefineFont(number, font) => self.define_font(number, font.into()),
                Command::Frame(BEGIN_PAGE) => {
                    self.pages_begun += 1;
                    return self.page().map(Some).map_err(|error| ReadError { page: Some(self.pages_begun), ..error });
                }
                Command::Frame(POSTAMBLE) => return self.check_postamble(offset).map(|()| None),
                _ => return Err(self.unexpected(offset)),
            }
        }
    }

    fn check_postamble(&self, offset: usize) -> Result<(), ReadError> {
        if self.postamble.as_ref().is_some_and(|postamble| postamble.offset == offset) {
            return Ok(());
        }
        Postamble::read(self.bytes, offset)?;
        Err(Fault::Postamble.at(offset))
    }

    fn page(&mut self) -> Result<Page, ReadError> {
        let mut counts = [0; 10];
        for count in &mut counts {
            *count = self.decoder.signed(4)?;
        }
        let _previous_page = self.decoder.signed(4)?;
        let start = self.decoder.offset;
        let fonts = self.check_page_body()?;
        let body = &self.bytes[start..self.decoder.offset - 1];
        let page = Page::of_format(self.is_xdv, counts, self.units, body, fonts.into_iter().collect());
        if !self.has_seen_special {
            page.note_no_specials();
        }
        Ok(page)
    }

    /// Reads through `eop`, and returns the fonts that were selected.
    fn check_page_body(&mut self) -> Result<FontsByNumber, ReadError> {
        let mut used = FontsByNumber::new();
        let mut depth = 0usize;
        let mut is_font_native: bool = false;
        loop {
            let offset = self.decoder.offset;
            match self.decoder.command()? {
                Command::Char { .. } | Command::Word(_) if used.is_empty() => return Err(Fault::NoFont.at(offset)),
                Command::Char { .. } if is_font_native => return Err(Fault::WrongFontKind.at(offset)),
                Command::Word(_) if !is_font_native => return Err(Fault::WrongFontKind.at(offset)),
                Command::Special(_) => self.has_seen_special = true,
                Command::Push => depth += 1,
                Command::Pop => depth = depth.checked_sub(1).ok_or(Fault::Unbalanced.at(offset))?,
                Command::DefineFont(number, font) => self.define_font(number, font.into()),
                Command::Font(number) => {
                    let font: &FontDef = match used.entry(number) {
                        Entry::Occupied(known) => known.into_mut(),
                        Entry::Vacant(new) => {
                            new.insert(self.font(number).ok_or(Fault::UndefinedFont(number).at(offset))?)
                        }
                    };
                    is_font_native = font.native.is_some();
                }
                Command::Frame(END_PAGE) if depth == 0 => return Ok(used),
                Command::Frame(END_PAGE) => return Err(Fault::Unbalanced.at(offset)),
                Command::Frame(_) => return Err(self.unexpected(offset)),
                _ => {}
            }
        }
    }

    fn define_font(&mut self, number: i32, font: Arc<FontDef>) {
        self.fonts.entry(number).or_insert(font);
    }

    /// A damaged page may have left a false definition behind, so after one the postamble's comes first.
    fn font(&self, number: i32) -> Option<Arc<FontDef>> {
        let in_pages = self.fonts.get(&number);
        let in_postamble = || self.postamble.as_ref()?.fonts.get(&number);
        if self.wasted == 0 { in_pages.or_else(in_postamble) } else { in_postamble().or(in_pages) }.cloned()
    }

    fn unexpected(&self, offset: usize) -> ReadError {
        Fault::Unexpected(self.bytes[offset]).at(offset)
    }
}

fn is_xdv(file: &[u8]) -> bool {
    file.starts_with(&[PREAMBLE, XDV_VERSION])
}

fn read_preamble(decoder: &mut Decoder) -> Result<Units, ReadError> {
    if decoder.byte() != Ok(PREAMBLE) {
        return Err(Fault::NotDvi.at(0));
    }
    let version = decoder.byte()?;
    if version != VERSION && version != XDV_VERSION {
        return Err(Fault::Version(version).at(1));
    }
    let mut positive = || match decoder.signed(4)? {
        ..=0 => Err(Fault::Units.at(decoder.offset - 4)),
        value => Ok(value),
    };
    let units = Units { numerator: positive()?, denominator: positive()?, magnification: positive()? };
    let _comment = decoder.counted(1)?;
    Ok(units)
}

struct Postamble {
    offset: usize,
    /// Ascending.
    page_starts: Vec<usize>,
    fonts: FontsByNumber,
}

impl Postamble {
    /// Follows the pointer at the end of the file (TeX §590).
    fn find(bytes: &[u8]) -> Option<Postamble> {
        let version_offset = bytes.iter().rposition(|&byte| byte != PADDING)?;
        let offset = Decoder::new(bytes, version_offset.checked_sub(4)?).unsigned(4).ok()?;
        Postamble::read(bytes, offset as usize).ok()
    }

    fn read(bytes: &[u8], offset: usize) -> Result<Postamble, ReadError> {
        let mut decoder = Decoder::new(bytes, offset).of_xdv(is_xdv(bytes));
        if decoder.byte()? != POSTAMBLE {
            return Err(Fault::Postamble.at(offset));
        }
        let last_page = decoder.unsigned(4)?;
        let _units_and_maxima = decoder.take(24)?;
        let mut fonts = FontsByNumber::new();
        loop {
            let command_offset = decoder.offset;
            match decoder.command()? {
                Command::Nop => {}
                Command::DefineFont(number, font) => _ = fonts.insert(number, font.into()),
                Command::Frame(POST_POSTAMBLE) => break,
                _ => return Err(Fault::Postamble.at(command_offset)),
            }
        }
        let _pointer_version_and_padding = decoder.take(9)?;
        Ok(Postamble { offset, page_starts: page_starts(bytes, last_page as usize), fonts })
    }
}

/// Follows each page's pointer to the one before, for as long as they make sense.
fn page_starts(bytes: &[u8], last: usize) -> Vec<usize> {
    let previous = |&start: &usize| {
        let previous = Decoder::new(bytes, start.checked_add(41)?).unsigned(4).ok()? as usize;
        (previous < start).then_some(previous)
    };
    let mut starts: Vec<usize> = std::iter::successors(Some(last), previous).collect();
    starts.retain(|&start| start < bytes.len());
    starts.reverse();
    starts
}
