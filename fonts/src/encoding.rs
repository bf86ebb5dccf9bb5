//! Encoding files, which name the glyph at each code.

/// The bytes are not a PostScript array of 256 names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("it is not an encoding of 256 glyph names")]
#[non_exhaustive]
pub struct EncodingError;

/// A parsed `.enc` file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Encoding(Vec<Box<str>>);

impl Encoding {
    pub fn parse(bytes: &[u8]) -> Result<Encoding, EncodingError> {
        let text = String::from_utf8_lossy(bytes);
        let code: Vec<&str> = text.split(['\n', '\r']).filter_map(|line| line.split('%').next()).collect();
        let code = code.join(" ");
        let (array, _) = code.split_once('[').and_then(|(_, rest)| rest.split_once(']')).ok_or(EncodingError)?;
        let names: Vec<Box<str>> = array.split('/').skip(1).map(|name| name.trim().into()).collect();
        if names.len() == 256 { Ok(Encoding(names)) } else { Err(EncodingError) }
    }

    /// `None` for an unused code.
    pub fn glyph_name(&self, code: u8) -> Option<&str> {
        Some(&*self.0[usize::from(code)]).filter(|&name| name != ".notdef")
    }
}
