//! Slips inside a displayed formula or a table, each of which sets off errors that say nothing of it.

use std::ops::Range;

use quoin_boxes::Diagnostic as Report;

use crate::{
    Adviser, Cure, Diagnosis, Tier,
    paragraph::{DISPLAYS, TABLES},
    site::Site,
    syntax::{Command, Environment, Piece},
};

pub(super) fn slip(adviser: &Adviser, report: &Report) -> Option<Diagnosis> {
    let site: Site = adviser.site(report.span.or(report.end)).filter(|_| report.names.is_empty())?;
    if report.message.starts_with("Extra alignment tab")
        && site.environment(|name: &str| TABLES.contains(&name)).is_some()
    {
        return Some(
            Diagnosis::because("This row has more cells than the table has columns.".to_owned()).at(&site, site.line()),
        );
    }
    let formula: Environment =
        site.environment(|name: &str| DISPLAYS.contains(&name) || ["$", "\\("].contains(&name))?;
    let pieces: Vec<Piece> = site.syntax.pieces(formula.body.clone()).collect();
    if let Some(gap) = pieces.iter().find(|piece: &&Piece| site.is_blank_line_after(piece)) {
        let line: Range<usize> = site.moved_to(gap.bytes().end).line();
        let end: usize = line.end + 1 + usize::from(site.text[line.end..].starts_with(b"\r\n"));
        let cause: String = format!("A blank line ends a paragraph, which cannot happen inside the {}.", formula.name);
        let mut diagnosis: Diagnosis = Diagnosis::because(cause).at(&site, line.clone());
        adviser.offer(&mut diagnosis, Tier::Cause, || {
            [Cure::new("Take away the blank line.", "", vec![site.replace(line.start..end, "")])]
        });
        return Some(diagnosis);
    }
    let left: Command = report.message.starts_with("Missing \\right").then(|| unpaired_left(&site, &formula))??;
    let mut diagnosis: Diagnosis =
        Diagnosis::because("This \\left has no \\right in its row.".to_owned()).at(&site, left.whole.clone());
    adviser.offer(&mut diagnosis, Tier::Cause, || {
        let closer: u8 =
            [*b"()", *b"[]", *b"||"].iter().find(|pair| site.text.get(left.whole.end) == Some(&pair[0]))?[1];
        let is_end =
            |piece: &Piece| piece.is_command(&["\\", "label", "nonumber"]) || matches!(piece, Piece::Byte(_, b'&'));
        let rest: Vec<Piece> =
            site.syntax.pieces(left.whole.end + 1..formula.body.end).take_while(|it| !is_end(it)).collect();
        let plain = rest.iter().rfind(|piece: &&Piece| matches!(piece, Piece::Byte(_, byte) if *byte == closer));
        let at_end = || {
            Some((
                rest.iter().rfind(|it: &&Piece| !it.is_blank())?.bytes().end,
                format!(" \\right{}", char::from(closer)),
            ))
        };
        let (at, text): (usize, String) =
            plain.map(|it: &Piece| (it.bytes().start, "\\right".to_owned())).or_else(at_end)?;
        Some(Cure::new(format!("Close it after “{}”.", site.words_before(at)), "\\right", vec![site.insert(at, text)]))
    });
    Some(diagnosis)
}

fn unpaired_left<'a>(site: &Site<'a>, formula: &Environment) -> Option<Command<'a>> {
    let mut open: Vec<Command> = Vec::new();
    for command in site.syntax.commands_in(formula.body.clone()) {
        match command.name {
            "left" => open.push(command),
            "right" => _ = open.pop(),
            "\\" if !open.is_empty()
                && site.moved_to(command.whole.start).environment(|_| true).as_ref() == Some(formula) =>
            {
                break;
            }
            _ => {}
        }
    }
    open.pop()
}
