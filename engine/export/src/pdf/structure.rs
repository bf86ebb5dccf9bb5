//! Writes what a document in PDF mode has defined beside its ink: annotations, metadata, a structure tree and the like.

use std::mem;

use pdf_writer::Ref;
use quoin_graphics::{DrawingWriter, Embedder};
use quoin_scene::{Anchor, Annotation, Dictionary, Grid, Navigation, Object, Paper, PdfStructure, Scene, View};

use super::links::Destinations;

/// A document's [`PdfStructure`], whose objects are written as they are first referred to.
pub struct StructureWriter {
    structure: PdfStructure,
    /// A scene with nothing but the objects.
    objects: Scene,
}

/// The document's own entries for the dictionaries of the file as a whole. A reference is to a number in the file.
#[derive(Default)]
pub struct FileEntries {
    pub catalog: Dictionary,
    pub names: Dictionary,
    pub info: Dictionary,
    pub page_tree: Dictionary,
    /// One for each entry of the outline, or none at all.
    pub bookmarks: Vec<Dictionary>,
    pub omits_info: bool,
    pub omits_dates: bool,
}

impl StructureWriter {
    pub fn new(mut structure: PdfStructure, writer: &mut DrawingWriter, pages: &[Option<Ref>]) -> StructureWriter {
        let (major, minor): (u8, u8) = structure.settings.version;
        writer.file.set_version(major, minor);
        writer.file.set_uses_object_streams(structure.settings.uses_object_streams);
        if structure.omits_id {
            writer.file.set_id(None);
        }
        writer.name_pages(pages);
        let mut objects: Scene = Scene::new(Paper::default(), Grid::SCALED_POINTS);
        objects.objects = mem::take(&mut structure.objects);
        StructureWriter { structure, objects }
    }

    /// Those of the dictionary of the page with this index.
    pub fn page_entries(&self, index: usize, writer: &mut DrawingWriter, embedder: &mut dyn Embedder) -> Dictionary {
        let mut entries: Dictionary = self.structure.pages[index].entries.clone();
        entries.retain(|key: &String, _| !matches!(key.as_str(), "Type" | "Parent" | "Contents" | "Resources"));
        if self.has_annotations(index) {
            entries.remove("Annots");
        }
        writer.numbered(entries, &self.objects, embedder)
    }

    pub fn has_annotations(&self, index: usize) -> bool {
        !self.structure.pages[index].annotations.is_empty()
    }

    /// Gives the first page the anchors that no page has.
    pub fn add_missing_anchors(&self, first_page: &mut Navigation) {
        let anchor = |name: &String| Anchor::new(name.clone(), View::new("Fit", Vec::new()));
        first_page.anchors.extend(self.structure.missing_anchors.iter().map(anchor));
    }

    /// Returns the page's annotations, but for links to pages that are left out.
    pub fn write_annotations(
        &self,
        index: usize,
        places: &Destinations,
        writer: &mut DrawingWriter,
        embedder: &mut dyn Embedder,
    ) -> Vec<Ref> {
        let is_kept = |annotation: &&Annotation| annotation.target.as_ref().is_none_or(|it| !places.is_left_out(it));
        let kept = self.structure.pages[index].annotations.iter().filter(is_kept);
        kept.filter_map(|annotation: &Annotation| writer.write_named(&annotation.name, &self.objects, embedder))
            .collect()
    }

    /// Writes all other objects. A file with only some of the pages gets no structure tree and no threads.
    pub fn finish(self, is_whole: bool, writer: &mut DrawingWriter, embedder: &mut dyn Embedder) -> FileEntries {
        let PdfStructure { mut catalog, names, info, trailer, page_tree, bookmarks, settings, .. } = self.structure;
        catalog.retain(|key: &String, _| match key.as_str() {
            "Type" | "Pages" => false,
            "StructTreeRoot" | "MarkInfo" | "Threads" | "OpenAction" => is_whole,
            _ => true,
        });
        let mut numbered = |entries: Dictionary| writer.numbered(entries, &self.objects, embedder);
        let [catalog, names, info, trailer, page_tree] = [catalog, names, info, trailer, page_tree].map(&mut numbered);
        let bookmarks: Vec<Dictionary> = bookmarks.into_iter().map(numbered).collect();
        let mut text: Vec<u8> = Vec::new();
        Object::Dictionary(trailer).write(&mut text, &mut |number: &str| number.parse().ok());
        writer.file.set_trailer_entries(text["<<".len()..text.len() - ">>".len()].into());
        FileEntries {
            catalog,
            names,
            info,
            page_tree,
            bookmarks,
            omits_info: settings.omits_info,
            omits_dates: settings.omits_dates,
        }
    }
}

/// For writing the entries of a [`FileEntries`].
pub fn by_number(number: &str) -> Option<Ref> {
    number.parse().ok().map(Ref::new)
}
