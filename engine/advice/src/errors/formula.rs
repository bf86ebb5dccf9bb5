//! A `$` that is never closed. Each later one in its paragraph then means its opposite, so the last is seldom to blame.

use std::ops::Range;

use quoin_boxes::Diagnostic as Report;

use super::unclosed::rest_of_paragraph;
use crate::{
    Adviser, Cure, Diagnosis, Tier,
    site::Site,
    syntax::{Piece, line_end, line_start},
};

const SYMPTOMS: [&str; 5] =
    ["Missing $ inserted", "forgotten $", "in math mode", "Display math should end", "Bad math environment"];

pub(super) fn unclosed(adviser: &Adviser, report: &Report) -> Option<Diagnosis> {
    SYMPTOMS.iter().find(|symptom: &&&str| report.message.contains(**symptom))?;
    let site: Site = adviser.site(report.span.or(report.end))?;
    let paragraph: Range<usize> = paragraph_ending_near(&site);
    let is_formula = |it: &&Range<usize>| {
        paragraph.contains(&it.start) && [&b"\\("[..], b"\\["].contains(&&site.text[(*it).clone()])
    };
    let bracket: Option<Range<usize>> = site.syntax.unclosed().iter().find(is_formula).cloned();
    let opener: Range<usize> = bracket.or_else(|| unpaired_dollar(&site, &paragraph).map(|at: usize| at..at + 1))?;
    let (site, mark): (Site, &str) = (site.moved_to(opener.start), &site.slice(opener.clone()));
    let closer: String = mark.replace('(', ")").replace('[', "]");
    let cause: String =
        format!("The formula that this {mark} opens is never closed, so the text after it is set as mathematics.");
    let mut diagnosis: Diagnosis = Diagnosis::because(cause).at(&site, opener.clone());
    let is_price: bool = mark == "$"
        && site.text[opener.end..].split(u8::is_ascii_whitespace).next().is_some_and(|word: &[u8]| {
            word.first().is_some_and(u8::is_ascii_digit)
                && word.iter().all(|byte: &u8| byte.is_ascii_digit() || b".,;".contains(byte))
        });
    let price: Cure = Cure::new("If a dollar sign is meant, write \\$.", "\\$", vec![site.insert(opener.start, "\\")]);
    adviser.offer(&mut diagnosis, Tier::Cause, || is_price.then_some(price));
    adviser.offer(&mut diagnosis, Tier::Cause, || {
        let end: Option<usize> = end_of_mathematics(&site, opener.end);
        let advice = |end: usize| format!("Close the formula after “{}”.", site.quote(opener.end..end));
        end.map(|end: usize| Cure::new(advice(end), &closer, vec![site.insert(end, &closer)]))
    });
    Some(diagnosis)
}

/// The lines around a place that have no blank one between them. From a blank line, those before it.
fn paragraph_ending_near(site: &Site) -> Range<usize> {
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
    earlier.last().unwrap_or(site.line()).start..later.last().unwrap_or(site.line()).end
}

/// If their number is odd: the first that would open a formula full of prose, or else the last.
fn unpaired_dollar(site: &Site, paragraph: &Range<usize>) -> Option<usize> {
    let is_single = |&at: &usize| {
        let is_escaped: bool = site.text[..at].iter().rev().take_while(|byte: &&u8| **byte == b'\\').count() % 2 == 1;
        site.text[at] == b'$' && !is_escaped && site.syntax.unread_at(at).is_none()
    };
    let dollars: Vec<usize> = paragraph.clone().filter(is_single).collect();
    let holds_prose = |pair: &&[usize]| {
        let pieces: Vec<Piece> = site.syntax.pieces(pair[0] + 1..pair[1]).collect();
        let words: usize = pieces.split(Piece::is_blank).filter(|word: &&[Piece]| is_word(word)).count();
        words > 1 || words == 1 && pieces.last().is_some_and(Piece::is_blank)
    };
    let last: usize = *dollars.last().filter(|_| dollars.len() % 2 == 1)?;
    Some(dollars.chunks_exact(2).find(holds_prose).map_or(last, |pair: &[usize]| pair[0]))
}

/// Two letters or more, and nothing else but punctuation.
fn is_word(pieces: &[Piece]) -> bool {
    let is_letter =
        |piece: &&Piece| matches!(piece, Piece::Byte(_, byte) if byte.is_ascii_alphabetic() || !byte.is_ascii());
    let letters: usize = pieces.iter().take_while(is_letter).count();
    letters > 1 && pieces[letters..].iter().all(is_punctuation)
}

fn is_punctuation(piece: &Piece) -> bool {
    matches!(piece, Piece::Byte(_, b'.' | b',' | b';' | b':' | b'?'))
}

/// Before the first word that follows it, and before any punctuation there.
fn end_of_mathematics(site: &Site, from: usize) -> Option<usize> {
    let pieces: Vec<Piece> = rest_of_paragraph(site, from);
    let terms = pieces.split(Piece::is_blank).filter(|term: &&[Piece]| !term.is_empty()).enumerate();
    let is_mathematics =
        |(index, term): &(usize, &[Piece])| *index == 0 || !is_word(term) && site.text[term[0].bytes().start] != b'$';
    let (_, last): (usize, &[Piece]) = terms.take_while(is_mathematics).last()?;
    Some(last.iter().rfind(|piece: &&Piece| !is_punctuation(piece))?.bytes().end)
}
