//! Displayed formulas and their numbers.

use quoin_boxes::pack::Size;
use quoin_boxes::{Axis, BoxNode, GlueOrigin, KernKind, Node, Rule, Scaled, Span};

use super::align::{self, TablePart};
use super::groups::enclosed;
use super::warnings::{self, BoxContext};
use super::{boxes, command_or_brace, formula, horizontal, misplaced};
use crate::characters::FontRole;
use crate::expand::scan;
use crate::interpreter::{Interpreter, OrStop};
use crate::layout::hlist::HList;
use crate::layout::justify::hbox;
use crate::layout::math::{Element, MathMode};
use crate::layout::vlist::VList;
use crate::tokens::TokenKind;
use crate::tokens::primitives::{Primitive, Skip};

/// Keeps a number that has a line of its own on the page of its formula.
const NUMBER_PENALTY: i32 = 100_000_000;

/// From its `$$`. `reach` is how far to the right the line before it goes.
pub(super) fn read(tex: &mut Interpreter, page: &mut VList, width: Scaled, reach: Option<Scaled>) -> OrStop {
    let span = tex.next_raw().span;
    tex.next_raw();
    formula::begin(tex, span)?;
    tex.is_in_display = true;
    let parts = tex.nested(span, |tex| parts(tex, span))?;
    tex.is_in_display = false;
    let (skip, start) = (tex.state.settings[Skip::Display], page.lines.len());
    let place = DisplayPosition::of(&parts, width, tex.face().quad());
    if reach.is_some_and(|reach| reach > place.left) {
        page.skip(skip, GlueOrigin::AboveDisplaySkip, span);
    }
    for part in parts {
        let parts = place.lines(tex, part, &mut page.shift);
        align::add_rows(parts, page, tex.state.settings[Skip::Line]);
    }
    page.discourage_lone_lines(start);
    page.skip(skip, GlueOrigin::BelowDisplaySkip, span);
    formula::end(tex, true).map(drop)
}

/// An alignment that is the whole display keeps its rows apart, so that a page may end between them.
fn parts(tex: &mut Interpreter, span: Span) -> OrStop<Vec<TablePart>> {
    let mut elements = Vec::new();
    if let Some(start) = take(tex, Primitive::Align(Axis::Vertical))? {
        let parts = align::read(tex, Axis::Vertical, Some(MathMode::Display), start)?;
        scan::spaces(tex)?;
        if tex.peek_raw().kind == TokenKind::Math {
            return Ok(parts);
        }
        elements.push(Element::Tree(formula::table(tex, parts, start)?));
    }
    let (mut trees, mut found) = (formula::list_after(tex, elements, MathMode::Display)?, None);
    while let next = tex.peek_raw()
        && let Some(start) = take(tex, Primitive::EquationNumber)?
    {
        if found.replace(number(tex, start)?).is_some() {
            misplaced(tex, next, "The formula has a number already. This one takes its place.")?;
        }
        trees.extend(formula::list_after(tex, Vec::new(), MathMode::Display)?);
    }
    let items = formula::lay_out(tex, &trees, MathMode::Display, false)?;
    Ok(vec![TablePart::Row(boxes::pack(tex, &items, trees.first().map_or(span, |first| first.span)), found)])
}

/// Takes a command if it comes next, after any spaces and assignments.
fn take(tex: &mut Interpreter, wanted: Primitive) -> OrStop<Option<Span>> {
    while command_or_brace(tex)?.kind == TokenKind::Space {
        tex.next_raw();
    }
    Ok((tex.peek_raw().kind == TokenKind::Primitive(wanted)).then(|| tex.next_raw().span))
}

/// What follows `\eqno`, from a parenthesis to its partner. It is text in the font of `\mathrm`.
pub(super) fn number(tex: &mut Interpreter, span: Span) -> OrStop<BoxNode> {
    let text = scan::parenthesized(tex)?;
    enclosed(tex, &text, span, |tex| {
        let mut list = HList::default();
        tex.state.settings.font = tex.state.settings.math_fonts[FontRole::Roman as usize];
        horizontal::build(tex, &mut list, None).map(|_| boxes::pack(tex, &list.items, span))
    })
}

/// Where the formulas of a display go. They are equally wide, and move together.
struct DisplayPosition {
    line_width: Scaled,
    width: Scaled,
    left: Scaled,
    /// The numbers get lines of their own.
    is_crowded: bool,
}

impl DisplayPosition {
    fn of(parts: &[TablePart], line_width: Scaled, gap: Scaled) -> Self {
        let rows = || {
            parts
                .iter()
                .filter_map(|part| if let TablePart::Row(row, number) = part { Some((row, number)) } else { None })
        };
        let width = rows().map(|(row, _)| row.width).max().unwrap_or_default().min(line_width);
        let needed = rows().filter_map(|(_, number)| Some(number.as_ref()?.width + gap)).max().unwrap_or_default();
        let (centred, furthest) = ((line_width - width).half(), line_width - width - needed);
        let is_crowded = furthest < Scaled::ZERO;
        Self { line_width, width, left: if is_crowded { centred } else { centred.min(furthest) }, is_crowded }
    }

    /// `shift` is that of the list's next rule.
    fn lines(&self, tex: &mut Interpreter, part: TablePart, shift: &mut Scaled) -> Vec<TablePart> {
        let (row, number) = match part {
            TablePart::Row(row, number) => (row, number),
            TablePart::Rule(rule) => {
                *shift = self.left;
                return vec![TablePart::Rule(Rule {
                    width: if rule.width == Rule::RUNNING { self.width } else { rule.width },
                    ..rule
                })];
            }
            other => return vec![other],
        };
        let line = |mut line: BoxNode, shift: Scaled| {
            line.shift = shift;
            TablePart::Row(line, None)
        };
        let (span, row) = (row.span, warnings::fit(tex, row, Size::Exactly(self.width), BoxContext::Display));
        let Some(number) = number else { return vec![line(row, self.left)] };
        let start = self.line_width - number.width;
        if self.is_crowded {
            return vec![line(row, self.left), TablePart::Penalty(NUMBER_PENALTY), line(number, start)];
        }
        let between = Node::kern(start - self.left - self.width, KernKind::Implicit, number.span);
        vec![line(hbox(vec![row.into(), between, number.into()], &tex.fonts, span), self.left)]
    }
}
