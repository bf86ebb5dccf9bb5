//! A bad box in words.

use crate::{Axis, BoxNode, GlueOrigin, MathKind, Node, Penalty, Scaled};

use crate::pack::{self, Flexibility, Strain};

/// `point` is the length that the document calls `1pt`.
pub fn explain(node: &BoxNode, strain: Strain, flexibility: &Flexibility, is_line: bool, point: Scaled) -> String {
    let points = |length: Scaled| points(length, point);
    let (subject, size, extent) = match node.axis {
        Axis::Horizontal => (if is_line { "The line" } else { "The content" }, node.width, "wide"),
        Axis::Vertical => ("The content", node.height, "high"),
    };
    let (stretch, shrink) = (flexibility.stretch.0[0], flexibility.shrink.0[0]);
    let gap = points((size - node.natural).abs());
    let (verb, giving) = match strain {
        Strain::Stretched if stretch <= Scaled::ZERO => ("fill", "nothing in it can stretch".to_owned()),
        Strain::Stretched => ("fill", format!("its glue is meant to stretch by {}, not {gap}", points(stretch))),
        Strain::Shrunk => ("fit", format!("that takes {gap} of the {} by which its glue can shrink", points(shrink))),
        _ if shrink <= Scaled::ZERO => ("fit", "nothing in it can shrink".to_owned()),
        _ => ("fit", format!("its glue can shrink by only {}", points(shrink))),
    };
    let link = if strain == Strain::Shrunk { "and" } else { "but" };
    let cause = match strain {
        Strain::Overfull(_) if is_line => culprit(&node.children, point),
        Strain::Stretched if is_line && is_forced(&node.children) => Some("A forced break ends it.".to_owned()),
        Strain::Stretched if is_line && node.natural.is_zero() => {
            Some("It is empty, as after a forced break at the end of a paragraph.".to_owned())
        }
        _ => None,
    };
    let natural: String = points(node.natural);
    let state: String = match node.expansion() {
        0 => format!("naturally {natural} {extent}"),
        expansion => {
            let change: &str = if expansion > 0 { "widened" } else { "narrowed" };
            let percent: f64 = f64::from(expansion.unsigned_abs()) / 10.0;
            format!("{natural} {extent} with its letters {change} by {percent}%")
        }
    };
    let sizes = format!("{subject} is {state} and has to {verb} {}", points(size));
    format!("{sizes}, {link} {giving}.{}", cause.map(|cause| format!(" {cause}")).unwrap_or_default())
}

fn points(length: Scaled, point: Scaled) -> String {
    format!("{}pt", (length.to_points() / point.to_points() * 100.0).round() / 100.0)
}

/// Whether a line ends at a forced break.
pub fn is_forced(line: &[Node]) -> bool {
    matches!(line, [.., Node::Penalty(penalty), Node::Glue(_)] if penalty.value <= -Penalty::INFINITE)
}

/// What ends an overfull line.
fn culprit(line: &[Node], point: Scaled) -> Option<String> {
    let is_content = |node: &Node| node.is_text() || matches!(node, Node::Box(_) | Node::Math(_));
    let end = line.iter().rposition(is_content)? + 1;
    let is_in_word = |node: &Node| matches!(node, Node::Glue(glue) if glue.origin == GlueOrigin::Letter);
    let start =
        line[..end].iter().rposition(|node| node.as_glue().is_some() && !is_in_word(node)).map_or(0, |space| space + 1);
    let last_switch = line.iter().enumerate().rev().find_map(|(at, node)| match node {
        Node::Math(switch) => Some((at, switch.kind)),
        _ => None,
    });
    let word = text(&line[start..end]);
    Some(if last_switch.is_some_and(|(at, kind)| at >= start || kind == MathKind::On) {
        "The formula at its end has no place to break that would fit.".to_owned()
    } else if let Some(widest) =
        line[start..end].iter().map(|node| pack::extent(node).0).max().filter(|_| word.len() < 2)
    {
        format!("It ends in a box {} wide, and a box is never broken.", points(widest, point))
    } else {
        format!("“{word}” has no place to break that would fit.")
    })
}

/// The characters of a word: all those in native fonts, and the others as far as they are ASCII.
pub fn text(nodes: &[Node]) -> String {
    let characters = nodes.iter().flat_map(|node: &Node| {
        let ascii = node.typed_codes().iter().filter(|code: &&u8| code.is_ascii_graphic()).copied().map(char::from);
        ascii.chain(node.native_letters().map(|(letter, _)| letter))
    });
    characters.take(80).collect()
}
