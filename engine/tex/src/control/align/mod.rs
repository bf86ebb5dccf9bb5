//! Reading `\halign` and `\valign` (TeX §768-812).
//!
//! An alignment is read by the main loop like any other material, and only steps in between cells. The input's brace
//! balance ties the two together: it is zero exactly where an `&` or `\cr` ends a cell, and far from zero while a
//! template or a preamble is read. There are three lists, one inside the other: the rows, the row, and the cell.

pub(crate) mod mistakes;
mod preamble;

use std::mem::take;
use std::sync::Arc;

use quoin_boxes::pack::{Packed, Size};
use quoin_boxes::{Axis, BoxNode, GlueOrder, GlueOrigin, Node, Scaled, Unset, pack};
use quoin_layout::alignment;

use super::build::{append, boxes, page, paragraph};
use super::formula::display;
use super::machine::Machine;
use super::reports::{BoxContext, recover, warnings};
use crate::flow::Flow;
use crate::input::{Input, OpenCell, Purpose, Read, Separator};
use crate::language::{Category, Command, Dimen, TokenList, Toks};
use crate::lists::{Alignment, Mode, Template};
use crate::state::GroupKind;
use crate::tokenize::Tokenize;

/// TeX counts a cell's further columns in a byte.
const MAX_EXTRA_COLUMNS: usize = 255;

fn current<'a>(tex: &'a mut Machine) -> Flow<&'a mut Alignment> {
    match tex.lists.alignments.len().checked_sub(1) {
        Some(last) => Ok(&mut tex.lists.alignments[last]),
        None => tex.tokenizer().interwoven(),
    }
}

pub(super) fn begin(tex: &mut Machine, read: Read, axis: Axis) -> Flow {
    let outer_balance = std::mem::replace(&mut tex.input.balance, -Input::NO_CELL);
    if tex.lists.mode() == Mode::DisplayMath {
        mistakes::clear_display(tex)?;
    }
    begin_rows(tex, axis)?;
    let size = boxes::scan_size(&mut tex.scanner())?;
    tex.scanner().begin_group(GroupKind::Align)?;
    tex.scanner().left_brace()?;
    let preamble = preamble::scan(&mut tex.scanner(), read.symbol())?;
    let template_end: TokenList = preamble.templates[0].end.clone();
    tex.input.cells.push(OpenCell { template_end, omits_template: false, separator: Separator::Cr });
    tex.lists.alignments.push(Alignment {
        axis,
        size,
        preamble,
        column: 0,
        first_column: 0,
        migrating: Vec::new(),
        outer_balance,
    });
    tex.scanner().begin_group(GroupKind::Align)?;
    tex.begin_parameter(Toks::EveryCr)?;
    look_for_row(tex)
}

/// The list of rows carries on from the list around it, or from the one around the display.
fn begin_rows(tex: &mut Machine, axis: Axis) -> Flow {
    let around_display = tex.lists.enclosing.last().filter(|_| tex.lists.mode() == Mode::DisplayMath);
    let outer = around_display.unwrap_or(&tex.lists.current);
    let inherited = (outer.prev_depth, outer.space_factor, outer.language);
    tex.push_list(if axis == Axis::Horizontal { Mode::InternalVertical } else { Mode::RestrictedHorizontal })?;
    let rows = &mut tex.lists.current;
    (rows.prev_depth, rows.space_factor, rows.language) = inherited;
    Ok(())
}

fn cell_mode(axis: Axis) -> Mode {
    if axis == Axis::Horizontal { Mode::RestrictedHorizontal } else { Mode::InternalVertical }
}

/// After a `\cr` come a row, a `\noalign` or the end.
fn look_for_row(tex: &mut Machine) -> Flow {
    loop {
        tex.input.balance = Input::NO_CELL;
        let read = tex.scanner().next_nonblank_or_protected()?;
        match read.command {
            Command::CrCr => tex.tick()?,
            Command::NoAlign => return begin_no_align(tex),
            Command::Character(Category::EndGroup, _) => return finish(tex),
            _ => return begin_row(tex, read),
        }
    }
}

fn begin_no_align(tex: &mut Machine) -> Flow {
    tex.scanner().left_brace()?;
    tex.scanner().begin_group(GroupKind::NoAlign)?;
    if tex.lists.mode() == Mode::InternalVertical {
        paragraph::reset_shape(&mut tex.scanner());
    }
    Ok(())
}

pub(super) fn finish_no_align(tex: &mut Machine) -> Flow {
    paragraph::end(tex)?;
    tex.scanner().end_group();
    look_for_row(tex)
}

fn begin_row(tex: &mut Machine, first: Read) -> Flow {
    let span = tex.input.locate(first.token);
    let alignment = current(tex)?;
    let (axis, tab_skip, count) = (alignment.axis, alignment.preamble.first_tab_skip, alignment.preamble.columns.len());
    tex.push_list(cell_mode(axis))?;
    let row = &mut tex.lists.current;
    (row.space_factor, row.prev_depth) = (0, Scaled::ZERO);
    row.nodes.reserve_exact(2 * count + 1);
    row.nodes.push(Node::glue(tab_skip, GlueOrigin::TabSkip, span));
    begin_cell(tex, 0)?;
    begin_column(tex, 0, first)
}

fn begin_cell(tex: &mut Machine, column: usize) -> Flow {
    let alignment = current(tex)?;
    alignment.first_column = column;
    let axis = alignment.axis;
    tex.push_list(cell_mode(axis))?;
    if axis == Axis::Vertical {
        paragraph::reset_shape(&mut tex.scanner());
    }
    Ok(())
}

/// Puts the start of the template before the column's first token, unless that is `\omit`.
fn begin_column(tex: &mut Machine, column: usize, first: Read) -> Flow {
    let alignment = current(tex)?;
    alignment.column = column;
    let Template { start, end } = alignment.preamble.templates[column].clone();
    let omits_template: bool = first.command == Command::Omit;
    if let Some(cell) = tex.input.cells.last_mut() {
        (cell.template_end, cell.omits_template) = (end, omits_template);
    }
    if omits_template {
        tex.input.balance = 0;
        return Ok(());
    }
    tex.input.back_up(first.token);
    tex.input.push_list(start, Purpose::CellStart);
    Ok(())
}

/// The end of a template has been reached.
pub(super) fn end_cell(tex: &mut Machine, read: Read) -> Flow {
    if !tex.input.has_finished_cell() {
        return tex.tokenizer().interwoven();
    }
    if tex.env.group() != Some(GroupKind::Align) {
        return recover::mismatched(&mut tex.tokenizer(), read);
    }
    paragraph::end(tex)?;
    if tex.input.balance < Input::NO_CELL / 2 {
        return tex.tokenizer().interwoven();
    }
    let mut ending: Separator = tex.input.cells.last().map_or(Separator::Cr, |cell| cell.separator);
    let alignment = current(tex)?;
    let next: usize = alignment.column + 1;
    if ending != Separator::Cr && !alignment.preamble.provide(next) {
        mistakes::extra_tab(&mut tex.tokenizer())?;
        ending = Separator::Cr;
    }
    if ending != Separator::Span {
        tex.scanner().end_group();
        tex.scanner().begin_group(GroupKind::Align)?;
        finish_cell(tex)?;
        if ending == Separator::Cr {
            return finish_row(tex);
        }
        begin_cell(tex, next)?;
    }
    tex.input.balance = Input::NO_CELL;
    let first = tex.scanner().next_nonblank_or_protected()?;
    if ending == Separator::Tab {
        tex.lists.current.span = tex.input.locate(first.token);
    }
    begin_column(tex, next, first)
}

/// Ends the current list, which is a cell or a row, and packs it at its natural size.
fn pack_list(tex: &mut Machine, axis: Axis, max_depth: Scaled) -> Packed {
    let list = tex.lists.pop();
    tex.lists.last_badness = 0;
    match axis {
        Axis::Horizontal => pack::horizontal(list.nodes, Size::NATURAL, &tex.env.fonts, list.span),
        Axis::Vertical => pack::vertical(list.nodes, Size::NATURAL, max_depth, list.span),
    }
}

fn finish_cell(tex: &mut Machine) -> Flow {
    let alignment = current(tex)?;
    let (axis, extra_columns) = (alignment.axis, alignment.column - alignment.first_column);
    if extra_columns > MAX_EXTRA_COLUMNS {
        return tex.tokenizer().confusion("256 spans");
    }
    let migrating = match axis {
        Axis::Horizontal => pack::take_migrating(&mut tex.lists.current.nodes),
        Axis::Vertical => Vec::new(),
    };
    let packed = pack_list(tex, axis, Scaled::ZERO);
    let flexibility = packed.flexibility;
    let content = if axis == Axis::Horizontal { warnings::hbox(tex, packed, BoxContext::Alone) } else { packed.node };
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

fn finish_row(tex: &mut Machine) -> Flow {
    let alignment = current(tex)?;
    let (axis, migrating) = (alignment.axis, take(&mut alignment.migrating));
    let (content, rigid) = (pack_list(tex, axis, Scaled::MAX).node, (Scaled::ZERO, GlueOrder::Finite));
    let row = Node::Unset(Arc::new(Unset { content, extra_columns: 0, stretch: rigid, shrink: rigid }));
    if axis == Axis::Horizontal {
        append::append_with_migrating(tex, row, migrating);
    } else {
        tex.lists.current.nodes.push(row);
        tex.lists.current.space_factor = 1000;
    }
    tex.begin_parameter(Toks::EveryCr)?;
    look_for_row(tex)
}

/// Sets the rows, and hands them to the list around the alignment.
fn finish(tex: &mut Machine) -> Flow {
    for place in ["align1", "align0"] {
        if tex.env.group() != Some(GroupKind::Align) {
            return tex.tokenizer().confusion(place);
        }
        tex.scanner().end_group();
    }
    let Some(alignment) = tex.lists.alignments.pop() else { return tex.tokenizer().interwoven() };
    tex.input.cells.pop();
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
    let rows = alignment::set_rows(list.nodes, &prototype, shift, &tex.env.fonts);
    if is_display {
        return display::finish_display_alignment(tex, rows, list.prev_depth, ends_in_shifted_rule);
    }
    let outer = &mut tex.lists.current;
    (outer.prev_depth, outer.space_factor, outer.language) = (list.prev_depth, list.space_factor, list.language);
    outer.nodes.extend(rows);
    if outer.mode == Mode::Vertical { page::build(tex) } else { Ok(()) }
}

fn prototype(tex: &mut Machine, Alignment { axis, size, preamble, .. }: Alignment) -> BoxNode {
    let (line, span) = (tex.lists.current.line, tex.lists.current.span);
    let packed = alignment::prototype(axis, preamble.first_tab_skip, preamble.columns, size, &tex.env.fonts, span);
    match axis {
        Axis::Horizontal => warnings::hbox(tex, packed, BoxContext::Alignment(line, span)),
        Axis::Vertical => warnings::vbox(tex, packed, BoxContext::Alignment(line, span)),
    }
}
