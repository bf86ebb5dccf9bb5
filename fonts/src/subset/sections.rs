//! A font file's three parts, whichever way it stores them.

use memchr::memmem;

use super::cipher;

const SEGMENT_MARK: u8 = 128;
const LAST_SEGMENT: u8 = 3;

pub struct Sections {
    /// Up to `eexec`.
    pub clear: Vec<u8>,
    /// Decrypted, up to `closefile` and a line end.
    pub private: Vec<u8>,
    pub trailer: Vec<u8>,
}

impl Sections {
    pub fn split(file: &[u8]) -> Option<Sections> {
        let (clear, rest): (Vec<u8>, Vec<u8>) = parts(file)?;
        let mut private: Vec<u8> = decrypted(&rest)?;
        private.truncate(end_of(&private, "currentfile closefile")?);
        private.push(b'\n');
        let ending = memmem::rfind(&rest, b"cleartomark").map_or(&b"cleartomark"[..], |start| &rest[start..]);
        let zeros = format!("{:064}\n", 0).repeat(8);
        Some(Sections { clear, private, trailer: [zeros.as_bytes(), ending].concat() })
    }
}

/// Before and after `eexec`.
fn parts(file: &[u8]) -> Option<(Vec<u8>, Vec<u8>)> {
    let program: Vec<u8> = if file.first() == Some(&SEGMENT_MARK) { joined_segments(file)? } else { file.to_vec() };
    let (clear, rest): (&[u8], &[u8]) = program.split_at(end_of(&program, "currentfile eexec")?);
    Some((clear.into(), rest.trim_ascii_start().into()))
}

fn decrypted(text: &[u8]) -> Option<Vec<u8>> {
    let is_hex: bool = text.get(..4)?.iter().all(u8::is_ascii_hexdigit);
    Some(if is_hex {
        cipher::decrypt(&from_hex(text), cipher::EEXEC, 4)
    } else {
        cipher::decrypt(text, cipher::EEXEC, 4)
    })
}

fn end_of(bytes: &[u8], text: &str) -> Option<usize> {
    Some(memmem::find(bytes, text.as_bytes())? + text.len())
}

/// A PFB file without its segments' headers.
fn joined_segments(mut file: &[u8]) -> Option<Vec<u8>> {
    let mut program = Vec::new();
    while let [SEGMENT_MARK, kind, rest @ ..] = file
        && *kind != LAST_SEGMENT
    {
        let (length, rest) = rest.split_first_chunk()?;
        let (segment, rest) = rest.split_at_checked(u32::from_le_bytes(*length) as usize)?;
        program.extend_from_slice(segment);
        file = rest;
    }
    Some(program)
}

fn from_hex(text: &[u8]) -> Vec<u8> {
    let visible = text.iter().filter(|byte| !byte.is_ascii_whitespace());
    let digits: Vec<u32> = visible.map_while(|&byte| char::from(byte).to_digit(16)).collect();
    digits.as_chunks().0.iter().map(|[high, low]| (high * 16 + low) as u8).collect()
}
