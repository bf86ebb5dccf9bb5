//! A document's scenes, made one at a time. A book's would not all fit in memory.

use crate::{GlyphTexts, Navigation, PdfStructure, Scene};

/// The pages of a document. An index counts from 0, and is less than [`SceneSource::page_count`].
pub trait SceneSource {
    /// How many pages the whole document has.
    fn page_count(&self) -> usize;

    /// The page. Its [text layer](Scene::text) may be left out.
    fn scene(&mut self, index: usize) -> Scene;

    /// Only [`Scene::navigation`], which may take less work.
    fn navigation(&mut self, index: usize) -> Navigation {
        self.scene(index).navigation
    }

    /// What the document declares its glyphs to say.
    fn glyph_texts(&mut self) -> GlyphTexts {
        GlyphTexts::default()
    }

    /// Only a document that was typeset in PDF mode has one. A PDF export then takes from it all but the anchors and the
    /// shape of the outline.
    fn structure(&mut self) -> Option<PdfStructure> {
        None
    }

    /// A number that changes whenever any page does. Without one, nothing is kept from one export to the next.
    fn version(&self) -> Option<u64> {
        None
    }

    /// Whether a PDF file of these pages stands in for xdvipdfmx's, and should space its text as that does.
    fn is_for_xetex(&self) -> bool {
        false
    }
}

impl SceneSource for Vec<Scene> {
    fn page_count(&self) -> usize {
        self.len()
    }

    fn scene(&mut self, index: usize) -> Scene {
        self[index].clone()
    }
}
