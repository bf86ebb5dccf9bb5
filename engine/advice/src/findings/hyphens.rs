//! Lines in a row that each end in a hyphen.

use quoin_boxes::{BoxNode, KernKind, Node, Page};

use super::{Evidence, Finding, FindingKind};
use crate::{Adviser, Culprit, Diagnosis, Tier, nodes, paragraph::Paragraph};

const SHORTEST_RUN: usize = 3;
/// `-`, and the hanging hyphen of the T1 encoding.
const HYPHENS: [u8; 2] = [b'-', 127];
/// The hyphen-minus, and Unicode's own hyphen.
const NATIVE_HYPHENS: [u16; 2] = [0x2D, 0x2010];

pub(super) fn runs(index: usize, page: &Page) -> Vec<Finding> {
    let mut findings: Vec<Finding> = Vec::new();
    nodes::visit_vboxes(page, |path: &[u32], list: &BoxNode| {
        let lines = list.children.iter().enumerate().filter_map(|(at, node)| Some((at, nodes::as_box(node)?)));
        let lines: Vec<(usize, _)> = lines.collect();
        for run in lines.split(|(_, line)| final_hyphen(line).is_none()).filter(|run| run.len() >= SHORTEST_RUN) {
            findings.push(Finding {
                kind: FindingKind::HyphenRun,
                message: format!("{} lines in a row end in a hyphen", run.len()),
                page: index,
                path: [path, &[run[0].0 as u32]].concat(),
                subject: run[0].1.clone(),
                evidence: Evidence::LastLine(run[run.len() - 1].0),
            });
        }
    });
    findings
}

/// Its index in a line that is not a paragraph's last.
fn final_hyphen(line: &BoxNode) -> Option<usize> {
    let is_trailer = |node: &Node| match node {
        Node::Kern(kern) => kern.kind == KernKind::RightMargin,
        _ => matches!(node, Node::Glue(_) | Node::Discretionary(..) | Node::Whatsit(_)),
    };
    let last: usize = line.children.iter().rposition(|node: &Node| !is_trailer(node))?;
    let is_hyphen: bool = match &line.children[last] {
        Node::NativeWord(word) => word.text.last().is_some_and(|unit: &u16| NATIVE_HYPHENS.contains(unit)),
        other => matches!(other.typed_codes(), [code] if HYPHENS.contains(code)),
    };
    (is_hyphen && nodes::is_last_line(line) == Some(false)).then_some(last)
}

pub(super) fn diagnose(adviser: &Adviser, finding: &Finding, last: usize) -> Diagnosis {
    let cause: &str = "TeX charges \\doublehyphendemerits for a hyphen under another, and found every other way to break \
                       the paragraph dearer still.";
    let mut diagnosis: Diagnosis = Diagnosis::because(cause.to_owned());
    if let Some(((first, path), (_, page))) =
        finding.path.split_last().zip(adviser.pagination.pages_from(finding.page, 1).next())
    {
        let hyphens = (*first..=last as u32).filter_map(|line: u32| {
            let path: Vec<u32> = [path, &[line]].concat();
            let at: usize = final_hyphen(nodes::box_at(page, &path)?)?;
            Some(Culprit::new(None, Some((path, at..at + 1))))
        });
        diagnosis.culprits.extend(hyphens);
    }
    let Some(paragraph) = Paragraph::for_cures(adviser, &finding.subject) else { return diagnosis };
    let (advice, dearer): (&str, &str) =
        ("Charge far more for that in this paragraph", "\\doublehyphendemerits=1000000");
    adviser.offer(&mut diagnosis, Tier::Cause, || paragraph.with(&format!("{advice}."), dearer));
    adviser.offer(&mut diagnosis, Tier::Spacing, || {
        paragraph.with(&format!("{advice}, and accept looser lines."), &format!("{dearer} \\tolerance=1000"))
    });
    diagnosis
}
