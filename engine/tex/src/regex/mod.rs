//! POSIX extended regular expressions on bytes, with GNU's escapes for words and spaces.
//!
//! POSIX wants the longest of the leftmost matches, where the usual crates give the first. So every path through the
//! pattern is tried, but no step twice at one place, which bounds the work by the product of the two lengths. That
//! bound is why there are no back references.

mod compile;

use std::ops::Range;

/// The whole match, then what each pair of parentheses took.
pub(super) type Groups = Vec<Option<Range<usize>>>;

/// In the words of the C library, which pdfTeX passes on.
type Fault = &'static str;

const TOO_BIG: Fault = "Regular expression too big";

#[derive(Clone, Copy, Default)]
struct ByteSet([u64; 4]);

impl ByteSet {
    fn of(has: impl Fn(u8) -> bool) -> Self {
        let mut set = Self::default();
        (0..=255).filter(|&byte| has(byte)).for_each(|byte| set.0[usize::from(byte / 64)] |= 1 << (byte % 64));
        set
    }

    fn has(&self, byte: u8) -> bool {
        self.0[usize::from(byte / 64)] >> (byte % 64) & 1 != 0
    }
}

/// Jumps are relative, so a piece of a program can be repeated by copying it.
#[derive(Clone, Copy)]
enum RegexStep {
    Take(ByteSet),
    /// A test of the bytes before and after the present place.
    Require(fn(Option<u8>, Option<u8>) -> bool),
    /// Notes the place as a group's start (even) or end (odd).
    Mark(usize),
    /// Goes on, and later tries the jump too.
    Fork(isize),
    Jump(isize),
}

enum Pending {
    Try { step: usize, at: usize },
    Unmark { mark: usize, previous: Option<usize> },
}

struct Search<'a> {
    program: &'a [RegexStep],
    subject: &'a [u8],
    /// A bit for each step at each place.
    tried: Vec<u64>,
    marks: Vec<Option<usize>>,
}

pub(super) fn find(pattern: &[u8], subject: &[u8], ignores_case: bool) -> Result<Option<Groups>, Fault> {
    const MOST_STATES: usize = 1 << 26;
    let (program, groups) = compile::compile(pattern, ignores_case)?;
    let states = program.len().saturating_mul(subject.len() + 1);
    if states > MOST_STATES {
        return Err(TOO_BIG);
    }
    let mut search =
        Search { program: &program, subject, tried: vec![0; states.div_ceil(64)], marks: vec![None; 2 * groups] };
    let marks = (0..=subject.len()).find_map(|start| search.longest_from(start));
    Ok(marks.map(|marks| marks.chunks(2).map(|ends| Some(ends[0]?..ends[1]?)).collect()))
}

impl Search<'_> {
    fn longest_from(&mut self, start: usize) -> Option<Vec<Option<usize>>> {
        let mut best: Option<Vec<Option<usize>>> = None;
        let mut pending = vec![Pending::Try { step: 0, at: start }];
        while let Some(next) = pending.pop() {
            match next {
                Pending::Unmark { mark, previous } => self.marks[mark] = previous,
                Pending::Try { step, .. } if step == self.program.len() => {
                    if best.as_ref().is_none_or(|best| best[1] < self.marks[1]) {
                        best = Some(self.marks.clone());
                    }
                }
                Pending::Try { step, at } => self.try_step(step, at, &mut pending),
            }
        }
        best
    }

    fn try_step(&mut self, step: usize, at: usize, pending: &mut Vec<Pending>) {
        let state = at * self.program.len() + step;
        let (word, bit) = (&mut self.tried[state / 64], 1 << (state % 64));
        if std::mem::replace(word, *word | bit) & bit != 0 {
            return;
        }
        let go = |distance: isize, at| Pending::Try { step: step.wrapping_add_signed(distance), at };
        let (before, after) = (self.subject[..at].last().copied(), self.subject.get(at).copied());
        match self.program[step] {
            RegexStep::Take(set) => pending.extend(after.filter(|&byte| set.has(byte)).map(|_| go(1, at + 1))),
            RegexStep::Require(holds) => pending.extend(holds(before, after).then(|| go(1, at))),
            RegexStep::Mark(mark) => {
                pending.extend([Pending::Unmark { mark, previous: self.marks[mark].replace(at) }, go(1, at)]);
            }
            RegexStep::Fork(distance) => pending.extend([go(distance, at), go(1, at)]),
            RegexStep::Jump(distance) => pending.push(go(distance, at)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nested_repeats_do_not_take_for_ever() {
        assert_eq!(find(b"(a*)*(a|aa)+b", &[b'a'; 2000], false), Ok(None));
    }

    #[test]
    fn outsize_patterns_are_refused() {
        assert_eq!(find(b"((a{999}){999}){999}", b"a", false), Err(TOO_BIG));
        assert_eq!(find(&[b'('; 100_000], b"a", false), Err(TOO_BIG));
    }
}
