//! A PDF file that has been parsed, for all of its pages.

use std::{
    panic::{self, AssertUnwindSafe},
    sync::{Arc, Mutex, PoisonError},
};

use hayro_interpret::hayro_syntax::{LoadPdfError, Pdf, object::ObjRef, page::Page};
use rustc_hash::FxHashSet;

use super::{damage, destination};
use crate::error::FigureError;

pub struct PdfSource {
    pdf: Pdf,
    bytes: Arc<[u8]>,
    /// The objects that are sound, with all that they refer to.
    sound: Mutex<FxHashSet<ObjRef>>,
}

impl PdfSource {
    pub fn open(bytes: Arc<[u8]>) -> Result<PdfSource, FigureError> {
        if damage::is_cut_short(&bytes) {
            return Err(FigureError::cut_short());
        }
        guarded(|| match Pdf::new(Arc::new(bytes.clone())) {
            Ok(pdf) if !pdf.pages().is_empty() => Ok(PdfSource { pdf, bytes, sound: Mutex::default() }),
            Err(LoadPdfError::Decryption(_)) => Err(FigureError::Encrypted),
            _ => Err(unreadable()),
        })
    }

    pub fn page_count(&self) -> usize {
        self.pdf.pages().len()
    }

    /// As the file's first line gives it.
    pub fn version(&self) -> Option<(u8, u8)> {
        self.bytes.windows(8).take(1024).find_map(|window: &[u8]| match *window {
            [b'%', b'P', b'D', b'F', b'-', major @ b'0'..=b'9', b'.', minor @ b'0'..=b'9'] => {
                Some((major - b'0', minor - b'0'))
            }
            _ => None,
        })
    }

    pub fn read_page<T>(
        &self,
        index: usize,
        read: impl FnOnce(&Page<'_>) -> Result<T, FigureError>,
    ) -> Result<T, FigureError> {
        let missing: FigureError = FigureError::NoPage { page: index as u32 + 1, pages: self.page_count() };
        guarded(|| read(self.pdf.pages().get(index).ok_or(missing)?))
    }

    /// From 1.
    pub fn page_of_destination(&self, name: &[u8]) -> Result<u32, FigureError> {
        let missing = || FigureError::NoDestination(String::from_utf8_lossy(name).into_owned());
        guarded(|| destination::page_index(&self.pdf, name).map(|index: usize| index as u32 + 1).ok_or_else(missing))
    }

    /// Looks at every stream that the page needs.
    pub fn check(&self, index: usize) -> Result<(), FigureError> {
        let mut sound = self.sound.lock().unwrap_or_else(PoisonError::into_inner);
        self.read_page(index, |page: &Page<'_>| damage::check(page, &mut sound)).inspect_err(|_| sound.clear())
    }
}

fn unreadable() -> FigureError {
    FigureError::damaged("its PDF structure cannot be read")
}

/// A file that makes the PDF library panic costs only its own figure.
fn guarded<T>(read: impl FnOnce() -> Result<T, FigureError>) -> Result<T, FigureError> {
    panic::catch_unwind(AssertUnwindSafe(read)).unwrap_or_else(|_| Err(unreadable()))
}
