//! The Type 1 and OpenType fonts that any thread has parsed.
//!
//! Drawing, search and export each have a composer, and parsing a Latin Modern font takes over a millisecond. A
//! Chinese font takes 20 MB.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use quoin_fonts::{OpenType, OpenTypeError, Type1, Type1Error};

/// A file and its font, which live for as long as a composer has them.
type Parsed = (Weak<[u8]>, Weak<Type1>);

static PARSED: Mutex<Vec<Parsed>> = Mutex::new(Vec::new());
static OPENED: Mutex<Vec<Weak<OpenType>>> = Mutex::new(Vec::new());

/// The file, and the font that it holds.
pub(super) fn type1(bytes: &[u8]) -> Result<(Arc<[u8]>, Arc<Type1>), Type1Error> {
    let parsed = || PARSED.lock().unwrap_or_else(PoisonError::into_inner);
    let same = |(file, font): &Parsed| file.upgrade().filter(|file| **file == *bytes).zip(font.upgrade());
    if let Some(known) = parsed().iter().find_map(same) {
        return Ok(known);
    }
    let (file, font): (Arc<[u8]>, Arc<Type1>) = (bytes.into(), Arc::new(Type1::parse(bytes)?));
    parsed().retain(|(_, font)| font.strong_count() > 0);
    parsed().push((Arc::downgrade(&file), Arc::downgrade(&font)));
    Ok((file, font))
}

/// The font with this index in the file.
pub(super) fn opentype(bytes: &[u8], index: u32) -> Result<Arc<OpenType>, OpenTypeError> {
    let mut opened: MutexGuard<Vec<Weak<OpenType>>> = OPENED.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(known) = opened.iter().filter_map(Weak::upgrade).find(|it: &Arc<OpenType>| it.is_from(bytes, index)) {
        return Ok(known);
    }
    let font: Arc<OpenType> = Arc::new(OpenType::parse_at(bytes.into(), index)?);
    opened.retain(|it: &Weak<OpenType>| it.strong_count() > 0);
    opened.push(Arc::downgrade(&font));
    Ok(font)
}
