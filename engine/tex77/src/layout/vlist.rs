//! A vertical list: lines and rules, each with the glue above it.

use std::rc::Rc;

use quoin_boxes::{BoxNode, GlueOrigin, GlueSpec, Node, Rule, Scaled, Span, pack};

use crate::layout::justify;
use crate::tokens::Token;

/// For a page break that leaves one line of a paragraph, or one formula of a display, by itself.
const LONE_LINE_PENALTY: i32 = 80;

#[derive(Clone)]
pub(crate) struct Insertion {
    pub(crate) is_at_top: bool,
    pub(crate) content: BoxNode,
    /// `\topskip` or `\botskip`.
    pub(crate) skip: GlueSpec,
}

pub(crate) struct Line {
    pub(crate) above: Vec<Node>,
    /// For a page break above it.
    pub(crate) penalty: i32,
    /// A box or a rule.
    pub(crate) node: Node,
    /// Of a rule, which has no place for it.
    shift: Scaled,
    /// Those that must come on its page.
    pub(crate) insertions: Vec<Insertion>,
    pub(crate) mark: Rc<[Token]>,
}

impl Line {
    pub(crate) fn is_rule(&self) -> bool {
        matches!(self.node, Node::Rule(_))
    }
}

#[derive(Default)]
pub(crate) struct VList {
    pub(crate) lines: Vec<Line>,
    /// These four are for the next line.
    pub(crate) glue: Vec<Node>,
    pub(crate) penalty: i32,
    pub(crate) shift: Scaled,
    pub(crate) mark: Rc<[Token]>,
    /// Of the last line, if that was a box.
    depth: Option<Scaled>,
    /// Skips keep their size even between boxes that are too large for `\lineskip`.
    keeps_skips: bool,
}

impl VList {
    pub(crate) fn keeping_skips() -> Self {
        Self { keeps_skips: true, ..Self::default() }
    }

    pub(crate) fn skip(&mut self, spec: GlueSpec, origin: GlueOrigin, span: Span) {
        self.glue.push(Node::glue(spec, origin, span));
    }

    pub(crate) fn add_rule(&mut self, rule: Rule) {
        self.depth = None;
        self.add(Node::Rule(rule));
    }

    /// Its baseline comes `line_skip`, and any skips, below the last one. If the boxes would then overlap, they touch.
    pub(crate) fn add_box(&mut self, mut node: BoxNode, line_skip: GlueSpec) {
        if let Some(depth) = self.depth.replace(node.depth) {
            let is_kept = |origin: GlueOrigin| {
                self.keeps_skips || matches!(origin, GlueOrigin::AboveDisplaySkip | GlueOrigin::BelowDisplaySkip)
            };
            let skips =
                self.glue.iter_mut().filter_map(|node| if let Node::Glue(glue) = node { Some(glue) } else { None });
            let yielding = Vec::from_iter(skips.filter(|glue| !is_kept(glue.origin)));
            let skipped = yielding.iter().fold(Scaled::ZERO, |sum, glue| sum + glue.spec.width);
            let mut spec = GlueSpec { width: line_skip.width - depth - node.height, ..line_skip };
            if spec.width + skipped < Scaled::ZERO {
                yielding.into_iter().for_each(|glue| glue.spec.shrink = Scaled::ZERO);
                spec = GlueSpec::fixed(-skipped);
            }
            self.skip(spec, GlueOrigin::LineSkip, node.span);
        }
        node.shift += std::mem::take(&mut self.shift);
        self.add(node.into());
    }

    fn add(&mut self, node: Node) {
        let (above, penalty, shift) =
            (std::mem::take(&mut self.glue), std::mem::take(&mut self.penalty), std::mem::take(&mut self.shift));
        self.lines.push(Line { above, penalty, node, shift, insertions: Vec::new(), mark: self.mark.clone() });
    }

    /// Has inserts come on the page of the last line.
    pub(crate) fn attach_insertions(&mut self, insertions: impl Iterator<Item = Insertion>) {
        if let Some(last) = self.lines.last_mut() {
            last.insertions.extend(insertions);
        }
    }

    /// The next line will be the first of a page.
    pub(crate) fn begin_page(&mut self) {
        (self.depth, self.penalty) = (None, 0);
    }

    /// Charges for a break after the first of the lines from `start` on, or before the last.
    pub(crate) fn discourage_lone_lines(&mut self, start: usize) {
        let count = self.lines.len();
        for index in (start + 1..count).filter(|&index| index == start + 1 || index + 1 == count) {
            self.lines[index].penalty = self.lines[index].penalty.saturating_add(LONE_LINE_PENALTY);
        }
    }

    /// Leaves the list empty. `width` is for rules, should there be no box.
    pub(crate) fn take_box(&mut self, width: Scaled, span: Span) -> BoxNode {
        let list = std::mem::replace(self, Self { keeps_skips: self.keeps_skips, ..Self::default() });
        justify::vbox([nodes(list.lines, width), list.glue].concat(), span)
    }
}

/// A rule with no width of its own runs from the left of the leftmost box to the right of the rightmost.
pub(crate) fn nodes(lines: Vec<Line>, width: Scaled) -> Vec<Node> {
    let edges = lines.iter().filter_map(|line| match &line.node {
        Node::Box(found) => Some((found.shift, found.shift + pack::extent(&line.node).0)),
        _ => None,
    });
    let (left, right) = edges.reduce(|all, one| (all.0.min(one.0), all.1.max(one.1))).unwrap_or((Scaled::ZERO, width));
    let with_glue = |line: Line| {
        let node = match line.node {
            Node::Rule(rule) if rule.width == Rule::RUNNING => {
                shifted(Rule { width: right - left, ..rule }, left + line.shift)
            }
            Node::Rule(rule) => shifted(rule, line.shift),
            other => other,
        };
        line.above.into_iter().chain([node])
    };
    lines.into_iter().flat_map(with_glue).collect()
}

fn shifted(rule: Rule, shift: Scaled) -> Node {
    if shift.is_zero() {
        return Node::Rule(rule);
    }
    let mut holder = justify::vbox(vec![Node::Rule(rule)], rule.span);
    holder.shift = shift;
    holder.into()
}
