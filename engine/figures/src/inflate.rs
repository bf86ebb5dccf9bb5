//! Runs through zlib data to see whether it is sound, keeping none of it.

use flate2::{Decompress, FlushDecompress, Status};

const BUFFER_BYTES: usize = 64 << 10;
const CHECKSUM_BYTES: u64 = 4;
/// How a writer ends that flushes its data but never closes it.
const FLUSH_MARK: &[u8] = b"\0\0\xff\xff";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// Also without a checksum, which readers do not miss.
    Whole,
    WrongChecksum,
    CutShort,
    Invalid,
    /// By the caller.
    Stopped,
}

/// Hands the inflated bytes to `take` in pieces, for as long as it returns `true`.
pub fn scan(data: &[u8], mut take: impl FnMut(&[u8]) -> bool) -> Ending {
    match run(data, true, &mut take) {
        (Ending::Invalid | Ending::CutShort, read) if read > CHECKSUM_BYTES / 2 => {
            // The fault may be only in the checksum, which the bare data does not have.
            let bare: &[u8] = &data[2..];
            match run(bare, false, &mut |_| true) {
                (Ending::Whole, read) if bare.len() as u64 >= read + CHECKSUM_BYTES => Ending::WrongChecksum,
                (Ending::CutShort, _) if data.trim_ascii_end().ends_with(FLUSH_MARK) => Ending::Whole,
                (ending, _) => ending,
            }
        }
        (ending, _) => ending,
    }
}

/// Also tells how much of the data was read.
fn run(data: &[u8], has_header: bool, take: &mut dyn FnMut(&[u8]) -> bool) -> (Ending, u64) {
    let (mut inflater, mut buffer): (Decompress, Vec<u8>) = (Decompress::new(has_header), vec![0; BUFFER_BYTES]);
    loop {
        let (read, written): (u64, u64) = (inflater.total_in(), inflater.total_out());
        let status: Option<Status> =
            inflater.decompress(&data[read as usize..], &mut buffer, FlushDecompress::None).ok();
        let fresh: &[u8] = &buffer[..(inflater.total_out() - written) as usize];
        let ending: Ending = match status {
            _ if !take(fresh) => Ending::Stopped,
            None => Ending::Invalid,
            Some(Status::StreamEnd) => Ending::Whole,
            Some(_) if fresh.is_empty() && inflater.total_in() == read => Ending::CutShort,
            Some(_) => continue,
        };
        return (ending, inflater.total_in());
    }
}
