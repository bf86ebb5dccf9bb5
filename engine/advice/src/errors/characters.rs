//! A character or a command that is out of place: mathematics in text, `&` outside a table, a `}` too many.

use std::ops::Range;

use quoin_boxes::Diagnostic as Report;

use super::formula::paragraph_ending_near;
use crate::{
    Adviser, Cure, Diagnosis, Edit, Tier,
    paragraph::{DISPLAYS, TABLES},
    site::Site,
    syntax::{Environment, Piece},
};

/// How each error begins, the character, and what that is for.
const MISUSES: [(&str, u8, &str); 4] = [
    ("Missing $ inserted", b'_', "makes a subscript, which only a formula can have"),
    ("Missing $ inserted", b'^', "makes a superscript, which only a formula can have"),
    ("Misplaced alignment tab", b'&', "parts the cells of a table, and there is no table here"),
    ("You can't use `macro parameter character", b'#', "stands for an argument, which only a definition can have"),
];

pub(super) fn special(adviser: &Adviser, report: &Report) -> Option<Diagnosis> {
    let site: Site = adviser.site(report.span.or(report.end))?;
    site.environment(|name: &str| DISPLAYS.contains(&name) || ["$", "\\("].contains(&name)).is_none().then_some(())?;
    if report.message.starts_with("Too many }") && site.text[site.at] == b'}' {
        let mut diagnosis: Diagnosis =
            Diagnosis::because("No { is open for this }.".to_owned()).at(&site, site.at..site.at + 1);
        adviser.offer(&mut diagnosis, Tier::Cause, || {
            [Cure::new("Take it away.", "", vec![site.replace(site.at..site.at + 1, "")])]
        });
        return Some(diagnosis);
    }
    let mut misuses = MISUSES.into_iter().filter(|(start, ..)| report.message.starts_with(start));
    let found = misuses.find_map(|(_, byte, purpose)| Some((character(&site, byte)?, byte, purpose)));
    let Some((site, byte, purpose)) = found else { return symbol(adviser, report, &site) };
    let (name, escaped): (char, String) = (byte.into(), format!("\\{}", char::from(byte)));
    let mut diagnosis: Diagnosis = Diagnosis::because(format!("The {name} {purpose}.")).at(&site, site.at..site.at + 1);
    let word: Range<usize> = word_at(&site);
    adviser.offer(&mut diagnosis, Tier::Cause, || {
        (byte == b'^' || byte == b'_' && site.at == word.start + 1).then(|| as_formula(&site, &word))
    });
    adviser.offer(&mut diagnosis, Tier::Cause, || {
        let paragraph: Range<usize> = paragraph_ending_near(&site);
        let mut places: Vec<usize> = in_text(&site, paragraph, byte).chain(in_text(&site, word, byte)).collect();
        places.sort_unstable();
        places.dedup();
        let edits: Vec<Edit> = places.into_iter().map(|at: usize| site.insert(at, "\\")).collect();
        (byte != b'^').then(|| Cure::new(format!("Write {escaped} for the character itself."), &escaped, edits))
    });
    Some(diagnosis)
}

/// The one at a place. An error in a frame has no exact place, so there it is the first in the frame's text.
fn character<'a>(site: &Site<'a>, byte: u8) -> Option<Site<'a>> {
    let frame: Option<Environment> = site.environment(|name: &str| name == "frame");
    let at: usize = if site.text[site.at] == byte { site.at } else { in_text(site, frame?.body, byte).next()? };
    Some(site.moved_to(at))
        .filter(|it: &Site| byte != b'&' || it.environment(|name: &str| TABLES.contains(&name)).is_none())
}

/// Where a character stands outside all formulas, tables and arguments.
fn in_text(site: &Site, bytes: Range<usize>, byte: u8) -> impl Iterator<Item = usize> {
    let is_text = move |&at: &usize| {
        let is_other =
            |name: &str| !name.starts_with(char::is_alphabetic) || DISPLAYS.contains(&name) || TABLES.contains(&name);
        let is_in_command: bool = at != site.at
            && site.syntax.commands_at(at).iter().any(|it| !it.name.starts_with("text") && it.name != "emph");
        !site.text[..at].ends_with(b"\\")
            && site.syntax.unread_at(at).is_none()
            && !is_in_command
            && site.moved_to(at).environment(is_other).is_none()
    };
    bytes.filter(move |&at: &usize| site.text[at] == byte).filter(is_text)
}

/// Without the punctuation around it.
fn word_at(site: &Site) -> Range<usize> {
    let start: usize = site.text[..site.at]
        .iter()
        .rposition(|it: &u8| it.is_ascii_whitespace() || b"({~".contains(it))
        .map_or(0, |it| it + 1);
    let is_part = |piece: &Piece| !piece.is_blank() && !matches!(piece, Piece::Byte(_, b'}' | b'~'));
    let end: usize = site
        .syntax
        .pieces(site.at..site.line().end)
        .take_while(is_part)
        .last()
        .map_or(site.at + 1, |it| it.bytes().end);
    start..end - site.text[site.at + 1..end].iter().rev().take_while(|byte: &&u8| b".,;:)?".contains(byte)).count()
}

fn as_formula(site: &Site, word: &Range<usize>) -> Cure {
    let formula: String = format!("${}$", site.quote(word.clone()));
    Cure::new(format!("Write it as a formula: {formula}."), formula, site.wrap(word, "$", "$"))
}

/// A command such as `\alpha`.
fn symbol(adviser: &Adviser, report: &Report, site: &Site) -> Option<Diagnosis> {
    let is_of_mathematics: bool =
        report.message.starts_with("Missing $ inserted") || report.message.ends_with("only in math mode");
    let command = site
        .syntax
        .commands_in(site.at..site.at + 1)
        .find(|it| is_of_mathematics && !["par", "item"].contains(&it.name))?;
    let mut diagnosis: Diagnosis =
        Diagnosis::because(format!("\\{} can only stand in a formula.", command.name)).at(site, command.whole);
    adviser.offer(&mut diagnosis, Tier::Cause, || [as_formula(site, &word_at(site))]);
    Some(diagnosis)
}
