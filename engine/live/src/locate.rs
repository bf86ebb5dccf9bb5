//! Finds what diagnostics are about on the shipped pages.

use std::{collections::HashMap, rc::Rc};

use quoin_boxes::{Axis, BoxId, BoxNode, DiagnosticKind, FileId, GlueOrigin, Node, Span};

use crate::{
    Diagnostic, Kind, Page, Sources,
    timeline::Product,
    tree::{Sheet, walk},
};

/// A box on a page.
struct Location {
    page: usize,
    path: Vec<u32>,
    rect_pt: [f64; 4],
}

impl Location {
    fn give_to(&self, diagnostic: &mut Diagnostic) {
        diagnostic.page = Some(self.page);
        diagnostic.path = Some(self.path.clone());
        diagnostic.rect_pt = Some(self.rect_pt);
    }
}

/// The boxes of one page that diagnostics are about, each with its path and rectangle.
pub(crate) struct ReportedBoxes(Vec<(BoxId, Vec<u32>, [f64; 4])>);

impl ReportedBoxes {
    pub fn on(page: &quoin_boxes::Page) -> ReportedBoxes {
        let mut boxes = Vec::new();
        walk::boxes(page, |found, path, frame| {
            boxes.extend(found.id.map(|id| (id, path.to_vec(), Sheet::of(page).rect_pt(frame))));
        });
        ReportedBoxes(boxes)
    }
}

pub(crate) fn place(diagnostics: &mut [Diagnostic], product: &Product) {
    place_boxes(diagnostics, product);
    place_missing_characters(diagnostics, &product.pages, &product.sources);
}

/// Calls `visit` with each box of a page, and a way to learn its location.
fn each_box(index: usize, page: &Page, mut visit: impl FnMut(&BoxNode, &dyn Fn() -> Location)) {
    let Some(page) = &page.boxes else { return };
    walk::boxes(page, |found, path, frame| {
        visit(found, &|| Location { page: index + 1, path: path.to_vec(), rect_pt: Sheet::of(page).rect_pt(frame) });
    });
}

fn place_boxes(diagnostics: &mut [Diagnostic], product: &Product) {
    let mut sought: HashMap<BoxId, Vec<&mut Diagnostic>> = HashMap::new();
    for diagnostic in diagnostics {
        if let Some(id) = diagnostic.report.as_ref().and_then(|report| report.subject.as_ref()?.id) {
            sought.entry(id).or_default().push(diagnostic);
        }
    }
    let mut pages = (1..).zip(product.reported_boxes());
    while !sought.is_empty()
        && let Some((page, boxes)) = pages.next()
    {
        for (id, path, rect_pt) in &boxes.0 {
            for diagnostic in sought.remove(id).into_iter().flatten() {
                Location { page, path: path.clone(), rect_pt: *rect_pt }.give_to(diagnostic);
            }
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
type Neighbours = Vec<(usize, Rc<Location>)>;

/// The spans that show which text an hbox holds: its spaces, its first and last characters, or failing those its own.
fn landmarks(found: &BoxNode) -> impl Iterator<Item = Span> {
    let is_horizontal = found.axis == Axis::Horizontal;
    let list = if is_horizontal { &found.children[..] } else { &[] };
    let spaces = list.iter().filter(|node| matches!(node, Node::Glue(glue) if glue.origin == GlueOrigin::Space));
    let mut characters = list.iter().filter_map(Node::as_char).map(|found| found.span);
    let first = characters.next().or(is_horizontal.then_some(found.span));
    spaces.map(Node::span).chain(first).chain(characters.next_back())
}
