//! Finds the figures that cannot be drawn, and the first of each kind of special that is not.

use quoin_boxes::{Axis, BoxNode, Node, Span, WhatsitKind};
use quoin_compose::{PageTransforms, SpecialRole};
use quoin_project::tools::{self, ConversionError};
use quoin_scene::Problem;
use rustc_hash::FxHashSet;

use super::{FigureReader, ShownPage};
use crate::{
    Diagnostic, Kind, Page, Sources,
    tree::{
        PaperScale,
        walk::{self, VisitedBox},
    },
};

/// A box's path and rectangle.
type BoxPlace = (Vec<u32>, [f64; 4]);

/// A special that cannot be drawn, before its place is known.
pub(crate) struct BadSpecial {
    kind: Kind,
    problem: Problem,
    role: SpecialRole,
    page_index: usize,
}

/// `None` if it was cancelled. A figure is reported on each page that shows it.
pub(crate) fn review<'a>(
    pages: impl Iterator<Item = &'a ShownPage>,
    reader: &mut FigureReader,
) -> Option<Vec<BadSpecial>> {
    let (mut bad_specials, mut kinds) = (Vec::new(), FxHashSet::default());
    for (page_index, role) in pages.enumerate().flat_map(|(index, page)| page.roles.iter().map(move |it| (index, it))) {
        let (kind, problem) = match role {
            SpecialRole::Undrawn { kind, .. } if !kinds.insert(kind) => continue,
            SpecialRole::Undrawn { problem, .. } => (Kind::UndrawnSpecial, problem.clone()),
            SpecialRole::Figure { name, page } => match try_figure(name, *page, reader)? {
                Ok(()) => continue,
                Err((kind, reason)) => (kind, Problem::Figure { name: name.clone(), reason }),
            },
        };
        bad_specials.push(BadSpecial { kind, problem, role: role.clone(), page_index });
    }
    Some(bad_specials)
}

/// `None` if it was cancelled.
fn try_figure(name: &str, page: u32, reader: &mut FigureReader) -> Option<Result<(), (Kind, String)>> {
    let bad = |reason: String| (Kind::BadFigure, reason);
    if reader.host.is_cancelled() {
        return None;
    }
    let figure = match reader.figure(name.as_ref()) {
        Ok(figure) => figure,
        Err(reason) => return Some(Err(bad(reason))),
    };
    let checked = figure.check(page).map_err(|error| error.to_string());
    if checked.is_err() || !figure.is_eps() || figure.conversion.is_some() {
        return Some(checked.and(figure.conversion.clone().unwrap_or(Ok(()))).map_err(bad));
    }
    let eps: Vec<u8> = match quoin_figures::eps_on_its_own_page(&figure.bytes) {
        Ok(eps) => eps,
        Err(error) => return Some(Err(bad(error.to_string()))),
    };
    let conversion = match tools::eps_to_pdf(&eps, &mut || reader.host.is_cancelled()) {
        Err(ConversionError::Cancelled) => return None,
        Err(cause @ ConversionError::NotInstalled) => return Some(Err((Kind::MissingTool, cause.reason()))),
        outcome => outcome.map(drop).map_err(|cause| cause.reason()),
    };
    if let Ok(figure) = reader.figure(name.as_ref()) {
        figure.conversion = Some(conversion.clone());
    }
    Some(conversion.map_err(bad))
}

impl BadSpecial {
    pub fn resolve(self, pages: &[Page], sources: &Sources) -> Diagnostic {
        let (span, room) = pages[self.page_index].boxes.as_ref().and_then(|boxes| self.origin(boxes)).unzip();
        let name = if let SpecialRole::Figure { name, .. } = &self.role { Some(name.as_str()) } else { None };
        let place = span.and_then(|span| sources.place(quoin_advice::place_of_special(sources, span, name)?));
        let bare = Diagnostic::new(self.kind, self.problem.to_string());
        let (path, rect_pt) = room.flatten().filter(|_| name.is_some()).unzip();
        Diagnostic { place, end: place, page: Some(self.page_index + 1), path, rect_pt, ..bare }
    }

    /// A special has no size. Its room is the innermost hbox around it that has an area, but none inside a
    /// transformation, since those have the figure's natural size.
    fn origin(&self, page: &quoin_boxes::Page) -> Option<(Span, Option<BoxPlace>)> {
        let (mut origin, transforms) = (None, PageTransforms::of(page));
        // Outermost first, ending with the present one.
        let mut around: Vec<EnclosingBox> = Vec::new();
        walk::boxes(page, |VisitedBox { node, path, depth, frame }| {
            if origin.is_some() {
                return;
            }
            around.truncate(depth);
            around.push(EnclosingBox {
                path_length: path.len(),
                rect_pt: PaperScale::of(page).drawn_rect_pt(frame, transforms.at(path)),
                axis: node.axis,
                transforms: specials(node).any(|(_, text)| SpecialRole::begins_transformation(text)),
            });
            let special = specials(node).find(|(_, text)| SpecialRole::of(text).as_ref() == Some(&self.role));
            origin = special.map(|(span, _)| {
                let end = around.iter().position(|outer| outer.transforms).map_or(around.len(), |at| at + 1);
                let room = around[..end].iter().rfind(|outer| outer.is_hbox_with_area());
                (span, room.map(|room| (path[..room.path_length].to_vec(), room.rect_pt)))
            });
        });
        origin
    }
}

/// A box on the way to a special.
struct EnclosingBox {
    /// Its path is this much of the special's.
    path_length: usize,
    rect_pt: [f64; 4],
    axis: Axis,
    transforms: bool,
}

impl EnclosingBox {
    fn is_hbox_with_area(&self) -> bool {
        let [.., width, height] = self.rect_pt;
        self.axis == Axis::Horizontal && width > 0.0 && height > 0.0
    }
}

fn specials(found: &BoxNode) -> impl Iterator<Item = (Span, &[u8])> {
    found.children.iter().filter_map(|node| {
        let Node::Whatsit(whatsit) = node else { return None };
        let WhatsitKind::Special(special) = &whatsit.kind else { return None };
        Some((node.span(), &special.text[..]))
    })
}
