//! Lists a box tree's ink with its spans, which DVI has lost, and with the places at which it is drawn.

use quoin_boxes::{
    Axis, BoxNode, Node, Page, Scaled, Span,
    layout::{self, Children, Placed, Point},
    stack,
    units::ORIGIN_PT,
};
use quoin_scene::{Grid, Paper, Scene, SourcedInk, Transform};

use crate::{PageTransforms, TransformKey, letters};

/// Boxes share their content, so a small document can describe a page that would not fit in memory.
const MAX_NODES: usize = 2_000_000;
/// Of one box in leaders. More than these cannot be told apart on paper.
const MAX_COPIES: usize = 4096;

/// A scene with only [`Scene::sources`].
pub fn scene_of_sources(page: &Page, paper: Paper) -> Scene {
    let magnification: f64 = f64::from(page.magnification) / 1000.0;
    let transforms: &PageTransforms = &PageTransforms::of(page);
    let mut lister: InkLister = InkLister { page, transforms, magnification, ink: Vec::new(), nodes_left: MAX_NODES };
    lister.add_box(&page.root, layout::root_origin(page), Span::NONE, transforms.root());
    let grid: Grid = Grid { inches_per_unit: Grid::SCALED_POINTS.inches_per_unit * magnification, magnification };
    let mut scene: Scene = Scene::new(paper, grid);
    scene.sources = lister.ink;
    scene
}

/// Whether a node is text, a figure, or a rule that can be seen. A strut is a rule of no width.
pub fn is_ink(node: &Node) -> bool {
    match node {
        Node::Leaders(leaders) => matches!(leaders.content, Node::Rule(_)),
        Node::Rule(rule) => !rule.width.is_zero(),
        _ => node.is_text() || node.figure_extent().is_some(),
    }
}

struct InkLister<'a> {
    page: &'a Page,
    transforms: &'a PageTransforms,
    magnification: f64,
    ink: Vec<SourcedInk>,
    nodes_left: usize,
}

impl InkLister<'_> {
    fn add_box(&mut self, list: &BoxNode, origin: Point, outer_span: Span, key: TransformKey) {
        let around: [f64; 4] = edges(origin, [list.width, list.height, list.depth]);
        let (span, children): (Span, Children) =
            (list.span.or(outer_span), layout::children(list, origin, &self.page.fonts));
        self.nodes_left = self.nodes_left.saturating_sub(1);
        for (index, child) in (0..).zip(children.clone()) {
            let Some(left) = self.nodes_left.checked_sub(1) else { return };
            self.nodes_left = left;
            let key: TransformKey = self.transforms.child(key, index);
            match child.node {
                Node::Box(inner) => {
                    stack::descend(inner.nesting.into(), || self.add_box(inner, child.origin, span, key))
                }
                Node::Leaders(leaders) if let Node::Box(inner) = &leaders.content => {
                    for (copy, origin) in (0..).zip(children.leader_copies(&child).take(MAX_COPIES)) {
                        stack::descend(inner.nesting.into(), || {
                            self.add_box(inner, origin, leaders.span.or(span), self.transforms.child(key, copy))
                        });
                    }
                }
                node if is_ink(node) => self.add_ink(&child, list.axis, around, span, self.transforms.get(key)),
                _ => {}
            }
        }
    }

    fn add_ink(&mut self, child: &Placed, axis: Axis, around: [f64; 4], outer_span: Span, transform: Transform) {
        let own: [f64; 4] = edges(child.origin, [child.width, child.height, child.depth]);
        let across_line: [f64; 4] = [own[0], around[1], own[2], around[3]];
        // Leaders reach across their box, as glue does.
        let area: [f64; 4] = match (child.node, axis) {
            (Node::Leaders(_), Axis::Horizontal) => across_line,
            (Node::Leaders(_), Axis::Vertical) => [around[0], own[1], around[2], own[3]],
            _ => own,
        };
        let mut typed = letters::typed_bytes(child.node, &self.page.fonts);
        if let Node::NativeWord(word) = child.node {
            self.nodes_left = self.nodes_left.saturating_sub(word.text.len());
            for ((span, typed), [left, right]) in typed.zip(letters::edges_in(word)) {
                let part = |[_, top, _, bottom]: [f64; 4]| {
                    self.area_pt([own[0] + left, top, own[0] + right, bottom], transform)
                };
                self.ink.push(SourcedInk {
                    span,
                    nearest_span: span.or(outer_span),
                    typed,
                    area_pt: part(own),
                    reach_pt: part(across_line),
                    is_sideways: transform.is_sideways(),
                    is_hidden: transform.hides,
                });
            }
            return;
        }
        let span: Span = child.node.span();
        let ink: SourcedInk = SourcedInk {
            span,
            nearest_span: span.or(outer_span),
            typed: typed.next().and_then(|(_, byte)| byte),
            area_pt: self.area_pt(area, transform),
            reach_pt: self.area_pt(if child.node.is_text() { across_line } else { area }, transform),
            is_sideways: transform.is_sideways(),
            is_hidden: transform.hides,
        };
        self.ink.push(ink);
        if let Node::Leaders(leaders) = child.node
            && is_ink(&leaders.content)
        {
            let (span, area_pt): (Span, [f64; 4]) = (leaders.content.span(), self.area_pt(own, transform));
            self.ink.push(SourcedInk {
                span,
                nearest_span: span.or(ink.nearest_span),
                area_pt,
                reach_pt: area_pt,
                ..ink
            });
        }
    }

    fn area_pt(&self, edges: [f64; 4], transform: Transform) -> [f64; 4] {
        let on_paper = |length: f64| ORIGIN_PT + length / f64::from(Scaled::POINT.0) * self.magnification;
        let [left, top, right, bottom]: [f64; 4] = transform.bounds(edges).map(on_paper);
        [left, top, right - left, bottom - top]
    }
}

/// Left, top, right and bottom, in scaled points.
fn edges(origin: Point, [width, height, depth]: [Scaled; 3]) -> [f64; 4] {
    let [h, v, width, height, depth]: [f64; 5] = [origin.h, origin.v, width, height, depth].map(|it| it.0.into());
    [h, v - height, h + width, v + depth]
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
