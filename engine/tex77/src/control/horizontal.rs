//! Horizontal mode.

use quoin_boxes::Axis::Horizontal;
use quoin_boxes::{BoxNode, Char, Glue, GlueOrigin, GlueSpec, Node, Rule, Scaled, Span};

use super::groups::braced;
use super::vertical::{self, Owner, is_vertical};
use super::{align, boxes, command, ends_paragraph, formula, misplaced, signs};
use crate::hlist::{self, HList, HYPHEN_PENALTY, Item};
use crate::input::{Kind, Symbol};
use crate::justify::{Extent, fill_glue, hbox};
use crate::machine::{Flow, Tex};
use crate::math::Source;
use crate::primitives::{Place, Primitive};
use crate::report::error;
use crate::scan;
use crate::settings::GroupKind;
use crate::vlist::VList;

/// In points. A list that can stretch by more has placed itself, as with `\hfill`.
const HUGE_STRETCH: f64 = 1000.0;

/// `page` is the owner of the list that the lines will go to, if this is a paragraph. Returns what it stopped before.
pub(super) fn build(tex: &mut Tex, list: &mut HList, page: Option<Owner>) -> Flow<Symbol> {
    loop {
        let next = command(tex)?;
        let is_end = match next.kind {
            Kind::Close | Kind::End => true,
            Kind::Math => (page.is_some() || tex.is_in_display) && formula::is_at_double_sign(tex),
            _ if ends_paragraph(next) => page.is_some() || tex.scope.list_group() == Some(GroupKind::Argument),
            Kind::Primitive(primitive) => page.is_some() && (primitive == Primitive::Eject || is_vertical(primitive)),
            _ => false,
        };
        if is_end {
            return Ok(next);
        }
        tex.next_raw();
        match next.kind {
            Kind::Space if page.is_some() && list.items.is_empty() => {}
            Kind::Space | Kind::Paragraph => list.space(tex.face(), next.span),
            Kind::Math => list.extend(formula::in_text(tex, next.span)?),
            Kind::Primitive(Primitive::Insert(place)) if page == Some(Owner::PageBuilder) => {
                list.tie(vertical::insertion(tex, place, next.span)?);
            }
            Kind::Primitive(Primitive::Save) => {
                let content = page.is_none().then(|| boxes::pack(tex, &std::mem::take(list).items, next.span));
                boxes::save(tex, content, next)?;
            }
            Kind::Primitive(primitive) => obey(tex, list, primitive, next)?,
            _ => character(tex, list, next.char, next.span)?,
        }
    }
}

/// A list in braces.
pub(super) fn read(tex: &mut Tex) -> Flow<Vec<Item>> {
    let mut list = HList::default();
    braced(tex, |tex| build(tex, &mut list, None))?;
    Ok(list.items)
}

pub(super) fn obey(tex: &mut Tex, list: &mut HList, primitive: Primitive, symbol: Symbol) -> Flow {
    let span = symbol.span;
    match primitive {
        Primitive::Space | Primitive::Par => list.space(tex.face(), span),
        Primitive::Skip(Horizontal) => list.skip(scan::glue(tex)?, tex.face(), span),
        Primitive::Quads(count) => list.skip(GlueSpec::fixed(tex.face().quad() * count.into()), tex.face(), span),
        Primitive::Penalty => list.items.push(Item::Penalty(scan::penalty(tex)?)),
        Primitive::NoBreak => list.items.push(Item::NoBreak),
        Primitive::Hyphen => division(tex, list, Char { font: tex.font(), code: b'-', span }),
        Primitive::Times => {
            let font = signs::math_family(tex, Source::Symbols)[0];
            division(tex, list, Char { font, code: signs::TIMES, span });
        }
        Primitive::Character(char) => character(tex, list, char, span)?,
        Primitive::Ascii => {
            if let Some(code) = scan::octal(tex)? {
                match signs::own_glyph(tex, code, span) {
                    Some(glyph) => letter(tex, list, glyph, code.into()),
                    None => character(tex, list, crate::characters::with_code(code), span)?,
                }
            }
        }
        Primitive::BigCharacter(char) => {
            let items = signs::big_in_text(tex, char, span);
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
            misplaced(
                tex,
                symbol,
                "Inside a box or formula it cannot be tied to a line. It goes where there is room.",
            )?;
            vertical::insert(tex, place, symbol)?;
        }
        Primitive::NoIndent | Primitive::Eject | Primitive::Save => misplaced(tex, symbol, "It has no effect here.")?,
        Primitive::EquationNumber => misplaced(tex, symbol, "It belongs in a displayed formula. It is left out.")?,
        _ if is_vertical(primitive) => stray_vertical(tex, list, primitive, symbol)?,
        _ => {
            let message = format!("{} can only be used in a formula", symbol.describe());
            error(tex, span, &message, "A $ may be missing before it. It is left out.")?;
        }
    }
    Ok(())
}

fn stray_vertical(tex: &mut Tex, list: &mut HList, primitive: Primitive, symbol: Symbol) -> Flow {
    let message = format!("{} cannot be used in a horizontal list", symbol.describe());
    error(tex, symbol.span, &message, "It is taken to be inside \\vjust{...}.")?;
    let mut inner = VList::default();
    vertical::obey(tex, &mut inner, primitive, symbol, Owner::PageBuilder)?;
    add_box(list, boxes::take(tex, &mut inner, symbol.span));
    Ok(())
}

fn division(tex: &Tex, list: &mut HList, sign: Char) {
    let sign = tex.fonts.face(sign.font).metrics.glyph(sign.code).map(|_| sign);
    list.items.push(Item::Division { penalty: HYPHEN_PENALTY, sign });
}

fn character(tex: &mut Tex, list: &mut HList, char: char, span: Span) -> Flow {
    if let Some(glyph) = signs::text_glyph(tex, char, span) {
        letter(tex, list, glyph, char);
        return Ok(());
    }
    let items = signs::borrowed(tex, char, span);
    match list.shift.is_zero() {
        true => list.extend(items),
        false => add_box(list, boxes::pack(tex, &items, span)),
    }
    Ok(())
}

fn letter(tex: &Tex, list: &mut HList, glyph: Char, typed: char) {
    match list.shift.is_zero() {
        true => list.letter(glyph, typed),
        false => add_box(list, hbox(vec![Node::Char(glyph)], &tex.fonts, glyph.span)),
    }
}

fn add_box(list: &mut HList, mut node: BoxNode) {
    node.shift = std::mem::take(&mut list.shift);
    list.extend([Item::Solid(node.into())]);
}

fn add_rule(list: &mut HList, mut rule: Rule) {
    let shift: Scaled = std::mem::take(&mut list.shift);
    if rule.height != Rule::RUNNING {
        (rule.height, rule.depth) = (rule.height - shift, shift);
    }
    list.extend([Item::Solid(Node::Rule(rule))]);
}

/// With the glue that puts it at the left, middle or right.
pub(super) fn placed(tex: &Tex, items: Vec<Item>, place: Place, span: Span) -> Vec<Item> {
    let extent = Extent::of_all(&hlist::nodes(&items, &tex.fonts), Horizontal, &tex.fonts);
    if extent.fill > 0.0 || extent.stretch > HUGE_STRETCH * scan::POINT {
        return items;
    }
    let [before, after] = fills(place, span).map(|glue| glue.map(|glue| Item::Glue(glue, false)));
    before.into_iter().chain(items).chain(after).collect()
}

pub(super) fn fills(place: Place, span: Span) -> [Option<Glue>; 2] {
    [Place::Start, Place::End].map(|side| (place != side).then(|| fill_glue(GlueOrigin::Explicit, span)))
}
