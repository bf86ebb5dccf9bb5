//! The row of open documents. It is shown only if there are several.

use std::path::{Path, PathBuf};

use eframe::egui::{Align, Button, Frame, Layout, Panel, Response, RichText, Ui, vec2};

use crate::window::{
    shell::model::{Action, Model},
    widgets::{
        icons::Icon,
        paths,
        theme::{Palette, RADIUS, SMALL_CONTROL_HEIGHT, STATUS_HEIGHT},
    },
};

const MAX_WIDTH: f32 = 220.0;

pub struct TabTitle {
    path: Option<PathBuf>,
    has_errors: bool,
}

impl TabTitle {
    pub fn of(model: &Model) -> TabTitle {
        let has_errors: bool =
            model.document.as_ref().is_some_and(|it| it.report.errors > 0 || it.first_stale().is_some());
        TabTitle { path: model.document.as_ref().map(|document| document.path.clone()), has_errors }
    }

    /// Many documents are called `main.tex`, and then the folder tells them apart.
    fn name(&self, all: &[TabTitle]) -> String {
        let Some(path) = &self.path else { return "Quoin".into() };
        let namesakes: usize = all
            .iter()
            .filter(|it: &&TabTitle| it.path.as_deref().and_then(Path::file_name) == path.file_name())
            .count();
        match path.parent().filter(|_| namesakes > 1) {
            Some(folder) => format!("{}/{}", paths::name(folder), paths::name(path)),
            None => paths::name(path),
        }
    }
}

pub fn show(ui: &mut Ui, (tabs, active): (&[TabTitle], usize), actions: &mut Vec<Action>) {
    if tabs.len() < 2 {
        return;
    }
    let palette: &Palette = Palette::of(ui);
    Panel::top("tabs").exact_size(STATUS_HEIGHT).resizable(false).frame(palette.bar()).show(ui, |ui: &mut Ui| {
        let width: f32 = (ui.available_width() / tabs.len() as f32 - ui.spacing().item_spacing.x).min(MAX_WIDTH);
        ui.spacing_mut().interact_size = vec2(0.0, SMALL_CONTROL_HEIGHT);
        ui.horizontal_centered(|ui: &mut Ui| {
            for (index, tab) in tabs.iter().enumerate() {
                let frame: Frame = Frame::new().corner_radius(RADIUS);
                let frame: Frame = if index == active {
                    frame.fill(palette.pressed)
                } else {
                    frame.fill(palette.hover.gamma_multiply(0.5))
                };
                let contents = |ui: &mut Ui| {
                    frame.show(ui, |ui: &mut Ui| entry(ui, tab, tab.name(tabs), index, index == active)).inner
                };
                let size = vec2(width, SMALL_CONTROL_HEIGHT);
                actions.extend(ui.allocate_ui_with_layout(size, Layout::right_to_left(Align::Center), contents).inner);
            }
        });
    });
}

/// From the right.
fn entry(ui: &mut Ui, tab: &TabTitle, name: String, index: usize, is_active: bool) -> Option<Action> {
    ui.spacing_mut().item_spacing.x = 0.0;
    let is_closed: bool = Icon::Cross.button(ui, &format!("Close {name}")).clicked();
    let palette: &Palette = Palette::of(ui);
    let text: RichText = RichText::new(&name).small().color(match (tab.has_errors, is_active) {
        (true, _) => palette.error,
        (_, true) => palette.text,
        _ => palette.weak,
    });
    let button: Button = Button::new(text).frame_when_inactive(false).truncate().min_size(ui.available_size());
    let button: Response = ui.with_layout(Layout::left_to_right(Align::Center), |ui: &mut Ui| ui.add(button)).inner;
    let button: Response = button
        .accessible_name(format!("Show {name}"))
        .on_hover_text(tab.path.as_deref().map(paths::full).unwrap_or(name));
    (is_closed || button.middle_clicked())
        .then_some(Action::CloseTab(index))
        .or(button.clicked().then_some(Action::ShowTab(index)))
}
