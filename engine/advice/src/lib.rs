//! What a run's reports mean, where their cause was typed, and what cures it.
//!
//! The engine tells only what TeX knows: that some text was written to the terminal, or that an error arose in line 900
//! of a package. [`explain`] makes of that "Reference `a' undefined" at the user's own `\ref`. It works on the reports
//! and sources of a finished run, so it costs nothing while the engine typesets, and never changes the log.

mod cure;
mod encoding;
mod latex;
mod place;
mod preamble;
mod report;
mod sources;
pub mod syntax;

pub use cure::{Culprit, Cure, Edit};
pub use latex::is_notable;
pub use place::{find_in_users_files, is_users, place_of_special};
pub use preamble::{add_package, add_to_preamble, has_package};
use quoin_boxes::Diagnostic;
pub use report::{Explained, ReportKind};
pub use sources::{SourceMap, SourceText};

/// Classifies and rewords a run's reports, moves each to the text that the user can change, and drops those that add
/// nothing. `has_died` is whether the run ended early.
pub fn explain(reports: Vec<Diagnostic>, sources: &dyn SourceMap, has_died: bool) -> Vec<Explained> {
    let mut explained: Vec<Explained> = latex::explain(reports, sources, has_died);
    encoding::explain(&mut explained, sources);
    explained
}
