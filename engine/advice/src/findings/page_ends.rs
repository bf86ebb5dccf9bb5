//! What is wrong at a page break: a widow, an orphan, a heading left behind, or a page that ends early.

use std::sync::Arc;

use quoin_boxes::{BoxNode, GlueOrigin, Node, PageBreak, Penalty, explain::is_forced};

use super::{Evidence, Finding, FindingKind};
use crate::{
    Adviser, Culprit, Cure, Diagnosis, Tier, locate,
    nodes::{self, points},
    pages::{is_heading, room_left, what_did_not_fit},
    paragraph::Paragraph,
};

/// A page is short if this share of it is empty.
const SHORT_SHARE: f64 = 0.2;
/// Pages of floats may come between a page and the next one of text.
const PAGES_AHEAD: usize = 6;

pub(super) fn flaw(adviser: &Adviser, cut: &Arc<PageBreak>) -> Option<Finding> {
    let mut before = cut.before.iter().rev().filter_map(nodes::as_box);
    let last: &Arc<BoxNode> = before.next().filter(|_| cut.penalty > -Penalty::INFINITE)?;
    let next: Option<&Arc<BoxNode>> = cut.after.iter().find_map(nodes::as_box);
    let goes_on = |line: &BoxNode| nodes::is_last_line(line) == Some(false);
    let is_cut_inside: bool = goes_on(last) && !is_forced(&last.children);
    let has_display: bool = cut
        .after
        .iter()
        .any(|it| nodes::has_origin(it, &[GlueOrigin::AboveDisplaySkip, GlueOrigin::AboveDisplayShortSkip]));
    let (kind, message, subject): (FindingKind, String, &Arc<BoxNode>) = match next {
        Some(next) if is_cut_inside && nodes::is_last_line(next) == Some(true) && !has_display => {
            (FindingKind::Widow, "Widow: a paragraph's last line is alone at the top".to_owned(), next)
        }
        _ if is_cut_inside && before.next().is_some_and(|earlier| !goes_on(earlier)) => {
            (FindingKind::Orphan, "Orphan: a paragraph's first line is alone at the foot".to_owned(), last)
        }
        _ if nodes::is_last_line(last) == Some(true) && is_heading(adviser, last) => (
            FindingKind::StrandedHeading,
            format!("The heading “{}” is parted from its text", nodes::text(&last.children)),
            last,
        ),
        Some(_) if room_left(cut).to_points() > SHORT_SHARE * cut.goal.to_points() => {
            (FindingKind::ShortPage, format!("Short page: {} of it stay empty", points(room_left(cut))), last)
        }
        _ => return None,
    };
    let mut pages = adviser.pagination.pages_from(cut.pages_before, PAGES_AHEAD);
    let (page, page_height, path, list) = pages.find_map(|(index, page)| {
        let path: Vec<u32> = nodes::path_of(page, subject)?;
        let list: &Arc<BoxNode> = nodes::box_at(page, &path[..path.len() - 1])?;
        Some((index, page.root.height, path, list))
    })?;
    // TeX has warned of a page that it stretched. And packages such as multicol cut a page only to put it back.
    let [above, below]: [&[Node]; 2] = list.children.split_at(*path.last()? as usize).into();
    let has_line = |nodes: &[Node]| nodes.iter().filter_map(nodes::as_box).any(|line| goes_on(line));
    let is_false: bool = match kind {
        FindingKind::ShortPage => list.id.is_some() || room_left(cut) > list.height || cut.goal < page_height.half(),
        FindingKind::Widow => above.iter().rev().find_map(nodes::as_box).is_some_and(|line| goes_on(line)),
        _ => next.is_some_and(|next| below.contains(&Node::Box(next.clone()))) && has_line(below),
    };
    (!is_false).then(|| Finding {
        kind,
        message,
        page,
        path,
        subject: subject.clone(),
        evidence: Evidence::Cut(cut.clone()),
    })
}

pub(super) fn diagnose(adviser: &Adviser, finding: &Finding, cut: &PageBreak) -> Diagnosis {
    let mut diagnosis: Diagnosis = match finding.kind {
        FindingKind::ShortPage => return what_did_not_fit(adviser, cut, false).unwrap_or_default(),
        FindingKind::StrandedHeading => return stranded_heading(adviser, finding),
        FindingKind::Widow => {
            Diagnosis::because(format!("The line did not fit on the page before. {}", price(cut, "widow")))
        }
        _ => Diagnosis::because(format!("The paragraph's second line did not fit. {}", price(cut, "club"))),
    };
    let line: &[Node] = &finding.subject.children;
    diagnosis.source =
        locate::typed(adviser, line).or_else(|| locate::text(adviser, line).map(|(site, bytes)| (site.file, bytes)));
    diagnosis.culprits.push(Culprit::new(diagnosis.source.clone(), None));
    let Some(paragraph) = Paragraph::for_cures(adviser, &finding.subject) else { return diagnosis };
    if finding.kind == FindingKind::Widow {
        let advice: &str = "Set the paragraph one line shorter.";
        adviser.offer(&mut diagnosis, Tier::Cause, || paragraph.with(advice, "\\looseness=-1"));
        let advice: &str = "Forbid a widow in this paragraph, so that a second line goes with it.";
        adviser
            .offer(&mut diagnosis, Tier::Cause, || paragraph.with(advice, "\\widowpenalty=10000 \\clubpenalty=10000"));
    } else {
        let advice: &str = "Forbid an orphan in this paragraph, so that it begins on the next page.";
        adviser
            .offer(&mut diagnosis, Tier::Cause, || paragraph.with(advice, "\\clubpenalty=10000 \\widowpenalty=10000"));
    }
    let longer: &str = "\\enlargethispage{\\baselineskip}";
    adviser.offer(&mut diagnosis, Tier::Spacing, || paragraph.after("Make the page one line longer.", longer));
    diagnosis
}

fn price(cut: &PageBreak, parameter: &str) -> String {
    let penalty: i32 = if cut.penalty == Penalty::INFINITE { 0 } else { cut.penalty };
    format!("A break there has a penalty of {penalty}, \\{parameter}penalty included, and no other break cost less.")
}

fn stranded_heading(adviser: &Adviser, finding: &Finding) -> Diagnosis {
    let cause: &str = "Nothing forbids a break after it, and what follows did not fit on its page.";
    let mut diagnosis: Diagnosis = Diagnosis::because(cause.to_owned());
    let last = nodes::leaves(&finding.subject.children).flat_map(Node::text_spans).last();
    let Some(site) = last.and_then(|last| adviser.site(*last)) else { return diagnosis };
    let line = site.syntax.trimmed(site.line());
    diagnosis = diagnosis.at(&site, line.clone());
    let cure = |advice: &str, text: &str, edit| [Cure::new(advice, text, vec![edit])];
    let tied = site.insert(line.end, "\\nopagebreak");
    adviser.offer(&mut diagnosis, Tier::Cause, || cure("Forbid a break after the heading.", "\\nopagebreak", tied));
    let moved = site.insert(line.start, "\\newpage\n");
    adviser.offer(&mut diagnosis, Tier::Spacing, || cure("Begin the next page with the heading.", "\\newpage", moved));
    diagnosis
}
