//! Random numbers, which for a given seed are pdfTeX's.
//!
//! The algorithm is METAFONT's, which pdfTeX took over, and equal numbers leave no choice in it: the subtractive
//! generator with lags 24 and 55 (The Art of Computer Programming, §3.6), on fractions of 28 bits, with its seeding.
//! Numbers are made in batches of 55, and handed out from a batch's end.

use quoin_persist::Persist;

const ONE: i32 = 1 << 28;
const LAG: usize = 55;

#[derive(Clone, Debug, PartialEq, Persist)]
pub(crate) struct Random {
    seed: i32,
    batch: [i32; LAG],
    /// The index of the number that was drawn last.
    at: usize,
}

impl Random {
    pub(crate) fn new(seed: i32) -> Self {
        let seed = seed.saturating_abs();
        let mut random = Self { seed, batch: [0; LAG], at: 0 };
        let excess_bits = 4_u32.saturating_sub(seed.leading_zeros());
        let mut pair = (seed >> excess_bits, 1);
        for index in 0..LAG {
            pair = (pair.1, (pair.0 - pair.1).rem_euclid(ONE));
            random.batch[index * 21 % LAG] = pair.0;
        }
        (0..3).for_each(|_| random.refill());
        random
    }

    pub(crate) fn seed(&self) -> i32 {
        self.seed
    }

    fn refill(&mut self) {
        for index in 0..LAG {
            self.batch[index] = (self.batch[index] - self.batch[(index + 31) % LAG]).rem_euclid(ONE);
        }
        self.at = LAG - 1;
    }

    fn draw(&mut self) -> i64 {
        match self.at {
            0 => self.refill(),
            _ => self.at -= 1,
        }
        self.batch[self.at].into()
    }

    /// From zero up to `bound`, or down to it, without reaching it.
    pub(crate) fn uniform(&mut self, bound: i32) -> i32 {
        let value = rounded_quotient(i64::from(bound) * self.draw(), ONE.into()) as i32;
        if value == bound { 0 } else { value }
    }

    /// With mean 0 and deviation 65536, by the ratio of two uniform numbers (§3.4.1 of the same book).
    pub(crate) fn normal(&mut self) -> i32 {
        /// 65536 √(8/e).
        const SPREAD: i64 = 112_429;
        loop {
            let numerator = rounded_quotient(SPREAD * (self.draw() - i64::from(ONE / 2)), ONE.into());
            let denominator = self.draw();
            if numerator.abs() >= denominator {
                continue;
            }
            let ratio = rounded_quotient(numerator * i64::from(ONE), denominator);
            if (ratio as f64 / 65536.0).powi(2) <= -4.0 * (denominator as f64 / f64::from(ONE)).ln() {
                return ratio as i32;
            }
        }
    }
}

/// Halves go away from zero. The divisor is positive.
fn rounded_quotient(dividend: i64, divisor: i64) -> i64 {
    dividend.signum() * ((dividend.abs() + divisor / 2) / divisor)
}
