//! A part of a page, as a page of its own.
//!
//! It keeps the page's coordinates, to which patterns are tied, and only its bounds change. Text and rules outside them
//! are left out, so that whoever gets a formula does not get the rest of the page. A drawing is kept whole.

use std::mem;

use kurbo::Rect;
use quoin_scene::{
    Ink, InkSpace, Navigation, Object, RunGlyph, Scene, ScenePart, Shape,
    units::{BIG_POINTS_PER_INCH, POINTS_PER_INCH, paper_bounds},
};

/// In ems, how far a glyph may reach from its origin: leftwards, upwards, rightwards and, as a large delimiter, downwards.
const GLYPH_REACH: [f64; 4] = [0.5, 1.0, 1.5, 3.0];

/// In big points, upwards from the paper's bottom left corner.
pub fn bounds(scene: &Scene, region_pt: [f64; 4]) -> Rect {
    let [left, top, width, height]: [f64; 4] = region_pt.map(|pt: f64| pt * BIG_POINTS_PER_INCH / POINTS_PER_INCH);
    let top: f64 = paper_bounds(scene.paper).y1 - top;
    Rect::new(left, top - height, left + width, top).abs()
}

pub fn cut_out(mut scene: Scene, region_pt: [f64; 4]) -> Scene {
    let (bounds, space): (Rect, InkSpace) = (bounds(&scene, region_pt), scene.grid.on_paper(scene.paper));
    for part in &mut scene.parts {
        if let ScenePart::Plain(inks) = part {
            inks.retain_mut(|ink: &mut Ink| keep_within(ink, bounds, space));
        }
    }
    scene.parts.retain(|part: &ScenePart| !matches!(part, ScenePart::Marker(_)));
    let rotation: u16 = mem::take(&mut scene.navigation).rotation;
    let edges: Object = Object::Array([bounds.x0, bounds.y0, bounds.x1, bounds.y1].map(Object::Number).into());
    let Navigation { rotation: kept, page_entries, .. } = &mut scene.navigation;
    *kept = rotation;
    page_entries.extend([("MediaBox".into(), edges), ("Rotate".into(), Object::Number(rotation.into()))]);
    scene
}

/// Says whether any of it is left.
fn keep_within(ink: &mut Ink, bounds: Rect, space: InkSpace) -> bool {
    match &mut ink.shape {
        Shape::Rule(rule) => space.rect(*rule).overlaps(bounds),
        Shape::Glyphs(run) => {
            let [left, up, right, down]: [f64; 4] = GLYPH_REACH.map(|ems: f64| ems * space.length(run.size));
            let origins: Rect = Rect::new(bounds.x0 - right, bounds.y0 - up, bounds.x1 + left, bounds.y1 + down);
            run.glyphs.retain(|glyph: &RunGlyph| origins.contains(space.point(glyph.origin)));
            !run.glyphs.is_empty()
        }
    }
}
