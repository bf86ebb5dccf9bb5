//! Errors, placed at what caused them.

mod characters;
mod formula;
mod packages;
mod unclosed;
mod unknown;

use quoin_boxes::Diagnostic as Report;

pub use self::unknown::{SimilarNames, loading_cure, unknown_name};
use crate::{Adviser, Diagnosis};

pub(crate) fn diagnose(adviser: &Adviser, report: &Report) -> Option<Diagnosis> {
    let readings: [fn(&Adviser, &Report) -> Option<Diagnosis>; 5] =
        [unknown::name, unclosed::brace, formula::unclosed, unclosed::environment, characters::special];
    readings.iter().find_map(|reading| reading(adviser, report))
}
