//! The font and figure files of one document, for the renderer.

use std::{
    borrow::Cow,
    collections::{BTreeMap, BTreeSet, btree_map::Entry},
    fs,
    hash::{DefaultHasher, Hash, Hasher},
    io,
    path::{Path, PathBuf},
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use quoin_project::{
    finder_for, folder_of,
    latexmkrc::Latexmkrc,
    read_file,
    tools::{self, FontPart},
};
use quoin_scene::FontFiles;
use quoin_texmf::{Finder, Found, Kind, NotFound, stamp};

pub(crate) const FIGURE_NOT_FOUND: &str = "the file was not found";
/// The program whose search paths are used: they are the ones that have PostScript fonts and their maps.
const PROGRAM: &str = "dvips";
/// Installed bitmaps are looked for at these resolutions, when finer ones cannot be made.
const COARSE_DPI: [u32; 2] = [600, 300];
const LARGE_MAP_BYTES: u64 = 1 << 20;

/// Finds fonts and figures where typesetting found them. Give it to `quoin_render::Renderer::new`.
///
/// For a font that has only Metafont source it waits for `mktexpk`, so draw on a thread that may block.
#[derive(Clone, Debug)]
pub struct Fonts {
    folder: PathBuf,
    /// `None` if no project has a say in the search.
    root: Option<PathBuf>,
    /// The one that `finder` was made with.
    latexmkrc: Arc<Mutex<Option<Latexmkrc>>>,
    finder: Arc<Mutex<Finder>>,
    files_read: Arc<Mutex<BTreeSet<PathBuf>>>,
}

impl Fonts {
    /// For the document whose root file is `root`.
    pub fn new(root: &Path) -> Fonts {
        Fonts::with(folder_of(root), Some(std::path::absolute(root).unwrap_or_else(|_| root.into())))
    }

    /// For a command that stands in for one of TeX Live's, and so reads no `latexmkrc`.
    pub fn in_working_folder() -> Fonts {
        Fonts::with(folder_of("job".as_ref()), None)
    }

    fn with(folder: PathBuf, root: Option<PathBuf>) -> Fonts {
        let latexmkrc: Option<Latexmkrc> = root.as_deref().and_then(Latexmkrc::of_document);
        let finder: Arc<Mutex<Finder>> = Arc::new(Mutex::new(new_finder(&folder, root.as_deref())));
        Fonts { finder, folder, root, latexmkrc: Arc::new(Mutex::new(latexmkrc)), files_read: Arc::default() }
    }

    /// The font files on disk that it and its clones have read.
    pub fn files_read(&self) -> Vec<PathBuf> {
        self.files_read.lock().unwrap_or_else(PoisonError::into_inner).iter().cloned().collect()
    }

    fn finder(&self) -> MutexGuard<'_, Finder> {
        self.finder.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn find(&self, file_name: &str, kind: Kind) -> Result<Found, NotFound> {
        let find = || self.finder().find(file_name.as_ref(), kind);
        find().or_else(|error: NotFound| if self.follow_latexmkrc() { find() } else { Err(error) })
    }

    /// Says whether an edit has changed the search paths.
    fn follow_latexmkrc(&self) -> bool {
        let now: Option<Latexmkrc> = self.root.as_deref().and_then(Latexmkrc::of_document);
        let mut known: MutexGuard<Option<Latexmkrc>> = self.latexmkrc.lock().unwrap_or_else(PoisonError::into_inner);
        let has_changed: bool = !Latexmkrc::searches_like(known.as_ref(), now.as_ref());
        if has_changed {
            *known = now;
            self.refresh();
        }
        has_changed
    }

    fn figure_path(&self, name: &str) -> Option<PathBuf> {
        let found = self.find(name, Kind::Source).ok().filter(|found| is_figure_named(found.name(), name.as_ref()));
        found?.path().map(Path::to_owned)
    }

    fn bitmaps_at(&self, font_name: &str, dpi: u32) -> Option<Cow<'static, [u8]>> {
        self.read(&format!("{font_name}.{dpi}pk")).ok()
    }

    /// The finest of the font's PK files in the document's folder.
    fn own_bitmaps(&self, font_name: &str) -> Option<Cow<'static, [u8]>> {
        let path = self.folder.join(font_name);
        let stem = path.file_name()?.to_str()?;
        let resolutions = fs::read_dir(path.parent()?).ok()?.filter_map(|entry| {
            let name = entry.ok()?.file_name();
            name.to_str()?.strip_prefix(stem)?.strip_prefix('.')?.strip_suffix("pk")?.parse().ok()
        });
        self.bitmaps_at(font_name, resolutions.max()?)
    }
}

impl FontFiles for Fonts {
    fn read(&self, file_name: &str) -> Result<Cow<'static, [u8]>, String> {
        let kind = Kind::of_font_file(file_name.as_ref()).ok_or_else(|| format!("{file_name} is not a font file"))?;
        match self.find(file_name, kind) {
            Ok(found) => {
                self.files_read.lock().unwrap_or_else(PoisonError::into_inner).extend(found.path().map(Path::to_owned));
                read_once_if_large(&found, kind).map_err(|error| error.to_string())
            }
            Err(error) if kind == Kind::FontMetrics => {
                let made = made_metrics(file_name.as_ref(), &mut self.finder());
                made.unwrap_or_else(|| Err(error.to_string())).map(Cow::Owned)
            }
            Err(error) => Err(error.to_string()),
        }
    }

    fn bitmaps(&self, font_name: &str) -> Result<Option<Cow<'static, [u8]>>, String> {
        if let Some(ready) = self.own_bitmaps(font_name).or_else(|| self.bitmaps_at(font_name, tools::FINE_DPI)) {
            return Ok(Some(ready));
        }
        let coarse = || COARSE_DPI.iter().find_map(|&dpi| self.bitmaps_at(font_name, dpi));
        let made = tools::make_font(FontPart::Bitmaps, font_name, &mut self.finder());
        match made {
            Some(Ok(made)) => Ok(Some(made.into())),
            Some(Err(reason)) => coarse().map(Some).ok_or(reason),
            None => Ok(coarse()),
        }
    }

    fn figure(&self, name: &str) -> Result<Vec<u8>, String> {
        let path = self.figure_path(name).ok_or(FIGURE_NOT_FOUND)?;
        let bytes = read_file(&path).map_err(|error| format!("cannot read {}: {error}", path.display()))?;
        Ok(bytes.to_vec())
    }

    fn figure_version(&self, name: &str) -> Option<u64> {
        let path = self.figure_path(name)?;
        let metadata = path.metadata().ok()?;
        // A file that was written a moment ago may be written again within the same tick of the disk's clock.
        let modified = metadata.modified().ok().filter(|time| time.elapsed().is_ok_and(|age| age.as_secs() >= 2))?;
        let mut hasher = DefaultHasher::new();
        (path, metadata.len(), modified).hash(&mut hasher);
        #[cfg(unix)]
        {
            use std::os::unix::fs::MetadataExt;
            (metadata.ino(), metadata.ctime(), metadata.ctime_nsec()).hash(&mut hasher);
        }
        Some(hasher.finish())
    }

    fn eps_to_pdf(&self, eps: &[u8]) -> Result<Vec<u8>, String> {
        tools::eps_to_pdf(eps, &mut || false).map(|pdf| pdf.to_vec()).map_err(|cause| cause.reason())
    }

    fn refresh(&self) {
        *self.finder() = new_finder(&self.folder, self.root.as_deref());
    }
}

fn new_finder(folder: &Path, root: Option<&Path>) -> Finder {
    root.map_or_else(|| Finder::new(folder, PROGRAM), |root: &Path| finder_for(root, PROGRAM))
}

/// An installed map has megabytes, and each thread that draws or exports wants it. So it is kept until the program ends.
fn read_once_if_large(found: &Found, kind: Kind) -> io::Result<Cow<'static, [u8]>> {
    static MAPS: Mutex<BTreeMap<(PathBuf, u64), &'static [u8]>> = Mutex::new(BTreeMap::new());
    let is_large = |path: &&Path| path.metadata().is_ok_and(|it: fs::Metadata| it.len() > LARGE_MAP_BYTES);
    let Some(path) = found.path().filter(|_| kind == Kind::FontMap).filter(is_large) else { return found.read() };
    Ok(Cow::Borrowed(match MAPS.lock().unwrap_or_else(PoisonError::into_inner).entry((path.into(), stamp(path))) {
        Entry::Occupied(known) => known.get(),
        Entry::Vacant(place) => place.insert(found.read()?.into_owned().leak()),
    }))
}

/// TeX's search also finds `plot.tex` for `plot`, which is no figure.
pub(crate) fn is_figure_named(found: &Path, sought: &Path) -> bool {
    found.extension().map(|ending| ending.to_ascii_lowercase()) == sought.extension().map(|it| it.to_ascii_lowercase())
}

/// A TFM file that was not found, made as `tex` would have it made. `None` if the font has no Metafont source.
pub(crate) fn made_metrics(file: &Path, finder: &mut Finder) -> Option<Result<Vec<u8>, String>> {
    tools::make_font(FontPart::Metrics, file.to_str()?.strip_suffix(".tfm")?, finder)
}
