//! Writes scenes as PDF. The operators and objects of their drawings pass through as they are.

mod catalog;
mod fonts;
mod links;
mod outline;
mod page;
mod structure;
mod text;

use std::{
    panic,
    sync::mpsc::{self, Receiver},
    thread,
};

use fonts::Spacing;
use links::Destinations;
use page::PdfEmbedder;
use pdf_writer::{Chunk, Dict, Name, Ref};
use quoin_figures::FigureCache;
use quoin_graphics::{ContentStream, DrawingWriter, PdfFile, pdf_rect, write_compressed, write_entries};
use quoin_scene::{Dictionary, GlyphTexts, Navigation, PdfStructure, Problem, RenderError, Scene, units::paper_bounds};
use structure::{FileEntries, StructureWriter, by_number};

use crate::options::{ExportTask, Exported, OutputOptions};

/// How many pages may wait to be compressed.
const QUEUE: usize = 32;

pub fn export(task: ExportTask) -> Result<Exported, RenderError> {
    let ExportTask { scenes, indices, figures, options, progress } = task;
    let mut document: PdfDocument = PdfDocument::new(scenes.page_count(), indices, figures, scenes.structure());
    if scenes.is_for_xetex() {
        document.embedder.fonts.spacing = Spacing::AsXdvipdfmx;
    }
    // Compressing a page takes most of the time that making it does.
    let contents: Chunk = thread::scope(|scope| {
        let (sender, receiver) = mpsc::sync_channel(QUEUE);
        let compressor = scope.spawn(|| compress(receiver));
        let mut done: usize = 0;
        for index in 0..scenes.page_count() {
            let Some(id) = document.pages[index] else {
                document.navigation.push(scenes.navigation(index));
                continue;
            };
            done += 1;
            if sender.send(document.add(id, scenes.scene(index))).is_ok() && progress(done).is_break() {
                return Err(RenderError::Cancelled);
            }
        }
        drop(sender);
        Ok(compressor.join().unwrap_or_else(|cause| panic::resume_unwind(cause)))
    })?;
    document.writer.file.pdf.extend(&contents);
    Ok(document.finish(options, &scenes.glyph_texts()))
}

fn compress(streams: Receiver<(Ref, Vec<u8>)>) -> Chunk {
    let mut chunk: Chunk = Chunk::with_settings(PdfFile::SETTINGS);
    streams.iter().for_each(|(id, bytes)| write_compressed(&mut chunk, id, &bytes, |_| {}));
    chunk
}

struct PdfDocument<'a> {
    writer: DrawingWriter,
    embedder: PdfEmbedder<'a>,
    problems: Vec<Problem>,
    tree: Ref,
    /// For each page, its object, unless it is left out.
    pages: Vec<Option<Ref>>,
    /// For each page so far.
    navigation: Vec<Navigation>,
    /// The arrays of pages' links, with the page's index. They are written last, when their destinations are known.
    links: Vec<(Ref, usize)>,
    /// Only in PDF mode.
    structure: Option<StructureWriter>,
}

impl<'a> PdfDocument<'a> {
    fn new(count: usize, indices: &[usize], figures: &'a mut FigureCache, structure: Option<PdfStructure>) -> Self {
        let mut writer: DrawingWriter = DrawingWriter::default();
        let (tree, mut pages): (Ref, Vec<Option<Ref>>) = (writer.file.reserve(), vec![None; count]);
        indices.iter().for_each(|&index| pages[index] = Some(writer.file.reserve()));
        let (problems, navigation, links) = Default::default();
        let structure: Option<StructureWriter> = structure.map(|it| StructureWriter::new(it, &mut writer, &pages));
        let mut embedder: PdfEmbedder = PdfEmbedder::new(figures);
        embedder.fonts.spacing = if structure.is_some() { Spacing::AsPdfTex } else { Spacing::Whole };
        PdfDocument { writer, embedder, problems, tree, pages, navigation, links, structure }
    }

    /// Adds the next page. Returns its content stream, which is still to be written.
    fn add(&mut self, id: Ref, mut scene: Scene) -> (Ref, Vec<u8>) {
        // These come first, since the writer can wait for the objects of only one scene at a time.
        let index: usize = self.navigation.len();
        let (has_links, entries): (bool, Dictionary) = match &self.structure {
            Some(it) => (it.has_annotations(index), it.page_entries(index, &mut self.writer, &mut self.embedder)),
            None => (!scene.navigation.links.is_empty(), scene.navigation.page_entries.clone()),
        };
        let stream: ContentStream = page::contents(&scene, &mut self.writer, &mut self.embedder);
        self.problems.extend(self.embedder.figures.problems.drain(..).chain(scene.problems.drain(..)));
        let contents: Ref = self.writer.file.reserve();
        let links: Option<Ref> = has_links.then(|| self.writer.file.reserve());
        self.writer.finish_page(id, &scene, &stream, &mut self.embedder, |page: &mut Dict| {
            page.pair(Name(b"Parent"), self.tree).pair(Name(b"Contents"), contents);
            if !entries.contains_key("MediaBox") {
                page.pair(Name(b"MediaBox"), pdf_rect(paper_bounds(scene.paper)));
            }
            links.into_iter().for_each(|links: Ref| _ = page.pair(Name(b"Annots"), links));
            write_entries(page, &entries, &mut by_number);
        });
        self.problems.append(&mut self.embedder.figures.problems);
        self.links.extend(links.map(|links: Ref| (links, index)));
        self.navigation.push(scene.navigation);
        (contents, stream.bytes)
    }

    fn finish(self, options: &OutputOptions, texts: &GlyphTexts) -> Exported {
        let PdfDocument { mut writer, mut embedder, mut problems, tree, pages, mut navigation, links, structure } =
            self;
        if let (Some(structure), Some(first_page)) = (&structure, navigation.first_mut()) {
            structure.add_missing_anchors(first_page);
        }
        let destinations: Destinations = Destinations::new(&pages, &navigation);
        for (id, index) in links {
            let links: Vec<Ref> = match &structure {
                Some(structure) => structure.write_annotations(index, &destinations, &mut writer, &mut embedder),
                None => destinations.write_links(&mut writer.file, &navigation[index]),
            };
            writer.file.pdf.indirect(id).array().items(links);
        }
        let is_whole: bool = pages.iter().all(Option::is_some);
        let own: Option<FileEntries> = structure.map(|it| it.finish(is_whole, &mut writer, &mut embedder));
        problems.append(&mut embedder.figures.problems);
        let mut file: PdfFile = writer.file;
        problems.extend(embedder.fonts.embed(&mut file, texts));
        let present = pages.iter().flatten().copied();
        let mut page_tree = file.pdf.pages(tree);
        page_tree.kids(present.clone()).count(present.count() as i32);
        own.iter().for_each(|own: &FileEntries| write_entries(&mut page_tree, &own.page_tree, &mut by_number));
        drop(page_tree);
        catalog::write(&mut file, tree, &pages, &navigation, &destinations, own.as_ref());
        catalog::write_info(&mut file, &navigation, options, own.as_ref());
        Exported { bytes: file.finish(), problems }
    }
}
