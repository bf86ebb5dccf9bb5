//! Questions about boxes and their lists. Each looks at a bounded number of nodes, since boxes share their content.

use std::{slice, sync::Arc};

use quoin_boxes::{Axis, BoxNode, GlueOrigin, Node, Page, PageFont, Scaled, Span, pack};

use crate::site::shortened;

const MOST_NODES: usize = 5000;

/// With at most two places, and its unit.
pub(crate) fn points(length: Scaled) -> String {
    format!("{}pt", (length.to_points() * 100.0).round() / 100.0)
}

/// The first length in a message, such as `Overfull \hbox (2.5pt too wide)`.
pub(crate) fn length_in(message: &str) -> Option<Scaled> {
    let mut words = message.split([' ', '(']).filter_map(|word: &str| word.strip_suffix("pt")?.parse::<f64>().ok());
    words.next().map(|points: f64| Scaled::round(points * 65536.0))
}

pub(crate) fn as_box(node: &Node) -> Option<&Arc<BoxNode>> {
    if let Node::Box(found) = node { Some(found) } else { None }
}

pub(crate) fn has_origin(node: &Node, origins: &[GlueOrigin]) -> bool {
    matches!(node, Node::Glue(glue) if origins.contains(&glue.origin))
}

/// One between words. Commands such as `\emph` take that away, and put it back as plain glue.
pub(crate) fn is_space(node: &Node) -> bool {
    let is_put_back: bool =
        matches!(node, Node::Glue(it) if it.origin == GlueOrigin::Explicit && it.spec.width > Scaled::POINT);
    is_put_back || has_origin(node, &[GlueOrigin::Space, GlueOrigin::SpaceSkip, GlueOrigin::XSpaceSkip])
}

/// The natural width of any node.
pub(crate) fn width(node: &Node, fonts: &[PageFont]) -> Scaled {
    let glyph = node.as_char().and_then(|it| fonts.get(usize::from(it.font.0))?.metrics.glyph(it.code));
    match (node, glyph) {
        (_, Some(glyph)) => glyph.width,
        (Node::Kern(kern), _) => kern.width,
        _ if let Some(extent) = node.native_extent() => extent.width,
        _ => node.as_glue().map_or_else(|| pack::extent(node).0, |glue| glue.width),
    }
}

pub(crate) fn total_height(found: &BoxNode) -> Scaled {
    Scaled(found.height.0.saturating_add(found.depth.0))
}

/// All that is not a box, at any depth and in order.
pub(crate) fn leaves(nodes: &[Node]) -> impl Iterator<Item = &Node> {
    let mut lists: Vec<slice::Iter<Node>> = vec![nodes.iter()];
    let all = std::iter::from_fn(move || {
        while lists.pop_if(|list: &mut slice::Iter<Node>| list.len() == 0).is_some() {}
        let node: &Node = lists.last_mut()?.next()?;
        lists.extend(as_box(node).map(|inner| inner.children.iter()));
        Some(node)
    });
    all.take(MOST_NODES).filter(|node: &&Node| as_box(node).is_none())
}

/// Where the first character was typed, or else where the box was made.
pub(crate) fn first_span(found: &BoxNode) -> Span {
    leaves(&found.children).find(|node: &&Node| node.is_text()).map_or(Span::NONE, Node::span).or(found.span)
}

/// The start of what some nodes say, as far as that is ASCII or in native fonts.
pub(crate) fn text(nodes: &[Node]) -> String {
    let characters = leaves(nodes).flat_map(|node: &Node| {
        let codes: &[u8] = if is_space(node) { b" " } else { node.typed_codes() };
        let ascii = codes.iter().filter(|code: &&u8| (b' '..=b'~').contains(code)).copied().map(char::from);
        ascii.chain(node.native_letters().map(|(letter, _)| letter))
    });
    shortened(&characters.take(200).collect::<String>())
}

/// Whether it is a line of a paragraph, and if so whether it is the last.
pub(crate) fn is_last_line(found: &BoxNode) -> Option<bool> {
    let end: &[Node] = &found.children[found.children.len().saturating_sub(4)..];
    let has = |origin: GlueOrigin| end.iter().any(|node: &Node| has_origin(node, &[origin]));
    has(GlueOrigin::RightSkip).then(|| has(GlueOrigin::ParFillSkip))
}

/// The box at the end of a path.
pub(crate) fn box_at<'a>(page: &'a Page, path: &[u32]) -> Option<&'a Arc<BoxNode>> {
    path.iter().try_fold(&page.root, |list: &Arc<BoxNode>, &index: &u32| as_box(list.children.get(index as usize)?))
}

/// Shows `visit` each vbox of a page that is not inside a line of a paragraph, with its path.
pub(crate) fn visit_vboxes(page: &Page, mut visit: impl FnMut(&[u32], &BoxNode)) {
    let (mut waiting, mut seen): (Vec<(Vec<u32>, &BoxNode)>, usize) = (vec![(Vec::new(), &page.root)], 0);
    while let Some((path, found)) = waiting.pop().filter(|_| seen < MOST_NODES) {
        seen += found.children.len() + path.len();
        if found.axis == Axis::Vertical {
            visit(&path, found);
        }
        let boxes =
            (0..).zip(&found.children).filter_map(|(index, node): (u32, &Node)| Some((index, &**as_box(node)?)));
        let lists = boxes.filter(|(_, inner)| inner.nesting > 0 && is_last_line(inner).is_none());
        let first: usize = waiting.len();
        waiting.extend(lists.map(|(index, inner)| ([&path[..], &[index]].concat(), inner)));
        waiting[first..].reverse();
    }
}

/// The path of a box that the page builder or the output routine has had.
pub(crate) fn path_of(page: &Page, sought: &BoxNode) -> Option<Vec<u32>> {
    let size = |found: &BoxNode| (found.width, found.height, found.span, found.children.len());
    let is_it = |node: &Node| as_box(node).is_some_and(|it| size(it) == size(sought) && it.children == sought.children);
    let mut found: Option<Vec<u32>> = None;
    visit_vboxes(page, |path: &[u32], list: &BoxNode| {
        let index: Option<usize> = list.children.iter().position(is_it).filter(|_| found.is_none());
        found = found.take().or(index.map(|index: usize| [path, &[index as u32]].concat()));
    });
    found
}
