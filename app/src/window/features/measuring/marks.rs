//! What the tools draw on a page, and the drag that places one.

use eframe::egui::{
    Align2, Color32, CursorIcon, PointerButton, Pos2, Rect, Role, Sense, StrokeKind, TextStyle, Ui, Vec2, WidgetInfo,
    vec2,
};
use quoin_boxes::units::POINTS_PER_INCH;
use quoin_live::tree::BoxRole;

use super::{Action, Block, State, Stroke, Tool, bar};
use crate::window::{
    document::DocumentView,
    widgets::{page_on_screen::PageOnScreen, theme::Palette, units::Unit},
};

const TICK: f32 = 6.0;
/// A margin that is narrower than this on the screen gets no label.
const LEAST_LABELLED: f32 = 28.0;

impl State {
    pub fn over_page(&self, ui: &Ui, view: DocumentView, page: &PageOnScreen) -> Vec<Action> {
        let mut actions: Vec<Action> = Vec::new();
        match self.blocks.get(&page.index) {
            _ if !self.settings.margins || page.is_outdated => {}
            Some(blocks) => blocks.iter().for_each(|block: &Block| outline(ui, view, page, *block, self.settings.unit)),
            None => actions.push(Action::WantBlocks(page.index)),
        }
        let Some(tool) = self.tool else { return actions };
        if let Some(stroke) = self.stroke.filter(|stroke: &Stroke| stroke.page == page.index) {
            paint(ui, page, stroke, tool, self.settings.unit);
        }
        // A drag that starts off the paper must not go on from the old stroke.
        if page.response.drag_started_by(PointerButton::Primary) {
            actions.extend(self.stroke.filter(|it: &Stroke| it.page == page.index).map(|_| Action::Erase(page.index)));
        }
        if page.response.hovered() {
            ui.ctx().set_cursor_icon(CursorIcon::Crosshair);
        }
        actions.extend(self.drag(ui, page, tool).filter(|it: &Stroke| Some(*it) != self.stroke).map(Action::Draw));
        actions
    }

    fn drag(&self, ui: &Ui, page: &PageOnScreen, tool: Tool) -> Option<Stroke> {
        let pointer: Pos2 =
            page.response.interact_pointer_pos().filter(|_| page.response.dragged_by(PointerButton::Primary))?;
        // The pages may scroll during the drag, so its start is kept in the page's terms.
        let from: [f64; 2] = match page.response.drag_started() {
            true => {
                page.to_pt(ui.input(|input| input.pointer.press_origin()).filter(|it: &Pos2| page.rect.contains(*it))?)
            }
            false => self.stroke.filter(|stroke: &Stroke| stroke.page == page.index)?.ends[0],
        };
        let mut to: [f64; 2] = page.to_pt(page.rect.clamp(pointer));
        if tool == Tool::Ruler && ui.input(|input| input.modifiers.shift) {
            let lesser: usize = usize::from((to[0] - from[0]).abs() > (to[1] - from[1]).abs());
            to[lesser] = from[lesser];
        }
        Some(Stroke { page: page.index, ends: [from, to] })
    }
}

fn paint(ui: &Ui, page: &PageOnScreen, stroke: Stroke, tool: Tool, unit: Unit) {
    let colour: Color32 = Palette::on_paper(page.dark).accent;
    if tool == Tool::Region {
        page.painter.rect(
            page.on_screen(stroke.rect_pt()),
            0,
            colour.gamma_multiply(0.1),
            (1.5, colour),
            StrokeKind::Outside,
        );
        return;
    }
    let ends: [Pos2; 2] = stroke.ends.map(|end: [f64; 2]| page.point(end));
    let tick: Vec2 = (ends[1] - ends[0]).normalized().rot90() * TICK;
    for line in [ends, [ends[0] - tick, ends[0] + tick], [ends[1] - tick, ends[1] + tick]] {
        page.painter.line_segment(line, (1.5, colour));
    }
    let away: Vec2 = vec2(tick.x * 7.0, tick.y * 2.6) * if tick.y > 0.0 { -1.0 } else { 1.0 };
    tag(ui, page, ends[0].lerp(ends[1], 0.5) + away, bar::length(stroke, unit));
}

fn outline(ui: &Ui, view: DocumentView, page: &PageOnScreen, (role, rect_pt): Block, unit: Unit) {
    let colour: Color32 =
        Palette::on_paper(page.dark).accent.gamma_multiply(if role == BoxRole::Body { 0.8 } else { 0.4 });
    let rect: Rect = page.on_screen(rect_pt);
    page.painter.rect_stroke(rect, 0, (1.0, colour), StrokeKind::Outside);
    if role != BoxRole::Body {
        return;
    }
    let [left, top, width, height]: [f64; 4] = rect_pt;
    let [right, bottom]: [f64; 2] = view.document.sizes().of(page.index).map(|inches: f64| inches * POINTS_PER_INCH);
    // Clear of the middle, where a page has its number.
    let [x, y]: [f64; 2] = [left + width * 0.25, top + height * 0.25];
    let margins: [[[f64; 2]; 2]; 4] = [
        [[0.0, y], [left, y]],
        [[left + width, y], [right, y]],
        [[x, 0.0], [x, top]],
        [[x, top + height], [x, bottom]],
    ];
    for ends in margins {
        let line: [Pos2; 2] = ends.map(|end: [f64; 2]| page.rect.clamp(page.point(end)));
        if line[0].distance(line[1]) >= LEAST_LABELLED {
            page.painter.line_segment(line, (1.0, colour.gamma_multiply(0.5)));
            tag(ui, page, line[0].lerp(line[1], 0.5), bar::length(Stroke { page: page.index, ends }, unit));
        }
    }
    let size: String = format!("{} × {}", unit.rounded(width, 2), unit.rounded(height, 2));
    tag(ui, page, page.point([left + width * 0.72, top]), size);
}

/// A screen reader can read it too.
fn tag(ui: &Ui, page: &PageOnScreen, centre: Pos2, text: String) {
    let palette: &Palette = Palette::on_paper(page.dark);
    let galley = page.painter.layout_no_wrap(text.clone(), TextStyle::Small.resolve(ui.style()), palette.on_accent);
    let rect: Rect = Align2::CENTER_CENTER.anchor_size(centre.round(), galley.size() + vec2(10.0, 4.0));
    if page.painter.clip_rect().intersects(rect) {
        let id = ui.scope_id().with(("tag", [centre.x, centre.y].map(f32::to_bits)));
        ui.interact(rect, id, Sense::hover()).widget_info(|| WidgetInfo::labeled(Role::Label, true, &text));
        page.painter.rect_filled(rect, 4, palette.accent);
        page.painter.galley(rect.min + vec2(5.0, 2.0), galley, palette.on_accent);
    }
}
