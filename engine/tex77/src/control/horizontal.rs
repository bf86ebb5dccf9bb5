//! Horizontal mode.

use quoin_boxes::Axis::Horizontal;
use quoin_boxes::{BoxNode, Char, Glue, GlueOrigin, GlueSpec, Node, Rule, Scaled, Span};

use super::groups::braced;
use super::vertical::{self, ListOwner, is_vertical};
use super::{align, boxes, command, ends_paragraph, formula, glyphs, misplaced};
use crate::characters::FontRole;
use crate::expand::scan;
use crate::interpreter::{Interpreter, OrStop, error};
use crate::layout::hlist::{self, HItem, HList, HYPHEN_PENALTY};
use crate::layout::justify::{Extent, fill_glue, hbox};
use crate::layout::vlist::VList;
use crate::state::GroupKind;
use crate::tokens::primitives::{Place, Primitive};
use crate::tokens::{Token, TokenKind};
use crate::units;

/// In points. A list that can stretch by more has placed itself, as with `\hfill`.
const HUGE_STRETCH: f64 = 1000.0;

/// `page` is the owner of the list that the lines will go to, if this is a paragraph. Returns what it stopped before.
pub(super) fn build(tex: &mut Interpreter, list: &mut HList, page: Option<ListOwner>) -> OrStop<Token> {
    loop {
        let next = command(tex)?;
        let is_end = match next.kind {
            TokenKind::Close | TokenKind::End => true,
            TokenKind::Math => (page.is_some() || tex.is_in_display) && formula::is_at_double_dollar(tex),
            _ if ends_paragraph(next) => page.is_some() || tex.state.list_group() == Some(GroupKind::Argument),
            TokenKind::Primitive(primitive) => {
                page.is_some() && (primitive == Primitive::Eject || is_vertical(primitive))
            }
            _ => false,
        };
        if is_end {
            return Ok(next);
        }
        tex.next_raw();
        match next.kind {
            TokenKind::Space if page.is_some() && list.items.is_empty() => {}
            TokenKind::Space | TokenKind::Paragraph => list.space(tex.face(), next.span),
            TokenKind::Math => list.extend(formula::in_text(tex, next.span)?),
            TokenKind::Primitive(Primitive::Insert(place)) if page == Some(ListOwner::PageBuilder) => {
                list.attach_insertion(vertical::insertion(tex, place, next.span)?);
            }
            TokenKind::Primitive(Primitive::Save) => {
                let content = page.is_none().then(|| boxes::pack(tex, &std::mem::take(list).items, next.span));
                boxes::save(tex, content, next)?;
            }
            TokenKind::Primitive(primitive) => execute(tex, list, primitive, next)?,
            _ => character(tex, list, next.char, next.span)?,
        }
    }
}

/// A list in braces.
pub(super) fn read(tex: &mut Interpreter) -> OrStop<Vec<HItem>> {
    let mut list = HList::default();
    braced(tex, |tex| build(tex, &mut list, None))?;
    Ok(list.items)
}

pub(super) fn execute(tex: &mut Interpreter, list: &mut HList, primitive: Primitive, token: Token) -> OrStop {
    let span = token.span;
    match primitive {
        Primitive::Space | Primitive::Par => list.space(tex.face(), span),
        Primitive::Skip(Horizontal) => list.skip(scan::glue(tex)?, tex.face(), span),
        Primitive::Quads(count) => list.skip(GlueSpec::fixed(tex.face().quad() * count.into()), tex.face(), span),
        Primitive::Penalty => list.items.push(HItem::Penalty(scan::penalty(tex)?)),
        Primitive::NoBreak => list.items.push(HItem::NoBreak),
        Primitive::Hyphen => discretionary(tex, list, Char { font: tex.font(), code: b'-', span }),
        Primitive::Times => {
            let font = glyphs::math_family(tex, FontRole::Symbols)[0];
            discretionary(tex, list, Char { font, code: glyphs::TIMES, span });
        }
        Primitive::Character(char) => character(tex, list, char, span)?,
        Primitive::Ascii => {
            if let Some(code) = scan::octal(tex)? {
                match glyphs::glyph_by_code(tex, code, span) {
                    Some(glyph) => letter(tex, list, glyph, code.into()),
                    None => character(tex, list, crate::characters::with_code(code), span)?,
                }
            }
        }
        Primitive::BigCharacter(char) => {
            let items = glyphs::big_in_text(tex, char, span);
            add_box(list, boxes::pack(tex, &items, span));
        }
        Primitive::Box(source) => boxes::read(tex, source, span)?.into_iter().for_each(|node| add_box(list, node)),
        Primitive::Line(Horizontal, place) => add_box(list, boxes::column(tex, place, span)?),
        Primitive::Rule(Horizontal) => add_rule(list, boxes::rule(tex, Horizontal, span)?),
        Primitive::Move(Horizontal, is_upwards) => list.shift += vertical::shift(tex, is_upwards)?,
        Primitive::Align(Horizontal) => list.extend(align::columns(align::read(tex, Horizontal, None, span)?)),
        Primitive::Place(Horizontal, place) => {
            let items = read(tex)?;
            list.extend(placed(tex, items, place, span));
        }
        Primitive::Insert(place) => {
            misplaced(tex, token, "Inside a box or formula it cannot be tied to a line. It goes where there is room.")?;
            vertical::insert(tex, place, token)?;
        }
        Primitive::NoIndent | Primitive::Eject | Primitive::Save => misplaced(tex, token, "It has no effect here.")?,
        Primitive::EquationNumber => misplaced(tex, token, "It belongs in a displayed formula. It is left out.")?,
        _ if is_vertical(primitive) => stray_vertical(tex, list, primitive, token)?,
        _ => {
            let message = format!("{} can only be used in a formula", token.describe());
            error(tex, span, &message, "A $ may be missing before it. It is left out.")?;
        }
    }
    Ok(())
}

fn stray_vertical(tex: &mut Interpreter, list: &mut HList, primitive: Primitive, token: Token) -> OrStop {
    let message = format!("{} cannot be used in a horizontal list", token.describe());
    error(tex, token.span, &message, "It is taken to be inside \\vjust{...}.")?;
    let mut inner = VList::default();
    vertical::execute(tex, &mut inner, primitive, token, ListOwner::PageBuilder)?;
    add_box(list, boxes::take(tex, &mut inner, token.span));
    Ok(())
}

fn discretionary(tex: &Interpreter, list: &mut HList, sign: Char) {
    let sign = tex.fonts.face(sign.font).metrics.glyph(sign.code).map(|_| sign);
    list.items.push(HItem::Discretionary { penalty: HYPHEN_PENALTY, sign });
}

fn character(tex: &mut Interpreter, list: &mut HList, char: char, span: Span) -> OrStop {
    if let Some(glyph) = glyphs::text_glyph(tex, char, span) {
        letter(tex, list, glyph, char);
        return Ok(());
    }
    let items = glyphs::from_math_font(tex, char, span);
    match list.shift.is_zero() {
        true => list.extend(items),
        false => add_box(list, boxes::pack(tex, &items, span)),
    }
    Ok(())
}

fn letter(tex: &Interpreter, list: &mut HList, glyph: Char, typed: char) {
    match list.shift.is_zero() {
        true => list.letter(glyph, typed),
        false => add_box(list, hbox(vec![Node::Char(glyph)], &tex.fonts, glyph.span)),
    }
}

fn add_box(list: &mut HList, mut node: BoxNode) {
    node.shift = std::mem::take(&mut list.shift);
    list.extend([HItem::Node(node.into())]);
}

fn add_rule(list: &mut HList, mut rule: Rule) {
    let shift: Scaled = std::mem::take(&mut list.shift);
    if rule.height != Rule::RUNNING {
        (rule.height, rule.depth) = (rule.height - shift, shift);
    }
    list.extend([HItem::Node(Node::Rule(rule))]);
}

/// With the glue that puts it at the left, middle or right.
pub(super) fn placed(tex: &Interpreter, items: Vec<HItem>, place: Place, span: Span) -> Vec<HItem> {
    let extent = Extent::of_all(&hlist::nodes(&items, &tex.fonts), Horizontal, &tex.fonts);
    if extent.fill > 0.0 || extent.stretch > HUGE_STRETCH * units::POINT {
        return items;
    }
    let [before, after] = fills(place, span).map(|glue| glue.map(|glue| HItem::Glue(glue, false)));
    before.into_iter().chain(items).chain(after).collect()
}

pub(super) fn fills(place: Place, span: Span) -> [Option<Glue>; 2] {
    [Place::Start, Place::End].map(|side| (place != side).then(|| fill_glue(GlueOrigin::Explicit, span)))
}
