//! Chooses the moves that use DVI's registers, as TeX chooses them (TeX §607–615).
//!
//! A move is first written plainly. When its distance comes up again, the earlier move is rewritten to load a
//! register as well, and the new one takes a single byte. So a register can serve a distance in two ways:
//!
//! - its latest use has that distance; or
//! - a plain move of that distance comes after its latest use, and no reuse of the register has spanned that move.
//!
//! Of the two registers, the one with the later such move wins, and the first on a tie. Moves inside a box are
//! forgotten when it ends. Searching back through all moves, as TeX does, is quadratic in the length of a list; but
//! both kinds of move come and go in stack order, so an index by distance finds the same one in constant time.

use crate::opcode::*;

/// The moves along one axis that later ones may draw on.
pub struct Moves {
    /// The opcode of a plain move with a one-byte distance.
    plain: u8,
    registers: [Register; 2],
}

impl Moves {
    pub fn horizontal() -> Moves {
        Moves { plain: RIGHT1, registers: [W0, X0].map(Register::new) }
    }

    pub fn vertical() -> Moves {
        Moves { plain: DOWN1, registers: [Y0, Z0].map(Register::new) }
    }

    /// Appends a move. `may_rewrite` is asked before the opcode at an offset is changed.
    #[inline]
    pub fn write(&mut self, bytes: &mut Vec<u8>, distance: i32, may_rewrite: impl FnOnce(u32) -> bool) {
        let new = Move { offset: bytes.len() as u32, distance };
        let plain = self.plain;
        let is_plain = |offset: u32| (plain..plain + 4).contains(&bytes[offset as usize]);
        let [first, second] = &mut self.registers;
        let (first, second) = (first.source(distance, is_plain), second.source(distance, is_plain));
        let register = &mut self.registers[usize::from(second > first)];
        match first.max(second) {
            Some(offset) if !is_plain(offset) => register.reuse(bytes, offset, new),
            Some(offset) if may_rewrite(offset) => {
                bytes[offset as usize] += register.opcode + 1 - plain;
                register.uses.push(Move { offset, distance });
                register.reuse(bytes, offset, new);
            }
            _ => self.write_plain(bytes, new),
        }
    }

    /// TeX goes by the magnitude, so -128 takes two bytes.
    #[inline(always)]
    fn write_plain(&mut self, bytes: &mut Vec<u8>, new: Move) {
        let length = (new.distance.unsigned_abs().checked_ilog2().unwrap_or(0) as usize + 1) / 8 + 1;
        let length = length.min(4);
        let [a, b, c, d] = (new.distance << (8 * (4 - length))).to_be_bytes();
        bytes.extend_from_slice(&[self.plain + length as u8 - 1, a, b, c, d]);
        bytes.truncate(new.offset as usize + 1 + length);
        for register in &mut self.registers {
            register.offer(new);
        }
    }

    #[inline]
    pub fn forget_from(&mut self, offset: u32) {
        for register in &mut self.registers {
            register.withdraw_from(offset);
            while register.uses.pop_if(|used| used.offset >= offset).is_some() {}
        }
    }
}

#[derive(Clone, Copy)]
struct Move {
    offset: u32,
    distance: i32,
}

struct Register {
    /// Moves by the register. The next four load it.
    opcode: u8,
    /// The moves that load or reuse it, in order.
    uses: Vec<Move>,
    /// The plain moves that could load it, in order, each with the number of the one before in its bucket.
    candidates: Vec<(Move, u32)>,
    /// The number of each bucket's last candidate, counted from 1. There are never fewer buckets than candidates.
    buckets: Vec<u32>,
}

impl Register {
    fn new(opcode: u8) -> Register {
        Register { opcode, uses: Vec::new(), candidates: Vec::new(), buckets: vec![0; 128] }
    }

    #[inline]
    fn bucket(&self, distance: i32) -> usize {
        ((u64::from((distance as u32).wrapping_mul(0x9E37_79B1)) * self.buckets.len() as u64) >> 32) as usize
    }

    /// The offset of the move through which this register could hold `distance` now.
    #[inline(always)]
    fn source(&mut self, distance: i32, is_plain: impl Fn(u32) -> bool) -> Option<u32> {
        let (latest, bucket) = (self.uses.last().copied(), self.bucket(distance));
        let (mut number, mut later) = (self.buckets[bucket], None::<usize>);
        while let Some(&(found, earlier)) = self.candidates.get((number as usize).wrapping_sub(1))
            && latest.is_none_or(|used| used.offset < found.offset)
        {
            if !is_plain(found.offset) {
                // The other register has taken it, so it leaves the bucket.
                *later.map_or(&mut self.buckets[bucket], |later| &mut self.candidates[later].1) = earlier;
            } else if found.distance == distance {
                return Some(found.offset);
            } else {
                later = Some(number as usize - 1);
            }
            number = earlier;
        }
        latest.filter(|used| used.distance == distance).map(|used| used.offset)
    }

    #[inline]
    fn reuse(&mut self, bytes: &mut Vec<u8>, source: u32, new: Move) {
        self.withdraw_from(source);
        self.uses.push(new);
        bytes.push(self.opcode);
    }

    #[inline]
    fn offer(&mut self, new: Move) {
        if self.candidates.len() == self.buckets.len() {
            self.add_buckets();
        }
        let bucket = self.bucket(new.distance);
        let earlier = std::mem::replace(&mut self.buckets[bucket], self.candidates.len() as u32 + 1);
        self.candidates.push((new, earlier));
    }

    #[cold]
    #[inline(never)]
    fn add_buckets(&mut self) {
        self.buckets = vec![0; 4 * self.buckets.len()];
        std::mem::take(&mut self.candidates).into_iter().for_each(|(candidate, _)| self.offer(candidate));
    }

    #[inline]
    fn withdraw_from(&mut self, offset: u32) {
        while let Some((withdrawn, earlier)) = self.candidates.pop_if(|(found, _)| found.offset >= offset) {
            let bucket = self.bucket(withdrawn.distance);
            self.buckets[bucket] = earlier;
        }
    }
}
