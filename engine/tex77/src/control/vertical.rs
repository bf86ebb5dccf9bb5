//! Vertical mode.

use quoin_boxes::Axis::Vertical;
use quoin_boxes::{GlueOrigin, Scaled, Span};

use super::groups::braced;
use super::{align, boxes, command, formula, misplaced, output, paragraph};
use crate::input::{Kind, Symbol};
use crate::justify::fill;
use crate::machine::{Flow, Tex};
use crate::primitives::{Place, Primitive};
use crate::report::error;
use crate::scan;
use crate::settings::Skip;
use crate::vlist::{Insertion, VList};

/// Who maintains a vertical list.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Owner {
    PageBuilder,
    Box,
}

pub(super) fn build(tex: &mut Tex, list: &mut VList, owner: Owner) -> Flow {
    loop {
        let next = command(tex)?;
        match next.kind {
            Kind::Close | Kind::End => return Ok(()),
            Kind::Math if formula::is_at_end_of_display(tex) => return Ok(()),
            Kind::Space | Kind::Paragraph | Kind::Primitive(Primitive::Par | Primitive::Space) => _ = tex.next_raw(),
            Kind::Primitive(primitive) if is_taken(primitive, owner) => {
                tex.next_raw();
                obey(tex, list, primitive, next, owner)?;
            }
            _ => {
                if owner == Owner::Box {
                    let help = "Put the text in \\ljustline{...}, or in \\hjust to <length>{...} if it takes several \
                                lines. It is set as a paragraph all the same.";
                    error(tex, next.span, "A paragraph cannot begin inside a box", help)?;
                }
                paragraph::read(tex, list, owner)?;
            }
        }
        if owner == Owner::PageBuilder {
            output::feed(tex, list)?;
        }
    }
}

/// Whether it has no meaning in a horizontal list.
pub(super) fn is_vertical(primitive: Primitive) -> bool {
    use Primitive::*;
    matches!(
        primitive,
        Skip(Vertical)
            | Rule(Vertical)
            | Align(Vertical)
            | Place(Vertical, _)
            | Line(Vertical, _)
            | Move(Vertical, _)
            | Mark
    )
}

/// What is not taken begins a paragraph.
fn is_taken(primitive: Primitive, owner: Owner) -> bool {
    use Primitive::*;
    is_vertical(primitive)
        || matches!(primitive, Insert(_) | Penalty | Eject | Save)
        || matches!(primitive, Box(_)) && owner == Owner::Box
}

pub(super) fn obey(tex: &mut Tex, list: &mut VList, primitive: Primitive, symbol: Symbol, owner: Owner) -> Flow {
    let span = symbol.span;
    if matches!(primitive, Primitive::Mark | Primitive::Penalty | Primitive::Eject) && owner == Owner::Box {
        misplaced(tex, symbol, "Only the page builder takes it, so it has no effect inside a box.")?;
    }
    let line = match primitive {
        Primitive::Line(_, place) => Some(boxes::line(tex, place, span)?),
        Primitive::Box(source) => boxes::read(tex, source, span)?,
        _ => None,
    };
    match primitive {
        _ if let Some(line) = line => list.add_box(line, tex.scope.settings[Skip::Line]),
        Primitive::Skip(_) => list.skip(scan::glue(tex)?, GlueOrigin::Explicit, span),
        Primitive::Rule(_) => list.add_rule(boxes::rule(tex, Vertical, span)?),
        Primitive::Align(_) => {
            let table = align::read(tex, Vertical, None, span)?;
            align::add_rows(table, list, tex.scope.settings[Skip::Line]);
        }
        Primitive::Place(_, place) => placed(tex, list, place, span)?,
        Primitive::Move(_, is_leftwards) => list.shift += shift(tex, is_leftwards)?,
        Primitive::Insert(place) => insert(tex, place, symbol)?,
        Primitive::Mark => list.mark = scan::text(tex)?.into(),
        Primitive::Penalty => list.penalty = list.penalty.saturating_add(scan::penalty(tex)?),
        Primitive::Eject if owner == Owner::PageBuilder => output::eject(tex, list)?,
        Primitive::Save => {
            let content = (owner == Owner::Box).then(|| boxes::take(tex, list, span));
            boxes::save(tex, content, symbol)?;
        }
        _ => {}
    }
    Ok(())
}

pub(super) fn shift(tex: &mut Tex, is_backwards: bool) -> Flow<Scaled> {
    scan::length(tex).map(|length| if is_backwards { -length } else { length })
}

/// Adds a list in braces, with the glue that puts it at the top, middle or bottom.
pub(super) fn placed(tex: &mut Tex, list: &mut VList, place: Place, span: Span) -> Flow {
    list.glue.extend((place != Place::Start).then(|| fill(GlueOrigin::Explicit, span)));
    braced(tex, |tex| build(tex, list, Owner::Box))?;
    list.glue.extend((place != Place::End).then(|| fill(GlueOrigin::Explicit, span)));
    Ok(())
}

pub(super) fn insertion(tex: &mut Tex, place: Place, span: Span) -> Flow<Insertion> {
    let is_at_top = place == Place::Start;
    let content = boxes::vertical(tex, span)?;
    Ok(Insertion { is_at_top, content, skip: tex.scope.settings[if is_at_top { Skip::Top } else { Skip::Bottom }] })
}

/// For an insert that belongs to no line.
pub(super) fn insert(tex: &mut Tex, place: Place, symbol: Symbol) -> Flow {
    let insertion = insertion(tex, place, symbol.span)?;
    if tex.output.is_active {
        return misplaced(
            tex,
            symbol,
            "Each page would call for another, so the output routine's inserts are left out.",
        );
    }
    tex.pages.insert(insertion);
    Ok(())
}
