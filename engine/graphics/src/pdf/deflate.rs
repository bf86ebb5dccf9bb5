//! Compresses streams, the large ones on threads of their own.

use std::{
    io::Write,
    panic,
    thread::{Builder, JoinHandle},
};

use flate2::{Compression, write::ZlibEncoder};

/// The next level saves 1% on text, and takes twice as long over a plot.
const LEVEL: u32 = 6;
/// Less than this is compressed in a few milliseconds.
const WORTH_A_THREAD: usize = 128 << 10;

/// The data for a `/FlateDecode` filter.
pub fn deflate(data: &[u8]) -> Vec<u8> {
    let mut encoder: ZlibEncoder<Vec<u8>> = ZlibEncoder::new(Vec::new(), Compression::new(LEVEL));
    encoder.write_all(data).and_then(|()| encoder.finish()).expect("a vector takes any bytes")
}

/// A stream's data, which may still be being compressed.
pub enum StreamData {
    Ready(Vec<u8>),
    Compressing(JoinHandle<Vec<u8>>),
}

impl StreamData {
    pub fn compressed(data: &[u8]) -> StreamData {
        if data.len() >= WORTH_A_THREAD {
            let copy: Vec<u8> = data.to_vec();
            if let Ok(thread) = Builder::new().spawn(move || deflate(&copy)) {
                return StreamData::Compressing(thread);
            }
        }
        StreamData::Ready(deflate(data))
    }

    /// Waits for it.
    pub fn into_bytes(self) -> Vec<u8> {
        match self {
            StreamData::Ready(bytes) => bytes,
            StreamData::Compressing(thread) => thread.join().unwrap_or_else(|cause| panic::resume_unwind(cause)),
        }
    }
}
