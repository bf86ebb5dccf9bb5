//! Draws the model, and turns input into actions. Nothing here changes the model.

mod desk;
pub mod icons;
pub mod keys;
pub mod menus;
mod notices;
mod page_view;
pub mod paths;
mod placement;
mod scrollbar;
mod status;
pub mod theme;
mod toolbar;
mod welcome;

use eframe::egui::{
    Align2, CentralPanel, ColorImage, Context, Frame, IconData, StrokeKind, TextStyle, TextureFilter, TextureHandle,
    TextureOptions, ThemePreference, Ui, ViewportCommand,
};
pub use page_view::PageView;
pub use placement::Placement;
pub use status::counted;
use theme::{Palette, RADIUS};

use super::{
    exporting, inspector,
    model::{Action, Model},
    navigation, problems, reading,
    settings::Theme,
    sync,
    tiles::Tiles,
};

pub fn icon() -> IconData {
    eframe::icon_data::from_png_bytes(quoin_assets::ICON_PNG).unwrap_or_default()
}

/// Everything around the pages.
pub struct Chrome {
    logo: Option<TextureHandle>,
    title: String,
}

impl Chrome {
    pub fn new(ctx: &Context) -> Chrome {
        theme::install(ctx);
        Chrome { logo: None, title: String::new() }
    }

    pub fn show(&mut self, ui: &mut Ui, model: &Model, mut tiles: Option<&mut Tiles>) -> Vec<Action> {
        let mut actions = Vec::new();
        self.follow_window(ui.ctx(), model, &mut actions);
        keys::read(ui.ctx(), model, &mut actions);
        toolbar::show(ui, model, &mut actions);
        if let Some(document) = &model.document {
            status::show(ui, model, document, &mut actions);
            inspector::panes(ui, model, tiles.as_deref_mut(), &mut actions);
            problems::panes(ui, model, tiles.as_deref_mut(), &mut actions);
            navigation::panes(ui, model, &mut actions);
            reading::panes(ui, model, tiles.as_deref_mut(), &mut actions);
        }
        sync::panes(ui, model, tiles.as_deref_mut(), &mut actions);
        exporting::dialogs(ui, model, &mut actions);
        let palette = Palette::of(ui);
        let fill = if model.document.is_some() { palette.desk } else { palette.chrome };
        CentralPanel::default().frame(Frame::new().fill(fill)).show(ui, |ui| {
            match model.document.as_ref().zip(tiles) {
                Some((document, _)) if document.pages().is_empty() => status::instead_of_pages(ui, document),
                Some((document, tiles)) => desk::show(ui, model, document, tiles, &mut actions),
                None => welcome::show(ui, model, self.logo(ui.ctx()), &mut actions),
            }
            notices::show(ui, model, &mut actions);
            accept_drop(ui, &mut actions);
        });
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

fn accept_drop(ui: &Ui, actions: &mut Vec<Action>) {
    let dropped = ui.input(|input| input.raw.dropped_files.first().map(|file| file.path().to_owned()));
    actions.extend(dropped.map(Action::Open));
    if ui.input(|input| !input.raw.hovered_files.is_empty()) {
        let (palette, target) = (Palette::of(ui), ui.max_rect().shrink(8.0));
        ui.painter().rect(
            target,
            RADIUS,
            palette.chrome.gamma_multiply(0.9),
            (2.0, palette.accent),
            StrokeKind::Inside,
        );
        let font = TextStyle::Heading.resolve(ui.style());
        ui.painter().text(target.center(), Align2::CENTER_CENTER, "Drop to open", font, palette.text);
    }
}
