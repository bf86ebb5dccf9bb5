//! The commands that yield a box or a rule.

use quoin_boxes::pack::Size;
use quoin_boxes::{Axis, BoxNode, Node, Rule, Scaled, Span};

use super::groups::braced;
use super::paragraph::{self, Part};
use super::vertical::Owner;
use super::warnings::{self, Setting};
use super::{horizontal, misplaced, vertical};
use crate::hlist::{self, HList, Item};
use crate::input::Symbol;
use crate::justify::{Extent, hbox};
use crate::machine::{Flow, Tex};
use crate::primitives::{BoxSource, Place};
use crate::report::{error, fatal};
use crate::scan;
use crate::settings::Length;
use crate::vlist::VList;

/// In points.
const RULE_THICKNESS: f64 = 0.1;
/// Only by way of `\save` can boxes lie deeper in each other than groups do.
const MAX_SAVED_NESTING: u16 = 1000;

pub(super) fn read(tex: &mut Tex, source: BoxSource, span: Span) -> Flow<Option<BoxNode>> {
    let (axis, size) = match source {
        BoxSource::Page => {
            let page = tex.output.page.take();
            return present(tex, page, "\\page", "It can be used once each time the output routine runs.", span);
        }
        BoxSource::Saved => {
            let number = scan::digit(tex)?;
            let (saved, name) = (tex.saved_boxes[number].take(), format!("\\box{number}"));
            return present(tex, saved, &name, &format!("It can be used once after each \\save{number}."), span);
        }
        BoxSource::Expand(axis) => (axis, Size::Spread(scan::length(tex)?)),
        BoxSource::Justify(axis) => {
            scan::spaces(tex)?;
            (axis, if scan::keyword(tex, "to")? { Size::Exactly(scan::length(tex)?) } else { Size::NATURAL })
        }
    };
    let natural = match (axis, size) {
        (Axis::Horizontal, Size::Exactly(width)) => return braced(tex, |tex| to_width(tex, width, span)).map(Some),
        (Axis::Horizontal, Size::Spread(_)) => horizontal::read(tex).map(|items| pack(tex, &items, span))?,
        (Axis::Vertical, _) => vertical(tex, span)?,
    };
    Ok(Some(warnings::fit(tex, natural, size, Setting::Alone)))
}

fn present(tex: &mut Tex, found: Option<BoxNode>, name: &str, help: &str, span: Span) -> Flow<Option<BoxNode>> {
    if found.is_none() {
        error(tex, span, &format!("{name} holds no box"), help)?;
    }
    Ok(found)
}

/// A list that is too long for one line becomes a box of several.
fn to_width(tex: &mut Tex, width: Scaled, span: Span) -> Flow<BoxNode> {
    let mut list = HList::default();
    tex.scope.settings[Length::HangIndent] = Scaled::ZERO;
    horizontal::build(tex, &mut list, None)?;
    let whole = pack(tex, &list.items, span);
    if Extent::of_all(&whole.children, Axis::Horizontal, &tex.fonts).excess(width.0.into()).is_none() {
        return Ok(warnings::fit(tex, whole, Size::Exactly(width), Setting::Alone));
    }
    let mut lines = VList::default();
    paragraph::add_lines(tex, list, Part { width, is_first: true, ends_full: false, span }, &mut lines);
    Ok(match &lines.lines[..] {
        [only] if let Node::Box(line) = &only.node => BoxNode::clone(line),
        _ => lines.take_box(width, span),
    })
}

pub(super) fn pack(tex: &Tex, items: &[Item], span: Span) -> BoxNode {
    hbox(hlist::nodes(items, &tex.fonts), &tex.fonts, span)
}

/// Leaves the list empty.
pub(super) fn take(tex: &Tex, list: &mut VList, span: Span) -> BoxNode {
    list.take_box(tex.scope.settings[Length::HSize], span)
}

/// A vertical list in braces, at its natural size.
pub(super) fn vertical(tex: &mut Tex, span: Span) -> Flow<BoxNode> {
    braced(tex, |tex| {
        let mut list = VList::default();
        vertical::build(tex, &mut list, Owner::Box).map(|()| take(tex, &mut list, span))
    })
}

/// `\ljustline` and its kind. In the output routine and in a cell, `\hsize` has little to do with the content.
pub(super) fn line(tex: &mut Tex, place: Place, span: Span) -> Flow<BoxNode> {
    let items = horizontal::read(tex)?;
    let line = pack(tex, &horizontal::placed(tex, items, place, span), span);
    let width = tex.scope.settings[Length::HSize];
    let width = if tex.scope.is_enclosed() { width.max(line.width) } else { width };
    Ok(warnings::fit(tex, line, Size::Exactly(width), Setting::Alone))
}

/// `\tjustcol` and its kind.
pub(super) fn column(tex: &mut Tex, place: Place, span: Span) -> Flow<BoxNode> {
    let mut list = VList::default();
    vertical::placed(tex, &mut list, place, span)?;
    let (column, height) = (take(tex, &mut list, span), tex.scope.settings[Length::VSize]);
    Ok(warnings::fit(tex, column, Size::Exactly(height), Setting::Alone))
}

/// For a list along this axis.
pub(super) fn rule(tex: &mut Tex, axis: Axis, span: Span) -> Flow<Rule> {
    let thickness = scan::points(RULE_THICKNESS);
    let mut rule = match axis {
        Axis::Vertical => Rule { width: Rule::RUNNING, height: thickness, depth: Scaled::ZERO, span },
        Axis::Horizontal => Rule { width: thickness, height: Rule::RUNNING, depth: Rule::RUNNING, span },
    };
    loop {
        if scan::keyword(tex, "height")? {
            (rule.height, rule.depth) = (scan::length(tex)?, Scaled::ZERO);
        } else if scan::keyword(tex, "width")? {
            rule.width = scan::length(tex)?;
        } else {
            return Ok(rule);
        }
    }
}

/// There is no content where the list belongs to the page builder or the paragraph builder.
pub(super) fn save(tex: &mut Tex, content: Option<BoxNode>, symbol: Symbol) -> Flow {
    let number = scan::digit(tex)?;
    match content {
        None => misplaced(tex, symbol, "It belongs in a box or the output routine. Nothing is saved."),
        Some(content) if content.nesting > MAX_SAVED_NESTING => {
            let message = format!("Boxes are nested more than {MAX_SAVED_NESTING} deep");
            fatal(tex, symbol.span, &message, "A macro probably puts a saved box into itself again and again.")
        }
        content => {
            tex.saved_boxes[number] = content;
            Ok(())
        }
    }
}
