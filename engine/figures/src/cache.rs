//! Reads each figure once, for as long as its file stays the same, and works out where it goes.

use std::sync::{Arc, Weak};

use kurbo::{Affine, Rect, Size};
use quoin_scene::{FigureBytes, FigurePlacement, FigureUse, FontFiles, PageBox, Problem};
use rustc_hash::FxHashMap;

use crate::{
    eps,
    figure::Figure,
    file::{FigureFile, hash},
    kind::FigureKind,
    placeholder,
};

const CACHE_BYTES: usize = 256 << 20;
/// What an entry costs beside its figure.
const ENTRY_BYTES: usize = 1024;
/// Of a figure that neither a file nor the document gives a size.
const UNKNOWN_BOUNDS: Rect = Rect::new(0.0, 0.0, 72.0, 72.0);

/// A figure, or the frame that stands for it.
pub struct PlacedFigure {
    pub figure: Arc<Figure>,
    /// From the figure's space to that of the drawing.
    pub matrix: Affine,
    /// In the figure's space.
    pub clip: Option<Rect>,
    /// Why it is only a frame.
    pub problem: Option<Problem>,
}

/// Finds, reads and keeps the figures of scenes.
pub struct FigureCache {
    files: Box<dyn FontFiles>,
    entries: FxHashMap<(String, u32, Option<PageBox>), CachedFigure>,
    /// By name, with their versions. The pages of a file share one reading of it.
    open_files: FxHashMap<String, (Option<u64>, Weak<FigureFile>)>,
    budget: usize,
    clock: u64,
}

struct CachedFigure {
    version: Option<u64>,
    file_hash: u64,
    last_use: u64,
    loaded: LoadedFigure,
}

#[derive(Clone)]
struct LoadedFigure {
    figure: Result<Arc<Figure>, String>,
    /// Known even if the file cannot be converted.
    eps_bounds: Option<Rect>,
}

impl FigureCache {
    /// Of `files`, only the methods for figures are used.
    pub fn new(files: Box<dyn FontFiles>) -> FigureCache {
        let (entries, open_files) = Default::default();
        FigureCache { files, entries, open_files, budget: CACHE_BYTES, clock: 0 }
    }

    /// Gives the figures that failed another chance: Ghostscript may have been installed.
    pub fn forget_failures(&mut self) {
        self.entries.retain(|_, entry| entry.loaded.figure.is_ok());
    }

    /// The figure as its file is now, and where it goes.
    pub fn place(&mut self, request: &FigureUse) -> PlacedFigure {
        let LoadedFigure { figure, eps_bounds } = self.get(request);
        let figure = match figure {
            Ok(figure) => figure,
            Err(reason) => return PlacedFigure::frame(request, eps_bounds.unwrap_or(UNKNOWN_BOUNDS), reason),
        };
        let mut placement = request.placement.clone();
        if let (Some(natural), Some(wanted)) = (eps_bounds, &mut placement.bounds) {
            *wanted = in_eps_space(*wanted, natural);
        }
        let (matrix, clip) = placement.resolve(figure.bounds());
        PlacedFigure { figure, matrix, clip, problem: None }
    }

    fn get(&mut self, request: &FigureUse) -> LoadedFigure {
        self.clock += 1;
        let key = (request.name.clone(), request.page, request.page_box);
        let given: Option<&FigureBytes> = request.file.as_ref();
        let version: Option<u64> = given.map(|file| file.stamp).or_else(|| self.files.figure_version(&request.name));
        if let Some(entry) = self.entries.get_mut(&key).filter(|entry| version.is_some() && entry.version == version) {
            entry.last_use = self.clock;
            return entry.loaded.clone();
        }
        let file: Result<Arc<FigureFile>, String> = self.open(&request.name, given, version);
        let file_hash: u64 = file.as_ref().map_or_else(hash, |file: &Arc<FigureFile>| file.hash());
        let unchanged = self.entries.remove(&key).filter(|entry| entry.file_hash == file_hash);
        let is_fresh = unchanged.is_none();
        let loaded = match (unchanged, file) {
            (Some(entry), _) => entry.loaded,
            (None, Ok(file)) => self.load(request, file),
            (None, Err(reason)) => LoadedFigure { figure: Err(reason), eps_bounds: None },
        };
        self.entries.insert(key, CachedFigure { version, file_hash, last_use: self.clock, loaded: loaded.clone() });
        if is_fresh {
            self.trim();
        }
        loaded
    }

    fn open(
        &mut self,
        name: &str,
        given: Option<&FigureBytes>,
        version: Option<u64>,
    ) -> Result<Arc<FigureFile>, String> {
        let known: Option<(Option<u64>, Arc<FigureFile>)> =
            self.open_files.get(name).and_then(|(version, file)| Some((*version, file.upgrade()?)));
        let file: Arc<FigureFile> = match known {
            Some((old_version, file)) if version.is_some() && old_version == version => return Ok(file),
            known => {
                let bytes: Arc<[u8]> = match given {
                    Some(file) => file.bytes.clone(),
                    None => self.files.figure(name)?.into(),
                };
                let same = known.map(|(_, file)| file).filter(|file: &Arc<FigureFile>| file.bytes() == &*bytes);
                same.unwrap_or_else(|| Arc::new(FigureFile::new(bytes)))
            }
        };
        self.open_files.retain(|_, (_, file)| file.strong_count() > 0);
        self.open_files.insert(name.into(), (version, Arc::downgrade(&file)));
        Ok(file)
    }

    fn load(&self, request: &FigureUse, file: Arc<FigureFile>) -> LoadedFigure {
        if FigureKind::of(file.bytes()) == Some(FigureKind::Eps) {
            return self.load_eps(file.bytes());
        }
        let figure = Figure::new(file, request.page, request.page_box);
        LoadedFigure { figure: figure.map(Arc::new).map_err(|error| error.to_string()), eps_bounds: None }
    }

    fn load_eps(&self, file: &[u8]) -> LoadedFigure {
        let convert = |_| {
            let page: Vec<u8> = eps::eps_on_its_own_page(file).map_err(|error| error.to_string())?;
            Figure::eps(file, self.files.eps_to_pdf(&page)?).map_err(|error| error.to_string())
        };
        let bounds = eps::bounding_box(file).map_err(|error| error.to_string());
        LoadedFigure { eps_bounds: bounds.clone().ok(), figure: bounds.and_then(convert).map(Arc::new) }
    }

    /// Drops the figures that were used longest ago. Those of the page being drawn stay, or each tile would read them.
    fn trim(&mut self) {
        let cost = |entry: &CachedFigure| ENTRY_BYTES + entry.loaded.figure.as_ref().map_or(0, |figure| figure.bytes());
        let is_idle =
            |entry: &&CachedFigure| entry.loaded.figure.as_ref().ok().is_none_or(|it| Arc::strong_count(it) == 1);
        while self.entries.values().map(cost).sum::<usize>() > self.budget
            && let Some(oldest) = self.entries.values().filter(is_idle).map(|entry| entry.last_use).min()
        {
            self.entries.retain(|_, entry| entry.last_use != oldest);
        }
    }
}

impl PlacedFigure {
    /// The frame is made at its final size, so that its line and its label are not scaled.
    pub fn frame(request: &FigureUse, natural: Rect, reason: String) -> PlacedFigure {
        let bounds = request.placement.bounds.unwrap_or(natural);
        let outer = request.placement.matrix;
        let unturned = FigurePlacement { matrix: Affine::IDENTITY, ..request.placement.clone() };
        let area = unturned.resolve(natural).0.transform_rect_bbox(bounds);
        let [width, height] = [area.width(), area.height()].map(|side| if side > 1.0 { side.min(1e5) } else { 1.0 });
        PlacedFigure {
            figure: Arc::new(placeholder::new(&request.name, Size::new(width, height))),
            matrix: outer.pre_translate(area.origin().to_vec2()),
            clip: None,
            problem: Some(Problem::Figure { name: request.name.clone(), reason }),
        }
    }
}

/// The dvips driver names a part of an EPS figure in the file's coordinates, and the dvipdfmx driver from the corner of
/// its bounding box, in the same words. The reading that shows more of the figure is taken.
fn in_eps_space(wanted: Rect, natural: Rect) -> Rect {
    let from_corner = wanted + natural.origin().to_vec2();
    if wanted.intersect(natural).area() > from_corner.intersect(natural).area() + 0.01 { wanted } else { from_corner }
}

#[cfg(test)]
mod tests {
    use std::{
        borrow::Cow,
        io::Cursor,
        sync::atomic::{AtomicUsize, Ordering},
    };

    use super::*;

    struct CountedReads(Arc<AtomicUsize>);

    impl FontFiles for CountedReads {
        fn read(&self, _: &str) -> Result<Cow<'static, [u8]>, String> {
            self.0.fetch_add(1, Ordering::Relaxed);
            let mut file = Cursor::new(Vec::new());
            image::RgbImage::new(30, 20).write_to(&mut file, image::ImageFormat::Png).unwrap();
            Ok(file.into_inner().into())
        }

        fn figure_version(&self, _: &str) -> Option<u64> {
            Some(0)
        }
    }

    #[test]
    fn idle_figures_make_room_for_new_ones() {
        let reads = Arc::new(AtomicUsize::new(0));
        let mut figures = FigureCache { budget: 0, ..FigureCache::new(Box::new(CountedReads(reads.clone()))) };
        let mut place = |name: &str| {
            figures.place(&FigureUse {
                file: None,
                name: name.into(),
                page: 1,
                page_box: None,
                placement: FigurePlacement::default(),
            })
        };
        let _in_use = place("kept");
        for name in ["dropped", "other", "kept", "dropped"] {
            place(name);
        }
        assert_eq!(reads.load(Ordering::Relaxed), 4);
    }
}
