//! The boxes of a page that the engine has complained of.

use quoin_boxes::BoxId;

use super::{
    PaperScale,
    walk::{self, VisitedBox},
};

/// The boxes of one page that diagnostics are about, each with its path and rectangle.
pub(crate) struct ReportedBoxes(pub Vec<(BoxId, Vec<u32>, [f64; 4])>);

impl ReportedBoxes {
    pub fn on(page: &quoin_boxes::Page) -> ReportedBoxes {
        let mut boxes = Vec::new();
        walk::boxes(page, |VisitedBox { node, path, frame, .. }| {
            boxes.extend(node.id.map(|id| (id, path.to_vec(), PaperScale::of(page).rect_pt(frame))));
        });
        ReportedBoxes(boxes)
    }
}

/// The rectangle of the box with this path.
pub(crate) fn rect_of(page: &quoin_boxes::Page, sought: &[u32]) -> Option<[f64; 4]> {
    let mut found: Option<[f64; 4]> = None;
    walk::boxes(page, |VisitedBox { path, frame, .. }| {
        found = found.or((path == sought).then(|| PaperScale::of(page).rect_pt(frame)));
    });
    found
}
