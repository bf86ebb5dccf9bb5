//! `\halign` and `\valign`. A *row* is what a `\cr` ends, so the rows of a `\valign` stand side by side.

mod entries;

use quoin_boxes::pack::{self, Size};
use quoin_boxes::{Axis, BoxNode, Glue, GlueOrigin, GlueSpec, Node, Rule, Scaled, Span};

use self::entries::{End, Template};
use super::groups::{braced, enclosed};
use super::vertical::{self, Owner};
use super::{boxes, display, ends_paragraph, formula, horizontal, misplaced};
use crate::expand;
use crate::hlist::{HList, Item};
use crate::input::{Kind, Symbol};
use crate::justify::{hbox, justify, vbox};
use crate::machine::{Flow, Tex};
use crate::math::Mode;
use crate::primitives::Primitive;
use crate::report::error;
use crate::scan;
use crate::settings::Skip;
use crate::vlist::VList;

/// A row, or something that may come after one.
#[derive(Clone)]
pub(super) enum Part<Row = BoxNode> {
    /// With its `\eqno`.
    Row(Row, Option<BoxNode>),
    Skip(GlueSpec, Span),
    Rule(Rule),
    Penalty(i32),
}

/// For a list along this axis. With a mode, each cell is a formula.
pub(super) fn read(tex: &mut Tex, axis: Axis, mode: Option<Mode>, span: Span) -> Flow<Vec<Part>> {
    let parts = braced(tex, |tex| {
        let templates = entries::templates(tex)?;
        let mut parts = Vec::new();
        while part(tex, &templates, axis, mode, &mut parts)? {}
        Ok(parts)
    })?;
    let skip = tex.scope.settings[if axis == Axis::Vertical { Skip::Columns } else { Skip::Rows }];
    Ok(set(tex, parts, axis, Node::glue(skip, GlueOrigin::TabSkip, span)))
}

/// Says whether there was one.
fn part(
    tex: &mut Tex,
    templates: &[Template],
    axis: Axis,
    mode: Option<Mode>,
    parts: &mut Vec<Part<Vec<BoxNode>>>,
) -> Flow<bool> {
    while expand::next_if(tex, |symbol| symbol.kind == Kind::Space || ends_paragraph(symbol))?.is_some() {}
    let next = tex.peek_raw();
    if matches!(next.kind, Kind::Close | Kind::End) || formula::is_at_end_of_display(tex) {
        return Ok(false);
    }
    let primitive = match next.kind {
        Kind::Primitive(it @ (Primitive::Skip(along) | Primitive::Rule(along))) if along == axis => it,
        Kind::Primitive(it @ (Primitive::Penalty | Primitive::EquationNumber)) => it,
        _ => return row(tex, templates, axis, mode).map(|cells| parts.push(Part::Row(cells, None))).map(|()| true),
    };
    tex.next_raw();
    match primitive {
        Primitive::Skip(_) => parts.push(Part::Skip(scan::glue(tex)?, next.span)),
        Primitive::Rule(_) => parts.push(Part::Rule(boxes::rule(tex, axis, next.span)?)),
        Primitive::Penalty => parts.push(Part::Penalty(scan::penalty(tex)?)),
        _ => {
            let number = display::number(tex, next.span)?;
            match parts.iter_mut().rfind(|part| matches!(part, Part::Row(..))) {
                Some(Part::Row(_, place @ None)) if mode == Some(Mode::Display) => *place = Some(number),
                _ => misplaced(tex, next, "Each row of a displayed alignment may have one after it. It is left out.")?,
            }
        }
    }
    Ok(true)
}

fn row(tex: &mut Tex, templates: &[Template], axis: Axis, mode: Option<Mode>) -> Flow<Vec<BoxNode>> {
    let mut cells = Vec::new();
    for template in templates {
        let start = tex.peek_raw().span;
        let (entry, end) = entries::entry(tex)?;
        let span = entry.first().map_or(start, |first| first.span);
        cells.push(cell(tex, &template.around(&entry, span), axis, mode, span)?);
        match end {
            End::Row => break,
            End::Tab(span) if cells.len() == templates.len() => {
                let help = format!("The first row provides for {} of them. A new row begins here.", cells.len());
                error(tex, span, "This row has too many entries", &help)?;
            }
            End::Tab(_) => {}
        }
    }
    Ok(cells)
}

fn cell(tex: &mut Tex, text: &[Symbol], axis: Axis, mode: Option<Mode>, span: Span) -> Flow<BoxNode> {
    enclosed(tex, text, span, |tex| match (axis, mode) {
        (_, Some(mode)) => formula::cell(tex, mode).map(|items| boxes::pack(tex, &items, span)),
        (Axis::Vertical, None) => {
            let mut list = HList::default();
            horizontal::build(tex, &mut list, None).map(|_| boxes::pack(tex, &list.items, span))
        }
        (Axis::Horizontal, None) => {
            let mut list = VList::default();
            vertical::build(tex, &mut list, Owner::Box)?;
            Ok(pack::vertical(boxes::take(tex, &mut list, span).children, Size::NATURAL, Scaled::ZERO, span).node)
        }
    })
}

/// Gives each cell the greatest size of those in its place, and joins the cells of each row.
fn set(tex: &Tex, parts: Vec<Part<Vec<BoxNode>>>, axis: Axis, between: Node) -> Vec<Part> {
    let mut sizes: Vec<Scaled> = Vec::new();
    for cells in parts.iter().filter_map(|part| if let Part::Row(cells, _) = part { Some(cells) } else { None }) {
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
    let set_part = |part: Part<Vec<BoxNode>>| match part {
        Part::Row(cells, number) => Part::Row(join(cells), number),
        Part::Skip(spec, span) => Part::Skip(spec, span),
        Part::Rule(rule) => Part::Rule(rule),
        Part::Penalty(penalty) => Part::Penalty(penalty),
    };
    parts.into_iter().map(set_part).collect()
}

/// Of an `\halign`.
pub(super) fn add_rows(parts: impl IntoIterator<Item = Part>, list: &mut VList, line_skip: GlueSpec) {
    for part in parts {
        match part {
            Part::Row(row, _) => list.add_box(row, line_skip),
            Part::Skip(spec, span) => list.skip(spec, GlueOrigin::Explicit, span),
            Part::Rule(rule) => list.add_rule(rule),
            Part::Penalty(penalty) => list.penalty = list.penalty.saturating_add(penalty),
        }
    }
}

/// Of a `\valign`.
pub(super) fn columns(parts: Vec<Part>) -> impl Iterator<Item = Item> {
    parts.into_iter().map(|part| match part {
        Part::Row(column, _) => Item::Solid(column.into()),
        Part::Skip(spec, span) => Item::Glue(Glue { spec, origin: GlueOrigin::Explicit, span }, false),
        Part::Rule(rule) => Item::Solid(Node::Rule(rule)),
        Part::Penalty(penalty) => Item::Penalty(penalty),
    })
}
