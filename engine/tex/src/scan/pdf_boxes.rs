//! Questions about boxes and the page.

use quoin_boxes::{Axis, GlueOrigin, KernKind, Node, Scaled};

use super::scanner::Scanner;
use crate::flow::Flow;
use crate::show::text;

pub(super) fn insert_height(scanner: &mut Scanner) -> Flow<Vec<u8>> {
    let class = u8::try_from(scanner.register()?).ok();
    Ok(length(scanner, class.and_then(|class| scanner.lists.page.insert_height(class))))
}

pub(super) fn margin_kern(scanner: &mut Scanner, is_left: bool) -> Flow<Vec<u8>> {
    let number = scanner.register()?;
    let Some(line) = scanner.env.box_at(number).filter(|found| found.axis == Axis::Horizontal) else {
        return scanner.pdftex_error("marginkern", "a non-empty hbox expected");
    };
    let mut nodes = line.children.iter();
    let is_xetex: bool = scanner.env.dialect.is_xetex();
    let is_passed_over = |node: &Node, margin: GlueOrigin| {
        is_passed_over(node, margin) && !(is_xetex && matches!(node, Node::Whatsit(_)))
    };
    let (outermost, kind) = match is_left {
        true => (nodes.find(|node| !is_passed_over(node, GlueOrigin::LeftSkip)), KernKind::LeftMargin),
        false => (nodes.rfind(|node| !is_passed_over(node, GlueOrigin::RightSkip)), KernKind::RightMargin),
    };
    let width = match outermost {
        Some(Node::Kern(kern)) if kern.kind == kind => Some(kern.width),
        _ => None,
    };
    Ok(length(scanner, width))
}

fn is_passed_over(node: &Node, margin: GlueOrigin) -> bool {
    match node {
        Node::Glue(glue) => glue.origin == margin || glue.spec.stock_zero,
        Node::Kern(kern) if matches!(kern.kind, KernKind::LeftMargin | KernKind::RightMargin) => false,
        Node::Kern(kern) => kern.width.is_zero() || kern.kind == KernKind::Implicit,
        Node::Math(switch) => switch.width.is_zero(),
        Node::Discretionary(hyphen, _) => {
            hyphen.pre_break.is_empty() && hyphen.post_break.is_empty() && hyphen.replace_count == 0
        }
        Node::Box(inner) => {
            (inner.axis, [inner.width, inner.height, inner.depth]) == (Axis::Horizontal, [Scaled::ZERO; 3])
                && inner.children.is_empty()
        }
        Node::Penalty(_) | Node::Mark(_) | Node::Insert(_) | Node::Adjust(_) => true,
        Node::Whatsit(_) => node.figure_extent().is_none(),
        _ => false,
    }
}

fn length(scanner: &Scanner, found: Option<Scaled>) -> Vec<u8> {
    found.map_or_else(|| b"0pt".into(), |length| text!(scanner.env, length, "pt"))
}
