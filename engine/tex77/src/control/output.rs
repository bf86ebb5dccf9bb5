//! Handing lines to the page builder, and running the output routine on its pages.

use std::sync::Arc;

use quoin_boxes::pack::{self, Size};
use quoin_boxes::{Axis, BoxNode, GlueOrigin, Node, Page, Span};

use super::boxes;
use super::groups::{close_simple, enclosed};
use super::vertical::{self, ListOwner};
use super::warnings::{self, BoxContext};
use crate::interpreter::{Interpreter, OrStop, error};
use crate::layout::justify::{Extent, fill};
use crate::layout::page::{MAX_PAGE_DEPTH, PageContents};
use crate::layout::vlist::VList;
use crate::tokens::primitives::Length;
use crate::units;

pub(super) fn build_pages(tex: &mut Interpreter, list: &mut VList) -> OrStop {
    tex.pages.add(std::mem::take(&mut list.lines));
    while let [height, width] = [Length::VSize, Length::HSize].map(|length| tex.state.settings[length])
        && let Some(contents) = tex.pages.next_page(height, width, &tex.fonts)
    {
        run(tex, contents)?;
    }
    Ok(())
}

/// The glue after the last line stays on the page, if there is room for it.
pub(super) fn eject(tex: &mut Interpreter, list: &mut VList) -> OrStop {
    build_pages(tex, list)?;
    let glue = std::mem::take(&mut list.glue);
    list.begin_page();
    if tex.pages.is_empty() {
        return Ok(());
    }
    let mut contents = tex.pages.rest(tex.state.settings[Length::HSize]);
    let extent = Extent::of_all(contents.nodes.iter().chain(&glue), Axis::Vertical, &tex.fonts);
    if extent.excess(contents.height.0.into()).is_none() {
        contents.nodes.splice(contents.text_end..contents.text_end, glue);
    }
    run(tex, contents)
}

/// A routine that sets several pages side by side is given empty ones until it outputs those that it has saved.
pub(super) fn finish(tex: &mut Interpreter, list: &mut VList) -> OrStop {
    while !list.lines.is_empty() || !tex.pages.is_empty() || tex.pages.has_waiting() {
        list.glue = vec![fill(GlueOrigin::Explicit, tex.input.position)];
        eject(tex, list)?;
    }
    for _ in 0..tex.saved_boxes.len() {
        if tex.output.is_holding_page {
            run(
                tex,
                PageContents { nodes: Vec::new(), text_end: 0, height: tex.state.settings[Length::VSize], marks: None },
            )?;
        }
    }
    Ok(())
}

fn run(tex: &mut Interpreter, contents: PageContents) -> OrStop {
    let first_box = contents.nodes.iter().find(|node| matches!(node, Node::Box(_)));
    let span = first_box.map_or(tex.input.position, Node::span);
    let page = pack::vertical(contents.nodes, Size::NATURAL, MAX_PAGE_DEPTH, span).node;
    let page = warnings::fit(tex, page, Size::Exactly(contents.height), BoxContext::Page);
    let state = &mut tex.output;
    state.marks = contents.marks.unwrap_or_else(|| [state.marks[1].clone(), state.marks[1].clone()]);
    (state.page, state.is_active) = (Some(page), true);
    let (number, routine) = (state.page_number, tex.state.settings.output.clone());
    let result = enclosed(tex, &routine, span, |tex| {
        let mut list = VList::keeping_skips();
        vertical::build(tex, &mut list, ListOwner::Box)?;
        close_simple(tex)?;
        tex.state.keep_definitions();
        Ok((!list.lines.is_empty()).then(|| boxes::take(tex, &mut list, span)))
    })?;
    tex.output.is_active = false;
    tex.output.is_holding_page = result.is_none() && tex.saved_boxes.iter().any(Option::is_some);
    result.into_iter().for_each(|root| ship(tex, root, number));
    if tex.output.page.take().is_some() {
        let place = routine.first().map_or(Span::NONE, |first| first.span);
        error(tex, place, "The output routine did not use \\page", "The text of that page is not output.")?;
    }
    Ok(())
}

/// The routine makes the margins, so its box begins at the paper's corner.
fn ship(tex: &mut Interpreter, root: BoxNode, number: i32) {
    let mut page = Page::default();
    (page.root, page.counts[0], page.fonts) = (Arc::new(root), number, tex.fonts.for_page());
    (page.h_offset, page.v_offset) = (units::points(-72.0), units::points(-72.0));
    (page.magnification, page.date) = (1000, tex.now);
    tex.log.note_page(number);
    tex.host.ship(page);
}
