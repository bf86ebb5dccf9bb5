//! `\showgroups`: each open group, with the command that began it.

use quoin_boxes::pack::Size;
use quoin_boxes::{Axis, Scaled};
use quoin_layout::math::{Item, Side};

use crate::language::Command;
use crate::lists::{List, Mode};
use crate::print::{Print, say, say_line};
use crate::scan::Scanner;
use crate::show::{Esc, GroupName, text};
use crate::state::{BoxRequest, Destination, Environment, FormulaKind, GroupKind};

pub(super) fn show_groups(scanner: &mut Scanner) {
    scanner.trace(true, list_groups);
}

/// Prints the groups, innermost first, wherever printing goes at present.
pub(crate) fn list_groups(scanner: &mut Scanner) {
    scanner.job.out.start_line();
    scanner.job.out.end_line();
    for (group, opening) in scanner.env.groups().to_vec().iter().zip(openings(scanner)).rev() {
        say_line!(scanner, "### ", GroupName(group));
        let line = scanner.printer().on_line(" entered at line ", group.line);
        say!(scanner, line, " (", opening, ")");
    }
    say_line!(scanner, "### bottom level");
}

/// What began each group, outermost first. Some of that is known only to the lists and alignments, which are gone
/// through in step with the groups.
fn openings(scanner: &Scanner) -> Vec<Vec<u8>> {
    let env = &scanner.env;
    let lists: Vec<&List> = scanner.lists.enclosing.iter().chain([&scanner.lists.current]).collect();
    let (mut depth, mut alignments, mut in_alignment) = (0, scanner.lists.alignments.iter(), false);
    let mut openings = Vec::new();
    for (index, group) in env.groups().iter().enumerate() {
        let is_between_rows = env.groups().get(index + 1).is_some_and(|next| next.kind == GroupKind::NoAlign);
        let new_lists = match group.kind {
            GroupKind::Simple | GroupKind::SemiSimple | GroupKind::NoAlign => 0,
            GroupKind::Align if in_alignment => 2 * usize::from(!is_between_rows),
            _ => 1,
        };
        // A paragraph is a list without a group.
        let is_paragraph = lists.get(depth + 1).is_some_and(|list| list.mode == Mode::Horizontal);
        depth = (depth + new_lists + usize::from(new_lists > 0 && is_paragraph)).min(lists.len() - 1);
        openings.push(match group.kind {
            GroupKind::Align if in_alignment && is_between_rows => text!(env, Esc("cr")),
            GroupKind::Align if in_alignment => text!(env, "align entry"),
            GroupKind::Align => alignments.next().map_or_else(Vec::new, |alignment| {
                sized(env, if alignment.axis == Axis::Horizontal { "halign" } else { "valign" }, alignment.size)
            }),
            kind => opening(env, kind, lists[depth], lists[depth.saturating_sub(1)].mode),
        });
        in_alignment = group.kind == GroupKind::Align && !in_alignment;
    }
    openings
}

/// `list` is the group's own, and `outer` the mode around that.
fn opening(env: &Environment, kind: GroupKind, list: &List, outer: Mode) -> Vec<u8> {
    let boxed = |name, request: BoxRequest| {
        [destination(env, request.destination, outer), sized(env, name, request.size)].concat()
    };
    match kind {
        GroupKind::Simple | GroupKind::MathField(_) | GroupKind::Align => text!(env, "{"),
        GroupKind::SemiSimple => text!(env, Esc("begingroup")),
        GroupKind::HBox(request, _) => boxed("hbox", request),
        GroupKind::VBox(request) => boxed("vbox", request),
        GroupKind::VTop(request) => boxed("vtop", request),
        GroupKind::VCenter(size, _) => sized(env, "vcenter", size),
        GroupKind::NoAlign => text!(env, Esc("noalign"), "{"),
        GroupKind::Output => text!(env, Esc("output")),
        // In place of the class, pdfTeX prints whether this is a `\vadjust pre`.
        GroupKind::Insert(..) => text!(env, Esc("insert"), i32::from(list.goes_before_line), "{"),
        GroupKind::Discretionary(parts) => text!(env, Esc("discretionary"), "{}".repeat(parts.into()), "{"),
        GroupKind::MathChoice(parts) => text!(env, Esc("mathchoice"), "{}".repeat(parts.into()), "{"),
        GroupKind::MathShift(FormulaKind::EquationNumber(side)) => text!(env, Command::EquationNumber(side)),
        GroupKind::MathShift(FormulaKind::Display) => text!(env, "$$"),
        GroupKind::MathShift(FormulaKind::Inline) => text!(env, "$"),
        GroupKind::MathLeft => {
            let numerator = list.fraction.iter().flat_map(|fraction| &fraction.numerator);
            let is_middle = |item: &Item| matches!(item, Item::Boundary { side: Side::Middle, .. });
            text!(env, Esc(if numerator.chain(&list.items).any(is_middle) { "middle" } else { "left" }))
        }
    }
}

fn sized(env: &Environment, name: &str, size: Size) -> Vec<u8> {
    match size {
        Size::Exactly(Scaled::ZERO) | Size::Spread(Scaled::ZERO) => text!(env, Esc(name), "{"),
        Size::Exactly(amount) => text!(env, Esc(name), " to", amount, "pt{"),
        Size::Spread(amount) => text!(env, Esc(name), " spread", amount, "pt{"),
    }
}

fn destination(env: &Environment, destination: Destination, outer: Mode) -> Vec<u8> {
    match destination {
        Destination::List(Scaled::ZERO) => Vec::new(),
        Destination::List(shift) => {
            let axis = if outer.is_vertical() { Axis::Horizontal } else { Axis::Vertical };
            text!(env, Command::Move(axis, shift < Scaled::ZERO), shift.abs(), "pt")
        }
        Destination::Register { number, global: true } => {
            text!(env, Esc("global"), Esc("setbox"), i32::from(number), "=")
        }
        Destination::Register { number, .. } => text!(env, Esc("setbox"), i32::from(number), "="),
        Destination::ShipOut => text!(env, Command::ShipOut),
        Destination::Leaders(kind) => text!(env, Command::Leaders(kind)),
    }
}
