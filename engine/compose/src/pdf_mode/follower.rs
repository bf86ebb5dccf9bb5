//! Runs the literals of a page or a form only to learn the transform in force.

use std::slice;

use kurbo::Vec2;
use quoin_boxes::WhatsitKind;
use quoin_boxes::layout::Point;
use quoin_boxes::pdf::{PageMark, PageMarkKind, PdfPage};
use quoin_scene::{Grid, Transform};

use super::content::ContentBuilder;
use super::{drawing, walk};
use crate::transform_tracker::{GraphicsFollower, TransformTracker};

pub struct LiteralFollower<'a> {
    pdf: &'a PdfPage,
    /// Those of the whatsits that are still to come.
    marks: slice::Iter<'a, PageMark>,
    content: ContentBuilder,
    tracker: TransformTracker,
}

impl<'a> LiteralFollower<'a> {
    /// `None` if no literal can move anything. Besides `cm`, a `Q` does if it is not where its `q` was.
    pub fn new(pdf: &'a PdfPage) -> Option<LiteralFollower<'a>> {
        let can_move: bool = pdf.operators.contains(&b'Q') || pdf.operators.windows(2).any(|it: &[u8]| it == b"cm");
        let (grid, origin): (Grid, Vec2) = (Grid::SCALED_POINTS, drawing::grid_origin(pdf));
        let (content, tracker) = (ContentBuilder::new(grid, origin, false), TransformTracker::new(grid, origin));
        can_move.then(|| LiteralFollower { pdf, marks: pdf.marks.iter(), content, tracker })
    }

    pub fn mark(&mut self, mark: &PageMarkKind, at: [i32; 2]) {
        if let PageMarkKind::Literal(mode, range) = mark {
            self.content.literal(*mode, at, &self.pdf.operators[range.clone()]);
            self.tracker.set_matrix(self.content.ink_matrix());
            self.tracker.set_transparent(self.content.is_transparent());
        }
    }
}

impl GraphicsFollower for LiteralFollower<'_> {
    fn whatsit(&mut self, whatsit: &WhatsitKind, _: Point) {
        if walk::makes_mark(whatsit)
            && let Some(mark) = self.marks.next()
        {
            self.mark(&mark.kind, walk::on_grid(mark.at));
        }
    }

    fn character(&mut self) {
        self.content.note_text();
    }

    fn transform(&self) -> Transform {
        self.tracker.transform()
    }
}
