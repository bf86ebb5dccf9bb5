//! Finds the number that is printed on each page.
//!
//! hyperref lists them as page labels. Without it, TeX keeps only the counter, so the page's head and foot are searched for
//! how that is spelt. A page that shows no number is numbered like its neighbours.

use std::collections::{BTreeMap, HashMap};

use quoin_live::PageSource;
use quoin_render::{Object, PageText};

use crate::window::page_lines::{self, Numbering};

/// From a catalog's `/PageLabels` (ISO 32000, 12.4.2).
pub fn from_labels(labels: &Object, pages: usize) -> Option<Vec<String>> {
    let items: &[Object] = labels.dictionary()?.get("Nums")?.array()?;
    let ranges = items.as_chunks().0.iter().map(|[first, style]| Some((first.number()? as usize, style.dictionary()?)));
    let ranges: BTreeMap<usize, _> = ranges.collect::<Option<_>>()?;
    let name = |page: usize| {
        let (&first, style) = ranges.range(..=page).next_back()?;
        let numbering: Option<Numbering> = match style.get("S").and_then(Object::name) {
            Some("D") => Some(Numbering::Arabic(String::new())),
            Some("r") => Some(Numbering::Roman),
            Some("R") => Some(Numbering::CapitalRoman),
            Some("a") => Some(Numbering::Letter),
            Some("A") => Some(Numbering::CapitalLetter),
            _ => None,
        };
        let count: f64 = style.get("St").and_then(Object::number).unwrap_or(1.0) + (page - first) as f64;
        let number: String = numbering.map(|it: Numbering| it.spell(count as i32)).unwrap_or_default();
        Some(style.get("P").map(text_of).unwrap_or_default() + &number)
    };
    Some((0..pages).map(|page: usize| name(page).unwrap_or_default()).collect())
}

fn text_of(object: &Object) -> String {
    match object {
        Object::String(bytes) if let Some(units) = bytes.strip_prefix(b"\xfe\xff") => {
            String::from_utf16_lossy(&units.as_chunks().0.iter().copied().map(u16::from_be_bytes).collect::<Vec<u16>>())
        }
        Object::String(bytes) => String::from_utf8_lossy(bytes).into_owned(),
        _ => String::new(),
    }
}

/// How the pages of the last run spell their counters, by their content and counter.
#[derive(Default)]
pub struct PrintedNumbers(HashMap<(u64, i32), Option<Numbering>>);

impl PrintedNumbers {
    /// Empty for a page of which nothing is known.
    pub fn read(&mut self, pages: &[PageSource], mut text_of: impl FnMut(&PageSource) -> PageText) -> Vec<String> {
        let keys: Vec<(u64, i32)> =
            pages.iter().map(|page: &PageSource| (page.content_hash(), page.counts()[0])).collect();
        let mut look_up = |(page, key): (&PageSource, &(u64, i32))| {
            let find = || Some(page_lines::folio(&page_lines::lines_of(&text_of(page)), key.1)?.1);
            self.0.entry(*key).or_insert_with(find).clone()
        };
        let mut styles: Vec<Option<Numbering>> = pages.iter().zip(&keys).map(&mut look_up).collect();
        self.0 = keys.iter().copied().zip(styles.clone()).collect();
        let forwards = (1..pages.len()).map(|page: usize| (page - 1, page));
        for (from, to) in forwards.clone().chain(forwards.rev().map(|(before, page)| (page, before))) {
            if styles[to].is_none() && i64::from(keys[to].1) - i64::from(keys[from].1) == to as i64 - from as i64 {
                styles[to] = styles[from].clone();
            }
        }
        styles
            .iter()
            .zip(keys)
            .map(|(style, (_, count))| style.as_ref().map(|it| it.spell(count)).unwrap_or_default())
            .collect()
    }
}
