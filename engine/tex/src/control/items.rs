//! Glue, kerns, penalties, marks and discretionaries: adding them to a list, reading them back and removing them.

use std::sync::Arc;

use quoin_boxes::{
    Axis, Discretionary, GlueOrder, GlueOrigin, GlueSpec, KernKind, Mark, MathKind, Node, Scaled, Span, TokenText,
};

use super::{microtype, word};
use crate::command::{Command, Query, Removable, Stretch};
use crate::errors::{self, error};
use crate::input::Read;
use crate::lists::{self, List, Mode};
use crate::machine::{Flow, Tex};
use crate::math::Item;
use crate::print::{self, Esc, say_line, text};
use crate::scan::Value;
use crate::state::groups::GroupKind;
use crate::{page, scan};

/// The most nodes that a discretionary can replace.
const MAX_REPLACED: usize = 255;
/// How many columns of a mark `\showbox` prints.
const MARK_COLUMNS: usize = 69;

/// The end of a list, as far as `\lastskip` and its kind can tell.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum LastItem {
    #[default]
    Nothing,
    /// With its `\lastnodetype`.
    Other(u8),
    Glue(GlueSpec),
    MuGlue(GlueSpec),
    Kern(Scaled),
    Penalty(i32),
}

impl LastItem {
    const IN_FORMULA: Self = Self::Other(15);

    #[inline]
    pub(crate) fn of(node: &Node) -> Self {
        match node {
            Node::Glue(glue) if glue.origin == GlueOrigin::Mu => Self::MuGlue(glue.spec),
            Node::Kern(kern) => Self::Kern(kern.width),
            Node::Penalty(penalty) => Self::Penalty(penalty.value),
            Node::Glue(glue) => Self::Glue(glue.spec),
            Node::Leaders(leaders) => Self::Glue(leaders.spec),
            Node::Char(_) => Self::Other(0),
            Node::Box(found) => Self::Other(if found.axis == Axis::Horizontal { 1 } else { 2 }),
            Node::Rule(_) => Self::Other(3),
            Node::Insert(_) => Self::Other(4),
            Node::Mark(_) => Self::Other(5),
            Node::Adjust(_) | Node::PreAdjust(_) => Self::Other(6),
            Node::Ligature(_) => Self::Other(7),
            Node::Discretionary(..) => Self::Other(8),
            Node::Whatsit(_) => Self::Other(9),
            Node::Math(_) => Self::Other(10),
            Node::Unset(_) => Self::Other(14),
            _ => Self::IN_FORMULA,
        }
    }

    fn node_type(self) -> i32 {
        match self {
            Self::Nothing => -1,
            Self::Other(number) => number.into(),
            Self::Glue(_) | Self::MuGlue(_) => 11,
            Self::Kern(_) => 12,
            Self::Penalty(_) => 13,
        }
    }
}

pub(super) fn scan_skip(tex: &mut Tex, stretch: Stretch) -> Flow<GlueSpec> {
    let infinite = |stretch, stretch_order| GlueSpec { stretch, stretch_order, ..GlueSpec::default() };
    let fil = infinite(Scaled::POINT, GlueOrder::Fil);
    Ok(match stretch {
        Stretch::Given => scan::glue(tex)?,
        Stretch::Fil => fil,
        Stretch::Fill => infinite(Scaled::POINT, GlueOrder::Fill),
        Stretch::BothWays => GlueSpec { shrink: Scaled::POINT, shrink_order: GlueOrder::Fil, ..fil },
        Stretch::NegativeFil => infinite(-Scaled::POINT, GlueOrder::Fil),
    })
}

pub(crate) fn skip(tex: &mut Tex, stretch: Stretch) -> Flow {
    let span = tex.here();
    let spec = scan_skip(tex, stretch)?;
    tex.lists.current.push(Node::glue(spec, GlueOrigin::Explicit, span));
    Ok(())
}

pub(crate) fn math_skip(tex: &mut Tex) -> Flow {
    let span = tex.here();
    let spec = scan::mu_glue(tex)?;
    tex.lists.current.push(Node::glue(spec, GlueOrigin::Mu, span));
    Ok(())
}

pub(crate) fn kern(tex: &mut Tex) -> Flow {
    let span = tex.here();
    let width = scan::dimen(tex)?;
    tex.lists.current.push(Node::kern(width, KernKind::Explicit, span));
    Ok(())
}

pub(crate) fn math_kern(tex: &mut Tex) -> Flow {
    let span = tex.here();
    let width = scan::mu_dimen(tex)?;
    tex.lists.current.push(Node::kern(width, KernKind::Mu, span));
    Ok(())
}

pub(crate) fn penalty(tex: &mut Tex) -> Flow {
    let span = tex.here();
    let value = scan::int(tex)?;
    tex.lists.current.push(Node::penalty(value, span));
    page::build_if_outermost(tex)
}

pub(crate) fn mark(tex: &mut Tex, read: Read) -> Flow {
    append_mark(tex, read, 0, tex.here())
}

pub(crate) fn marks(tex: &mut Tex, read: Read) -> Flow {
    let span = tex.here();
    let class = scan::register(tex)?;
    append_mark(tex, read, class, span)
}

fn append_mark(tex: &mut Tex, read: Read, class: u16, span: Span) -> Flow {
    let tokens = scan::text(tex, read.symbol(), true)?;
    let mut text = Vec::new();
    print::show_tokens(&tex.env, &tokens, 0, MARK_COLUMNS, &mut text);
    let content = TokenText { tokens: tokens.iter().map(|token| token.bare().0).collect(), text: text.into() };
    tex.lists.current.push(Node::Mark(Arc::new(Mark { class, content, span })));
    Ok(())
}

/// `\lastpenalty`, `\lastkern`, `\lastskip` or `\lastnodetype`.
pub(crate) fn last(tex: &Tex, query: Query) -> Value {
    let list = &tex.lists.current;
    let item = match list.mode {
        Mode::None => LastItem::Nothing,
        Mode::Vertical if list.is_empty() => tex.page.last_item,
        _ if list.mode.is_math() && !list.is_empty() => list.last_node().map_or(LastItem::IN_FORMULA, LastItem::of),
        _ => reachable(&list.nodes).last().map_or(LastItem::Nothing, LastItem::of),
    };
    match (query, item) {
        (Query::LastNodeType, _) => Value::Int(item.node_type()),
        (Query::LastSkip, LastItem::Glue(spec)) => Value::Glue(spec),
        (Query::LastSkip, LastItem::MuGlue(spec)) => Value::MuGlue(spec),
        (Query::LastSkip, _) => Value::Glue(GlueSpec::ZERO),
        (Query::LastKern, LastItem::Kern(width)) => Value::Dimen(width),
        (Query::LastKern, _) => Value::Dimen(Scaled::ZERO),
        (_, LastItem::Penalty(value)) => Value::Int(value),
        _ => Value::Int(0),
    }
}

pub(crate) fn remove(tex: &mut Tex, kind: Removable) -> Flow {
    let list = &mut tex.lists.current;
    if list.mode != Mode::Vertical || !list.is_empty() {
        take_last(list, |node| match kind {
            Removable::Penalty => matches!(node, Node::Penalty(_)),
            Removable::Kern => matches!(node, Node::Kern(_)),
            Removable::Glue => node.as_glue().is_some(),
        });
        return Ok(());
    }
    let advice = match kind {
        Removable::Glue if !matches!(tex.page.last_item, LastItem::Glue(_)) => return Ok(()),
        Removable::Glue => "Try `I\\vskip-\\lastskip' instead.",
        Removable::Kern => "Try `I\\kern-\\lastkern' instead.",
        Removable::Penalty => "Perhaps you can make the output routine do it.",
    };
    let message = errors::cant_use(tex, Command::Remove(kind));
    error(tex, message, &format!("Sorry...I usually can't take things from the current page.\n{advice}"))
}

/// Removes the last node if it is wanted, unless it belongs to a discretionary.
pub(super) fn take_last(list: &mut List, is_wanted: impl Fn(&Node) -> bool) -> Option<Node> {
    if list.mode.is_math() {
        let taken = list.items.pop_if(|item| matches!(item, Item::Node(node) if is_wanted(node)));
        return if let Some(Item::Node(node)) = taken { Some(node) } else { None };
    }
    let nodes = reachable(&list.nodes);
    nodes.last().filter(|node| is_wanted(node))?;
    let replaceable = nodes.iter().rev().take(MAX_REPLACED).take_while(|node| fits_discretionary(node)).count();
    if let Some(Node::Discretionary(found, _)) = nodes.iter().rev().nth(replaceable)
        && usize::from(found.replace_count) >= replaceable
    {
        return None;
    }
    let at = nodes.len() - 1;
    let taken = list.nodes.remove(at);
    // A resumed formula that has lost all of its content vanishes.
    if let [.., Node::Math(begin), _] = &list.nodes[..]
        && begin.kind == MathKind::BeginM
        && at < list.nodes.len()
    {
        list.nodes.truncate(at - 1);
    }
    Some(taken)
}

/// A list without the `\endM` that TeX--XeT may have put at its end, which documents are not to notice.
fn reachable(nodes: &[Node]) -> &[Node] {
    match nodes {
        [rest @ .., Node::Math(switch)] if switch.kind == MathKind::EndM => rest,
        _ => nodes,
    }
}

fn fits_discretionary(node: &Node) -> bool {
    matches!(node, Node::Char(_) | Node::Ligature(_) | Node::Box(_) | Node::Rule(_) | Node::Kern(_))
}

/// `\-`.
pub(crate) fn discretionary_hyphen(tex: &mut Tex) -> Flow {
    let span = tex.here();
    let code = u8::try_from(tex.env.fonts.get(tex.env.current_font()).hyphen_char).ok();
    let mut pre_break = Vec::new();
    if let Some(code) = code
        && let Some(hyphen) = word::existing(tex, code, span)?
    {
        let kern = |left, right| microtype::kern(&tex.env, hyphen.font, left, right, span);
        pre_break
            .extend([kern(None, Some(code)), Some(Node::Char(hyphen)), kern(Some(code), None)].into_iter().flatten());
    }
    tex.lists.current.push(Node::Discretionary(Arc::new(Discretionary { pre_break, ..Default::default() }), span));
    Ok(())
}

pub(crate) fn discretionary(tex: &mut Tex) -> Flow {
    let span = tex.here();
    tex.lists.current.push(Node::Discretionary(Arc::default(), span));
    begin_discretionary_part(tex, 0)
}

fn begin_discretionary_part(tex: &mut Tex, parts_read: u8) -> Flow {
    tex.begin_group(GroupKind::Discretionary(parts_read))?;
    scan::left_brace(tex)?;
    lists::begin(tex, Mode::RestrictedHorizontal)
}

/// `parts_read` does not count the part that is ending.
pub(crate) fn finish_discretionary_part(tex: &mut Tex, parts_read: u8) -> Flow {
    tex.end_group();
    let mut nodes = tex.lists.pop().nodes;
    if let Some(at) = nodes.iter().position(|node| !fits_discretionary(node)) {
        error(tex, "Improper discretionary list", "Discretionary lists must contain only boxes and kerns.")?;
        tex.trace(true, |tex| {
            say_line!(tex, "The following discretionary sublist has been deleted:");
            print::show_box(tex, &nodes[at..]);
        });
        nodes.truncate(at);
    }
    match (parts_read, unfinished(&mut tex.lists.current)) {
        (0, Some(found)) => found.pre_break = nodes,
        (1, Some(found)) => found.post_break = nodes,
        _ => return append_replaced(tex, nodes),
    }
    begin_discretionary_part(tex, parts_read + 1)
}

/// The discretionary whose parts are being read.
fn unfinished(list: &mut List) -> Option<&mut Discretionary> {
    match (list.items.last_mut(), list.nodes.last_mut()) {
        (Some(Item::Node(Node::Discretionary(found, _))), _) | (_, Some(Node::Discretionary(found, _))) => {
            Some(Arc::make_mut(found))
        }
        _ => None,
    }
}

fn append_replaced(tex: &mut Tex, nodes: Vec<Node>) -> Flow {
    if tex.lists.mode().is_math() && !nodes.is_empty() {
        let message = text!(&tex.env, "Illegal math ", Esc("discretionary"));
        let help = "Sorry: The third part of a discretionary break must be\n\
                    empty, in math formulas. I had to delete your third part.";
        return error(tex, message, help);
    }
    if nodes.len() > MAX_REPLACED {
        let help = "Wow---I never thought anybody would tweak me here.\n\
                    You can't seriously need such a huge discretionary list?";
        error(tex, "Discretionary list is too long", help)?;
    } else if let Some(found) = unfinished(&mut tex.lists.current) {
        found.replace_count = nodes.len() as u16;
    }
    tex.lists.current.nodes.extend(nodes);
    Ok(())
}
