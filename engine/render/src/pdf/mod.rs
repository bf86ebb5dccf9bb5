//! Writes scenes as PDF. The operators and objects of a document's specials pass through as they are.

mod canvas;
mod catalog;
mod content;
mod drawing;
mod file;
mod fonts;
mod links;
mod outline;
mod painter;
mod plain;
mod text;

use std::{
    ops::ControlFlow,
    panic,
    sync::mpsc::{self, Receiver},
    thread,
};

use canvas::Canvas;
pub(crate) use drawing::of_drawings;
use links::Destinations;
use painter::{Painter, Sources};
use pdf_writer::{Chunk, Name, Ref};
use plain::PlainPage;
use quoin_dvi::{Page, Paper};
use vello_cpu::kurbo::Rect;

use crate::{
    ExportOptions, Exported, RenderError, Renderer,
    scene::{self, Navigation, Objects},
};

/// How many pages may wait to be compressed.
const QUEUE: usize = 32;

pub(crate) fn export(
    renderer: &mut Renderer,
    pages: &[Page],
    options: &ExportOptions,
    progress: &mut dyn FnMut(usize) -> ControlFlow<()>,
) -> Result<Exported, RenderError> {
    let mut document = Document::new(pages.len(), options);
    // Compressing a page takes most of the time that making it does.
    let contents = thread::scope(|scope| {
        let (sender, receiver) = mpsc::sync_channel(QUEUE);
        let compressor = scope.spawn(|| compress(receiver));
        let mut done = 0;
        for (index, page) in pages.iter().enumerate() {
            let Some(contents) = document.add(renderer, index, page) else { continue };
            done += 1;
            if sender.send(contents).is_ok() && progress(done).is_break() {
                return Err(RenderError::Cancelled);
            }
        }
        drop(sender);
        Ok(compressor.join().unwrap_or_else(|cause| panic::resume_unwind(cause)))
    })?;
    document.painter.file.pdf.extend(&contents);
    Ok(document.finish())
}

fn compress(streams: Receiver<(Ref, Vec<u8>)>) -> Chunk {
    let mut chunk = Chunk::with_settings(file::COMPACT);
    streams.iter().for_each(|(id, bytes)| file::compressed(&mut chunk, id, &bytes, |_| {}));
    chunk
}

struct Document<'a> {
    options: &'a ExportOptions,
    painter: Painter,
    plain: PlainPage,
    tree: Ref,
    /// For each page, its object, unless it is left out.
    pages: Vec<Option<Ref>>,
    /// For each page so far.
    navigation: Vec<Navigation>,
    /// The arrays of pages' links, with the page's index. They are written last, when their destinations are known.
    links: Vec<(Ref, usize)>,
}

impl<'a> Document<'a> {
    fn new(count: usize, options: &'a ExportOptions) -> Self {
        let mut painter = Painter::new(Some(fonts::Fonts::default()));
        let (tree, mut pages) = (painter.file.numbers.take(), vec![None; count]);
        options.indices(count).into_iter().for_each(|index| pages[index] = Some(painter.file.numbers.take()));
        Document {
            options,
            painter,
            plain: PlainPage::default(),
            tree,
            pages,
            navigation: Vec::new(),
            links: Vec::new(),
        }
    }

    /// Returns the page's content stream, which is still to be written. A page that is left out has none.
    fn add(&mut self, renderer: &mut Renderer, index: usize, page: &Page) -> Option<(Ref, Vec<u8>)> {
        let Some(id) = self.pages[index] else {
            self.navigation.push(scene::navigation(page, self.options.paper, &mut renderer.faces));
            return None;
        };
        let (canvas, objects, navigation) = self.draw(renderer, page);
        let mut sources = Sources { objects: &objects, figures: &mut renderer.figures };
        let numbers = &mut self.painter.file.numbers;
        let (contents, links) = (numbers.take(), (!navigation.links.is_empty()).then(|| numbers.take()));
        self.painter.finish_page(id, &canvas, &mut sources, |page| {
            page.pair(Name(b"Parent"), self.tree).pair(Name(b"Contents"), contents);
            page.pair(Name(b"MediaBox"), file::rect(bounds(self.options.paper)));
            links.into_iter().for_each(|links| _ = page.pair(Name(b"Annots"), links));
            file::entries(page, &navigation.page_entries, &mut |_| None);
        });
        self.links.extend(links.map(|links| (links, index)));
        self.navigation.push(navigation);
        Some((contents, canvas.content.bytes))
    }

    fn draw(&mut self, renderer: &mut Renderer, page: &Page) -> (Canvas, Objects, Navigation) {
        if let Some(canvas) = self.plain.draw(page, self.options.paper, &mut renderer.faces, &mut self.painter) {
            return (canvas, Objects::default(), Navigation::default());
        }
        let (mut canvas, scene) = (Canvas::default(), scene::build(page, self.options.paper, &mut renderer.faces));
        let mut sources = Sources { objects: &scene.objects, figures: &mut renderer.figures };
        self.painter.scene(&mut canvas, &scene, &mut sources);
        self.painter.problems.extend(scene.problems);
        (canvas, scene.objects, scene.navigation)
    }

    fn finish(self) -> Exported {
        let Painter { mut file, fonts, problems, .. } = self.painter;
        fonts.iter().for_each(|fonts| fonts.embed(&mut file));
        let destinations = Destinations::new(&self.pages, &self.navigation);
        for (id, index) in self.links {
            let links = destinations.write_links(&mut file, &self.navigation[index]);
            file.pdf.indirect(id).array().items(links);
        }
        let present = self.pages.iter().flatten().copied();
        file.pdf.pages(self.tree).kids(present.clone()).count(present.count() as i32);
        catalog::write(&mut file, self.tree, &self.pages, &self.navigation, &destinations);
        catalog::write_info(&mut file, &self.navigation, self.options);
        Exported { bytes: file.finish(), problems }
    }
}

/// In big points.
fn bounds(paper: Paper) -> Rect {
    let [width, height] = [paper.width_pt, paper.height_pt].map(|points| points * 72.0 / 72.27);
    Rect::new(0.0, 0.0, width, height)
}
