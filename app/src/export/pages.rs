//! A choice of pages, as `--pages` spells it.

use std::ops::RangeInclusive;

use anyhow::{Context, Result, ensure};

/// Page numbers, counted from 1 as shipped.
pub struct Pages(Vec<RangeInclusive<usize>>);

impl Pages {
    pub fn parse(text: &str) -> Result<Pages> {
        let ranges: Option<_> = text.split(',').map(range).collect();
        ranges
            .map(Pages)
            .with_context(|| format!("--pages takes pages from 1, such as 3, 1-12, 5- or 1,4-6, not `{text}`"))
    }

    /// Those that a document of `count` pages has, in order. It is an error if there are none.
    pub fn numbers(&self, count: usize) -> Result<Vec<usize>> {
        let numbers: Vec<usize> = (1..=count).filter(|page| self.0.iter().any(|range| range.contains(page))).collect();
        ensure!(!numbers.is_empty(), "--pages selects nothing: the last page is {count}");
        Ok(numbers)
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
        assert_eq!(pages.numbers(10).unwrap(), [1, 2, 4, 6, 7, 9, 10]);
        for text in ["", "0", "3-2", "-", "a", "1,,2"] {
            assert!(Pages::parse(text).is_err(), "{text}");
        }
    }
}
