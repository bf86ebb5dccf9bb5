//! Keeps from read-fonts the damaged Type 1 fonts that would overflow its stack.
//!
//! It calls itself for each procedure within a procedure, and for each integer that follows an integer.

/// The encrypted charstrings count too. Their braces are as good as random, and in the largest fonts they reach about 200.
const DEEPEST_NESTING: usize = 2000;
/// Real fonts have a few dozen, in the tables of a multiple master.
const MOST_NUMBERS_IN_A_ROW: usize = 1000;

pub(super) fn nests_too_deeply(text: &[u8]) -> bool {
    let (mut depth, mut numbers, mut is_in_number): (usize, usize, bool) = (0, 0, false);
    text.iter().any(|&byte: &u8| {
        let is_digit: bool = byte.is_ascii_digit() || byte == b'-' || byte == b'#';
        numbers = if is_digit || byte <= b' ' { numbers + usize::from(is_digit && !is_in_number) } else { 0 };
        depth = (depth + usize::from(byte == b'{')).saturating_sub(usize::from(byte == b'}'));
        is_in_number = is_digit;
        depth > DEEPEST_NESTING || numbers > MOST_NUMBERS_IN_A_ROW
    })
}

#[cfg(test)]
mod tests {
    use crate::{Type1, Type1Error};

    #[test]
    fn endless_braces_or_numbers_are_refused() {
        for word in ["{", "7 "] {
            let file = format!("%!FontType1\n{}", word.repeat(200_000));
            assert_eq!(Type1::parse(file.as_bytes()).err(), Some(Type1Error));
        }
    }
}
