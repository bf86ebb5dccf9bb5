//! A brace or an environment that is never closed. TeX notices far from where it was opened.

use std::ops::Range;

use quoin_boxes::{Diagnostic as Report, DiagnosticKind, FileId};

use crate::{
    Adviser, Cure, Diagnosis, Tier, find_in_users_files,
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
/// Their argument seldom runs over a line, as that of a sectioning command or a definition does not.
const ONE_LINERS: [&str; 6] = ["chapter", "title", "author", "date", "frametitle", "DeclareMathOperator"];
const SYMPTOMS: [&str; 5] =
    ["Missing } inserted", "Forbidden control sequence", "Emergency stop", "Missing \\endcsname", "The document ends"];

pub(super) fn brace<'a>(adviser: &Adviser<'a>, report: &Report) -> Option<Diagnosis> {
    let (message, is_group): (&str, bool) = (&report.message, report.kind == DiagnosticKind::OpenGroup);
    let consequence: &str = match message {
        _ if is_group => ", so what is set inside it holds to the end of the document",
        _ if message.starts_with("File ended while") => ", so TeX read to the end of the file in search of its }",
        _ if message.starts_with("Paragraph ended before") => ", so TeX came to the end of the paragraph without its }",
        _ if SYMPTOMS.iter().any(|symptom: &&str| message.starts_with(symptom)) => "",
        _ => return None,
    };
    let opener = |site: Site<'a>| {
        let open = site.syntax.unclosed().iter().map(|it: &Range<usize>| it.start);
        let mut open = open.filter(|&at: &usize| site.text[at] == b'{');
        let is_argument =
            |&at: &usize| site.text[..at].last().is_some_and(|it| it.is_ascii_alphabetic() || b"]}".contains(it));
        let at: usize = match message {
            _ if is_group => open.find(|at: &usize| site.line().contains(at))?,
            _ if message.starts_with("File ended") => open.clone().find(is_argument).or(open.next_back())?,
            _ => open.rfind(|&at: &usize| at <= site.line().end)?,
        };
        Some(site.moved_to(at))
    };
    let site: Site =
        [report.span, report.end].into_iter().filter_map(|span| adviser.site_in_whole(span)).find_map(opener)?;
    let at: usize = site.at;
    let owner: Option<Command> =
        site.syntax.commands_in(site.line().start..at).rfind(|it: &Command| it.whole.end == at);
    let subject: String =
        owner.as_ref().map_or("This {".to_owned(), |it: &Command| format!("The {{ after \\{}", it.name));
    let inner: Option<Command> = suspect_inside(&site);
    let doubt: String = inner
        .as_ref()
        .map_or(String::new(), |it: &Command| format!(" The \\{} inside it may have taken that }}.", it.name));
    let mut diagnosis: Diagnosis =
        Diagnosis::because(format!("{subject} is never closed{consequence}.{doubt}")).at(&site, at..at + 1);
    let ends = || {
        inner.iter().map(|it: &Command| it.whole.end).chain(likely_ends(&site, owner.as_ref().map_or("", |it| it.name)))
    };
    for end in if adviser.proposes { ends().collect() } else { Vec::new() } {
        let advice: String = format!("Close it after {}", quoted_last(&site.words_before(end)));
        adviser.offer(&mut diagnosis, Tier::Cause, || [Cure::new(advice, "}", vec![site.insert(end, "}")])]);
    }
    Some(diagnosis)
}

/// In quotes, at the end of a sentence.
fn quoted_last(words: &str) -> String {
    format!("“{words}”{}", if words.ends_with(['.', '?', '!']) { "" } else { "." })
}

/// A command inside whose argument ends as the outer one would: with a full stop, at the line's end, or before a label.
fn suspect_inside<'a>(site: &Site<'a>) -> Option<Command<'a>> {
    let is_last = |command: &Command| {
        let rest: &[u8] = site.text[command.whole.end..site.moved_to(command.whole.end - 1).line().end].trim_ascii();
        site.text[..command.whole.end].ends_with(b".}") || rest.is_empty() || rest.starts_with(b"\\label")
    };
    rest_of_paragraph(site, site.at + 1).into_iter().find_map(|piece: Piece| match piece {
        Piece::Command(it)
            if (it.name.starts_with("text") || it.name == "emph") && it.argument(0).is_some() && is_last(&it) =>
        {
            Some(it)
        }
        _ => None,
    })
}

/// The end of a name, or of a line, or those of the first sentence and of the paragraph.
fn likely_ends(site: &Site, owner: &str) -> Vec<usize> {
    let is_block = |piece: &Piece| matches!(piece, Piece::Environment(it) if it.name.starts_with(char::is_alphabetic));
    let pieces: Vec<Piece> = rest_of_paragraph(site, site.at + 1)
        .into_iter()
        .take_while(|it| !is_block(it) && !it.is_command(&["label"]))
        .collect();
    let end_of = |pieces: &[Piece]| pieces.iter().rfind(|it: &&Piece| !it.is_blank()).map(|it: &Piece| it.bytes().end);
    let is_stop = |piece: &Piece| matches!(piece, Piece::Byte(_, b'.' | b'?' | b'!' | b',' | b';' | b')'));
    if TAKE_A_NAME.contains(&owner) || owner.contains("cite") {
        let name: &[Piece] = pieces.split(Piece::is_blank).next().unwrap_or_default();
        return Vec::from_iter(end_of(&name[..name.len() - name.iter().rev().take_while(|it| is_stop(it)).count()]));
    }
    if (owner.ends_with("frac") || owner == "binom") && !site.text[..site.at].ends_with(b"}") {
        return Vec::from_iter(
            pieces.iter().rev().find(|it| matches!(it, Piece::Group(_))).map(|it: &Piece| it.bytes().start),
        );
    }
    let first_line: &[Piece] = &pieces[..pieces.partition_point(|piece: &Piece| piece.bytes().start < site.line().end)];
    let is_of_environment: bool =
        owner.is_empty() && site.text[..site.at].last().is_some_and(|it: &u8| b"]}".contains(it));
    if is_of_environment || owner.ends_with("section") || owner.ends_with("command") || ONE_LINERS.contains(&owner) {
        return Vec::from_iter(end_of(first_line));
    }
    let ends_sentence = |three: &[Piece]| {
        let is_end: bool = matches!(three[0], Piece::Byte(_, b'.' | b'?' | b'!')) && three[1].is_blank();
        is_end
            && !matches!(three[2], Piece::Byte(_, b'a'..=b'z'))
            && !site.text[..three[0].bytes().end].ends_with(b".g.")
    };
    let sentence: Option<usize> = pieces.windows(3).position(ends_sentence).and_then(|last| end_of(&pieces[..=last]));
    sentence.into_iter().chain(end_of(&pieces)).collect()
}

/// As far as a blank line, the next item or cell, or the end of the group or environment around.
pub(super) fn rest_of_paragraph<'a>(site: &Site<'a>, from: usize) -> Vec<Piece<'a>> {
    let mut around = site.syntax.environments_at(site.at).filter(|it: &&Environment| it.whole.start < site.at);
    let group_end: Option<usize> = site.syntax.groups_at(site.at).next().map(|group: &Range<usize>| group.end - 1);
    let end: usize =
        around.next().map(|it: &Environment| it.body.end).into_iter().chain(group_end).min().unwrap_or(site.text.len());
    let ends_it = |piece: &Piece| {
        site.is_blank_line_after(piece)
            || piece.is_command(&["item", "par", "\\"])
            || matches!(piece, Piece::Byte(_, b'&'))
    };
    site.syntax.pieces(from..end).take_while(|piece: &Piece| !ends_it(piece)).collect()
}

/// LaTeX says `\begin{a} on input line 3 ended by \end{b}`.
pub(super) fn environment(adviser: &Adviser, report: &Report) -> Option<Diagnosis> {
    let named = || {
        let (opened, rest): (&str, &str) = report.message.strip_prefix("\\begin{")?.split_once('}')?;
        Some((opened.to_owned(), rest.split_once(" ended by \\end{")?.1.split_once('}')?.0))
    };
    // A frame or an `align` reads its whole body first, and misses its own end.
    let swallowing = || {
        let site: Site = adviser.site_in_whole(report.span).filter(|_| report.message.starts_with("File ended"))?;
        let mut open = site.syntax.unclosed().iter().map(|it: &Range<usize>| site.slice(it.clone()));
        open.find_map(|text| Some((text.strip_prefix("\\begin{")?.strip_suffix('}')?.to_owned(), "document")))
    };
    let (opened, closed): (String, &str) = named().or_else(swallowing)?;
    let (begin, wrong, right) =
        (format!("\\begin{{{opened}}}"), format!("\\end{{{closed}}}"), format!("\\end{{{opened}}}"));
    let read_to: Option<(FileId, usize)> = adviser.position(report.span);
    let limit = |site: &Site| read_to.filter(|(file, _)| *file == site.file).map_or(usize::MAX, |(_, at)| at);
    let is_open =
        |site: &Site| site.at <= limit(site) && site.syntax.unclosed().contains(&(site.at..site.at + begin.len()));
    let site: Site = find_in_users_files(adviser.sources, &begin)
        .filter_map(|span| adviser.site_in_whole(span))
        .filter(is_open)
        .last()?;
    let opener: Range<usize> = site.at..site.at + begin.len();
    // The first `\end` that is not for something inside. An included file may have none.
    let is_end = |piece: &Piece| matches!(*piece, Piece::Byte(at, b'\\') if site.text[at..].starts_with(b"\\end"));
    let end: usize =
        site.syntax.pieces(opener.end..site.text.len()).find(is_end).map_or(site.text.len(), |it| it.bytes().start);
    let is_paired: bool = !site.text[end..].starts_with(wrong.as_bytes())
        || site.syntax.environments_at(end).any(|it| it.body.end == end);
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
            let advice: String = format!("End it after {}", quoted_last(&site.words_before(last.bytes().end)));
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
