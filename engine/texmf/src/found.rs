//! What a lookup comes to.

use std::{
    borrow::Cow,
    fmt, fs, io,
    path::{Path, PathBuf},
    sync::Arc,
};

use crate::Kind;

/// A file on disk or in the bundle.
#[derive(Clone, PartialEq, Eq)]
pub struct Found {
    name: PathBuf,
    content: Content,
}

#[derive(Clone, PartialEq, Eq)]
enum Content {
    Disk(PathBuf),
    Bundled(&'static [u8]),
}

impl Found {
    pub(crate) fn on_disk(folder: &Path, name: PathBuf) -> Found {
        Found { content: Content::Disk(folder.join(&name).components().collect()), name }
    }

    pub(crate) fn bundled(name: &Path, kind: Kind) -> Option<Found> {
        let text = name.to_str()?;
        let bytes = match kind {
            Kind::Source => quoin_assets::file(text),
            Kind::Format => matches!(text, "tex.fmt" | "plain.fmt").then(quoin_assets::plain_format),
            _ => quoin_fonts::bundled(text),
        };
        Some(Found { name: name.into(), content: Content::Bundled(bytes?) })
    }

    /// As TeX Live's log shows it, such as `./paper.tex`. A bundled file has no folder.
    pub fn name(&self) -> &Path {
        &self.name
    }

    /// `None` for a bundled file.
    pub fn path(&self) -> Option<&Path> {
        match &self.content {
            Content::Disk(path) => Some(path),
            Content::Bundled(_) => None,
        }
    }

    /// An error names the file.
    pub fn read(&self) -> io::Result<Cow<'static, [u8]>> {
        match &self.content {
            Content::Bundled(bytes) => Ok(Cow::Borrowed(bytes)),
            Content::Disk(path) => fs::read(path)
                .map(Cow::Owned)
                .map_err(|error| io::Error::new(error.kind(), format!("cannot read {}: {error}", path.display()))),
        }
    }
}

impl fmt::Debug for Found {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Found").field("name", &self.name).field("path", &self.path()).finish()
    }
}

/// Displays as a sentence that names the file and the places that were searched.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NotFound {
    pub(crate) names: Vec<PathBuf>,
    pub(crate) places: Arc<str>,
}

impl fmt::Display for NotFound {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<_> = self.names.iter().map(|name| name.to_string_lossy()).collect();
        write!(f, "cannot find {}; looked in {}", names.join(" or "), self.places)
    }
}

impl std::error::Error for NotFound {}
