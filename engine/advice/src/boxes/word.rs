//! A line that sticks out because what ends it cannot be broken: a word, a name from a program, an address or a
//! formula.

use std::ops::Range;

use quoin_boxes::{Diagnostic as Report, FileId, MathKind, Node, Penalty, Scaled};

use super::{BadLine, sizes, spacing};
use crate::{
    Cure, Diagnosis, Edit, SourceMap, Tier, add_package, has_package, locate,
    nodes::{self, points},
    paragraph::Paragraph,
    site::{Construct, Site, shortened},
    syntax::Piece,
};

const ADDRESSES: [&str; 5] = ["url", "nolinkurl", "path", "doi", "href"];
const SEPARATORS: &[u8] = b"_/.:,=;|+";

/// The indexes of the nodes after the line's last space that could have been broken at.
fn last_word(line: &[Node]) -> Option<Range<usize>> {
    let is_content = |node: &Node| node.is_text() || nodes::as_box(node).is_some_and(|it| !it.children.is_empty());
    let end: usize = line.iter().rposition(is_content)? + 1;
    let (mut start, mut is_in_formula): (usize, bool) = (0, false);
    for (at, node) in line[..end].iter().enumerate() {
        let is_tied: bool = matches!(line[at.saturating_sub(1)], Node::Penalty(it) if it.value >= Penalty::INFINITE);
        match node {
            Node::Math(switch) => is_in_formula = switch.kind == MathKind::On,
            _ if nodes::is_space(node) && !is_in_formula && !is_tied => start = at + 1,
            _ => {}
        }
    }
    Some(start..end)
}

/// An ordinary word in running text. This is by far the most common case, so it is told without reading the source.
pub(super) fn plain(line: &BadLine) -> Option<Diagnosis> {
    let word: Range<usize> =
        last_word(&line.subject.children).filter(|word| !line.adviser.proposes && word.start > 0)?;
    let list: &[Node] = &line.subject.children[word.clone()];
    let (file, bytes): (FileId, Range<usize>) = locate::typed(line.adviser, list)?;
    let text: &[u8] = line.adviser.sources.text(file)?.bytes;
    let is_plain: bool = text[bytes.clone()].iter().all(u8::is_ascii_alphabetic)
        && text[..bytes.start].last().is_some_and(u8::is_ascii_whitespace)
        && list.iter().all(|node: &Node| !matches!(node, Node::Box(_) | Node::Math(_) | Node::Glue(_)));
    is_plain.then(|| Diagnosis { culprits: vec![line.culprit(word, Some((file, bytes)))], ..Diagnosis::default() })
}

pub(super) fn diagnose(line: &BadLine) -> Option<Diagnosis> {
    let word: Range<usize> = last_word(&line.subject.children)?;
    let list: &[Node] = &line.subject.children[word.clone()];
    let width: Scaled =
        Scaled(list.iter().fold(0, |sum: i32, node| sum.saturating_add(nodes::width(node, &line.report.fonts).0)));
    let is_math: bool =
        list.iter().any(|node: &Node| matches!(node, Node::Math(_))) || word.start == 0 && ends_formula(line, word.end);
    let mut diagnosis: Diagnosis = Diagnosis::default();
    let source: Option<(Site, Range<usize>)> =
        locate::text(line.adviser, list).map(|(site, bytes)| whole_word(site, bytes));
    diagnosis.culprits.push(line.culprit(word, source.as_ref().map(|(site, bytes)| (site.file, bytes.clone()))));
    match &source {
        Some((site, _)) if let Some(cause) = in_a_box(line, list, site) => diagnosis.cause = Some(cause),
        Some((site, bytes)) => name_and_break(line, site, bytes, width, &mut diagnosis),
        None if is_math && nodes::text(list).contains("://") => address(line, &nodes::text(list), &mut diagnosis),
        None => {}
    }
    if width > line.subject.width {
        let sizes: String = format!("It is {} wide, which is more than a whole line.", points(width));
        diagnosis.cause = diagnosis.cause.take().map(|cause: String| format!("{cause} {sizes}"));
        source.iter().for_each(|(site, _)| sizes::offer_wider_container(line, site, Tier::Cause, &mut diagnosis));
    }
    spacing::offer_finer_breaks(line, &mut diagnosis);
    let Some(paragraph) = spacing::paragraph_of(line) else { return Some(diagnosis) };
    spacing::offer_stretch(line, &paragraph, &mut diagnosis);
    if let Some((site, bytes)) = &source {
        offer_new_line(line, &paragraph, site, bytes, &mut diagnosis);
    }
    spacing::offer_ragged(line, &paragraph, &mut diagnosis);
    line.adviser.offer(&mut diagnosis, Tier::LastResort, || {
        ["\\small", "\\footnotesize"]
            .into_iter()
            .filter_map(|size: &str| paragraph.enclosed_with(&format!("Set this paragraph in {size}."), size))
    });
    if let Some((site, bytes)) = source.filter(|_| width > line.subject.width) {
        sizes::offer_scaled_word(line, &site, &bytes, width, &mut diagnosis);
    }
    Some(diagnosis)
}

/// A class's heading, or a macro of the author's, may set its text in a box of a fixed width.
fn in_a_box(line: &BadLine, list: &[Node], site: &Site) -> Option<String> {
    let widest: Scaled =
        list.iter().filter_map(nodes::as_box).map(|it| it.width).max().filter(|&it| it > line.subject.width.half())?;
    let maker: Construct =
        site.constructs().into_iter().next().filter(|it: &Construct| it.name != "mbox" && !it.is_environment)?;
    Some(format!("\\{} sets this text in a box {} wide, and a box is never broken.", maker.name, points(widest)))
}

fn ends_formula(line: &BadLine, end: usize) -> bool {
    matches!(line.subject.children.get(end), Some(Node::Math(_)))
}

/// Widens some bytes to the spaces around them, and to the whole of a formula or an address that they are in.
fn whole_word<'a>(site: Site<'a>, mut bytes: Range<usize>) -> (Site<'a>, Range<usize>) {
    let is_unit =
        |it: &Construct| ADDRESSES.contains(&it.name) || ["$", "\\(", "verb", "lstinline", "mbox"].contains(&it.name);
    if let Some(unit) = site.constructs().into_iter().rfind(is_unit) {
        return (site, unit.whole);
    }
    let is_part = |byte: &&u8| !byte.is_ascii_whitespace() && !b"{}&$%".contains(byte);
    bytes.start -= site.text[..bytes.start].iter().rev().take_while(is_part).count();
    bytes.end += site.text[bytes.end..].iter().take_while(|byte| is_part(byte) && **byte != b'\\').count();
    (site, bytes)
}

fn name_and_break(line: &BadLine, site: &Site, bytes: &Range<usize>, width: Scaled, diagnosis: &mut Diagnosis) {
    let unit: Option<Construct> = site.constructs().into_iter().find(|it: &Construct| it.whole == *bytes);
    let inside: Range<usize> =
        unit.as_ref().and_then(|it| it.arguments.last()).map_or(bytes.clone(), |it| it.inside.clone());
    let (quoted, fitting): (String, f64) =
        (site.quote(inside.clone()), 1.0 - line.excess.to_points() / width.to_points().max(1.0));
    let mut break_at =
        |places: Vec<usize>, text: String| offer_breaks(line, site, &inside, places, &text, fitting, diagnosis);
    let separators =
        || inside.clone().filter(|&at: &usize| is_separator(site, at, inside.end)).map(|at: usize| at + 1).collect();
    let cause: String = match unit.as_ref().map_or("", |it: &Construct| it.name) {
        name if ADDRESSES.contains(&name) && name != "href" => return address(line, &quoted, diagnosis),
        name if quoted.contains("://") && ["", "href"].contains(&name) => {
            let (command, whole): (&str, Range<usize>) =
                if name.is_empty() { ("url", without_stop(site, &inside)) } else { ("nolinkurl", inside.clone()) };
            offer_as_address(line, site, command, &whole, diagnosis);
            format!("The address {quoted} is set as plain text, which is not broken at its slashes.")
        }
        "$" | "\\(" => {
            let body: Range<usize> =
                site.environment(|name: &str| ["$", "\\("].contains(&name)).map_or(0..0, |it| it.body);
            let commas = site.syntax.pieces(body).filter(|piece: &Piece| matches!(piece, Piece::Byte(_, b',' | b';')));
            break_at(commas.map(|comma: Piece| comma.bytes().end).collect(), "\\allowbreak ".into());
            format!(
                "The formula {quoted} has no place to break that would fit. TeX breaks one only after a relation or an operator."
            )
        }
        name @ ("verb" | "lstinline") => {
            let close: char = site.text[inside.end].into();
            break_at(separators(), format!("{close}\\allowbreak{}", site.slice(bytes.start..inside.start)));
            format!("The code “{quoted}” is in a \\{name}, which is never hyphenated.")
        }
        "mbox" if inside != *bytes => {
            let cure: Cure = Cure::new(
                "Take away the \\mbox, so that its text can be broken.",
                "",
                vec![site.replace(bytes.start..inside.start - 1, "")],
            );
            line.adviser.offer(diagnosis, Tier::Cause, || [cure]);
            format!("“{quoted}” is in an \\mbox, which is never broken.")
        }
        _ => {
            break_at(separators(), "\\allowbreak ".into());
            let is_hump = |&at: &usize| site.text[at - 1].is_ascii_lowercase() && site.text[at].is_ascii_uppercase();
            let humps: Vec<usize> = (inside.start + 1..inside.end).filter(is_hump).collect();
            break_at(if quoted.contains('\\') { Vec::new() } else { humps }, "\\-".into());
            let is_typewriter: bool = site.constructs().iter().any(|it: &Construct| it.name == "texttt");
            let reason: &str = if is_typewriter { " TeX does not hyphenate typewriter type." } else { "" };
            if inside.len() < 2 || site.text[inside.start] == b'\\' && !is_typewriter {
                return;
            }
            format!("“{quoted}” has no place to break that would fit.{reason}")
        }
    };
    diagnosis.cause = Some(cause);
}

/// One that has more of the word after it, and is no part of a command such as `\,`.
fn is_separator(site: &Site, at: usize, end: usize) -> bool {
    let is_command: bool =
        site.text[..at].ends_with(b"\\") && site.text[at] != b'_' && site.syntax.unread_at(at).is_none();
    let is_in_number: bool =
        site.text[..at].last().is_some_and(u8::is_ascii_digit) && site.text.get(at + 1).is_some_and(u8::is_ascii_digit);
    SEPARATORS.contains(&site.text[at])
        && !is_command
        && (!is_in_number || site.text[at] == b'/')
        && at + 2 < end
        && !SEPARATORS.contains(&site.text[at + 1])
}

fn without_stop(site: &Site, word: &Range<usize>) -> Range<usize> {
    word.start..word.end - site.text[word.clone()].iter().rev().take_while(|byte: &&u8| b".,;)".contains(byte)).count()
}

fn offer_as_address(line: &BadLine, site: &Site, command: &str, address: &Range<usize>, diagnosis: &mut Diagnosis) {
    let sources: &dyn SourceMap = line.adviser.sources;
    line.adviser.offer(diagnosis, Tier::Cause, || {
        let (edits, text): (Vec<Edit>, String) =
            (site.wrap(address, format!("\\{command}{{"), "}"), format!("\\{command}"));
        let with_xurl = |package: Edit| {
            Cure::new(
                format!("Put it in {text}, and load xurl so that it breaks anywhere."),
                &text,
                [&edits[..], &[package]].concat(),
            )
        };
        let alone: Cure = Cure::new(format!("Put it in {text}, which breaks at slashes."), &text, edits.clone());
        let has_escapes: bool = site.text[address.clone()].contains(&b'\\');
        [alone].into_iter().chain(add_package(sources, "xurl", "").map(with_xurl)).filter(move |_| !has_escapes)
    });
}

fn address(line: &BadLine, quoted: &str, diagnosis: &mut Diagnosis) {
    let sources: &dyn SourceMap = line.adviser.sources;
    diagnosis.cause = Some(format!(
        "The address {quoted} may be broken only after such marks as / and a full stop, and none would fit."
    ));
    offer_xurl(line, sources, diagnosis);
}

pub(super) fn offer_xurl(line: &BadLine, sources: &dyn SourceMap, diagnosis: &mut Diagnosis) {
    line.adviser.offer(diagnosis, Tier::Cause, || {
        let edit: Edit = add_package(sources, "xurl", "").filter(|_| !has_package(sources, "xurl"))?;
        Some(Cure::new("Load xurl, which lets an address break anywhere.", "\\usepackage{xurl}", vec![edit]))
    });
}

/// The last of `places` within the share of the word that fits, then all of them, then all with looser spaces.
fn offer_breaks(
    line: &BadLine,
    site: &Site,
    word: &Range<usize>,
    places: Vec<usize>,
    text: &str,
    fitting: f64,
    diagnosis: &mut Diagnosis,
) {
    let Some(&first) = places.first().filter(|_| line.adviser.proposes) else { return };
    let best: usize = places
        .iter()
        .copied()
        .rfind(|&at: &usize| (at - word.start) as f64 <= fitting * word.len() as f64)
        .unwrap_or(first);
    let edits = |places: &[usize]| places.iter().map(|&at: &usize| site.insert(at, text)).collect::<Vec<Edit>>();
    let (shown, kind): (&str, &str) = if text == "\\-" { (text, "hyphen") } else { ("\\allowbreak", "break") };
    let one: Cure =
        Cure::new(format!("Allow a {kind} after “{}”.", site.quote_end(word.start..best)), shown, edits(&[best]));
    let all: Cure = Cure::new(format!("Allow a {kind} after each of its parts."), shown, edits(&places));
    let advice: &str =
        &format!("Allow a {kind} after each of its parts, and let the paragraph's spaces stretch further.");
    let loosened = Paragraph::at(site.clone()).with(advice, "\\emergencystretch=3em").into_iter().take(1);
    let loosened = loosened.map(|cure: Cure| Cure::new(cure.advice, shown, [cure.edits, edits(&places)].concat()));
    line.adviser.offer(diagnosis, Tier::Cause, || [one, all].into_iter().chain(loosened));
}

/// Before the word, or before the command that it is the first word of.
fn offer_new_line(line: &BadLine, paragraph: &Paragraph, site: &Site, word: &Range<usize>, diagnosis: &mut Diagnosis) {
    let Some(space) = site.text[..word.start].iter().rposition(u8::is_ascii_whitespace) else { return };
    let advice: String = format!("End the line before “{}”, and leave it short.", site.quote(word.clone()));
    let cure: Cure = Cure::new(advice, "\\newline", vec![site.insert_command(space + 1, "\\newline")]);
    line.adviser.offer(diagnosis, Tier::LastResort, || paragraph.has_text_before(space).then_some(cure));
}

/// The engine knows a word only as it is printed. This gives each `\-` remedy the word as it was typed.
pub(crate) fn quote_hyphens(report: &mut Report, sources: &dyn SourceMap) {
    for remedy in &mut report.remedies {
        let [(span, hyphen)] = &remedy.insertions[..] else { continue };
        let place = sources.offset(*span).filter(|_| hyphen == "\\-");
        let Some((before, after)) =
            place.and_then(|(file, at)| sources.text(file)?.bytes.split_at_checked(at as usize))
        else {
            continue;
        };
        let is_part = |byte: &&u8| !byte.is_ascii_whitespace() && !b"{}$%&~".contains(byte);
        let before: &[u8] = &before[before.len() - before.iter().rev().take_while(is_part).count()..];
        let after: &[u8] = &after[..after.iter().take_while(is_part).count()];
        let [before, after] = [before, after].map(String::from_utf8_lossy);
        let before: &str = before.trim_start_matches(|it: char| !it.is_alphanumeric() && it != '\\');
        let after: &str = after.trim_end_matches(|it: char| !it.is_alphanumeric());
        if before.is_empty() {
            continue;
        }
        let rest: &str = remedy.advice.rsplit_once('”').map_or(".", |(_, rest)| rest);
        remedy.advice = format!("Allow a hyphen between “{}” and “{}”{rest}", shortened(before), shortened(after));
        remedy.text = format!("{before}\\-{after}");
    }
}
