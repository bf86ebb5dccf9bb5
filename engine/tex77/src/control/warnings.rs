//! Giving a box its size, with a warning if its glue cannot bear that.

use std::sync::Arc;

use quoin_boxes::explain::explain;
use quoin_boxes::pack::{Flexibility, Size, Strain};
use quoin_boxes::{Axis, BoxNode, Diagnostic, DiagnosticKind, Scaled};

use crate::interpreter::{Interpreter, report};
use crate::layout::justify::{Extent, justify};
use crate::units;

/// That of stretching by three times the plus part, which the memo calls the threshold of intolerability.
const TOLERABLE_BADNESS: i32 = 100;

/// What a box is.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum BoxContext {
    Alone,
    Paragraph,
    Display,
    Page,
}

pub(super) fn fit(tex: &mut Interpreter, mut node: BoxNode, size: Size, context: BoxContext) -> BoxNode {
    use DiagnosticKind::*;
    let strain = justify(&mut node, size, &tex.fonts);
    let (overfull, underfull, name, too) = match node.axis {
        Axis::Horizontal => (OverfullHbox, UnderfullHbox, "hbox", "wide"),
        Axis::Vertical => (OverfullVbox, UnderfullVbox, "vbox", "high"),
    };
    let (kind, message) = match strain {
        Strain::Overfull(excess) => {
            (overfull, format!("Overfull \\{name} ({:.2}pt too {too})", f64::from(excess.0) / units::POINT))
        }
        // `\hexpand` and `\vexpand` ask for stretching, and are bad only if there is none to be had.
        Strain::Stretched if matches!(size, Size::Spread(_)) && node.glue.ratio > 0.0 => return node,
        Strain::Stretched if node.badness > TOLERABLE_BADNESS => {
            (underfull, format!("Underfull \\{name} (badness {})", node.badness))
        }
        _ => return node,
    };
    let within = match context {
        BoxContext::Alone => "",
        BoxContext::Paragraph => " in paragraph",
        BoxContext::Display => " in display",
        BoxContext::Page => " as a page",
    };
    node.id = Some(tex.log.next_box(node.span));
    let (extent, mut flexibility) = (Extent::of_all(&node.children, node.axis, &tex.fonts), Flexibility::default());
    (flexibility.stretch.0[0], flexibility.shrink.0[0]) = (Scaled::round(extent.stretch), Scaled::round(extent.shrink));
    let mut diagnostic = Diagnostic::new(kind, message + within, node.span);
    diagnostic.end = node.children.last().map_or(node.span, |last| last.span());
    diagnostic.explanation =
        Some(explain(&node, strain, &flexibility, context == BoxContext::Paragraph, units::points(1.0)));
    (diagnostic.subject, diagnostic.fonts) = (Some(Arc::new(node.clone())), tex.fonts.for_page());
    report(tex, diagnostic);
    node
}
