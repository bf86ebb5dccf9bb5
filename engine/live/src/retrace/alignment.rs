//! Matches the letters of a page with those of a piece of source.
//!
//! The page has words that the source lacks, such as numbers and running heads, and the reverse. Titles, notes and
//! columns change the order too. So long runs are matched first wherever they are, and then short words in order in the
//! gaps between those. A word of the page is matched whole or not at all, and no letter is matched twice.

use std::{cmp::Reverse, ops::Range};

use rustc_hash::FxHashMap;

use super::letters::{PageLetter, SourceLetter};

/// Comparisons of letters for one construct. A text of one repeated word would otherwise take cubic time.
const MAX_WORK: usize = 20_000_000;
const MAX_RUNS: usize = 200_000;

#[derive(Clone, Copy, PartialEq)]
enum Counterpart {
    Sought,
    At(usize),
    /// It is from some other source.
    Elsewhere,
}

pub struct Alignment<'a> {
    page: &'a [PageLetter],
    source: &'a [SourceLetter],
    /// For each letter of the page.
    counterparts: Vec<Counterpart>,
    /// For each letter of the source.
    is_taken: Vec<bool>,
    work_left: usize,
}

impl<'a> Alignment<'a> {
    pub fn new(page: &'a [PageLetter], source: &'a [SourceLetter]) -> Alignment<'a> {
        let (counterparts, is_taken) = (vec![Counterpart::Sought; page.len()], vec![false; source.len()]);
        Alignment { page, source, counterparts, is_taken, work_left: MAX_WORK }
    }

    /// Seeks the letters that have no match yet in another source.
    pub fn rest_against<'b>(&self, source: &'b [SourceLetter]) -> Alignment<'b>
    where
        'a: 'b,
    {
        let rest = |it: &Counterpart| if *it == Counterpart::Sought { *it } else { Counterpart::Elsewhere };
        Alignment { counterparts: self.counterparts.iter().map(rest).collect(), ..Alignment::new(self.page, source) }
    }

    pub fn leave_out(&mut self, letter: usize) {
        self.counterparts[letter] = Counterpart::Elsewhere;
    }

    /// Each matched letter of the page, by its index.
    pub fn matches(&self) -> impl Iterator<Item = (usize, SourceLetter)> {
        (0..self.page.len()).filter_map(|at: usize| Some((at, self.source[self.counterpart(at)?])))
    }

    /// Matches runs of whole words with at least so many letters, the longest first.
    pub fn match_runs(&mut self, least_letters: usize) {
        let mut starts: FxHashMap<char, Vec<usize>> = FxHashMap::default();
        for at in (0..self.source.len()).filter(|&at: &usize| self.source[at].begins_word && !self.is_taken[at]) {
            starts.entry(self.source[at].letter).or_default().push(at);
        }
        let mut runs: Vec<(Reverse<usize>, usize, usize)> = Vec::new();
        'seeking: for word in self.sought_words() {
            for &at in starts.get(&self.page[word.start].letter).into_iter().flatten() {
                let length: usize = self.run_length(word.start, at);
                runs.extend((length >= least_letters).then_some((Reverse(length), word.start, at)));
                if runs.len() > MAX_RUNS || self.work_left < MAX_WORK / 2 {
                    break 'seeking;
                }
            }
        }
        runs.sort_unstable();
        for (_, start, at) in runs {
            // A longer run may have taken a part of it.
            let length: usize = self.run_length(start, at);
            if length >= least_letters {
                self.take(start..start + length, at);
            }
        }
    }

    /// Matches each stretch of sought words with the source that follows the match before it, and then with the source
    /// before the match that follows it.
    pub fn match_gaps(&mut self) {
        for gap in self.sought_words().chunk_by(|one: &Range<usize>, next: &Range<usize>| one.end == next.start) {
            let (start, end): (usize, usize) = (gap[0].start, gap[gap.len() - 1].end);
            let before: Option<usize> = (0..start).rev().find_map(|at: usize| self.counterpart(at));
            let after: Option<usize> = (end..self.page.len()).find_map(|at: usize| self.counterpart(at));
            if before.is_some() || after.is_none() {
                let from: usize = before.map_or(0, |at: usize| at + 1);
                let free: usize = self.is_taken[from..].iter().take_while(|is_taken: &&bool| !**is_taken).count();
                self.match_in_order(gap, from..from + free);
            }
            if let Some(to) = after {
                let free: usize = self.is_taken[..to].iter().rev().take_while(|is_taken: &&bool| !**is_taken).count();
                self.match_in_order(gap, to - free..to);
            }
        }
    }

    /// Finds the words in the window, in their order, so that the most letters are matched.
    fn match_in_order(&mut self, words: &[Range<usize>], window: Range<usize>) {
        let columns: usize = window.len() + 1;
        let Some(work_left) = self.work_left.checked_sub(4 * (words.len() + 1) * columns) else { return };
        self.work_left = work_left;
        // For each word and each place: how many letters can be matched from there on.
        let mut best: Vec<u32> = vec![0; (words.len() + 1) * columns];
        let with_match = |this: &Self, best: &[u32], row: usize, column: usize| {
            let (word, end): (&Range<usize>, usize) = (&words[row], column + words[row].len());
            (end < columns && this.is_word_at(word, window.start + column))
                .then(|| word.len() as u32 + best[(row + 1) * columns + end])
        };
        for (row, column) in (0..words.len()).rev().flat_map(|row| (0..window.len()).rev().map(move |it| (row, it))) {
            let without: u32 = best[(row + 1) * columns + column].max(best[row * columns + column + 1]);
            best[row * columns + column] = without.max(with_match(self, &best, row, column).unwrap_or(0));
        }
        let (mut row, mut column): (usize, usize) = (0, 0);
        while let here @ 1.. = best[row * columns + column] {
            if with_match(self, &best, row, column) == Some(here) {
                self.take(words[row].clone(), window.start + column);
                (row, column) = (row + 1, column + words[row].len());
            } else if best[row * columns + column + 1] == here {
                column += 1;
            } else {
                row += 1;
            }
        }
    }

    fn is_word_at(&self, word: &Range<usize>, at: usize) -> bool {
        let is_apart: bool = self.source[at].begins_word && self.ends_source_word(at + word.len());
        (is_apart || self.page[word.start].is_symbol)
            && word.clone().zip(at..).all(|(on_page, in_source)| self.can_match(on_page, in_source))
    }

    /// How many letters from these two on are equal and free, up to the end of a word on both sides.
    fn run_length(&mut self, start: usize, at: usize) -> usize {
        let equal: usize = (0..self.work_left).take_while(|&it: &usize| self.can_match(start + it, at + it)).count();
        self.work_left = self.work_left.saturating_sub(equal + 1);
        let ends_word = |length: &usize| {
            self.page.get(start + length).is_none_or(|next: &PageLetter| next.begins_word)
                && self.ends_source_word(at + length)
        };
        (1..=equal).rfind(ends_word).unwrap_or(0)
    }

    fn ends_source_word(&self, end: usize) -> bool {
        self.source.get(end).is_none_or(|next: &SourceLetter| next.begins_word)
    }

    fn can_match(&self, on_page: usize, in_source: usize) -> bool {
        self.counterparts.get(on_page) == Some(&Counterpart::Sought)
            && self.is_taken.get(in_source) == Some(&false)
            && self.page[on_page].letter == self.source[in_source].letter
    }

    fn take(&mut self, letters: Range<usize>, at: usize) {
        for (on_page, in_source) in letters.zip(at..) {
            (self.counterparts[on_page], self.is_taken[in_source]) = (Counterpart::At(in_source), true);
        }
    }

    fn counterpart(&self, letter: usize) -> Option<usize> {
        if let Counterpart::At(at) = self.counterparts[letter] { Some(at) } else { None }
    }

    fn sought_words(&self) -> Vec<Range<usize>> {
        let mut end: usize = 0;
        let words = self.page.chunk_by(|_, next: &PageLetter| !next.begins_word).map(|word: &[PageLetter]| {
            end += word.len();
            end - word.len()..end
        });
        words.filter(|word: &Range<usize>| self.counterparts[word.start] == Counterpart::Sought).collect()
    }
}
