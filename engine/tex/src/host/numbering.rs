//! Numbers for the bytes of a file that outlast its edits.
//!
//! A file's bytes are first numbered by their positions. After an edit the bytes that remain keep their numbers and
//! new ones get unused numbers, so the spans in old states and pages stay true without being touched. The place after
//! the last byte has a number too.
//!
//! A token keeps only the low bits of its number, and is traced to the nearest place before the reader that has those
//! bits. New numbers are therefore chosen to differ in them from the text around.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use quoin_persist::Persist;

use crate::language::Token;

const STAMPS: u32 = Token::STAMP_RANGE;

/// New text has other stamps than all that lies this near.
const CLEARANCE: u32 = STAMPS / 8 * 3;

/// Deleting brings distant text together. Nearer than this, equal stamps are not put up with.
const LEAST_CLEARANCE: u32 = STAMPS / 16;
const MAX_PIECES: usize = 20_000;

/// One change to a file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Replacement {
    /// The positions of the bytes that go.
    pub old: Range<usize>,
    pub new_length: usize,
}

/// Bytes whose numbers follow one another.
#[derive(Clone, Copy, Debug, Persist)]
struct Piece {
    position: u32,
    number: u32,
    length: u32,
}

/// Cloning it copies a pointer.
#[derive(Clone, Debug, Persist)]
pub struct Numbering(Arc<Pieces>);

#[derive(Debug, Persist)]
struct Pieces {
    /// Never empty, and without gaps.
    in_order: Vec<Piece>,
    #[persist(skip)]
    by_number: OnceLock<Vec<Piece>>,
    unused_from: u32,
}

impl Numbering {
    /// For a file of this length that has not been edited.
    pub fn new(length: usize) -> Self {
        let length = u32::try_from(length + 1).unwrap_or(u32::MAX);
        Self::of(vec![Piece { position: 0, number: 0, length }], length)
    }

    fn of(in_order: Vec<Piece>, unused_from: u32) -> Self {
        Self(Arc::new(Pieces { in_order, by_number: OnceLock::new(), unused_from }))
    }

    /// That of the byte at a position.
    pub fn number(&self, position: usize) -> u32 {
        self.run_at(position).0
    }

    /// `None` if the byte has been deleted.
    pub fn position(&self, number: u32) -> Option<usize> {
        let pieces = self.0.by_number.get_or_init(|| {
            let mut pieces = self.0.in_order.clone();
            pieces.sort_unstable_by_key(|piece| piece.number);
            pieces
        });
        let piece = pieces[..pieces.partition_point(|piece| piece.number <= number)].last()?;
        (number - piece.number < piece.length).then(|| (piece.position + (number - piece.number)) as usize)
    }

    /// A position's number, and for how many bytes before it and from it on the numbers are consecutive.
    pub(crate) fn run_at(&self, position: usize) -> (u32, u32, u32) {
        let (position, pieces) = (position as u32, &self.0.in_order);
        let index = index_at(pieces, position);
        let before = position - pieces[index].position;
        let after = if index + 1 == pieces.len() { u32::MAX } else { pieces[index].length - before };
        (pieces[index].number.wrapping_add(before), before, after)
    }

    /// The number of the nearest byte, at or before a position, that has this stamp.
    pub(crate) fn trace(&self, position: usize, stamp: u32) -> Option<u32> {
        let (position, pieces) = (position as u32, &self.0.in_order);
        let near = pieces[..=index_at(pieces, position)].iter().rev();
        near.take_while(|piece| (piece.position + piece.length).saturating_add(STAMPS) > position).find_map(|piece| {
            let last = (position - piece.position).min(piece.length - 1);
            let back = (piece.number + last).wrapping_sub(stamp) % STAMPS;
            last.checked_sub(back).map(|index| piece.number + index)
        })
    }

    /// The numbering after changes that are in order and apart. `None` if no suitable numbers are left.
    pub fn edited(&self, changes: &[Replacement]) -> Option<Self> {
        let (mut pieces, holes) = self.remains(changes)?;
        let mut unused_from = self.0.unused_from;
        for &hole in holes.iter().filter(|hole| hole.length > 0) {
            let around: Vec<Piece> = within(&pieces, widened(hole, CLEARANCE)).collect();
            let candidates = (0..16).map_while(|step| unused_from.checked_add(step * (STAMPS / 16)));
            let mut numbered = candidates.map(|number| Piece { number, ..hole });
            let piece = numbered.find(|&new| around.iter().all(|&old| !share_stamps(old, new)))?;
            unused_from = piece.number.checked_add(piece.length)?;
            pieces.insert(pieces.partition_point(|old| old.position < piece.position), piece);
        }
        let is_clear = |&hole: &Piece| are_distinct(within(&pieces, widened(hole, LEAST_CLEARANCE)).collect());
        (pieces.len() <= MAX_PIECES && holes.iter().all(is_clear)).then(|| Self::of(pieces, unused_from))
    }

    /// The pieces that stay, in their new positions, and the holes between them.
    fn remains(&self, changes: &[Replacement]) -> Option<(Vec<Piece>, Vec<Piece>)> {
        let (mut pieces, mut holes) = (Vec::with_capacity(self.0.in_order.len() + 2 * changes.len()), Vec::new());
        let mut keep = |old: Range<u32>, position: u32| {
            let moved = |piece: Piece| Piece { position: piece.position - old.start + position, ..piece };
            pieces.extend(within(&self.0.in_order, old.clone()).map(moved));
        };
        let (mut from, mut position): (u32, u32) = (0, 0);
        for change in changes {
            let [start, end, length] = [change.old.start, change.old.end, change.new_length].map(u32::try_from);
            let (start, length) = (start.ok()?, length.ok().filter(|&length| length < STAMPS)?);
            keep(from..start, position);
            holes.push(Piece { position: position + (start - from), number: 0, length });
            (from, position) = (end.ok()?, (position + (start - from)).checked_add(length)?);
        }
        keep(from..u32::MAX, position);
        Some((pieces, holes)).filter(|(pieces, _)| !pieces.is_empty())
    }
}

fn index_at(pieces: &[Piece], position: u32) -> usize {
    pieces.partition_point(|piece| piece.position <= position).saturating_sub(1)
}

fn widened(piece: Piece, by: u32) -> Range<u32> {
    piece.position.saturating_sub(by)..(piece.position + piece.length).saturating_add(by)
}

/// The parts of pieces that lie in a range of positions.
fn within(pieces: &[Piece], range: Range<u32>) -> impl Iterator<Item = Piece> {
    let near = pieces[index_at(pieces, range.start)..].iter().take_while(move |piece| piece.position < range.end);
    near.filter_map(move |piece| {
        let (start, end) = (piece.position.max(range.start), (piece.position + piece.length).min(range.end));
        (start < end).then(|| Piece {
            position: start,
            number: piece.number + (start - piece.position),
            length: end - start,
        })
    })
}

fn share_stamps(one: Piece, other: Piece) -> bool {
    let ahead = other.number.wrapping_sub(one.number) % STAMPS;
    ahead < one.length || STAMPS - ahead < other.length
}

fn are_distinct(mut pieces: Vec<Piece>) -> bool {
    pieces.sort_unstable_by_key(|piece| piece.number % STAMPS);
    pieces.len() < 2 || pieces.iter().zip(pieces.iter().cycle().skip(1)).all(|(&one, &next)| !share_stamps(one, next))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn replaced(numbering: &Numbering, old: Range<usize>, new_length: usize) -> Option<Numbering> {
        numbering.edited(&[Replacement { old, new_length }])
    }

    #[test]
    fn bytes_keep_their_numbers_through_an_edit() {
        let edited = replaced(&Numbering::new(10), 3..5, 4).unwrap();
        let numbers: Vec<u32> = (0..=12).map(|position| edited.number(position)).collect();
        assert_eq!(numbers, [0, 1, 2, 11, 12, 13, 14, 5, 6, 7, 8, 9, 10]);
        assert_eq!(
            [2, 3, 5, 10, 14, 15].map(|number| edited.position(number)),
            [Some(2), None, Some(7), Some(12), Some(6), None]
        );
    }

    #[test]
    fn stamps_stay_unambiguous_in_a_long_file() {
        let mut numbering = Numbering::new(3_000_000);
        for step in 0..300 {
            let at = 1_400_000 + step * 997;
            numbering = replaced(&numbering, at..at + 3, 20).unwrap();
            for position in [at - CLEARANCE as usize / 4, at - 1, at, at + 19, at + 20] {
                let number = numbering.number(position);
                assert_eq!(numbering.trace(at + CLEARANCE as usize / 2, number % STAMPS), Some(number));
            }
        }
    }

    #[test]
    fn a_deletion_that_brings_equal_stamps_together_is_refused() {
        assert!(replaced(&Numbering::new(3_000_000), 1000..STAMPS as usize + 500, 0).is_none());
    }
}
