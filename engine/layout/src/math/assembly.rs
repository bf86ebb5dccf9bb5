//! A glyph of any length, made of pieces that overlap, as the MATH table describes it.
//!
//! Each overlap is negative glue. It starts as large as the connectors allow, and stretches until the whole is long
//! enough. The box's other dimensions are XeTeX's, which does not look at every piece.

use std::iter::repeat_n;

use quoin_boxes::{
    Axis, BoxNode, FontId, GlueOrder, GlueOrigin, GlueSet, GlueSign, GlueSpec, NativeGlyph, Node, Scaled, Span,
};
use quoin_shaping::{MathPart, NativeFont, StretchAxis};

/// Enough for `\maxdimen` in pieces of half a point. A glyph that needs more stays too short.
const MOST_PIECES: i64 = 1 << 15;

pub(super) struct Assembly<'a> {
    id: FontId,
    font: &'a NativeFont,
    axis: StretchAxis,
    parts: Vec<MathPart>,
    least_overlap: i32,
}

/// A piece, and how far it may overlap the one before.
struct Piece<'a> {
    part: &'a MathPart,
    least_overlap: i32,
    most_overlap: i32,
}

impl<'a> Assembly<'a> {
    /// `None` if the glyph has no pieces. `font` is the one that `id` stands for.
    pub(super) fn of(id: FontId, font: &'a NativeFont, glyph: u16, axis: StretchAxis) -> Option<Self> {
        let parts: Vec<MathPart> = font.math_parts(glyph, axis);
        (!parts.is_empty()).then(|| Self { id, font, axis, parts, least_overlap: font.least_overlap() })
    }

    /// With as few extenders as reach `wanted`. A vertical box has no depth.
    pub(super) fn build(&self, wanted: Scaled, span: Span) -> BoxNode {
        let is_vertical: bool = self.axis == StretchAxis::Vertical;
        let mut whole: BoxNode = BoxNode::empty(if is_vertical { Axis::Vertical } else { Axis::Horizontal }, span);
        let mut stretch: Scaled = Scaled::ZERO;
        for Piece { part, least_overlap, most_overlap } in self.pieces(self.repeats_for(wanted)) {
            let glyph: NativeGlyph = NativeGlyph::new(self.id, self.font, part.glyph, true, span);
            if most_overlap > 0 {
                let give: Scaled = Scaled(most_overlap) - Scaled(least_overlap);
                let overlap: GlueSpec = GlueSpec { stretch: give, ..GlueSpec::fixed(-Scaled(most_overlap)) };
                whole.children.push(Node::glue(overlap, GlueOrigin::Explicit, span));
                (whole.natural, stretch) = (whole.natural + overlap.width, stretch + give);
            }
            if is_vertical {
                whole.width = if most_overlap > 0 { glyph.width } else { whole.width.max(glyph.width) };
            } else if !whole.children.is_empty() {
                (whole.height, whole.depth) = (whole.height.max(glyph.height), whole.depth.max(glyph.depth));
            }
            whole.natural += if is_vertical { glyph.height + glyph.depth } else { glyph.width };
            whole.children.push(glyph.into());
        }
        let gain: Scaled = (wanted - whole.natural).min(stretch).max(Scaled::ZERO);
        if !gain.is_zero() {
            let ratio: f64 = f64::from(gain.0) / f64::from(stretch.0);
            whole.glue = GlueSet { sign: GlueSign::Stretching, order: GlueOrder::Finite, ratio };
        }
        if is_vertical {
            whole.children.reverse();
            whole.height = whole.natural + gain;
        } else {
            whole.width = whole.natural + gain;
        }
        whole
    }

    /// From the bottom or from the left, with each extender so many times.
    fn pieces(&self, repeats: usize) -> impl Iterator<Item = Piece<'_>> {
        let copies =
            move |part| repeat_n(part, if matches!(part, &MathPart { is_extender: true, .. }) { repeats } else { 1 });
        self.parts.iter().flat_map(copies).scan(0, |connector: &mut i32, part: &MathPart| {
            let most_overlap: i32 = std::mem::replace(connector, part.end_connector).min(part.start_connector);
            Some(Piece { part, least_overlap: most_overlap.min(self.least_overlap), most_overlap })
        })
    }

    /// After the first round of extenders, each round adds the same length.
    fn repeats_for(&self, wanted: Scaled) -> usize {
        let lack = |repeats: usize| {
            let length = |piece: Piece| i64::from(piece.part.length) - i64::from(piece.least_overlap);
            i64::from(wanted.0) - self.pieces(repeats).map(length).sum::<i64>()
        };
        let (lack_of_one, step): (i64, i64) = (lack(1), lack(1) - lack(2));
        match lack(0) {
            ..=0 => 0,
            _ if lack_of_one <= 0 || step <= 0 => 1,
            _ => {
                let extenders: usize = self.parts.iter().filter(|part: &&MathPart| part.is_extender).count();
                (1 + (lack_of_one + step - 1) / step).min(MOST_PIECES / extenders as i64) as usize
            }
        }
    }
}
