//! Beginning and ending paragraphs.

use std::sync::Arc;

use quoin_boxes::{Axis, BoxNode, GlueOrigin, Node, Scaled};

use super::{append, lines, page};
use crate::control::machine::Machine;
use crate::control::reports::recover;
use crate::flow::Flow;
use crate::input::Read;
use crate::language::{Command, Dimen, Int, PenaltyList, Skip, Toks};
use crate::lists::Mode;
use crate::scan::Scanner;
use crate::show::{Esc, text};
use crate::state::{Binding, GroupKind};
use crate::tokenize::{Raise, Tokenize};

/// Room for this many spares most paragraphs the copying as they grow.
const USUAL_NODES: usize = 1024;

pub(crate) fn begin(tex: &mut Machine, is_indented: bool) -> Flow {
    let (span, language) = (tex.here(), tex.env.language());
    let outer = &mut tex.lists.current;
    outer.lines = 0;
    if outer.mode == Mode::Vertical || !outer.is_empty() {
        outer.push(Node::glue(tex.env.skip(Skip::Par), GlueOrigin::ParSkip, span));
    }
    tex.push_list(Mode::Horizontal)?;
    tex.lists.current.nodes.reserve(USUAL_NODES);
    (tex.lists.current.first_language, tex.lists.current.language) = (language, language.number);
    if is_indented {
        indent(tex);
    }
    tex.begin_parameter(Toks::EveryPar)?;
    if tex.lists.enclosing.len() == 1 { page::build(tex) } else { Ok(()) }
}

pub(crate) fn indent(tex: &mut Machine) {
    let mut node = BoxNode::empty(Axis::Horizontal, tex.here());
    node.width = tex.env.dimen(Dimen::ParIndent);
    append::append_to_line(tex, Arc::new(node));
}

/// `\par` in vertical or horizontal mode.
pub(crate) fn par(tex: &mut Machine, read: Read) -> Flow {
    if tex.lists.mode().is_vertical() {
        reset_shape(&mut tex.scanner());
    } else {
        if tex.input.balance < 0 {
            recover::mismatched(&mut tex.tokenizer(), read)?;
        }
        end(tex)?;
    }
    page::build_if_outermost(tex)
}

/// A vertical command has come in horizontal mode.
pub(crate) fn leave_for_vertical(tex: &mut Machine, read: Read) -> Flow {
    if tex.lists.mode() == Mode::Horizontal {
        tex.input.back_up(read.token);
        tex.input.insert(tex.input.par);
        return Ok(());
    }
    if read.command != Command::Rule(Axis::Horizontal) {
        return recover::mismatched(&mut tex.tokenizer(), read);
    }
    let message = text!(&tex.env, "You can't use `", Esc("hrule"), "' here except with leaders");
    let help = "To put a horizontal rule in an hbox or an alignment,\n\
                you should use \\leaders or \\hrulefill (see The TeXbook).";
    tex.error(message, help)
}

/// Where a token is about to end a paragraph, `\partokencontext` may put `\par` before it. Says whether it did.
#[inline]
pub(crate) fn insert_par(tex: &mut Machine, read: Read) -> bool {
    if tex.lists.mode() != Mode::Horizontal {
        return false;
    }
    let least_context = match tex.env.group() {
        _ if read.command == Command::EndCell => 2,
        Some(GroupKind::VBox(_) | GroupKind::VTop(_) | GroupKind::VCenter(..)) => 1,
        Some(GroupKind::Insert(..) | GroupKind::Output | GroupKind::NoAlign) => 2,
        _ => return false,
    };
    let is_wanted = tex.env.int(Int::ParTokenContext) >= least_context;
    if is_wanted {
        tex.input.back_up(read.token);
        tex.input.insert(tex.input.par);
    }
    is_wanted
}

/// Ends the paragraph, if the current list is one.
pub(crate) fn end(tex: &mut Machine) -> Flow {
    if tex.lists.mode() != Mode::Horizontal {
        return Ok(());
    }
    if tex.lists.current.is_empty() {
        tex.lists.pop();
    } else {
        lines::break_lines(tex, Int::WidowPenalty)?;
    }
    tex.lists.current.open_segments.clear();
    reset_shape(&mut tex.scanner());
    tex.job.error_count = 0;
    Ok(())
}

/// Resets the parameters that hold for one paragraph only.
pub(crate) fn reset_shape(scanner: &mut Scanner) {
    if scanner.env.int(Int::Looseness) != 0 {
        scanner.set_int(Int::Looseness, 0, false);
    }
    if !scanner.env.dimen(Dimen::HangIndent).is_zero() {
        scanner.assign(Binding::Dimen(Dimen::HangIndent.into(), Scaled::ZERO), false);
    }
    if scanner.env.int(Int::HangAfter) != 1 {
        scanner.set_int(Int::HangAfter, 1, false);
    }
    if !scanner.env.par_shape().is_empty() {
        scanner.assign(Binding::ParShape(None), false);
    }
    if !scanner.env.penalties(PenaltyList::InterLine).is_empty() {
        scanner.assign(Binding::Penalties(PenaltyList::InterLine, None), false);
    }
}
