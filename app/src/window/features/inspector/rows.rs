//! The tree's rows. Only those in view are laid out.

use eframe::egui::{
    Align, Color32, Rect, Response, Role, ScrollArea, Sense, Stroke, TextFormat, TextStyle, Ui, WidgetInfo, pos2,
    text::{LayoutJob, TextWrapping},
    vec2,
};
use quoin_live::tree::{Item, ItemKind};

use super::{
    Action,
    facts::{self, OVERFULL},
    settings::Unit,
    tree_view::TreeView,
};
use crate::window::widgets::theme::Palette;

const HEIGHT: f32 = 20.0;
const INDENT: f32 = 12.0;
/// The room for the mark that opens a row.
const GUTTER: f32 = 20.0;
/// Deeper rows push the outer levels off to the left.
const MAX_LEVELS: usize = 12;
/// A line that is worse than this shows its badness. TeX calls it loose or tight from here (TeX §817).
const DECENT_BADNESS: i32 = 12;

pub fn show(ui: &mut Ui, tree_view: &TreeView, unit: Unit, actions: &mut Vec<Action>) {
    ui.spacing_mut().item_spacing.y = 0.0;
    let mut hovered = None;
    let area = ScrollArea::vertical().id_salt("inspector rows").auto_shrink(false).animated(false);
    area.min_scrolled_height(0.0).show_rows(ui, HEIGHT, tree_view.rows.len(), |ui, range| {
        if let Some(row) = tree_view.scroll_to {
            let top = ui.cursor().top() + (row as f32 - range.start as f32) * HEIGHT;
            let target = Rect::from_x_y_ranges(ui.max_rect().x_range(), top..=top + HEIGHT);
            let is_near = ui.clip_rect().expand(2.0 * HEIGHT).contains_rect(target);
            ui.scroll_to_rect(target.expand2(vec2(0.0, HEIGHT)), (!is_near).then_some(Align::Center));
            actions.push(Action::Scrolled(row));
        }
        let rows = tree_view.rows.get(range).unwrap_or_default();
        let hidden_levels = rows.iter().map(|&(depth, _)| depth.saturating_sub(MAX_LEVELS)).max().unwrap_or(0);
        for (depth, item) in rows.iter().filter_map(|&(depth, id)| Some((depth, tree_view.tree.get(id)?))) {
            if row(ui, tree_view, item, depth.saturating_sub(hidden_levels), unit, actions).hovered() {
                hovered = Some(item.id());
            }
        }
    });
    if hovered != tree_view.hovered {
        actions.push(Action::Hover(hovered));
    }
}

fn row(ui: &mut Ui, tree_view: &TreeView, item: Item, level: usize, unit: Unit, actions: &mut Vec<Action>) -> Response {
    let (palette, summary) = (Palette::of(ui), facts::summary(item, unit));
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), HEIGHT), Sense::CLICK);
    let is_selected = tree_view.selected().is_some_and(|selected| selected.id() == item.id());
    let name = facts::name(item);
    response.widget_info(|| WidgetInfo::selected(Role::TreeItem, true, is_selected, format!("{name} {summary}")));
    if is_selected || response.hovered() {
        ui.painter().rect_filled(rect, 0, if is_selected { ui.visuals().selection.bg_fill } else { palette.hover });
    }
    let left = rect.left() + 4.0 + level as f32 * INDENT;
    let can_open = tree_view.can_open(item);
    if can_open {
        let centre = pos2(left + GUTTER / 2.0, rect.center().y);
        let points = [vec2(-1.75, -3.5), vec2(1.75, 0.0), vec2(-1.75, 3.5)];
        let points = points.map(|point| centre + if tree_view.is_open(item.id()) { point.yx() } else { point });
        ui.painter().line(points.into(), Stroke::new(1.3, palette.weak));
    }
    let right = badge(ui, item, rect.right() - 12.0, rect.center().y);
    let mut job = LayoutJob::default();
    let format = |colour| TextFormat::simple(TextStyle::Monospace.resolve(ui.style()), colour);
    let (name_colour, summary_colour) = colours(item, palette);
    job.append(name, 0.0, format(name_colour));
    job.append(&summary, 8.0, format(summary_colour));
    job.wrap = TextWrapping::truncate_at_width(right - left - GUTTER);
    let galley = ui.painter().layout_job(job);
    ui.painter().galley(pos2(left + GUTTER, rect.center().y - galley.size().y / 2.0), galley, palette.text);

    let is_on_mark = response.interact_pointer_pos().is_some_and(|pointer| pointer.x < left + GUTTER);
    if can_open && (response.double_clicked() || response.clicked() && is_on_mark) {
        actions.push(Action::Toggle(item.id()));
    } else if response.clicked() {
        actions.push(Action::Select(item.id()));
    }
    response
}

fn colours(item: Item, palette: &Palette) -> (Color32, Color32) {
    match item.kind() {
        ItemKind::Hbox | ItemKind::Vbox | ItemKind::Rule | ItemKind::Image | ItemKind::Form => {
            (palette.accent, palette.text)
        }
        ItemKind::Word | ItemKind::Character | ItemKind::Ligature => (palette.weak, palette.text),
        ItemKind::Glue | ItemKind::Leaders | ItemKind::Kern => (palette.good, palette.weak),
        _ => (palette.warning, palette.weak),
    }
}

/// Shows a box's badness, if it is notable, up to `right`. Returns where the room for text ends.
fn badge(ui: &Ui, item: Item, right: f32, middle: f32) -> f32 {
    let Some(found) = item.as_box().filter(|found| found.badness > DECENT_BADNESS) else { return right };
    let palette = Palette::of(ui);
    let (text, colour) = match found.badness {
        OVERFULL.. => ("overfull".to_owned(), palette.error),
        badness => (format!("b={badness}"), if found.id.is_some() { palette.warning } else { palette.weak }),
    };
    let galley = ui.painter().layout_no_wrap(text, TextStyle::Monospace.resolve(ui.style()), colour);
    let corner = pos2(right - galley.size().x, middle - galley.size().y / 2.0);
    ui.painter().galley(corner, galley, colour);
    corner.x - 8.0
}
