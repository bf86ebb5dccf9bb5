//! One source of files for both the fonts and the figures.

use std::{
    borrow::Cow,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use quoin_scene::FontFiles;

#[derive(Clone)]
pub struct SharedFiles(Arc<Mutex<dyn FontFiles>>);

impl SharedFiles {
    pub fn new(files: impl FontFiles + 'static) -> SharedFiles {
        SharedFiles(Arc::new(Mutex::new(files)))
    }

    fn files(&self) -> MutexGuard<'_, dyn FontFiles + 'static> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl FontFiles for SharedFiles {
    fn read(&self, file_name: &str) -> Result<Cow<'static, [u8]>, String> {
        self.files().read(file_name)
    }

    fn bitmaps(&self, font_name: &str) -> Result<Option<Cow<'static, [u8]>>, String> {
        self.files().bitmaps(font_name)
    }

    fn refresh(&self) {
        self.files().refresh();
    }

    fn figure(&self, name: &str) -> Result<Vec<u8>, String> {
        self.files().figure(name)
    }

    fn figure_version(&self, name: &str) -> Option<u64> {
        self.files().figure_version(name)
    }

    fn eps_to_pdf(&self, eps: &[u8]) -> Result<Vec<u8>, String> {
        self.files().eps_to_pdf(eps)
    }
}
