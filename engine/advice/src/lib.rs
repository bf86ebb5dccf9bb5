//! What a run's reports mean, where their cause was typed, and what cures it.
//!
//! The engine tells only what TeX knows: that some text was written to the terminal, or that an error arose in line 900
//! of a package. [`explain`] makes of that "Reference `a' undefined" at the user's own `\ref`. An [`Adviser`] then
//! names the cause as the author wrote it, and proposes edits. Whoever can typeset tries those, and a [`Comparison`]
//! judges the result. All of it works on the reports and sources of a finished run, so it never changes the log.

mod accents;
mod adviser;
mod boxes;
mod candidate;
mod causes;
mod cure;
mod definitions;
mod encoding;
mod errors;
mod findings;
mod float_queue;
mod judge;
mod latex;
mod links;
mod locate;
mod nodes;
mod pages;
mod pagination;
mod paragraph;
mod place;
mod preamble;
mod report;
mod site;
mod sources;
pub mod syntax;

pub use accents::JoinedLetter;
pub use adviser::{Adviser, BoxPlace, Diagnosis};
pub use candidate::{Candidate, Tier};
pub use cure::{Culprit, Cure, Edit};
pub use definitions::definitions;
pub use errors::{SimilarNames, loading_cure, unknown_name};
pub use findings::{Finding, FindingKind};
pub use float_queue::FloatQueue;
pub use judge::{Comparison, Price, Problems, Target};
pub use latex::is_notable;
pub use pagination::Pagination;
pub use place::{find_in_users_files, is_users, place_of_special};
use preamble::{add_package, add_to_preamble, has_package};
use quoin_boxes::Diagnostic;
pub use report::{Explained, ReportKind};
pub use sources::{SourceMap, SourceText};

/// Classifies and rewords a run's reports, moves each to the text that the user can change, and drops those that add
/// nothing. `has_died` is whether the run ended early.
pub fn explain(reports: Vec<Diagnostic>, sources: &dyn SourceMap, has_died: bool) -> Vec<Explained> {
    explain_run(reports, sources, has_died, false)
}

/// The same for a run of XeTeX, where no error means that XeTeX is needed, whatever it says of XeTeX.
pub fn explain_for_xetex(reports: Vec<Diagnostic>, sources: &dyn SourceMap, has_died: bool) -> Vec<Explained> {
    explain_run(reports, sources, has_died, true)
}

fn explain_run(
    mut reports: Vec<Diagnostic>,
    sources: &dyn SourceMap,
    has_died: bool,
    is_xetex: bool,
) -> Vec<Explained> {
    accents::drop_repeats(&mut reports, sources);
    let mut explained: Vec<Explained> = latex::explain(reports, sources, has_died, is_xetex);
    encoding::explain(&mut explained, sources);
    explained.iter_mut().for_each(|it: &mut Explained| boxes::quote_hyphens(&mut it.report, sources));
    explained
}
