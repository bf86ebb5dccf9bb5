//! The boxes of a page that the engine has complained of.

use quoin_boxes::{BoxId, BoxNode, Page, Scaled};
use quoin_compose::PageTransforms;

use super::{
    NodeFrame, PaperScale,
    walk::{self, VisitedBox},
};

/// The boxes of one page that diagnostics are about, outer boxes first.
pub(crate) struct ReportedBoxes(pub Vec<ReportedBox>);

pub(crate) struct ReportedBox {
    pub id: BoxId,
    pub content: BoxContent,
    pub path: Vec<u32>,
    /// Where it is drawn.
    pub rect_pt: [f64; 4],
}

/// Tells apart boxes that have one id, by what a document cannot change once a box is packed.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct BoxContent {
    natural: Scaled,
    badness: i32,
}

impl BoxContent {
    pub fn of(node: &BoxNode) -> BoxContent {
        BoxContent { natural: node.natural, badness: node.badness }
    }
}

impl ReportedBoxes {
    /// The page's specials or literals are run only if it has such a box.
    pub fn on(page: &Page) -> ReportedBoxes {
        let (mut boxes, mut transforms): (Vec<ReportedBox>, Option<PageTransforms>) = (Vec::new(), None);
        walk::boxes(page, |VisitedBox { node, path, frame, .. }| {
            let Some(id) = node.id else { return };
            let transforms: &PageTransforms = transforms.get_or_insert_with(|| PageTransforms::of(page));
            let rect_pt: [f64; 4] = PaperScale::of(page).drawn_rect_pt(frame, transforms.at(path));
            boxes.push(ReportedBox { id, content: BoxContent::of(node), path: path.to_vec(), rect_pt });
        });
        ReportedBoxes(boxes)
    }
}

/// Where the box with this path is drawn.
pub(crate) fn rect_of(page: &Page, sought: &[u32]) -> Option<[f64; 4]> {
    let mut found: Option<NodeFrame> = None;
    walk::boxes(page, |VisitedBox { path, frame, .. }| found = found.or((path == sought).then_some(frame)));
    Some(PaperScale::of(page).drawn_rect_pt(found?, PageTransforms::of(page).at(sought)))
}
