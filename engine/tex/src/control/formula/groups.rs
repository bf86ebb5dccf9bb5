//! The lists inside a formula: subformulas, choices, fractions, fences and `\vcenter` (TeX §1167-1192).

use std::mem::take;

use quoin_boxes::pack::Size;
use quoin_boxes::{Scaled, Span, pack};
use quoin_layout::math::{Atom, AtomKind, Delimiter, Field, Fraction, Item, Side};

use super::atoms;
use crate::control::build::{boxes, paragraph};
use crate::control::machine::Machine;
use crate::control::reports::{BoxContext, warnings};
use crate::flow::Flow;
use crate::language::{Bar, Toks};
use crate::lists::Mode;
use crate::show::{Esc, text};
use crate::state::{AtomPart, GroupKind};
use crate::tokenize::{Raise, Tokenize};

/// Begins a math list, in a group of its own.
pub(super) fn begin(tex: &mut Machine, kind: GroupKind) -> Flow {
    tex.push_list(Mode::Math)?;
    tex.scanner().begin_group(kind)
}

/// Ends the current math list, completing its fraction. What ends with its last `\left` or `\middle` stays outside
/// the numerator.
pub(super) fn take_items(tex: &mut Machine) -> Vec<Item> {
    let list = tex.lists.pop();
    let Some(mut fraction) = list.fraction else { return list.items };
    fraction.denominator = Some(list.items);
    let fence = fraction.numerator.iter().rposition(|item| matches!(item, Item::Boundary { .. }));
    let mut items: Vec<Item> = fraction.numerator.drain(..fence.map_or(0, |index| index + 1)).collect();
    items.push(Item::Fraction(fraction));
    items
}

/// The `}` of a subformula, of a part of a `\mathchoice`, or of a `\vcenter`.
pub(crate) fn finish_group(tex: &mut Machine, kind: GroupKind) -> Flow {
    match kind {
        GroupKind::MathField(part) => finish_field(tex, part),
        GroupKind::MathChoice(index) => return finish_choice(tex, index),
        GroupKind::VCenter(size, span) => return finish_vcenter(tex, size, span),
        _ => {}
    }
    Ok(())
}

/// Braces around a lone ordinary symbol, or around a lone accented one, leave no trace (TeX §1186).
fn finish_field(tex: &mut Machine, part: AtomPart) {
    tex.scanner().end_group();
    let mut items = take_items(tex);
    let content = match (items.as_mut_slice(), tex.lists.current.items.last_mut()) {
        ([Item::Atom(only)], _) if only.kind == AtomKind::Ord && !only.has_scripts() => take(&mut only.nucleus),
        ([Item::Atom(only @ Atom { kind: AtomKind::Accent(..), .. })], Some(Item::Atom(owner)))
            if part == AtomPart::Nucleus && owner.kind == AtomKind::Ord =>
        {
            return std::mem::swap(only, owner);
        }
        _ => Field::List(items),
    };
    if let Some(field) = atoms::last_field(tex, part) {
        *field = content;
    }
}

pub(super) fn begin_choice(tex: &mut Machine, index: u8) -> Flow {
    begin(tex, GroupKind::MathChoice(index))?;
    tex.scanner().left_brace()
}

fn finish_choice(tex: &mut Machine, index: u8) -> Flow {
    tex.scanner().end_group();
    let items = take_items(tex);
    if let Some(Item::Choice(lists)) = tex.lists.current.items.last_mut() {
        lists[usize::from(index)] = items;
    }
    if index < 3 { begin_choice(tex, index + 1) } else { Ok(()) }
}

pub(super) fn begin_vcenter(tex: &mut Machine, span: Span) -> Flow {
    let size = boxes::scan_size(&mut tex.scanner())?;
    tex.scanner().begin_group(GroupKind::VCenter(size, span))?;
    tex.scanner().left_brace()?;
    paragraph::reset_shape(&mut tex.scanner());
    tex.push_list(Mode::InternalVertical)?;
    tex.begin_parameter(Toks::EveryVBox)
}

fn finish_vcenter(tex: &mut Machine, size: Size, span: Span) -> Flow {
    paragraph::end(tex)?;
    tex.scanner().end_group();
    let packed = pack::vertical(tex.lists.pop().nodes, size, Scaled::MAX, span);
    let content = warnings::vbox(tex, packed, BoxContext::Alone);
    atoms::push(tex, AtomKind::VCenter, Field::Box(content.into()), span);
    Ok(())
}

/// `\over` and its kin: what the list has so far becomes the numerator.
pub(super) fn fraction(tex: &mut Machine, bar: Bar, is_delimited: bool, span: Span) -> Flow {
    let is_ambiguous = tex.lists.current.fraction.is_some();
    let numerator = if is_ambiguous { Vec::new() } else { take(&mut tex.lists.current.items) };
    let (left, right) = match is_delimited {
        true => (atoms::scan_delimiter(&mut tex.scanner())?, atoms::scan_delimiter(&mut tex.scanner())?),
        false => (Delimiter::default(), Delimiter::default()),
    };
    let thickness = match bar {
        Bar::Given => Some(tex.scanner().dimen()?),
        Bar::Default => None,
        Bar::None => Some(Scaled::ZERO),
    };
    if is_ambiguous {
        let help = "I'm ignoring this fraction specification, since I don't\n\
                    know whether a construction like `x \\over y \\over z'\n\
                    means `{x \\over y} \\over z' or `x \\over {y \\over z}'.";
        return tex.error("Ambiguous; you need another { and }", help);
    }
    tex.lists.current.fraction =
        Some(Box::new(Fraction { numerator, denominator: None, thickness, left, right, span }));
    Ok(())
}

pub(super) fn left(tex: &mut Machine, span: Span) -> Flow {
    let delimiter = atoms::scan_delimiter(&mut tex.scanner())?;
    begin(tex, GroupKind::MathLeft)?;
    tex.lists.current.span = span;
    tex.lists.current.items.push(Item::Boundary { side: Side::Left, delimiter, span });
    Ok(())
}

/// `\right`, or `\middle`, which carries the list on in a new group.
pub(super) fn right(tex: &mut Machine, side: Side, span: Span) -> Flow {
    let (delimiter, start) = (atoms::scan_delimiter(&mut tex.scanner())?, tex.lists.current.span);
    let mut items = take_items(tex);
    items.push(Item::Boundary { side, delimiter, span });
    tex.scanner().end_group();
    if side == Side::Middle {
        begin(tex, GroupKind::MathLeft)?;
        (tex.lists.current.items, tex.lists.current.span) = (items, start);
        return Ok(());
    }
    atoms::push(tex, AtomKind::Inner, Field::List(items), start);
    Ok(())
}

pub(super) fn extra_right(tex: &mut Machine, side: Side) -> Flow {
    atoms::scan_delimiter(&mut tex.scanner())?;
    let name = if side == Side::Middle { "middle" } else { "right" };
    let message = text!(&tex.env, "Extra ", Esc(name));
    tex.error(message, &format!("I'm ignoring a \\{name} that had no matching \\left."))
}
