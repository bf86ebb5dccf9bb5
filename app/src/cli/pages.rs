//! The value of `--pages`.

use std::ops::RangeInclusive;

use anyhow::{Context, Result};

/// Page numbers, counted from 1 as shipped.
pub struct Pages(Vec<RangeInclusive<usize>>);

impl Pages {
    pub fn parse(text: &str) -> Result<Pages> {
        let ranges: Option<_> = text.split(',').map(range).collect();
        ranges
            .map(Pages)
            .with_context(|| format!("--pages takes pages from 1, such as 3, 1-12, 5- or 1,4-6, not `{text}`"))
    }

    pub fn contains(&self, number: usize) -> bool {
        self.0.iter().any(|range| range.contains(&number))
    }
}

fn range(text: &str) -> Option<RangeInclusive<usize>> {
    let (first, last) = match text.trim().split_once('-') {
        Some(("", last)) => (1, last.parse().ok()?),
        Some((first, "")) => (first.parse().ok()?, usize::MAX),
        Some((first, last)) => (first.parse().ok()?, last.parse().ok()?),
        None => text.trim().parse().ok().map(|page| (page, page))?,
    };
    (1 <= first && first <= last).then_some(first..=last)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_may_be_open_and_listed() {
        let pages = Pages::parse("-2, 4,6-7,9-").unwrap();
        assert_eq!((1..=10).filter(|&page| pages.contains(page)).collect::<Vec<_>>(), [1, 2, 4, 6, 7, 9, 10]);
        for text in ["", "0", "3-2", "-", "a", "1,,2"] {
            assert!(Pages::parse(text).is_err(), "{text}");
        }
    }
}
