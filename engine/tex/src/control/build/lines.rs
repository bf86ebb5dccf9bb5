//! Putting a paragraph's lines on the vertical list.

use std::mem::take;
use std::rc::Rc;
use std::sync::Arc;

use quoin_boxes::pack::Packed;
use quoin_boxes::{BoxNode, FontId, Node, Span};
use quoin_layout::linebreak;
use quoin_layout::linebreak::{Line, Mismatch, Notice};

use super::append;
use crate::control::machine::Machine;
use crate::control::reports::{BoxContext, missing, warnings};
use crate::flow::Flow;
use crate::host::Excess;
use crate::inquiry::{Inquiry, UnbrokenParagraph};
use crate::language::{Dimen, Int, Skip};
use crate::print::{Print, say, say_line};
use crate::show::Esc;
use crate::state::ParagraphSetup;
use crate::tokenize::{Raise, Tokenize};

/// The search for remedies breaks a paragraph many times over.
const MOST_TRIALS_TO_REPEAT: usize = 1_000_000;

/// Ends the current list, and appends its lines to the one around it. Returns the last line.
pub(crate) fn break_lines(tex: &mut Machine, widow_penalty: Int) -> Flow<Option<Arc<BoxNode>>> {
    let list = tex.lists.pop();
    let (previous_lines, before_display) = (tex.lists.current.lines, widow_penalty == Int::DisplayWidowPenalty);
    let (language, open_segments) = (list.first_language, tex.lists.current.open_segments.clone());
    let setup = ParagraphSetup { language, previous_lines, before_display, end_span: tex.here(), open_segments };
    let mut original = (tex.host.wants_inquiries() || tex.job.observer.is_some()).then(|| list.nodes.clone());
    let mut hyphenation = take(&mut tex.env.hyphenation);
    let broken = linebreak::break_into_lines(list.nodes, &setup.parameters(&tex.env), &tex.env.fonts, &mut hyphenation);
    tex.env.hyphenation = hyphenation;
    if broken.trials > linebreak::MAX_TRIALS {
        let help = "The paragraph has a great many places to break that all fit on one line.";
        return tex.exceed(Excess::new("trial lines in a paragraph", linebreak::MAX_TRIALS as u64, help));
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
        let mut keep = |tex: &Machine| {
            let kept =
                |nodes: Vec<Node>| Rc::new(UnbrokenParagraph::new(nodes, &tex.env, &setup, list.span, broken.trials));
            paragraph = paragraph.take().or_else(|| original.take().map(kept));
            paragraph.clone()
        };
        let observed: Option<Span> = tex.job.observer.as_ref().and_then(|it| Some(it.note_line(keep(tex)?, index)));
        let (ends, setting) = ([index == 0, index + 1 == count], BoxContext::Paragraph(list.line, list.span));
        let line: &BoxNode = last.insert(append_line(tex, line, ends, setting, observed));
        if line.id.is_some()
            && let Some(paragraph) = keep(tex)
        {
            tex.host.inquire(Inquiry { paragraph, line: index });
        }
    }
    Ok(last)
}

fn append_line(
    tex: &mut Machine,
    line: Line,
    [is_first, is_last]: [bool; 2],
    setting: BoxContext,
    observed: Option<Span>,
) -> Arc<BoxNode> {
    let (packed, migrating): (Packed, Vec<Node>) =
        linebreak::justify(line.nodes, line.width, tex.env.font_expansion(), &tex.env.fonts, tex.here());
    let span = packed.node.span;
    let mut node = warnings::hbox(tex, packed, setting);
    (node.shift, node.span) = (line.indent, observed.unwrap_or(span));
    if tex.env.dialect.is_pdftex() {
        let given = |name: Dimen| Some(tex.env.dimen(name)).filter(|&value| value != tex.env.ignored_depth());
        let height = given(Dimen::PdfFirstLineHeight).filter(|_| is_first).or(given(Dimen::PdfEachLineHeight));
        let depth = given(Dimen::PdfLastLineDepth).filter(|_| is_last).or(given(Dimen::PdfEachLineDepth));
        (node.height, node.depth) = (height.unwrap_or(node.height), depth.unwrap_or(node.depth));
    }
    let node = Arc::new(node);
    append::append_with_migrating(tex, Node::Box(node.clone()), migrating);
    if line.penalty_after != 0 {
        tex.lists.current.nodes.push(Node::penalty(line.penalty_after, span));
    }
    node
}

/// Prints what the line breaker had to say. An error interrupts the trace.
fn tell(tex: &mut Machine, notices: &[Notice]) -> Flow {
    let is_traced = tex.env.int(Int::TracingParagraphs) > 0;
    let mut font: (FontId, i16) = (FontId::NULL, 0);
    let is_error = |notice: &Notice| matches!(notice, Notice::InfiniteShrink | Notice::MixedExpansion(_));
    let mut errors = notices.iter().filter(|notice: &&Notice| is_error(notice));
    for run in notices.split(is_error) {
        let mut print_run = |tex: &mut Machine| run.iter().try_for_each(|notice| print_notice(tex, notice, &mut font));
        let error: Option<&Notice> = errors.next();
        if is_traced {
            tex.trace(!matches!(error, Some(Notice::MixedExpansion(_))), |tex| print_run(tex))?
        } else {
            print_run(tex)?
        }
        match error {
            Some(&Notice::MixedExpansion(mismatch)) => return mixed_expansion(tex, mismatch),
            Some(_) => infinite_shrink(tex)?,
            None => {}
        }
    }
    if is_traced { tex.tokenizer().ensure_log() } else { Ok(()) }
}

fn print_notice(tex: &mut Machine, notice: &Notice, font: &mut (FontId, i16)) -> Flow {
    match notice {
        Notice::InfiniteShrink | Notice::MixedExpansion(_) => {}
        Notice::MissingChar(missing) => missing::missing_character(&mut tex.tokenizer(), *missing)?,
        Notice::TraceNewPass => *font = (FontId::NULL, 0),
        Notice::TraceLine(line) => say_line!(tex, line),
        Notice::TraceText(nodes) => {
            tex.job.out.start_line();
            tex.printer().summarize(nodes, font);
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

fn mixed_expansion(tex: &mut Machine, mismatch: Mismatch) -> Flow {
    let what: &str = if mismatch == Mismatch::Step { "step" } else { "limit" };
    let problem: String = format!("using fonts with different {what} of expansion in one paragraph is not allowed");
    tex.scanner().pdftex_error("font expansion", &problem)
}

fn infinite_shrink(tex: &mut Machine) -> Flow {
    tex.env.make_shrink_finite(Skip::Left);
    tex.env.make_shrink_finite(Skip::Right);
    let help = "The paragraph just ended includes some glue that has\n\
                infinite shrinkability, e.g., `\\hskip 0pt minus 1fil'.\n\
                Such glue doesn't belong there---it allows a paragraph\n\
                of any length to fit on one line. But it's safe to proceed,\n\
                since the offensive shrinkability has been made finite.";
    tex.error("Infinite glue shrinkage found in a paragraph", help)
}
