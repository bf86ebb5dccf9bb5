//! Figures as the XObjects of one PDF file. Each is written once, however often it is shown.

use quoin_figures::{FigureCache, FigureError, FigureWriter, PlacedFigure, XObject};
use quoin_graphics::{ContentStream, PdfFile};
use quoin_scene::{FigureUse, Problem};

pub struct FigureForms<'a> {
    cache: &'a mut FigureCache,
    writer: FigureWriter,
    /// Why some are only frames.
    pub problems: Vec<Problem>,
}

impl<'a> FigureForms<'a> {
    pub fn new(cache: &'a mut FigureCache) -> Self {
        FigureForms { cache, writer: FigureWriter::default(), problems: Vec::new() }
    }

    pub fn place(&mut self, request: &FigureUse, stream: &mut ContentStream, file: &mut PdfFile) {
        let mut placed: PlacedFigure = self.cache.place(request);
        let form: Result<XObject, FigureError> =
            self.writer.write(&placed.figure, file).or_else(|error: FigureError| {
                placed = PlacedFigure::frame(request, placed.figure.bounds(), error.to_string());
                self.writer.write(&placed.figure, file)
            });
        if let Ok(XObject { id, matrix }) = form {
            stream.place_figure(id, matrix, placed.matrix, placed.clip);
        }
        self.problems.extend(placed.problem);
    }
}
