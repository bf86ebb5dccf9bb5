//! TeX--XeT: `\beginL`, `\endL`, `\beginR` and `\endR`, and the check that they pair up in each box.

use quoin_boxes::{KernKind, MathKind, MathSwitch, Node, Scaled, Span};

use crate::language::Int;
use crate::state::Environment;

pub(crate) const EXPLANATION: &str =
    "Each \\beginL needs an \\endL, and each \\beginR an \\endR, in the same box or paragraph and properly nested.";

pub(crate) fn are_enabled(env: &Environment) -> bool {
    env.int(Int::TeXXeTState) > 0
}

pub(crate) fn boundary(kind: MathKind, span: Span) -> Node {
    Node::Math(MathSwitch { kind, width: Scaled::ZERO, span })
}

/// Turns each end that closes no segment into a kern. Gives the ends that the list lacks, and the number of kerns.
pub(super) fn balance(nodes: &mut [Node]) -> (Vec<Node>, usize) {
    let (mut open, mut extra) = (Vec::new(), 0);
    for node in nodes {
        let Node::Math(switch) = *node else { continue };
        if !switch.kind.is_end() {
            open.push(switch);
        } else if open.pop_if(|innermost| innermost.kind.opener() == switch.kind.opener()).is_none() {
            *node = Node::kern(switch.width, KernKind::Explicit, switch.span);
            extra += 1;
        }
    }
    (open.iter().rev().map(|switch| boundary(switch.kind.closer(), switch.span)).collect(), extra)
}

pub(crate) fn complaint(missing: usize, extra: usize) -> String {
    format!("\\endL or \\endR problem ({missing} missing, {extra} extra)")
}
