//! Finds the figures that cannot be drawn, and the first of each kind of special that is not.

use quoin_boxes::{Axis, BoxNode, Node, Span, WhatsitKind};
use quoin_render::{Problem, SpecialRole};
use rustc_hash::FxHashSet;

use super::{Gallery, Showing};
use crate::{
    Diagnostic, Kind, Page, Sources, latex,
    tools::{self, Unconverted},
    tree::{Sheet, walk},
};

/// A box's path and rectangle.
type Room = (Vec<u32>, [f64; 4]);

pub(crate) struct Flaw {
    kind: Kind,
    problem: Problem,
    role: SpecialRole,
    page_index: usize,
}

/// `None` if it was cancelled. A figure is reported on each page that shows it.
pub(crate) fn review<'a>(pages: impl Iterator<Item = &'a Showing>, gallery: &mut Gallery) -> Option<Vec<Flaw>> {
    let (mut flaws, mut kinds) = (Vec::new(), FxHashSet::default());
    for (page_index, role) in pages.enumerate().flat_map(|(index, page)| page.roles.iter().map(move |it| (index, it))) {
        let (kind, problem) = match role {
            SpecialRole::Undrawn { kind, .. } if !kinds.insert(kind) => continue,
            SpecialRole::Undrawn { problem, .. } => (Kind::UndrawnSpecial, problem.clone()),
            SpecialRole::Figure { name, page } => match try_figure(name, *page, gallery)? {
                Ok(()) => continue,
                Err((kind, reason)) => (kind, Problem::Figure { name: name.clone(), reason }),
            },
        };
        flaws.push(Flaw { kind, problem, role: role.clone(), page_index });
    }
    Some(flaws)
}

/// `None` if it was cancelled.
fn try_figure(name: &str, page: u32, gallery: &mut Gallery) -> Option<Result<(), (Kind, String)>> {
    let bad = |reason: String| (Kind::BadFigure, reason);
    if gallery.surroundings.is_cancelled() {
        return None;
    }
    let figure = match gallery.figure(name.as_ref()) {
        Ok(figure) => figure,
        Err(reason) => return Some(Err(bad(reason))),
    };
    let checked = figure.check(page).map_err(|error| error.to_string());
    if checked.is_err() || !figure.is_eps() || figure.conversion.is_some() {
        return Some(checked.and(figure.conversion.clone().unwrap_or(Ok(()))).map_err(bad));
    }
    let eps = figure.bytes.clone();
    let conversion = match tools::eps_to_pdf(&eps, &mut || gallery.surroundings.is_cancelled()) {
        Err(Unconverted::Cancelled) => return None,
        Err(cause @ Unconverted::NotInstalled) => return Some(Err((Kind::MissingTool, cause.reason()))),
        outcome => outcome.map(drop).map_err(|cause| cause.reason()),
    };
    if let Ok(figure) = gallery.figure(name.as_ref()) {
        figure.conversion = Some(conversion.clone());
    }
    Some(conversion.map_err(bad))
}

impl Flaw {
    pub fn resolve(self, pages: &[Page], sources: &Sources) -> Diagnostic {
        let (span, room) = pages[self.page_index].boxes.as_ref().and_then(|boxes| self.origin(boxes)).unzip();
        let name = if let SpecialRole::Figure { name, .. } = &self.role { Some(name.as_str()) } else { None };
        let place = span.and_then(|span| sources.place(latex::place_of_special(sources, span, name)?));
        let bare = Diagnostic::new(self.kind, self.problem.to_string());
        let (path, rect_pt) = room.flatten().filter(|_| name.is_some()).unzip();
        Diagnostic { place, end: place, page: Some(self.page_index + 1), path, rect_pt, ..bare }
    }

    /// A special has no size. Its room is the innermost hbox around it that has an area, but none inside a
    /// transformation, since those are not drawn where TeX put them.
    fn origin(&self, page: &quoin_boxes::Page) -> Option<(Span, Option<Room>)> {
        let mut origin = None;
        // The boxes around the present one, outermost first, each with whether it transforms what it holds.
        let mut around: Vec<(Room, Axis, bool)> = Vec::new();
        walk::boxes(page, |found, path, frame| {
            if origin.is_some() {
                return;
            }
            around.retain(|((outer, _), ..)| path.starts_with(outer));
            let transforms = specials(found).any(|(_, text)| SpecialRole::begins_transformation(text));
            around.push(((path.to_vec(), Sheet::of(page).rect_pt(frame)), found.axis, transforms));
            let special = specials(found).find(|(_, text)| SpecialRole::of(text).as_ref() == Some(&self.role));
            origin = special.map(|(span, _)| {
                let end = around.iter().position(|&(.., transforms)| transforms).map_or(around.len(), |at| at + 1);
                let mut rooms = around.drain(..end).rev().filter(|(_, axis, _)| *axis == Axis::Horizontal);
                (span, rooms.find(|((_, [.., width, height]), ..)| *width > 0.0 && *height > 0.0).map(|it| it.0))
            });
        });
        origin
    }
}

fn specials(found: &BoxNode) -> impl Iterator<Item = (Span, &[u8])> {
    found.children.iter().filter_map(|node| {
        let Node::Whatsit(whatsit) = node else { return None };
        let WhatsitKind::Special(special) = &whatsit.kind else { return None };
        Some((node.span(), &special.text[..]))
    })
}
