//! A `$` that is never closed. Each later one in its paragraph then means its opposite, so the last is seldom to blame.

use std::ops::Range;

use quoin_boxes::Diagnostic as Report;

use super::unclosed::rest_of_paragraph;
use crate::{
    Adviser, Cure, Diagnosis, Edit, Tier,
    site::Site,
    syntax::{Piece, line_end, line_start},
};

const SHORT_WORDS: &str = "an as at be by if in is it of on or so to we de la le et en un zu im es";
const SYMPTOMS: [&str; 5] =
    ["Missing $ inserted", "forgotten $", "in math mode", "Display math should end", "Bad math environment"];

pub(super) fn unclosed(adviser: &Adviser, report: &Report) -> Option<Diagnosis> {
    SYMPTOMS.iter().find(|symptom: &&&str| report.message.contains(**symptom))?;
    let site: Site = adviser.site(report.span.or(report.end))?;
    let paragraph: Range<usize> = paragraph_ending_near(&site);
    let is_formula = |it: &&Range<usize>| {
        paragraph.contains(&it.start) && [&b"\\("[..], b"\\[", b"$$"].contains(&&site.text[(*it).clone()])
    };
    let bracket: Option<Range<usize>> = site.syntax.unclosed().iter().find(is_formula).cloned();
    let opener: Range<usize> = bracket.or_else(|| unpaired_dollar(&site, &paragraph).map(|at: usize| at..at + 1))?;
    let (site, mark): (Site, &str) = (site.moved_to(opener.start), &site.slice(opener.clone()));
    let closer: String = mark.replace('(', ")").replace('[', "]");
    let is_closing: bool = mark == "$"
        && site.text[..opener.start].last().is_some_and(|it: &u8| !it.is_ascii_whitespace() && !b"({[~".contains(it))
        && site.text.get(opener.end).is_none_or(|it: &u8| it.is_ascii_whitespace() || b".,;:)".contains(it));
    if is_closing {
        return Some(never_opened(adviser, &site, &paragraph));
    }
    let cause: String =
        format!("The formula that this {mark} opens is never closed, so the text after it is set as mathematics.");
    let mut diagnosis: Diagnosis = Diagnosis::because(cause).at(&site, opener.clone());
    adviser.offer(&mut diagnosis, Tier::Cause, || {
        let prices: Vec<Edit> =
            paragraph.clone().filter(|&at: &usize| is_price(&site, at)).map(|at| site.insert(at, "\\")).collect();
        is_price(&site, opener.start).then(|| Cure::new("If a dollar sign is meant, write \\$.", "\\$", prices))
    });
    adviser.offer(&mut diagnosis, Tier::Cause, || {
        let is_closer =
            |piece: &&Piece| mark != "$" && (piece.is_command(&[")", "]"]) || matches!(piece, Piece::Byte(_, b'$')));
        let wrong: Option<Range<usize>> = rest_of_paragraph(&site, opener.end).iter().find(is_closer).map(Piece::bytes);
        let end: Range<usize> = wrong.or_else(|| end_of_mathematics(&site, opener.end).map(|end: usize| end..end))?;
        let advice: String = format!("Close the formula after “{}”.", site.quote(opener.end..end.start));
        Some(Cure::new(advice, &closer, vec![site.replace(end, &closer)]))
    });
    Some(diagnosis)
}

/// A `$` before a number that stands alone.
fn is_price(site: &Site, at: usize) -> bool {
    let Some(rest) = site.text[at..].strip_prefix(b"$").filter(|_| !site.text[..at].ends_with(b"\\")) else {
        return false;
    };
    let word: &[u8] = rest.split(u8::is_ascii_whitespace).next().unwrap_or_default();
    word.first().is_some_and(u8::is_ascii_digit)
        && word.iter().all(|byte: &u8| byte.is_ascii_digit() || b".,;)".contains(byte))
}

fn never_opened(adviser: &Adviser, site: &Site, paragraph: &Range<usize>) -> Diagnosis {
    let cause: String = "This $ closes a formula that was never opened.".to_owned();
    let mut diagnosis: Diagnosis = Diagnosis::because(cause).at(site, site.at..site.at + 1);
    adviser.offer(&mut diagnosis, Tier::Cause, || {
        let start: usize = site.syntax.groups_at(site.at).next().map_or(paragraph.start, |group| group.start + 1);
        let pieces: Vec<Piece> = site.syntax.pieces(start.max(site.line().start)..site.at).collect();
        let terms = pieces.rsplit(Piece::is_blank).filter(|term: &&[Piece]| !term.is_empty());
        let first: usize = terms.take_while(|term: &&[Piece]| !is_word(site, term)).last()?[0].bytes().start;
        Some(Cure::new(format!("Open it before “{}”.", site.quote(first..site.at)), "$", vec![site.insert(first, "$")]))
    });
    diagnosis
}

/// The lines around a place that have no blank one between them. From a blank line, those before it. They end
/// with the frame or the document.
pub(super) fn paragraph_ending_near(site: &Site) -> Range<usize> {
    let text: &[u8] = site.text;
    let is_blank = |line: &Range<usize>| text[line.clone()].trim_ascii().is_empty();
    let step = |at: usize| 1 + usize::from(text[at..].starts_with(b"\r\n"));
    let previous = |line: &Range<usize>| {
        let end: usize = line.start.checked_sub(1 + usize::from(text[..line.start].ends_with(b"\r\n")))?;
        Some(line_start(text, end)..end)
    };
    let next = |line: &Range<usize>| {
        Some(line.end + step(line.end)).filter(|&at| at < text.len()).map(|at| at..line_end(text, at))
    };
    let earlier = std::iter::successors(previous(&site.line()), previous).take_while(|line| !is_blank(line));
    let later = std::iter::successors(Some(site.line()), next).take_while(|line| !is_blank(line));
    let outer: Range<usize> =
        site.environment(|name: &str| ["frame", "document"].contains(&name)).map_or(0..text.len(), |it| it.body);
    let end: usize = later.last().unwrap_or(site.line()).end.min(outer.end);
    earlier.last().unwrap_or(site.line()).start.max(outer.start).min(end)..end
}

/// In the first group that has an odd number of them: the first that would open a formula full of prose, or else the
/// last.
fn unpaired_dollar(site: &Site, paragraph: &Range<usize>) -> Option<usize> {
    let is_single = |&at: &usize| {
        let is_escaped: bool = site.text[..at].iter().rev().take_while(|byte: &&u8| **byte == b'\\').count() % 2 == 1;
        site.text[at] == b'$' && !is_escaped && site.syntax.unread_at(at).is_none()
    };
    let group = |at: &usize| site.syntax.groups_at(*at).next().map(|group: &Range<usize>| group.start);
    let mut all: Vec<usize> = paragraph.clone().filter(is_single).collect();
    all.sort_by_key(group);
    let dollars: &[usize] =
        all.chunk_by(|one: &usize, other: &usize| group(one) == group(other)).find(|it| it.len() % 2 == 1)?;
    let holds_prose = |pair: &&[usize]| {
        let pieces: Vec<Piece> = site.syntax.pieces(pair[0] + 1..pair[1]).collect();
        let words: usize = pieces.split(Piece::is_blank).filter(|word: &&[Piece]| is_word(site, word)).count();
        words > 1 || words == 1 && pieces.last().is_some_and(Piece::is_blank)
    };
    let last: usize = *dollars.last()?;
    Some(dollars.chunks_exact(2).find(holds_prose).map_or(last, |pair: &[usize]| pair[0]))
}

/// Letters, and nothing else but punctuation. Most pairs of letters are products, such as `dx`.
fn is_word(site: &Site, pieces: &[Piece]) -> bool {
    let is_letter =
        |piece: &&Piece| matches!(piece, Piece::Byte(_, byte) if byte.is_ascii_alphabetic() || !byte.is_ascii());
    let letters: usize = pieces.iter().take_while(is_letter).count();
    let is_short_word =
        || SHORT_WORDS.split(' ').any(|word: &str| site.text[pieces[0].bytes().start..].starts_with(word.as_bytes()));
    (letters > 2 || letters == 2 && is_short_word()) && pieces[letters..].iter().all(is_punctuation)
}

fn is_punctuation(piece: &Piece) -> bool {
    matches!(piece, Piece::Byte(_, b'.' | b',' | b';' | b':' | b'?'))
}

/// Before the first word that follows it, and before any punctuation there.
fn end_of_mathematics(site: &Site, from: usize) -> Option<usize> {
    let pieces: Vec<Piece> = rest_of_paragraph(site, from);
    let terms = pieces.split(Piece::is_blank).filter(|term: &&[Piece]| !term.is_empty()).enumerate();
    let is_mathematics = |(index, term): &(usize, &[Piece])| {
        *index == 0 || !is_word(site, term) && site.text[term[0].bytes().start] != b'$'
    };
    let (_, last): (usize, &[Piece]) = terms.take_while(is_mathematics).last()?;
    Some(last.iter().rfind(|piece: &&Piece| !is_punctuation(piece))?.bytes().end)
}
