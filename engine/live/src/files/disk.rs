//! The disk as a document has found it. A file stays as it was first read, until a run begins after it has changed.

use std::{
    ffi::OsString,
    io,
    path::{Component, Path, PathBuf},
    sync::Arc,
};

use quoin_project::{LoadedFile, finder_for, folder_of, latexmkrc, program, text, tools::ToolHost};
use quoin_shaping::{FontSize, FoundFace};
use quoin_texmf::{Finder, Kind};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Buffers, NativeFonts, fonts, format, host::RunHost, job::InstalledPdfTex};

pub(crate) struct DiskFiles {
    pub folder: PathBuf,
    /// What commands and companions have read past it. The host has to go on watching these.
    pub also_watched: FxHashSet<PathBuf>,
    finder: Finder,
    /// Made when XeTeX first asks for one.
    native_fonts: Option<NativeFonts>,
    /// Of the fonts' files, for as long as their bytes are the same ones.
    font_checksums: FxHashMap<String, (Arc<[u8]>, u32)>,
    lookups: FxHashMap<(OsString, Kind), Lookup>,
    contents: FxHashMap<PathBuf, Arc<[u8]>>,
    /// Those that a document embeds, as they are on disk.
    undecoded: FxHashMap<PathBuf, Arc<[u8]>>,
    root: PathBuf,
    writes_pdf: bool,
}

struct Lookup {
    result: Result<LoadedFile, String>,
    /// A change to any of these may change the result.
    paths: Vec<PathBuf>,
    is_used: bool,
}

impl DiskFiles {
    /// `root` is absolute.
    pub fn new(root: &Path, format: &str, writes_pdf: bool) -> DiskFiles {
        let (folder, (lookups, contents, undecoded, also_watched)) = (folder_of(root), Default::default());
        let finder = finder_for(root, if writes_pdf { format } else { program::of_format(format) });
        DiskFiles {
            also_watched,
            finder,
            native_fonts: None,
            font_checksums: FxHashMap::default(),
            folder,
            lookups,
            contents,
            undecoded,
            root: root.into(),
            writes_pdf,
        }
    }

    /// Knuth's TeX has no use for it, and is spared the reading.
    pub fn installed_pdftex(&self, format: &str) -> InstalledPdfTex {
        let is_xetex: bool = program::is_xetex(format);
        let is_pdftex: bool = !is_xetex && program::of_format(format) != "tex";
        InstalledPdfTex {
            revision: is_pdftex.then(|| self.finder.pdftex_revision()).flatten(),
            xetex_revision: is_xetex.then(|| self.finder.xetex_revision()).flatten(),
            shell_escape: self.finder.shell_escape(),
        }
    }

    /// One of XeTeX's fonts, with a checksum of its file.
    pub fn native_font(
        &mut self,
        name: &str,
        size: FontSize,
        host: &mut dyn RunHost,
    ) -> Result<(FoundFace, u32), String> {
        let mut fonts: NativeFonts = self.native_fonts.take().unwrap_or_else(|| NativeFonts::new(&mut self.finder));
        let mut read = |name: &Path, kind: Kind| self.read(name, kind, host).map(|it: LoadedFile| (it.name, it.bytes));
        let found: Result<FoundFace, String> = fonts.find(name, size, &mut read);
        self.native_fonts = Some(fonts);
        let face: FoundFace = found?;
        if !self.font_checksums.get(&face.path).is_some_and(|(bytes, _)| Arc::ptr_eq(bytes, &face.data)) {
            self.font_checksums.insert(face.path.clone(), (face.data.clone(), crc32fast::hash(&face.data)));
        }
        let checksum: u32 = self.font_checksums[&face.path].1;
        Ok((face, checksum))
    }

    /// A file that has been [read](Self::read), without any conversion of its text.
    pub fn undecoded(&mut self, file: LoadedFile, host: &mut dyn RunHost) -> LoadedFile {
        let Some(path) = &file.path else { return file };
        let read = || host.read(path).unwrap_or_else(|_| file.bytes.clone());
        LoadedFile { bytes: self.undecoded.entry(path.clone()).or_insert_with(read).clone(), ..file }
    }

    pub fn begin_run(&mut self, root_text: &Arc<[u8]>, changed: &[PathBuf]) {
        let is_changed = |path: &PathBuf| changed.iter().any(|other| other.as_os_str() == path.as_os_str());
        self.lookups.retain(|_, lookup| !lookup.paths.iter().any(is_changed));
        self.lookups.values_mut().for_each(|lookup| lookup.is_used = false);
        changed.iter().for_each(|path| _ = self.contents.remove(path));
        self.undecoded.retain(|path, _| !is_changed(path));
        self.contents.insert(self.root.clone(), root_text.clone());
    }

    /// Looks again for all that was missing. Installed trees are not watched, and something may have been added.
    pub fn forget_failures(&mut self) {
        self.lookups.retain(|_, lookup| lookup.result.is_ok());
        self.finder = finder_for(&self.root, self.finder.program());
        self.native_fonts = None;
    }

    pub fn lacks(&self, kind: Kind) -> bool {
        self.lookups.iter().any(|((_, sought), lookup)| *sought == kind && lookup.is_used && lookup.result.is_err())
    }

    /// Lets go of what this run has not asked for.
    pub fn forget_unused(&mut self, host: &mut dyn RunHost) {
        if self.lookups.extract_if(|_, lookup| !lookup.is_used).count() > 0 {
            let paths = self.lookups.values().flat_map(|lookup| &lookup.paths).chain([&self.root]);
            let needed: FxHashSet<&Path> = paths.map(PathBuf::as_path).collect();
            self.contents.retain(|path, _| needed.contains(path.as_path()));
            self.undecoded.retain(|path, _| needed.contains(path.as_path()));
            let is_latexmkrc = |path: &Path| latexmkrc::NAMES.iter().any(|name| path.ends_with(name));
            host.keep_only(&|path| needed.contains(path) || self.also_watched.contains(path) || is_latexmkrc(path));
        }
    }

    pub fn contents(&mut self, path: &Path, host: &mut dyn RunHost) -> io::Result<Arc<[u8]>> {
        if let Some(bytes) = self.contents.get(path) {
            return Ok(bytes.clone());
        }
        let bytes = text::contents(path, host.read(path)?);
        self.contents.insert(path.into(), bytes.clone());
        Ok(bytes)
    }

    pub fn read(&mut self, name: &Path, kind: Kind, host: &mut dyn RunHost) -> Result<LoadedFile, String> {
        let key = (name.as_os_str().to_owned(), kind);
        if let Some(lookup) = self.lookups.get_mut(&key) {
            lookup.is_used = true;
            return lookup.result.clone();
        }
        let mut paths: Vec<PathBuf> = kind.file_names(name).iter().map(|name| self.folder.join(name)).collect();
        paths.iter().for_each(|path| host.will_look_for(path));
        let result = self.find(name, kind, &mut paths, host);
        // Making a format may have been cancelled.
        if result.is_ok() || kind != Kind::Format {
            self.lookups.insert(key, Lookup { result: result.clone(), paths, is_used: true });
        }
        result
    }

    /// A file that is only in an editor so far, unless the disk has one that the name stands for first.
    fn find_unsaved(
        &mut self,
        name: &Path,
        kind: Kind,
        paths: &mut Vec<PathBuf>,
        host: &mut dyn RunHost,
    ) -> Option<LoadedFile> {
        let buffers: &Buffers = host.buffers()?;
        let index: usize = paths.iter().position(|path: &PathBuf| buffers.is_only_buffer(path))?;
        if paths[..index].iter().any(|path: &PathBuf| path.is_file()) {
            return None;
        }
        let (name, path): (PathBuf, PathBuf) =
            (kind.file_names(name).swap_remove(index), paths[index].components().collect());
        let is_bare: bool = matches!(name.components().next(), Some(Component::Normal(_)));
        let bytes: Arc<[u8]> = self.contents(&path, host).ok()?;
        paths.push(path.clone());
        Some(LoadedFile { name: if is_bare { Path::new(".").join(name) } else { name }, path: Some(path), bytes })
    }

    fn find(
        &mut self,
        name: &Path,
        kind: Kind,
        paths: &mut Vec<PathBuf>,
        host: &mut dyn RunHost,
    ) -> Result<LoadedFile, String> {
        if let Some(unsaved) = self.find_unsaved(name, kind, paths, host) {
            return Ok(unsaved);
        }
        let found = match self.finder.find(name, kind) {
            Err(_) if kind == Kind::Format => {
                return made_format(name, self.writes_pdf, &mut self.finder, FormatObserver { host, paths });
            }
            Err(error) if kind == Kind::FontMetrics => {
                let made = fonts::made_metrics(name, &mut self.finder).ok_or_else(|| error.to_string())?;
                return Ok(LoadedFile::in_memory(name, &made?.into()));
            }
            found => found.map_err(|error| error.to_string())?,
        };
        paths.extend(found.path().map(Path::to_owned));
        let bytes = match found.path() {
            Some(path) => {
                self.contents(path, host).map_err(|error| format!("cannot read {}: {error}", path.display()))?
            }
            None => found.read().map_err(|error| error.to_string())?.into(),
        };
        Ok(LoadedFile { name: found.name().into(), path: found.path().map(Path::to_owned), bytes })
    }
}

/// The disk and the host, as the helper tools see them.
pub(crate) struct ToolFiles<'a> {
    pub disk: &'a mut DiskFiles,
    pub host: &'a mut dyn RunHost,
}

impl ToolHost for ToolFiles<'_> {
    fn read(&mut self, name: &Path, kind: Kind) -> Result<LoadedFile, String> {
        self.disk.read(name, kind, self.host)
    }

    fn is_cancelled(&mut self) -> bool {
        self.host.is_cancelled()
    }
}

/// Tells the host of a format in the making, and notes the files that it is made from.
struct FormatObserver<'a> {
    host: &'a mut dyn RunHost,
    paths: &'a mut Vec<PathBuf>,
}

impl format::Observer for FormatObserver<'_> {
    fn making(&mut self, name: &str) {
        self.host.making_format(name);
    }

    fn depends_on(&mut self, path: &Path) {
        self.paths.push(path.into());
        _ = self.host.read(path);
    }

    fn is_cancelled(&mut self) -> bool {
        self.host.is_cancelled()
    }
}

fn made_format(
    name: &Path,
    writes_pdf: bool,
    finder: &mut Finder,
    mut observer: FormatObserver,
) -> Result<LoadedFile, String> {
    let load = if writes_pdf { format::load_for_pdf_mode } else { format::load };
    let dump = load(&name.to_string_lossy(), finder, &mut observer);
    dump.map(|dump| LoadedFile { name: dump.name, path: dump.path, bytes: dump.bytes })
        .map_err(|error| error.to_string())
}
