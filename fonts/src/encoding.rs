//! Encoding files, which name the glyph at each code.

/// The bytes are not a PostScript array of at most 256 names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("it is not an encoding of at most 256 glyph names")]
#[non_exhaustive]
pub struct EncodingError;

/// A parsed `.enc` file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Encoding(Vec<Box<str>>);

impl Encoding {
    /// A short array leaves the last codes unused, as in pdfTeX. Some fonts in OT1 name only 128.
    pub fn parse(bytes: &[u8]) -> Result<Encoding, EncodingError> {
        let text = String::from_utf8_lossy(bytes);
        let code: Vec<&str> = text.split(['\n', '\r']).filter_map(|line| line.split('%').next()).collect();
        let code = code.join(" ");
        let (array, _) = code.split_once('[').and_then(|(_, rest)| rest.split_once(']')).ok_or(EncodingError)?;
        let names: Vec<Box<str>> = array.split('/').skip(1).map(|name| name.trim().into()).collect();
        if (1..=256).contains(&names.len()) { Ok(Encoding(names)) } else { Err(EncodingError) }
    }

    /// `None` for an unused code.
    pub fn glyph_name(&self, code: u8) -> Option<&str> {
        self.0.get(usize::from(code)).map(AsRef::as_ref).filter(|&name| name != ".notdef")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_short_encoding_leaves_the_last_codes_unused() {
        let encoding = Encoding::parse(b"/Short [ % three\n/Gamma /.notdef/A ] def").unwrap();
        assert_eq!(
            [0, 1, 2, 3, 255].map(|code| encoding.glyph_name(code)),
            [Some("Gamma"), None, Some("A"), None, None]
        );
    }

    #[test]
    fn an_empty_long_or_unclosed_array_is_refused() {
        for text in ["/E [ ] def".to_owned(), format!("/E [{}] def", "/a".repeat(257)), "/E [ /a".to_owned()] {
            assert_eq!(Encoding::parse(text.as_bytes()), Err(EncodingError));
        }
    }
}
