//! Cures that have yet to be tried.

use crate::{Cure, SourceMap};

/// The order in which a typographer would try things.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tier {
    /// It removes what is wrong.
    Cause,
    /// It spaces or breaks the text differently.
    Spacing,
    /// It makes something smaller, or gives up a straight margin.
    LastResort,
}

/// One idea for a cure.
#[derive(Clone, Debug)]
pub struct Candidate {
    pub tier: Tier,
    /// Ways to carry it out, the mildest first. Only one is to be offered.
    pub variants: Vec<Cure>,
}

impl Candidate {
    /// `None` if no variant can be made in the user's files.
    pub(crate) fn new(
        tier: Tier,
        variants: impl IntoIterator<Item = Cure>,
        sources: &dyn SourceMap,
    ) -> Option<Candidate> {
        let mut fitted: Vec<Cure> = Vec::new();
        for cure in variants.into_iter().filter_map(|cure: Cure| cure.fitted_to(sources)) {
            if fitted.iter().all(|earlier: &Cure| earlier.edits != cure.edits) {
                fitted.push(cure);
            }
        }
        (!fitted.is_empty()).then_some(Candidate { tier, variants: fitted })
    }
}
