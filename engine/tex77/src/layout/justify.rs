//! Badness, and setting a list's glue.
//!
//! The memo's badness is a real number, and glue may stretch by three times its plus part before that reaches 100.
//! So only natural sizes come from `quoin_boxes::pack`, which has TeX82's rules.

use std::ops::{Add, Sub};

use quoin_boxes::pack::{self, Fonts, Size, Strain};
use quoin_boxes::{Axis, BoxNode, Glue, GlueOrder, GlueOrigin, GlueSet, GlueSign, GlueSpec, Node, Scaled, Span};

/// A list may be too long by this much, in scaled points, for the sake of rounding.
const TOLERANCE: f64 = 64.0;

/// The sums of a list, in scaled points. They are floats, since two stretches of ten metres exceed a [`Scaled`].
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Extent {
    pub(crate) size: f64,
    pub(crate) stretch: f64,
    pub(crate) shrink: f64,
    /// The stretch of [`fill`], beside which no other counts.
    pub(crate) fill: f64,
}

impl Extent {
    pub(crate) fn rigid(size: Scaled) -> Self {
        Self { size: size.0.into(), ..Self::default() }
    }

    pub(crate) fn of(node: &Node, axis: Axis, fonts: &impl Fonts) -> Self {
        let (width, height, depth) = pack::extent(node);
        match node {
            Node::Glue(glue) => Self::from(glue.spec),
            Node::Kern(kern) => Self::rigid(kern.width),
            _ if let Some(char) = node.as_char() => Self::rigid(fonts.metrics(char.font).width(char.code)),
            _ => Self::rigid(if axis == Axis::Horizontal { width } else { height + depth }),
        }
    }

    pub(crate) fn of_all<'a>(nodes: impl IntoIterator<Item = &'a Node>, axis: Axis, fonts: &impl Fonts) -> Self {
        nodes.into_iter().fold(Self::default(), |sum, node| sum + Self::of(node, axis, fonts))
    }

    /// By how much it is too long even when shrunk.
    pub(crate) fn excess(self, wanted: f64) -> Option<f64> {
        Some(self.size - self.shrink - wanted).filter(|&excess| excess > TOLERANCE)
    }

    pub(crate) fn badness(self, wanted: f64) -> f64 {
        let gap = wanted - self.size;
        match gap {
            _ if self.excess(wanted).is_some() => f64::INFINITY,
            _ if gap.abs() <= TOLERANCE || gap > 0.0 && self.fill > 0.0 => 0.0,
            ..0.0 => 100.0 * (-gap / self.shrink).min(1.0).powi(3),
            _ => 100.0 * (gap / (3.0 * self.stretch)).powi(3),
        }
    }

    /// The badness of a list that is not too long, kept finite so that the shorter of two hopeless lists is the worse.
    pub(crate) fn finite_badness(self, wanted: f64) -> f64 {
        const HOPELESS: f64 = 1e6;
        Some(self.badness(wanted)).filter(|&it| it < HOPELESS).unwrap_or(HOPELESS + (wanted - self.size) / 65536.0)
    }
}

impl From<GlueSpec> for Extent {
    fn from(glue: GlueSpec) -> Self {
        let given = f64::from(glue.stretch.0);
        let (stretch, fill) = if glue.stretch_order == GlueOrder::Finite { (given, 0.0) } else { (0.0, given) };
        Self { size: glue.width.0.into(), stretch, shrink: glue.shrink.0.into(), fill }
    }
}

impl Add for Extent {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        let (size, fill) = (self.size + other.size, self.fill + other.fill);
        Self { size, stretch: self.stretch + other.stretch, shrink: self.shrink + other.shrink, fill }
    }
}

impl Sub for Extent {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self + Self { size: -other.size, stretch: -other.stretch, shrink: -other.shrink, fill: -other.fill }
    }
}

/// What `\left`, `\ctr` and their kind add, and what ends a paragraph's last line.
pub(crate) fn fill_glue(origin: GlueOrigin, span: Span) -> Glue {
    Glue {
        spec: GlueSpec { stretch: Scaled::POINT, stretch_order: GlueOrder::Fil, ..GlueSpec::default() },
        origin,
        span,
    }
}

pub(crate) fn fill(origin: GlueOrigin, span: Span) -> Node {
    Node::Glue(fill_glue(origin, span))
}

pub(crate) fn hbox(nodes: Vec<Node>, fonts: &impl Fonts, span: Span) -> BoxNode {
    pack::horizontal(nodes, Size::NATURAL, fonts, span).node
}

/// Its baseline is that of its last line.
pub(crate) fn vbox(nodes: Vec<Node>, span: Span) -> BoxNode {
    pack::vertical(nodes, Size::NATURAL, Scaled::MAX, span).node
}

/// Gives a box of its natural size another.
pub(crate) fn justify(node: &mut BoxNode, size: Size, fonts: &impl Fonts) -> Strain {
    let wanted = match size {
        Size::Exactly(wanted) => wanted,
        Size::Spread(extra) => node.natural + extra,
    };
    *if node.axis == Axis::Horizontal { &mut node.width } else { &mut node.height } = wanted;
    let extent = Extent { size: node.natural.0.into(), ..Extent::of_all(&node.children, node.axis, fonts) };
    let (wanted, gap) = (f64::from(wanted.0), f64::from(wanted.0) - extent.size);
    let (sign, order, total) = match gap {
        ..0.0 => (GlueSign::Shrinking, GlueOrder::Finite, extent.shrink),
        _ if extent.fill > 0.0 => (GlueSign::Stretching, GlueOrder::Fil, extent.fill),
        _ => (GlueSign::Stretching, GlueOrder::Finite, extent.stretch),
    };
    if gap != 0.0 && total > 0.0 {
        node.glue = GlueSet { sign, order, ratio: (gap / total).max(-1.0).abs() };
    }
    if node.children.is_empty() {
        return Strain::None;
    }
    node.badness = extent.badness(wanted).min(pack::INFINITELY_BAD.into()).round() as i32;
    match extent.excess(wanted) {
        Some(excess) => {
            node.badness = pack::OVERFULL;
            Strain::Overfull(Scaled::round(excess))
        }
        None if node.badness == 0 => Strain::None,
        None if gap < 0.0 => Strain::Shrunk,
        None => Strain::Stretched,
    }
}

#[test]
fn badness_has_the_memos_values() {
    let extent = Extent { size: 1e7, stretch: 2e5, shrink: 3e5, fill: 0.0 };
    let badness = |gap: f64| (extent.badness(1e7 + gap) * 10.0).round() / 10.0;
    assert_eq!([0.0, 2e5, 4e5, 6e5].map(badness), [0.0, 3.7, 29.6, 100.0]);
    assert_eq!([-1.5e5, -3e5, -3e5 - 1.0, -4e5].map(badness), [12.5, 100.0, 100.0, f64::INFINITY]);
    assert_eq!(Extent { stretch: 0.0, ..extent }.badness(2e7), f64::INFINITY);
}
