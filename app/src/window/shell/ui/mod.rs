//! Draws the model, and turns input into actions. Nothing here changes the model.

mod keys;
mod leave;
mod menus;
mod notices;
mod page_area;
mod root_question;
mod scrollbar;
mod status;
mod toolbar;
mod welcome;

use eframe::egui::{
    Align2, CentralPanel, Color32, ColorImage, Context, Frame, IconData, StrokeKind, TextStyle, TextureFilter,
    TextureHandle, TextureOptions, ThemePreference, Ui, ViewportCommand,
};

use super::{
    model::{Action, Model},
    settings::Theme,
};
use crate::window::{
    document::DocumentView,
    tiles::Tiles,
    widgets::{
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
}

impl WindowUi {
    pub fn new(ctx: &Context) -> WindowUi {
        theme::install(ctx);
        WindowUi { logo: None, title: String::new() }
    }

    pub fn show(&mut self, ui: &mut Ui, model: &Model, tiles: Option<&mut Tiles>) -> Vec<Action> {
        let mut actions: Vec<Action> = Vec::new();
        let mut open: Option<(DocumentView, &mut Tiles)> = model.view().zip(tiles);
        self.follow_window(ui.ctx(), model, &mut actions);
        keys::read(ui.ctx(), model, &mut actions);
        toolbar::show(ui, model, &mut actions);
        if let Some((view, tiles)) = &mut open {
            status::show(ui, model, view.document, &mut actions);
            panes(ui, model, *view, tiles, &mut actions);
        }
        actions.extend(root_question::show(ui, model));
        actions.extend(model.sync.dialog(ui).into_iter().map(Action::Sync));
        actions.extend(model.export.dialogs(ui, model.view()).into_iter().map(Action::Export));
        let palette: &Palette = Palette::of(ui);
        let fill: Color32 = if open.is_some() { palette.backdrop } else { palette.panel };
        CentralPanel::default().frame(Frame::new().fill(fill)).show(ui, |ui| {
            match open {
                Some((view, _)) if view.pages().is_empty() => status::instead_of_pages(ui, view.document),
                Some((view, tiles)) => page_area::show(ui, model, view, tiles, &mut actions),
                None => welcome::show(ui, model, self.logo(ui.ctx()), &mut actions),
            }
            notices::show(ui, model, &mut actions);
            leave::show(ui, model, &mut actions);
            accept_drop(ui, &mut actions);
        });
        if ui.ctx().text_edit_focused() != model.is_typing {
            actions.push(Action::Typing(!model.is_typing));
        }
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
        let size: [f32; 2] = ctx.viewport_rect().size().round().into();
        let fills_screen =
            ctx.input(|input| [input.viewport().maximized, input.viewport().fullscreen].contains(&Some(true)));
        if size != preferences.window_size && !fills_screen {
            actions.push(Action::ResizeWindow(size));
        }
    }
}

/// Each pane takes its room from what those before it have left.
fn panes(ui: &mut Ui, model: &Model, view: DocumentView, tiles: &mut Tiles, actions: &mut Vec<Action>) {
    actions.extend(model.inspector.pane(ui, view).into_iter().map(Action::Inspector));
    actions.extend(model.problems.pane(ui, view, tiles).into_iter().map(Action::Problems));
    actions.extend(model.navigation.pane(ui, view).into_iter().map(Action::Navigation));
    actions.extend(model.reading.panes(ui, view, tiles).into_iter().map(Action::Reading));
    actions.extend(model.sync.follow_cursor(view).map(Action::Sync));
    actions.extend(model.sync.time_highlight(ui, view).map(Action::Sync));
}

fn accept_drop(ui: &Ui, actions: &mut Vec<Action>) {
    let dropped = ui.input(|input| input.raw.dropped_files.first().map(|file| file.path().to_owned()));
    actions.extend(dropped.map(Action::Open));
    if ui.input(|input| !input.raw.hovered_files.is_empty()) {
        let (palette, target) = (Palette::of(ui), ui.max_rect().shrink(8.0));
        ui.painter().rect(target, RADIUS, palette.panel.gamma_multiply(0.9), (2.0, palette.accent), StrokeKind::Inside);
        let font = TextStyle::Heading.resolve(ui.style());
        ui.painter().text(target.center(), Align2::CENTER_CENTER, "Drop to open", font, palette.text);
    }
}
