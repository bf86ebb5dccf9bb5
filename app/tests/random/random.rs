//! Numbers that a seed decides, the same on every machine.

use std::{env, ops::Range};

pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % limit
    }

    pub fn one_of<'a, T>(&mut self, choices: &'a [T]) -> &'a T {
        &choices[self.below(choices.len())]
    }

    /// One of the alternatives that bars divide.
    pub fn pick<'a>(&mut self, choices: &'a str) -> &'a str {
        choices.split('|').nth(self.below(choices.split('|').count())).unwrap()
    }
}

/// Those of `QUOIN_SEEDS`, such as `0..20000`, or else the first few.
pub fn seeds(usual_count: u64) -> Range<u64> {
    let Ok(range) = env::var("QUOIN_SEEDS") else { return 0..usual_count };
    let ends = range.split_once("..").and_then(|(start, end)| Some(start.parse().ok()?..end.parse().ok()?));
    ends.filter(|seeds| !seeds.is_empty()).expect("QUOIN_SEEDS must be a range such as 0..20000")
}
