//! Changes to a text that libFuzzer's own, which work on bytes, seldom make: extreme numbers, and whole words moved.

use std::ops::Range;

use crate::random::Random;

const NUMBERS: &str = "0|1|-1|2|15|16|255|256|1000|10000|16383|-16383|16383.99999|32767|32768|65536|.00001|\
    1073741823|2147483647|-2147483647|4294967296|99999999999999999999|-99999999999999999999999999999999999999999";

/// Changes the first `length` bytes of a buffer, and returns their new length. `None` leaves this turn to libFuzzer.
pub fn mutate_text(buffer: &mut [u8], length: usize, seed: u64) -> Option<usize> {
    let (mut random, mut text): (Random, Vec<u8>) = (Random(seed), buffer[..length].to_vec());
    let is_text: bool = text.iter().filter(|byte: &&u8| byte.is_ascii_graphic()).count() > length * 2 / 3;
    match random.below(5) {
        0 if is_text => change_number(&mut text, &mut random)?,
        1 if is_text => move_words(&mut text, &mut random),
        _ => return None,
    }
    buffer.get_mut(..text.len())?.copy_from_slice(&text);
    Some(text.len())
}

fn change_number(text: &mut Vec<u8>, random: &mut Random) -> Option<()> {
    let start: usize = (random.below(text.len())..text.len()).find(|&at: &usize| text[at].is_ascii_digit())?;
    let length: usize = text[start..].iter().take_while(|&&byte: &&u8| byte.is_ascii_digit() || byte == b'.').count();
    text.splice(start..start + length, random.pick(NUMBERS).bytes());
    Some(())
}

fn move_words(text: &mut Vec<u8>, random: &mut Random) {
    let old: Range<usize> = some_words(text, random);
    let (old, new): (Range<usize>, Vec<u8>) = match random.below(11) {
        0..=2 => (old, Vec::new()),
        3 | 4 => (old.clone(), text[old].repeat(*random.one_of(&[2, 2, 3, 40]))),
        5..=7 => (old.start..old.start, text[some_words(text, random)].to_vec()),
        _ => (old, text[some_words(text, random)].to_vec()),
    };
    text.splice(old, new);
}

fn some_words(text: &[u8], random: &mut Random) -> Range<usize> {
    let boundary = |at: usize| {
        let at: usize = at.min(text.len());
        (at..text.len()).take(16).find(|&at: &usize| b"\\/ \n".contains(&text[at])).unwrap_or(at)
    };
    let (start, most): (usize, usize) = (boundary(random.below(text.len())), *random.one_of(&[2, 8, 60]));
    start..boundary(start + 1 + random.below(most))
}
