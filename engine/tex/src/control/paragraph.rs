//! Beginning and ending paragraphs, and putting their lines on the vertical list.

use std::mem::take;
use std::rc::Rc;
use std::sync::Arc;

use quoin_boxes::{Axis, BoxNode, FontId, GlueOrigin, Node, Scaled};

use super::warnings::{self, Setting};
use super::{boxes, recover, word};
use crate::advice::{Inquiry, Paragraph};
use crate::command::{Command, PenaltyList};
use crate::errors::error;
use crate::host::Excess;
use crate::input::{self, Read};
use crate::limits;
use crate::linebreak::{self, Language, Line, Notice, Parameters, Setup};
use crate::lists::{self, Mode};
use crate::machine::{Flow, Tex};
use crate::pack::{self, Size};
use crate::print::{self, Esc, say, say_line, text};
use crate::state::Binding;
use crate::state::groups::GroupKind;
use crate::state::parameters::{Dimen, Int, Skip, Toks};
use crate::{job, page};

/// Room for this many spares most paragraphs the copying as they grow.
const USUAL_NODES: usize = 1024;

pub(crate) fn begin(tex: &mut Tex, is_indented: bool) -> Flow {
    let (span, language) = (tex.here(), language(tex));
    let outer = &mut tex.lists.current;
    outer.lines = 0;
    if outer.mode == Mode::Vertical || !outer.is_empty() {
        outer.push(Node::glue(tex.env.skip(Skip::Par), GlueOrigin::ParSkip, span));
    }
    lists::begin(tex, Mode::Horizontal)?;
    tex.lists.current.nodes.reserve(USUAL_NODES);
    (tex.lists.current.first_language, tex.lists.current.language) = (language, language.number);
    if is_indented {
        indent(tex);
    }
    input::begin_parameter(tex, Toks::EveryPar)?;
    if tex.lists.enclosing.len() == 1 { page::build(tex) } else { Ok(()) }
}

pub(crate) fn indent(tex: &mut Tex) {
    let mut node = BoxNode::empty(Axis::Horizontal, tex.here());
    node.width = tex.env.dimen(Dimen::ParIndent);
    boxes::append_to_line(tex, Arc::new(node));
}

pub(crate) fn language(tex: &Tex) -> Language {
    let minimum = |parameter| tex.env.int(parameter).clamp(1, 63) as u8;
    let number = u8::try_from(tex.env.int(Int::Language)).unwrap_or(0);
    Language { number, left_min: minimum(Int::LeftHyphenMin), right_min: minimum(Int::RightHyphenMin) }
}

/// `\par` in vertical or horizontal mode.
pub(crate) fn par(tex: &mut Tex, read: Read) -> Flow {
    if tex.lists.mode().is_vertical() {
        reset_shape(tex);
    } else {
        if tex.input.balance < 0 {
            recover::mismatched(tex, read)?;
        }
        end(tex)?;
    }
    page::build_if_outermost(tex)
}

/// A vertical command has come in horizontal mode.
pub(crate) fn leave_for_vertical(tex: &mut Tex, read: Read) -> Flow {
    if tex.lists.mode() == Mode::Horizontal {
        tex.input.back_up(read.token);
        tex.input.insert(tex.input.par);
        return Ok(());
    }
    if read.command != Command::Rule(Axis::Horizontal) {
        return recover::mismatched(tex, read);
    }
    let message = text!(&tex.env, "You can't use `", Esc("hrule"), "' here except with leaders");
    let help = "To put a horizontal rule in an hbox or an alignment,\n\
                you should use \\leaders or \\hrulefill (see The TeXbook).";
    error(tex, message, help)
}

/// Where a token is about to end a paragraph, `\partokencontext` may put `\par` before it. Says whether it did.
#[inline]
pub(crate) fn insert_par(tex: &mut Tex, read: Read) -> bool {
    if tex.lists.mode() != Mode::Horizontal {
        return false;
    }
    let least_context = match tex.env.group() {
        _ if read.command == Command::EndCell => 2,
        Some(GroupKind::VBox(_) | GroupKind::VTop(_) | GroupKind::VCenter(..)) => 1,
        Some(GroupKind::Insert(..) | GroupKind::Output | GroupKind::NoAlign) => 2,
        _ => return false,
    };
    let is_wanted = tex.env.int(Int::ParTokenContext) >= least_context;
    if is_wanted {
        tex.input.back_up(read.token);
        tex.input.insert(tex.input.par);
    }
    is_wanted
}

/// Ends the paragraph, if the current list is one.
pub(crate) fn end(tex: &mut Tex) -> Flow {
    if tex.lists.mode() != Mode::Horizontal {
        return Ok(());
    }
    if tex.lists.current.is_empty() {
        tex.lists.pop();
    } else {
        break_lines(tex, Int::WidowPenalty)?;
    }
    tex.lists.current.open_segments.clear();
    reset_shape(tex);
    tex.job.error_count = 0;
    Ok(())
}

/// Resets the parameters that hold for one paragraph only.
pub(crate) fn reset_shape(tex: &mut Tex) {
    if tex.env.int(Int::Looseness) != 0 {
        tex.set_int(Int::Looseness, 0, false);
    }
    if !tex.env.dimen(Dimen::HangIndent).is_zero() {
        tex.assign(Binding::Dimen(Dimen::HangIndent.into(), Scaled::ZERO), false);
    }
    if tex.env.int(Int::HangAfter) != 1 {
        tex.set_int(Int::HangAfter, 1, false);
    }
    if !tex.env.par_shape().is_empty() {
        tex.assign(Binding::ParShape(None), false);
    }
    if !tex.env.penalties(PenaltyList::InterLine).is_empty() {
        tex.assign(Binding::Penalties(PenaltyList::InterLine, None), false);
    }
}

/// The search for remedies breaks a paragraph many times over.
const MOST_TRIALS_TO_REPEAT: usize = 1_000_000;

/// Ends the current list, and appends its lines to the one around it. Returns the last line.
pub(crate) fn break_lines(tex: &mut Tex, widow_penalty: Int) -> Flow<Option<Arc<BoxNode>>> {
    let list = tex.lists.pop();
    let (previous_lines, before_display) = (tex.lists.current.lines, widow_penalty == Int::DisplayWidowPenalty);
    let (language, open_segments) = (list.first_language, tex.lists.current.open_segments.clone());
    let setup = Setup { language, previous_lines, before_display, end_span: tex.here(), open_segments };
    let mut original = tex.host.wants_inquiries().then(|| list.nodes.clone());
    let mut hyphenation = take(&mut tex.env.hyphenation);
    let broken =
        linebreak::break_into_lines(list.nodes, &Parameters::new(&tex.env, &setup), &tex.env.fonts, &mut hyphenation);
    tex.env.hyphenation = hyphenation;
    if broken.trials > linebreak::MAX_TRIALS {
        let help = "The paragraph has a great many places to break that all fit on one line.";
        return limits::exceed(tex, Excess::new("trial lines in a paragraph", linebreak::MAX_TRIALS as u64, help));
    }
    original.take_if(|_| broken.trials > MOST_TRIALS_TO_REPEAT);
    tex.spend(broken.trials / 4)?;
    tell(tex, &broken.notices)?;

    let count = broken.lines.len();
    tex.lists.current.lines = previous_lines.wrapping_add(count as i32);
    if let Some(open) = broken.open_segments {
        tex.lists.current.open_segments = open;
    }
    let (mut last, mut paragraph) = (None, None);
    for (index, line) in broken.lines.into_iter().enumerate() {
        tex.tick()?;
        let line = last.insert(append_line(
            tex,
            line,
            [index == 0, index + 1 == count],
            Setting::Paragraph(list.line, list.span),
        ));
        if line.id.is_some() {
            let kept = |nodes: Vec<Node>| {
                Rc::new(Paragraph { list: nodes, env: tex.env.clone(), setup: setup.clone(), start: list.span })
            };
            paragraph = paragraph.or_else(|| original.take().map(kept));
            paragraph
                .iter()
                .for_each(|paragraph| tex.host.inquire(Inquiry { paragraph: paragraph.clone(), line: index }));
        }
    }
    Ok(last)
}

fn append_line(tex: &mut Tex, line: Line, [is_first, is_last]: [bool; 2], setting: Setting) -> Arc<BoxNode> {
    let pack = |nodes: Vec<Node>| {
        let span = nodes.first().map_or(tex.here(), Node::span);
        pack::horizontal(nodes, Size::Exactly(line.width), &tex.env.fonts, span)
    };
    let mut packed = pack(line.nodes);
    let migrating = if packed.node.is_only_text { Vec::new() } else { pack::take_migrating(&mut packed.node.children) };
    if !migrating.is_empty() {
        packed = pack(packed.node.children);
    }
    let span = packed.node.span;
    let mut node = warnings::hbox(tex, packed, setting);
    node.shift = line.indent;
    if tex.env.dialect.is_pdftex() {
        let given = |name: Dimen| Some(tex.env.dimen(name)).filter(|&value| value != lists::ignored_depth(&tex.env));
        let height = given(Dimen::PdfFirstLineHeight).filter(|_| is_first).or(given(Dimen::PdfEachLineHeight));
        let depth = given(Dimen::PdfLastLineDepth).filter(|_| is_last).or(given(Dimen::PdfEachLineDepth));
        (node.height, node.depth) = (height.unwrap_or(node.height), depth.unwrap_or(node.depth));
    }
    let node = Arc::new(node);
    boxes::append_with_migrating(tex, Node::Box(node.clone()), migrating);
    if line.penalty_after != 0 {
        tex.lists.current.nodes.push(Node::penalty(line.penalty_after, span));
    }
    node
}

/// Prints what the line breaker had to say. An error interrupts the trace.
fn tell(tex: &mut Tex, notices: &[Notice]) -> Flow {
    let is_traced = tex.env.int(Int::TracingParagraphs) > 0;
    let mut font = FontId::NULL;
    for (index, run) in notices.split(|notice| matches!(notice, Notice::InfiniteShrink)).enumerate() {
        if index > 0 {
            infinite_shrink(tex)?;
        }
        let mut print_run = |tex: &mut Tex| run.iter().try_for_each(|notice| print_notice(tex, notice, &mut font));
        if is_traced { tex.trace(true, |tex| print_run(tex))? } else { print_run(tex)? }
    }
    if is_traced { job::ensure_log(tex) } else { Ok(()) }
}

fn print_notice(tex: &mut Tex, notice: &Notice, font: &mut FontId) -> Flow {
    match notice {
        Notice::InfiniteShrink => {}
        Notice::MissingChar(missing) => word::missing_character(tex, *missing)?,
        Notice::TraceNewPass => *font = FontId::NULL,
        Notice::TraceLine(line) => say_line!(tex, line),
        Notice::TraceText(nodes) => {
            tex.out.start_line();
            print::summarize(tex, nodes, font);
        }
        Notice::TraceBreak { name, rest } => {
            say_line!(tex, "@");
            if let Some(name) = name {
                say!(tex, Esc(name));
            }
            say!(tex, rest);
        }
    }
    Ok(())
}

fn infinite_shrink(tex: &mut Tex) -> Flow {
    tex.env.make_shrink_finite(Skip::Left);
    tex.env.make_shrink_finite(Skip::Right);
    let help = "The paragraph just ended includes some glue that has\n\
                infinite shrinkability, e.g., `\\hskip 0pt minus 1fil'.\n\
                Such glue doesn't belong there---it allows a paragraph\n\
                of any length to fit on one line. But it's safe to proceed,\n\
                since the offensive shrinkability has been made finite.";
    error(tex, "Infinite glue shrinkage found in a paragraph", help)
}
