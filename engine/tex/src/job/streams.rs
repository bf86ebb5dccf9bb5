//! The files that a document has open for `\read` and `\write`.

use quoin_persist::Persist;

use crate::input::Lines;

/// Streams below this number can be files.
pub(crate) const FILE_COUNT: u8 = 16;

#[derive(Clone, Debug, Default, PartialEq, Persist)]
pub(crate) struct Streams {
    pub(crate) reading: [Option<Lines>; FILE_COUNT as usize],
    pub(crate) writing: [bool; FILE_COUNT as usize],
}

impl Streams {
    pub(crate) fn reading(&self) -> impl Iterator<Item = &Lines> {
        self.reading.iter().flatten()
    }

    pub(crate) fn reading_mut(&mut self) -> impl Iterator<Item = &mut Lines> {
        self.reading.iter_mut().flatten()
    }

    /// `\ifeof`.
    pub(crate) fn is_closed(&self, stream: u8) -> bool {
        self.reading.get(usize::from(stream)).is_none_or(Option::is_none)
    }

    pub(crate) fn is_writing(&self, stream: u8) -> bool {
        self.writing.get(usize::from(stream)) == Some(&true)
    }
}
