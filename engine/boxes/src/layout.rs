//! Where the children of a box go, and how large they are once its glue is set (TeX §619–637).
//!
//! DVI is written from these positions, so anything else that uses them agrees with the page exactly.

use std::slice;

use crate::arrangement::{Arrangement, Spot};
pub use crate::scaled::Point;
use crate::{Axis, BoxNode, Char, Font, GlueRounder, LeaderKind, Node, Page, PageFont, Rule, Scaled};

/// Leaders get this much extra room, so that the rounding of glue does not cost them a copy (TeX §626).
const LEADER_SLACK: i64 = 10;

/// A child with its place and its set size. A box's shift is part of its place.
///
/// Glue and kerns have a size only along their list: a width, or in a vbox a height. Leaders have that of their glue
/// along the list, and that of their box or rule across it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Placed<'a> {
    pub node: &'a Node,
    /// The left end of its baseline.
    pub origin: Point,
    pub width: Scaled,
    pub height: Scaled,
    pub depth: Scaled,
    /// Whether it lies in right-to-left text.
    pub is_right_to_left: bool,
    /// What aligned leaders in an hbox count from.
    edge: Scaled,
}

/// The reference point of the page's root box.
pub fn root_origin(page: &Page) -> Point {
    Point { h: page.h_offset, v: page.v_offset + page.root.height }
}

/// One item for each of the box's children, in order. `origin` is the box's reference point.
#[inline]
pub fn children<'a>(parent: &'a BoxNode, origin: Point, fonts: &'a [PageFont]) -> Children<'a> {
    let start = match parent.axis {
        Axis::Horizontal => origin,
        Axis::Vertical if parent.is_upwards => Point { v: origin.v + parent.depth, ..origin },
        Axis::Vertical => Point { v: origin.v - parent.height, ..origin },
    };
    Children { parent, fonts, nodes: parent.children.iter(), glue: GlueRounder::new(parent.glue), start, next: start }
}

#[derive(Clone, Debug)]
pub struct Children<'a> {
    parent: &'a BoxNode,
    fonts: &'a [PageFont],
    nodes: slice::Iter<'a, Node>,
    glue: GlueRounder,
    start: Point,
    next: Point,
}

impl<'a> Iterator for Children<'a> {
    type Item = Placed<'a>;

    #[inline]
    fn next(&mut self) -> Option<Placed<'a>> {
        let node = self.nodes.next()?;
        let mut placed = self.measure(node);
        if let Some(arrangement) = &self.parent.arrangement {
            return Some(self.arranged(placed, arrangement));
        }
        match self.parent.axis {
            Axis::Horizontal => {
                placed.origin.v += shift(node);
                self.next.h += placed.width;
            }
            Axis::Vertical if self.parent.is_upwards => {
                self.next.v -= placed.height + placed.depth;
                // XeTeX stands a rule on the top of the room that it takes.
                let bottom: Scaled = if matches!(node, Node::Rule(_)) { self.next.v } else { placed.origin.v };
                placed.origin = Point { h: placed.origin.h + shift(node), v: bottom - placed.depth };
            }
            Axis::Vertical => {
                placed.origin.h += shift(node);
                placed.origin.v += placed.height;
                self.next.v += placed.height + placed.depth;
            }
        }
        Some(placed)
    }
}

impl<'a> Children<'a> {
    /// Passes the running text that comes next in a line, if any does, and gives each character with its place and
    /// width. This is the same as taking them one by one, and much faster. It stops at an expanded character.
    #[inline]
    pub fn pass_text(&mut self, mut set: impl FnMut(&Char, Point, Scaled)) {
        self.pass::<false>(|char: &Char, origin: Point, width: Scaled, _: i16| set(char, origin, width));
    }

    /// Like [`Self::pass_text`], but it passes expanded characters too, and gives each one's [`Node::expansion`].
    #[inline]
    pub fn pass_expanded_text(&mut self, set: impl FnMut(&Char, Point, Scaled, i16)) {
        self.pass::<true>(set);
    }

    #[inline]
    fn pass<const EXPANDED: bool>(&mut self, mut set: impl FnMut(&Char, Point, Scaled, i16)) {
        if self.parent.axis != Axis::Horizontal || self.parent.arrangement.is_some() {
            return;
        }
        let (mut nodes, mut at) = (self.nodes.as_slice(), self.next);
        while let [node, rest @ ..] = nodes {
            match node {
                Node::Char(first) if let Some(font) = self.fonts.get(usize::from(first.font.0)) => {
                    let font: &Font = &font.metrics;
                    while let [Node::Char(char), rest @ ..] = nodes
                        && char.font == first.font
                    {
                        let width = font.width(char.code);
                        set(char, at, width, 0);
                        (nodes, at.h) = (rest, at.h + width);
                    }
                    continue;
                }
                Node::ExpandedChar(char, expansion)
                    if EXPANDED && let Some(font) = self.fonts.get(usize::from(char.font.0)) =>
                {
                    let width: Scaled = font.metrics.width(char.code).expanded(*expansion);
                    set(char, at, width, *expansion);
                    at.h += width;
                }
                Node::Glue(glue) => at.h += self.glue.size(&glue.spec),
                Node::Kern(kern) => at.h += kern.width,
                Node::Discretionary(..) | Node::Penalty(_) => {}
                _ => break,
            }
            nodes = rest;
        }
        (self.nodes, self.next) = (nodes.iter(), at);
    }

    /// The children in the order in which they are drawn, which in right-to-left text is not that of the list.
    pub fn in_page_order(&self) -> Vec<Placed<'a>> {
        let placed: Vec<_> = self.clone().collect();
        match (&self.parent.arrangement, self.parent.axis) {
            (Some(arrangement), Axis::Horizontal) => {
                arrangement.order.iter().filter_map(|&index| placed.get(index).copied()).collect()
            }
            _ => placed,
        }
    }

    /// The reference point of each copy of the box that a child of this list repeats. Only box leaders have any.
    pub fn leader_copies(&self, child: &Placed) -> impl Iterator<Item = Point> + use<> {
        let (axis, origin) = (self.parent.axis, child.origin);
        let (run, height) = match (child.node, leader_box(child.node)) {
            (Node::Leaders(leaders), Some(content)) => {
                let (edge, start, room, size) = match axis {
                    Axis::Horizontal => {
                        let slack = Scaled(if child.is_right_to_left { LEADER_SLACK as i32 } else { 0 });
                        (child.edge, origin.h - slack, child.width, content.width)
                    }
                    Axis::Vertical => {
                        (self.start.v, origin.v - child.height, child.height, content.height + content.depth)
                    }
                };
                (Run::fit(leaders.kind, edge, start, room, size), content.height)
            }
            _ => (Run::default(), Scaled::ZERO),
        };
        (0..run.count).map(move |index| {
            let position = Scaled((run.first + index * run.step) as i32);
            match axis {
                Axis::Horizontal => Point { h: position, ..origin },
                Axis::Vertical => Point { v: position + height, ..origin },
            }
        })
    }

    #[cold]
    fn arranged(&mut self, mut placed: Placed<'a>, arrangement: &Arrangement) -> Placed<'a> {
        let (start, shift) = (self.start, shift(placed.node));
        if self.parent.axis == Axis::Vertical {
            placed.origin =
                Point { h: start.h + self.parent.width - shift - placed.width, v: self.next.v + placed.height };
            self.next.v += placed.height + placed.depth;
            return Placed { is_right_to_left: true, ..placed };
        }
        let index = self.parent.children.len() - self.nodes.len() - 1;
        let Spot { left, edge, is_right_to_left } = arrangement.spots.get(index).copied().unwrap_or_default();
        Placed {
            origin: Point { h: start.h + left, v: start.v + shift },
            edge: start.h + edge,
            is_right_to_left,
            ..placed
        }
    }

    #[inline]
    fn measure(&mut self, node: &'a Node) -> Placed<'a> {
        const NOTHING: [Scaled; 3] = [Scaled::ZERO; 3];
        let [width, height, depth] = match node {
            Node::Glue(glue) => {
                let size = self.glue.size(&glue.spec);
                self.with_length(NOTHING, size)
            }
            Node::Leaders(leaders) => {
                let size = self.glue.size(&leaders.spec);
                self.with_length(self.solid_size(&leaders.content), size)
            }
            Node::Kern(kern) => self.with_length(NOTHING, kern.width),
            Node::Math(switch) => self.with_length(NOTHING, switch.width),
            _ => self.solid_size(node),
        };
        Placed { node, origin: self.next, width, height, depth, is_right_to_left: false, edge: self.start.h }
    }

    #[inline]
    fn with_length(&self, [width, height, depth]: [Scaled; 3], length: Scaled) -> [Scaled; 3] {
        match self.parent.axis {
            Axis::Horizontal => [length, height, depth],
            Axis::Vertical => [width, length, Scaled::ZERO],
        }
    }

    /// The width, height and depth of a character, box or rule.
    #[inline]
    fn solid_size(&self, node: &Node) -> [Scaled; 3] {
        let or_running = |size, enclosing| if size == Rule::RUNNING { enclosing } else { size };
        let parent = self.parent;
        match (node, parent.axis) {
            (Node::Box(found), _) => [found.width, found.height, found.depth],
            (Node::Rule(rule), Axis::Horizontal) => {
                [rule.width, or_running(rule.height, parent.height), or_running(rule.depth, parent.depth)]
            }
            (Node::Rule(rule), Axis::Vertical) => [or_running(rule.width, parent.width), rule.height, rule.depth],
            _ if let Some(size) = node.whatsit_extent() => [size.width, size.height, size.depth],
            _ => node
                .as_char()
                .and_then(|found| self.fonts.get(usize::from(found.font.0))?.metrics.glyph(found.code))
                .map_or([Scaled::ZERO; 3], |glyph| [glyph.width.expanded(node.expansion()), glyph.height, glyph.depth]),
        }
    }
}

#[inline]
fn leader_box(node: &Node) -> Option<&BoxNode> {
    let Node::Leaders(leaders) = node else { return None };
    let Node::Box(content) = &leaders.content else { return None };
    Some(content)
}

#[inline]
fn shift(node: &Node) -> Scaled {
    match node {
        Node::Box(found) => found.shift,
        _ => leader_box(node).map_or(Scaled::ZERO, |content| content.shift),
    }
}

/// Evenly spaced positions along a list. They are 64 bits wide, so that the run ends whatever the sizes.
#[derive(Clone, Copy, Default)]
struct Run {
    first: i64,
    step: i64,
    count: i64,
}

impl Run {
    /// Fits copies of `size` into the `room` that begins at `start`, in a list that begins at `edge`.
    fn fit(kind: LeaderKind, edge: Scaled, start: Scaled, room: Scaled, size: Scaled) -> Run {
        let [from_edge, start, room, size] = [start - edge, start, room, size].map(|length| i64::from(length.0));
        if size <= 0 || room <= 0 {
            return Run::default();
        }
        let room = room + LEADER_SLACK;
        let (whole, spare) = (room / size, room % size);
        let (indent, gap) = match kind {
            LeaderKind::Aligned => ((-from_edge).rem_euclid(size), 0),
            LeaderKind::Centered => (spare / 2, 0),
            LeaderKind::Expanded => {
                let gap = spare / (whole + 1);
                ((spare - (whole - 1) * gap) / 2, gap)
            }
        };
        let step = size + gap;
        Run { first: start + indent, step, count: (room - indent - size).div_euclid(step) + 1 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{GlueOrigin, GlueSet, GlueSign, GlueSpec, Span};

    /// Each child's h, v, width, height and depth, in a box at (100, 200) of stretched glue, a shifted box and a rule.
    fn places(axis: Axis, rule: [Scaled; 3]) -> Vec<[i32; 5]> {
        let sized = |[width, height, depth, shift]: [i32; 4]| {
            let [width, height, depth, shift] = [width, height, depth, shift].map(Scaled);
            BoxNode { axis, width, height, depth, shift, ..BoxNode::default() }
        };
        let spec = GlueSpec { stretch: Scaled(1), ..GlueSpec::fixed(Scaled(10)) };
        let glue = Node::glue(spec, GlueOrigin::Space, Span::NONE);
        let rule = Node::Rule(Rule { width: rule[0], height: rule[1], depth: rule[2], span: Span::NONE });
        let parent = BoxNode {
            glue: GlueSet { sign: GlueSign::Stretching, ratio: 1.5, ..GlueSet::default() },
            children: vec![glue.clone(), sized([5, 3, 2, 7]).into(), glue, rule],
            ..sized([50, 40, 4, 0])
        };
        let placed = children(&parent, Point { h: Scaled(100), v: Scaled(200) }, &[]);
        placed.map(|at| [at.origin.h, at.origin.v, at.width, at.height, at.depth].map(|length| length.0)).collect()
    }

    #[test]
    fn an_hbox_runs_along_its_baseline() {
        let expected = [[100, 200, 12, 0, 0], [112, 207, 5, 3, 2], [117, 200, 11, 0, 0], [128, 200, 1, 40, 4]];
        assert_eq!(places(Axis::Horizontal, [Scaled(1), Rule::RUNNING, Rule::RUNNING]), expected);
    }

    #[test]
    fn text_that_is_passed_in_one_go_has_the_places_of_its_single_nodes() {
        let fonts = ["cmr10", "cmbx10"].map(|name| {
            let file = quoin_fonts::bundled(&format!("{name}.tfm")).unwrap();
            let metrics = Font::load(b"", name.as_bytes(), file.into(), |size| size).unwrap();
            PageFont { metrics: metrics.into(), identifier: Default::default() }
        });
        let (span, spec) = (Span::NONE, GlueSpec { stretch: Scaled(7), ..GlueSpec::fixed(Scaled(10)) });
        let node = |code: u8| match code {
            b' ' => Node::glue(spec, GlueOrigin::Space, span),
            b'<' => Node::kern(Scaled(-3), crate::KernKind::Implicit, span),
            b'-' => Node::Discretionary(Default::default(), span),
            b'|' => Node::Rule(Rule { width: Scaled(5), height: Scaled(1), depth: Scaled(1), span }),
            b'x' => Node::ExpandedChar(Char { font: crate::FontId(0), code, span }, 20),
            _ => Node::Char(Char { font: crate::FontId(code.is_ascii_uppercase().into()), code, span }),
        };
        let line = BoxNode {
            glue: GlueSet { sign: GlueSign::Stretching, ratio: 0.37, ..GlueSet::default() },
            children: "a<b Cd-e |f Gx |  hI".bytes().map(node).collect(),
            ..BoxNode::default()
        };
        let mut rest = children(&line, Point::default(), &fonts);
        let single: Vec<_> =
            rest.clone().filter_map(|at| Some((at.node.as_char()?.code, at.origin, at.width))).collect();
        let mut passed = Vec::new();
        for _rule_or_end in 0..3 {
            rest.pass_expanded_text(|char, origin, width, _| passed.push((char.code, origin, width)));
            rest.next();
        }
        assert_eq!((passed.len(), passed), (10, single));
    }

    #[test]
    fn a_vbox_runs_down_from_its_top() {
        let expected = [[100, 172, 0, 12, 0], [107, 175, 5, 3, 2], [100, 188, 0, 11, 0], [100, 189, 50, 1, 6]];
        assert_eq!(places(Axis::Vertical, [Rule::RUNNING, Scaled(1), Scaled(6)]), expected);
    }
}
