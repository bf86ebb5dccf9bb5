//! `\halign` and `\valign`. A *row* is what a `\cr` ends, so the rows of a `\valign` stand side by side.

use quoin_boxes::pack::{self, Size};
use quoin_boxes::{Axis, BoxNode, Glue, GlueOrigin, GlueSpec, Node, Rule, Scaled, Span};

use super::align_entries::{self, EntryEnd, Template};
use super::groups::{braced, enclosed};
use super::vertical::{self, ListOwner};
use super::{boxes, display, ends_paragraph, formula, horizontal, misplaced};
use crate::expand::{self, scan};
use crate::interpreter::{Interpreter, OrStop, error};
use crate::layout::hlist::{HItem, HList};
use crate::layout::justify::{hbox, justify, vbox};
use crate::layout::math::MathMode;
use crate::layout::vlist::VList;
use crate::tokens::primitives::{Primitive, Skip};
use crate::tokens::{Token, TokenKind};

/// A row, or something that may come after one.
#[derive(Clone)]
pub(super) enum TablePart<Row = BoxNode> {
    /// With its `\eqno`.
    Row(Row, Option<BoxNode>),
    Skip(GlueSpec, Span),
    Rule(Rule),
    Penalty(i32),
}

/// For a list along this axis. With a mode, each cell is a formula.
pub(super) fn read(tex: &mut Interpreter, axis: Axis, mode: Option<MathMode>, span: Span) -> OrStop<Vec<TablePart>> {
    let parts = braced(tex, |tex| {
        let templates = align_entries::templates(tex)?;
        let mut parts = Vec::new();
        while part(tex, &templates, axis, mode, &mut parts)? {}
        Ok(parts)
    })?;
    let skip = tex.state.settings[if axis == Axis::Vertical { Skip::Columns } else { Skip::Rows }];
    Ok(set(tex, parts, axis, Node::glue(skip, GlueOrigin::TabSkip, span)))
}

/// Says whether there was one.
fn part(
    tex: &mut Interpreter,
    templates: &[Template],
    axis: Axis,
    mode: Option<MathMode>,
    parts: &mut Vec<TablePart<Vec<BoxNode>>>,
) -> OrStop<bool> {
    while expand::next_if(tex, |token| token.kind == TokenKind::Space || ends_paragraph(token))?.is_some() {}
    let next = tex.peek_raw();
    if matches!(next.kind, TokenKind::Close | TokenKind::End) || formula::is_at_end_of_display(tex) {
        return Ok(false);
    }
    let primitive = match next.kind {
        TokenKind::Primitive(it @ (Primitive::Skip(along) | Primitive::Rule(along))) if along == axis => it,
        TokenKind::Primitive(it @ (Primitive::Penalty | Primitive::EquationNumber)) => it,
        _ => {
            return row(tex, templates, axis, mode).map(|cells| parts.push(TablePart::Row(cells, None))).map(|()| true);
        }
    };
    tex.next_raw();
    match primitive {
        Primitive::Skip(_) => parts.push(TablePart::Skip(scan::glue(tex)?, next.span)),
        Primitive::Rule(_) => parts.push(TablePart::Rule(boxes::rule(tex, axis, next.span)?)),
        Primitive::Penalty => parts.push(TablePart::Penalty(scan::penalty(tex)?)),
        _ => {
            let number = display::number(tex, next.span)?;
            match parts.iter_mut().rfind(|part| matches!(part, TablePart::Row(..))) {
                Some(TablePart::Row(_, place @ None)) if mode == Some(MathMode::Display) => *place = Some(number),
                _ => misplaced(tex, next, "Each row of a displayed alignment may have one after it. It is left out.")?,
            }
        }
    }
    Ok(true)
}

fn row(tex: &mut Interpreter, templates: &[Template], axis: Axis, mode: Option<MathMode>) -> OrStop<Vec<BoxNode>> {
    let mut cells = Vec::new();
    for template in templates {
        let start = tex.peek_raw().span;
        let (entry, end) = align_entries::entry(tex)?;
        let span = entry.first().map_or(start, |first| first.span);
        cells.push(cell(tex, &template.around(&entry, span), axis, mode, span)?);
        match end {
            EntryEnd::Row => break,
            EntryEnd::Tab(span) if cells.len() == templates.len() => {
                let help = format!("The first row provides for {} of them. A new row begins here.", cells.len());
                error(tex, span, "This row has too many entries", &help)?;
            }
            EntryEnd::Tab(_) => {}
        }
    }
    Ok(cells)
}

fn cell(tex: &mut Interpreter, text: &[Token], axis: Axis, mode: Option<MathMode>, span: Span) -> OrStop<BoxNode> {
    enclosed(tex, text, span, |tex| match (axis, mode) {
        (_, Some(mode)) => formula::cell(tex, mode).map(|items| boxes::pack(tex, &items, span)),
        (Axis::Vertical, None) => {
            let mut list = HList::default();
            horizontal::build(tex, &mut list, None).map(|_| boxes::pack(tex, &list.items, span))
        }
        (Axis::Horizontal, None) => {
            let mut list = VList::default();
            vertical::build(tex, &mut list, ListOwner::Box)?;
            Ok(pack::vertical(boxes::take(tex, &mut list, span).children, Size::NATURAL, Scaled::ZERO, span).node)
        }
    })
}

/// Gives each cell the greatest size of those in its place, and joins the cells of each row.
fn set(tex: &Interpreter, parts: Vec<TablePart<Vec<BoxNode>>>, axis: Axis, between: Node) -> Vec<TablePart> {
    let mut sizes: Vec<Scaled> = Vec::new();
    for cells in parts.iter().filter_map(|part| if let TablePart::Row(cells, _) = part { Some(cells) } else { None }) {
        sizes.extend(cells.iter().skip(sizes.len()).map(|cell| cell.natural));
        sizes.iter_mut().zip(cells).for_each(|(size, cell)| *size = cell.natural.max(*size));
    }
    let join = |cells: Vec<BoxNode>| {
        let span = cells.first().map_or(between.span(), |first| first.span);
        let blank = BoxNode::empty(if axis == Axis::Vertical { Axis::Horizontal } else { Axis::Vertical }, span);
        let mut nodes = Vec::new();
        for (mut cell, &size) in cells.into_iter().chain(std::iter::repeat(blank)).zip(&sizes) {
            justify(&mut cell, Size::Exactly(size), &tex.fonts);
            nodes.extend((!nodes.is_empty()).then(|| between.clone()));
            nodes.push(cell.into());
        }
        if axis == Axis::Vertical { hbox(nodes, &tex.fonts, span) } else { vbox(nodes, span) }
    };
    let set_part = |part: TablePart<Vec<BoxNode>>| match part {
        TablePart::Row(cells, number) => TablePart::Row(join(cells), number),
        TablePart::Skip(spec, span) => TablePart::Skip(spec, span),
        TablePart::Rule(rule) => TablePart::Rule(rule),
        TablePart::Penalty(penalty) => TablePart::Penalty(penalty),
    };
    parts.into_iter().map(set_part).collect()
}

/// Of an `\halign`.
pub(super) fn add_rows(parts: impl IntoIterator<Item = TablePart>, list: &mut VList, line_skip: GlueSpec) {
    for part in parts {
        match part {
            TablePart::Row(row, _) => list.add_box(row, line_skip),
            TablePart::Skip(spec, span) => list.skip(spec, GlueOrigin::Explicit, span),
            TablePart::Rule(rule) => list.add_rule(rule),
            TablePart::Penalty(penalty) => list.penalty = list.penalty.saturating_add(penalty),
        }
    }
}

/// Of a `\valign`.
pub(super) fn columns(parts: Vec<TablePart>) -> impl Iterator<Item = HItem> {
    parts.into_iter().map(|part| match part {
        TablePart::Row(column, _) => HItem::Node(column.into()),
        TablePart::Skip(spec, span) => HItem::Glue(Glue { spec, origin: GlueOrigin::Explicit, span }, false),
        TablePart::Rule(rule) => HItem::Node(Node::Rule(rule)),
        TablePart::Penalty(penalty) => HItem::Penalty(penalty),
    })
}
