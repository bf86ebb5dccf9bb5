//! The font files of one document, for the renderer.

use std::{borrow::Cow, path::Path};

use quoin_render::{BundledFonts, FontFiles};

/// Finds fonts where typesetting found them. Give it to [`quoin_render::Renderer::new`].
#[derive(Clone, Debug)]
pub struct Fonts(BundledFonts);

impl Fonts {
    /// For the document whose root file is `root`.
    pub fn new(_root: &Path) -> Fonts {
        Fonts(BundledFonts)
    }
}

impl FontFiles for Fonts {
    fn read(&self, file_name: &str) -> Result<Cow<'static, [u8]>, String> {
        self.0.read(file_name)
    }
}
