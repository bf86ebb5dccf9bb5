//! From nodes to the source that they came from.
//!
//! A character that was typed knows its place. One that a macro's body has held knows only where TeX was reading, which
//! is the end of the frame or environment that had it. Such text is looked for by its words.

use std::ops::Range;

use memchr::memmem;
use quoin_boxes::{FileId, Node, Span};

use crate::{
    Adviser, nodes,
    site::{Construct, Site},
};

/// How far before the place of reading a text is looked for, outside any environment.
const REACH_BYTES: usize = 2000;
/// How near to one of its words the others are expected.
const NEARBY_BYTES: usize = 150;
/// Commands and environments that make a box.
pub(crate) const BOX_MAKERS: [&str; 24] = [
    "includegraphics",
    "minipage",
    "subfigure",
    "subtable",
    "subfloat",
    "parbox",
    "fbox",
    "framebox",
    "mbox",
    "makebox",
    "hbox",
    "colorbox",
    "fcolorbox",
    "rule",
    "resizebox",
    "scalebox",
    "rotatebox",
    "tikzpicture",
    "picture",
    "tabular",
    "tabular*",
    "tabularx",
    "tabulary",
    "tcolorbox",
];

/// From the first typed character of some nodes to the last. `None` unless most of them were typed.
pub(crate) fn typed(adviser: &Adviser, nodes: &[Node]) -> Option<(FileId, Range<usize>)> {
    let letters =
        nodes::leaves(nodes).filter(|node: &&Node| node.typed_codes().first().is_some_and(u8::is_ascii_alphanumeric));
    let (mut count, mut places): (usize, Vec<(FileId, Range<usize>)>) = (0, Vec::new());
    for node in letters {
        count += 1;
        let place = adviser.position(node.span()).map(|(file, at)| (file, at..at + node.typed_codes().len()));
        let is_there = |(file, bytes): &(FileId, Range<usize>)| {
            adviser.sources.text(*file).and_then(|it| it.bytes.get(bytes.clone())) == Some(node.typed_codes())
        };
        places.extend(place.filter(|place| is_there(place) && places.last() != Some(place)));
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
        nodes::leaves(nodes).filter_map(Node::as_char).last().map(|it| it.span).or(nodes.first().map(Node::span))?;
    let site: Site = adviser.site(last)?;
    // A command that looks for an optional argument has read on, perhaps past a blank line.
    let site: Site = site.moved_to(site.text[..=site.at].trim_ascii_end().len().saturating_sub(1));
    let bytes: Range<usize> = by_words(&site, nodes).unwrap_or(site.at..site.at + 1);
    Some((site.moved_to(bytes.end - 1), bytes))
}

/// The use of the longest word that has most of the others near it.
fn by_words(site: &Site, nodes: &[Node]) -> Option<Range<usize>> {
    let codes: Vec<u8> = nodes::leaves(nodes)
        .flat_map(|it: &Node| if nodes::is_space(it) { &b" "[..] } else { it.typed_codes() })
        .copied()
        .collect();
    let words: Vec<&[u8]> =
        codes.split(|code: &u8| !code.is_ascii_alphanumeric()).filter(|word| word.len() > 2).take(30).collect();
    let longest: &[u8] = words.iter().max_by_key(|word| word.len())?;
    let nearby: Range<usize> = site.at.saturating_sub(REACH_BYTES)..site.line().end;
    let region: Range<usize> =
        site.constructs().first().filter(|it| it.is_environment).map_or(nearby, |it: &Construct| it.whole.clone());
    let score = |&at: &usize| {
        let around: &[u8] = &site.text[at.saturating_sub(NEARBY_BYTES)..site.text.len().min(at + NEARBY_BYTES)];
        words.iter().filter(|word: &&&[u8]| memmem::find(around, word).is_some()).count()
    };
    let uses = memmem::find_iter(&site.text[region.clone()], longest).map(|at: usize| region.start + at).take(100);
    uses.max_by_key(score).map(|at: usize| at..at + longest.len())
}

/// The command or environment that made a box in a line, whose paragraph ended at `end`.
///
/// The box has the span of something inside that. What encloses the paragraph as well has not ended by then.
pub(crate) fn maker<'a>(adviser: &Adviser<'a>, span: Span, end: Span) -> Option<(Site<'a>, Construct<'a>)> {
    let site: Site = adviser.site(span)?;
    let end: usize = adviser.position(end).filter(|(file, _)| *file == site.file).map_or(usize::MAX, |(_, at)| at + 1);
    let all: Vec<Construct> = site.constructs();
    let ended: &[Construct] = &all[..all.iter().take_while(|it: &&Construct| it.whole.end <= end).count()];
    let is_known = |it: &&Construct| BOX_MAKERS.contains(&it.name);
    let found: Construct = ended.iter().rfind(is_known).or(ended.last()).or(all.first().filter(is_known))?.clone();
    Some((site.moved_to(found.whole.start), found))
}
