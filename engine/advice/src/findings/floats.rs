//! A float that came out far from where it was written.

use std::sync::Arc;

use quoin_boxes::{BoxNode, Scaled};

use super::{Evidence, Finding, FindingKind};
use crate::{
    Adviser, Culprit, Diagnosis, FloatQueue, Pagination, Tier, boxes,
    nodes::{self, points},
    pages::placement_cure,
    site::{Construct, Site},
};

/// A float on the next page is where readers expect it.
const LEAST_DISTANCE: usize = 2;
/// `\clearpage` may put out this many pages of floats in one go.
const PAGES_AHEAD: usize = 60;
const MOST_REASONS: usize = 4;

pub(super) fn moved(pagination: &Pagination) -> Vec<Finding> {
    let mut floats: Vec<(&Arc<BoxNode>, Vec<usize>)> = Vec::new();
    for (index, queue) in pagination.queues.iter().enumerate() {
        for content in queue.floats.iter().map(|float| &float.content) {
            let mut recent = floats.iter_mut().rev().take(4 * queue.floats.len() + 8);
            match recent.find(|(known, _)| is_same(known, content)) {
                Some((_, queues)) => queues.push(index),
                None => floats.push((content, vec![index])),
            }
        }
    }
    let finding = |(content, queues): (&Arc<BoxNode>, Vec<usize>)| {
        let [written, last]: [usize; 2] =
            [queues.first()?, queues.last()?].map(|&it| pagination.queues[it].pages_before);
        let mut pages = pagination.pages_from(last, PAGES_AHEAD);
        let (page, path): (usize, Vec<u32>) =
            pages.find_map(|(index, page)| Some((index, nodes::path_of(page, content)?)))?;
        let message: String = format!("A float written on page {} came out on page {}", written + 1, page + 1);
        let (kind, subject, evidence) = (FindingKind::FloatMoved, content.clone(), Evidence::Queues(queues));
        (page >= written + LEAST_DISTANCE).then_some(Finding { kind, message, page, path, subject, evidence })
    };
    floats.into_iter().filter_map(finding).collect()
}

fn is_same(one: &Arc<BoxNode>, other: &Arc<BoxNode>) -> bool {
    Arc::ptr_eq(one, other) || one.span == other.span && one == other
}

/// The environment, which may be of any name.
fn source<'a>(adviser: &Adviser<'a>, content: &BoxNode) -> Option<(Site<'a>, Construct<'a>)> {
    let site: Site = adviser.site(content.span)?;
    let construct: Construct = site.constructs().into_iter().find(|it: &Construct| it.is_environment)?;
    Some((site, construct))
}

pub(super) fn diagnose(adviser: &Adviser, finding: &Finding, queues: &[usize]) -> Diagnosis {
    let mut queues: Vec<&FloatQueue> = queues.iter().map(|&index: &usize| &*adviser.pagination.queues[index]).collect();
    queues.dedup_by_key(|queue: &mut &FloatQueue| queue.pages_before);
    queues.retain(|queue: &&FloatQueue| queue.pages_before < finding.page);
    let (mut reasons, mut blocker): (Vec<(usize, usize, String)>, Option<&BoxNode>) = (Vec::new(), None);
    for (number, queue) in queues.iter().enumerate() {
        let index: usize = queue.floats.iter().position(|it| is_same(&it.content, &finding.subject)).unwrap_or(0);
        let earlier: Option<&BoxNode> = queue.blocker(index).map(|float| &*float.content);
        let reason: String =
            earlier.map_or_else(|| queue.refusals(index, number == 0).join(", and "), |it| order(adviser, it));
        blocker = earlier;
        match reasons.last_mut() {
            _ if reason.is_empty() => {}
            Some((_, last, same)) if *same == reason => *last = queue.pages_before + 1,
            _ => reasons.push((queue.pages_before + 1, queue.pages_before + 1, reason)),
        }
    }
    let sentences = reasons.iter().take(MOST_REASONS).map(|(first, last, reason)| match last - first {
        0 => format!(" On page {first}, {reason}."),
        more => format!(" On pages {first} {} {last}, {reason}.", if more == 1 { "and" } else { "to" }),
    });
    let own: Option<(Site, Construct)> = source(adviser, &finding.subject);
    let (name, height): (&str, Scaled) =
        (own.as_ref().map_or("float", |(_, it)| it.name), nodes::total_height(&finding.subject));
    let mut diagnosis: Diagnosis =
        Diagnosis::because(format!("The {name} is {} high.{}", points(height), sentences.collect::<String>()));
    if let Some((site, earlier)) = blocker.and_then(|content: &BoxNode| source(adviser, content)) {
        diagnosis.culprits.push(Culprit::in_source(site.file, earlier.head()));
        let advice: &str = "Let the float that holds it up go wherever there is room.";
        adviser.offer(&mut diagnosis, Tier::Cause, || [placement_cure(&site, &earlier, "!htbp", advice)]);
    }
    let Some((site, float)) = own else { return diagnosis };
    diagnosis = diagnosis.at(&site, float.head());
    let given: String = float.options().map_or("p".into(), |options| site.slice(options).into_owned());
    let own_page = || placement_cure(&site, &float, &format!("{given}p"), "Allow it a page of its own.");
    adviser.offer(&mut diagnosis, Tier::Cause, || (!given.contains('p')).then(own_page));
    let advice: &str = "Let it go wherever there is room, whatever share of the page it takes.";
    adviser.offer(&mut diagnosis, Tier::Cause, || [placement_cure(&site, &float, "!htbp", advice)]);
    adviser.offer(&mut diagnosis, Tier::LastResort, || {
        [8, 4]
            .into_iter()
            .filter_map(|part: i32| boxes::lower_figure(&site, &float.whole, &finding.subject, Scaled(height.0 / part)))
    });
    diagnosis
}

fn order(adviser: &Adviser, earlier: &BoxNode) -> String {
    let line: Option<String> = adviser.sources.line(earlier.span).map(|(number, _)| format!(" of line {number}"));
    format!("the float{} was still waiting, and floats of one kind keep their order", line.unwrap_or_default())
}
