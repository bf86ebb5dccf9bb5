//! Packing a line to its width, with font expansion.
//!
//! The fonts give first, as far as their limits and steps allow, and the glue makes up the rest. As in pdfTeX, the
//! font's kerns count towards what the fonts can give, but keep their widths.

use std::sync::Arc;

use quoin_boxes::pack::{Packed, Size, Strain};
use quoin_boxes::{Char, Discretionary, GlueOrder, GlueSet, Node, Scaled, Span, pack};

use super::elasticity::{FontExpansion, font_kern, measure, unexpanded};
use crate::fonts::{Elasticity, ExpansionLimits, FontTable};

/// Packs a line, and gives with it the material that migrates out of it. `span` is for a line without one.
pub fn justify(
    nodes: Vec<Node>,
    width: Scaled,
    expansion: FontExpansion,
    fonts: &FontTable,
    span: Span,
) -> (Packed, Vec<Node>) {
    let pack = |nodes: Vec<Node>| {
        let span: Span = nodes.first().map_or(span, Node::span);
        pack::horizontal(nodes, Size::Exactly(width), fonts, span)
    };
    let mut packed: Packed = pack(nodes);
    let migrating: Vec<Node> =
        if packed.node.is_only_text { Vec::new() } else { pack::take_migrating(&mut packed.node.children) };
    if !migrating.is_empty() {
        packed = pack(packed.node.children);
    }
    match (expansion != FontExpansion::Off).then(|| ratio(&packed, fonts)).flatten() {
        None => {}
        // pdfTeX leaves the glue of such a line at its natural width.
        Some(0) => (packed.node.glue, packed.node.badness, packed.strain) = (GlueSet::default(), 0, Strain::None),
        Some(ratio) => {
            expand(&mut packed.node.children, ratio, fonts);
            packed = pack(packed.node.children);
            packed.node.expansion_ratio = ratio;
        }
    }
    (packed, migrating)
}

/// How many thousandths of their stretch or shrink the line asks of its fonts, unless it has no use for them.
fn ratio(line: &Packed, fonts: &FontTable) -> Option<i16> {
    let (excess, nodes): (Scaled, &[Node]) = (line.node.width - line.node.natural, &line.node.children);
    if excess.is_zero() || line.node.glue.order != GlueOrder::Finite {
        return None;
    }
    let elasticity: Elasticity = measure(nodes, 0..nodes.len(), fonts, |_: ExpansionLimits| {});
    let available: Scaled = if excess > Scaled::ZERO { elasticity.stretch } else { elasticity.shrink };
    // pdfTeX divides in floating point, in this order.
    let thousandths = || Scaled::round(f64::from(excess.0) / f64::from(available.0) * 1000.0).0;
    (available > Scaled::ZERO).then(|| thousandths().clamp(-1000, 1000) as i16)
}

fn expand(nodes: &mut [Node], ratio: i16, fonts: &FontTable) {
    // A paragraph's plain hyphens share one discretionary, and so can those of a line once it is expanded.
    let mut last: Option<(Arc<Discretionary>, Arc<Discretionary>)> = None;
    for index in 0..nodes.len() {
        // After a character that stays as it is, pdfTeX looks the kern up again. That drops an italic correction.
        let renewed: Option<Scaled> =
            font_kern(nodes, index, fonts).and_then(|(kern, proper): (Elasticity, Scaled)| {
                (!if ratio > 0 { kern.stretch } else { kern.shrink }.is_zero()).then_some(proper)
            });
        match &mut nodes[index] {
            Node::Kern(kern) => kern.width = renewed.unwrap_or(kern.width),
            Node::Discretionary(found, _) => {
                last.take_if(|(original, _): &mut (Arc<Discretionary>, _)| !Arc::ptr_eq(original, found));
                *found = last.get_or_insert_with(|| (found.clone(), expanded_parts(found, ratio, fonts))).1.clone();
            }
            other => expand_character(other, ratio, fonts),
        }
    }
}

fn expanded_parts(original: &Discretionary, ratio: i16, fonts: &FontTable) -> Arc<Discretionary> {
    let mut copy: Discretionary = original.clone();
    for node in copy.pre_break.iter_mut().chain(&mut copy.post_break) {
        expand_character(node, ratio, fonts);
    }
    Arc::new(copy)
}

#[inline]
fn expand_character(node: &mut Node, ratio: i16, fonts: &FontTable) {
    if let Some(&Char { font, code, .. }) = unexpanded(node)
        && let Some(expansion) = &fonts.get(font).expansion
    {
        node.expand(expansion.amount(code, ratio));
    }
}
