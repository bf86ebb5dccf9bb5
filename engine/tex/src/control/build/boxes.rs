//! Making boxes and insertions, and sending them where they are wanted (TeX §1071-1110).

use std::sync::Arc;

use quoin_boxes::pack::Size;
use quoin_boxes::{Axis, BoxNode, Insert, Kern, KernKind, LeaderKind, Leaders, Node, Scaled, Span, pack};

use super::{append, items, page, paragraph, split};
use crate::control::machine::Machine;
use crate::control::output::ship;
use crate::control::reports::{BoxContext, recover, warnings};
use crate::flow::Flow;
use crate::input::Input;
use crate::job::NODES_PER_STEP;
use crate::language::{BoxSource, Command, Dimen, Int, Skip, Toks};
use crate::lists::{Mode, last_item};
use crate::scan::Scanner;
use crate::show::{Esc, text};
use crate::state::{Binding, BoxRequest, Destination, GroupKind};
use crate::tokenize::{Raise, Tokenize};

/// Showing, shipping and dropping a box all recurse into it.
const MAX_NESTING: u16 = 10_000;

pub(crate) fn begin(tex: &mut Machine, source: BoxSource, destination: Destination) -> Flow {
    let found = match source {
        BoxSource::Register => {
            let number = tex.scanner().register()?;
            tex.env.box_mut(number).take()
        }
        BoxSource::Copy => {
            let number = tex.scanner().register()?;
            tex.env.box_at(number).cloned()
        }
        BoxSource::Last => take_last(tex)?,
        BoxSource::Split => split(tex)?,
        BoxSource::HBox | BoxSource::VBox | BoxSource::VTop => return open(tex, source, destination),
    };
    deliver(tex, found, Vec::new(), destination)
}

pub(crate) fn scan_box(tex: &mut Machine, destination: Destination) -> Flow {
    let read = tex.scanner().next_nonblank_nonrelax()?;
    match (read.command, destination) {
        (Command::MakeBox(source), _) => begin(tex, source, destination),
        (Command::Rule(axis), Destination::Leaders(kind)) => {
            let rule = items::scan_rule(&mut tex.scanner(), axis)?;
            append_leaders(tex, Node::Rule(rule), kind)
        }
        _ => {
            tex.input.back_up(read.token);
            let help = "I was expecting to see \\hbox or \\vbox or \\copy or \\box or\n\
                        something like that. So you might find something missing in\n\
                        your output. But keep trying; you can fix this later.";
            tex.error("A <box> was supposed to be here", help)
        }
    }
}

/// `\raise`, `\moveleft` and their opposites.
pub(crate) fn moved(tex: &mut Machine, negate: bool) -> Flow {
    let amount = tex.scanner().dimen()?;
    scan_box(tex, Destination::List(if negate { -amount } else { amount }))
}

pub(crate) fn scan_size(scanner: &mut Scanner) -> Flow<Size> {
    Ok(if scanner.keyword("to")? {
        Size::Exactly(scanner.dimen()?)
    } else if scanner.keyword("spread")? {
        Size::Spread(scanner.dimen()?)
    } else {
        Size::NATURAL
    })
}

fn open(tex: &mut Machine, source: BoxSource, destination: Destination) -> Flow {
    let span = tex.here();
    let request = BoxRequest { destination, size: scan_size(&mut tex.scanner())?, span };
    if source == BoxSource::HBox {
        let migrates = matches!(destination, Destination::List(_)) && tex.lists.mode().is_vertical();
        tex.scanner().begin_group(GroupKind::HBox(request, migrates))?;
        tex.scanner().left_brace()?;
        tex.push_list(Mode::RestrictedHorizontal)?;
        return tex.begin_parameter(Toks::EveryHBox);
    }
    open_vertical(tex, if source == BoxSource::VTop { GroupKind::VTop(request) } else { GroupKind::VBox(request) })?;
    tex.begin_parameter(Toks::EveryVBox)
}

fn open_vertical(tex: &mut Machine, kind: GroupKind) -> Flow {
    tex.scanner().begin_group(kind)?;
    tex.scanner().left_brace()?;
    paragraph::reset_shape(&mut tex.scanner());
    tex.push_list(Mode::InternalVertical)
}

/// The `}` of a box.
pub(crate) fn finish(tex: &mut Machine, kind: GroupKind) -> Flow {
    let (node, migrating, request) = match kind {
        GroupKind::HBox(request, migrates) => {
            tex.scanner().end_group();
            let mut nodes = tex.lists.pop().nodes;
            let migrating = if migrates { pack::take_migrating(&mut nodes) } else { Vec::new() };
            let packed = pack::horizontal(nodes, request.size, &tex.env.fonts, request.span);
            (warnings::hbox(tex, packed, BoxContext::Alone), migrating, request)
        }
        GroupKind::VBox(request) => (close_vertical(tex, request)?, Vec::new(), request),
        GroupKind::VTop(request) => (hang_from_top(close_vertical(tex, request)?), Vec::new(), request),
        _ => return tex.tokenizer().confusion("rightbrace"),
    };
    check_nesting(tex, &node)?;
    tex.job.consider_pause_at_group();
    deliver(tex, Some(Arc::new(node)), migrating, request.destination)
}

fn close_vertical(tex: &mut Machine, request: BoxRequest) -> Flow<BoxNode> {
    paragraph::end(tex)?;
    let (max_depth, is_upwards): (Scaled, bool) = (tex.env.dimen(Dimen::BoxMaxDepth), tex.env.stacks_upwards());
    tex.scanner().end_group();
    let mut packed = pack::vertical(tex.lists.pop().nodes, request.size, max_depth, request.span);
    packed.node.is_upwards = is_upwards;
    Ok(warnings::vbox(tex, packed, BoxContext::Alone))
}

fn hang_from_top(mut node: BoxNode) -> BoxNode {
    let height = node.children.first().map_or(Scaled::ZERO, |first| pack::extent(first).1);
    (node.height, node.depth) = (height, node.depth + node.height - height);
    node
}

pub(super) fn check_nesting(tex: &mut Machine, node: &BoxNode) -> Flow {
    if node.nesting > MAX_NESTING { tex.overflow("box nesting", MAX_NESTING.into()) } else { Ok(()) }
}

fn take_last(tex: &mut Machine) -> Flow<Option<Arc<BoxNode>>> {
    let list = &mut tex.lists.current;
    let help = if list.mode.is_math() {
        "Sorry; this \\lastbox will be void."
    } else if list.mode == Mode::Vertical && list.is_empty() {
        "Sorry...I usually can't take things from the current page.\nThis \\lastbox will therefore be void."
    } else {
        return Ok(match last_item::take_last(list, |node| matches!(node, Node::Box(_))) {
            Some(Node::Box(found)) => Some(shifted(found, Scaled::ZERO)),
            _ => None,
        });
    };
    let message = recover::cant_use(tex, Command::MakeBox(BoxSource::Last));
    tex.error(message, help)?;
    Ok(None)
}

fn split(tex: &mut Machine) -> Flow<Option<Arc<BoxNode>>> {
    let number = tex.scanner().register()?;
    if !tex.scanner().keyword("to")? {
        let help = "I'm working on `\\vsplit<box number> to <dimen>';\nwill look for the <dimen> next.";
        tex.error("Missing `to' inserted", help)?;
    }
    let height = tex.scanner().dimen()?;
    Ok(split::split(tex, number, height)?.map(Arc::new))
}

fn shifted(mut node: Arc<BoxNode>, shift: Scaled) -> Arc<BoxNode> {
    if node.shift != shift {
        Arc::make_mut(&mut node).shift = shift;
    }
    node
}

fn deliver(tex: &mut Machine, found: Option<Arc<BoxNode>>, migrating: Vec<Node>, destination: Destination) -> Flow {
    tex.spend(found.as_ref().map_or(0, |node| node.children.len() / NODES_PER_STEP))?;
    match (destination, found) {
        (Destination::Register { number, global }, found) => {
            tex.scanner().assign(Binding::Box(number, found), global);
            Ok(())
        }
        (_, None) => Ok(()),
        (Destination::ShipOut, Some(node)) => ship::ship_out(tex, node),
        (Destination::Leaders(kind), Some(node)) => append_leaders(tex, Node::Box(node), kind),
        (Destination::List(shift), Some(node)) if tex.lists.mode().is_vertical() => {
            append::append_with_migrating(tex, Node::Box(shifted(node, shift)), migrating);
            page::build_if_outermost(tex)
        }
        (Destination::List(shift), Some(node)) => {
            append::append_to_line(tex, shifted(node, shift));
            Ok(())
        }
    }
}

fn append_leaders(tex: &mut Machine, content: Node, kind: LeaderKind) -> Flow {
    let read = tex.scanner().next_nonblank_nonrelax()?;
    if let Command::Skip(axis, stretch) = read.command
        && (axis == Axis::Vertical) == tex.lists.mode().is_vertical()
    {
        let span = tex.here();
        let spec = items::scan_skip(&mut tex.scanner(), stretch)?;
        tex.lists.current.push(Node::Leaders(Arc::new(Leaders { spec, kind, content, span })));
        return Ok(());
    }
    tex.input.back_up(read.token);
    let help = "You should say `\\leaders <box or rule><hskip or vskip>'.\n\
                I found the <box or rule>, but there's no suitable\n\
                <hskip or vskip>, so I'm ignoring these leaders.";
    tex.error("Leaders not followed by proper glue", help)
}

pub(crate) fn unbox(tex: &mut Machine, axis: Axis, keep: bool) -> Flow {
    let number = tex.scanner().register()?;
    let Some(found) = tex.env.box_at(number) else { return Ok(()) };
    if tex.lists.mode().is_math() || found.axis != axis {
        let help = "Sorry, Pandora. (You sneaky devil.)\n\
                    I refuse to unbox an \\hbox in vertical mode or vice versa.\n\
                    And I can't open any boxes in math mode.";
        return tex.error("Incompatible list can't be unboxed", help);
    }
    // A list can double at each step, far sooner than the next regular check.
    if tex.lists.current.len() + found.children.len() > Input::MAX_TOKENS {
        return tex.overflow("main memory size", Input::MAX_TOKENS);
    }
    let nodes = &mut tex.lists.current.nodes;
    let start = nodes.len();
    if keep {
        nodes.extend_from_slice(&found.children);
    } else if let Some(found) = tex.env.box_mut(number).take() {
        let mut children = Arc::unwrap_or_clone(found).children;
        if nodes.is_empty() { *nodes = children } else { nodes.append(&mut children) }
    }
    if axis == Axis::Horizontal && tex.env.dialect.is_modern() {
        nodes.extract_if(start.., |node| is_margin_kern(node)).for_each(drop);
    }
    let added = nodes.len() - start;
    tex.spend(added / NODES_PER_STEP)
}

fn is_margin_kern(node: &Node) -> bool {
    matches!(node, Node::Kern(Kern { kind: KernKind::LeftMargin | KernKind::RightMargin, .. }))
}

/// `\pagediscards` or `\splitdiscards`, in vertical mode.
pub(crate) fn discards(tex: &mut Machine, is_split: bool) {
    let saved = if is_split { &mut tex.lists.page.split_discards } else { &mut tex.lists.page.discards };
    tex.lists.current.nodes.append(saved);
}

pub(crate) fn begin_insert(tex: &mut Machine, is_adjust: bool) -> Flow {
    let span = tex.here();
    let mut class = if is_adjust { None } else { Some(tex.scanner().byte()?) };
    if class == Some(255) {
        let message = text!(&tex.env, "You can't ", Esc("insert"), "255");
        tex.error(message, "I'm changing to \\insert0; box 255 is special.")?;
        class = Some(0);
    }
    let goes_before_line = is_adjust && tex.env.dialect.is_modern() && tex.scanner().keyword("pre")?;
    open_vertical(tex, GroupKind::Insert(class, span))?;
    tex.lists.current.goes_before_line = goes_before_line;
    Ok(())
}

pub(crate) fn finish_insert(tex: &mut Machine, class: Option<u8>, span: Span) -> Flow {
    paragraph::end(tex)?;
    let (split_top_skip, split_max_depth) = (tex.env.skip(Skip::SplitTop), tex.env.dimen(Dimen::SplitMaxDepth));
    let float_cost = tex.env.int(Int::FloatingPenalty);
    tex.scanner().end_group();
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
pub(super) fn natural_vbox(tex: &mut Machine, nodes: Vec<Node>, span: Span) -> BoxNode {
    tex.lists.last_badness = 0;
    let mut node: BoxNode = pack::vertical(nodes, Size::NATURAL, Scaled::MAX, span).node;
    node.is_upwards = tex.env.stacks_upwards();
    node
}
