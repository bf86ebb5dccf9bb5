//! Displayed formulas and their numbers.

use quoin_boxes::pack::Size;
use quoin_boxes::{Axis, BoxNode, GlueOrigin, KernKind, Node, Rule, Scaled, Span};

use super::align::{self, Part};
use super::groups::enclosed;
use super::warnings::{self, Setting};
use super::{boxes, command_or_brace, formula, horizontal, misplaced, signs};
use crate::hlist::HList;
use crate::input::Kind;
use crate::justify::hbox;
use crate::machine::{Flow, Tex};
use crate::math::{Mode, Source, Token};
use crate::primitives::Primitive;
use crate::scan;
use crate::settings::Skip;
use crate::vlist::VList;

/// Keeps a number that has a line of its own on the page of its formula.
const NUMBER_PENALTY: i32 = 100_000_000;

/// From its `$$`. `reach` is how far to the right the line before it goes.
pub(super) fn read(tex: &mut Tex, page: &mut VList, width: Scaled, reach: Option<Scaled>) -> Flow {
    let span = tex.next_raw().span;
    tex.next_raw();
    formula::begin(tex, span)?;
    tex.is_in_display = true;
    let parts = tex.nested(span, |tex| parts(tex, span))?;
    tex.is_in_display = false;
    let (skip, start) = (tex.scope.settings[Skip::Display], page.lines.len());
    let place = Placement::of(&parts, width, tex.face().quad());
    if reach.is_some_and(|reach| reach > place.left) {
        page.skip(skip, GlueOrigin::AboveDisplaySkip, span);
    }
    for part in parts {
        let parts = place.lines(tex, part, &mut page.shift);
        align::add_rows(parts, page, tex.scope.settings[Skip::Line]);
    }
    page.discourage_lone_lines(start);
    page.skip(skip, GlueOrigin::BelowDisplaySkip, span);
    formula::end(tex, true).map(drop)
}

/// An alignment that is the whole display keeps its rows apart, so that a page may end between them.
fn parts(tex: &mut Tex, span: Span) -> Flow<Vec<Part>> {
    let mut tokens = Vec::new();
    if let Some(start) = take(tex, Primitive::Align(Axis::Vertical))? {
        let parts = align::read(tex, Axis::Vertical, Some(Mode::Display), start)?;
        scan::spaces(tex)?;
        if tex.peek_raw().kind == Kind::Math {
            return Ok(parts);
        }
        tokens.push(Token::Tree(formula::table(tex, parts, start)?));
    }
    let (mut trees, mut found) = (formula::list_after(tex, tokens, Mode::Display)?, None);
    while let next = tex.peek_raw()
        && let Some(start) = take(tex, Primitive::EquationNumber)?
    {
        if found.replace(number(tex, start)?).is_some() {
            misplaced(tex, next, "The formula has a number already. This one takes its place.")?;
        }
        trees.extend(formula::list_after(tex, Vec::new(), Mode::Display)?);
    }
    let items = signs::lay_out(tex, &trees, Mode::Display, false);
    Ok(vec![Part::Row(boxes::pack(tex, &items, trees.first().map_or(span, |first| first.span)), found)])
}

/// Takes a command if it comes next, after any spaces and assignments.
fn take(tex: &mut Tex, wanted: Primitive) -> Flow<Option<Span>> {
    while command_or_brace(tex)?.kind == Kind::Space {
        tex.next_raw();
    }
    Ok((tex.peek_raw().kind == Kind::Primitive(wanted)).then(|| tex.next_raw().span))
}

/// What follows `\eqno`, from a parenthesis to its partner. It is text in the font of `\mathrm`.
pub(super) fn number(tex: &mut Tex, span: Span) -> Flow<BoxNode> {
    let text = scan::parenthesized(tex)?;
    enclosed(tex, &text, span, |tex| {
        let mut list = HList::default();
        tex.scope.settings.font = tex.scope.settings.math_fonts[Source::Roman as usize];
        horizontal::build(tex, &mut list, None).map(|_| boxes::pack(tex, &list.items, span))
    })
}

/// Where the formulas of a display go. They are equally wide, and move together.
struct Placement {
    line_width: Scaled,
    width: Scaled,
    left: Scaled,
    /// The numbers get lines of their own.
    is_crowded: bool,
}

impl Placement {
    fn of(parts: &[Part], line_width: Scaled, gap: Scaled) -> Self {
        let rows = || {
            parts.iter().filter_map(|part| if let Part::Row(row, number) = part { Some((row, number)) } else { None })
        };
        let width = rows().map(|(row, _)| row.width).max().unwrap_or_default().min(line_width);
        let needed = rows().filter_map(|(_, number)| Some(number.as_ref()?.width + gap)).max().unwrap_or_default();
        let (centred, furthest) = ((line_width - width).half(), line_width - width - needed);
        let is_crowded = furthest < Scaled::ZERO;
        Self { line_width, width, left: if is_crowded { centred } else { centred.min(furthest) }, is_crowded }
    }

    /// `shift` is that of the list's next rule.
    fn lines(&self, tex: &mut Tex, part: Part, shift: &mut Scaled) -> Vec<Part> {
        let (row, number) = match part {
            Part::Row(row, number) => (row, number),
            Part::Rule(rule) => {
                *shift = self.left;
                return vec![Part::Rule(Rule {
                    width: if rule.width == Rule::RUNNING { self.width } else { rule.width },
                    ..rule
                })];
            }
            other => return vec![other],
        };
        let line = |mut line: BoxNode, shift: Scaled| {
            line.shift = shift;
            Part::Row(line, None)
        };
        let (span, row) = (row.span, warnings::fit(tex, row, Size::Exactly(self.width), Setting::Display));
        let Some(number) = number else { return vec![line(row, self.left)] };
        let start = self.line_width - number.width;
        if self.is_crowded {
            return vec![line(row, self.left), Part::Penalty(NUMBER_PENALTY), line(number, start)];
        }
        let between = Node::kern(start - self.left - self.width, KernKind::Implicit, number.span);
        vec![line(hbox(vec![row.into(), between, number.into()], &tex.fonts, span), self.left)]
    }
}
