//! What is too tall for its page or its frame, and a page that is stretched.

use std::{ops::Range, sync::Arc};

use quoin_boxes::{BoxNode, Diagnostic as Report, Node, PageBreak, Penalty, Scaled};

use super::{
    placement_cure,
    room::{tall_thing, what_did_not_fit},
};
use crate::{
    Adviser, BoxPlace, Culprit, Cure, Diagnosis, Edit, Tier, add_to_preamble,
    boxes::{is_of_output_routine, lower_figure},
    nodes::{self, points},
    site::{Construct, Site, capitalised},
};

pub(crate) fn too_tall(adviser: &Adviser, report: &Report, place: Option<BoxPlace>) -> Option<Diagnosis> {
    let (subject, excess): (&BoxNode, Scaled) = (report.subject.as_ref()?, nodes::length_in(&report.message)?);
    if let Some(diagnosis) = frame(adviser, report, subject, excess) {
        return Some(diagnosis);
    }
    let boxes = subject
        .children
        .iter()
        .enumerate()
        .filter_map(|(index, node): (usize, &Node)| Some((index, nodes::as_box(node)?)));
    let (index, tallest) = boxes.max_by_key(|(_, inner)| nodes::total_height(inner))?;
    let height: Scaled = nodes::total_height(tallest);
    let (site, construct): (Site, Construct) =
        tall_thing(adviser, tallest).filter(|_| height > subject.height.half())?;
    let title: String = capitalised(&construct.title(&site));
    let cause: String = format!(
        "{title} is {} high and cannot be broken, and there is room for only {}.",
        points(height),
        points(height - excess)
    );
    let mut diagnosis: Diagnosis = Diagnosis::because(cause).at(&site, construct.head());
    diagnosis.culprits.push(Culprit::new(None, place.map(|place: BoxPlace| (place.path.to_vec(), index..index + 1))));
    offer_lower(adviser, &site, &construct.whole, tallest, excess, &mut diagnosis);
    Some(diagnosis)
}

fn offer_lower(
    adviser: &Adviser,
    site: &Site,
    source: &Range<usize>,
    content: &BoxNode,
    excess: Scaled,
    diagnosis: &mut Diagnosis,
) {
    adviser.offer(diagnosis, Tier::Cause, || {
        [excess, excess + excess.half()].into_iter().filter_map(|it| lower_figure(site, source, content, it))
    });
    adviser.offer(diagnosis, Tier::LastResort, || {
        let table: Option<Construct> =
            site.constructs_in(source, &["tabular", "tabularx", "tabular*"]).into_iter().next();
        let smaller = |size: &str| {
            let edits: Vec<Edit> = site.wrap(&table.as_ref()?.whole, format!("{{{size}"), "}");
            Some(Cure::new(format!("Set the table in {size}."), size, edits))
        };
        ["\\small", "\\footnotesize", "\\scriptsize"].into_iter().filter_map(smaller).collect::<Vec<Cure>>()
    });
}

/// One of beamer's.
fn frame(adviser: &Adviser, report: &Report, subject: &BoxNode, excess: Scaled) -> Option<Diagnosis> {
    let is_frame = |it: &Construct| it.name == "frame";
    let sites = [report.span, report.end, nodes::first_span(subject)].into_iter().filter_map(|span| adviser.site(span));
    let (site, frame): (Site, Construct) =
        { sites }.find_map(|site: Site| site.constructs().into_iter().find(is_frame).map(|it| (site, it)))?;
    let titled = site.constructs_in(&frame.whole, &["frametitle"]).first().and_then(|it: &Construct| it.argument(0));
    let title: Option<Range<usize>> = frame.argument(0).filter(|_| frame.is_environment).or(titled);
    let title: String = title.map(|title: Range<usize>| format!(" “{}”", site.quote(title))).unwrap_or_default();
    let cause: String = format!("The frame{title} holds {} more than a slide has room for.", points(excess));
    let mut diagnosis: Diagnosis = Diagnosis::because(cause).at(&site, frame.head());
    adviser.offer(&mut diagnosis, Tier::Cause, || {
        [1, 2, 3].into_iter().filter_map(|times: i32| lower_figure(&site, &frame.whole, subject, excess * times))
    });
    let option = |option: &str| match frame.options() {
        Some(options) => site.insert(options.end, format!(", {option}")),
        None => site.insert(frame.name_end, format!("[{option}]")),
    };
    let has_overlays: bool = ["\\pause", "\\only<", "\\item<", "\\uncover<", "\\onslide"]
        .iter()
        .any(|it| site.slice(frame.whole.clone()).contains(it));
    let broken: Cure =
        Cure::new("Let the frame run over several slides.", "allowframebreaks", vec![option("allowframebreaks")]);
    adviser.offer(&mut diagnosis, Tier::Spacing, || (!has_overlays).then_some(broken));
    let body: usize = if frame.is_environment { frame.head().end } else { frame.arguments.last()?.inside.start };
    adviser.offer(&mut diagnosis, Tier::LastResort, || {
        ["\\small", "\\footnotesize"].map(|size: &str| {
            Cure::new(format!("Set the frame in {size}."), size, vec![site.insert_command(body, size)])
        })
    });
    adviser.offer(&mut diagnosis, Tier::LastResort, || {
        [Cure::new("Scale the frame's content down until it fits.", "shrink", vec![option("shrink")])]
    });
    Some(diagnosis)
}

/// LaTeX's warnings of a float that is too tall, and of one that may only go where it does not fit.
pub(crate) fn float_warning(adviser: &Adviser, report: &Report) -> Option<Diagnosis> {
    let is_too_tall: bool = report.message.starts_with("Float too large");
    let site: Site =
        (is_too_tall || report.message.contains("float specifier changed")).then(|| adviser.site(report.span))??;
    let float: Construct =
        site.constructs().into_iter().rfind(|it: &Construct| it.is_environment && it.name != "landscape")?;
    if !is_too_tall {
        let reason: &str = if float.name.ends_with('*') {
            "which a float across both columns never can"
        } else {
            "and does not fit there"
        };
        let cause: String = format!("The {} may only go where it is written, {reason}.", float.name);
        let mut diagnosis: Diagnosis = Diagnosis::because(cause).at(&site, float.head());
        adviser.offer(&mut diagnosis, Tier::Cause, || {
            [placement_cure(&site, &float, "htbp", "Allow it other places too.")]
        });
        return Some(diagnosis);
    }
    let excess: Scaled = nodes::length_in(&report.message)?;
    let cause: String =
        format!("The {}, with its caption, is {} taller than the text of a page.", float.name, points(excess));
    let mut diagnosis: Diagnosis = Diagnosis::because(cause).at(&site, float.head());
    // LaTeX has cut its box down to the page's height.
    let waiting = adviser.pagination.queues.iter().flat_map(|queue| queue.contents());
    let is_it = |content: &&Arc<BoxNode>| {
        adviser.position(content.span).is_some_and(|(file, at)| file == site.file && float.whole.contains(&at))
    };
    if let Some(content) = { waiting }.find(|content| adviser.proposes && is_it(content)) {
        let mut whole: BoxNode = BoxNode::empty(content.axis, content.span);
        whole.height = content.height + excess;
        offer_lower(adviser, &site, &float.whole, &whole, excess, &mut diagnosis);
    }
    Some(diagnosis)
}

pub(crate) fn stretched_page(adviser: &Adviser, report: &Report) -> Option<Diagnosis> {
    let subject: &BoxNode = report.subject.as_ref().filter(|_| is_of_output_routine(report))?;
    let last_boxes: Vec<&Arc<BoxNode>> = subject.children.iter().rev().filter_map(nodes::as_box).collect();
    let ends_it = |cut: &&Arc<PageBreak>| {
        let last: Option<&Arc<BoxNode>> = cut.before.iter().rev().find_map(nodes::as_box);
        cut.penalty >= -Penalty::INFINITE
            && last.is_some_and(|last| last_boxes.iter().any(|it| it.span == last.span && *it == last))
    };
    let cut: &PageBreak = adviser.pagination.cuts.iter().find(ends_it)?;
    let mut diagnosis: Diagnosis = match cut.penalty == -Penalty::INFINITE {
        true => forced_page(adviser, report)?,
        false => what_did_not_fit(adviser, cut, true)?,
    };
    adviser.offer(&mut diagnosis, Tier::LastResort, || {
        let advice: &str = "Let every page end where its text does, in place of stretching it to the foot.";
        Some(Cure::new(advice, "\\raggedbottom", vec![add_to_preamble(adviser.sources, "\\raggedbottom")?]))
    });
    Some(diagnosis)
}

fn forced_page(adviser: &Adviser, report: &Report) -> Option<Diagnosis> {
    let site: Site = adviser.site(report.end)?;
    let command =
        site.syntax.commands_in(site.at.saturating_sub(200)..site.line().end).rfind(|it| it.name == "pagebreak")?;
    let cause: String = "The \\pagebreak ends the page early, and still stretches it to the foot.".to_owned();
    let mut diagnosis: Diagnosis = Diagnosis::because(cause).at(&site, command.whole.clone());
    let cure: Cure =
        Cure::new("End the page without stretching it.", "\\newpage", vec![site.replace(command.whole, "\\newpage")]);
    adviser.offer(&mut diagnosis, Tier::Cause, || [cure]);
    Some(diagnosis)
}
