//! TeX--XeT's segments, which are closed at the end of each line and opened again on the next.

use quoin_boxes::{MathKind, MathSwitch, Node, Scaled, Span};

/// The nodes that would close the unfinished segments, outermost first. A formula is a segment too.
pub(super) struct Segments(pub(super) Vec<MathKind>);

impl Segments {
    /// An end that matches no beginning is left for the packer to complain of.
    pub(super) fn pass(&mut self, nodes: &[Node]) {
        for node in nodes {
            let Node::Math(switch) = node else { continue };
            if switch.kind.is_end() {
                self.0.pop_if(|end| *end == switch.kind.closer());
            } else {
                self.0.push(switch.kind.closer());
            }
        }
    }

    pub(super) fn reopen(&self, line: &mut Vec<Node>, span: Span) {
        line.extend(self.0.iter().map(|&kind| switch(kind.opener(), span)));
    }

    pub(super) fn close(&self, line: &mut Vec<Node>, span: Span) {
        line.extend(self.0.iter().rev().map(|&kind| switch(kind, span)));
    }
}

fn switch(kind: MathKind, span: Span) -> Node {
    Node::Math(MathSwitch { kind, width: Scaled::ZERO, span })
}
