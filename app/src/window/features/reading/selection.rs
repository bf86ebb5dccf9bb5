//! Selecting text with the pointer, and copying it.

use std::ops::Range;

use eframe::egui::{Color32, CursorIcon, PointerButton, Pos2, Response, Ui, Vec2};
use quoin_live::PageSource;
use quoin_render::PageText;

use super::{Action, tint, worker::TextSpan};
use crate::window::{
    document::{DocumentView, xy},
    widgets::page_on_screen::PageOnScreen,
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
pub struct TextSelection {
    /// Where it began and where it ends, each with the content of its page then.
    ends: Option<[(Caret, u64); 2]>,
    /// The button went down on text, and is still down.
    pub is_held: bool,
}

#[derive(Debug)]
pub enum SelectionAction {
    Set(Caret, Caret),
    Hold,
    Release,
    Clear,
}

impl TextSelection {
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

    pub fn apply(&mut self, action: SelectionAction, view: DocumentView) {
        match action {
            SelectionAction::Set(anchor, head) => {
                let contents: Option<(u64, u64)> = content(anchor, view).zip(content(head, view));
                self.ends = contents.map(|(first, second)| [(anchor, first), (head, second)]);
            }
            SelectionAction::Hold => self.is_held = true,
            SelectionAction::Release => self.is_held = false,
            SelectionAction::Clear => self.ends = None,
        }
    }

    pub fn select_all(&mut self, view: DocumentView) {
        let end: Caret = Caret { page: view.pages().len().saturating_sub(1), position: usize::MAX };
        self.apply(SelectionAction::Set(Caret { page: 0, position: 0 }, end), view);
    }

    /// On a changed page the same positions would be other words.
    pub fn drop_if_changed(&mut self, view: DocumentView) {
        self.ends.take_if(|ends| ends.iter().any(|&(caret, then)| content(caret, view) != Some(then)));
    }

    pub fn span(&self, view: DocumentView) -> Option<TextSpan> {
        let Range { start, end } = self.range()?;
        let pages: Vec<PageSource> = view.pages().get(start.page..=end.page)?.to_vec();
        Some(TextSpan { pages, start: start.position, end: end.position })
    }
}

fn content(caret: Caret, view: DocumentView) -> Option<u64> {
    view.pages().get(caret.page).map(PageSource::content_hash)
}

pub fn show(
    ui: &Ui,
    selection: &TextSelection,
    view: DocumentView,
    page: &PageOnScreen,
    text: &PageText,
) -> Vec<SelectionAction> {
    if let Some(range) = selection.on_page(page.index) {
        tint(page, text.rects(range), if page.dark { ON_DARK_PAPER } else { ON_LIGHT_PAPER });
    }
    if selection.is_held && page.response.dragged_by(PointerButton::Primary) {
        ui.ctx().set_cursor_icon(CursorIcon::Text);
        return Vec::from_iter(drag(selection, view, page, text));
    }
    let Some(point) = page.pointer_pt().map(narrow) else { return Vec::new() };
    if text.covers(point) && !page.response.dragged() && !ui.input(|input| input.modifiers.command) {
        ui.ctx().set_cursor_icon(CursorIcon::Text);
    }
    press(ui, selection, page, text).into_iter().flatten().chain(repeated_click(page, text, point)).collect()
}

fn narrow(point: [f64; 2]) -> [f32; 2] {
    point.map(|length| length as f32)
}

fn caret_at(page: &PageOnScreen, text: &PageText, pointer: Pos2) -> Caret {
    Caret { page: page.index, position: text.position_at(narrow(page.to_pt(pointer))) }
}

/// Where the primary button went down in the page area in this frame.
fn pressed_at(ui: &Ui, page_area: &Response) -> Option<Pos2> {
    let is_ours = page_area.is_pointer_button_down_on() || page_area.clicked();
    let (is_pressed, origin) = ui.input(|input| (input.pointer.primary_pressed(), input.pointer.press_origin()));
    origin.or(page_area.interact_pointer_pos()).filter(|_| is_ours && is_pressed)
}

fn press(ui: &Ui, selection: &TextSelection, page: &PageOnScreen, text: &PageText) -> Option<[SelectionAction; 2]> {
    let pointer = pressed_at(ui, page.response).filter(|&pointer| text.covers(narrow(page.to_pt(pointer))))?;
    let caret = caret_at(page, text, pointer);
    let extended = selection.ends.filter(|_| ui.input(|input| input.modifiers.shift));
    Some([SelectionAction::Set(extended.map_or(caret, |[(anchor, _), _]| anchor), caret), SelectionAction::Hold])
}

fn repeated_click(page: &PageOnScreen, text: &PageText, point: [f32; 2]) -> Option<SelectionAction> {
    let range = match (page.response.triple_clicked(), page.response.double_clicked()) {
        (true, _) => text.line_at(point),
        (_, true) => text.word_at(point),
        _ => return None,
    };
    let caret = |position| Caret { page: page.index, position };
    text.covers(point).then(|| SelectionAction::Set(caret(range.start), caret(range.end)))
}

fn drag(
    selection: &TextSelection,
    view: DocumentView,
    page: &PageOnScreen,
    text: &PageText,
) -> Option<SelectionAction> {
    let [(anchor, _), (head, _)] = selection.ends?;
    let pointer = page.response.rect.clamp(page.response.interact_pointer_pos()?);
    let is_beside = view.grid().columns() == 1 && page.rect.y_range().contains(pointer.y);
    let caret = (is_beside || page.rect.contains(pointer)).then(|| caret_at(page, text, pointer))?;
    (caret != head).then_some(SelectionAction::Set(anchor, caret))
}

pub fn follow_pointer(ui: &Ui, selection: &TextSelection, page_area: &Response) -> Option<Action> {
    if !selection.is_held {
        return (page_area.clicked() && selection.ends.is_some()).then_some(Action::Select(SelectionAction::Clear));
    }
    // Otherwise a text field would keep the keys for copying.
    ui.memory_mut(|memory| memory.stop_text_input());
    let (is_down, seconds) = ui.input(|input| (input.pointer.primary_down(), input.stable_dt.min(0.1)));
    if !is_down {
        return Some(Action::Select(SelectionAction::Release));
    }
    let pointer: Pos2 = page_area.interact_pointer_pos().filter(|&pointer| !page_area.rect.contains(pointer))?;
    let distance: Vec2 = (pointer - page_area.rect.clamp(pointer)) * SCROLL_RATE * seconds;
    Some(Action::Scroll(xy(distance.x.into(), distance.y.into())))
}
