//! From nodes to the source that they came from.

use std::ops::Range;

use quoin_boxes::{Axis, BoxNode, FileId, Node, Span};

use crate::{
    Adviser, nodes,
    place::text_at,
    site::{BOX_MAKERS, Construct, Site},
};

/// From the first typed character of some nodes to the last. `None` unless most of them were typed.
pub(crate) fn typed(adviser: &Adviser, nodes: &[Node]) -> Option<(FileId, Range<usize>)> {
    let (mut count, mut places): (usize, Vec<(FileId, Range<usize>)>) = (0, Vec::new());
    let mut note = |span: Span, typed: &[u8]| {
        count += 1;
        let place = adviser.position(span).map(|(file, at)| (file, at..at + typed.len()));
        let is_there = |(file, bytes): &(FileId, Range<usize>)| {
            adviser.sources.text(*file).and_then(|it| it.bytes.get(bytes.clone())) == Some(typed)
        };
        places.extend(place.filter(|place| is_there(place) && places.last() != Some(place)));
    };
    for node in nodes::leaves(nodes) {
        // A glyph of a formula has lost its character, so it counts as whatever stands at its place.
        let typed: &[u8] = match node {
            Node::NativeGlyph(glyph) => text_at(adviser.sources, glyph.span).get(..1).unwrap_or_default(),
            _ => node.typed_codes(),
        };
        if typed.first().is_some_and(u8::is_ascii_alphanumeric) {
            note(node.span(), typed);
        }
        for (letter, span) in node.native_letters().filter(|(letter, _)| letter.is_alphanumeric()) {
            note(span, letter.encode_utf8(&mut [0; 4]).as_bytes());
        }
    }
    let (file, last): (FileId, Range<usize>) = places.last().filter(|_| 2 * places.len() > count)?.clone();
    let first: &Range<usize> =
        places.iter().find(|(own, bytes)| *own == file && bytes.start <= last.start).map(|(_, it)| it)?;
    Some((file, first.start..last.end))
}

/// The source of some text, with a site at its end. If it cannot be found, that is where TeX was reading.
pub(crate) fn text<'a>(adviser: &Adviser<'a>, nodes: &[Node]) -> Option<(Site<'a>, Range<usize>)> {
    if let Some((file, bytes)) = typed(adviser, nodes) {
        return Some((adviser.site_at(file, bytes.end - 1)?, bytes));
    }
    let last: Span =
        nodes::leaves(nodes).flat_map(Node::text_spans).last().copied().or(nodes.first().map(Node::span))?;
    let site: Site = adviser.site(last)?;
    // A command that looks for an optional argument has read on, perhaps past a blank line.
    let end: usize = site.text[..=site.at].trim_ascii_end().len().max(1);
    Some((site.moved_to(end - 1), end - 1..end))
}

/// The command or environment that made a box in a line, whose paragraph ended at `end`. So many such boxes
/// come `earlier` in the line.
///
/// The box has the span of something inside that. What encloses the paragraph as well has not ended by then.
pub(crate) fn maker<'a>(
    adviser: &Adviser<'a>,
    made: &BoxNode,
    end: Span,
    earlier: usize,
) -> Option<(Site<'a>, Construct<'a>)> {
    let site: Site = adviser.site(made.span).or_else(|| adviser.site(nodes::first_span(made)))?;
    let end: usize = adviser.position(end).filter(|(file, _)| *file == site.file).map_or(usize::MAX, |(_, at)| at + 1);
    let all: Vec<Construct> = site.constructs();
    let ended: &[Construct] = &all[..all.iter().take_while(|it: &&Construct| it.whole.end <= end).count()];
    let is_known = |it: &&Construct| BOX_MAKERS.contains(&it.name) && could_make(it, made);
    let in_frame = || {
        let frame: &Construct = all.iter().find(|it: &&Construct| it.name == "frame")?;
        let mut inside: Vec<Construct> = site.constructs_in(&frame.whole, &BOX_MAKERS);
        inside.retain(|it: &Construct| could_make(it, made) && !["mbox", "hbox", "makebox", "rule"].contains(&it.name));
        inside.get(earlier).or(inside.first()).cloned()
    };
    let known: Option<Construct> = ended.iter().rfind(is_known).or(all.first().filter(is_known)).cloned();
    let found: Construct = known.or_else(in_frame).or_else(|| ended.last().filter(|it| it.name != "frame").cloned())?;
    Some((site.moved_to(found.whole.start), found))
}

/// Whether a box has the build of those that a command makes. In a frame, all seems to have ended at once.
fn could_make(construct: &Construct, made: &BoxNode) -> bool {
    let widest = std::iter::successors(Some(made), |found| {
        Some(found.children.iter().filter_map(nodes::as_box).max_by_key(|it| it.width)?)
    });
    let has_vbox: bool = widest.take(3).any(|it: &BoxNode| it.axis == Axis::Vertical);
    match construct.name {
        "minipage" | "parbox" | "subfigure" | "subtable" | "tabular" | "tabular*" | "tabularx" | "tabulary" => has_vbox,
        "includegraphics" => {
            nodes::leaves(&made.children).all(|node: &Node| !node.is_text()) || construct.arguments.len() > 1
        }
        _ => true,
    }
}
