//! Draws the model, and turns input into actions. Nothing here changes the model.

mod key_list;
mod keys;
mod leave;
mod manual;
mod markdown;
mod menus;
mod notices;
mod page_area;
mod palette;
mod placed_page;
mod root_question;
mod scrollbar;
mod settings;
mod sidebars;
mod status;
mod tab_strip;
mod toolbar;
mod welcome;

use eframe::egui::{
    Align2, CentralPanel, Color32, ColorImage, Context, Frame, IconData, Rect, Response, StrokeKind, TextStyle,
    TextureFilter, TextureHandle, TextureOptions, ThemePreference, Ui, ViewportCommand,
};
pub use tab_strip::TabTitle;

use super::{
    model::{Action, Dialog, Model},
    settings::Theme,
};
use crate::window::{
    document::DocumentView,
    features::navigation::LinkUse,
    tiles::Tiles,
    widgets::{
        page_on_screen::PageOnScreen,
        paths,
        theme::{self, Palette, RADIUS},
    },
};

pub fn icon() -> IconData {
    eframe::icon_data::from_png_bytes(quoin_assets::ICON_PNG).unwrap_or_default()
}

/// What drawing keeps from one frame to the next.
pub struct WindowUi {
    logo: Option<TextureHandle>,
    title: String,
    /// Whether the window fills the screen: as the model last wanted, and as the system last said.
    full_screen: [bool; 2],
    /// During a talk: the number of a monitor that the window is not on, if there is one.
    pub other_screen: Option<Option<usize>>,
}

impl WindowUi {
    pub fn new(ctx: &Context) -> WindowUi {
        theme::install(ctx);
        WindowUi { logo: None, title: String::new(), full_screen: [false; 2], other_screen: None }
    }

    /// `tabs` comes with the number of the one whose model this is.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        model: &Model,
        tabs: (&[TabTitle], usize),
        tiles: Option<&mut Tiles>,
    ) -> Vec<Action> {
        let mut actions: Vec<Action> = Vec::new();
        let mut open: Option<(DocumentView, &mut Tiles)> = model.view().zip(tiles);
        self.follow_window(ui.ctx(), model, &mut actions);
        model.view().into_iter().for_each(|view: DocumentView| keep_time(ui, model, view, &mut actions));
        if let Some((view, tiles)) =
            open.as_mut().filter(|(view, _)| model.presenting.is_on() && !view.pages().is_empty())
        {
            talk(ui, model, *view, self.other_screen.flatten(), tiles, &mut actions);
            ring_focus(ui);
            return actions;
        }
        keys::read(ui.ctx(), model, &mut actions);
        toolbar::show(ui, model, &mut actions);
        if !model.is_bare() {
            tab_strip::show(ui, tabs, &mut actions);
            model.document.iter().for_each(|document| status::show(ui, model, document, &mut actions));
        }
        if let Some((view, tiles)) = &mut open {
            panes(ui, model, *view, tiles, &mut actions);
        }
        dialogs(ui, model, &mut actions);
        let palette: &Palette = Palette::of(ui);
        let fill: Color32 = if open.is_some() { palette.backdrop } else { palette.panel };
        CentralPanel::default().frame(Frame::new().fill(fill)).show(ui, |ui| {
            let area: Rect = ui.max_rect();
            match open {
                Some((view, _)) if view.pages().is_empty() => status::instead_of_pages(ui, view.document),
                Some((view, tiles)) => page_area::show(ui, model, view, tiles, &mut actions),
                None => welcome::show(ui, model, self.logo(ui.ctx()), &mut actions),
            }
            notices::show(ui, area, model, &mut actions);
            leave::show(ui, area, model, &mut actions);
            accept_drop(ui, area, &mut actions);
        });
        if ui.ctx().text_edit_focused() != model.is_typing {
            actions.insert(0, Action::Typing(!model.is_typing));
        }
        ring_focus(ui);
        actions
    }

    fn logo(&mut self, ctx: &Context) -> eframe::egui::TextureId {
        let options = TextureOptions::LINEAR.with_mipmap_mode(Some(TextureFilter::Linear));
        self.logo.get_or_insert_with(|| ctx.load_texture("logo", ColorImage::from(icon()), options)).id()
    }

    /// Keeps the system's window and the model in step.
    fn follow_window(&mut self, ctx: &Context, model: &Model, actions: &mut Vec<Action>) {
        let preferences = &model.settings.preferences;
        ctx.set_theme(match preferences.theme {
            Theme::System => ThemePreference::System,
            Theme::Light => ThemePreference::Light,
            Theme::Dark => ThemePreference::Dark,
        });
        let name = model.document.as_ref().map(|document| paths::name(&document.path));
        let title = name.map_or("Quoin".to_owned(), |name| format!("{name} — Quoin"));
        if title != self.title {
            ctx.send_viewport_cmd(ViewportCommand::Title(title.clone()));
            self.title = title;
        }
        self.follow_full_screen(ctx, model, actions);
        let size: [f32; 2] = ctx.viewport_rect().size().round().into();
        let fills_screen =
            ctx.input(|input| [input.viewport().maximized, input.viewport().fullscreen].contains(&Some(true)));
        if size != preferences.window_size && !fills_screen {
            actions.push(Action::ResizeWindow(size));
        }
    }

    /// The system answers some frames later, and has buttons of its own for this.
    fn follow_full_screen(&mut self, ctx: &Context, model: &Model, actions: &mut Vec<Action>) {
        let wanted: bool = model.is_full_screen || model.presenting.fills_screen();
        let actual: bool = ctx.input(|input| input.viewport().fullscreen == Some(true));
        let [was_wanted, was_actual]: [bool; 2] = std::mem::replace(&mut self.full_screen, [wanted, actual]);
        if wanted != was_wanted {
            ctx.send_viewport_cmd(ViewportCommand::Fullscreen(wanted));
        } else if actual != was_actual && actual != wanted {
            actions.push(Action::FillsScreen(actual));
        }
    }
}

fn talk(
    ui: &mut Ui,
    model: &Model,
    view: DocumentView,
    screen: Option<usize>,
    tiles: &mut Tiles,
    actions: &mut Vec<Action>,
) {
    let mut follow_links = |ui: &Ui, slide: &PageOnScreen| {
        let followed: Option<Action> =
            model.navigation.over_page(ui, view, slide, LinkUse::Presenting).map(Action::Navigation);
        let is_taken: bool = followed.is_some();
        actions.extend(followed);
        is_taken
    };
    let own = model.presenting.show(ui, view, screen, tiles, &mut follow_links);
    actions.extend(own.into_iter().map(Action::Presenting));
}

fn dialogs(ui: &Ui, model: &Model, actions: &mut Vec<Action>) {
    match &model.dialog {
        Some(Dialog::Palette(typed, row)) => palette::show(ui, model, typed, *row, actions),
        Some(Dialog::Keys) => key_list::show(ui, model, actions),
        Some(Dialog::Manual(chapter, heading)) => manual::show(ui, chapter, heading.as_deref(), actions),
        Some(Dialog::Settings) => settings::show(ui, model, actions),
        None => {}
    }
    actions.extend(root_question::show(ui, model));
    actions.extend(model.sync.dialog(ui).into_iter().map(Action::Sync));
    actions.extend(model.export.dialogs(ui, model.view()).into_iter().map(Action::Export));
    actions.extend(model.printing.dialog(ui, model.view()).into_iter().map(Action::Printing));
    actions.extend(model.reading.word_count(ui).map(Action::Reading));
}

/// Shows where the keyboard is. A text field has an outline of its own.
fn ring_focus(ui: &Ui) {
    let focus: Option<Response> = ui.memory(|memory| memory.focused()).and_then(|id| ui.ctx().read_response(id));
    if let Some(Response { layer_id, interact_rect, .. }) = focus.filter(|_| !ui.ctx().text_edit_focused()) {
        ui.ctx().layer_painter(layer_id).rect_stroke(
            interact_rect,
            RADIUS,
            (1.5, Palette::of(ui).accent),
            StrokeKind::Inside,
        );
    }
}

/// For what waits for a frame, or fades.
fn keep_time(ui: &Ui, model: &Model, view: DocumentView, actions: &mut Vec<Action>) {
    actions.extend(model.changes.time_light(ui).map(Action::Changes));
    actions.extend(model.sync.follow_cursor(view).map(Action::Sync));
    actions.extend(model.sync.time_highlight(ui, view).map(Action::Sync));
}

/// Each pane takes its room from what those before it have left.
fn panes(ui: &mut Ui, model: &Model, view: DocumentView, tiles: &mut Tiles, actions: &mut Vec<Action>) {
    actions.extend(model.inspector.pane(ui, view, model.is_compact()).into_iter().map(Action::Inspector));
    actions.extend(model.problems.pane(ui, view, tiles).into_iter().map(Action::Problems));
    if !model.has_drawers() {
        sidebars::show(ui, model, view, tiles, actions);
    }
    actions.extend(model.reading.search_bar(ui).into_iter().map(Action::Reading));
    actions.extend(model.measuring.bar(ui).into_iter().map(Action::Measuring));
    if model.has_drawers() {
        sidebars::show(ui, model, view, tiles, actions);
    }
}

fn accept_drop(ui: &Ui, area: Rect, actions: &mut Vec<Action>) {
    ui.input(|input| actions.extend(input.raw.dropped_files.iter().map(|file| Action::Open(file.path().to_owned()))));
    if ui.input(|input| !input.raw.hovered_files.is_empty()) {
        let (palette, target) = (Palette::of(ui), area.shrink(8.0));
        ui.painter().rect(target, RADIUS, palette.panel.gamma_multiply(0.9), (2.0, palette.accent), StrokeKind::Inside);
        let font = TextStyle::Heading.resolve(ui.style());
        ui.painter().text(target.center(), Align2::CENTER_CENTER, "Drop to open", font, palette.text);
    }
}
