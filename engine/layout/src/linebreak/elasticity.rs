//! What font expansion lets the characters and kerns of a line give, and how the search for breaks counts that.

use std::ops::Range;

use quoin_boxes::{Char, FontId, KernKind, Node, Scaled};

use crate::fonts::{Elasticity, Expansion, ExpansionLimits, FontTable, LoadedFont};

/// What `\pdfadjustspacing` asks for.
#[derive(Clone, Copy, PartialEq)]
pub enum FontExpansion {
    Off,
    /// The breaks are those that there would be without it.
    AfterBreaking,
    WhileBreaking,
}

/// What the expandable fonts of one paragraph may not differ in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mismatch {
    Step,
    Limit,
}

/// The step and limits of the fonts that a paragraph has used so far. Each is zero until a font has one.
#[derive(Clone, Copy, Default)]
pub(super) struct SharedLimits {
    step: i16,
    stretch: i16,
    shrink: i16,
}

impl SharedLimits {
    #[inline]
    pub(super) fn include(&mut self, font: ExpansionLimits) -> Result<(), Mismatch> {
        let agree = |shared: &mut i16, own: i16, mismatch: Mismatch| {
            *shared = if *shared == 0 { own } else { *shared };
            if own == 0 || own == *shared { Ok(()) } else { Err(mismatch) }
        };
        if font.stretch == 0 && font.shrink == 0 {
            return Ok(());
        }
        agree(&mut self.step, font.step, Mismatch::Step)?;
        agree(&mut self.stretch, font.stretch, Mismatch::Limit)?;
        agree(&mut self.shrink, font.shrink, Mismatch::Limit)
    }

    /// What a line's glue has to make up once its fonts have done their part. Where they can do it all, pdfTeX
    /// reckons with half a step being left.
    #[inline]
    pub(super) fn left_to_glue(self, shortfall: Scaled, fonts: Elasticity) -> Scaled {
        let sign: i32 = shortfall.0.signum();
        let (available, limit): (Scaled, i16) =
            if sign > 0 { (fonts.stretch, self.stretch) } else { (fonts.shrink, self.shrink) };
        if available <= Scaled::ZERO {
            shortfall
        } else if available > shortfall.abs() {
            let steps: i32 = (limit / self.step.max(1)).max(1).into();
            available / (2 * steps) * sign
        } else {
            shortfall - available * sign
        }
    }
}

/// The character of a character or ligature that is not expanded already.
#[inline]
pub(super) fn unexpanded(node: &Node) -> Option<&Char> {
    match node {
        Node::Char(found) => Some(found),
        Node::Ligature(ligature) => Some(&ligature.char),
        _ => None,
    }
}

/// The elasticity of `list[range]`. `meet` is told of each expandable font that it comes to.
#[inline]
pub(super) fn measure(
    list: &[Node],
    range: Range<usize>,
    fonts: &FontTable,
    mut meet: impl FnMut(ExpansionLimits),
) -> Elasticity {
    let mut sum: Elasticity = Elasticity::default();
    let mut current: (FontId, Option<&Expansion>) = (FontId::NULL, None);
    for (node, index) in list[range.clone()].iter().zip(range) {
        if let Some(found) = unexpanded(node) {
            if found.font != current.0 {
                current = (found.font, fonts.get(found.font).expansion.as_deref());
                current.1.map(Expansion::limits).into_iter().for_each(&mut meet);
            }
            if let Some(expansion) = current.1 {
                sum += expansion.of_character(found.code);
            }
        } else if let Some((elasticity, _)) = font_kern(list, index, fonts) {
            sum += elasticity;
        }
    }
    sum
}

/// If `list[index]` is an implicit kern between two characters of one expandable font: its elasticity, and the
/// font's own kern for the two.
#[inline]
pub(super) fn font_kern(list: &[Node], index: usize, fonts: &FontTable) -> Option<(Elasticity, Scaled)> {
    let Node::Kern(kern) = &list[index] else { return None };
    let left: &Char = unexpanded(list[..index].last().filter(|_| kern.kind == KernKind::Implicit)?)?;
    let right: &Char = unexpanded(list.get(index + 1)?).filter(|right: &&Char| right.font == left.font)?;
    let font: &LoadedFont = fonts.get(left.font);
    let expansion: &Expansion = font.expansion.as_deref()?;
    let proper: Scaled = font.metrics.kern(left.code, right.code);
    Some((expansion.of_kern(left.code, kern.width, proper), proper))
}
