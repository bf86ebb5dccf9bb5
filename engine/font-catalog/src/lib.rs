//! Finds a font by its name, among the system's fonts and then among those of the TeX trees.
//!
//! XeTeX knows only the system's. So the TeX trees are asked only for a name that XeTeX would not find, and a document
//! that it typesets gets the same faces here.

mod choice;
mod face;
mod folders;
#[cfg(feature = "fuzzing")]
pub mod fuzzing;
mod nearest;
mod sfnt;
mod system;
mod type1;

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use quoin_shaping::{FontLocator, FontRequest, FontSize};
use quoin_store::Cache;

use face::Face;
use folders::{Index, Roots};

/// One for the system, and one for each TeX installation that was used lately.
const MOST_CACHE_FILES: usize = 8;

/// The names of the installed fonts. Each half is read when it is first needed.
pub struct Catalog {
    /// With none, fontconfig or the platform says where they are.
    system_folders: Option<Vec<PathBuf>>,
    tex_folders: Vec<PathBuf>,
    cache: Option<Cache>,
    system: OnceLock<Index>,
    tex: OnceLock<Index>,
}

/// The face that a request leads to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Match {
    /// Its file.
    pub path: PathBuf,
    /// Its number in a collection.
    pub index: u32,
    /// What `\fontname` shows before the features: the full name, and what stays of the variant.
    pub name: String,
}

impl Catalog {
    /// Reads nothing yet. Folders are searched with all below them. `cache` is a folder that holds nothing else.
    pub fn open(tex_font_folders: &[PathBuf], cache: Option<&Path>) -> Catalog {
        Catalog {
            system_folders: None,
            tex_folders: tex_font_folders.into(),
            cache: cache.map(|folder: &Path| Cache::new(folder.into(), MOST_CACHE_FILES)),
            system: OnceLock::new(),
            tex: OnceLock::new(),
        }
    }

    /// The same, with these in the place of the system's folders.
    #[must_use]
    pub fn with_system_folders(self, folders: &[PathBuf]) -> Catalog {
        Catalog { system_folders: Some(folders.into()), system: OnceLock::new(), ..self }
    }

    /// `None` if no font has that name, or the request names a file.
    pub fn find(&self, request: &FontRequest, size: FontSize) -> Option<Match> {
        let FontLocator::Name(name) = &request.locator else { return None };
        let choose = |index: &Index| {
            let face: &Face = choice::choose(&index.faces, name, &request.variant, size)?;
            let name: String = format!("{}{}", face.full_name(), request.variant.renderers);
            Some(Match { path: face.path.clone(), index: face.index, name })
        };
        choose(self.system()).or_else(|| choose(self.tex()))
    }

    /// Up to five names that can be found and are like this one, the likeliest first.
    pub fn nearest(&self, name: &str) -> Vec<String> {
        nearest::names_like(name, self.system().faces.iter().chain(&self.tex().faces))
    }

    /// Likewise the names of font files in the TeX trees.
    pub fn nearest_files(&self, file: &Path) -> Vec<String> {
        nearest::files_like(file, self.tex().faces.iter())
    }

    /// Whether every folder that has been read is as it was. If not, a catalogue that is opened anew finds more.
    pub fn is_current(&self) -> bool {
        [&self.system, &self.tex].into_iter().filter_map(OnceLock::get).all(Index::is_current)
    }

    fn system(&self) -> &Index {
        let roots = || self.system_folders.clone().map_or_else(system::roots, Roots::whole);
        self.system.get_or_init(|| Index::load(&roots(), self.cache.as_ref()))
    }

    fn tex(&self) -> &Index {
        self.tex.get_or_init(|| Index::load(&Roots::whole(self.tex_folders.clone()), self.cache.as_ref()))
    }
}

impl std::fmt::Debug for Catalog {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.debug_struct("Catalog").field("tex_folders", &self.tex_folders).finish_non_exhaustive()
    }
}
