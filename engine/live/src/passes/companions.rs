//! Other typesettings that a document takes labels from: of itself without `\includeonly`, and of each document that
//! the xr package refers to.
//!
//! Their users would have built those first. So when a pass looks for such an `.aux` file, the companion is typeset and
//! kept up to date, as the document is. It has no companions itself. People use `\includeonly` to save time, so a
//! chapter's file is taken from the disk if it is as new as its source.

use std::{
    collections::BTreeMap,
    io, mem,
    path::{Path, PathBuf},
    sync::Arc,
    time::{Duration, SystemTime},
};

use quoin_project::{
    WrittenFiles, choice::Chooser, folder_of, is_same_file, name_key, program, text, tools::is_input_by,
};
use rustc_hash::FxHashSet;

use super::RunCache;
use crate::{
    Buffers,
    host::RunHost,
    job::{Mode, Role},
    timeline::PassContext,
};

#[derive(Default)]
pub(crate) struct Companions(BTreeMap<PathBuf, Companion>);

#[derive(Default)]
struct Companion {
    chooser: Chooser,
    cache: Option<Box<RunCache>>,
    /// All that it has read or looked for.
    paths: FxHashSet<PathBuf>,
    /// Those of them that have changed since it last ran.
    changes: Vec<PathBuf>,
    is_current: bool,
    is_used: bool,
}

impl Companions {
    /// At the start of each run.
    pub fn note_changes(&mut self, changes: &[PathBuf]) {
        for companion in self.0.values_mut() {
            companion.changes.extend(changes.iter().filter(|path: &&PathBuf| companion.paths.contains(*path)).cloned());
            companion.is_current &= companion.changes.is_empty();
        }
    }

    /// The auxiliary files that a pass lacks, given those that it has `sought`, `written` and got from the pass before.
    /// `None` if it was cancelled.
    pub fn make(
        &mut self,
        sought: &[PathBuf],
        [written, earlier]: [&WrittenFiles; 2],
        context: &mut PassContext,
    ) -> Option<WrittenFiles> {
        let (mut made, job): (WrittenFiles, _) = (WrittenFiles::new(), context.job);
        let (Role::Document, Some(root)) = (job.mode.role, &job.root.path) else { return Some(made) };
        let own_aux: PathBuf = name_key(&job.root.name).with_extension("aux");
        for aux in sought.iter().filter(|name: &&PathBuf| name.extension().is_some_and(|ending| ending == "aux")) {
            let source: PathBuf = context.disk.folder.join(aux).with_extension("tex");
            if *aux == own_aux || made.contains_key(aux) {
                continue;
            }
            let is_chapter = |files: &WrittenFiles| files.get(&own_aux).is_some_and(|own| is_input_by(aux, own));
            let (path, folder, role): (&Path, &Path, Role) = match aux.parent() {
                _ if is_chapter(written) && is_left_by_a_build(&context.disk.folder.join(aux), &source) => continue,
                _ if is_chapter(written) => (root, Path::new(""), Role::AllChapters),
                Some(folder) if !is_chapter(earlier) && !is_same_file(&source, root) => (&source, folder, Role::Other),
                _ => continue,
            };
            let companion: &mut Companion = self.0.entry(path.into()).or_default();
            companion.is_used = true;
            if !companion.is_current {
                companion.run(path, role, context)?;
            }
            let files = companion.cache.iter().flat_map(|cache| cache.settled());
            let named = files.map(|(name, bytes)| (folder.join(name), bytes.clone()));
            made.extend(named.filter(|(name, _)| name.extension() == aux.extension() && !written.contains_key(name)));
        }
        self.0.retain(|_, companion: &mut Companion| mem::take(&mut companion.is_used));
        Some(made)
    }
}

fn is_left_by_a_build(aux: &Path, source: &Path) -> bool {
    let time = |path: &Path| -> Option<SystemTime> { path.metadata().ok()?.modified().ok() };
    time(aux).is_some_and(|written: SystemTime| Some(written) >= time(source))
}

impl Companion {
    /// One that dies keeps the files of its last good run. `None` if it was cancelled.
    fn run(&mut self, root: &Path, role: Role, context: &mut PassContext) -> Option<()> {
        let mut host: CompanionHost =
            CompanionHost { outer: context.host, paths: &mut self.paths, changes: &mut self.changes };
        let text: Option<Arc<[u8]>> = host.read(root).ok().map(text::decoded);
        let own: &Mode = &context.job.mode;
        let mode = |text: &[u8]| match role {
            Role::AllChapters => Some(Mode { role, ..own.clone() }),
            _ if !program::detect_format(text).contains("latex") => None,
            _ => {
                let choice: crate::Choice = self.chooser.choose(root, text);
                // The user's leave is for one folder.
                let allows_commands: bool = own.allows_commands && folder_of(root) == context.disk.folder;
                Some(Mode { format: choice.format, writes_pdf: choice.writes_pdf, paper: None, allows_commands, role })
            }
        };
        let mut cache: Option<RunCache> = self.cache.take().map(|cache: Box<RunCache>| *cache);
        self.is_current = match text.as_deref().and_then(mode).zip(text) {
            Some((mode, text)) => {
                !matches!(super::typeset(root, text, mode, context.checkpoints, &mut cache, None, &mut host), Ok(None))
            }
            None => {
                (cache, *host.changes) = (None, Vec::new());
                true
            }
        };
        self.cache = cache.map(Box::new);
        context.disk.also_watched.extend(self.paths.iter().cloned());
        self.is_current.then_some(())
    }
}

/// Reads through the document's host, and shows it nothing.
struct CompanionHost<'a> {
    outer: &'a mut dyn RunHost,
    paths: &'a mut FxHashSet<PathBuf>,
    changes: &'a mut Vec<PathBuf>,
}

impl RunHost for CompanionHost<'_> {
    fn read(&mut self, path: &Path) -> io::Result<Arc<[u8]>> {
        self.paths.insert(path.into());
        self.outer.read(path)
    }

    fn will_look_for(&mut self, path: &Path) {
        self.paths.insert(path.into());
        self.outer.will_look_for(path);
    }

    fn buffers(&self) -> Option<&Buffers> {
        self.outer.buffers()
    }

    fn take_changes(&mut self) -> Vec<PathBuf> {
        mem::take(self.changes)
    }

    fn making_format(&mut self, name: &str) {
        self.outer.making_format(name);
    }

    fn elapsed_timeout(&self) -> Option<Duration> {
        self.outer.elapsed_timeout()
    }

    fn is_cancelled(&mut self) -> bool {
        self.outer.is_cancelled()
    }
}
