//! Selecting text with the pointer, and copying it.

use std::ops::Range;

use eframe::egui::{Color32, CursorIcon, PointerButton, Pos2, Response, Ui};
use quoin_dvi::Page;
use quoin_render::PageText;

use super::{reader::Job, texts, tint};
use crate::window::{
    model::{self, Model, xy},
    ui::PageView,
};

const ON_LIGHT_PAPER: Color32 = Color32::from_rgba_premultiplied(10, 32, 66, 70);
const ON_DARK_PAPER: Color32 = Color32::from_rgba_premultiplied(36, 56, 92, 92);
/// While a drag is outside the view, the pages move by this many times the distance each second.
const SCROLL_RATE: f32 = 12.0;

/// A position between two characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Caret {
    page: usize,
    position: usize,
}

#[derive(Debug, Default)]
pub struct Selection {
    /// Where it began and where it ends, each with the content of its page then.
    ends: Option<[(Caret, u64); 2]>,
    /// The button went down on text, and is still down.
    pub is_held: bool,
}

#[derive(Debug)]
pub enum Action {
    Set(Caret, Caret),
    Hold,
    Release,
    Clear,
}

impl From<Action> for model::Action {
    fn from(action: Action) -> model::Action {
        super::Action::Select(action).into()
    }
}

impl Selection {
    /// `None` if nothing is selected.
    pub fn range(&self) -> Option<Range<Caret>> {
        let [(anchor, _), (head, _)] = self.ends?;
        (anchor != head).then(|| anchor.min(head)..anchor.max(head))
    }

    pub fn touches(&self, page: usize) -> bool {
        self.is_held || self.on_page(page).is_some()
    }

    fn on_page(&self, page: usize) -> Option<Range<usize>> {
        let Range { start, end } = self.range().filter(|range| (range.start.page..=range.end.page).contains(&page))?;
        Some(
            if start.page == page { start.position } else { 0 }..if end.page == page {
                end.position
            } else {
                usize::MAX
            },
        )
    }
}

fn pages(model: &Model) -> &[Page] {
    model.document.as_ref().map_or(&[], |document| document.pages())
}

fn content(model: &Model, caret: Caret) -> Option<u64> {
    pages(model).get(caret.page).map(Page::content_hash)
}

pub fn apply(model: &mut Model, action: Action) {
    match action {
        Action::Set(anchor, head) => {
            let contents = content(model, anchor).zip(content(model, head));
            model.reading.selection.ends = contents.map(|(first, second)| [(anchor, first), (head, second)]);
        }
        Action::Hold => model.reading.selection.is_held = true,
        Action::Release => model.reading.selection.is_held = false,
        Action::Clear => model.reading.selection.ends = None,
    }
}

pub fn select_all(model: &mut Model) {
    let end = Caret { page: pages(model).len().saturating_sub(1), position: usize::MAX };
    apply(model, Action::Set(Caret { page: 0, position: 0 }, end));
}

/// On a changed page the same positions would be other words.
pub fn drop_if_changed(model: &mut Model) {
    let mut ends = model.reading.selection.ends.into_iter().flatten();
    if ends.any(|(caret, then)| content(model, caret) != Some(then)) {
        apply(model, Action::Clear);
    }
}

pub fn copy(model: &mut Model) {
    let Some(Range { start, end }) = model.reading.selection.range() else { return };
    let Some(pages) = pages(model).get(start.page..=end.page) else { return };
    texts::send(model, Job::Copy { pages: pages.to_vec(), start: start.position, end: end.position });
}

pub fn show(ui: &Ui, model: &Model, page: &PageView, text: &PageText, actions: &mut Vec<model::Action>) {
    let selection = &model.reading.selection;
    if let Some(range) = selection.on_page(page.index) {
        tint(page, text.rects(range), if page.dark { ON_DARK_PAPER } else { ON_LIGHT_PAPER });
    }
    if selection.is_held && page.response.dragged_by(PointerButton::Primary) {
        ui.ctx().set_cursor_icon(CursorIcon::Text);
        actions.extend(drag(model, page, text).map(Into::into));
    } else if let Some(point) = page.pointer_pt().map(narrow) {
        if text.covers(point) && !page.response.dragged() && !ui.input(|input| input.modifiers.command) {
            ui.ctx().set_cursor_icon(CursorIcon::Text);
        }
        actions.extend(press(ui, selection, page, text).into_iter().flatten().map(Into::into));
        actions.extend(repeated_click(page, text, point).map(Into::into));
    }
}

fn narrow(point: [f64; 2]) -> [f32; 2] {
    point.map(|length| length as f32)
}

fn caret_at(page: &PageView, text: &PageText, pointer: Pos2) -> Caret {
    Caret { page: page.index, position: text.position_at(narrow(page.to_pt(pointer))) }
}

/// Where the primary button went down on the desk in this frame.
fn pressed_at(ui: &Ui, desk: &Response) -> Option<Pos2> {
    let is_ours = desk.is_pointer_button_down_on() || desk.clicked();
    let (is_pressed, origin) = ui.input(|input| (input.pointer.primary_pressed(), input.pointer.press_origin()));
    origin.or(desk.interact_pointer_pos()).filter(|_| is_ours && is_pressed)
}

fn press(ui: &Ui, selection: &Selection, page: &PageView, text: &PageText) -> Option<[Action; 2]> {
    let pointer = pressed_at(ui, page.response).filter(|&pointer| text.covers(narrow(page.to_pt(pointer))))?;
    let caret = caret_at(page, text, pointer);
    let extended = selection.ends.filter(|_| ui.input(|input| input.modifiers.shift));
    Some([Action::Set(extended.map_or(caret, |[(anchor, _), _]| anchor), caret), Action::Hold])
}

fn repeated_click(page: &PageView, text: &PageText, point: [f32; 2]) -> Option<Action> {
    let range = match (page.response.triple_clicked(), page.response.double_clicked()) {
        (true, _) => text.line_at(point),
        (_, true) => text.word_at(point),
        _ => return None,
    };
    let caret = |position| Caret { page: page.index, position };
    text.covers(point).then(|| Action::Set(caret(range.start), caret(range.end)))
}

fn drag(model: &Model, page: &PageView, text: &PageText) -> Option<Action> {
    let [(anchor, _), (head, _)] = model.reading.selection.ends?;
    let pointer = page.response.rect.clamp(page.response.interact_pointer_pos()?);
    let is_beside = model.sheets().columns() == 1 && page.rect.y_range().contains(pointer.y);
    let caret = (is_beside || page.rect.contains(pointer)).then(|| caret_at(page, text, pointer))?;
    (caret != head).then_some(Action::Set(anchor, caret))
}

pub fn follow_desk(ui: &Ui, model: &Model, desk: &Response, actions: &mut Vec<model::Action>) {
    let selection = &model.reading.selection;
    let is_selecting = actions.iter().any(|action| matches!(action, model::Action::Reading(super::Action::Select(_))));
    if desk.clicked() && !selection.is_held && !is_selecting && selection.ends.is_some() {
        actions.push(Action::Clear.into());
    }
    if !selection.is_held {
        return;
    }
    // Otherwise a text field would keep the keys for copying.
    ui.memory_mut(|memory| memory.stop_text_input());
    let (is_down, seconds) = ui.input(|input| (input.pointer.primary_down(), input.stable_dt.min(0.1)));
    if !is_down {
        actions.push(Action::Release.into());
    } else if let Some(pointer) = desk.interact_pointer_pos().filter(|&pointer| !desk.rect.contains(pointer)) {
        let distance = (pointer - desk.rect.clamp(pointer)) * SCROLL_RATE * seconds;
        actions.push(model::Action::Scroll(xy(distance.x.into(), distance.y.into())));
    }
}
