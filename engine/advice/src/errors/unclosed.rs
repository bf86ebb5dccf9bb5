//! A brace or an environment that is never closed. TeX notices far from where it was opened.

use std::ops::Range;

use quoin_boxes::{Diagnostic as Report, DiagnosticKind};

use crate::{
    Adviser, Cure, Diagnosis, Tier,
    site::Site,
    syntax::{Command, Environment, Piece},
};

/// Their argument is a name, and has no spaces.
const TAKE_A_NAME: [&str; 14] = [
    "begin",
    "end",
    "label",
    "ref",
    "eqref",
    "pageref",
    "cref",
    "Cref",
    "autoref",
    "url",
    "input",
    "include",
    "includegraphics",
    "usepackage",
];
const SYMPTOMS: [&str; 5] =
    ["Missing } inserted", "Forbidden control sequence", "Emergency stop", "Missing \\endcsname", "The document ends"];

pub(super) fn brace(adviser: &Adviser, report: &Report) -> Option<Diagnosis> {
    let (message, is_group): (&str, bool) = (&report.message, report.kind == DiagnosticKind::OpenGroup);
    let consequence: &str = match message {
        _ if is_group => ", so what is set inside it holds to the end of the document",
        _ if message.starts_with("File ended while") => ", so TeX read to the end of the file in search of its }",
        _ if message.starts_with("Paragraph ended before") => ", so TeX came to the end of the paragraph without its }",
        _ if SYMPTOMS.iter().any(|symptom: &&str| message.starts_with(symptom)) => "",
        _ => return None,
    };
    let site: Site = adviser.site(report.end).or_else(|| adviser.site(report.span))?;
    let mut open = site.syntax.unclosed().iter().map(|it: &Range<usize>| it.start).filter(|&at| site.text[at] == b'{');
    let at: usize = match message {
        _ if is_group => open.find(|at: &usize| site.line().contains(at))?,
        _ if message.starts_with("File ended") => open
            .clone()
            .find(|&at: &usize| site.text[..at].last().is_some_and(|it| it.is_ascii_alphabetic() || b"]}".contains(it)))
            .or(open.next_back())?,
        _ => open.rfind(|&at: &usize| at <= site.line().end)?,
    };
    let site: Site = site.moved_to(at);
    let owner: Option<Command> =
        site.syntax.commands_in(site.line().start..at).rfind(|it: &Command| it.whole.end == at);
    let subject: String =
        owner.as_ref().map_or("This {".to_owned(), |it: &Command| format!("The {{ after \\{}", it.name));
    let mut diagnosis: Diagnosis =
        Diagnosis::because(format!("{subject} is never closed{consequence}.")).at(&site, at..at + 1);
    for end in if adviser.proposes { likely_ends(&site, owner.map_or("", |it: Command| it.name)) } else { Vec::new() } {
        let advice: String = format!("Close it after “{}”.", site.words_before(end));
        adviser.offer(&mut diagnosis, Tier::Cause, || [Cure::new(advice, "}", vec![site.insert(end, "}")])]);
    }
    Some(diagnosis)
}

/// The end of a name, or those of the first sentence and of the paragraph.
fn likely_ends(site: &Site, owner: &str) -> Vec<usize> {
    let pieces: Vec<Piece> = rest_of_paragraph(site, site.at + 1);
    let end_of = |pieces: &[Piece]| pieces.iter().rfind(|it: &&Piece| !it.is_blank()).map(|it: &Piece| it.bytes().end);
    let is_stop = |piece: &Piece| matches!(piece, Piece::Byte(_, b'.' | b'?' | b'!' | b',' | b';' | b')'));
    if TAKE_A_NAME.contains(&owner) || owner.contains("cite") {
        let name: &[Piece] = pieces.split(Piece::is_blank).next().unwrap_or_default();
        return Vec::from_iter(end_of(&name[..name.len() - name.iter().rev().take_while(|it| is_stop(it)).count()]));
    }
    let first_line: &[Piece] = &pieces[..pieces.partition_point(|piece: &Piece| piece.bytes().start < site.line().end)];
    let ends_sentence = |pair: &[Piece]| matches!(pair[0], Piece::Byte(_, b'.' | b'?' | b'!')) && pair[1].is_blank();
    let sentence: Option<usize> = pieces.windows(2).position(ends_sentence).and_then(|last| end_of(&pieces[..=last]));
    let is_heading: bool = owner.ends_with("section") || ["chapter", "title", "author", "frametitle"].contains(&owner);
    let first: Option<usize> = if is_heading { end_of(first_line) } else { sentence };
    let mut ends: Vec<usize> = first.into_iter().chain(end_of(&pieces)).collect();
    ends.dedup();
    ends
}

/// As far as a blank line, the next item or cell, or the end of the environment around.
pub(super) fn rest_of_paragraph<'a>(site: &Site<'a>, from: usize) -> Vec<Piece<'a>> {
    let mut around = site.syntax.environments_at(site.at).filter(|it: &&Environment| it.whole.start < site.at);
    let end: usize = around.next().map_or(site.text.len(), |it: &Environment| it.body.end);
    let ends_it = |piece: &Piece| {
        site.is_blank_line_after(piece)
            || piece.is_command(&["item", "par", "\\"])
            || matches!(piece, Piece::Byte(_, b'&'))
    };
    site.syntax.pieces(from..end).take_while(|piece: &Piece| !ends_it(piece)).collect()
}

/// LaTeX says `\begin{a} on input line 3 ended by \end{b}`.
pub(super) fn environment(adviser: &Adviser, report: &Report) -> Option<Diagnosis> {
    let (opened, rest): (&str, &str) = report.message.strip_prefix("\\begin{")?.split_once('}')?;
    let closed: &str = rest.split_once(" ended by \\end{")?.1.split_once('}')?.0;
    let (site, begin): (Site, String) = (adviser.site(report.span)?, format!("\\begin{{{opened}}}"));
    let mut unclosed = site.syntax.unclosed().iter().filter(|it: &&Range<usize>| it.start <= site.at);
    let opener: Range<usize> = unclosed.rfind(|it: &&Range<usize>| site.slice((*it).clone()) == begin)?.clone();
    let (wrong, right): (String, String) = (format!("\\end{{{closed}}}"), format!("\\end{{{opened}}}"));
    let end: usize = site.line().start + site.slice(site.line()).find(&wrong)?;
    let is_paired: bool = site.syntax.environments_at(end).any(|it: &Environment| it.body.end == end);
    let cause: String = match is_paired {
        true => format!("This {begin} has no {right}."),
        false => format!("This {begin} is ended by {wrong}, which has no \\begin of its own."),
    };
    let mut diagnosis: Diagnosis = Diagnosis::because(cause).at(&site, opener.clone());
    if !is_paired {
        let edit = site.replace(end..end + wrong.len(), &right);
        adviser.offer(&mut diagnosis, Tier::Cause, || [Cure::new(format!("Write {right} there."), &right, vec![edit])]);
        return Some(diagnosis);
    }
    adviser.offer(&mut diagnosis, Tier::Cause, || {
        let pieces: Vec<Piece> = site.syntax.pieces(opener.end..end).collect();
        let goes_on =
            |after: &[Piece]| after.iter().find(|it| !it.is_blank()).is_some_and(|it| it.is_command(&["item"]));
        let gaps =
            (0..pieces.len()).filter(|&at: &usize| site.is_blank_line_after(&pieces[at]) && !goes_on(&pieces[at..]));
        let ends = gaps.chain([pieces.len()]).filter_map(|gap: usize| pieces[..gap].iter().rfind(|it| !it.is_blank()));
        let cure = |last: &Piece| {
            let advice: String = format!("End it after “{}”.", site.words_before(last.bytes().end));
            Cure::new(
                advice,
                &right,
                vec![site.insert(site.moved_to(last.bytes().end - 1).line().end, format!("\n{right}"))],
            )
        };
        ends.take(3).map(cure).collect::<Vec<Cure>>()
    });
    Some(diagnosis)
}
