//! All that a run needs from whoever started it: a cold build, or the thread behind a live document.

use std::{
    io,
    path::{Path, PathBuf},
    sync::Arc,
    time::Duration,
};

use quoin_project::read_file;

/// How a run reads the disk, and who follows its progress.
pub(crate) trait RunHost {
    fn read(&mut self, path: &Path) -> io::Result<Arc<[u8]>> {
        read_file(path)
    }

    /// The run depends on whether there is such a file.
    fn will_look_for(&mut self, _path: &Path) {}

    /// The texts that [`Self::read`] gives in place of files.
    fn buffers(&self) -> Option<&crate::Buffers> {
        None
    }

    /// The paths given to `read` and `will_look_for` whose files have changed since the last call.
    fn take_changes(&mut self) -> Vec<PathBuf> {
        Vec::new()
    }

    /// The document no longer depends on other paths.
    fn keep_only(&mut self, _is_needed: &dyn Fn(&Path) -> bool) {}

    fn making_format(&mut self, _name: &str) {}

    fn shipped(&mut self, _number: usize, _page: &crate::PageSource) {}

    /// The run begins with these pages from the cache, which it has yet to check.
    fn recalled(&mut self, _pages: Vec<crate::PageSource>) {}

    /// Whether [`Self::erred`] would do anything.
    fn wants_errors(&self) -> bool {
        false
    }

    /// The engine has just reported an error.
    fn erred(&mut self, _report: &quoin_boxes::Diagnostic, _sources: crate::Sources) {}

    /// Whether it is time for [`Self::reached`].
    fn wants_position(&mut self) -> bool {
        false
    }

    fn reached(&mut self, _position: crate::RunPosition) {}

    /// The pages at an edit have been shipped.
    fn previewed(&mut self) {}

    /// The time that the run was given, once that is up.
    fn elapsed_timeout(&self) -> Option<Duration> {
        None
    }

    fn is_cancelled(&mut self) -> bool {
        false
    }
}
