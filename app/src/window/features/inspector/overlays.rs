//! What the inspector draws over a page.

use std::sync::Arc;

use eframe::egui::{Color32, Pos2, Rect, Shape, Stroke, StrokeKind, TextStyle, Ui, pos2, vec2};
use quoin_boxes::{GlueOrder, GlueSign, Node, Scaled};
use quoin_live::tree::{Item, ItemKind, Tree};

use super::{
    Action, State,
    facts::{self, OVERFULL},
    settings::{Overlay, Unit},
    tree_view::{TreeSource, TreeView},
};
use crate::window::{
    document::DocumentView,
    widgets::{page_on_screen::PageOnScreen, theme::Palette},
};

// These show on white paper and on dark.
const BLUE: Color32 = Color32::from_rgb(0x33, 0x7a, 0xe6);
const PURPLE: Color32 = Color32::from_rgb(0x9b, 0x59, 0xd9);
const GREEN: Color32 = Color32::from_rgb(0x1f, 0xa8, 0x6b);
const ORANGE: Color32 = Color32::from_rgb(0xf0, 0x8c, 0x1a);
const RED: Color32 = Color32::from_rgb(0xe5, 0x3e, 0x3e);
const GREY: Color32 = Color32::from_rgb(0x8a, 0x92, 0x9e);

/// For one page in one frame. A page of text has a tenth of this.
const MAX_ITEMS: usize = 100_000;
/// What has no size is drawn this wide.
const HAIR: f32 = 1.5;

impl State {
    /// `problem_box` is the path of the box on this page that is highlighted as a problem.
    pub fn over_page(
        &self,
        ui: &Ui,
        view: DocumentView,
        page: &PageOnScreen,
        problem_box: Option<&[u32]>,
    ) -> Option<Action> {
        if !self.settings.open || page.is_outdated {
            return None;
        }
        let tree: Arc<Tree> = self.trees.get(page.index, view)?;
        if !self.settings.overlays.is_empty() {
            paint(page, &tree, &self.settings.overlays);
        }
        let tree_view: Option<&TreeView> =
            self.tree_view.as_ref().filter(|shown| shown.source == TreeSource::Page(page.index));
        if let Some(item) = tree_view.and_then(TreeView::selected) {
            mark_surroundings(page, item);
            // Blue under a problem's amber would muddy it.
            if problem_box != Some(&item.path()) {
                mark_selected(page, item);
            }
        }
        let is_picking: bool = ui.input(|input| input.modifiers.is_none()) && !page.response.dragged();
        let pointer: Option<[f64; 2]> = page.pointer_pt().filter(|_| is_picking);
        let under_pointer: Option<Item> = pointer.and_then(|point| tree.hit(point));
        if let Some(item) = under_pointer.or_else(|| tree_view?.tree.get(tree_view?.hovered?)) {
            mark_hovered(ui, page, item, self.settings.unit);
        }
        let pick: Action = Action::Pick { page: page.index, item: under_pointer.map(Item::id) };
        (pointer.is_some() && page.response.clicked()).then_some(pick)
    }
}

fn paint(page: &PageOnScreen, tree: &Tree, overlays: &[Overlay]) {
    let view = page.painter.clip_rect();
    let ([x0, y0], [x1, y1]) = (page.to_pt(view.min), page.to_pt(view.max));
    let items = tree.within([x0.min(x1), y0.min(y1), (x1 - x0).abs(), (y1 - y0).abs()]).take(MAX_ITEMS);
    let shapes = items.flat_map(|item| overlays.iter().filter_map(move |&overlay| shape(page, item, overlay)));
    page.painter.extend(shapes.collect::<Vec<_>>());
}

fn shape(page: &PageOnScreen, item: Item, overlay: Overlay) -> Option<Shape> {
    let fill =
        |colour: Color32, opacity| Some(Shape::rect_filled(area(page, item)?, 0, colour.gamma_multiply(opacity)));
    match (overlay, item.node()) {
        (Overlay::Boxes, Node::Box(_)) => {
            let colour = if item.kind() == ItemKind::Hbox { BLUE } else { PURPLE };
            Some(Shape::rect_stroke(area(page, item)?, 0, (1.0, colour.gamma_multiply(0.55)), StrokeKind::Inside))
        }
        (Overlay::Baselines, _) if item.kind() == ItemKind::Hbox => baseline(page, item, RED.gamma_multiply(0.6)),
        (Overlay::Glue, node) => {
            let (natural, set) = (node.as_glue()?.width, item.length().filter(|set| !set.is_zero())?);
            let (list, colour) = (item.list()?, if set > natural { GREEN } else { ORANGE });
            let strain = if list.glue.order == GlueOrder::Finite { list.glue.ratio.abs().min(1.0) as f32 } else { 0.0 };
            if set == natural { fill(GREY, 0.14) } else { fill(colour, 0.16 + 0.44 * strain) }
        }
        (Overlay::Kerns, Node::Kern(kern)) => fill(if kern.width < Scaled::ZERO { RED } else { PURPLE }, 0.55),
        (Overlay::Penalties, Node::Penalty(penalty)) => fill(if penalty.value > 0 { RED } else { GREEN }, 0.7),
        (Overlay::Badness, Node::Box(found)) if found.badness > 0 && item.kind() == ItemKind::Hbox => {
            // Badness is the cube of how far the glue has changed.
            let opacity = 0.04 + 0.18 * (found.badness as f32 / 100.0).cbrt().min(2.0);
            let colour = if found.glue.sign == GlueSign::Shrinking { ORANGE } else { GREEN };
            fill(if found.badness >= OVERFULL { RED } else { colour }, opacity)
        }
        _ => None,
    }
}

fn area(page: &PageOnScreen, item: Item) -> Option<Rect> {
    let rect = page.on_screen(item.area_pt()?);
    Some(Rect::from_center_size(rect.center(), rect.size().max(vec2(HAIR, HAIR))))
}

fn baseline(page: &PageOnScreen, item: Item, colour: Color32) -> Option<Shape> {
    let ends: [Pos2; 2] = item.baseline_pt()?.map(|end: [f64; 2]| page.point(end));
    Some(Shape::line_segment(ends, Stroke::new(1.0, colour)))
}

/// A faint outline of the box around the item.
fn mark_surroundings(page: &PageOnScreen, item: Item) {
    if let Some(around) = item.parent().and_then(|parent| area(page, parent)) {
        page.painter.rect_stroke(around, 0, (1.0, BLUE.gamma_multiply(0.3)), StrokeKind::Outside);
    }
}

fn mark_selected(page: &PageOnScreen, item: Item) {
    let Some(rect) = area(page, item) else { return };
    let opacity = if item.kind() == ItemKind::Vbox { 0.04 } else { 0.12 };
    page.painter.rect(rect, 0, BLUE.gamma_multiply(opacity), (1.5, BLUE), StrokeKind::Outside);
    if item.as_box().is_some() {
        page.painter.extend(baseline(page, item, BLUE.gamma_multiply(0.5)));
    }
}

/// With a tag that gives its kind and size.
fn mark_hovered(ui: &Ui, page: &PageOnScreen, item: Item, unit: Unit) {
    let view = page.painter.clip_rect();
    let Some(rect) = area(page, item).filter(|rect| rect.intersects(view)) else { return };
    page.painter.rect(rect, 0, BLUE.gamma_multiply(0.18), (1.0, BLUE), StrokeKind::Outside);
    let size =
        if item.kind() == ItemKind::Penalty { facts::summary(item, unit) } else { facts::dimensions(item, unit) };
    let (palette, font) = (Palette::of(ui), TextStyle::Monospace.resolve(ui.style()));
    let galley = page.painter.layout_no_wrap(format!("{} {size}", facts::name(item)), font, palette.on_accent);
    let size = galley.size() + vec2(12.0, 6.0);
    let above = rect.top() - size.y - 4.0;
    let top = if above >= view.top() { above } else { (rect.bottom() + 4.0).min(view.bottom() - size.y - 4.0) };
    let tag = Rect::from_min_size(pos2(rect.left().min(view.right() - size.x).max(view.left()), top), size);
    page.painter.rect_filled(tag, 4, palette.accent);
    page.painter.galley(tag.min + vec2(6.0, 3.0), galley, palette.on_accent);
}
