//! The size of a run of nodes, and how well it fills a line.

use std::ops::Sub;
use std::sync::Arc;

use quoin_boxes::{GlueOrder, GlueSpec, KernKind, Node, Scaled};

use crate::arithmetic::{INFINITELY_BAD, badness};
use crate::fonts::{Elasticity, FontTable};

/// The badness of a line that cannot shrink enough.
pub(super) const TOO_LONG: i32 = INFINITELY_BAD + 1;

/// The sums wrap, so the difference of two running totals is right however long the paragraph is.
#[derive(Clone, Copy, Default)]
pub(super) struct Extent {
    pub(super) width: Scaled,
    /// By order of infinity.
    pub(super) stretch: [Scaled; 4],
    /// In a paragraph, all shrink counts as finite.
    pub(super) shrink: Scaled,
    /// Zero unless font expansion has a say in the breaks.
    pub(super) fonts: Elasticity,
}

/// How a line's glue is set. Traces give the number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Fitness {
    VeryLoose,
    Loose,
    Decent,
    Tight,
}

impl Fitness {
    pub(super) const ALL: [Self; 4] = [Self::VeryLoose, Self::Loose, Self::Decent, Self::Tight];

    pub(super) fn clashes_with(self, other: Self) -> bool {
        (self as u8).abs_diff(other as u8) > 1
    }
}

impl Extent {
    #[inline]
    pub(super) fn add_glue(&mut self, spec: &GlueSpec) {
        self.width += spec.width;
        self.stretch[spec.stretch_order as usize] += spec.stretch;
        self.shrink += spec.shrink;
    }

    /// The width with the fonts at their widest, and the glue as it is.
    #[inline]
    pub(super) fn widest(&self) -> Scaled {
        self.width + self.fonts.stretch.max(Scaled::ZERO)
    }

    #[inline]
    pub(super) fn stretches_infinitely(&self) -> bool {
        let [_, fil, fill, filll] = self.stretch;
        fil.0 | fill.0 | filll.0 != 0
    }

    /// The badness and fitness of this material as a line that is too short by this much.
    #[inline]
    pub(super) fn fit(&self, shortfall: Scaled) -> (i32, Fitness) {
        let is_filled = shortfall > Scaled::ZERO && self.stretches_infinitely();
        if is_filled { (0, Fitness::Decent) } else { self.fit_finitely(shortfall) }
    }

    #[inline]
    pub(super) fn fit_finitely(&self, shortfall: Scaled) -> (i32, Fitness) {
        if shortfall <= Scaled::ZERO {
            let badness = if -shortfall > self.shrink { TOO_LONG } else { badness(-shortfall, self.shrink) };
            return (badness, if badness > 12 { Fitness::Tight } else { Fitness::Decent });
        }
        match badness(shortfall, self.stretch[0]) {
            badness @ ..=12 => (badness, Fitness::Decent),
            badness @ ..=99 => (badness, Fitness::Loose),
            badness => (badness, Fitness::VeryLoose),
        }
    }
}

impl Sub for Extent {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        let stretch = std::array::from_fn(|order| self.stretch[order] - other.stretch[order]);
        Self {
            width: self.width - other.width,
            stretch,
            shrink: self.shrink - other.shrink,
            fonts: self.fonts - other.fonts,
        }
    }
}

/// The width of anything but glue.
#[inline]
pub(super) fn rigid_width(node: &Node, fonts: &FontTable) -> Scaled {
    match node {
        Node::Char(found) => fonts.metrics(found.font).width(found.code),
        Node::Kern(kern) => kern.width,
        Node::Math(switch) => switch.width,
        Node::Box(found) => found.width,
        Node::Rule(rule) => rule.width,
        _ if let Some(found) = node.as_char() => fonts.metrics(found.font).width(found.code).expanded(node.expansion()),
        _ => node.whatsit_extent().map_or(Scaled::ZERO, |size| size.width),
    }
}

pub(super) fn total_rigid_width(nodes: &[Node], fonts: &FontTable) -> Scaled {
    nodes.iter().fold(Scaled::ZERO, |sum, node| sum + rigid_width(node, fonts))
}

/// Whether a node is dropped at the start of a line, and keeps glue after it from being a place to break.
#[inline]
pub(super) fn vanishes_at_break(node: &Node) -> bool {
    match node {
        Node::Kern(kern) => matches!(kern.kind, KernKind::Explicit | KernKind::SpaceAdjustment),
        _ => node.is_discardable(),
    }
}

#[inline]
pub(super) fn shrinks_infinitely(spec: &GlueSpec) -> bool {
    spec.shrink_order != GlueOrder::Finite && !spec.shrink.is_zero()
}

pub(super) fn make_shrink_finite(node: &mut Node) {
    if node.as_glue().is_some_and(shrinks_infinitely) {
        match node {
            Node::Glue(glue) => glue.spec.shrink_order = GlueOrder::Finite,
            Node::Leaders(leaders) => Arc::make_mut(leaders).spec.shrink_order = GlueOrder::Finite,
            _ => {}
        }
    }
}
