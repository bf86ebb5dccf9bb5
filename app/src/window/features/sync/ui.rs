//! The highlight, the cursor's mark, Ctrl-click, and the dialog for the editor's command.

use eframe::egui::{CursorIcon, Event, Id, InputState, Key, Margin, Rect, RichText, TextEdit, TextStyle, Ui, Vec2};

use super::{Action, Editor, State};
use crate::window::{
    document::DocumentView,
    widgets::{dialog, fade, field::text_field, page_on_screen::PageOnScreen, theme::Palette},
};

const CURSOR_BAR: Vec2 = Vec2::new(4.0, 18.0);
const DIALOG_WIDTH: f32 = 480.0;

const PRESETS: [(&str, &str); 3] = [
    ("VS Code", if cfg!(windows) { "code.cmd -g %f:%l:%c" } else { "code -g %f:%l:%c" }),
    ("gVim", "gvim --remote-silent '+call setcursorcharpos(%l,%c)' %f"),
    ("Emacs", "emacsclient -n +%l:%c %f"),
];

impl State {
    pub fn dialog(&self, ui: &Ui) -> Vec<Action> {
        let mut actions: Vec<Action> = Vec::new();
        if let Some(draft) = &self.draft {
            let is_closed: bool = dialog::show(ui, "Editor", DIALOG_WIDTH, |ui: &mut Ui| ask(ui, draft, &mut actions));
            actions.extend(is_closed.then_some(Action::CloseDialog));
        }
        actions
    }

    /// A highlight begins with the first frame that has a view to scroll, so a hidden window keeps it for later.
    pub fn time_highlight(&self, ui: &Ui, view: DocumentView) -> Option<Action> {
        let now: f64 = ui.input(|input| input.time);
        let Some(since) = self.highlight.as_ref()?.since else {
            return (view.viewport.size.y > 0.0).then_some(Action::BeginHighlight(now));
        };
        fade::has_ended(ui, since).then_some(Action::EndHighlight)
    }

    /// As a highlight does, it waits for a view with pages in it.
    pub fn follow_cursor(&self, view: DocumentView) -> Option<Action> {
        (self.is_cursor_new && view.viewport.size.y > 0.0 && !view.pages().is_empty()).then_some(Action::RevealCursor)
    }

    pub fn over_page(&self, ui: &Ui, page: &PageOnScreen) -> Option<Action> {
        paint_cursor(ui, self, page);
        paint_highlight(ui, self, page);
        let point_pt: [f64; 2] = page.pointer_pt().filter(|_| ui.input(has_control))?;
        ui.ctx().set_cursor_icon(CursorIcon::PointingHand);
        let action: Action = if page.is_outdated { Action::ClickOutdated } else { Action::Click(page.index, point_pt) };
        page.response.clicked().then_some(action)
    }
}

/// In a slow frame, the key may have come up again after the click.
fn has_control(input: &InputState) -> bool {
    let is_with_click = |event: &Event| matches!(event, Event::PointerButton { modifiers, .. } if modifiers.command);
    input.modifiers.command || input.events.iter().any(is_with_click)
}

/// A bar at the paper's edge, beside the line that the editor's cursor is in.
fn paint_cursor(ui: &Ui, state: &State, page: &PageOnScreen) {
    let on_page = state.cursor.as_ref().filter(|region| region.page == page.index && !state.settings.ignore_cursor);
    let Some(&rect_pt) = on_page.and_then(|region| region.rects_pt.first()) else { return };
    let (palette, middle): (&Palette, f32) = (Palette::of(ui), page.on_screen(rect_pt).center().y);
    let left: f32 = page.rect.left().max(page.painter.clip_rect().left());
    let bar: Rect = Rect::from_min_size([left, middle - CURSOR_BAR.y / 2.0].into(), CURSOR_BAR);
    page.painter.rect_filled(bar, 2, if state.unclosed.is_some() { palette.weak } else { palette.accent });
}

fn paint_highlight(ui: &Ui, state: &State, page: &PageOnScreen) {
    let Some(highlight) = state.highlight.as_ref().filter(|shown| shown.region.page == page.index) else { return };
    let Some(since) = highlight.since else { return };
    let colour = Palette::of(ui).accent.gamma_multiply(0.3 * fade::opacity(ui, since));
    for &rect_pt in &highlight.region.rects_pt {
        page.painter.rect_filled(page.on_screen(rect_pt).expand(3.0), 3, colour);
    }
}

fn ask(ui: &mut Ui, draft: &str, actions: &mut Vec<Action>) {
    let palette = Palette::of(ui);
    ui.label("The command that opens your editor");
    let mut text = draft.to_owned();
    let field: TextEdit = text_field(ui, Id::unique("editor command"), &mut text, Margin::same(8));
    let field: TextEdit = field.font(TextStyle::Monospace).desired_width(f32::INFINITY);
    let field = ui.add(field).accessible_name("Editor command");
    let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
    if ui.memory(|memory| memory.focused().is_none()) {
        field.request_focus();
    }
    let fault = Editor::parse(&text).err().filter(|_| !text.trim().is_empty());
    ui.label(match &fault {
        Some(fault) => RichText::new(format!("This cannot be run: {fault}.")).small().color(palette.error),
        None => RichText::new("%f stands for the file, %l for the line and %c for the column.").small().weak(),
    });
    let presets = |ui: &mut Ui| {
        for (name, command) in PRESETS {
            if ui.button(name).on_hover_text(command).clicked() {
                text = command.to_owned();
            }
        }
    };
    let answer: Option<bool> =
        dialog::buttons(ui, "Save", fault.as_ref().map(|_| "The command cannot be run."), presets);
    actions.extend((text != draft).then_some(Action::Type(text)));
    let answer: Option<bool> = answer.or((is_entered && fault.is_none()).then_some(true));
    actions.extend(answer.map(|is_yes: bool| if is_yes { Action::SaveEditor } else { Action::CloseDialog }));
}
