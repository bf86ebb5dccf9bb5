//! A character that means something to TeX, typed where the character itself was meant.

use quoin_boxes::Diagnostic as Report;

use crate::{Adviser, Cure, Diagnosis, Tier, site::Site};

/// How each error begins, the character, and what that is for.
const MISUSES: [(&str, u8, &str); 3] = [
    ("Missing $ inserted", b'_', "makes a subscript, which only a formula can have"),
    ("Misplaced alignment tab", b'&', "parts the cells of a table, and there is no table here"),
    ("You can't use `macro parameter character", b'#', "stands for an argument, which only a definition can have"),
];

pub(super) fn special(adviser: &Adviser, report: &Report) -> Option<Diagnosis> {
    let (_, byte, purpose) = MISUSES.into_iter().find(|(start, ..)| report.message.starts_with(start))?;
    let sites = [report.span, report.end].into_iter().filter_map(|span| adviser.site(span));
    let site: Site = { sites }.find(|site: &Site| site.text[site.at] == byte)?;
    let (character, escaped): (char, String) = (byte.into(), format!("\\{}", char::from(byte)));
    let mut diagnosis: Diagnosis =
        Diagnosis::because(format!("The {character} {purpose}.")).at(&site, site.at..site.at + 1);
    adviser.offer(&mut diagnosis, Tier::Cause, || {
        let word = (site.at..site.text.len()).take_while(|&at: &usize| !site.text[at].is_ascii_whitespace());
        let places = word.filter(|&at: &usize| site.text[at] == byte && !site.text[..at].ends_with(b"\\"));
        let advice: String = format!("Write {escaped} for the character itself.");
        [Cure::new(advice, &escaped, places.map(|at: usize| site.insert(at, "\\")).collect())]
    });
    Some(diagnosis)
}
