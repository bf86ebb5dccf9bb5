//! Reads a file whole. In a long book that is a third of the time from a save to its page.

use std::{
    fs::{self, File},
    io::{self, Read, Seek, SeekFrom},
    path::Path,
    sync::Arc,
};

const MAX_FILE_BYTES: usize = 1 << 30;

/// Reads a regular file. Refuses pipes and devices, which could keep a run waiting where it cannot
/// be cancelled.
pub fn read_file(path: &Path) -> io::Result<Arc<[u8]>> {
    match fs::metadata(path)? {
        metadata if metadata.is_file() => read_whole(path, metadata.len()),
        metadata if metadata.is_dir() => Err(io::Error::other("it is a folder")),
        _ => Err(io::Error::other("it is not a regular file")),
    }
}

/// The start of a regular file.
pub(crate) fn read_head(path: &Path, length: u64) -> Option<Arc<[u8]>> {
    let mut head: Vec<u8> = Vec::new();
    path.is_file().then(|| File::open(path).ok())??.take(length).read_to_end(&mut head).ok()?;
    Some(head.into())
}

/// Reads straight into the shared buffer, unless the file turns out to have another length.
fn read_whole(path: &Path, expected: u64) -> io::Result<Arc<[u8]>> {
    let length = usize::try_from(expected).ok().filter(|&length| length <= MAX_FILE_BYTES);
    let mut bytes: Arc<[u8]> = std::iter::repeat_n(0, length.ok_or(io::ErrorKind::FileTooLarge)?).collect();
    let mut file = File::open(path)?;
    let is_filled = Arc::get_mut(&mut bytes).is_some_and(|bytes| fill(&file, bytes).is_ok());
    let is_whole = is_filled && file.seek(SeekFrom::Start(expected)).is_ok() && file.read(&mut [0])? == 0;
    if is_whole { Ok(bytes) } else { fs::read(path).map(Arc::from) }
}

/// Two threads take blocks by turns, so nothing is lost if the second core is slow to come.
#[cfg(unix)]
fn fill(file: &File, bytes: &mut [u8]) -> io::Result<()> {
    use std::{os::unix::fs::FileExt, sync::Mutex, thread};

    const BLOCK_BYTES: usize = 256 << 10;
    let is_long = bytes.len() > 4 * BLOCK_BYTES;
    let blocks = Mutex::new(bytes.chunks_mut(BLOCK_BYTES).zip((0..).step_by(BLOCK_BYTES)));
    let work = || {
        let mut taken = std::iter::from_fn(|| blocks.lock().ok()?.next());
        taken.try_for_each(|(block, offset)| file.read_exact_at(block, offset))
    };
    thread::scope(|scope| {
        let helper = is_long.then(|| thread::Builder::new().spawn_scoped(scope, work).ok()).flatten();
        work()?;
        helper.map_or(Ok(()), |helper| helper.join().unwrap_or_else(|_| Err(io::ErrorKind::Other.into())))
    })
}

#[cfg(not(unix))]
fn fill(mut file: &File, bytes: &mut [u8]) -> io::Result<()> {
    file.read_exact(bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_file_is_read_whole_whatever_length_was_expected() {
        let (file, text) =
            (tempfile::NamedTempFile::new().unwrap(), Vec::from_iter((0..3_000_001).map(|n| (n % 251) as u8)));
        fs::write(&file, &text).unwrap();
        for expected in [2_000_000, 3_000_001, 4_000_000] {
            assert!(*read_whole(file.path(), expected).unwrap() == *text, "{expected}");
        }
    }
}
