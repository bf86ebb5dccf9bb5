//! Copies a box tree, and gives its nodes the spans that have been found for them.

use std::{slice, sync::Arc};

use quoin_advice::SourceMap as _;
use quoin_boxes::{Axis, BoxNode, Node, Span, stack};

use super::{Origins, letters::is_glyph};

/// How far after the letter before it a sign is looked for, in bytes.
const SIGN_REACH: usize = 8;

/// `found` has a span, or none, for each glyph in turn. `fallback` is for [`Origins::relocated`].
pub fn copy(root: &Arc<BoxNode>, found: &[Span], fallback: Span, origins: &Origins) -> Arc<BoxNode> {
    let mut root: Arc<BoxNode> = root.clone();
    Respanner { found: found.iter(), fallback, origins }.pass_box(Arc::make_mut(&mut root));
    root
}

struct Respanner<'a, 's> {
    found: slice::Iter<'a, Span>,
    fallback: Span,
    origins: &'a Origins<'s>,
}

/// The first and the last glyph of a node that have been found.
#[derive(Clone, Copy)]
struct FoundEnds {
    /// The span that the first had before, which all that was lost with it still has.
    lost: Span,
    first: Span,
    last: Span,
}

impl Respanner<'_, '_> {
    fn pass_box(&mut self, list: &mut BoxNode) -> Option<FoundEnds> {
        let mut ends: Vec<Option<FoundEnds>> = Vec::with_capacity(list.children.len());
        stack::descend(list.nesting.into(), || {
            for node in &mut list.children {
                ends.push(match node {
                    Node::Box(inner) => self.pass_box(Arc::make_mut(inner)),
                    Node::NativeWord(_) => self.pass_word(node),
                    _ => self.pass(node),
                });
            }
        });
        let found: Option<FoundEnds> = self.share_spans(list, ends);
        // A deep box must know its new children to drop them safely.
        list.measure_nesting();
        found
    }

    /// Gives spans to the list, and to those of its children that have no found glyph.
    fn share_spans(&self, list: &mut BoxNode, ends: Vec<Option<FoundEnds>>) -> Option<FoundEnds> {
        list.span = self.origins.relocated(list.span, self.fallback);
        let (first, last): (FoundEnds, FoundEnds) =
            (*ends.iter().flatten().next()?, *ends.iter().flatten().next_back()?);
        let mut neighbour: FoundEnds = FoundEnds { last: first.first, ..first };
        for (node, own) in list.children.iter_mut().zip(ends) {
            match own {
                Some(own) => neighbour = own,
                // One line says nothing about the next.
                None if list.axis == Axis::Vertical && matches!(node, Node::Box(_)) => {}
                None => self.lend(node, &mut neighbour),
            }
        }
        if list.span == first.lost {
            list.span = first.first;
        }
        Some(FoundEnds { last: last.last, ..first }).filter(|_| self.is_in_its_construct(first))
    }

    /// The title in a slide's foot is not, and so says nothing about the page number beside it.
    fn is_in_its_construct(&self, found: FoundEnds) -> bool {
        let (construct, place) = (self.origins.construct_at(found.lost), self.origins.sources.offset(found.first));
        construct.zip(place).is_some_and(|(it, (file, at))| it.file == file && it.bytes.contains(&(at as usize)))
    }

    /// A character of the word that has not been found takes the span of its neighbour, if it was lost with that.
    fn pass_word(&mut self, node: &mut Node) -> Option<FoundEnds> {
        let passed = |(letter, span): (char, Span)| {
            (letter, self.origins.relocated(span, self.fallback), self.found.next().copied().unwrap_or_default())
        };
        let letters: Vec<(char, Span, Span)> = node.native_letters().map(passed).collect();
        let first: Option<&(char, Span, Span)> = letters.iter().find(|(.., found)| found.file().is_some());
        let mut ends: Option<FoundEnds> = first.map(|&(_, lost, found)| FoundEnds { lost, first: found, last: found });
        let mut spans: Vec<Span> = Vec::new();
        for (letter, lost, found) in letters {
            let span: Span = match &mut ends {
                Some(ends) if found.file().is_some() || lost == ends.lost => {
                    let sign: Option<Span> = self.sign_after(ends.last, u8::try_from(letter).ok());
                    ends.last = found.or(sign.unwrap_or(ends.last));
                    ends.last
                }
                _ => lost,
            };
            spans.extend(std::iter::repeat_n(span, letter.len_utf16()));
        }
        if let Node::NativeWord(word) = node
            && *word.spans != *spans
        {
            Arc::make_mut(word).spans = spans.into();
        }
        ends
    }

    fn pass(&mut self, node: &mut Node) -> Option<FoundEnds> {
        let lost: Span = self.origins.relocated(node.span(), self.fallback);
        let found: Span = if is_glyph(node) { self.found.next().copied().unwrap_or_default() } else { Span::NONE };
        set_span(node, found.or(lost));
        found.file().map(|_| FoundEnds { lost, first: found, last: found })
    }

    /// Gives the neighbour's span to all in a node that was lost with it.
    fn lend(&self, node: &mut Node, neighbour: &mut FoundEnds) {
        if let Node::Box(inner) = node {
            let inner: &mut BoxNode = Arc::make_mut(inner);
            inner.span = if inner.span == neighbour.lost { neighbour.last } else { inner.span };
            stack::descend(inner.nesting.into(), || {
                for child in &mut inner.children {
                    self.lend(child, neighbour);
                }
            });
            inner.measure_nesting();
        } else if node.span() == neighbour.lost {
            let sign: Option<u8> = quoin_compose::typed_bytes(node, &[]).next().and_then(|(_, byte)| byte);
            neighbour.last = self.sign_after(neighbour.last, sign).unwrap_or(neighbour.last);
            set_span(node, neighbour.last);
        }
    }

    /// Where a punctuation mark or the like stands, if it closely follows `before` on its line.
    fn sign_after(&self, before: Span, sign: Option<u8>) -> Option<Span> {
        let sign: u8 = sign.filter(u8::is_ascii_punctuation)?;
        let (file, offset) = self.origins.sources.offset(before)?;
        let rest: &[u8] = self.origins.sources.get(file)?.bytes.get(offset as usize + 1..)?;
        let mut near = rest.iter().take(SIGN_REACH).take_while(|it: &&u8| !it.is_ascii_alphanumeric() && **it != b'\n');
        Some(self.origins.sources.span(file, offset as usize + 1 + near.position(|&byte: &u8| byte == sign)?))
    }
}

fn set_span(node: &mut Node, span: Span) {
    if node.span() == span {
        return;
    }
    match node {
        Node::Char(found) | Node::ExpandedChar(found, _) => found.span = span,
        Node::Ligature(found) | Node::ExpandedLigature(found, _) => Arc::make_mut(found).char.span = span,
        Node::NativeWord(word) => Arc::make_mut(word).spans.fill(span),
        Node::NativeGlyph(glyph) => Arc::make_mut(glyph).span = span,
        Node::Rule(rule) => rule.span = span,
        Node::Glue(glue) => glue.span = span,
        Node::Leaders(leaders) => Arc::make_mut(leaders).span = span,
        Node::Kern(kern) => kern.span = span,
        Node::Penalty(penalty) => penalty.span = span,
        Node::Discretionary(_, own) => *own = span,
        Node::Math(switch) => switch.span = span,
        Node::Mark(mark) => Arc::make_mut(mark).span = span,
        Node::Whatsit(whatsit) => Arc::make_mut(whatsit).span = span,
        _ => {}
    }
}
