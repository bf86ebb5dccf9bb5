//! Figures as the form XObjects of one PDF file. Each is written once, however often it is shown.

use pdf_writer::Ref;
use quoin_figures::{Figure, FigureCache, FigureError, PlacedFigure};
use quoin_graphics::{ContentStream, PdfFile};
use quoin_scene::{FigureUse, Problem};
use rustc_hash::FxHashMap;

pub struct FigureForms<'a> {
    cache: &'a mut FigureCache,
    /// By [`Figure::id`].
    written: FxHashMap<u64, Ref>,
    /// Why some are only frames.
    pub problems: Vec<Problem>,
}

impl<'a> FigureForms<'a> {
    pub fn new(cache: &'a mut FigureCache) -> Self {
        FigureForms { cache, written: FxHashMap::default(), problems: Vec::new() }
    }

    pub fn place(&mut self, request: &FigureUse, stream: &mut ContentStream, file: &mut PdfFile) {
        let mut placed: PlacedFigure = self.cache.place(request);
        let form: Result<Ref, FigureError> = self.form(&placed.figure, file).or_else(|error: FigureError| {
            placed = PlacedFigure::frame(request, placed.figure.bounds(), error.to_string());
            self.form(&placed.figure, file)
        });
        form.into_iter().for_each(|form: Ref| stream.place(form, placed.matrix, placed.clip));
        self.problems.extend(placed.problem);
    }

    fn form(&mut self, figure: &Figure, file: &mut PdfFile) -> Result<Ref, FigureError> {
        if let Some(&form) = self.written.get(&figure.id()) {
            return Ok(form);
        }
        let (pdf, next_object) = file.parts();
        let form: Ref = figure.write(pdf, &mut || next_object.bump())?;
        self.written.insert(figure.id(), form);
        Ok(form)
    }
}
