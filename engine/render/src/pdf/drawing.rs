//! A scene's drawings as a small PDF file, for an interpreter to run.

use pdf_writer::Name;

use super::{
    canvas::Canvas,
    file,
    painter::{Painter, Sources},
};
use crate::{
    Problem,
    figures::Figures,
    scene::{Scene, Step},
};

/// One page the size of the paper, without its background. Glyphs are paths, so no font needs to be made or read.
pub(crate) fn of_drawings(scene: &Scene, drawings: &[&[Step]], figures: &mut Figures) -> (Vec<u8>, Vec<Problem>) {
    let (mut painter, mut canvas) = (Painter::new(None), Canvas::default());
    let mut sources = Sources { objects: &scene.objects, figures };
    let [catalog, tree, page, contents] = [(); 4].map(|()| painter.file.numbers.take());
    drawings.iter().for_each(|steps| painter.steps(&mut canvas, steps, &mut sources));
    painter.finish_page(page, &canvas, &mut sources, |page| {
        page.pair(Name(b"Parent"), tree).pair(Name(b"Contents"), contents);
        page.pair(Name(b"MediaBox"), file::rect(super::bounds(scene.paper)));
    });
    let mut pdf = painter.file.pdf;
    pdf.stream(contents, &canvas.content.bytes);
    pdf.pages(tree).kids([page]).count(1);
    pdf.catalog(catalog).pages(tree);
    (pdf.finish(), painter.problems)
}
