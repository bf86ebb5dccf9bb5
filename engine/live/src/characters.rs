//! Finds and counts the characters of a text. A byte that is not UTF-8 counts as one.

/// How many there are.
pub(crate) fn count(text: &[u8]) -> usize {
    text.utf8_chunks().map(|chunk| chunk.valid().chars().count() + chunk.invalid().len()).sum()
}

/// The bytes of the first so many, or of all if there are fewer.
pub(crate) fn length_of(text: &[u8], characters: usize) -> usize {
    let text: &[u8] = &text[..text.len().min(characters.saturating_mul(char::MAX.len_utf8()))];
    let lengths = text.utf8_chunks().flat_map(|chunk| {
        chunk.valid().chars().map(char::len_utf8).chain(std::iter::repeat_n(1, chunk.invalid().len()))
    });
    lengths.take(characters).sum()
}

/// The one that begins at an offset, if one does there in UTF-8.
pub(crate) fn at(text: &[u8], offset: usize) -> Option<char> {
    text.get(offset..text.len().min(offset + char::MAX.len_utf8()))?.utf8_chunks().next()?.valid().chars().next()
}

/// Whether it is Chinese or Japanese, whose words have no spaces between them.
pub(crate) fn is_unspaced(character: char) -> bool {
    matches!(character, '\u{2e80}'..='\u{9fff}' | '\u{f900}'..='\u{faff}' | '\u{ff00}'..='\u{ffef}' | '\u{20000}'..='\u{3ffff}')
}

/// Counts taken at intervals, so that a column costs the same however long its line is. Each is an offset between two
/// characters, and the number of characters before it. The first is at the start.
#[derive(Debug)]
pub(crate) struct CharacterIndex(Vec<(usize, usize)>);

impl CharacterIndex {
    /// The bytes from one count to the next.
    pub const STRIDE: usize = 512;

    pub fn of(text: &[u8]) -> CharacterIndex {
        let next = |&(start, before): &(usize, usize)| {
            let rest: &[u8] = text.get(start + Self::STRIDE..)?;
            // No character has more than three bytes after its first.
            let end: usize =
                start + Self::STRIDE + rest.iter().take(3).take_while(|&&byte| byte & 0xC0 == 0x80).count();
            Some((end, before + count(&text[start..end])))
        };
        CharacterIndex(std::iter::successors(Some((0, 0)), next).collect())
    }

    pub fn count_before(&self, text: &[u8], offset: usize) -> usize {
        let (start, before): (usize, usize) = self.0[self.0.partition_point(|&(start, _)| start <= offset) - 1];
        before + count(&text[start..offset])
    }

    /// Where the character begins that has so many before it, or else the end of the text.
    pub fn offset_of(&self, text: &[u8], number: usize) -> usize {
        let (start, before): (usize, usize) = self.0[self.0.partition_point(|&(_, before)| before <= number) - 1];
        start + length_of(&text[start..], number - before)
    }
}
