//! The kerns that pdfTeX puts around chosen characters, and its changes to the spaces after them.

use quoin_boxes::{Char, FontId, GlueSpec, KernKind, Node, Scaled, Span};
use quoin_layout::fonts::FontCode;

use crate::language::Int;
use crate::state::Environment;

#[inline]
pub(super) fn has_kerns(env: &Environment) -> bool {
    env.int(Int::PdfPrependKern) > 0 || env.int(Int::PdfAppendKern) > 0
}

/// The kern that `\knaccode` asks for after `left`, and `\knbccode` before `right`.
#[cold]
pub(super) fn kern(env: &Environment, font: FontId, left: Option<u8>, right: Option<u8>, span: Span) -> Option<Node> {
    let part = |code: Option<u8>, switch: Int, kind: FontCode| {
        code.filter(|_| env.int(switch) > 0).map_or(Scaled::ZERO, |code| env.fonts.get(font).code_width(kind, code))
    };
    let width =
        part(left, Int::PdfAppendKern, FontCode::KernAfter) + part(right, Int::PdfPrependKern, FontCode::KernBefore);
    (!width.is_zero()).then(|| Node::kern(width, KernKind::Automatic, span))
}

/// Changes a space by the codes of the character that `before` ends with.
#[cold]
pub(super) fn adjust_space(env: &Environment, before: &[Node], space: &mut GlueSpec) {
    let last = match before {
        [.., last, Node::Kern(kern)] if kern.kind == KernKind::Automatic => Some(last),
        _ => before.last(),
    };
    let Some(&Char { font, code, .. }) = last.and_then(Node::as_char) else { return };
    let font = env.fonts.get(font);
    space.width += font.code_width(FontCode::SpaceWidth, code);
    space.stretch += font.code_width(FontCode::SpaceStretch, code);
    space.shrink += font.code_width(FontCode::SpaceShrink, code);
}
