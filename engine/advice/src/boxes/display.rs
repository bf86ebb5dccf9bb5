//! A displayed formula that is too wide, or the one row of it that is.

use std::ops::Range;

use super::{BadLine, rows::Rows, sizes};
use crate::{
    Adviser, Culprit, Cure, Diagnosis, Edit, Tier, add_package, has_package, locate,
    nodes::{self, points},
    paragraph::DISPLAYS,
    site::Site,
    syntax::{Environment, Piece},
};

const ONE_LINE: [&str; 4] = ["\\[", "$$", "displaymath", "equation"];
/// They give one of those several rows.
const INNER_ALIGNMENTS: [&str; 3] = ["split", "aligned", "gathered"];
const RELATIONS: [&str; 14] = [
    "le",
    "leq",
    "ge",
    "geq",
    "approx",
    "equiv",
    "sim",
    "simeq",
    "subset",
    "subseteq",
    "to",
    "Rightarrow",
    "implies",
    "iff",
];
const OPERATORS: [&str; 8] = ["pm", "mp", "times", "cdot", "cup", "cap", "oplus", "otimes"];

pub(super) fn diagnose(line: &BadLine) -> Option<Diagnosis> {
    let is_display = |name: &str| DISPLAYS.contains(&name);
    let near: Vec<_> = line.place.and_then(Rows::near).map_or(Vec::new(), |rows: Rows| rows.rows);
    let in_rows = near.iter().rev().filter_map(|(_, row)| locate::typed(line.adviser, &row.children));
    let in_rows = in_rows.map(|(file, bytes)| line.adviser.sources.span(file, bytes.start));
    let sites = [line.report.span, line.report.end, nodes::first_span(line.subject)]
        .into_iter()
        .chain(in_rows)
        .filter_map(|span| line.adviser.site(span));
    let (site, display): (Site, Environment) =
        { sites }.find_map(|site: Site| site.environment(is_display).map(|it| (site, it)))?;
    let (room, width) = (line.subject.width, line.subject.width + line.excess);
    let sizes: String = format!("{} wide, and the line has only {}", points(width), points(room));
    let name: &str = display.name.trim_end_matches('*');
    let inner: Option<Environment> = site.syntax.pieces(display.body.clone()).find_map(|piece: Piece| match piece {
        Piece::Environment(it) if INNER_ALIGNMENTS.contains(&it.name) && ONE_LINE.contains(&name) => Some(it),
        _ => None,
    });
    let (mut diagnosis, alignment): (Diagnosis, &Environment) =
        (Diagnosis::default(), inner.as_ref().unwrap_or(&display));
    let rows: Vec<Range<usize>> = site.syntax.split(alignment.body.clone(), |piece: &Piece| piece.is_command(&["\\"]));
    let shown: Option<(Rows, usize)> =
        line.place.and_then(Rows::near).filter(|_| !ONE_LINE.contains(&name)).map(|rows| {
            let fullest: usize = rows.fullest(&line.report.fonts);
            (rows, fullest)
        });
    let typed = shown.as_ref().and_then(|(rows, fullest)| locate::typed(line.adviser, &rows.rows[*fullest].1.children));
    let by_place: Option<usize> =
        typed.and_then(|(_, bytes)| rows.iter().position(|row: &Range<usize>| row.contains(&bytes.start)));
    let by_count: Option<usize> =
        shown.as_ref().filter(|(shown, _)| shown.rows.len() == rows.len()).map(|(_, fullest)| *fullest);
    let number: usize =
        by_count.or(by_place).or_else(|| (0..rows.len()).max_by_key(|&it: &usize| length(&site, rows[it].clone())))?;
    let row: Range<usize> = site.syntax.trimmed(rows[number].clone());
    diagnosis.cause = Some(match rows.len() {
        1 => format!("The formula is {sizes}. TeX never breaks a displayed formula by itself."),
        count => format!("Row {} of {count} makes the {} {sizes}.", number + 1, alignment.name),
    });
    diagnosis = diagnosis.at(&site, row.clone());
    if let Some((rows, fullest)) = &shown {
        let content = rows.rows[*fullest].1;
        let end: usize =
            content.children.iter().rposition(|cell| nodes::width(cell, &[]) > room.half()).map_or(0, |it| it + 1);
        diagnosis.culprits.push(Culprit::new(None, Some((rows.path_of(*fullest), 0..end))));
        diagnosis.path = Some(rows.path_of(*fullest));
    }
    let least_lines: usize = (width.to_points() / room.to_points().max(1.0)).ceil().clamp(2.0, 8.0) as usize;
    line.adviser.offer(&mut diagnosis, Tier::Cause, || {
        (least_lines..least_lines + 2).filter_map(|count: usize| broken(line.adviser, &site, alignment, &row, count))
    });
    offer_smaller(line, &site, &display, &mut diagnosis);
    Some(diagnosis)
}

/// About how many symbols a piece sets.
fn weight(piece: &Piece) -> usize {
    match piece {
        _ if piece.is_blank() || piece.is_command(&["label", "left", "right", "nonumber", "notag"]) => 0,
        Piece::Byte(_, b'^' | b'_' | b'&') => 0,
        Piece::Byte(_, b'+' | b'-' | b'=') => 3,
        Piece::Command(command) if command.arguments.is_empty() => 2,
        other => other.bytes().len().div_ceil(3),
    }
}

fn length(site: &Site, row: Range<usize>) -> usize {
    site.syntax.pieces(row).map(|piece: Piece| weight(&piece)).sum()
}

/// Where to cut a row into so many parts: before relations and operators outside brackets, as evenly as can be.
fn cuts(site: &Site, row: &Range<usize>, count: usize) -> Vec<usize> {
    let pieces: Vec<Piece> = site.syntax.pieces(row.clone()).filter(|piece: &Piece| !piece.is_blank()).collect();
    let first: usize =
        pieces.iter().rposition(|piece: &Piece| matches!(piece, Piece::Byte(_, b'&'))).map_or(1, |tab| tab + 2);
    let total: usize = pieces.iter().map(weight).sum();
    let (mut places, mut before, mut brackets, mut fences): (Vec<(usize, usize, usize)>, usize, usize, usize) =
        Default::default();
    for (index, piece) in pieces.iter().enumerate() {
        let is_relation: bool = matches!(piece, Piece::Byte(_, b'=' | b'<' | b'>')) || piece.is_command(&RELATIONS);
        let is_operator: bool = matches!(piece, Piece::Byte(_, b'+' | b'-')) || piece.is_command(&OPERATORS);
        let is_binary = || !matches!(pieces[index - 1], Piece::Byte(_, b'^' | b'_' | b'(' | b'=' | b','));
        let is_gap: bool = piece.is_command(&["quad", "qquad"]);
        if (is_gap || (is_relation || is_operator) && index >= first && is_binary()) && index >= first && fences == 0 {
            let rank: usize = if is_gap { 0 } else { 3 + usize::from(is_operator) };
            places.push((piece.bytes().start, before, total * (2 * brackets + rank) / 10));
        }
        match piece {
            Piece::Byte(_, b'(' | b'[') => brackets += 1,
            Piece::Byte(_, b')' | b']') => brackets = brackets.saturating_sub(1),
            _ if piece.is_command(&["left"]) => fences += 1,
            _ if piece.is_command(&["right"]) => fences = fences.saturating_sub(1),
            _ => {}
        }
        before += weight(piece);
    }
    let best =
        |part: usize| places.iter().min_by_key(|(_, before, penalty)| before.abs_diff(total * part / count) + penalty);
    let mut cuts: Vec<usize> = (1..count).filter_map(best).map(|(at, ..)| *at).collect();
    cuts.dedup();
    cuts
}

fn broken(adviser: &Adviser, site: &Site, alignment: &Environment, row: &Range<usize>, count: usize) -> Option<Cure> {
    let (name, cuts): (&str, Vec<usize>) = (alignment.name.trim_end_matches('*'), cuts(site, row, count));
    let is_unnumbered: bool = alignment.name.ends_with('*') || INNER_ALIGNMENTS.contains(&name) || name == "multline";
    let is_aligned: bool = site.syntax.pieces(row.clone()).any(|piece: Piece| matches!(piece, Piece::Byte(_, b'&')));
    let number: &str = if is_unnumbered || ONE_LINE.contains(&name) { "" } else { "\\nonumber " };
    let start: &str = match name {
        "eqnarray" | "IEEEeqnarray" => "&& {}",
        _ if is_aligned => "&\\quad ",
        _ => "",
    };
    let mut edits: Vec<Edit> =
        cuts.iter().map(|&at: &usize| site.insert(at, format!("{number}\\\\\n  {start}"))).collect();
    let first: String = site.quote(*cuts.first()?..row.end.min(cuts[0] + 16));
    let places: String =
        if cuts.len() == 1 { format!("before “{first}…”") } else { format!("into {} lines", cuts.len() + 1) };
    if !ONE_LINE.contains(&name) {
        return Some(Cure::new(format!("Break the row {places}."), "\\\\", edits));
    }
    let multline: &str = if alignment.name == "equation" { "multline" } else { "multline*" };
    edits.push(site.replace(alignment.whole.start..alignment.body.start, format!("\\begin{{{multline}}}")));
    edits.push(site.replace(alignment.body.end..alignment.whole.end, format!("\\end{{{multline}}}")));
    edits.extend(add_package(adviser.sources, "amsmath", "").filter(|_| !has_package(adviser.sources, "amsmath")));
    Some(Cure::new(format!("Break the formula {places}."), format!("\\begin{{{multline}}}"), edits))
}

fn offer_smaller(line: &BadLine, site: &Site, display: &Environment, diagnosis: &mut Diagnosis) {
    line.adviser.offer(diagnosis, Tier::Spacing, || {
        let setting: &str = "\\medmuskip=1mu \\thickmuskip=2mu";
        let edits: Vec<Edit> = site.wrap(&display.whole, format!("{{{setting}\n"), "}%");
        let is_last: bool =
            site.syntax.trimmed(display.whole.end..site.moved_to(display.whole.end - 1).line().end).is_empty();
        is_last.then(|| Cure::new("Put less space around its operators and relations.", setting, edits))
    });
    line.adviser.offer(diagnosis, Tier::LastResort, || {
        let share: f64 = line.subject.width.to_points() / (line.subject.width + line.excess).to_points();
        let width: &str = if display.name == "equation" { "0.9\\linewidth" } else { "\\linewidth" };
        let edits: Vec<Edit> = site.wrap(
            &site.syntax.trimmed(display.body.clone()),
            format!("\\resizebox{{{width}}}{{!}}{{$\\displaystyle "),
            "$}",
        );
        let scaled = || {
            Cure::new("Scale it to the line.", "\\resizebox", [edits, sizes::graphics_package(line.adviser)].concat())
        };
        let is_scalable: bool = ONE_LINE.contains(&display.name.trim_end_matches('*')) && share > 0.6;
        is_scalable.then(scaled)
    });
}
