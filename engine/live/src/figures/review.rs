//! Finds the figures that cannot be drawn, and the first of each kind of special that is not.

use quoin_boxes::{Node, Span, WhatsitKind};
use quoin_render::{Problem, SpecialRole};
use rustc_hash::FxHashSet;

use super::{Gallery, Showing};
use crate::{
    Diagnostic, Kind, Page, Sources, latex,
    tools::{self, Unconverted},
    tree::walk,
};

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
        let span = pages[self.page_index].boxes.as_ref().and_then(|boxes| self.origin(boxes));
        let name = if let SpecialRole::Figure { name, .. } = &self.role { Some(name.as_str()) } else { None };
        let place = span.and_then(|span| sources.place(latex::place_of_special(sources, span, name)?));
        let bare = Diagnostic::new(self.kind, self.problem.to_string());
        Diagnostic { place, end: place, page: Some(self.page_index + 1), ..bare }
    }

    fn origin(&self, page: &quoin_boxes::Page) -> Option<Span> {
        let mut origin = None;
        walk::boxes(page, |found, _, _| {
            origin = origin.or_else(|| found.children.iter().find(|node| self.is_from(node)).map(Node::span));
        });
        origin
    }

    fn is_from(&self, node: &Node) -> bool {
        let Node::Whatsit(whatsit) = node else { return false };
        let WhatsitKind::Special(special) = &whatsit.kind else { return false };
        SpecialRole::of(&special.text).as_ref() == Some(&self.role)
    }
}
