//! Finds what diagnostics are about on the shipped pages.

use std::{
    cell::OnceCell,
    collections::{HashMap, HashSet, VecDeque},
    rc::Rc,
};

use quoin_boxes::{Axis, BoxId, BoxNode, DiagnosticKind, FileId, GlueOrigin, Node, Span};
use quoin_compose::PageTransforms;

use crate::{
    Diagnostic, Kind, Page, Sources,
    timeline::PassOutput,
    tree::{BoxContent, PaperScale, ReportedBox, walk},
};

/// A box on a page.
struct BoxLocation {
    page: usize,
    path: Vec<u32>,
    rect_pt: [f64; 4],
}

impl BoxLocation {
    fn give_to(&self, diagnostic: &mut Diagnostic) {
        diagnostic.page = Some(self.page);
        diagnostic.path = Some(self.path.clone());
        diagnostic.rect_pt = Some(self.rect_pt);
    }
}

pub(super) fn place(diagnostics: &mut [Diagnostic], output: &PassOutput) {
    place_boxes(diagnostics, output);
    place_missing_characters(diagnostics, &output.pages, &output.sources);
}

/// Calls `visit` with each box of a page, and a way to learn its location.
fn each_box(index: usize, page: &Page, mut visit: impl FnMut(&BoxNode, &dyn Fn() -> BoxLocation)) {
    let Some(page) = &page.boxes else { return };
    let transforms: OnceCell<PageTransforms> = OnceCell::new();
    walk::boxes(page, |found| {
        visit(found.node, &|| BoxLocation {
            page: index + 1,
            path: found.path.to_vec(),
            rect_pt: PaperScale::of(page)
                .drawn_rect_pt(found.frame, transforms.get_or_init(|| PageTransforms::of(page)).at(found.path)),
        });
    });
}

/// Ids repeat where the same text is read again, as for each overlay of a slide. So of the diagnostics with one id,
/// each takes the next box that has its subject's content. One that is left over shares the box before it, or
/// else takes one with its id that has been packed anew, as a formula does to widen it.
fn place_boxes(diagnostics: &mut [Diagnostic], output: &PassOutput) {
    // A box may be reported in two ways, so each kind waits in a queue of its own.
    type Queues<'a> = HashMap<Kind, VecDeque<&'a mut Diagnostic>>;
    let mut sought: HashMap<(BoxId, BoxContent), Queues> = HashMap::new();
    for diagnostic in diagnostics {
        let subject: Option<&BoxNode> = diagnostic.report.as_ref().and_then(|report| report.subject.as_deref());
        if let Some(key) = subject.and_then(|subject: &BoxNode| Some((subject.id?, BoxContent::of(subject)))) {
            sought.entry(key).or_default().entry(diagnostic.kind).or_default().push_back(diagnostic);
        }
    }
    let mut latest: HashMap<(BoxId, BoxContent), BoxLocation> = HashMap::new();
    let (subjects, mut repacked): (HashSet<_>, HashMap<BoxId, BoxLocation>) =
        (sought.keys().copied().collect(), HashMap::new());
    let mut pages = (1..).zip(output.reported_boxes());
    while !sought.is_empty()
        && let Some((page, boxes)) = pages.next()
    {
        for ReportedBox { id, content, path, rect_pt } in &boxes.0 {
            let location: BoxLocation = BoxLocation { page, path: path.clone(), rect_pt: *rect_pt };
            let Some(queues) = sought.get_mut(&(*id, *content)) else {
                if !subjects.contains(&(*id, *content)) {
                    repacked.entry(*id).or_insert(location);
                }
                continue;
            };
            queues.values_mut().filter_map(VecDeque::pop_front).for_each(|it: &mut Diagnostic| location.give_to(it));
            if queues.values().all(VecDeque::is_empty) {
                sought.remove(&(*id, *content));
            } else {
                latest.insert((*id, *content), location);
            }
        }
    }
    for (key, queues) in sought {
        if let Some(location) = latest.get(&key).or(repacked.get(&key.0)) {
            queues.into_values().flatten().for_each(|it: &mut Diagnostic| location.give_to(it));
        }
    }
}

/// A missing character leaves no node. It is given the hbox of whatever was typed nearest to it on its source line.
fn place_missing_characters(diagnostics: &mut [Diagnostic], pages: &[Page], sources: &Sources) {
    let missing = diagnostics.iter_mut().filter(|found| found.kind == Kind::Tex(DiagnosticKind::MissingCharacter));
    let missing: Vec<_> = missing.filter_map(|diagnostic| Some((diagnostic.place?, diagnostic))).collect();
    if missing.is_empty() {
        return;
    }
    let mut lines: HashMap<(FileId, usize), Neighbours> =
        missing.iter().map(|(place, _)| ((place.file, place.line), Vec::new())).collect();
    for (index, page) in pages.iter().enumerate() {
        each_box(index, page, |found, location| {
            let mut shared = None;
            for place in landmarks(found).filter_map(|span| sources.place(span)) {
                if let Some(neighbours) = lines.get_mut(&(place.file, place.line)) {
                    neighbours.push((place.column, shared.get_or_insert_with(|| Rc::new(location())).clone()));
                }
            }
        });
    }
    for neighbours in lines.values_mut() {
        neighbours.sort_by_key(|(column, _)| *column);
        neighbours.dedup_by_key(|(column, _)| *column);
    }
    for (place, diagnostic) in missing {
        let neighbours = &lines[&(place.file, place.line)];
        let after = neighbours.partition_point(|(column, _)| *column < place.column);
        let around = neighbours.iter().skip(after.saturating_sub(1)).take(2);
        if let Some((_, location)) = around.min_by_key(|(column, _)| column.abs_diff(place.column)) {
            location.give_to(diagnostic);
        }
    }
}

/// What one source line put on the pages, by column.
type Neighbours = Vec<(usize, Rc<BoxLocation>)>;

/// The spans that show which text an hbox holds: its spaces, its first and last characters, or failing those its own.
fn landmarks(found: &BoxNode) -> impl Iterator<Item = Span> {
    let is_horizontal = found.axis == Axis::Horizontal;
    let list = if is_horizontal { &found.children[..] } else { &[] };
    let spaces = list.iter().filter(|node| matches!(node, Node::Glue(glue) if glue.origin == GlueOrigin::Space));
    let mut characters = list.iter().flat_map(Node::text_spans).copied();
    let first = characters.next().or(is_horizontal.then_some(found.span));
    spaces.map(Node::span).chain(first).chain(characters.next_back())
}
