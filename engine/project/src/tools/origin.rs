//! Leads from a byte of a `.bbl` file back to the database that it came from.
//!
//! The entry is known by its key. A style rewrites the entry's text, so within it the place is the one that reads most
//! like the text around the byte.

use memchr::memmem;

use super::database;
use crate::LoadedFile;

/// How much is compared on each side.
const CONTEXT_BYTES: usize = 40;

pub(super) fn find<'a>(databases: &'a [LoadedFile], made: &[u8], at: usize) -> Option<(&'a LoadedFile, usize)> {
    let (before, after): (&[u8], &[u8]) = made.split_at_checked(at)?;
    let start: usize = [&br"\bibitem"[..], br"\entry{"].iter().filter_map(|it| memmem::rfind(before, it)).max()?;
    let key: &[u8] = key_of(&made[start..])?;
    let (file, (_, entry)) = databases.iter().find_map(|file| Some((file, database::entry(&file.bytes, key)?)))?;
    let text: &[u8] = &file.bytes[entry.clone()];
    let likeness = |place: &usize| match common_length(text[*place..].iter(), after.iter()) {
        0 => 0,
        ahead => ahead + common_length(text[..*place].iter().rev(), before.iter().rev()),
    };
    // Of equals, the last is taken, so the entry's start stands for no match.
    Some((file, entry.start + (0..text.len()).rev().max_by_key(likeness)?))
}

/// The first argument in braces, of `\bibitem[LABEL]{KEY}` or `\entry{KEY}`.
fn key_of(item: &[u8]) -> Option<&[u8]> {
    let (mut depth, mut is_in_label): (i32, bool) = (0, false);
    let opening: usize = item.iter().position(|&byte: &u8| {
        if depth == 0 && b"[]".contains(&byte) {
            is_in_label = byte == b'[';
        }
        depth += i32::from(byte == b'{') - i32::from(byte == b'}');
        byte == b'{' && !is_in_label
    })?;
    item[opening + 1..].split(|byte: &u8| *byte == b'}').next()
}

fn common_length<'a>(one: impl Iterator<Item = &'a u8>, other: impl Iterator<Item = &'a u8>) -> usize {
    let is_alike = |(one, other): &(&u8, &u8)| {
        one.eq_ignore_ascii_case(other) || one.is_ascii_whitespace() && other.is_ascii_whitespace()
    };
    one.zip(other).take(CONTEXT_BYTES).take_while(is_alike).count()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_byte_is_found_in_its_own_entry_by_the_text_around_it() {
        let database = "@book{a, title={Salt & Tar}}\n@book{b,\n url={x&y},\n title={Salt & Tar}}\n";
        let files = [LoadedFile::in_memory("r.bib".as_ref(), &database.as_bytes().into())];
        let made = "\\bibitem[{O[1]}(1990)]%\n {b}\nSalt & tar.";
        let found = |at| find(&files, made.as_bytes(), at).map(|(_, at)| at);
        assert_eq!(found(made.find('&').unwrap()), database.rfind('&'));
        assert_eq!(found(made.len() - 1), database.rfind('@'));
        assert_eq!(found(0), None);
    }
}
