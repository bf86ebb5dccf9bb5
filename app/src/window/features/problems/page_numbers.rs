//! A problem's words, with the pages that they name under their printed numbers.

use quoin_live::{Diagnostic, FindingKind, Kind};

use crate::window::{document::PageNames, widgets::wording::headline};

pub fn message(diagnostic: &Diagnostic, names: PageNames) -> String {
    as_printed(&headline(&diagnostic.message), diagnostic.kind, names)
}

/// Only the finding about a float that moved counts pages by position. LaTeX's own warnings have `\thepage`.
pub fn as_printed(text: &str, kind: Kind, names: PageNames) -> String {
    match kind {
        Kind::Finding(FindingKind::FloatMoved) => renumbered(text, |page: usize| names.of(page)),
        _ => text.to_owned(),
    }
}

fn renumbered(text: &str, name_of: impl Fn(usize) -> String) -> String {
    let words: Vec<&str> = text.split(' ').collect();
    let renamed = |(index, word): (usize, &&str)| {
        let is_page: bool = matches!(words[..index], [.., "page" | "pages"] | [.., "pages", _, "and" | "to"]);
        let digits: &str = word.trim_end_matches([',', '.']);
        let page: Option<usize> = digits.parse::<usize>().ok().filter(|_| is_page).and_then(|it| it.checked_sub(1));
        page.map_or_else(|| (*word).to_owned(), |page: usize| name_of(page) + &word[digits.len()..])
    };
    words.iter().enumerate().map(renamed).collect::<Vec<String>>().join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_numbers_of_pages_change() {
        let text = "It is 3 high. On page 1, only 2 of the page were left. On pages 2 to 4, 5 and 6 came first.";
        let shown = "It is 3 high. On page A-0, only 2 of the page were left. On pages A-1 to A-3, 5 and 6 came first.";
        assert_eq!(renumbered(text, |page| format!("A-{page}")), shown);
    }
}
