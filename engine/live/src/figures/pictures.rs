//! The figures that XeTeX measures. Their pages name them in specials, as those of DVI mode do.

use std::{path::Path, sync::Arc};

use quoin_figures::{FigureError, FigureFile, XetexPicture};
use quoin_tex::{PictureFile, PictureRequest};

use super::{CachedFigure, FigureCache};

impl FigureCache {
    /// What XeTeX gets of a file that has been found under this name, or why it cannot be shown.
    pub fn picture(&mut self, name: &Path, bytes: Arc<[u8]>, request: &PictureRequest) -> Result<PictureFile, String> {
        let CachedFigure { file, pictures, .. } = self.entry(name, bytes);
        let measured =
            || measure(name, file, request).map_err(|cause: FigureError| format!("{}: {cause}", name.display()));
        pictures.entry(request.clone()).or_insert_with(measured).clone()
    }
}

fn measure(name: &Path, file: &FigureFile, request: &PictureRequest) -> Result<PictureFile, FigureError> {
    let XetexPicture { origin: [left, bottom], size: [width, height], .. } = match request.is_pdf {
        true => file.xetex_pdf_page(request.page, quoin_compose::page_box(request.page_box))?,
        false => file.xetex_bitmap()?,
    };
    Ok(PictureFile {
        path: name.as_os_str().as_encoded_bytes().into(),
        bounds: [left, bottom, width, height].map(f64::from),
        page_count: file.xetex_page_count() as i32,
    })
}
