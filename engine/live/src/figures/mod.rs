//! The figure files of a document, and the specials that are not drawn.
//!
//! In DVI mode the engine knows a figure only by its size, so a page that shows one is [stamped](quoin_dvi::Page::stamped) with
//! the file's contents. That makes it a changed page when the figure is saved.

mod extractbb;
mod images;
mod orientation;
mod pictures;
mod review;
mod shown_page;

use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
    sync::{Arc, Mutex, PoisonError},
};

use quoin_figures::{FigureError, FigureFile, FigureKind, FigureSize};
use quoin_project::{LoadedFile, WrittenFiles, name_key};
use quoin_scene::PageBox;
use quoin_tex::{ImageFile, ImageRequest, PictureFile, PictureRequest};
use rustc_hash::FxHashMap;

use self::extractbb::SizeQuery;
pub use self::images::{Images, convert_eps, eps_source};
pub(crate) use self::{
    orientation::unturned_photos,
    review::{BadSpecial, review},
    shown_page::ShownPage,
};
use crate::{
    files::{DiskFiles, PassFiles},
    fonts::{FIGURE_NOT_FOUND, is_figure_named},
    host::RunHost,
};

const MOST_CHECKS: usize = 10_000;
/// What a `.bb` file may describe.
const MEASURED_ENDINGS: [&str; 8] = ["pdf", "png", "jpg", "jpeg", "PDF", "PNG", "JPG", "JPEG"];

/// By stamp and page. Decoding a photograph takes far longer than a save may, also in a DVI file that is read again.
static CHECKS: Mutex<BTreeMap<(u64, u32), Result<(), FigureError>>> = Mutex::new(BTreeMap::new());

/// What has been worked out about each file, for as long as the disk gives the same bytes.
#[derive(Default)]
pub(crate) struct FigureCache {
    known: FxHashMap<PathBuf, CachedFigure>,
    /// What the document has written. A figure among it comes before one on disk.
    pub written: WrittenFiles,
}

struct CachedFigure {
    bytes: Arc<[u8]>,
    file: FigureFile,
    stamp: u64,
    /// What `\pdfximage` has been told.
    images: FxHashMap<ImageRequest, Result<ImageFile, String>>,
    /// What XeTeX has been told.
    pictures: FxHashMap<PictureRequest, Result<PictureFile, String>>,
    /// An EPS figure as epstopdf would convert it.
    as_pdf: Option<Arc<[u8]>>,
    sizes: FxHashMap<(u32, Option<PageBox>), Option<FigureSize>>,
    /// What Ghostscript has made of it, if that would be the same again.
    conversion: Option<Result<(), String>>,
    is_used: bool,
}

/// [`FigureCache`], with the means to read and watch them.
pub(crate) struct FigureReader<'a> {
    pub figures: &'a mut FigureCache,
    pub disk: &'a mut DiskFiles,
    pub host: &'a mut dyn RunHost,
}

impl FigureCache {
    fn entry(&mut self, name: &Path, bytes: Arc<[u8]>) -> &mut CachedFigure {
        let figure: &mut CachedFigure =
            self.known.entry(name.into()).or_insert_with(|| CachedFigure::new(bytes.clone()));
        if !Arc::ptr_eq(&figure.bytes, &bytes) {
            *figure = CachedFigure::new(bytes);
        }
        figure.is_used = true;
        figure
    }

    /// Lets go of those that have not been asked for since the last call.
    pub fn forget_unused(&mut self) {
        self.known.retain(|_, figure| std::mem::take(&mut figure.is_used));
    }
}

impl FigureReader<'_> {
    /// What `\openin` reads from `extractbb`, which is not run.
    pub fn pipe(&mut self, command: &[u8], files: &mut PassFiles) -> Result<LoadedFile, String> {
        let query = SizeQuery::of_command(command)
            .ok_or("Quoin does not run commands for a document, unless you use --shell-escape")?;
        match files.read(&query.figure, || self.disk.read(&query.figure, quoin_texmf::Kind::Source, self.host)) {
            Ok((file, _)) if file.path.is_none() => self.figures.written.insert(name_key(&file.name), file.bytes),
            _ => self.figures.written.remove(&name_key(&query.figure)),
        };
        Ok(self.answer(&query, &query.figure.with_added_extension("xbb")))
    }

    /// The `.bb` file that `ebb` would have made for a figure, which older documents declare rules for.
    pub fn bb_file(&mut self, name: &Path) -> Option<LoadedFile> {
        name.extension().filter(|&ending| ending == "bb")?;
        let mut figures = MEASURED_ENDINGS.iter().map(|ending| name.with_extension(ending));
        let figure = figures.find(|figure| self.figure(figure).is_ok())?;
        Some(self.answer(&SizeQuery { figure, page: 1, page_box: None }, name))
    }

    fn answer(&mut self, query: &SizeQuery, name: &Path) -> LoadedFile {
        let size = self.figure(&query.figure).ok().and_then(|CachedFigure { file, sizes, .. }| {
            let measure = || file.measure(query.page, query.page_box).ok();
            sizes.entry((query.page, query.page_box)).or_insert_with(measure).as_ref()
        });
        LoadedFile::in_memory(name, &SizeQuery::answer(size).into_bytes().into())
    }

    fn written(&self, name: &Path) -> Option<Arc<[u8]>> {
        self.figures.written.get(&name_key(name)).cloned()
    }

    fn figure(&mut self, name: &Path) -> Result<&mut CachedFigure, String> {
        if let Some(bytes) = self.written(name) {
            return Ok(self.figures.entry(name, bytes));
        }
        let file = self.disk.read(name, quoin_texmf::Kind::Source, self.host);
        let file =
            file.map_err(|cause| if cause.starts_with("cannot read") { cause } else { FIGURE_NOT_FOUND.into() })?;
        if !is_figure_named(&file.name, name) {
            return Err(FIGURE_NOT_FOUND.into());
        }
        Ok(self.figures.entry(name, file.bytes))
    }
}

impl CachedFigure {
    fn new(bytes: Arc<[u8]>) -> CachedFigure {
        let stamp = u64::from(crc32fast::hash(&bytes)) << 32 ^ bytes.len() as u64;
        let (sizes, images, pictures, as_pdf, conversion) = Default::default();
        CachedFigure {
            file: FigureFile::new(bytes.clone()),
            bytes,
            stamp,
            sizes,
            images,
            pictures,
            as_pdf,
            conversion,
            is_used: true,
        }
    }

    fn is_eps(&self) -> bool {
        FigureKind::of(&self.bytes) == Some(FigureKind::Eps)
    }

    fn check(&self, page: u32) -> Result<(), FigureError> {
        let checks = || CHECKS.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = checks().get(&(self.stamp, page)) {
            return known.clone();
        }
        let outcome = self.file.check(page);
        let mut checks = checks();
        if checks.len() >= MOST_CHECKS {
            checks.pop_first();
        }
        checks.insert((self.stamp, page), outcome.clone());
        outcome
    }
}
