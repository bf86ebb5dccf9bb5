//! A line with too little in it.

use std::ops::Range;

use quoin_boxes::{Diagnostic as Report, Node, explain::is_forced};

use super::{BadLine, spacing, word};
use crate::{
    Adviser, BoxPlace, Cure, Diagnosis, Tier, locate, nodes,
    paragraph::HEADINGS,
    site::Site,
    syntax::{Command, Piece},
};

/// How far from the line's text, or from the paragraph's end, the command that broke it may be.
const REACH_BYTES: usize = 300;

pub(crate) fn too_loose(adviser: &Adviser, report: &Report, place: Option<BoxPlace>) -> Option<Diagnosis> {
    let line: BadLine = BadLine::new(adviser, report, place)?;
    nodes::is_last_line(line.subject).filter(|_| !super::is_of_output_routine(report))?;
    let list: &[Node] = &line.subject.children;
    if !nodes::leaves(list).any(|node: &Node| node.is_text() || matches!(node, Node::Rule(it) if !it.width.is_zero()))
        && line.subject.natural.is_zero()
    {
        return empty(&line);
    }
    if is_forced(list)
        && let Some(diagnosis) = forced(&line)
    {
        return Some(diagnosis);
    }
    let mut diagnosis: Diagnosis = Diagnosis::default();
    let paragraph = spacing::paragraph_of(&line)?;
    if paragraph.has_command(&["url", "doi", "printbibliography", "bibliography"]) {
        word::offer_xurl(&line, adviser.sources, &mut diagnosis);
    }
    spacing::offer_finer_breaks(&line, &mut diagnosis);
    spacing::offer_ragged(&line, &paragraph, &mut diagnosis);
    Some(diagnosis)
}

fn is_break(command: &Command) -> bool {
    ["\\", "newline", "linebreak", "break"].contains(&command.name)
}

/// A `\\` at a paragraph's end, or right after another.
fn empty(line: &BadLine) -> Option<Diagnosis> {
    let site: Site = line.adviser.site(line.subject.children.last()?.span().or(line.report.end))?;
    let ends_paragraph = |command: &Command| {
        let mut after = site.syntax.pieces(command.whole.end..site.text.len());
        match after.find(|piece: &Piece| !piece.is_blank() || site.is_blank_line_after(piece)) {
            Some(Piece::Command(it)) if is_break(&it) => Some(false),
            Some(Piece::Command(it)) if !["par", "item"].contains(&it.name) && !HEADINGS.contains(&it.name) => None,
            Some(Piece::Byte(_, byte)) if !b"\\}\r\n".contains(&byte) => None,
            Some(Piece::Group(_)) => None,
            _ => Some(true),
        }
    };
    let start: usize =
        site.environment(|name: &str| name == "frame").map_or(site.at.saturating_sub(REACH_BYTES), |it| it.whole.start);
    let idle = site
        .syntax
        .commands_in(start..site.line().end)
        .filter(is_break)
        .filter_map(|it| Some((ends_paragraph(&it)?, it)));
    let (is_last, command): (bool, Command) = idle.min_by_key(|(_, it)| it.whole.end.abs_diff(site.at))?;
    let written: String = site.quote(command.whole.clone());
    let cause: String = match is_last {
        true => format!("The {written} at the paragraph's end begins one more line, and nothing is left to fill it."),
        false => format!("After this {written} comes another break, so the line between them is empty."),
    };
    let mut diagnosis: Diagnosis = Diagnosis::because(cause).at(&site, command.whole.clone());
    let gone: Range<usize> =
        site.text[..command.whole.start].trim_ascii_end().len().max(site.moved_to(command.whole.start).line().start)
            ..command.whole.end;
    let removal: Cure = Cure::new(format!("Take away the {written}."), "", vec![site.replace(gone, "")]);
    line.adviser.offer(&mut diagnosis, Tier::Cause, || [removal]);
    let space: &str = if is_last { "\\par\\bigskip" } else { "\\vspace{\\baselineskip}" };
    let spaced: Cure =
        Cure::new("If the empty line is wanted, ask for the space.", space, vec![site.replace(command.whole, space)]);
    line.adviser.offer(&mut diagnosis, Tier::Cause, || [spaced]);
    Some(diagnosis)
}

/// `\linebreak` stretches its line to the margin, which `\newline` does not.
fn forced(line: &BadLine) -> Option<Diagnosis> {
    let (site, _) = locate::text(line.adviser, &line.subject.children)?;
    let command: Command = site.syntax.commands_in(site.at..site.at + REACH_BYTES).find(is_break)?;
    let cure: &str = match command.name {
        "linebreak" => "\\newline",
        "break" => "\\hfil\\break",
        _ => return None,
    };
    let cause: String = format!("The \\{} ends the line early, and still stretches it to the margin.", command.name);
    let mut diagnosis: Diagnosis = Diagnosis::because(cause).at(&site, command.whole.clone());
    let edit = site.replace(
        command.whole.start..command.whole.end,
        if command.arguments.is_empty() { cure.to_owned() } else { format!("{cure} ") },
    );
    line.adviser
        .offer(&mut diagnosis, Tier::Cause, || [Cure::new("End the line without stretching it.", cure, vec![edit])]);
    Some(diagnosis)
}
