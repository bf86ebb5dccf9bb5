//! Bad lines in the author's terms: which figure, table, formula or word is to blame, and what may cure it.

mod code;
mod display;
mod loose;
mod rows;
mod side_by_side;
mod sizes;
mod spacing;
mod table;
mod word;

use std::{ops::Range, sync::Arc};

use quoin_boxes::{BoxNode, Diagnostic as Report, FileId, Scaled};

pub(crate) use self::{loose::too_loose, sizes::lower_figure, word::quote_hyphens};
use crate::{Adviser, BoxPlace, Culprit, Diagnosis, nodes};

/// An hbox that TeX has warned of.
struct BadLine<'a, 'r> {
    adviser: &'r Adviser<'a>,
    report: &'r Report,
    subject: &'r Arc<BoxNode>,
    place: Option<BoxPlace<'r>>,
    /// Zero if it is underfull.
    excess: Scaled,
}

impl<'a, 'r> BadLine<'a, 'r> {
    fn new(adviser: &'r Adviser<'a>, report: &'r Report, place: Option<BoxPlace<'r>>) -> Option<BadLine<'a, 'r>> {
        let excess: Scaled = nodes::length_in(&report.message).unwrap_or_default();
        Some(BadLine { adviser, report, subject: report.subject.as_ref()?, place, excess })
    }

    /// Some of its own children, and their source.
    fn culprit(&self, children: Range<usize>, source: Option<(FileId, Range<usize>)>) -> Culprit {
        Culprit::new(source, self.place.map(|place: BoxPlace| (place.path.to_vec(), children)))
    }
}

pub(crate) fn too_wide(adviser: &Adviser, report: &Report, place: Option<BoxPlace>) -> Option<Diagnosis> {
    let line: BadLine = BadLine::new(adviser, report, place)?;
    if is_of_output_routine(report) {
        return running_head(&line);
    }
    if nodes::is_last_line(line.subject).is_none() {
        return display::diagnose(&line).or_else(|| table::across_pages(&line));
    }
    word::plain(&line)
        .or_else(|| code::diagnose(&line))
        .or_else(|| side_by_side::diagnose(&line))
        .or_else(|| word::diagnose(&line))
}

/// Then the text that TeX was reading has nothing to do with it.
pub(crate) fn is_of_output_routine(report: &Report) -> bool {
    report.message.ends_with("\\output is active")
}

fn running_head(line: &BadLine) -> Option<Diagnosis> {
    let words: String = Some(nodes::text(&line.subject.children)).filter(|words: &String| !words.is_empty())?;
    Some(Diagnosis::because(format!(
        "The box with “{words}” was made as the page was put together, as a header or a footer is. \
         The cause is in the page's style, not in the text here."
    )))
}
