//! How much a document may ask of its host. The engine has its own limits on work and pages.

use std::{
    ops::Add,
    time::{Duration, Instant},
};

use quoin_persist::Persist;
use quoin_tex::Excess;

const MEGABYTE: u64 = 1 << 20;

/// What a pass has asked for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Persist)]
pub struct Usage {
    pub log_bytes: u64,
    /// To `\openout`'s files.
    pub written_bytes: u64,
    pub dvi_bytes: u64,
    pub files_created: u64,
    pub files_sought: u64,
    pub diagnostics: u64,
}

impl Usage {
    /// For a host that keeps it all in memory.
    pub(crate) const MOST_IN_MEMORY: Usage = Usage {
        log_bytes: 128 * MEGABYTE,
        written_bytes: 128 * MEGABYTE,
        dvi_bytes: 256 * MEGABYTE,
        files_created: 20_000,
        files_sought: 200_000,
        diagnostics: 100_000,
    };
    pub const MOST_ON_DISK: Usage = Usage {
        log_bytes: 1024 * MEGABYTE,
        written_bytes: 512 * MEGABYTE,
        dvi_bytes: 1024 * MEGABYTE,
        diagnostics: 1_000_000,
        ..Usage::MOST_IN_MEMORY
    };
    /// What a page counts as that was too large to write. Finding that out takes about as long as writing so much.
    pub const REFUSED_PAGE_BYTES: u64 = 64 * MEGABYTE;

    /// The first thing that there is more of than in `most`.
    pub fn excess(&self, most: &Usage) -> Option<Excess> {
        let over = |of: fn(&Usage) -> u64, unit: u64, what, help| {
            (of(self) > of(most)).then(|| Excess::new(what, of(most) / unit, help))
        };
        let prints = r"A loop probably prints without end, or \tracingall is left on.";
        let (writes, ships) = ("A loop probably writes without end.", "A loop probably ships pages without end.");
        let (opens, errs) = ("A loop probably opens files without end.", "A loop probably repeats the same mistake.");
        None.or_else(|| over(|it| it.log_bytes, MEGABYTE, "megabytes of log", prints))
            .or_else(|| over(|it| it.written_bytes, MEGABYTE, "megabytes written to files", writes))
            .or_else(|| over(|it| it.dvi_bytes, MEGABYTE, "megabytes of DVI", ships))
            .or_else(|| over(|it| it.files_created, 1, "files opened for writing", opens))
            .or_else(|| over(|it| it.files_sought, 1, "files looked for", opens))
            .or_else(|| over(|it| it.diagnostics, 1, "errors and warnings", errs))
    }
}

impl Add for Usage {
    type Output = Usage;

    fn add(self, more: Usage) -> Usage {
        Usage {
            log_bytes: self.log_bytes + more.log_bytes,
            written_bytes: self.written_bytes + more.written_bytes,
            dvi_bytes: self.dvi_bytes + more.dvi_bytes,
            files_created: self.files_created + more.files_created,
            files_sought: self.files_sought + more.files_sought,
            diagnostics: self.diagnostics + more.diagnostics,
        }
    }
}

/// Watches the memory of the whole process during one pass.
///
/// Lists are shared between registers, checkpoints and pages, so no count of tokens or nodes could tell what they take
/// without slowing every one of them down. The system knows.
#[derive(Debug)]
pub struct MemoryGauge {
    last_reading: Instant,
    /// The least that has been read.
    floor: u64,
    most: u64,
}

impl MemoryGauge {
    /// This leaves room under 2 GB for a long list to double once more, and for the log and DVI file to be put together.
    const MOST: u64 = 1200 * MEGABYTE;
    /// A pass may add this much in any case. The window may still be showing the pages of one that met the limit.
    const ALLOWANCE: u64 = 256 * MEGABYTE;
    const INTERVAL: Duration = Duration::from_millis(10);

    /// For a pass that starts now.
    pub fn start() -> MemoryGauge {
        MemoryGauge::for_text(0)
    }

    /// The boxes of a book take some fifty times its text, and a very long one is no misbehaviour.
    pub(crate) fn for_text(bytes: usize) -> MemoryGauge {
        let most = (80 * bytes as u64).clamp(Self::MOST, 4 * Self::MOST);
        MemoryGauge { last_reading: Instant::now(), floor: u64::MAX, most }
    }

    /// The limit, if the process has gone beyond it. It asks the system only now and then.
    pub fn excess(&mut self) -> Option<Excess> {
        if self.last_reading.elapsed() < Self::INTERVAL {
            return None;
        }
        self.last_reading = Instant::now();
        self.judge(memory_stats::memory_stats()?.physical_mem as u64)
    }

    fn judge(&mut self, resident: u64) -> Option<Excess> {
        self.floor = self.floor.min(resident);
        let help = "A loop probably makes macros, boxes or pages without end.";
        (resident > self.most.max(self.floor + Self::ALLOWANCE))
            .then(|| Excess::new("megabytes of memory", self.most / MEGABYTE, help))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_book_of_ten_thousand_pages_may_take_more() {
        let mut gauge = MemoryGauge::for_text(45_000_000);
        let verdicts = [50, 2300, 4000].map(|megabytes| gauge.judge(megabytes * MEGABYTE).is_some());
        assert_eq!(verdicts, [false, false, true]);
    }

    #[test]
    fn a_pass_is_not_blamed_for_the_memory_of_the_one_before() {
        let verdicts = |readings: [u64; 3]| {
            let mut gauge = MemoryGauge::start();
            readings.map(|megabytes| gauge.judge(megabytes * MEGABYTE).is_some())
        };
        assert_eq!(verdicts([50, 1200, 1201]), [false, false, true]);
        assert_eq!(verdicts([1300, 1500, 1600]), [false, false, true]);
        assert_eq!(verdicts([1300, 100, 1300]), [false, false, true]);
    }
}
