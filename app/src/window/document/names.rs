//! The numbers that are printed on the pages, such as `iv`, `12` and `A-3`, and the pages that typed ones stand for.

use std::ops::RangeInclusive;

use quoin_live::PageSource;

/// Before a number, it asks for the page at that position in the file.
const POSITION_SIGN: char = '#';
const ROMAN: [(i32, &str); 13] = [
    (1000, "m"),
    (900, "cm"),
    (500, "d"),
    (400, "cd"),
    (100, "c"),
    (90, "xc"),
    (50, "l"),
    (40, "xl"),
    (10, "x"),
    (9, "ix"),
    (5, "v"),
    (4, "iv"),
    (1, "i"),
];
/// A larger number is written in digits.
const LARGEST_ROMAN: i32 = 9999;

/// Pages count from 0.
#[derive(Clone, Copy)]
pub struct PageNames<'a> {
    pub(super) pages: &'a [PageSource],
    /// As far as they have been read off the pages.
    pub(super) printed: &'a [String],
}

impl PageNames<'_> {
    pub fn of(self, page: usize) -> String {
        let count_of = |page: usize| Some(self.pages.get(page)?.counts()[0]);
        // A counter that is neither printed nor advanced numbers nothing.
        let advances =
            |count: &i32| [page.wrapping_sub(1), page + 1].map(count_of).iter().all(|it| *it != Some(*count));
        match (self.printed.get(page), count_of(page).filter(advances)) {
            (Some(name), _) if !name.is_empty() => name.clone(),
            (_, Some(count @ 1..)) => count.to_string(),
            // That is plain TeX's way to ask for roman numerals.
            (_, Some(count @ ..=-1)) => roman(count.saturating_neg()),
            _ => (page + 1).to_string(),
        }
    }

    /// What can be typed for just this page.
    pub fn unique(self, page: usize) -> String {
        Some(self.of(page))
            .filter(|it| self.named(it) == Some(page..=page))
            .unwrap_or(format!("{POSITION_SIGN}{}", page + 1))
    }

    /// The page with its neighbours of the same name, such as the overlays of a frame.
    pub fn namesakes(self, page: usize) -> RangeInclusive<usize> {
        let name: String = self.of(page);
        let is_same = |other: &usize| self.of(*other) == name;
        let first: usize = (0..page).rev().take_while(is_same).last().unwrap_or(page);
        first..=(page..self.pages.len()).take_while(is_same).last().unwrap_or(page)
    }

    /// A number that is printed on no page is a position.
    pub fn named(self, typed: &str) -> Option<RangeInclusive<usize>> {
        let typed: String = typed.trim().replace('–', "-");
        let position = |text: &str| text.parse::<usize>().ok()?.checked_sub(1).filter(|&it| it < self.pages.len());
        if let Some(number) = typed.strip_prefix(POSITION_SIGN) {
            return position(number).map(|page: usize| page..=page);
        }
        let names: Vec<String> = (0..self.pages.len()).map(|page: usize| self.of(page).replace('–', "-")).collect();
        // A title page is often a page 1 too, but few pages follow it in that numbering.
        let best = |is_meant: &dyn Fn(&String) -> bool| {
            let found = (0..names.len()).filter(|&page: &usize| is_meant(&names[page]));
            found.rev().max_by_key(|&page: &usize| self.run_from(page))
        };
        let page: Option<usize> = best(&|it| *it == typed).or_else(|| best(&|it| it.eq_ignore_ascii_case(&typed)));
        page.map(|page: usize| self.namesakes(page)).or_else(|| position(&typed).map(|page: usize| page..=page))
    }

    /// How many pages count on from this one.
    fn run_from(self, page: usize) -> usize {
        let counts_on = |pair: &&[PageSource]| pair[0].counts()[0].abs_diff(pair[1].counts()[0]) == 1;
        self.pages[page..].windows(2).take_while(counts_on).count()
    }

    /// The pages of a list such as `iv, 2-5, A-3-`, in the document's order, or a sentence on what is wrong with it.
    pub fn listed(self, typed: &str) -> Result<Vec<usize>, String> {
        let range = |text: &str| self.range(text).ok_or_else(|| self.complaint(text.trim()));
        let typed: &str = if typed.trim().is_empty() { "-" } else { typed };
        let ranges: Vec<RangeInclusive<usize>> = typed.split(',').map(range).collect::<Result<_, String>>()?;
        Ok((0..self.pages.len()).filter(|page: &usize| ranges.iter().any(|it| it.contains(page))).collect())
    }

    fn range(self, text: &str) -> Option<RangeInclusive<usize>> {
        let between = |(at, dash): (usize, &str)| {
            let (first, last): (&str, &str) = (text[..at].trim(), text[at + dash.len()..].trim());
            let first: usize = if first.is_empty() { 0 } else { *self.named(first)?.start() };
            let last: usize = if last.is_empty() { usize::MAX } else { self.named_or_last(last)? };
            (first <= last).then_some(first..=last)
        };
        self.named(text).or_else(|| text.match_indices(['-', '–']).find_map(between))
    }

    /// As [`PageNames::named`], but a number beyond the end is the last page.
    pub fn named_or_last(self, typed: &str) -> Option<usize> {
        let is_beyond: bool = typed.trim().parse::<usize>().is_ok_and(|number: usize| number > self.pages.len());
        self.named(typed).map(|it| *it.end()).or(self.pages.len().checked_sub(1).filter(|_| is_beyond))
    }

    pub fn complaint(self, typed: &str) -> String {
        let last: String = self.of(self.pages.len().saturating_sub(1));
        format!("There is no page “{typed}”. The pages go from {} to {last}.", self.of(0))
    }
}

/// In lower case.
pub fn roman(number: i32) -> String {
    if !(1..=LARGEST_ROMAN).contains(&number) {
        return number.to_string();
    }
    let spell = |rest: &mut i32, (value, letters): (i32, &str)| {
        let times: i32 = *rest / value;
        *rest -= times * value;
        Some(letters.repeat(times as usize))
    };
    ROMAN.into_iter().scan(number, spell).collect()
}
