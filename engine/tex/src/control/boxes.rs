//! Making boxes, rules and insertions, and sending them where they are wanted (TeX §1071-1110).

use std::sync::Arc;

use quoin_boxes::{
    Axis, BoxNode, GlueOrigin, GlueSpec, Insert, Kern, KernKind, LeaderKind, Leaders, Node, Rule, Scaled, Span,
};

use super::warnings::{self, Setting};
use super::{items, paragraph, ship};
use crate::command::{BoxSource, Command};
use crate::errors::{self, error};
use crate::limits::NODES_PER_STEP;
use crate::lists::{self, Mode};
use crate::machine::{Flow, Tex};
use crate::math::{Atom, AtomKind, Field, Item};
use crate::pack::{self, Size};
use crate::print::{Esc, text};
use crate::state::Binding;
use crate::state::groups::{BoxRequest, Destination, GroupKind};
use crate::state::parameters::{Dimen, Int, Skip, Toks};
use crate::{expand, input, page, scan};

/// Showing, shipping and dropping a box all recurse into it.
const MAX_NESTING: u16 = 10_000;
/// 0.4 pt.
const RULE_THICKNESS: Scaled = Scaled(26_214);

pub(crate) fn begin(tex: &mut Tex, source: BoxSource, destination: Destination) -> Flow {
    let found = match source {
        BoxSource::Register => {
            let number = scan::register(tex)?;
            tex.env.box_mut(number).take()
        }
        BoxSource::Copy => {
            let number = scan::register(tex)?;
            tex.env.box_at(number).cloned()
        }
        BoxSource::Last => take_last(tex)?,
        BoxSource::Split => split(tex)?,
        BoxSource::HBox | BoxSource::VBox | BoxSource::VTop => return open(tex, source, destination),
    };
    deliver(tex, found, Vec::new(), destination)
}

pub(crate) fn scan_box(tex: &mut Tex, destination: Destination) -> Flow {
    let read = expand::next_nonblank_nonrelax(tex)?;
    match (read.command, destination) {
        (Command::MakeBox(source), _) => begin(tex, source, destination),
        (Command::Rule(axis), Destination::Leaders(kind)) => {
            let rule = scan_rule(tex, axis)?;
            append_leaders(tex, Node::Rule(rule), kind)
        }
        _ => {
            tex.input.back_up(read.token);
            let help = "I was expecting to see \\hbox or \\vbox or \\copy or \\box or\n\
                        something like that. So you might find something missing in\n\
                        your output. But keep trying; you can fix this later.";
            error(tex, "A <box> was supposed to be here", help)
        }
    }
}

/// `\raise`, `\moveleft` and their opposites.
pub(crate) fn moved(tex: &mut Tex, negate: bool) -> Flow {
    let amount = scan::dimen(tex)?;
    scan_box(tex, Destination::List(if negate { -amount } else { amount }))
}

pub(crate) fn scan_size(tex: &mut Tex) -> Flow<Size> {
    Ok(if scan::keyword(tex, "to")? {
        Size::Exactly(scan::dimen(tex)?)
    } else if scan::keyword(tex, "spread")? {
        Size::Spread(scan::dimen(tex)?)
    } else {
        Size::NATURAL
    })
}

fn open(tex: &mut Tex, source: BoxSource, destination: Destination) -> Flow {
    let span = tex.here();
    let request = BoxRequest { destination, size: scan_size(tex)?, span };
    if source == BoxSource::HBox {
        let migrates = matches!(destination, Destination::List(_)) && tex.lists.mode().is_vertical();
        tex.begin_group(GroupKind::HBox(request, migrates))?;
        scan::left_brace(tex)?;
        lists::begin(tex, Mode::RestrictedHorizontal)?;
        return input::begin_parameter(tex, Toks::EveryHBox);
    }
    open_vertical(tex, if source == BoxSource::VTop { GroupKind::VTop(request) } else { GroupKind::VBox(request) })?;
    input::begin_parameter(tex, Toks::EveryVBox)
}

fn open_vertical(tex: &mut Tex, kind: GroupKind) -> Flow {
    tex.begin_group(kind)?;
    scan::left_brace(tex)?;
    paragraph::reset_shape(tex);
    lists::begin(tex, Mode::InternalVertical)
}

/// The `}` of a box.
pub(crate) fn finish(tex: &mut Tex, kind: GroupKind) -> Flow {
    let (node, migrating, request) = match kind {
        GroupKind::HBox(request, migrates) => {
            tex.end_group();
            let mut nodes = tex.lists.pop().nodes;
            let migrating = if migrates { pack::take_migrating(&mut nodes) } else { Vec::new() };
            let packed = pack::horizontal(nodes, request.size, &tex.env.fonts, request.span);
            (warnings::hbox(tex, packed, Setting::Alone), migrating, request)
        }
        GroupKind::VBox(request) => (close_vertical(tex, request)?, Vec::new(), request),
        GroupKind::VTop(request) => (hang_from_top(close_vertical(tex, request)?), Vec::new(), request),
        _ => return errors::confusion(tex, "rightbrace"),
    };
    check_nesting(tex, &node)?;
    deliver(tex, Some(Arc::new(node)), migrating, request.destination)
}

fn close_vertical(tex: &mut Tex, request: BoxRequest) -> Flow<BoxNode> {
    paragraph::end(tex)?;
    let max_depth = tex.env.dimen(Dimen::BoxMaxDepth);
    tex.end_group();
    let packed = pack::vertical(tex.lists.pop().nodes, request.size, max_depth, request.span);
    Ok(warnings::vbox(tex, packed, Setting::Alone))
}

fn hang_from_top(mut node: BoxNode) -> BoxNode {
    let height = node.children.first().map_or(Scaled::ZERO, |first| pack::extent(first).1);
    (node.height, node.depth) = (height, node.depth + node.height - height);
    node
}

pub(crate) fn check_nesting(tex: &mut Tex, node: &BoxNode) -> Flow {
    if node.nesting > MAX_NESTING { errors::overflow(tex, "box nesting", MAX_NESTING.into()) } else { Ok(()) }
}

fn take_last(tex: &mut Tex) -> Flow<Option<Arc<BoxNode>>> {
    let list = &mut tex.lists.current;
    let help = if list.mode.is_math() {
        "Sorry; this \\lastbox will be void."
    } else if list.mode == Mode::Vertical && list.is_empty() {
        "Sorry...I usually can't take things from the current page.\nThis \\lastbox will therefore be void."
    } else {
        return Ok(match items::take_last(list, |node| matches!(node, Node::Box(_))) {
            Some(Node::Box(found)) => Some(shifted(found, Scaled::ZERO)),
            _ => None,
        });
    };
    let message = errors::cant_use(tex, Command::MakeBox(BoxSource::Last));
    error(tex, message, help)?;
    Ok(None)
}

fn split(tex: &mut Tex) -> Flow<Option<Arc<BoxNode>>> {
    let number = scan::register(tex)?;
    if !scan::keyword(tex, "to")? {
        let help = "I'm working on `\\vsplit<box number> to <dimen>';\nwill look for the <dimen> next.";
        error(tex, "Missing `to' inserted", help)?;
    }
    let height = scan::dimen(tex)?;
    Ok(page::split(tex, number, height)?.map(Arc::new))
}

fn shifted(mut node: Arc<BoxNode>, shift: Scaled) -> Arc<BoxNode> {
    if node.shift != shift {
        Arc::make_mut(&mut node).shift = shift;
    }
    node
}

fn deliver(tex: &mut Tex, found: Option<Arc<BoxNode>>, migrating: Vec<Node>, destination: Destination) -> Flow {
    tex.spend(found.as_ref().map_or(0, |node| node.children.len() / NODES_PER_STEP))?;
    match (destination, found) {
        (Destination::Register { number, global }, found) => {
            tex.assign(Binding::Box(number, found), global);
            Ok(())
        }
        (_, None) => Ok(()),
        (Destination::ShipOut, Some(node)) => ship::ship_out(tex, node),
        (Destination::Leaders(kind), Some(node)) => append_leaders(tex, Node::Box(node), kind),
        (Destination::List(shift), Some(node)) if tex.lists.mode().is_vertical() => {
            append_with_migrating(tex, Node::Box(shifted(node, shift)), migrating);
            page::build_if_outermost(tex)
        }
        (Destination::List(shift), Some(node)) => {
            append_to_line(tex, shifted(node, shift));
            Ok(())
        }
    }
}

/// Appends a box in horizontal or math mode.
pub(super) fn append_to_line(tex: &mut Tex, node: Arc<BoxNode>) {
    let span = tex.here();
    let list = &mut tex.lists.current;
    if list.mode.is_math() {
        list.items.push(Item::Atom(Atom::new(AtomKind::Ord, Field::Box(node), span)));
    } else {
        list.space_factor = 1000;
        list.nodes.push(Node::Box(node));
    }
}

/// Appends a box to a vertical list, with what has migrated out of it.
pub(crate) fn append_with_migrating(tex: &mut Tex, node: Node, mut migrating: Vec<Node>) {
    tex.lists.current.nodes.extend(take_pre_adjust(&mut migrating));
    append_to_vertical(tex, node);
    tex.lists.current.nodes.extend(migrating);
}

/// Appends what has migrated out of a display. There pdfTeX puts `\vadjust pre` material last.
pub(crate) fn append_after_display(tex: &mut Tex, mut migrating: Vec<Node>) {
    let early = take_pre_adjust(&mut migrating);
    tex.lists.current.nodes.extend(migrating.into_iter().chain(early));
}

fn take_pre_adjust(migrating: &mut Vec<Node>) -> Vec<Node> {
    let mut early = Vec::new();
    migrating.retain(|node| {
        let Node::PreAdjust(material) = node else { return true };
        early.extend_from_slice(material);
        false
    });
    early
}

/// Appends a box, after the glue that keeps baselines apart (TeX §679).
pub(crate) fn append_to_vertical(tex: &mut Tex, node: Node) {
    let (_, height, depth) = pack::extent(&node);
    let (env, list) = (&tex.env, &mut tex.lists.current);
    if list.prev_depth > lists::ignored_depth(env) {
        let baseline = env.skip(Skip::Baseline);
        let width = baseline.width - list.prev_depth - height;
        list.nodes.push(if width < env.dimen(Dimen::LineSkipLimit) {
            Node::glue(env.skip(Skip::Line), GlueOrigin::LineSkip, node.span())
        } else {
            Node::glue(GlueSpec { width, stock_zero: false, ..baseline }, GlueOrigin::BaselineSkip, node.span())
        });
    }
    list.nodes.push(node);
    list.prev_depth = depth;
}

fn append_leaders(tex: &mut Tex, content: Node, kind: LeaderKind) -> Flow {
    let read = expand::next_nonblank_nonrelax(tex)?;
    if let Command::Skip(axis, stretch) = read.command
        && (axis == Axis::Vertical) == tex.lists.mode().is_vertical()
    {
        let span = tex.here();
        let spec = items::scan_skip(tex, stretch)?;
        tex.lists.current.push(Node::Leaders(Arc::new(Leaders { spec, kind, content, span })));
        return Ok(());
    }
    tex.input.back_up(read.token);
    let help = "You should say `\\leaders <box or rule><hskip or vskip>'.\n\
                I found the <box or rule>, but there's no suitable\n\
                <hskip or vskip>, so I'm ignoring these leaders.";
    error(tex, "Leaders not followed by proper glue", help)
}

pub(crate) fn unbox(tex: &mut Tex, axis: Axis, keep: bool) -> Flow {
    let number = scan::register(tex)?;
    let Some(found) = tex.env.box_at(number) else { return Ok(()) };
    if tex.lists.mode().is_math() || found.axis != axis {
        let help = "Sorry, Pandora. (You sneaky devil.)\n\
                    I refuse to unbox an \\hbox in vertical mode or vice versa.\n\
                    And I can't open any boxes in math mode.";
        return error(tex, "Incompatible list can't be unboxed", help);
    }
    // A list can double at each step, far sooner than the next regular check.
    if tex.lists.current.len() + found.children.len() > Tex::MAX_TOKENS {
        return errors::overflow(tex, "main memory size", Tex::MAX_TOKENS);
    }
    let nodes = &mut tex.lists.current.nodes;
    let start = nodes.len();
    if keep {
        nodes.extend_from_slice(&found.children);
    } else if let Some(found) = tex.env.box_mut(number).take() {
        let mut children = Arc::unwrap_or_clone(found).children;
        if nodes.is_empty() { *nodes = children } else { nodes.append(&mut children) }
    }
    if axis == Axis::Horizontal && tex.env.dialect.is_pdftex() {
        nodes.extract_if(start.., |node| is_margin_kern(node)).for_each(drop);
    }
    let added = nodes.len() - start;
    tex.spend(added / NODES_PER_STEP)
}

fn is_margin_kern(node: &Node) -> bool {
    matches!(node, Node::Kern(Kern { kind: KernKind::LeftMargin | KernKind::RightMargin, .. }))
}

/// `\pagediscards` or `\splitdiscards`, in vertical mode.
pub(crate) fn discards(tex: &mut Tex, is_split: bool) {
    let saved = if is_split { &mut tex.page.split_discards } else { &mut tex.page.discards };
    tex.lists.current.nodes.append(saved);
}

pub(crate) fn rule(tex: &mut Tex, axis: Axis) -> Flow {
    let rule = scan_rule(tex, axis)?;
    let list = &mut tex.lists.current;
    list.push(Node::Rule(rule));
    (list.prev_depth, list.space_factor) = (lists::ignored_depth(&tex.env), 1000);
    Ok(())
}

fn scan_rule(tex: &mut Tex, axis: Axis) -> Flow<Rule> {
    let (running, span) = (Rule::RUNNING, tex.here());
    let mut rule = match axis {
        Axis::Horizontal => Rule { width: running, height: RULE_THICKNESS, depth: Scaled::ZERO, span },
        Axis::Vertical => Rule { width: RULE_THICKNESS, height: running, depth: running, span },
    };
    loop {
        let dimension = if scan::keyword(tex, "width")? {
            &mut rule.width
        } else if scan::keyword(tex, "height")? {
            &mut rule.height
        } else if scan::keyword(tex, "depth")? {
            &mut rule.depth
        } else {
            return Ok(rule);
        };
        *dimension = scan::dimen(tex)?;
    }
}

pub(crate) fn begin_insert(tex: &mut Tex, is_adjust: bool) -> Flow {
    let span = tex.here();
    let mut class = if is_adjust { None } else { Some(scan::byte(tex)?) };
    if class == Some(255) {
        let message = text!(&tex.env, "You can't ", Esc("insert"), "255");
        error(tex, message, "I'm changing to \\insert0; box 255 is special.")?;
        class = Some(0);
    }
    let goes_before_line = is_adjust && tex.env.dialect.is_pdftex() && scan::keyword(tex, "pre")?;
    open_vertical(tex, GroupKind::Insert(class, span))?;
    tex.lists.current.goes_before_line = goes_before_line;
    Ok(())
}

pub(crate) fn finish_insert(tex: &mut Tex, class: Option<u8>, span: Span) -> Flow {
    paragraph::end(tex)?;
    let (split_top_skip, split_max_depth) = (tex.env.skip(Skip::SplitTop), tex.env.dimen(Dimen::SplitMaxDepth));
    let float_cost = tex.env.int(Int::FloatingPenalty);
    tex.end_group();
    let list = tex.lists.pop();
    let packed = natural_vbox(tex, list.nodes, span);
    check_nesting(tex, &packed)?;
    let (size, content) = (packed.height + packed.depth, packed.children);
    tex.lists.current.push(match class {
        Some(class) => {
            Node::Insert(Arc::new(Insert { class, size, split_top_skip, split_max_depth, float_cost, content, span }))
        }
        None if list.goes_before_line => Node::PreAdjust(Arc::new(content)),
        None => Node::Adjust(Arc::new(content)),
    });
    page::build_if_outermost(tex)
}

/// Like any packing, this sets `\badness`.
pub(crate) fn natural_vbox(tex: &mut Tex, nodes: Vec<Node>, span: Span) -> BoxNode {
    tex.lists.last_badness = 0;
    pack::vertical(nodes, Size::NATURAL, Scaled::MAX, span).node
}
