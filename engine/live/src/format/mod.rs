//! Formats: the built-in one, a dump beside the document, or one that IniTeX makes from an `.ini` file and that is
//! kept in the user's cache.

mod cache;
mod initex;
mod inputs;
mod recipe;

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

pub(crate) use cache::build_stamp;
use cache::{CacheSlot, MadeFormat};
use quoin_project::program::dvi_twin;
use quoin_store::Cache;
use quoin_texmf::{Finder, Kind};
use recipe::FormatRecipe;

use crate::Error;
pub use crate::released::format::{FirstLine, program};

/// Follows the making of a format, which takes seconds.
pub trait Observer {
    /// The cache has no current dump, so IniTeX is about to run.
    fn making(&mut self, _name: &str) {}

    /// The format was made, but the next process will have to make it again.
    fn not_cached(&mut self, _reason: &str) {}

    /// The format is made from this file, which is the user's own and not an installed one.
    fn depends_on(&mut self, _path: &Path) {}

    fn is_cancelled(&mut self) -> bool {
        false
    }
}

/// A format as the engine loads it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Dump {
    /// For messages.
    pub name: PathBuf,
    /// `None` unless it is on disk.
    pub path: Option<PathBuf>,
    pub bytes: Arc<[u8]>,
}

/// Whether [`load`] knows of such a format, even if only to say that Quoin cannot run it.
pub fn exists(name: &str, finder: &mut Finder) -> bool {
    finder.find(name.as_ref(), Kind::Format).is_ok() || recipe::is_known(dvi_twin(bare(name)), finder)
}

/// Finds a format's dump, or makes it. One that writes PDF is made as its twin that writes DVI. The thread needs
/// [`STACK_BYTES`](crate::STACK_BYTES).
pub fn load(name: &str, finder: &mut Finder, observer: &mut dyn Observer) -> Result<Dump, Error> {
    found_or_made(name, dvi_twin(bare(name)), finder, observer)
}

/// Like [`load`], but a format that writes PDF is made as itself.
pub fn load_for_pdf_mode(name: &str, finder: &mut Finder, observer: &mut dyn Observer) -> Result<Dump, Error> {
    found_or_made(name, bare(name), finder, observer)
}

fn bare(name: &str) -> &str {
    name.strip_suffix(".fmt").unwrap_or(name)
}

fn found_or_made(name: &str, recipe: &str, finder: &mut Finder, observer: &mut dyn Observer) -> Result<Dump, Error> {
    let Ok(found) = finder.find(name.as_ref(), Kind::Format) else {
        return made(recipe, finder, cache::of_user(), observer).map_err(Error::Format);
    };
    let bytes = found.read().map_err(|error| Error::Format(error.to_string()))?;
    Ok(Dump { name: found.name().into(), path: found.path().map(Path::to_owned), bytes: bytes.into() })
}

fn made(name: &str, finder: &mut Finder, cache: Option<Cache>, observer: &mut dyn Observer) -> Result<Dump, String> {
    let recipe = FormatRecipe::named(name, finder)?;
    let mut other = (finder.program() != recipe.program).then(|| finder.for_program(&recipe.program));
    let finder = other.as_mut().unwrap_or(finder);
    let ini_file = recipe.ini_file(finder)?;
    let slot = CacheSlot::new(cache, &recipe, &ini_file);
    if let Some(mut entry) = slot.fetch() {
        let before = entry.inputs.clone();
        if entry.inputs.confirm(finder, ini_file.scope) {
            entry.inputs.own_files(ini_file.scope).for_each(|path| observer.depends_on(path));
            if entry.inputs != before {
                slot.refresh(&entry);
            }
            return Ok(slot.dump(entry));
        }
    }
    observer.making(&recipe.name);
    let outcome = initex::run(&recipe, ini_file.scope, finder, observer);
    outcome.inputs.own_files(ini_file.scope).for_each(|path| observer.depends_on(path));
    let dump = outcome.dump.map_err(|cause| {
        let log = slot.keep_log(&outcome.log).map(|path| format!(". The log is {}", path.display()));
        let (name, source) = (&recipe.name, ini_file.path.display());
        format!("cannot make the {name} format from {source}: {cause}{}", log.unwrap_or_default())
    })?;
    let entry = MadeFormat { inputs: outcome.inputs, dump: dump.into() };
    if let Err(reason) = slot.store(&entry) {
        observer.not_cached(&reason);
    }
    Ok(slot.dump(entry))
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    struct Cancelling;

    impl Observer for Cancelling {
        fn is_cancelled(&mut self) -> bool {
            true
        }
    }

    #[test]
    fn a_cancelled_making_leaves_nothing() -> std::io::Result<()> {
        let folder = tempfile::tempdir()?;
        fs::write(folder.path().join("endless.ini"), r"\catcode`\{=1 \catcode`\}=2 \def\a{\a}\a")?;
        let mut finder = Finder::with_environment(folder.path(), "endless", [("QUOIN_TEXMF".into(), String::new())]);
        let cache = folder.path().join("cache");
        let outcome = made("endless", &mut finder, Some(Cache::new(cache.clone(), 1)), &mut Cancelling);
        assert!(outcome.is_err_and(|message| message.ends_with("it was cancelled")));
        assert!(!cache.exists());
        Ok(())
    }
}
