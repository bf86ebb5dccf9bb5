//! Just enough of PostScript's syntax to find definitions in a font.

#[derive(Clone, Copy)]
pub struct FontToken<'a> {
    pub start: usize,
    pub text: &'a [u8],
}

impl<'a> FontToken<'a> {
    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }

    pub fn number(&self) -> Option<i32> {
        str::from_utf8(self.text).ok()?.parse().ok()
    }

    /// A literal name, without its slash.
    pub fn name(&self) -> Option<&'a str> {
        str::from_utf8(self.text.strip_prefix(b"/")?).ok().filter(|name| !name.is_empty() && name.is_ascii())
    }
}

/// The first word from `position` on. A bracket is a word, and so is a slash with the name that follows it.
pub fn word_at(text: &[u8], position: usize) -> Option<FontToken<'_>> {
    let is_bracket = |byte: &u8| matches!(byte, b'(' | b')' | b'[' | b']' | b'{' | b'}' | b'<' | b'>');
    let start = position + text.get(position..)?.iter().position(|byte| !byte.is_ascii_whitespace())?;
    let is_inside = |byte: &&u8| !byte.is_ascii_whitespace() && !is_bracket(byte) && **byte != b'/';
    let more = if is_bracket(&text[start]) { 0 } else { text[start + 1..].iter().take_while(is_inside).count() };
    Some(FontToken { start, text: &text[start..=start + more] })
}

pub fn words(text: &[u8]) -> impl Iterator<Item = FontToken<'_>> {
    std::iter::successors(word_at(text, 0), |word| word_at(text, word.end()))
}
