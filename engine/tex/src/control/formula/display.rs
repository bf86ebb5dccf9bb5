//! Displayed formulas, and their place between the lines of a paragraph (TeX §1145-1149, §1199-1206).

use std::sync::Arc;

use quoin_boxes::pack::{Packed, Size};
use quoin_boxes::{BoxNode, GlueOrigin, KernKind, Node, Penalty, Scaled, Span, pack};
use quoin_layout::fonts::dimen;
use quoin_layout::math::{Side, Style};

use super::display_line::visible_reach;
use super::{Formula, SYMBOL_FAMILY, display_line, groups};
use crate::control::build::{append, assignments, lines, page};
use crate::control::formula;
use crate::control::machine::Machine;
use crate::control::reports::{BoxContext, warnings};
use crate::flow::Flow;
use crate::language::{Category, Dimen, Int, Skip, Toks};
use crate::lists::{LineShape, Mode};
use crate::scan::Scanner;
use crate::state::{Binding, Environment, FormulaKind, GroupKind};
use crate::tokenize::{Raise, Tokenize};

/// The glue above and below a display.
type Skips = [(Skip, GlueOrigin); 2];

const FULL_SKIPS: Skips =
    [(Skip::AboveDisplay, GlueOrigin::AboveDisplaySkip), (Skip::BelowDisplay, GlueOrigin::BelowDisplaySkip)];

const SHORT_SKIPS: Skips = [
    (Skip::AboveDisplayShort, GlueOrigin::AboveDisplayShortSkip),
    (Skip::BelowDisplayShort, GlueOrigin::BelowDisplayShortSkip),
];

/// Interrupts the paragraph.
pub(super) fn begin(tex: &mut Machine, span: Span) -> Flow {
    let last_line = if tex.lists.current.is_empty() {
        tex.lists.pop();
        None
    } else {
        lines::break_lines(tex, Int::DisplayWidowPenalty)?
    };
    let direction =
        tex.lists.current.open_segments.last().map_or(0, |kind| if kind.is_right_to_left() { -1 } else { 1 });
    let reach = last_line.as_ref().map_or(-Scaled::MAX, |line| visible_reach(&tex.env, line, direction < 0));
    let (indent, width) = indent_and_width(&tex.env, i64::from(tex.lists.current.lines) + 2);
    groups::begin(tex, GroupKind::MathShift(FormulaKind::Display))?;
    (tex.lists.current.mode, tex.lists.current.span) = (Mode::DisplayMath, span);
    tex.scanner().set_int(Int::Fam, -1, false);
    tex.scanner().assign(Binding::Dimen(Dimen::PreDisplaySize.into(), reach), false);
    if tex.env.dialect.is_extended() {
        tex.lists.current.line_before = last_line.map(|line| Box::new(LineShape::of(&tex.env, &line)));
        tex.scanner().set_int(Int::PreDisplayDirection, direction, false);
    }
    for (name, value) in [(Dimen::DisplayWidth, width), (Dimen::DisplayIndent, indent)] {
        tex.scanner().assign(Binding::Dimen(name.into(), value), false);
    }
    tex.begin_parameter(Toks::EveryDisplay)?;
    build_page_if_outermost(tex)
}

fn build_page_if_outermost(tex: &mut Machine) -> Flow {
    if tex.lists.enclosing.len() == 1 { page::build(tex) } else { Ok(()) }
}

/// Of a line of the paragraph, counted from 1.
fn indent_and_width(env: &Environment, line: i64) -> (Scaled, Scaled) {
    if let Some(last) = env.par_shape().last() {
        return *env.par_shape().get((line - 1) as usize).unwrap_or(last);
    }
    let after = i64::from(env.int(Int::HangAfter));
    let hang = if (line <= after.abs()) == (after < 0) { env.dimen(Dimen::HangIndent) } else { Scaled::ZERO };
    (hang.max(Scaled::ZERO), env.dimen(Dimen::HSize) - hang.abs())
}

pub(super) fn expect_second_dollar(scanner: &mut Scanner) -> Flow {
    let read = scanner.next_expanded()?;
    if read.command.has(Category::MathShift) {
        return Ok(());
    }
    scanner.input.back_up(read.token);
    let help = "The `$' that I just saw supposedly matches a previous `$$'.\n\
                So I shall assume that you typed `$$' both times.";
    scanner.error("Display math should end with $$", help)
}

/// Appends a display, with its equation number beside it or, if there is no room, on a line of its own.
pub(super) fn finish(tex: &mut Machine, formula: Formula, number: Option<(BoxNode, Side)>) -> Flow {
    let (span, shape) = (formula.span, formula.line_before.as_deref());
    let mut nodes = formula::lay_out(tex, formula.items, Style::Display, false)?;
    let migrating = pack::take_migrating(&mut nodes);
    let (room, indent) = (tex.env.dimen(Dimen::DisplayWidth), tex.env.dimen(Dimen::DisplayIndent));
    let number_width = number.as_ref().filter(|_| formula.has_fonts).map(|(number, _)| number.width);
    let (mut body, number_width) = fit(tex, nodes, number_width, room, span);
    body.is_display = tex.env.dialect.is_extended();
    let offset = offset(&body, number_width, room);
    let is_left = matches!(number, Some((_, Side::Left)));
    let margin = if tex.env.int(Int::PreDisplayDirection) < 0 { -indent - room } else { indent };
    let is_close = margin + offset <= tex.env.dimen(Dimen::PreDisplaySize);
    let [above, below] = if is_close || is_left { FULL_SKIPS } else { SHORT_SKIPS };
    let (line, line_offset, number_apart) = match number {
        Some((number, _)) if !number_width.is_zero() => {
            let gap = Node::kern(room - body.width - number_width - offset, KernKind::Implicit, span);
            let (first, last, offset) = if is_left { (number, body, Scaled::ZERO) } else { (body, number, offset) };
            (formula::pack_naturally(tex, vec![first.into(), gap, last.into()], span), offset, None)
        }
        number => (body, offset, number.map(|(number, _)| number)),
    };
    let (number_above, number_below) = if is_left { (number_apart, None) } else { (None, number_apart) };
    push_penalty(tex, tex.env.int(Int::PreDisplayPenalty), span);
    if let Some(number) = number_above {
        display_line::push(tex, shape, number, Scaled::ZERO);
        push_penalty(tex, Penalty::INFINITE, span);
    } else {
        push_skip(tex, above, span);
    }
    display_line::push(tex, shape, line, line_offset);
    let has_skip_below = number_below.is_none();
    if let Some(number) = number_below {
        let offset = room - number.width;
        push_penalty(tex, Penalty::INFINITE, span);
        display_line::push(tex, shape, number, offset);
    }
    append::append_after_display(tex, migrating);
    push_penalty(tex, tex.env.int(Int::PostDisplayPenalty), tex.here());
    if has_skip_below {
        push_skip(tex, below, tex.here());
    }
    resume_paragraph(tex)
}

/// Packs the formula, squeezed if need be. Also gives the width of the number, or zero if that is not to go beside it.
fn fit(tex: &mut Machine, nodes: Vec<Node>, number: Option<Scaled>, room: Scaled, span: Span) -> (BoxNode, Scaled) {
    let Packed { node: natural, flexibility, .. } = pack::horizontal(nodes, Size::NATURAL, &tex.env.fonts, span);
    tex.lists.last_badness = 0;
    let quad = tex.env.fonts.get(tex.env.family(0, SYMBOL_FAMILY)).parameter(dimen::QUAD);
    let (number, reserved) = number.map_or((Scaled::ZERO, Scaled::ZERO), |width| (width, width + quad));
    if natural.width + reserved <= room {
        return (natural, number);
    }
    let [finite, infinite @ ..] = flexibility.shrink.0;
    let can_shrink = natural.width - finite + reserved <= room || infinite.iter().any(|total| !total.is_zero());
    let (width, number) = match !number.is_zero() && can_shrink {
        true => (room - reserved, number),
        false if natural.width > room => (room, Scaled::ZERO),
        false => return (natural, Scaled::ZERO),
    };
    let packed = pack::horizontal(natural.children, Size::Exactly(width), &tex.env.fonts, span);
    (warnings::hbox(tex, packed, BoxContext::Alone), number)
}

/// Centres the formula, unless that brings it too near the number. Then one that begins with glue is set flush.
fn offset(body: &BoxNode, number_width: Scaled, room: Scaled) -> Scaled {
    let centred = (room - body.width).half();
    if number_width <= Scaled::ZERO || centred >= number_width * 2 {
        centred
    } else if body.children.first().is_some_and(|first| first.as_glue().is_some()) {
        Scaled::ZERO
    } else {
        (room - body.width - number_width).half()
    }
}

fn push_penalty(tex: &mut Machine, value: i32, span: Span) {
    tex.lists.current.nodes.push(Node::penalty(value, span));
}

fn push_skip(tex: &mut Machine, (skip, origin): (Skip, GlueOrigin), span: Span) {
    tex.lists.current.nodes.push(Node::glue(tex.env.skip(skip), origin, span));
}

/// Ends a display that consists of an `\halign`.
///
/// A rule is shifted by putting it in a box. If that is the last row, TeX goes on appending inside the box, and so
/// loses the penalty and glue below the display.
pub(crate) fn finish_display_alignment(
    tex: &mut Machine,
    rows: Vec<Node>,
    prev_depth: Scaled,
    ends_in_shifted_rule: bool,
) -> Flow {
    let read = assignments::pending(tex)?;
    if read.command.has(Category::MathShift) {
        expect_second_dollar(&mut tex.scanner())?;
    } else {
        tex.input.back_up(read.token);
        let help = "Displays can use special alignments (like \\eqalignno)\n\
                    only if nothing but the alignment itself is between $$'s.";
        tex.error("Missing $$ inserted", help)?;
    }
    let (start, end, [above, below]) = (tex.lists.pop().span, tex.here(), FULL_SKIPS);
    push_penalty(tex, tex.env.int(Int::PreDisplayPenalty), start);
    push_skip(tex, above, start);
    tex.lists.current.nodes.extend(rows);
    push_penalty(tex, tex.env.int(Int::PostDisplayPenalty), end);
    push_skip(tex, below, end);
    if ends_in_shifted_rule && let [.., Node::Box(last), penalty, glue] = &mut tex.lists.current.nodes[..] {
        Arc::make_mut(last).children.extend([penalty.clone(), glue.clone()]);
        tex.lists.current.nodes.truncate(tex.lists.current.nodes.len() - 2);
    }
    tex.lists.current.prev_depth = prev_depth;
    resume_paragraph(tex)
}

/// A display counts as three lines of its paragraph.
fn resume_paragraph(tex: &mut Machine) -> Flow {
    if !matches!(tex.env.group(), Some(GroupKind::MathShift(_))) {
        return tex.tokenizer().confusion("display");
    }
    tex.scanner().end_group();
    tex.lists.current.lines = tex.lists.current.lines.wrapping_add(3);
    tex.push_list(Mode::Horizontal)?;
    let language = tex.env.language();
    (tex.lists.current.first_language, tex.lists.current.language) = (language, language.number);
    tex.scanner().optional_space()?;
    build_page_if_outermost(tex)
}
