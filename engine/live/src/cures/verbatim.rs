//! Tells whether a cure has landed in text that some macro sets verbatim, which the source does not show.

use quoin_advice::{Cure, Edit, SourceMap as _};
use quoin_boxes::{BoxNode, Node, Page, Span, stack};

use crate::timeline::Trial;

/// Boxes share their content, so a small document can describe a page that has no end.
const MOST_NODES: usize = 2_000_000;

/// Whether the name of a command that the cure has put in is on the pages.
pub(super) fn prints_edit(trial: &Trial, cure: &Cure) -> bool {
    let mut names: Vec<Span> = Vec::new();
    for edits in cure.edits.chunk_by(|one: &Edit, other: &Edit| one.file == other.file) {
        let mut shift: isize = 0;
        for Edit { file, bytes, text, .. } in edits {
            let start: usize = bytes.start.saturating_add_signed(shift);
            names.extend(text.match_indices('\\').map(|(at, _)| trial.sources.span(*file, start + at + 1)));
            shift += text.len() as isize - bytes.len() as isize;
        }
    }
    trial.after.pagination.pages.iter().any(|page: &Page| holds(&page.root, &names, &mut { MOST_NODES }))
}

fn holds(found: &BoxNode, places: &[Span], nodes_left: &mut usize) -> bool {
    *nodes_left = nodes_left.saturating_sub(found.children.len());
    let is_or_holds = |node: &Node| match node {
        Node::Box(inner) => *nodes_left > 0 && holds(inner, places, nodes_left),
        _ => node.text_spans().iter().any(|span: &Span| places.contains(span)),
    };
    stack::descend(found.nesting.into(), || found.children.iter().any(is_or_holds))
}
