//! pdfTeX's warnings about destinations and about the state of a page, in its words.

use quoin_boxes::Span;
use quoin_boxes::pdf::{ActionTarget, PdfAction, PlaceName};

use crate::host::Request;
use crate::language::Int;
use crate::scan::Scanner;
use crate::scan::pdf_objects::spelled;
use crate::tokenize::Tokenize;

/// Notes where an action leads, in case no page turns out to have that place.
pub(crate) fn note_target(scanner: &mut Scanner, action: &PdfAction, span: Span) {
    if let (ActionTarget::Destination(name), None) = (&action.target, &action.file) {
        scanner.ask(Request::WantDestination(name.place(), span));
    }
}

pub(crate) fn repeated_destination(scanner: &mut Scanner, name: &PlaceName, span: Span) {
    if scanner.env.int(Int::PdfSuppressWarningDupDest) <= 0 {
        let start: &[u8] = b"destination with the same identifier (";
        let problem: Vec<u8> = [start, &spelled(name), b") has been already used, duplicate ignored"].concat();
        scanner.pdf_warning("ext4", &problem, span);
        scanner.job.out.end_line();
        scanner.tokenizer().show_context();
    }
}

pub(crate) fn missing_destination(scanner: &mut Scanner, name: &PlaceName, span: Span) {
    let end: &[u8] = b" has been referenced but does not exist, replaced by a fixed one";
    scanner.pdf_warning("dest", &[&spelled(name), end].concat(), span);
    scanner.job.out.end_line();
    scanner.job.out.end_line();
}

/// Of a colour stack or of `\pdfrestore`.
pub(super) fn unbalanced(scanner: &mut Scanner, problem: &str, span: Span) {
    let log_start: usize = scanner.job.out.log_position();
    scanner.pdftex_warning(problem.as_bytes());
    scanner.report_pdf_warning(problem.as_bytes(), span, log_start);
}
