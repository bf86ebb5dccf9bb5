//! Small damage of the kinds that find faults in a reader.

use std::ops::Range;

use crate::random::Random;

const WORDS: [u32; 10] = [0, 1, 0x7f, 0xff, 0x7fff, 0xffff, 0x00ff_ffff, 0x7fff_ffff, 0x8000_0000, 0xffff_ffff];
const NUMBERS: &str = "0|1|-1|2|15|16|255|256|1000|10000|16383|-16383|16383.99999|32767|32768|65536|.00001|\
    1073741823|2147483647|-2147483647|4294967296|99999999999999999999|-99999999999999999999999999999999999999999";

/// One of the seeds with a few changes, some of which borrow from another seed.
pub fn mutant(seeds: &[Vec<u8>], random: &mut Random) -> Vec<u8> {
    let mut bytes = random.one_of(seeds).clone();
    let is_text = bytes.is_ascii();
    let most_changes = *random.one_of(&[1, 2, 4, 8]);
    for _ in 0..=random.below(most_changes) {
        if bytes.is_empty() {
            break;
        }
        let other = random.one_of(seeds);
        match (random.below(10), is_text) {
            (0, _) | (1..=4, true) => change_number(&mut bytes, random),
            (1, false) | (5..=8, true) => move_stretch(&mut bytes, other, random),
            _ => overwrite(&mut bytes, random),
        }
    }
    bytes
}

fn overwrite(bytes: &mut [u8], random: &mut Random) {
    // Headers and trailers decide the most.
    let reach = if random.below(4) == 0 { bytes.len().min(64) } else { bytes.len() };
    let at = if random.below(3) == 0 { bytes.len() - 1 - random.below(reach) } else { random.below(reach) };
    let word = *random.one_of(&WORDS);
    let new = match random.below(7) {
        0 => vec![bytes[at] ^ 1 << random.below(8)],
        1 => vec![bytes[at].wrapping_add(*random.one_of(&[1, 255]))],
        2 => vec![*random.one_of(bytes)],
        3 => word.to_be_bytes()[random.below(4)..].to_vec(),
        4 => word.to_le_bytes()[..=random.below(4)].to_vec(),
        _ => vec![random.below(256) as u8],
    };
    bytes[at..].iter_mut().zip(new).for_each(|(old, new)| *old = new);
}

fn change_number(bytes: &mut Vec<u8>, random: &mut Random) {
    let from = random.below(bytes.len());
    let Some(start) = (from..bytes.len()).find(|&at| bytes[at].is_ascii_digit()) else { return };
    let length = bytes[start..].iter().take_while(|&&byte| byte.is_ascii_digit() || byte == b'.').count();
    bytes.splice(start..start + length, random.pick(NUMBERS).bytes());
}

fn move_stretch(bytes: &mut Vec<u8>, other: &[u8], random: &mut Random) {
    let old = stretch(bytes, random);
    let (old, new) = match random.below(12) {
        0 => (old.start..bytes.len(), Vec::new()),
        1..=3 => (old, Vec::new()),
        4 | 5 => (old.clone(), bytes[old].repeat(*random.one_of(&[2, 2, 3, 40]))),
        6..=8 => (old.start..old.start, other[stretch(other, random)].to_vec()),
        _ => (old, other[stretch(other, random)].to_vec()),
    };
    bytes.splice(old, new);
}

/// In a text it tends to hold whole words.
fn stretch(bytes: &[u8], random: &mut Random) -> Range<usize> {
    let boundary = |at: usize| {
        let at = at.min(bytes.len());
        (at..bytes.len()).take(16).find(|&at| b"\\/ \n".contains(&bytes[at])).unwrap_or(at)
    };
    let (start, most) = (boundary(random.below(bytes.len())), *random.one_of(&[2, 8, 60]));
    start..boundary(start + 1 + random.below(most))
}
