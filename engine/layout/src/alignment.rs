//! The widths of an alignment's columns, and the setting of its rows (TeX §801-811).
//!
//! The words here are those of `\halign`. In a `\valign`, a row is a vbox and a column's width is a height.

use std::mem::take;
use std::sync::Arc;

use quoin_boxes::pack::{OVERFULL, Packed, Size};
use quoin_boxes::{
    Axis, BoxNode, GlueOrder, GlueOrigin, GlueSet, GlueSign, GlueSpec, Node, Rule, Scaled, Span, Unset, pack,
};
use quoin_persist::Persist;

use crate::arithmetic::badness;
use crate::fonts::FontTable;

/// What the cells read so far ask of one column.
#[derive(Clone, Debug, PartialEq, Persist)]
pub struct Column {
    /// Of the widest cell that lies in this column alone.
    pub width: Option<Scaled>,
    /// For each number of extra columns, the widest cell that starts here and covers them.
    spans: Vec<(u16, Scaled)>,
    /// The glue after the column.
    pub tab_skip: GlueSpec,
}

impl Column {
    /// A column that has no cell yet, with the glue after it.
    pub fn new(tab_skip: GlueSpec) -> Self {
        Self { width: None, spans: Vec::new(), tab_skip }
    }

    /// Notes a cell that starts in this column.
    pub fn record(&mut self, extra_columns: u16, size: Scaled) {
        if extra_columns == 0 {
            self.width = self.width.max(Some(size));
            return;
        }
        match self.spans.binary_search_by_key(&extra_columns, |&(extra, _)| extra) {
            Ok(index) => self.spans[index].1 = self.spans[index].1.max(size),
            Err(index) => self.spans.insert(index, (extra_columns, size)),
        }
    }
}

/// A row of empty cells that have the final widths, packed to the size that was asked of the alignment.
///
/// What a spanning cell needs beyond the columns that it covers goes to the last of them. A column in which no cell
/// ends has no width, and loses the glue after it.
pub fn prototype(
    row_axis: Axis,
    first_tab_skip: GlueSpec,
    columns: Vec<Column>,
    size: Size,
    fonts: &FontTable,
    span: Span,
) -> Packed {
    let mut list = Vec::with_capacity(2 * columns.len() + 1);
    list.push(Node::glue(first_tab_skip, GlueOrigin::TabSkip, span));
    let mut overhangs: Vec<(u16, Scaled)> = Vec::new();
    for mut column in columns {
        for (extra_columns, size) in overhangs {
            column.record(extra_columns - 1, size);
        }
        let (width, tab_skip) = column.width.map_or((Scaled::ZERO, GlueSpec::ZERO), |width| (width, column.tab_skip));
        overhangs = column.spans;
        overhangs.iter_mut().for_each(|(_, size)| *size -= width + tab_skip.width);
        let rigid = (Scaled::ZERO, GlueOrder::Finite);
        let cell = Unset { content: blank(row_axis, width, span), extra_columns: 0, stretch: rigid, shrink: rigid };
        list.extend([Node::Unset(Arc::new(cell)), Node::glue(tab_skip, GlueOrigin::TabSkip, span)]);
    }
    match row_axis {
        Axis::Horizontal => pack::horizontal(list, size, fonts, span),
        Axis::Vertical => pack::vertical(list, size, Scaled::MAX, span),
    }
}

/// Turns the unset rows into boxes like the prototype, and extends the running rules between them.
pub fn set_rows(rows: Vec<Node>, prototype: &BoxNode, shift: Scaled, fonts: &FontTable) -> Vec<Node> {
    let slots = slots(prototype);
    let set = |node| match node {
        Node::Unset(row) => {
            let mut row = set_row(Arc::unwrap_or_clone(row).content, prototype, &slots);
            row.shift = shift;
            row.into()
        }
        Node::Rule(rule) => extend_rule(rule, prototype, shift, fonts),
        other => other,
    };
    rows.into_iter().map(set).collect()
}

/// A column of the prototype, with the glue before it.
struct PrototypeColumn {
    tab_skip: GlueSpec,
    /// The size of that glue as it was set. Unlike in shipping, each piece is rounded alone.
    gap: Scaled,
    width: Scaled,
}

fn slots(prototype: &BoxNode) -> Vec<PrototypeColumn> {
    let GlueSet { sign, order, ratio } = prototype.glue;
    let share = |amount: Scaled| Scaled::round(ratio * f64::from(amount.0));
    let slot = |pair: &[Node]| {
        let [Node::Glue(glue), Node::Unset(cell)] = pair else { return None };
        let gap = match sign {
            GlueSign::Stretching if glue.spec.stretch_order == order => glue.spec.width + share(glue.spec.stretch),
            GlueSign::Shrinking if glue.spec.shrink_order == order => glue.spec.width - share(glue.spec.shrink),
            _ => glue.spec.width,
        };
        Some(PrototypeColumn { tab_skip: glue.spec, gap, width: length(&cell.content, prototype.axis) })
    };
    prototype.children.chunks(2).filter_map(slot).collect()
}

fn set_row(mut row: BoxNode, prototype: &BoxNode, slots: &[PrototypeColumn]) -> BoxNode {
    let axis = prototype.axis;
    resize(&mut row, axis, length(prototype, axis));
    (row.glue, row.natural, row.badness, row.id) = (prototype.glue, prototype.natural, prototype.badness, prototype.id);
    row.is_display = prototype.is_display;
    let children = take(&mut row.children);
    row.children.reserve_exact(children.len());
    let mut slots = slots.iter();
    for child in children {
        let Node::Unset(cell) = child else {
            row.children.push(child);
            continue;
        };
        let width = slots.next().map_or(Scaled::ZERO, |slot| slot.width);
        let (extra_columns, span) = (usize::from(cell.extra_columns), cell.content.span);
        let room = slots.clone().take(extra_columns).fold(width, |sum, slot| sum + slot.gap + slot.width);
        // A spanning cell's glue is set for all its room, but its box covers one column. Blanks cover the others.
        let mut cell = set_cell(Arc::unwrap_or_clone(cell), axis, room);
        resize(&mut cell, axis, width);
        match axis {
            Axis::Horizontal => (cell.height, cell.depth) = (row.height, row.depth),
            Axis::Vertical => cell.width = row.width,
        }
        row.children.push(cell.into());
        for slot in slots.by_ref().take(extra_columns) {
            row.children.push(Node::glue(slot.tab_skip, GlueOrigin::TabSkip, span));
            row.children.push(blank(axis, slot.width, span).into());
        }
    }
    row.measure_nesting();
    row
}

fn set_cell(cell: Unset, axis: Axis, room: Scaled) -> BoxNode {
    let Unset { mut content, stretch, shrink, .. } = cell;
    let natural = length(&content, axis);
    (content.glue, content.shift) = (GlueSet::default(), Scaled::ZERO);
    if room == natural {
        return content;
    }
    let (sign, change, (total, order)) = match room > natural {
        true => (GlueSign::Stretching, room - natural, stretch),
        false => (GlueSign::Shrinking, natural - room, shrink),
    };
    let is_overfull = sign == GlueSign::Shrinking && order == GlueOrder::Finite && change > total;
    let ratio = match (total.is_zero(), is_overfull) {
        (true, _) => 0.0,
        (false, true) => 1.0,
        (false, false) => f64::from(change.0) / f64::from(total.0),
    };
    content.glue = GlueSet { sign, order, ratio };
    if order == GlueOrder::Finite && !content.children.is_empty() {
        content.badness = if is_overfull { OVERFULL } else { badness(change, total) };
    }
    content
}

/// A rule cannot be shifted, so in an indented display it goes into a box.
fn extend_rule(rule: Rule, prototype: &BoxNode, shift: Scaled, fonts: &FontTable) -> Node {
    let or = |own, full| if own == Rule::RUNNING { full } else { own };
    let extended = Node::Rule(Rule {
        width: or(rule.width, prototype.width),
        height: or(rule.height, prototype.height),
        depth: or(rule.depth, prototype.depth),
        span: rule.span,
    });
    if shift.is_zero() {
        return extended;
    }
    let mut boxed = pack::horizontal(vec![extended], Size::NATURAL, fonts, rule.span).node;
    boxed.shift = shift;
    boxed.into()
}

fn length(boxed: &BoxNode, axis: Axis) -> Scaled {
    if axis == Axis::Horizontal { boxed.width } else { boxed.height }
}

fn resize(boxed: &mut BoxNode, axis: Axis, length: Scaled) {
    boxed.axis = axis;
    *(if axis == Axis::Horizontal { &mut boxed.width } else { &mut boxed.height }) = length;
}

fn blank(axis: Axis, length: Scaled, span: Span) -> BoxNode {
    let mut blank = BoxNode::empty(axis, span);
    resize(&mut blank, axis, length);
    blank
}

#[cfg(test)]
mod tests {
    use quoin_boxes::outline::Outline;

    use super::*;
    use crate::math::tests::Text;

    fn glue(width: i32, stretch: i32, shrink: i32) -> GlueSpec {
        let [width, stretch, shrink] = [width, stretch, shrink].map(|points| Scaled::POINT * points);
        GlueSpec { stretch, shrink, ..GlueSpec::fixed(width) }
    }

    /// Aligns cells, given as extra columns and the glue inside, and shows them with a running rule after them.
    fn align(axis: Axis, tab_skip: GlueSpec, size: Size, shift: i32, rows: &[&[(u16, GlueSpec)]]) -> String {
        let (fonts, span) = (FontTable::new(), Span::NONE);
        let unset = |content, extra_columns, spec: GlueSpec| {
            let (stretch, shrink) = ((spec.stretch, spec.stretch_order), (spec.shrink, spec.shrink_order));
            Node::Unset(Arc::new(Unset { content, extra_columns, stretch, shrink }))
        };
        let count = rows[0].iter().map(|&(extra, _)| usize::from(extra) + 1).sum();
        let (mut columns, mut list) = (vec![Column::new(tab_skip); count], Vec::new());
        for cells in rows {
            let (mut row, mut at) = (BoxNode::empty(axis, span), 0);
            row.children.push(Node::glue(tab_skip, GlueOrigin::TabSkip, span));
            for &(extra, spec) in *cells {
                columns[at].record(extra, spec.width);
                at += usize::from(extra) + 1;
                row.children.push(unset(blank(axis, spec.width, span), extra, spec));
                row.children.push(Node::glue(tab_skip, GlueOrigin::TabSkip, span));
            }
            list.push(unset(row, 0, GlueSpec::ZERO));
        }
        list.push(Node::Rule(Rule { width: Rule::RUNNING, height: Rule::RUNNING, depth: Rule::RUNNING, span }));
        let prototype = prototype(axis, tab_skip, columns, size, &fonts, span).node;
        let mut text = Text::default();
        Outline::new(&mut text, 9, 99).list(&set_rows(list, &prototype, Scaled::POINT * shift, &fonts));
        text.0
    }

    #[test]
    fn spans_widen_their_last_column_and_an_unused_column_loses_its_glue() {
        let rows: [&[_]; 2] = [&[(1, glue(10, 4, 2)), (0, glue(3, 2, 1))], &[(2, glue(40, 2, 1))]];
        let expected = r"
\hbox(0.0+0.0)x60.0, glue set 2.0
.\glue(\tabskip) 1.0 plus 3.0
.\hbox(0.0+0.0)x0.0
.\glue(\tabskip) 0.0
.\hbox(0.0+0.0)x10.0
.\glue(\tabskip) 1.0 plus 3.0
.\hbox(0.0+0.0)x29.0, glue set 13.0
.\glue(\tabskip) 1.0 plus 3.0
\hbox(0.0+0.0)x60.0, glue set 2.0
.\glue(\tabskip) 1.0 plus 3.0
.\hbox(0.0+0.0)x0.0, glue set 3.0
.\glue(\tabskip) 0.0
.\hbox(0.0+0.0)x10.0
.\glue(\tabskip) 1.0 plus 3.0
.\hbox(0.0+0.0)x29.0
.\glue(\tabskip) 1.0 plus 3.0
\rule(0.0+0.0)x60.0";
        assert_eq!(align(Axis::Horizontal, glue(1, 3, 0), Size::Exactly(Scaled::POINT * 60), 0, &rows), expected);
    }

    #[test]
    fn a_spanning_cell_shrinks_no_further_than_it_can() {
        let rows: [&[_]; 2] = [&[(0, glue(5, 2, 1)), (0, glue(2, 2, 1))], &[(1, glue(20, 2, 1))]];
        let expected = r"
\vbox(21.0+0.0)x0.0, glue set - 0.77777
.\glue(\tabskip) 4.0 minus 3.0
.\vbox(5.0+0.0)x0.0
.\glue(\tabskip) 4.0 minus 3.0
.\vbox(11.0+0.0)x0.0, glue set 4.5
.\glue(\tabskip) 4.0 minus 3.0
\vbox(21.0+0.0)x0.0, glue set - 0.77777
.\glue(\tabskip) 4.0 minus 3.0
.\vbox(5.0+0.0)x0.0, glue set - 1.0
.\glue(\tabskip) 4.0 minus 3.0
.\vbox(11.0+0.0)x0.0
.\glue(\tabskip) 4.0 minus 3.0
\rule(21.0+0.0)x0.0";
        assert_eq!(align(Axis::Vertical, glue(4, 0, 3), Size::Spread(Scaled::POINT * -7), 0, &rows), expected);
    }

    #[test]
    fn an_indented_rule_goes_into_a_box() {
        let expected = r"
\hbox(0.0+0.0)x5.0, shifted 3.0
.\glue(\tabskip) 0.0
.\hbox(0.0+0.0)x5.0
.\glue(\tabskip) 0.0
\hbox(0.0+0.0)x5.0, shifted 3.0
.\rule(0.0+0.0)x5.0";
        assert_eq!(align(Axis::Horizontal, GlueSpec::ZERO, Size::NATURAL, 3, &[&[(0, glue(5, 0, 0))]]), expected);
    }
}
