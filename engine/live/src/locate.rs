//! Finds the boxes that diagnostics are about on the shipped pages.

use std::collections::HashMap;

use quoin_boxes::{Axis, BoxId, BoxNode, GlueRounder, Node, Scaled};

use crate::{Diagnostic, Page};

/// From the paper's edges to TeX's origin, whatever the magnification.
const MARGIN_PT: f64 = 72.27;

pub(crate) fn place_boxes(diagnostics: &mut [Diagnostic], pages: &[Page]) {
    let mut sought: HashMap<BoxId, Vec<&mut Diagnostic>> = HashMap::new();
    for diagnostic in diagnostics {
        if let Some(id) = diagnostic.report.as_ref().and_then(|report| report.subject.as_ref()?.id) {
            sought.entry(id).or_default().push(diagnostic);
        }
    }
    for (index, page) in pages.iter().enumerate() {
        let Some(page) = page.boxes.as_ref().filter(|_| !sought.is_empty()) else { return };
        let scale = f64::from(page.magnification) / 1000.0;
        let origin = [page.h_offset, page.v_offset].map(Scaled::to_points);
        visit(page, &page.root, origin, &mut |node, [left, top]| {
            for diagnostic in node.id.and_then(|id| sought.remove(&id)).into_iter().flatten() {
                let (width, height) = (node.width.to_points(), total_height_pt(node));
                diagnostic.page = Some(index + 1);
                diagnostic.rect_pt =
                    Some([MARGIN_PT + left * scale, MARGIN_PT + top * scale, width * scale, height * scale]);
            }
        });
    }
}

fn total_height_pt(node: &BoxNode) -> f64 {
    node.height.to_points() + node.depth.to_points()
}

/// Calls `found` with each box and its top left corner in points. Scaled points are exact as floats, and cannot
/// overflow there.
fn visit(page: &quoin_boxes::Page, node: &BoxNode, corner: [f64; 2], found: &mut impl FnMut(&BoxNode, [f64; 2])) {
    found(node, corner);
    if !node.children.iter().any(|child| matches!(child, Node::Box(_))) {
        return;
    }
    let is_horizontal = node.axis == Axis::Horizontal;
    let mut glue = GlueRounder::new(node.glue);
    let mut along = 0.0;
    for child in &node.children {
        along += match child {
            Node::Box(inner) if is_horizontal => {
                let down = node.height.to_points() + inner.shift.to_points() - inner.height.to_points();
                visit(page, inner, [corner[0] + along, corner[1] + down], found);
                inner.width.to_points()
            }
            Node::Box(inner) => {
                visit(page, inner, [corner[0] + inner.shift.to_points(), corner[1] + along], found);
                total_height_pt(inner)
            }
            Node::Rule(rule) if is_horizontal => rule.width.to_points(),
            Node::Rule(rule) => rule.height.to_points() + rule.depth.to_points(),
            Node::Kern(kern) => kern.width.to_points(),
            Node::Math(switch) => switch.width.to_points(),
            other => match (other.as_glue(), other.as_char()) {
                (Some(spec), _) => glue.size(spec).to_points(),
                (_, Some(char)) => page.font(char.font).map_or(0.0, |font| font.metrics.width(char.code).to_points()),
                _ => 0.0,
            },
        };
    }
}
