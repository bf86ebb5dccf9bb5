//! `\pdfsnapy`, which moves what follows it in a vbox to a grid of baselines as the page is shipped.
//!
//! Each move becomes a kern, so that all that later reads the page finds things where they are drawn.

use std::sync::Arc;

use quoin_boxes::layout::{self, Placed, Point};
use quoin_boxes::pdf::PdfWhatsit;
use quoin_boxes::{Axis, BoxNode, GlueOrder, GlueSpec, KernKind, Node, PageFont, Scaled, stack};

/// `grid_origin` is where the latest `\pdfsnaprefpoint` was, in the same space as `origin`.
pub(super) fn snap(parent: &mut BoxNode, origin: Point, fonts: &[PageFont], grid_origin: &mut Scaled) {
    let places: Vec<Point> = layout::children(parent, origin, fonts).map(|child: Placed| child.origin).collect();
    let (mut moved, mut kerns): (Scaled, Vec<(usize, Scaled)>) = (Scaled::ZERO, Vec::new());
    // What a `\pdfsnapycomp` has left for the next snap to do.
    let mut remainder: Option<Scaled> = None;
    for (index, place) in places.iter().enumerate() {
        let at: Point = Point { v: place.v + moved, ..*place };
        let step: Scaled = match (parent.children[index].as_pdf(), parent.axis) {
            (Some(PdfWhatsit::Snap(glue)), Axis::Vertical) => {
                remainder.take().unwrap_or(gap(glue, at.v - *grid_origin))
            }
            (Some(&PdfWhatsit::SnapCompensation(share)), Axis::Vertical) => {
                let whole = parent.children.iter().zip(&places).skip(index).find_map(|(node, place)| {
                    let PdfWhatsit::Snap(glue) = node.as_pdf()? else { return None };
                    Some(gap(glue, place.v + moved - *grid_origin))
                });
                // Where nothing is left, pdfTeX leaves the least that it can.
                let left = |whole: Scaled| Some(whole - whole.thousandths(share)).filter(|it| !it.is_zero());
                remainder = whole.map(|whole: Scaled| left(whole).unwrap_or(Scaled(1)));
                whole.unwrap_or_default().thousandths(share)
            }
            (Some(PdfWhatsit::SnapOrigin), _) => {
                *grid_origin = at.v;
                continue;
            }
            _ => {
                if let Node::Box(inner) = &mut parent.children[index]
                    && !inner.is_only_text
                {
                    stack::descend(inner.nesting.into(), || snap(Arc::make_mut(inner), at, fonts, grid_origin));
                }
                continue;
            }
        };
        moved += step;
        kerns.push((index, step));
    }
    for (index, step) in kerns.into_iter().rev() {
        parent.children.insert(index + 1, Node::kern(step, KernKind::Implicit, parent.children[index].span()));
    }
}

/// The way to the nearer line of the grid that the glue can stretch or shrink to.
fn gap(glue: &GlueSpec, below_origin: Scaled) -> Scaled {
    let Some(back) = below_origin.0.checked_rem(glue.width.0).map(Scaled) else { return Scaled::ZERO };
    let reach = |amount: Scaled, order: GlueOrder| if order == GlueOrder::Finite { amount } else { Scaled::MAX };
    let on: Scaled = glue.width - back;
    match (back < reach(glue.shrink, glue.shrink_order), on < reach(glue.stretch, glue.stretch_order)) {
        (true, true) if on <= back => on,
        (true, _) => -back,
        (false, true) => on,
        (false, false) => Scaled::ZERO,
    }
}
