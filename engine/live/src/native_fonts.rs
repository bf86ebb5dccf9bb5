//! Finds the OpenType fonts that XeTeX's `\font` asks for.

use std::{
    path::{Path, PathBuf},
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use quoin_font_catalog::{Catalog, Match};
use quoin_shaping::{FontLocator, FontRequest, FontSize, FoundFace};
use quoin_store::Cache;
use quoin_texmf::{Finder, Kind};
use rustc_hash::FxHashMap;

/// In the order in which XeTeX tries them on a file's name.
const KINDS: [Kind; 3] = [Kind::OpenType, Kind::TrueType, Kind::Type1];

/// Reads the file of a font, and gives the name that it was found under.
pub type FontReader<'a> = dyn FnMut(&Path, Kind) -> Result<(PathBuf, Arc<[u8]>), String> + 'a;

/// Answers [`Host::find_font`](quoin_tex::Host::find_font). A name keeps leading to the same file for as long as this
/// lives.
#[derive(Debug)]
pub struct NativeFonts {
    tex_folders: Vec<PathBuf>,
    catalog: Option<Arc<Catalog>>,
    matches: FxHashMap<(String, FontSize), Option<Match>>,
    /// What is said of each name that leads nowhere.
    refusals: FxHashMap<String, String>,
}

impl NativeFonts {
    /// With the system's fonts, and those of the finder's installation. Nothing is read yet.
    pub fn new(finder: &mut Finder) -> NativeFonts {
        let mut tex_folders: Vec<PathBuf> = finder.installed_folders(Kind::OpenType);
        tex_folders.retain(|folder: &PathBuf| folder.ends_with("opentype") || folder.ends_with("truetype"));
        NativeFonts { tex_folders, catalog: None, matches: FxHashMap::default(), refusals: FxHashMap::default() }
    }

    /// `name` is as in a [`FontQuery`](quoin_tex::FontQuery). The error is a sentence for the user.
    pub fn find(&mut self, name: &str, size: FontSize, read: &mut FontReader) -> Result<FoundFace, String> {
        let request: FontRequest = FontRequest::parse(name);
        let (found, index, name) = match &request.locator {
            FontLocator::File { name: file, index } => {
                let found: Result<(PathBuf, Arc<[u8]>), String> =
                    read_first(file.as_ref(), read).map_err(|cause: String| self.with_nearest_files(file, cause));
                (found, *index, name.into())
            }
            FontLocator::Name(bare) => {
                let catalog: Arc<Catalog> = self.catalog().clone();
                let known: &Option<Match> =
                    self.matches.entry((name.into(), size)).or_insert_with(|| catalog.find(&request, size));
                let Some(Match { path, index, name }) = known.clone() else { return Err(self.refusal(bare)) };
                (read(&path, Kind::of_font_file(&path).unwrap_or(Kind::OpenType)), index, name)
            }
        };
        found.map(|(path, data): (PathBuf, Arc<[u8]>)| FoundFace {
            path: path.to_string_lossy().into(),
            index,
            data,
            name,
        })
    }

    /// Says that no font has this name, and which have one like it.
    pub fn refusal(&mut self, name: &str) -> String {
        let catalog: Arc<Catalog> = self.catalog().clone();
        let sentence = || match &catalog.nearest(name)[..] {
            [] => format!("no installed font is named “{name}”, or has a name like it"),
            names => format!("no installed font is named “{name}”. The nearest names are “{}”", names.join("”, “")),
        };
        self.refusals.entry(name.into()).or_insert_with(sentence).clone()
    }

    fn with_nearest_files(&mut self, file: &str, cause: String) -> String {
        let catalog: Arc<Catalog> = self.catalog().clone();
        let sentence = || match &catalog.nearest_files(file.as_ref())[..] {
            [] => String::new(),
            names => format!("\nThe nearest names are “{}”", names.join("”, “")),
        };
        cause + self.refusals.entry(format!("[{file}]")).or_insert_with(sentence).as_str()
    }

    fn catalog(&mut self) -> &Arc<Catalog> {
        self.catalog.get_or_insert_with(|| current_catalog(&self.tex_folders))
    }
}

/// The last one is shared by all documents, unless a font has been installed or removed since.
fn current_catalog(tex_folders: &[PathBuf]) -> Arc<Catalog> {
    static LAST: Mutex<Option<(Vec<PathBuf>, Arc<Catalog>)>> = Mutex::new(None);
    let mut last: MutexGuard<_> = LAST.lock().unwrap_or_else(PoisonError::into_inner);
    last.take_if(|(folders, catalog): &mut (Vec<PathBuf>, Arc<Catalog>)| {
        folders != tex_folders || !catalog.is_current()
    });
    let open = || {
        let cache: Option<PathBuf> = Cache::of_user("font-names", 0).map(|cache: Cache| cache.folder().into());
        (tex_folders.into(), Arc::new(Catalog::open(tex_folders, cache.as_deref())))
    };
    last.get_or_insert_with(open).1.clone()
}

/// The error is that about the first kind.
fn read_first(name: &Path, read: &mut FontReader) -> Result<(PathBuf, Arc<[u8]>), String> {
    let [first, later @ ..] = KINDS;
    read(name, first)
        .or_else(|cause: String| later.into_iter().find_map(|kind: Kind| read(name, kind).ok()).ok_or(cause))
}
