//! Handing lines to the page builder, and running the output routine on its pages.

use std::rc::Rc;
use std::sync::Arc;

use quoin_boxes::pack::{self, Size};
use quoin_boxes::{Axis, BoxNode, GlueOrigin, Node, Page, Span};

use super::boxes;
use super::groups::{close_simple, enclosed};
use super::vertical::{self, Owner};
use super::warnings::{self, Setting};
use crate::input::Symbol;
use crate::justify::{Extent, fill};
use crate::machine::{Flow, Tex};
use crate::page::{Contents, MAX_DEPTH};
use crate::report::error;
use crate::scan;
use crate::settings::Length;
use crate::vlist::VList;

pub(crate) struct State {
    pub(crate) page_number: i32,
    /// `\topmark` and `\botmark`.
    pub(crate) marks: [Rc<[Symbol]>; 2],
    pub(crate) is_active: bool,
    pub(super) page: Option<BoxNode>,
    /// The routine saved the last page, and output nothing.
    is_holding_page: bool,
}

impl State {
    pub(crate) fn new() -> Self {
        Self { page_number: 1, marks: Default::default(), is_active: false, page: None, is_holding_page: false }
    }
}

pub(super) fn feed(tex: &mut Tex, list: &mut VList) -> Flow {
    tex.pages.add(std::mem::take(&mut list.lines));
    while let Some(contents) = tex.pages.next_page(&tex.scope.settings, &tex.fonts) {
        run(tex, contents)?;
    }
    Ok(())
}

/// The glue after the last line stays on the page, if there is room for it.
pub(super) fn eject(tex: &mut Tex, list: &mut VList) -> Flow {
    feed(tex, list)?;
    let glue = std::mem::take(&mut list.glue);
    list.begin_page();
    if tex.pages.is_empty() {
        return Ok(());
    }
    let mut contents = tex.pages.rest(&tex.scope.settings);
    let extent = Extent::of_all(contents.nodes.iter().chain(&glue), Axis::Vertical, &tex.fonts);
    if extent.excess(contents.height.0.into()).is_none() {
        contents.nodes.splice(contents.text_end..contents.text_end, glue);
    }
    run(tex, contents)
}

/// A routine that sets several pages side by side is given empty ones until it outputs those that it has saved.
pub(super) fn finish(tex: &mut Tex, list: &mut VList) -> Flow {
    while !list.lines.is_empty() || !tex.pages.is_empty() || tex.pages.has_waiting() {
        list.glue = vec![fill(GlueOrigin::Explicit, tex.input.position)];
        eject(tex, list)?;
    }
    for _ in 0..tex.saved_boxes.len() {
        if tex.output.is_holding_page {
            run(
                tex,
                Contents { nodes: Vec::new(), text_end: 0, height: tex.scope.settings[Length::VSize], marks: None },
            )?;
        }
    }
    Ok(())
}

fn run(tex: &mut Tex, contents: Contents) -> Flow {
    let first_box = contents.nodes.iter().find(|node| matches!(node, Node::Box(_)));
    let span = first_box.map_or(tex.input.position, Node::span);
    let page = pack::vertical(contents.nodes, Size::NATURAL, MAX_DEPTH, span).node;
    let page = warnings::fit(tex, page, Size::Exactly(contents.height), Setting::Page);
    let state = &mut tex.output;
    state.marks = contents.marks.unwrap_or_else(|| [state.marks[1].clone(), state.marks[1].clone()]);
    (state.page, state.is_active) = (Some(page), true);
    let (number, routine) = (state.page_number, tex.scope.settings.output.clone());
    let result = enclosed(tex, &routine, span, |tex| {
        let mut list = VList::keeping_skips();
        vertical::build(tex, &mut list, Owner::Box)?;
        close_simple(tex)?;
        tex.scope.keep_definitions();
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
fn ship(tex: &mut Tex, root: BoxNode, number: i32) {
    let mut page = Page::default();
    (page.root, page.counts[0], page.fonts) = (Arc::new(root), number, tex.fonts.for_page());
    (page.h_offset, page.v_offset) = (scan::points(-72.0), scan::points(-72.0));
    (page.magnification, page.date) = (1000, tex.now);
    tex.log.note_page(number);
    tex.host.ship(page);
}
