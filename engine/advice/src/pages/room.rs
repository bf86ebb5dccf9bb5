//! Why a page ended with room to spare: what came next, and did not fit.

use std::sync::Arc;

use quoin_boxes::{BoxNode, Node, PageBreak, Scaled};

use super::placement_cure;
use crate::{
    Adviser, Cure, Diagnosis, Tier, boxes, locate,
    nodes::{self, points},
    paragraph::{DISPLAYS, HEADINGS, Paragraph},
    site::{BOX_MAKERS, Construct, Site, capitalised},
    syntax::{Piece, Syntax},
};

const END_PAGE: &str = "End the page before it, without stretching.";
/// About what is put around a figure.
const SURROUNDING_SPACE: Scaled = Scaled(24 << 16);

pub(crate) fn what_did_not_fit(adviser: &Adviser, cut: &PageBreak, is_stretched: bool) -> Option<Diagnosis> {
    let (room, waiting): (Scaled, Vec<&Arc<BoxNode>>) =
        (room_left(cut), cut.after.iter().filter_map(nodes::as_box).collect());
    let tallest: &BoxNode = waiting.iter().rev().max_by_key(|found| nodes::total_height(found))?;
    let thing = tall_thing(adviser, tallest).filter(|_| nodes::total_height(tallest) > room.half());
    let mut diagnosis: Diagnosis = match thing {
        Some((site, construct)) => unbreakable(adviser, &site, &construct, tallest, room),
        None => rows(adviser, &waiting, room).unwrap_or_else(|| text(adviser, cut, waiting[0])),
    };
    // A page that is short already would look just the same.
    diagnosis.candidates.retain(|it| is_stretched || it.variants[0].advice != END_PAGE);
    let last: Option<&Arc<BoxNode>> = cut.before.iter().rev().find_map(nodes::as_box);
    if let Some(paragraph) = last.and_then(|line| Paragraph::for_cures(adviser, line)) {
        let longer = [("one line", ""), ("two lines", "2")].into_iter().filter_map(|(amount, factor)| {
            paragraph.after(
                &format!("Make the page {amount} longer, so that it fits."),
                &format!("\\enlargethispage{{{factor}\\baselineskip}}"),
            )
        });
        adviser.offer(&mut diagnosis, Tier::Spacing, || longer);
    }
    Some(diagnosis)
}

fn unbreakable(adviser: &Adviser, site: &Site, construct: &Construct, content: &BoxNode, room: Scaled) -> Diagnosis {
    let (title, height): (String, Scaled) = (capitalised(&construct.title(site)), nodes::total_height(content));
    let is_display: bool = DISPLAYS.contains(&construct.name.trim_end_matches('*'));
    let needs: &str = match is_display {
        true => "it needs the space around it and the line before it, since no page begins with a display",
        false if height <= room => "it needs the space around it too",
        false => "it cannot be broken",
    };
    let cause: String = format!(
        "{title} had to move to the next page. It is {} high, and {needs}. Only {} were left.",
        points(height),
        points(room)
    );
    let mut diagnosis: Diagnosis = Diagnosis::because(cause).at(site, construct.head());
    if is_display {
        return diagnosis;
    }
    adviser.offer(&mut diagnosis, Tier::Cause, || {
        let float: Construct =
            site.construct_of(&site.environment(|name: &str| ["figure", "table", "algorithm"].contains(&name))?);
        Some(placement_cure(site, &float, "!htbp", "Let it float, so that text can fill the page."))
    });
    adviser.offer(&mut diagnosis, Tier::Spacing, || {
        Some(Cure::new(END_PAGE, "\\newpage", vec![site.insert(construct.whole.start, "\\newpage\n")]))
    });
    adviser.offer(&mut diagnosis, Tier::LastResort, || {
        boxes::lower_figure(site, &construct.whole, content, height - room + SURROUNDING_SPACE)
    });
    diagnosis
}

/// A display of several rows, which amsmath keeps together.
fn rows(adviser: &Adviser, waiting: &[&Arc<BoxNode>], room: Scaled) -> Option<Diagnosis> {
    let (site, _) = locate::text(adviser, &waiting.get(2)?.children)?;
    let display: Construct = site.construct_of(&site.environment(|name: &str| DISPLAYS.contains(&name))?);
    site.syntax.commands_in(display.whole.clone()).find(|it| it.name == "\\")?;
    let cause: String = format!(
        "The {} had to move to the next page, since its rows are kept together. Only {} were left.",
        display.name,
        points(room)
    );
    let mut diagnosis: Diagnosis = Diagnosis::because(cause).at(&site, display.head());
    let edits = site.wrap(&display.whole, "{\\allowdisplaybreaks\n", "}\\ignorespaces");
    adviser.offer(&mut diagnosis, Tier::Cause, || {
        [Cure::new("Let a page end between its rows.", "\\allowdisplaybreaks", edits)]
    });
    Some(diagnosis)
}

fn text(adviser: &Adviser, cut: &PageBreak, next: &BoxNode) -> Diagnosis {
    let has_note: bool = cut.after.iter().any(|node: &Node| matches!(node, Node::Insert(_)));
    let (subject, rest): (String, &str) = match nodes::text(&next.children) {
        words if is_heading(adviser, next) => {
            (format!("The heading “{words}”"), "the heading, the space around it and the first lines of its text")
        }
        words if words.is_empty() => ("What comes next".to_owned(), "it and what must stay with it"),
        words => (
            format!("The line “{words}”"),
            if has_note { "it and its footnote" } else { "it and what must stay with it" },
        ),
    };
    let cause: String = format!(
        "{subject} had to move to the next page. Only {} were left, too little for {rest}.",
        points(room_left(cut))
    );
    let Some((site, _)) = locate::text(adviser, &next.children) else { return Diagnosis::because(cause) };
    let mut diagnosis: Diagnosis = Diagnosis::because(cause).at(&site, site.syntax.trimmed(site.line()));
    let goes_on: bool =
        cut.before.iter().rev().find_map(nodes::as_box).is_some_and(|it| nodes::is_last_line(it) == Some(false));
    adviser
        .offer(&mut diagnosis, Tier::Spacing, || Paragraph::at(site).after(END_PAGE, "\\newpage").filter(|_| !goes_on));
    diagnosis
}

/// The command or environment that makes a box of a page as tall as it is.
pub(crate) fn tall_thing<'a>(adviser: &Adviser<'a>, found: &BoxNode) -> Option<(Site<'a>, Construct<'a>)> {
    let inner = found.children.iter().filter_map(nodes::as_box).max_by_key(|inner| nodes::total_height(inner));
    let inner: Option<&Arc<BoxNode>> = inner.filter(|_| nodes::is_last_line(found).is_some());
    let site: Site = adviser.site(inner.map_or(found.span, |it| it.span))?;
    let is_known = |it: &Construct| {
        BOX_MAKERS.contains(&it.name)
            || DISPLAYS.contains(&it.name.trim_end_matches('*'))
            || ["figure", "table"].contains(&it.name)
    };
    let construct: Construct = site.constructs().into_iter().rfind(is_known)?;
    Some((site.moved_to(construct.whole.start), construct))
}

pub(crate) fn room_left(cut: &PageBreak) -> Scaled {
    Scaled(cut.goal.0.saturating_sub(cut.natural.0))
}

/// Whether the source line is a sectioning command, or has nothing but bold text.
pub(crate) fn is_heading(adviser: &Adviser, line: &BoxNode) -> bool {
    let last: Option<&Node> = nodes::leaves(&line.children).filter(|node: &&Node| node.is_text()).last();
    let Some((_, text)) = last.and_then(|last| adviser.sources.line(*last.text_spans().last()?)) else { return false };
    let syntax: Syntax = Syntax::of(&text[..text.len().min(300)]);
    let is_aside =
        |piece: &Piece| piece.is_blank() || piece.is_command(&["noindent", "label", "par", "medskip", "bigskip"]);
    let pieces: Vec<Piece> = syntax.pieces(0..text.len()).filter(|piece: &Piece| !is_aside(piece)).collect();
    let is_alone: bool = line.natural < line.width
        && nodes::leaves(&line.children).find_map(Node::text_font) == last.and_then(Node::text_font);
    matches!(&pieces[..], [only] if is_alone && (only.is_command(&HEADINGS) || only.is_command(&["textbf"])))
}
