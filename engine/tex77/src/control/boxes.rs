//! The commands that yield a box or a rule.

use quoin_boxes::pack::Size;
use quoin_boxes::{Axis, BoxNode, Node, Rule, Scaled, Span};

use super::groups::braced;
use super::paragraph::{self, ParagraphPart};
use super::vertical::ListOwner;
use super::warnings::{self, BoxContext};
use super::{horizontal, misplaced, vertical};
use crate::expand::scan;
use crate::interpreter::{Interpreter, OrStop, error, fatal};
use crate::layout::hlist::{self, HItem, HList};
use crate::layout::justify::{Extent, hbox};
use crate::layout::vlist::VList;
use crate::limits::MAX_SAVED_NESTING;
use crate::tokens::Token;
use crate::tokens::primitives::{BoxSource, Length, Place};
use crate::units;

/// In points.
const RULE_THICKNESS: f64 = 0.1;

pub(super) fn read(tex: &mut Interpreter, source: BoxSource, span: Span) -> OrStop<Option<BoxNode>> {
    let (axis, size) = match source {
        BoxSource::Page => {
            let page = tex.output.page.take();
            return report_if_void(tex, page, "\\page", "It can be used once each time the output routine runs.", span);
        }
        BoxSource::Saved => {
            let number = scan::digit(tex)?;
            let (saved, name) = (tex.saved_boxes[number].take(), format!("\\box{number}"));
            return report_if_void(tex, saved, &name, &format!("It can be used once after each \\save{number}."), span);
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
    Ok(Some(warnings::fit(tex, natural, size, BoxContext::Alone)))
}

fn report_if_void(
    tex: &mut Interpreter,
    found: Option<BoxNode>,
    name: &str,
    help: &str,
    span: Span,
) -> OrStop<Option<BoxNode>> {
    if found.is_none() {
        error(tex, span, &format!("{name} holds no box"), help)?;
    }
    Ok(found)
}

/// A list that is too long for one line becomes a box of several.
fn to_width(tex: &mut Interpreter, width: Scaled, span: Span) -> OrStop<BoxNode> {
    let mut list = HList::default();
    tex.state.settings[Length::HangIndent] = Scaled::ZERO;
    horizontal::build(tex, &mut list, None)?;
    let whole = pack(tex, &list.items, span);
    if Extent::of_all(&whole.children, Axis::Horizontal, &tex.fonts).excess(width.0.into()).is_none() {
        return Ok(warnings::fit(tex, whole, Size::Exactly(width), BoxContext::Alone));
    }
    let mut lines = VList::default();
    paragraph::add_lines(tex, list, ParagraphPart { width, is_first: true, ends_full: false, span }, &mut lines);
    Ok(match &lines.lines[..] {
        [only] if let Node::Box(line) = &only.node => BoxNode::clone(line),
        _ => lines.take_box(width, span),
    })
}

pub(super) fn pack(tex: &Interpreter, items: &[HItem], span: Span) -> BoxNode {
    hbox(hlist::nodes(items, &tex.fonts), &tex.fonts, span)
}

/// Leaves the list empty.
pub(super) fn take(tex: &Interpreter, list: &mut VList, span: Span) -> BoxNode {
    list.take_box(tex.state.settings[Length::HSize], span)
}

/// A vertical list in braces, at its natural size.
pub(super) fn vertical(tex: &mut Interpreter, span: Span) -> OrStop<BoxNode> {
    braced(tex, |tex| {
        let mut list = VList::default();
        vertical::build(tex, &mut list, ListOwner::Box).map(|()| take(tex, &mut list, span))
    })
}

/// `\ljustline` and its kind. In the output routine and in a cell, `\hsize` has little to do with the content.
pub(super) fn line(tex: &mut Interpreter, place: Place, span: Span) -> OrStop<BoxNode> {
    let items = horizontal::read(tex)?;
    let line = pack(tex, &horizontal::placed(tex, items, place, span), span);
    let width = tex.state.settings[Length::HSize];
    let width = if tex.state.is_enclosed() { width.max(line.width) } else { width };
    Ok(warnings::fit(tex, line, Size::Exactly(width), BoxContext::Alone))
}

/// `\tjustcol` and its kind.
pub(super) fn column(tex: &mut Interpreter, place: Place, span: Span) -> OrStop<BoxNode> {
    let mut list = VList::default();
    vertical::placed(tex, &mut list, place, span)?;
    let (column, height) = (take(tex, &mut list, span), tex.state.settings[Length::VSize]);
    Ok(warnings::fit(tex, column, Size::Exactly(height), BoxContext::Alone))
}

/// For a list along this axis.
pub(super) fn rule(tex: &mut Interpreter, axis: Axis, span: Span) -> OrStop<Rule> {
    let thickness = units::points(RULE_THICKNESS);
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
pub(super) fn save(tex: &mut Interpreter, content: Option<BoxNode>, token: Token) -> OrStop {
    let number = scan::digit(tex)?;
    match content {
        None => misplaced(tex, token, "It belongs in a box or the output routine. Nothing is saved."),
        Some(content) if content.nesting > MAX_SAVED_NESTING => {
            let message = format!("Boxes are nested more than {MAX_SAVED_NESTING} deep");
            fatal(tex, token.span, &message, "A macro probably puts a saved box into itself again and again.")
        }
        content => {
            tex.saved_boxes[number] = content;
            Ok(())
        }
    }
}
