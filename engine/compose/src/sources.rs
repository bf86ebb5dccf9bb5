//! Lists a box tree's ink with its spans, which DVI has lost.
//!
//! Specials are not run, so ink that one of them turns or moves is listed where TeX put it.

use quoin_boxes::{
    Axis, BoxNode, Node, Page, Scaled, Span,
    layout::{self, Children, Placed, Point},
    pdf::PdfWhatsit,
    stack,
    units::ORIGIN_PT,
};
use quoin_scene::{Grid, Paper, Scene, SourcedInk};

/// Boxes share their content, so a small document can describe a page that would not fit in memory.
const MAX_NODES: usize = 2_000_000;
/// Of one box in leaders. More than these cannot be told apart on paper.
const MAX_COPIES: usize = 4096;

/// A scene with only [`Scene::sources`].
pub fn scene_of_sources(page: &Page, paper: Paper) -> Scene {
    let magnification: f64 = f64::from(page.magnification) / 1000.0;
    let mut lister: InkLister = InkLister { page, magnification, ink: Vec::new(), nodes_left: MAX_NODES };
    lister.add_box(&page.root, layout::root_origin(page), Span::NONE, Wrapping::default());
    let grid: Grid = Grid { inches_per_unit: Grid::SCALED_POINTS.inches_per_unit * magnification, magnification };
    let mut scene: Scene = Scene::new(paper, grid);
    scene.sources = lister.ink;
    scene
}

/// Whether a node is a character, a figure of PDF mode, or a rule that can be seen. A strut is a rule of no width.
pub fn is_ink(node: &Node) -> bool {
    match node {
        Node::Leaders(leaders) => matches!(leaders.content, Node::Rule(_)),
        Node::Rule(rule) => !rule.width.is_zero(),
        _ => node.as_char().is_some() || node.figure_extent().is_some(),
    }
}

/// A box around one thing, which may be a figure.
///
/// A figure is scaled or turned by a matrix in such a box, and keeps its natural size. What it covers on the paper is
/// that box, or the next one out that has an area.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct FigureWrapper {
    /// It has a `\pdfsetmatrix`.
    pub transforms: bool,
    pub has_area: bool,
}

impl FigureWrapper {
    /// `None` if it has several boxes or pieces of ink.
    pub fn of(list: &BoxNode) -> Option<FigureWrapper> {
        let mut things = list.children.iter().filter(|node: &&Node| matches!(node, Node::Box(_)) || is_ink(node));
        let is_matrix = |node: &Node| matches!(node.as_pdf(), Some(PdfWhatsit::SetMatrix(_)));
        things.nth(1).is_none().then(|| FigureWrapper {
            transforms: list.children.iter().any(is_matrix),
            has_area: !list.width.is_zero() && list.height.0 != list.depth.0.wrapping_neg(),
        })
    }
}

/// What the [wrappers](FigureWrapper) around a box say about a figure in it.
#[derive(Clone, Copy, Default)]
struct Wrapping {
    innermost_area_pt: Option<[f64; 4]>,
    transformed_area_pt: Option<[f64; 4]>,
}

impl Wrapping {
    fn entering(self, list: &BoxNode, area_pt: [f64; 4]) -> Wrapping {
        let Some(wrapper) = FigureWrapper::of(list) else { return Wrapping::default() };
        let innermost_area_pt: Option<[f64; 4]> = wrapper.has_area.then_some(area_pt).or(self.innermost_area_pt);
        let transformed_area_pt: Option<[f64; 4]> =
            if wrapper.transforms { innermost_area_pt } else { self.transformed_area_pt };
        Wrapping { innermost_area_pt, transformed_area_pt }
    }
}

/// The byte that was typed for a character, or the first for a ligature.
pub fn typed_byte(node: &Node) -> Option<u8> {
    node.typed_codes().first().copied()
}

struct InkLister<'a> {
    page: &'a Page,
    magnification: f64,
    ink: Vec<SourcedInk>,
    nodes_left: usize,
}

impl InkLister<'_> {
    fn add_box(&mut self, list: &BoxNode, origin: Point, outer_span: Span, wrapping: Wrapping) {
        let around: [f64; 4] = self.area_pt(origin, [list.width, list.height, list.depth]);
        let (span, children): (Span, Children) =
            (list.span.or(outer_span), layout::children(list, origin, &self.page.fonts));
        let wrapping: Wrapping = wrapping.entering(list, around);
        self.nodes_left = self.nodes_left.saturating_sub(1);
        for child in children.clone() {
            let Some(left) = self.nodes_left.checked_sub(1) else { return };
            self.nodes_left = left;
            match child.node {
                Node::Box(inner) => {
                    stack::descend(inner.nesting.into(), || self.add_box(inner, child.origin, span, wrapping))
                }
                Node::Leaders(leaders) if let Node::Box(inner) = &leaders.content => {
                    for origin in children.leader_copies(&child).take(MAX_COPIES) {
                        stack::descend(inner.nesting.into(), || {
                            self.add_box(inner, origin, leaders.span.or(span), Wrapping::default())
                        });
                    }
                }
                node if is_ink(node) => self.add_ink(&child, list.axis, around, span, wrapping),
                _ => {}
            }
        }
    }

    fn add_ink(&mut self, child: &Placed, axis: Axis, around: [f64; 4], outer_span: Span, wrapping: Wrapping) {
        let own: [f64; 4] = self.area_pt(child.origin, [child.width, child.height, child.depth]);
        // Leaders reach across their box, as glue does.
        let area_pt: [f64; 4] = match (child.node, axis) {
            (Node::Leaders(_), Axis::Horizontal) => [own[0], around[1], own[2], around[3]],
            (Node::Leaders(_), Axis::Vertical) => [around[0], own[1], around[2], own[3]],
            (node, _) if node.figure_extent().is_some() => wrapping.transformed_area_pt.unwrap_or(own),
            _ => own,
        };
        let [_, top, _, height]: [f64; 4] = if child.node.as_char().is_some() { around } else { area_pt };
        let (span, typed): (Span, Option<u8>) = (child.node.span(), typed_byte(child.node));
        self.ink.push(SourcedInk { span, nearest_span: span.or(outer_span), typed, area_pt, line_pt: [top, height] });
        if let Node::Leaders(leaders) = child.node
            && is_ink(&leaders.content)
        {
            let (inner, line_pt): (Span, [f64; 2]) = (leaders.content.span(), [own[1], own[3]]);
            let nearest_span: Span = inner.or(span).or(outer_span);
            self.ink.push(SourcedInk { span: inner, nearest_span, typed: None, area_pt: own, line_pt });
        }
    }

    fn area_pt(&self, origin: Point, sizes: [Scaled; 3]) -> [f64; 4] {
        let [width, height, depth]: [f64; 3] = sizes.map(Scaled::to_points);
        let (h, v): (f64, f64) = (origin.h.to_points(), origin.v.to_points());
        let [left, right, top, bottom]: [f64; 4] =
            [h, h + width, v - height, v + depth].map(|length| ORIGIN_PT + length * self.magnification);
        [left.min(right), top.min(bottom), (right - left).abs(), (bottom - top).abs()]
    }
}

#[cfg(test)]
mod tests {
    use quoin_boxes::{FileId, Rule};

    use super::*;

    #[test]
    fn a_rule_is_magnified_and_takes_the_span_of_its_box_but_a_strut_is_no_ink() {
        let rule =
            |width| Node::Rule(Rule { width, height: Scaled::POINT * 3, depth: Scaled::POINT, span: Span::NONE });
        let span = Span::new(FileId(0), 7);
        let mut root = BoxNode::empty(Axis::Horizontal, span);
        (root.height, root.children) = (Scaled::POINT * 10, vec![rule(Scaled::ZERO), rule(Scaled::POINT * 5)]);
        let mut page = Page::default();
        (page.root, page.magnification) = (root.into(), 2000);
        let [ink] = scene_of_sources(&page, Paper::LETTER).sources[..] else { panic!("not one piece of ink") };
        assert_eq!((ink.span, ink.nearest_span), (Span::NONE, span));
        assert_eq!(ink.area_pt.map(|length| (length * 100.0).round()), [7227.0, 8627.0, 1000.0, 800.0]);
    }
}
