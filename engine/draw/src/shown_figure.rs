//! A figure as the screen shows it.
//!
//! Its picture is kept apart from the drawings that show it, so it outlasts edits to its page. A drawing has only a
//! stand-in for it.

use std::sync::Arc;

use kurbo::{Affine, Rect};
use quoin_figures::{FigureCache, PlacedFigure};
use quoin_graphics::{Element, Graphic, Picture};
use quoin_scene::FigureUse;

pub struct ShownFigure {
    pub placed: PlacedFigure,
    pub picture: Arc<Picture>,
}

/// All that a drawing knows of one of its figures.
#[derive(PartialEq)]
pub struct FigurePlace {
    pub matrix: Affine,
    pub visible: Rect,
}

impl ShownFigure {
    pub fn new(request: &FigureUse, figures: &mut FigureCache) -> ShownFigure {
        let placed: PlacedFigure = figures.place(request);
        match placed.figure.picture() {
            Ok(picture) => ShownFigure { placed, picture },
            Err(error) => {
                let placed: PlacedFigure = PlacedFigure::frame(request, placed.figure.bounds(), error.to_string());
                ShownFigure { picture: placed.figure.picture().unwrap_or_default(), placed }
            }
        }
    }

    pub fn place(&self) -> FigurePlace {
        let bounds: Rect = self.placed.figure.bounds();
        FigurePlace {
            matrix: self.placed.matrix,
            visible: self.placed.clip.map_or(bounds, |clip: Rect| clip.intersect(bounds)),
        }
    }
}

/// Where a drawing's figures can be seen. Frames that stand for figures do not count.
pub fn figure_bounds(drawing: &Picture, figures: &[ShownFigure]) -> Vec<Rect> {
    let mut found: Vec<Rect> = Vec::new();
    if figures.is_empty() {
        return found;
    }
    let mut pending: Vec<(&Element, Rect)> =
        drawing.elements.iter().rev().map(|element| (element, element.bounds)).collect();
    while let Some((element, visible)) = pending.pop() {
        match &element.graphic {
            Graphic::StandIn { index, .. } if figures.get(*index).is_some_and(|it| it.placed.problem.is_none()) => {
                found.push(visible);
            }
            Graphic::Clip { elements, .. } | Graphic::Group { elements, .. } | Graphic::Composited { elements, .. } => {
                pending.extend(elements.iter().rev().map(|inner| (inner, inner.bounds.intersect(visible))));
            }
            _ => {}
        }
    }
    found
}
