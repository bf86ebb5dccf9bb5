//! The figures of PDF mode, which the engine reads itself.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use quoin_figures::{FigureFile, ImageFacts, ImageKind};
use quoin_project::{LoadedFile, tools};
use quoin_tex::{ImageFile, ImagePage, ImageRequest, ImageSize, PictureFile, PictureRequest};
use quoin_texmf::Kind;

use super::{CachedFigure, FigureCache, FigureReader};

/// How epstopdf ends the name of what it makes of `plot.eps`.
const CONVERTED_ENDING: &str = "-eps-converted-to.pdf";

impl FigureReader<'_> {
    /// What `\pdfximage` gets of a file that has been found, or why it cannot be shown.
    pub fn image(&mut self, file: LoadedFile, request: &ImageRequest) -> Result<ImageFile, String> {
        self.figures.image(&file.name, file.bytes, request)
    }

    /// The file that epstopdf would have made of `eps` under this name. `None` if the file on disk is up to date.
    pub fn converted_eps(&mut self, name: &Path, eps: LoadedFile) -> Option<Result<LoadedFile, String>> {
        let on_disk: Option<LoadedFile> = self.disk.read(name, Kind::Source, self.host).ok();
        let modified = |file: &LoadedFile| file.path.as_ref()?.metadata().ok()?.modified().ok();
        if eps.path.is_some() && on_disk.as_ref().is_some_and(|it: &LoadedFile| modified(it) >= modified(&eps)) {
            return None;
        }
        let figure: &mut CachedFigure = self.figures.entry(&eps.name, eps.bytes.clone());
        if figure.as_pdf.is_none() {
            match convert_eps(&eps.bytes, &mut || self.host.is_cancelled()) {
                Ok(pdf) => figure.as_pdf = Some(pdf),
                Err(cause) => return on_disk.is_none().then_some(Err(cause)),
            }
        }
        figure.as_pdf.as_ref().map(|pdf: &Arc<[u8]>| Ok(LoadedFile::in_memory(name, pdf)))
    }
}

impl FigureCache {
    fn image(&mut self, name: &Path, bytes: Arc<[u8]>, request: &ImageRequest) -> Result<ImageFile, String> {
        let figure: &mut CachedFigure = self.entry(name, bytes);
        if !figure.images.contains_key(request) {
            let image: Result<ImageFile, String> = measure(&figure.file, figure.bytes.clone(), figure.stamp, request);
            let checked =
                image.and_then(|it: ImageFile| figure.check(it.page).map(|()| it).map_err(|it| it.to_string()));
            figure.images.insert(request.clone(), checked);
        }
        figure.images[request].clone()
    }
}

/// Answers [`Host::read_image`](quoin_tex::Host::read_image) for a host of one's own.
#[derive(Default)]
pub struct Images(FigureCache);

impl Images {
    /// What `\pdfximage` gets of a file with these contents, or why it cannot be shown.
    pub fn measure(&mut self, name: &Path, bytes: Arc<[u8]>, request: &ImageRequest) -> Result<ImageFile, String> {
        self.0.image(name, self.as_known(name, bytes), request)
    }

    /// The same for [`Host::measure_picture`](quoin_tex::Host::measure_picture).
    pub fn measure_picture(
        &mut self,
        name: &Path,
        bytes: Arc<[u8]>,
        request: &PictureRequest,
    ) -> Result<PictureFile, String> {
        self.0.picture(name, self.as_known(name, bytes), request)
    }

    fn as_known(&self, name: &Path, bytes: Arc<[u8]>) -> Arc<[u8]> {
        let known: Option<&CachedFigure> = self.0.known.get(name).filter(|known: &&CachedFigure| known.bytes == bytes);
        known.map_or(bytes, |known: &CachedFigure| known.bytes.clone())
    }
}

/// The PDF file that epstopdf would make, or the reason why there is none.
pub fn convert_eps(eps: &[u8], is_cancelled: &mut dyn FnMut() -> bool) -> Result<Arc<[u8]>, String> {
    let page: Vec<u8> = quoin_figures::eps_on_its_own_page(eps).map_err(|error| error.to_string())?;
    tools::eps_to_pdf(&page, is_cancelled).map_err(|cause| cause.reason())
}

/// The EPS file that epstopdf makes a file of this name from.
pub fn eps_source(name: &Path) -> Option<PathBuf> {
    Some(format!("{}.eps", name.to_str()?.strip_suffix(CONVERTED_ENDING)?).into())
}

fn measure(file: &FigureFile, bytes: Arc<[u8]>, stamp: u64, request: &ImageRequest) -> Result<ImageFile, String> {
    let page: quoin_figures::ImagePage = match &request.page {
        ImagePage::Number(number) => quoin_figures::ImagePage::Number(*number),
        ImagePage::Named(name) => quoin_figures::ImagePage::Named(name.clone()),
    };
    let facts: ImageFacts =
        file.facts(&page, quoin_compose::page_box(request.page_box)).map_err(|it| it.to_string())?;
    let mut image: ImageFile = ImageFile::default();
    (image.bytes, image.stamp, image.page, image.page_count) = (bytes, stamp, facts.page, facts.pages);
    (image.rotation, image.colour_depth) =
        (if facts.rotation % 90 == 0 { facts.rotation } else { 0 }, facts.colour_depth);
    image.size = match facts.kind {
        ImageKind::Pdf => ImageSize::Page { corner: facts.origin, size: [facts.width, facts.height] },
        _ => ImageSize::Bitmap { pixels: [facts.width, facts.height], resolution: facts.resolution },
    };
    Ok(image)
}
