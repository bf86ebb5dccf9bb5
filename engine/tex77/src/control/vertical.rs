//! Vertical mode.

use quoin_boxes::Axis::Vertical;
use quoin_boxes::{GlueOrigin, Scaled, Span};

use super::groups::braced;
use super::{align, boxes, command, formula, misplaced, output, paragraph};
use crate::expand::scan;
use crate::interpreter::{Interpreter, OrStop, error};
use crate::layout::justify::fill;
use crate::layout::vlist::{Insertion, VList};
use crate::tokens::primitives::{Place, Primitive, Skip};
use crate::tokens::{Token, TokenKind};

/// Who maintains a vertical list.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum ListOwner {
    PageBuilder,
    Box,
}

pub(super) fn build(tex: &mut Interpreter, list: &mut VList, owner: ListOwner) -> OrStop {
    loop {
        let next = command(tex)?;
        match next.kind {
            TokenKind::Close | TokenKind::End => return Ok(()),
            TokenKind::Math if formula::is_at_end_of_display(tex) => return Ok(()),
            TokenKind::Space | TokenKind::Paragraph | TokenKind::Primitive(Primitive::Par | Primitive::Space) => {
                _ = tex.next_raw()
            }
            TokenKind::Primitive(primitive) if belongs_in_vertical_list(primitive, owner) => {
                tex.next_raw();
                execute(tex, list, primitive, next, owner)?;
            }
            _ => {
                if owner == ListOwner::Box {
                    let help = "Put the text in \\ljustline{...}, or in \\hjust to <length>{...} if it takes several \
                                lines. It is set as a paragraph all the same.";
                    error(tex, next.span, "A paragraph cannot begin inside a box", help)?;
                }
                paragraph::read(tex, list, owner)?;
            }
        }
        if owner == ListOwner::PageBuilder {
            output::build_pages(tex, list)?;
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
fn belongs_in_vertical_list(primitive: Primitive, owner: ListOwner) -> bool {
    use Primitive::*;
    is_vertical(primitive)
        || matches!(primitive, Insert(_) | Penalty | Eject | Save)
        || matches!(primitive, Box(_)) && owner == ListOwner::Box
}

pub(super) fn execute(
    tex: &mut Interpreter,
    list: &mut VList,
    primitive: Primitive,
    token: Token,
    owner: ListOwner,
) -> OrStop {
    let span = token.span;
    if matches!(primitive, Primitive::Mark | Primitive::Penalty | Primitive::Eject) && owner == ListOwner::Box {
        misplaced(tex, token, "Only the page builder takes it, so it has no effect inside a box.")?;
    }
    let line = match primitive {
        Primitive::Line(_, place) => Some(boxes::line(tex, place, span)?),
        Primitive::Box(source) => boxes::read(tex, source, span)?,
        _ => None,
    };
    match primitive {
        _ if let Some(line) = line => list.add_box(line, tex.state.settings[Skip::Line]),
        Primitive::Skip(_) => list.skip(scan::glue(tex)?, GlueOrigin::Explicit, span),
        Primitive::Rule(_) => list.add_rule(boxes::rule(tex, Vertical, span)?),
        Primitive::Align(_) => {
            let table = align::read(tex, Vertical, None, span)?;
            align::add_rows(table, list, tex.state.settings[Skip::Line]);
        }
        Primitive::Place(_, place) => placed(tex, list, place, span)?,
        Primitive::Move(_, is_leftwards) => list.shift += shift(tex, is_leftwards)?,
        Primitive::Insert(place) => insert(tex, place, token)?,
        Primitive::Mark => list.mark = scan::text(tex)?.into(),
        Primitive::Penalty => list.penalty = list.penalty.saturating_add(scan::penalty(tex)?),
        Primitive::Eject if owner == ListOwner::PageBuilder => output::eject(tex, list)?,
        Primitive::Save => {
            let content = (owner == ListOwner::Box).then(|| boxes::take(tex, list, span));
            boxes::save(tex, content, token)?;
        }
        _ => {}
    }
    Ok(())
}

pub(super) fn shift(tex: &mut Interpreter, is_backwards: bool) -> OrStop<Scaled> {
    scan::length(tex).map(|length| if is_backwards { -length } else { length })
}

/// Adds a list in braces, with the glue that puts it at the top, middle or bottom.
pub(super) fn placed(tex: &mut Interpreter, list: &mut VList, place: Place, span: Span) -> OrStop {
    list.glue.extend((place != Place::Start).then(|| fill(GlueOrigin::Explicit, span)));
    braced(tex, |tex| build(tex, list, ListOwner::Box))?;
    list.glue.extend((place != Place::End).then(|| fill(GlueOrigin::Explicit, span)));
    Ok(())
}

pub(super) fn insertion(tex: &mut Interpreter, place: Place, span: Span) -> OrStop<Insertion> {
    let is_at_top = place == Place::Start;
    let content = boxes::vertical(tex, span)?;
    Ok(Insertion { is_at_top, content, skip: tex.state.settings[if is_at_top { Skip::Top } else { Skip::Bottom }] })
}

/// For an insert that belongs to no line.
pub(super) fn insert(tex: &mut Interpreter, place: Place, token: Token) -> OrStop {
    let insertion = insertion(tex, place, token.span)?;
    if tex.output.is_active {
        return misplaced(
            tex,
            token,
            "Each page would call for another, so the output routine's inserts are left out.",
        );
    }
    tex.pages.insert(insertion);
    Ok(())
}
