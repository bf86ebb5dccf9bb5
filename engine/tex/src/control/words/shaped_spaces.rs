//! `\XeTeXinterwordspaceshaping`: a space gets the width that the font gives it between its two words.

use quoin_boxes::{KernKind, Node, Scaled, WhatsitKind};
use quoin_layout::fonts::{LoadedFont, dimen};

use crate::state::Environment;

/// Puts a kern after the space before the word that the list ends with, if the two need one.
pub(super) fn adjust_last(env: &Environment, nodes: &mut Vec<Node>) -> Option<()> {
    let mut seen = nodes.iter().enumerate().rev().filter(|(_, node): &(usize, &Node)| !is_passed_over(node));
    let (Some((last, Node::NativeWord(after))), Some((at, space)), Some((_, Node::NativeWord(before)))) =
        (seen.next(), seen.next(), seen.next())
    else {
        return None;
    };
    (last + 1 == nodes.len() && space.as_glue().is_some() && before.font == after.font).then_some(())?;
    let font: &LoadedFont = env.fonts.get(after.font);
    let whole: i32 = font.metrics.native()?.shape(&[&before.text[..], &[b' '.into()], &after.text[..]].concat()).width;
    let excess: Scaled = Scaled(whole) - before.width - after.width - font.parameter(dimen::SPACE);
    let kern: Node = Node::kern(excess, KernKind::SpaceAdjustment, space.span());
    (!excess.is_zero()).then(|| nodes.insert(at + 1, kern))
}

fn is_passed_over(node: &Node) -> bool {
    match node {
        Node::Whatsit(whatsit) => !matches!(whatsit.kind, WhatsitKind::Picture(_) | WhatsitKind::SavePosition),
        _ => matches!(node, Node::Penalty(_) | Node::Insert(_) | Node::Mark(_) | Node::Adjust(_) | Node::PreAdjust(_)),
    }
}
