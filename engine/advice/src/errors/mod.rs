//! Errors, placed at what caused them.

mod characters;
mod display;
mod formula;
mod packages;
mod unclosed;
mod unknown;

use quoin_boxes::Diagnostic as Report;

pub use self::unknown::{SimilarNames, loading_cure, unknown_name};
use crate::{Adviser, Diagnosis};

pub(crate) fn diagnose(adviser: &Adviser, report: &Report) -> Option<Diagnosis> {
    unknown::name(adviser, report)
        .or_else(|| unclosed::brace(adviser, report))
        .or_else(|| display::slip(adviser, report))
        .or_else(|| formula::unclosed(adviser, report))
        .or_else(|| unclosed::environment(adviser, report))
        .or_else(|| characters::special(adviser, report))
}
