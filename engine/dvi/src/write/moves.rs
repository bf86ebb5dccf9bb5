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

use rustc_hash::FxHashMap;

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
    pub fn write(&mut self, bytes: &mut Vec<u8>, distance: i32, may_rewrite: impl FnOnce(u32) -> bool) {
        let new = Move { offset: bytes.len() as u32, distance };
        let plain = self.plain;
        let is_plain = |offset: u32| (plain..plain + 4).contains(&bytes[offset as usize]);
        let [first, second] = self.registers.each_mut().map(|register| register.source(distance, is_plain));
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
    fn write_plain(&mut self, bytes: &mut Vec<u8>, new: Move) {
        let length = (new.distance.unsigned_abs().checked_ilog2().unwrap_or(0) as usize + 1) / 8 + 1;
        let length = length.min(4);
        bytes.push(self.plain + length as u8 - 1);
        bytes.extend_from_slice(&new.distance.to_be_bytes()[4 - length..]);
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
    /// The plain moves that could load it, in order, each with the index of the one before of the same distance.
    candidates: Vec<(Move, Option<u32>)>,
    /// The index of the last candidate of each distance.
    by_distance: FxHashMap<i32, u32>,
}

impl Register {
    fn new(opcode: u8) -> Register {
        Register { opcode, uses: Vec::new(), candidates: Vec::new(), by_distance: FxHashMap::default() }
    }

    /// The offset of the move through which this register could hold `distance` now.
    #[inline]
    fn source(&mut self, distance: i32, is_plain: impl Fn(u32) -> bool) -> Option<u32> {
        let latest = self.uses.last().copied();
        let candidate = self.candidate(distance, is_plain);
        let candidate = candidate.filter(|&offset| latest.is_none_or(|used| used.offset < offset));
        candidate.or(latest.filter(|used| used.distance == distance).map(|used| used.offset))
    }

    /// Drops from the index, on the way, the candidates that the other register has taken.
    #[inline]
    fn candidate(&mut self, distance: i32, is_plain: impl Fn(u32) -> bool) -> Option<u32> {
        loop {
            let (found, earlier) = self.candidates[*self.by_distance.get(&distance)? as usize];
            if is_plain(found.offset) {
                return Some(found.offset);
            }
            self.set_last(distance, earlier);
        }
    }

    fn reuse(&mut self, bytes: &mut Vec<u8>, source: u32, new: Move) {
        self.withdraw_from(source);
        self.uses.push(new);
        bytes.push(self.opcode);
    }

    fn offer(&mut self, new: Move) {
        let earlier = self.by_distance.insert(new.distance, self.candidates.len() as u32);
        self.candidates.push((new, earlier));
    }

    #[inline]
    fn withdraw_from(&mut self, offset: u32) {
        while let Some((withdrawn, earlier)) = self.candidates.pop_if(|(found, _)| found.offset >= offset) {
            self.set_last(withdrawn.distance, earlier);
        }
    }

    fn set_last(&mut self, distance: i32, index: Option<u32>) {
        match index {
            Some(index) => self.by_distance.insert(distance, index),
            None => self.by_distance.remove(&distance),
        };
    }
}
