//! Between the library's texts and the editor's.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use quoin_live::language::{self, DocumentIndex, Project};
use quoin_project::is_same_file;
use quoin_store::Cache;

use crate::lsp::{
    buffer::OpenBuffer,
    position::{Encoding, Location, Position, Range, characters},
    request::RequestContext,
    uri,
};

/// Of the texts that are no files, and have been written out to be shown.
const MOST_COPIES: usize = 64;

fn buffer_of<'a>(request: &RequestContext<'a>, path: &Path) -> Option<&'a OpenBuffer> {
    let same = || request.buffers.iter().find(|it: &&OpenBuffer| path.is_absolute() && is_same_file(&it.path, path));
    request.buffers.iter().find(|buffer: &&OpenBuffer| buffer.path == path).or_else(same)
}

/// Lends the document's files, with the open ones as the editor has them.
pub(super) fn with_project<T>(request: &RequestContext, index: &DocumentIndex, work: impl FnOnce(&Project) -> T) -> T {
    work(&Project::new(index, &|path: &Path| buffer_of(request, path).map(|it| Arc::from(it.text().as_bytes()))))
}

/// The byte of the snapshot's text for an offset of the request's buffer.
pub(super) fn in_snapshot(request: &RequestContext, offset: usize) -> usize {
    request.places().and_then(|places| places.in_source(request.buffer, offset)).map_or(offset, |(_, byte)| byte)
}

/// Where it is for the editor, whose text may be newer than the location's.
pub(super) fn in_editor(request: &RequestContext, location: &language::Location) -> Option<Location> {
    let Some(buffer) = buffer_of(request, &location.path) else {
        let path: PathBuf = if location.path.is_absolute() { location.path.clone() } else { copy_of(location)? };
        return Some(Location { uri: uri::from_path(&path), range: range(location, request.encoding) });
    };
    let moved = || request.places()?.location(request.places()?.file_of(buffer)?, location.bytes.clone());
    match *location.text == *buffer.text().as_bytes() {
        true => Some(Location { uri: buffer.uri.clone(), range: buffer.range(location.bytes.clone()) }),
        false => {
            moved().or_else(|| Some(Location { uri: buffer.uri.clone(), range: range(location, request.encoding) }))
        }
    }
}

/// The start of a file.
pub(super) fn of_file(request: &RequestContext, path: &Path) -> Location {
    let uri: String = buffer_of(request, path).map_or_else(|| uri::from_path(path), |it: &OpenBuffer| it.uri.clone());
    Location { uri, range: Range::default() }
}

/// The version that the editor has of a file.
pub(super) fn version_of(request: &RequestContext, uri: &str) -> Option<i64> {
    request.buffers.iter().find(|buffer: &&OpenBuffer| buffer.uri == uri).map(|buffer: &OpenBuffer| buffer.version)
}

fn range(location: &language::Location, encoding: Encoding) -> Range {
    let position = |at: usize| {
        let before: &[u8] = &location.text[..at];
        let ends_line =
            |at: &usize| before[*at] == b'\n' || before[*at] == b'\r' && location.text.get(at + 1) != Some(&b'\n');
        let (line, start): (u32, usize) = (0..at).filter(ends_line).fold((0, 0), |(line, _), end| (line + 1, end + 1));
        Position { line, character: characters(&before[start..]).map(|it: char| encoding.width(it)).sum() }
    };
    Range { start: position(location.bytes.start), end: position(location.bytes.end) }
}

/// An editor can only open files, and the built-in macros and what a document writes are in memory.
fn copy_of(location: &language::Location) -> Option<PathBuf> {
    Cache::of_user("sources", MOST_COPIES)?.put_text(location.path.file_name()?.to_str()?, &location.text).ok()
}
