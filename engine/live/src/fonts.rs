//! The font files of one document, for the renderer.

use std::{
    borrow::Cow,
    path::{Path, PathBuf},
    sync::{Arc, Mutex, PoisonError},
};

use quoin_render::FontFiles;
use quoin_texmf::{Finder, Kind};

use crate::files::folder_of;

/// The program whose search paths are used: they are the ones that have PostScript fonts and their maps.
const PROGRAM: &str = "dvips";

/// Finds fonts where typesetting found them. Give it to [`quoin_render::Renderer::new`].
#[derive(Clone, Debug)]
pub struct Fonts {
    folder: PathBuf,
    finder: Arc<Mutex<Finder>>,
}

impl Fonts {
    /// For the document whose root file is `root`.
    pub fn new(root: &Path) -> Fonts {
        let folder = folder_of(root);
        Fonts { finder: Arc::new(Mutex::new(Finder::new(&folder, PROGRAM))), folder }
    }
}

impl FontFiles for Fonts {
    fn read(&self, file_name: &str) -> Result<Cow<'static, [u8]>, String> {
        let name = Path::new(file_name);
        let kind = Kind::of_font_file(name).ok_or_else(|| format!("{file_name} is not a font file"))?;
        let mut finder = self.finder.lock().unwrap_or_else(PoisonError::into_inner);
        let found = finder.find(name, kind).or_else(|_| {
            // It may have been installed since the finder read the trees' lists.
            *finder = Finder::new(&self.folder, PROGRAM);
            finder.find(name, kind)
        });
        found.map_err(|error| error.to_string())?.read().map_err(|error| error.to_string())
    }
}
