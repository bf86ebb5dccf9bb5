//! The order of a search.

use std::{
    collections::BTreeMap,
    sync::{Mutex, PoisonError},
};
use std::{
    env, fmt,
    hash::{DefaultHasher, Hash, Hasher},
    path::{Path, PathBuf},
    sync::Arc,
};

use rustc_hash::FxHashMap;

use crate::{
    Found, Kind, NotFound, aliases,
    config::Config,
    database::FileDatabase,
    folder_search::FolderSearch,
    names::{bytes_of, is_explicit},
    search_path::{self, PathElement, SEPARATORS},
    stamp,
};

/// Finds the files of one document. It remembers each tree's list of files and folders, so it is made for one run:
/// a package installed later takes a new one.
pub struct Finder {
    config: Config,
    disk: FolderSearch,
    paths: FxHashMap<Kind, Arc<[PathElement]>>,
    /// Each path in words. LaTeX asks for hundreds of files that are not there.
    places: FxHashMap<Kind, Arc<str>>,
    databases: Option<Vec<FileDatabase>>,
    second_folder: Option<String>,
}

/// Which folders a search takes in.
#[derive(Clone, Copy, PartialEq)]
enum SearchReach {
    All,
    /// Only those that are the same for every document.
    Installed,
}

/// What each database has said about each file name during one search, by their positions.
type DatabaseAnswers = FxHashMap<(usize, usize), Vec<String>>;

impl Finder {
    /// `folder` is the document's. `program`, such as `tex` or `latex`, selects the search paths of `texmf.cnf`.
    pub fn new(folder: impl Into<PathBuf>, program: &str) -> Finder {
        let environment =
            env::vars_os().filter_map(|(name, value)| name.into_string().ok().zip(value.into_string().ok()));
        Finder::with_environment(folder, program, environment)
    }

    /// With these variables in place of the process's.
    pub fn with_environment(
        folder: impl Into<PathBuf>,
        program: &str,
        environment: impl IntoIterator<Item = (String, String)>,
    ) -> Finder {
        Finder::with_config(folder.into(), Config::new(program, environment.into_iter().collect()))
    }

    /// For the same document, with another program's search paths.
    pub fn for_program(&self, program: &str) -> Finder {
        let finder: Finder = Finder::with_config(self.disk.folder.clone(), self.config.for_program(program));
        Finder { second_folder: self.second_folder.clone(), ..finder }
    }

    /// For a document that is meant to be typeset from another folder, such as `..`. What the document's own folder
    /// lacks is sought there, also under a name that starts with `./`.
    pub fn with_second_folder(self, folder: String) -> Finder {
        Finder { second_folder: Some(folder), ..self }
    }

    fn with_config(folder: PathBuf, config: Config) -> Finder {
        let (paths, places) = Default::default();
        Finder { config, disk: FolderSearch::new(folder), paths, places, databases: None, second_folder: None }
    }

    pub fn program(&self) -> &str {
        self.config.program()
    }

    /// A setting such as `max_print_line`, from the environment or else from `texmf.cnf`.
    pub fn variable(&self, name: &str) -> Option<String> {
        self.config.value(name).map(|value| self.config.expand(value))
    }

    /// The 26 of pdfTeX 1.40.26, if one is installed. The program is read once, and not run.
    pub fn pdftex_revision(&self) -> Option<u16> {
        self.revision("pdfTeX", "-1.40.")?.try_into().ok()
    }

    /// Likewise the 999994 of XeTeX 0.999994.
    pub fn xetex_revision(&self) -> Option<u32> {
        self.revision("XeTeX", "-0.")
    }

    fn revision(&self, title: &'static str, after: &str) -> Option<u32> {
        static KNOWN: Mutex<BTreeMap<(String, &str), Option<u32>>> = Mutex::new(BTreeMap::new());
        let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
        let read = |(folder, _): &(String, &str)| crate::installation::revision(folder.as_ref(), title, after);
        *known.entry((self.variable("SELFAUTOLOC")?, title)).or_insert_with_key(read)
    }

    /// The installed folders in and below which files of a kind are looked for.
    pub fn installed_folders(&mut self, kind: Kind) -> Vec<PathBuf> {
        self.path(kind).iter().filter(|element| is_absolute(element)).map(|element| element.base().into()).collect()
    }

    /// Gets ready for many lookups. For as long as it lives, that also serves the process's other finders.
    pub fn index_installed_files(&mut self) {
        self.databases().iter().for_each(FileDatabase::build_index);
    }

    /// What `\pdfshellescape` is under the installed programs: 0, 1, or 2 for restricted.
    pub fn shell_escape(&self) -> u8 {
        match self.variable("shell_escape").and_then(|value: String| value.chars().next()) {
            Some('t' | 'y' | '1') => 1,
            Some('p') => 2,
            _ => 0,
        }
    }

    pub fn find(&mut self, name: &Path, kind: Kind) -> Result<Found, NotFound> {
        let names = kind.file_names(&self.expand_home(name));
        let found = self.find_within(SearchReach::All, &names, kind);
        found.ok_or_else(|| NotFound { places: self.places(&names[0], kind), names })
    }

    /// As [`Self::find`], but not in the document's folder, nor in any that is named relative to it.
    pub fn find_installed(&mut self, name: &Path, kind: Kind) -> Option<Found> {
        self.find_within(SearchReach::Installed, &kind.file_names(&self.expand_home(name)), kind)
    }

    /// The names of the files with an ending such as `sty` that the installed trees list, without it and in order.
    pub fn listed_stems(&mut self, ending: &str) -> Vec<String> {
        let mut stems: Vec<String> = self.databases().iter().flat_map(|it| it.stems(ending)).collect();
        stems.sort_unstable();
        stems.dedup();
        stems
    }

    /// A number that changes whenever [`Self::find_installed`] might find another file for one of these kinds.
    pub fn installed_stamp(&mut self, kinds: &[Kind]) -> u64 {
        let mut hasher = DefaultHasher::new();
        self.databases().iter().for_each(|database| stamp(&Path::new(&database.root).join("ls-R")).hash(&mut hasher));
        for &kind in kinds {
            for element in self.path(kind).iter().filter(|element| is_absolute(element)) {
                element.pattern.hash(&mut hasher);
                if !element.listed_only {
                    self.disk.folders(&element.pattern).iter().for_each(|folder| stamp(folder).hash(&mut hasher));
                }
            }
        }
        hasher.finish()
    }

    /// Each tree's copy of a file such as `fmtutil.cnf`, the strongest first.
    pub fn configuration_files(&self, name: &str) -> Vec<PathBuf> {
        self.files_in(self.config.value("WEB2C").unwrap_or("$TEXMF/web2c"), name)
    }

    /// Likewise of one of xdvipdfmx's, such as `dvipdfmx.cfg`.
    pub fn dvipdfmx_files(&self, name: &str) -> Vec<PathBuf> {
        self.files_in("$TEXMF/dvipdfmx", name)
    }

    fn files_in(&self, search_path: &str, name: &str) -> Vec<PathBuf> {
        let folders = self.config.elements(search_path);
        let paths =
            folders.iter().filter(|folder| is_absolute(folder)).map(|folder| Path::new(folder.base()).join(name));
        paths.filter(|path| path.is_file()).collect()
    }

    fn find_within(&mut self, reach: SearchReach, names: &[PathBuf], kind: Kind) -> Option<Found> {
        self.find_named(reach, names, kind).or_else(|| self.find_alias(reach, &names[0], kind))
    }

    fn expand_home(&self, name: &Path) -> PathBuf {
        match (name.strip_prefix("~"), self.config.home()) {
            (Ok(rest), Some(home)) => Path::new(home).join(rest),
            _ => name.into(),
        }
    }

    fn find_named(&mut self, reach: SearchReach, names: &[PathBuf], kind: Kind) -> Option<Found> {
        let bundled = || names.iter().find_map(|name| Found::bundled(name, kind));
        if kind == Kind::Format && bundled().is_some() {
            return bundled();
        }
        let name = match (reach, is_explicit(&names[0])) {
            (SearchReach::Installed, true) if names[0].is_relative() => None,
            (_, true) => self.find_near("", names),
            (SearchReach::Installed, false) => self.search(reach, names, kind),
            (SearchReach::All, false) => self.find_near(".", names).or_else(|| self.search(reach, names, kind)),
        };
        name.map(|name| Found::on_disk(&self.disk.folder, name)).or_else(bundled)
    }

    fn find_near(&mut self, own_folder: &str, names: &[PathBuf]) -> Option<PathBuf> {
        self.disk.find(own_folder, names).or_else(|| self.disk.find(self.second_folder.as_ref()?, names))
    }

    fn find_alias(&mut self, reach: SearchReach, name: &Path, kind: Kind) -> Option<Found> {
        let font = name.to_str()?.strip_suffix(".tfm").filter(|_| kind == Kind::FontMetrics)?;
        let map = self.find_named(reach, &["texfonts.map".into()], Kind::FontMap)?.read().ok()?;
        let map = String::from_utf8_lossy(&map);
        aliases::real_names(&map, font).find_map(|real| self.find_named(reach, &kind.file_names(real.as_ref()), kind))
    }

    fn search(&mut self, reach: SearchReach, names: &[PathBuf], kind: Kind) -> Option<PathBuf> {
        let mut answers = DatabaseAnswers::default();
        self.path(kind).iter().filter(|element| reach == SearchReach::All || is_absolute(element)).find_map(|element| {
            let listed = self.find_listed(element, names, &mut answers);
            listed.or_else(|| if element.listed_only { None } else { self.disk.find(&element.pattern, names) })
        })
    }

    fn find_listed(
        &mut self,
        element: &PathElement,
        names: &[PathBuf],
        answers: &mut DatabaseAnswers,
    ) -> Option<PathBuf> {
        let (number, database) =
            self.databases().iter().enumerate().find(|(_, database)| database.covers(&element.pattern))?;
        names.iter().enumerate().find_map(|(position, name)| {
            let file_name = Path::new(name.file_name()?);
            let folders =
                answers.entry((number, position)).or_insert_with(|| database.folders_with(bytes_of(file_name)));
            folders.first()?;
            let pattern = format!("{}/{}", element.pattern, name.parent()?.to_str()?);
            let matching = folders.iter().filter(|folder| search_path::matches(&pattern, folder));
            matching.map(|folder| Path::new(folder).join(file_name)).find(|path| path.is_file())
        })
    }

    fn databases(&mut self) -> &[FileDatabase] {
        self.databases.get_or_insert_with(|| {
            let roots = self.config.elements(self.config.value("TEXMFDBS").unwrap_or_default());
            let mut databases: Vec<_> = roots.iter().filter_map(|root| FileDatabase::at(&root.pattern)).collect();
            // A tree inside another has its own list.
            databases.sort_by_key(|database| std::cmp::Reverse(database.root.len()));
            databases
        })
    }

    /// The folders after the document's own.
    fn path(&mut self, kind: Kind) -> Arc<[PathElement]> {
        self.paths.entry(kind).or_insert_with(|| path_of(kind, &self.config)).clone()
    }

    fn places(&mut self, name: &Path, kind: Kind) -> Arc<str> {
        let absolute = |name: &Path| {
            let path = self.disk.folder.join(name);
            std::path::absolute(&path).unwrap_or(path).components().collect::<PathBuf>()
        };
        if is_explicit(name) {
            let path = absolute(name);
            return path.parent().unwrap_or(&path).to_string_lossy().into();
        }
        let (folder, path) = (absolute(Path::new(".")), self.path(kind));
        self.places.entry(kind).or_insert_with(|| describe(&folder, &path, kind, &self.config).into()).clone()
    }
}

fn is_absolute(element: &PathElement) -> bool {
    Path::new(&element.pattern).is_absolute()
}

/// Lists a search path for a reader, without the folders that others include.
fn describe(folder: &Path, path: &[PathElement], kind: Kind, config: &Config) -> String {
    let trees: Vec<(&str, &str)> =
        path.iter().filter(|it| it.pattern.ends_with("//")).map(|it| (it.base(), it.pattern.as_str())).collect();
    let is_inside_another = |inner: &str| {
        trees
            .iter()
            .any(|&(base, pattern)| inner != base && inner.starts_with(base) && search_path::matches(pattern, inner))
    };
    let users = users_path(kind, config);
    let mut places = vec![folder.display().to_string()];
    for element in path.iter().filter(|it: &&PathElement| !is_inside_another(it.base())) {
        // A tree that is not there is noise, but a mistyped folder in the user's own path is the likely cause.
        let is_worth_naming = users.contains(element.base()) || folder.join(element.base()).is_dir();
        if is_worth_naming && !places.contains(&element.pattern) {
            places.push(element.pattern.clone());
        }
    }
    places.join(", ") + ", the bundled files"
}

fn users_path(kind: Kind, config: &Config) -> &str {
    kind.rules().variables.iter().find_map(|name| config.in_environment(name)).unwrap_or_default()
}

/// The environment's path, with the installed trees where it has an empty element, or else after it.
fn path_of(kind: Kind, config: &Config) -> Arc<[PathElement]> {
    let rules = kind.rules();
    let installed = match config.value("TEXMF") {
        Some(_) => rules.variables.iter().find_map(|name| config.in_files(name)).unwrap_or(rules.default_path),
        None => "",
    };
    let mut parts: Vec<&str> = users_path(kind, config).split(SEPARATORS).collect();
    match parts.iter_mut().find(|part| part.is_empty()) {
        Some(gap) => *gap = installed,
        None => parts.push(installed),
    }
    config.elements(&parts.join(";")).into_iter().filter(|element| element.pattern != ".").collect()
}

impl fmt::Debug for Finder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Finder").field("folder", &self.disk.folder).finish_non_exhaustive()
    }
}
