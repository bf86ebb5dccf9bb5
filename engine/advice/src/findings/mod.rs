//! Flaws of the pages that TeX does not warn of.

mod floats;
mod hyphens;
mod page_ends;

use std::sync::Arc;

use quoin_boxes::{BoxNode, PageBreak, Span};

use crate::{Adviser, Diagnosis, nodes};

/// What is wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FindingKind {
    /// A float is two pages or more from where it was written.
    FloatMoved,
    /// A paragraph's last line is alone at the top of a page or column.
    Widow,
    /// A paragraph's first line is alone at the foot of one.
    Orphan,
    /// A page ends early, because the next thing did not fit.
    ShortPage,
    /// A heading is the last thing on a page.
    StrandedHeading,
    /// Three lines or more in a row end in a hyphen.
    HyphenRun,
}

impl FindingKind {
    /// The `kind` of a JSON event.
    pub fn name(self) -> &'static str {
        match self {
            Self::FloatMoved => "float-moved",
            Self::Widow => "widow",
            Self::Orphan => "orphan",
            Self::ShortPage => "short-page",
            Self::StrandedHeading => "stranded-heading",
            Self::HyphenRun => "hyphen-run",
        }
    }
}

/// One flaw, at a box of a page.
#[derive(Clone, Debug)]
pub struct Finding {
    pub kind: FindingKind,
    pub message: String,
    /// Counted from 0.
    pub page: usize,
    pub path: Vec<u32>,
    pub subject: Arc<BoxNode>,
    evidence: Evidence,
}

#[derive(Clone, Debug)]
enum Evidence {
    Cut(Arc<PageBreak>),
    /// Where the run's last line is in the subject's list.
    LastLine(usize),
    /// The indexes of the queues that the float was in.
    Queues(Vec<usize>),
}

impl Finding {
    /// Where its box was typed. An edit elsewhere does not change this.
    pub fn span(&self) -> Span {
        if self.kind == FindingKind::FloatMoved { self.subject.span } else { nodes::first_span(&self.subject) }
    }
}

impl Adviser<'_> {
    /// In the order of the pages.
    pub fn findings(&self) -> Vec<Finding> {
        let mut findings: Vec<Finding> = floats::moved(self.pagination);
        findings.extend(self.pagination.cuts.iter().filter_map(|cut: &Arc<PageBreak>| page_ends::flaw(self, cut)));
        findings.extend(self.pagination.pages_from(0, usize::MAX).flat_map(|(index, page)| hyphens::runs(index, page)));
        findings.sort_by(|one: &Finding, other: &Finding| (one.page, &one.path).cmp(&(other.page, &other.path)));
        findings
    }

    /// The reason for one of its [findings](Self::findings).
    pub fn diagnose_finding(&self, finding: &Finding) -> Diagnosis {
        match &finding.evidence {
            Evidence::Cut(cut) => page_ends::diagnose(self, finding, cut),
            Evidence::LastLine(last) => hyphens::diagnose(self, finding, *last),
            Evidence::Queues(queues) => floats::diagnose(self, finding, queues),
        }
    }
}
