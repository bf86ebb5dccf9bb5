//! Glue, kerns, penalties, rules and marks: adding them to a list and removing them.

use std::sync::Arc;

use quoin_boxes::pdf::Extent;
use quoin_boxes::{
    Axis, GlueOrder, GlueOrigin, GlueSpec, KernKind, Mark, MathKind, Node, Rule, Scaled, Span, TokenText,
};

use super::page;
use crate::control::machine::Machine;
use crate::control::reports::{are_enabled, boundary, recover};
use crate::flow::Flow;
use crate::input::Read;
use crate::inquiry::Observer;
use crate::language::{Command, Removable, Stretch};
use crate::lists::{LastItem, Mode, take_last};
use crate::scan::Scanner;
use crate::show::{text, values};
use crate::tokenize::Raise;

/// 0.4 pt.
const RULE_THICKNESS: Scaled = Scaled(26_214);

pub(crate) fn rule(tex: &mut Machine, axis: Axis) -> Flow {
    let rule = scan_rule(&mut tex.scanner(), axis)?;
    let list = &mut tex.lists.current;
    list.push(Node::Rule(rule));
    (list.prev_depth, list.space_factor) = (tex.env.ignored_depth(), 1000);
    Ok(())
}

pub(super) fn scan_rule(scanner: &mut Scanner, axis: Axis) -> Flow<Rule> {
    let span: Span = scanner.job.observer.as_ref().map_or(scanner.input.origin, Observer::span);
    let Extent { width, height, depth } = scanner.extent(match axis {
        Axis::Horizontal => Extent { height: RULE_THICKNESS, depth: Scaled::ZERO, ..Extent::RUNNING },
        Axis::Vertical => Extent { width: RULE_THICKNESS, ..Extent::RUNNING },
    })?;
    Ok(Rule { width, height, depth, span })
}

/// In horizontal mode.
pub(crate) fn direction(tex: &mut Machine, kind: MathKind) -> Flow {
    if !are_enabled(&tex.env) {
        let message = text!(&tex.env, "Improper ", Command::Direction(kind));
        return tex.error(message, "Sorry, this optional e-TeX feature has been disabled.");
    }
    let node = boundary(kind, tex.here());
    tex.lists.current.push(node);
    Ok(())
}

/// How many columns of a mark `\showbox` prints.
const MARK_COLUMNS: usize = 69;

pub(super) fn scan_skip(scanner: &mut Scanner, stretch: Stretch) -> Flow<GlueSpec> {
    let infinite = |stretch, stretch_order| GlueSpec { stretch, stretch_order, ..GlueSpec::default() };
    let fil = infinite(Scaled::POINT, GlueOrder::Fil);
    Ok(match stretch {
        Stretch::Given => scanner.glue()?,
        Stretch::Fil => fil,
        Stretch::Fill => infinite(Scaled::POINT, GlueOrder::Fill),
        Stretch::BothWays => GlueSpec { shrink: Scaled::POINT, shrink_order: GlueOrder::Fil, ..fil },
        Stretch::NegativeFil => infinite(-Scaled::POINT, GlueOrder::Fil),
    })
}

pub(crate) fn skip(tex: &mut Machine, stretch: Stretch) -> Flow {
    let span = tex.here();
    let spec = scan_skip(&mut tex.scanner(), stretch)?;
    tex.lists.current.push(Node::glue(spec, GlueOrigin::Explicit, span));
    Ok(())
}

pub(crate) fn math_skip(tex: &mut Machine) -> Flow {
    let span = tex.here();
    let spec = tex.scanner().mu_glue()?;
    tex.lists.current.push(Node::glue(spec, GlueOrigin::Mu, span));
    Ok(())
}

pub(crate) fn kern(tex: &mut Machine) -> Flow {
    let span = tex.here();
    let width = tex.scanner().dimen()?;
    tex.lists.current.push(Node::kern(width, KernKind::Explicit, span));
    Ok(())
}

pub(crate) fn math_kern(tex: &mut Machine) -> Flow {
    let span = tex.here();
    let width = tex.scanner().mu_dimen()?;
    tex.lists.current.push(Node::kern(width, KernKind::Mu, span));
    Ok(())
}

pub(crate) fn penalty(tex: &mut Machine) -> Flow {
    let span = tex.here();
    let value = tex.scanner().int()?;
    tex.lists.current.push(Node::penalty(value, span));
    page::build_if_outermost(tex)
}

pub(crate) fn mark(tex: &mut Machine, read: Read) -> Flow {
    append_mark(tex, read, 0, tex.here())
}

pub(crate) fn marks(tex: &mut Machine, read: Read) -> Flow {
    let span = tex.here();
    let class = tex.scanner().register()?;
    append_mark(tex, read, class, span)
}

fn append_mark(tex: &mut Machine, read: Read, class: u16, span: Span) -> Flow {
    let tokens = tex.scanner().text(read.symbol(), true)?;
    let mut text = Vec::new();
    values::show_tokens(&tex.env, &tokens, 0, MARK_COLUMNS, &mut text);
    let content = TokenText { tokens: tokens.iter().map(|token| token.bare().0).collect(), text: text.into() };
    tex.lists.current.push(Node::Mark(Arc::new(Mark { class, content, span })));
    Ok(())
}

pub(crate) fn remove(tex: &mut Machine, kind: Removable) -> Flow {
    let list = &mut tex.lists.current;
    if list.mode != Mode::Vertical || !list.is_empty() {
        take_last(list, |node| match kind {
            Removable::Penalty => matches!(node, Node::Penalty(_)),
            Removable::Kern => matches!(node, Node::Kern(_)),
            Removable::Glue => node.as_glue().is_some(),
        });
        return Ok(());
    }
    let advice = match kind {
        Removable::Glue if !matches!(tex.lists.page.last_item, LastItem::Glue(_)) => return Ok(()),
        Removable::Glue => "Try `I\\vskip-\\lastskip' instead.",
        Removable::Kern => "Try `I\\kern-\\lastkern' instead.",
        Removable::Penalty => "Perhaps you can make the output routine do it.",
    };
    let message = recover::cant_use(tex, Command::Remove(kind));
    tex.error(message, &format!("Sorry...I usually can't take things from the current page.\n{advice}"))
}
