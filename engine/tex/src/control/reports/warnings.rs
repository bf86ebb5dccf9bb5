//! Warnings about boxes whose glue is strained, in the log and as diagnostics (TeX §660-667, §674-678).

use std::sync::Arc;

use quoin_boxes::explain::explain;
use quoin_boxes::pack::{Packed, Strain};
use quoin_boxes::{Axis, BoxId, BoxNode, Diagnostic, DiagnosticKind, FontId, Node, Rule, Scaled, Span};

use super::directions;
use super::directions::EXPLANATION;
use crate::control::machine::Machine;
use crate::language::{Dimen, SourceLine};
use crate::print::{Print, say, say_line};
use crate::transcript::OpenNumber;

/// What a box is part of, with the place where that began.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum BoxContext {
    Alone,
    Paragraph(SourceLine, Span),
    Alignment(SourceLine, Span),
}

pub(crate) fn hbox(tex: &mut Machine, mut packed: Packed, setting: BoxContext) -> BoxNode {
    let (fuzz, rule_width) = (tex.env.dimen(Dimen::HFuzz), tex.env.dimen(Dimen::OverfullRule));
    let is_marked = matches!(packed.strain, Strain::Overfull(excess) if excess > fuzz) && rule_width > Scaled::ZERO;
    if is_marked && !matches!(setting, BoxContext::Alignment(..)) {
        let span = packed.node.children.last().map_or(packed.node.span, Node::span);
        let rule = Rule { width: rule_width, height: Rule::RUNNING, depth: Rule::RUNNING, span };
        packed.node.children.push(Node::Rule(rule));
    }
    if !directions::are_enabled(&tex.env) {
        return vbox(tex, packed, setting);
    }
    let (missing, extra) = directions::balance(&mut packed.node.children);
    let mut node = vbox(tex, packed, setting);
    if !missing.is_empty() || extra > 0 {
        let complaint = (DiagnosticKind::UnbalancedDirections, directions::complaint(missing.len(), extra));
        node.children.extend(missing);
        node.id = node.id.or_else(|| Some(next_id(tex)));
        report(tex, Arc::new(node.clone()), complaint, setting, EXPLANATION.to_owned());
    }
    node
}

pub(crate) fn vbox(tex: &mut Machine, packed: Packed, setting: BoxContext) -> BoxNode {
    let Packed { mut node, strain, flexibility } = packed;
    tex.lists.last_badness = node.badness;
    if tex.env.is_reported(&node, strain) {
        node.id = Some(next_id(tex));
        let explanation =
            explain(&node, strain, &flexibility, matches!(setting, BoxContext::Paragraph(..)), Scaled::POINT);
        report(tex, Arc::new(node.clone()), complaint(&node, strain), setting, explanation);
    }
    node
}

fn next_id(tex: &mut Machine) -> BoxId {
    let span = tex.input.position();
    let serial = tex.lists.last_reported.filter(|last| last.span == span).map_or(0, |last| last.serial.wrapping_add(1));
    *tex.lists.last_reported.insert(BoxId { span, serial })
}

/// The kind of a warning, and its first words.
fn complaint(node: &BoxNode, strain: Strain) -> (DiagnosticKind, String) {
    use DiagnosticKind::*;
    let (word, kinds) = match strain {
        Strain::Overfull(_) => ("Overfull", [OverfullHbox, OverfullVbox]),
        Strain::Shrunk => ("Tight", [TightHbox, TightVbox]),
        _ if node.badness > 100 => ("Underfull", [UnderfullHbox, UnderfullVbox]),
        _ => ("Loose", [LooseHbox, LooseVbox]),
    };
    let (kind, name, too) = match node.axis {
        Axis::Horizontal => (kinds[0], "hbox", "wide"),
        Axis::Vertical => (kinds[1], "vbox", "high"),
    };
    match strain {
        Strain::Overfull(excess) => (kind, format!("{word} \\{name} ({excess}pt too {too})")),
        _ => (kind, format!("{word} \\{name} (badness {})", node.badness)),
    }
}

#[cold]
fn report(
    tex: &mut Machine,
    node: Arc<BoxNode>,
    complaint: (DiagnosticKind, String),
    setting: BoxContext,
    explanation: String,
) {
    let (kind, mut message) = complaint;
    let (within, first_line, span) = match setting {
        BoxContext::Alone => ("", SourceLine::default(), node.span),
        BoxContext::Paragraph(line, span) => (" in paragraph", line, span),
        BoxContext::Alignment(line, span) => (" in alignment", line, span),
    };
    let is_in_output = tex.lists.is_output_active();
    message += match first_line.number {
        _ if is_in_output => " has occurred while \\output is active",
        0 => "",
        _ => within,
    };
    tex.job.out.end_line();
    let log_start = tex.job.out.log_position();
    say_line!(tex, message);
    if !is_in_output {
        if first_line.number == 0 {
            say!(tex, " detected at line ");
        } else {
            say!(tex, " at lines ");
            say_line_number(tex, first_line);
            say!(tex, "--");
        }
        say_line_number(tex, tex.input.line());
    }
    show(tex, &node);
    let mut diagnostic = Diagnostic::new(kind, message, span.or(tex.here()));
    (diagnostic.end, diagnostic.log) = (tex.here(), log_start..tex.job.out.log_position());
    (diagnostic.subject, diagnostic.fonts) = (Some(node), tex.job.page_fonts(&tex.env));
    diagnostic.explanation = Some(explanation);
    diagnostic.open_files = tex.input.open_files();
    tex.host.report(diagnostic);
}

/// A script leaves the number open, so that the warning outlasts new lines above it.
fn say_line_number(tex: &mut Machine, line: SourceLine) {
    if line.start.file().is_none() || !tex.job.out.leave_open(OpenNumber::Line(line.start)) {
        say!(tex, line.number);
    }
}

fn show(tex: &mut Machine, node: &Arc<BoxNode>) {
    if node.axis == Axis::Horizontal {
        let mut font: (FontId, i16) = (FontId::NULL, 0);
        tex.job.out.end_line();
        tex.printer().summarize(&node.children, &mut font);
        tex.job.out.end_line();
    } else if !tex.lists.is_output_active() {
        tex.job.out.end_line();
    }
    tex.trace(true, |tex| tex.printer().show_box(&[Node::Box(node.clone())]));
}
