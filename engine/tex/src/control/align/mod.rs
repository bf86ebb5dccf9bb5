//! Reading `\halign` and `\valign` (TeX §768-812).
//!
//! An alignment is read by the main loop like any other material, and only steps in between cells. The input's brace
//! balance ties the two together: it is zero exactly where an `&` or `\cr` ends a cell, and far from zero while a
//! template or a preamble is read. There are three lists, one inside the other: the rows, the row, and the cell.

mod mistakes;
mod preamble;

use std::mem::take;
use std::sync::Arc;

use quoin_boxes::{Axis, BoxNode, GlueOrder, GlueOrigin, Node, Scaled, Unset};

pub(crate) use self::mistakes::{misplaced, missing_cr};
use self::preamble::Preamble;
use super::warnings::{self, Setting};
use super::{boxes, formula, paragraph, recover};
use crate::command::Command;
use crate::input::{self, Input, Purpose, Read, Task};
use crate::lists::{self, Mode};
use crate::machine::{Flow, Tex};
use crate::pack::{self, Packed, Size};
use crate::state::groups::GroupKind;
use crate::state::parameters::{Dimen, Toks};
use crate::token::{Category, Symbol};
use crate::{columns, errors, expand, page, scan};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Alignment {
    /// Of the rows.
    pub(super) axis: Axis,
    pub(super) size: Size,
    preamble: Preamble,
    /// The column being read, and the one in which its cell began.
    column: usize,
    first_column: usize,
    omits_template: bool,
    ending: Ending,
    /// The row's inserts, marks and `\vadjust` material.
    migrating: Vec<Node>,
    /// The input's balance before the alignment.
    outer_balance: i32,
}

/// What ended the text of a column.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Ending {
    Tab,
    Span,
    Row,
}

/// TeX counts a cell's further columns in a byte.
const MAX_EXTRA_COLUMNS: usize = 255;

fn current<'a>(tex: &'a mut Tex) -> Flow<&'a mut Alignment> {
    match tex.alignments.len().checked_sub(1) {
        Some(last) => Ok(&mut tex.alignments[last]),
        None => errors::interwoven(tex),
    }
}

pub(crate) fn begin(tex: &mut Tex, read: Read, axis: Axis) -> Flow {
    let outer_balance = std::mem::replace(&mut tex.input.balance, -Input::NO_CELL);
    if tex.lists.mode() == Mode::DisplayMath {
        mistakes::clear_display(tex)?;
    }
    begin_rows(tex, axis)?;
    let size = boxes::scan_size(tex)?;
    tex.begin_group(GroupKind::Align)?;
    scan::left_brace(tex)?;
    let preamble = preamble::scan(tex, read.symbol())?;
    tex.alignments.push(Alignment {
        axis,
        size,
        preamble,
        column: 0,
        first_column: 0,
        omits_template: false,
        ending: Ending::Row,
        migrating: Vec::new(),
        outer_balance,
    });
    tex.begin_group(GroupKind::Align)?;
    input::begin_parameter(tex, Toks::EveryCr)?;
    look_for_row(tex)
}

/// The list of rows carries on from the list around it, or from the one around the display.
fn begin_rows(tex: &mut Tex, axis: Axis) -> Flow {
    let around_display = tex.lists.enclosing.last().filter(|_| tex.lists.mode() == Mode::DisplayMath);
    let outer = around_display.unwrap_or(&tex.lists.current);
    let inherited = (outer.prev_depth, outer.space_factor, outer.language);
    lists::begin(tex, if axis == Axis::Horizontal { Mode::InternalVertical } else { Mode::RestrictedHorizontal })?;
    let rows = &mut tex.lists.current;
    (rows.prev_depth, rows.space_factor, rows.language) = inherited;
    Ok(())
}

fn cell_mode(axis: Axis) -> Mode {
    if axis == Axis::Horizontal { Mode::RestrictedHorizontal } else { Mode::InternalVertical }
}

/// After a `\cr` come a row, a `\noalign` or the end.
fn look_for_row(tex: &mut Tex) -> Flow {
    loop {
        tex.input.balance = Input::NO_CELL;
        let read = expand::next_nonblank_or_protected(tex)?;
        match read.command {
            Command::CrCr => tex.tick()?,
            Command::NoAlign => return begin_no_align(tex),
            Command::Character(Category::EndGroup, _) => return finish(tex),
            _ => return begin_row(tex, read),
        }
    }
}

fn begin_no_align(tex: &mut Tex) -> Flow {
    scan::left_brace(tex)?;
    tex.begin_group(GroupKind::NoAlign)?;
    if tex.lists.mode() == Mode::InternalVertical {
        paragraph::reset_shape(tex);
    }
    Ok(())
}

pub(crate) fn finish_no_align(tex: &mut Tex) -> Flow {
    paragraph::end(tex)?;
    tex.end_group();
    look_for_row(tex)
}

fn begin_row(tex: &mut Tex, first: Read) -> Flow {
    let span = tex.input.locate(first.token);
    let alignment = current(tex)?;
    let (axis, tab_skip, count) = (alignment.axis, alignment.preamble.first_tab_skip, alignment.preamble.columns.len());
    lists::begin(tex, cell_mode(axis))?;
    let row = &mut tex.lists.current;
    (row.space_factor, row.prev_depth) = (0, Scaled::ZERO);
    row.nodes.reserve_exact(2 * count + 1);
    row.nodes.push(Node::glue(tab_skip, GlueOrigin::TabSkip, span));
    begin_cell(tex, 0)?;
    begin_column(tex, 0, first)
}

fn begin_cell(tex: &mut Tex, column: usize) -> Flow {
    let alignment = current(tex)?;
    alignment.first_column = column;
    let axis = alignment.axis;
    lists::begin(tex, cell_mode(axis))?;
    if axis == Axis::Vertical {
        paragraph::reset_shape(tex);
    }
    Ok(())
}

/// Puts the start of the template before the column's first token, unless that is `\omit`.
fn begin_column(tex: &mut Tex, column: usize, first: Read) -> Flow {
    let alignment = current(tex)?;
    (alignment.column, alignment.omits_template) = (column, first.command == Command::Omit);
    if alignment.omits_template {
        tex.input.balance = 0;
        return Ok(());
    }
    let start = alignment.preamble.templates[column].start.clone();
    tex.input.back_up(first.token);
    tex.input.push_list(start, Purpose::CellStart);
    Ok(())
}

/// An `&`, `\span` or `\cr` has been read at the level of the cell. The end of the template takes its place.
pub(crate) fn begin_cell_end(tex: &mut Tex, command: Command) -> Flow {
    if tex.input.scanning.task == Task::Preamble {
        return errors::interwoven(tex);
    }
    let alignment = current(tex)?;
    alignment.ending = match command {
        Command::Tab(_) => Ending::Tab,
        Command::Span => Ending::Span,
        _ => Ending::Row,
    };
    let end = match take(&mut alignment.omits_template) {
        true => [Symbol::END_TEMPLATE.token()].into(),
        false => alignment.preamble.templates[alignment.column].end.clone(),
    };
    tex.input.push_list(end, Purpose::CellEnd);
    tex.input.balance = Input::NO_CELL;
    tex.check_input_size()
}

/// The end of a template has been reached.
pub(crate) fn end_cell(tex: &mut Tex, read: Read) -> Flow {
    if !tex.input.has_finished_cell() {
        return errors::interwoven(tex);
    }
    if tex.env.group() != Some(GroupKind::Align) {
        return recover::mismatched(tex, read);
    }
    paragraph::end(tex)?;
    if tex.input.balance < Input::NO_CELL / 2 {
        return errors::interwoven(tex);
    }
    let alignment = current(tex)?;
    let (mut ending, next) = (alignment.ending, alignment.column + 1);
    if ending != Ending::Row && !alignment.preamble.provide(next) {
        mistakes::extra_tab(tex)?;
        ending = Ending::Row;
    }
    if ending != Ending::Span {
        tex.end_group();
        tex.begin_group(GroupKind::Align)?;
        finish_cell(tex)?;
        if ending == Ending::Row {
            return finish_row(tex);
        }
        begin_cell(tex, next)?;
    }
    tex.input.balance = Input::NO_CELL;
    let first = expand::next_nonblank_or_protected(tex)?;
    if ending == Ending::Tab {
        tex.lists.current.span = tex.input.locate(first.token);
    }
    begin_column(tex, next, first)
}

/// Ends the current list, which is a cell or a row, and packs it at its natural size.
fn pack_list(tex: &mut Tex, axis: Axis, max_depth: Scaled) -> Packed {
    let list = tex.lists.pop();
    tex.lists.last_badness = 0;
    match axis {
        Axis::Horizontal => pack::horizontal(list.nodes, Size::NATURAL, &tex.env.fonts, list.span),
        Axis::Vertical => pack::vertical(list.nodes, Size::NATURAL, max_depth, list.span),
    }
}

fn finish_cell(tex: &mut Tex) -> Flow {
    let alignment = current(tex)?;
    let (axis, extra_columns) = (alignment.axis, alignment.column - alignment.first_column);
    if extra_columns > MAX_EXTRA_COLUMNS {
        return errors::confusion(tex, "256 spans");
    }
    let migrating = match axis {
        Axis::Horizontal => pack::take_migrating(&mut tex.lists.current.nodes),
        Axis::Vertical => Vec::new(),
    };
    let packed = pack_list(tex, axis, Scaled::ZERO);
    let flexibility = packed.flexibility;
    let content = if axis == Axis::Horizontal { warnings::hbox(tex, packed, Setting::Alone) } else { packed.node };
    let (extra_columns, alignment) = (extra_columns as u16, current(tex)?);
    alignment.migrating.extend(migrating);
    let length = if axis == Axis::Horizontal { content.width } else { content.height };
    alignment.preamble.columns[alignment.first_column].record(extra_columns, length);
    let tab_skip = alignment.preamble.columns[alignment.column].tab_skip;
    let cell = Unset {
        content,
        extra_columns,
        stretch: flexibility.stretch.dominant(),
        shrink: flexibility.shrink.dominant(),
    };
    let glue = Node::glue(tab_skip, GlueOrigin::TabSkip, tex.here());
    tex.lists.current.nodes.extend([Node::Unset(Arc::new(cell)), glue]);
    Ok(())
}

fn finish_row(tex: &mut Tex) -> Flow {
    let alignment = current(tex)?;
    let (axis, migrating) = (alignment.axis, take(&mut alignment.migrating));
    let (content, rigid) = (pack_list(tex, axis, Scaled::MAX).node, (Scaled::ZERO, GlueOrder::Finite));
    let row = Node::Unset(Arc::new(Unset { content, extra_columns: 0, stretch: rigid, shrink: rigid }));
    if axis == Axis::Horizontal {
        boxes::append_with_migrating(tex, row, migrating);
    } else {
        tex.lists.current.nodes.push(row);
        tex.lists.current.space_factor = 1000;
    }
    input::begin_parameter(tex, Toks::EveryCr)?;
    look_for_row(tex)
}

/// Sets the rows, and hands them to the list around the alignment.
fn finish(tex: &mut Tex) -> Flow {
    for place in ["align1", "align0"] {
        if tex.env.group() != Some(GroupKind::Align) {
            return errors::confusion(tex, place);
        }
        tex.end_group();
    }
    let Some(alignment) = tex.alignments.pop() else { return errors::interwoven(tex) };
    tex.input.balance = alignment.outer_balance;
    let mut prototype = prototype(tex, alignment);
    let list = tex.lists.pop();
    let is_display = tex.lists.mode() == Mode::DisplayMath;
    let shift = if is_display { tex.env.dimen(Dimen::DisplayIndent) } else { Scaled::ZERO };
    if !shift.is_zero() && list.nodes.iter().any(|node| matches!(node, Node::Rule(_))) {
        tex.lists.last_badness = 0;
    }
    let ends_in_shifted_rule = !shift.is_zero() && matches!(list.nodes.last(), Some(Node::Rule(_)));
    prototype.is_display = is_display && tex.env.dialect.is_extended();
    let rows = columns::set_rows(list.nodes, &prototype, shift, &tex.env.fonts);
    if is_display {
        return formula::finish_display_alignment(tex, rows, list.prev_depth, ends_in_shifted_rule);
    }
    let outer = &mut tex.lists.current;
    (outer.prev_depth, outer.space_factor, outer.language) = (list.prev_depth, list.space_factor, list.language);
    outer.nodes.extend(rows);
    if outer.mode == Mode::Vertical { page::build(tex) } else { Ok(()) }
}

fn prototype(tex: &mut Tex, Alignment { axis, size, preamble, .. }: Alignment) -> BoxNode {
    let (line, span) = (tex.lists.current.line, tex.lists.current.span);
    let packed = columns::prototype(axis, preamble.first_tab_skip, preamble.columns, size, &tex.env.fonts, span);
    match axis {
        Axis::Horizontal => warnings::hbox(tex, packed, Setting::Alignment(line, span)),
        Axis::Vertical => warnings::vbox(tex, packed, Setting::Alignment(line, span)),
    }
}
