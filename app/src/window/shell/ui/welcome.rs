//! The start page.

use eframe::egui::{Button, Image, Rect, RichText, TextureId, Ui, UiBuilder, pos2, vec2};

use crate::window::{
    shell::{
        command::Command,
        model::{Action, Model},
        settings::RecentFile,
    },
    widgets::{paths, theme::Palette},
};

const WIDTH: f32 = 432.0;
const ROW_HEIGHT: f32 = 32.0;
/// Of all that stands above the recent files.
const HEAD_HEIGHT: f32 = 216.0;
const MAX_RECENT: usize = 8;

pub fn show(ui: &mut Ui, model: &Model, logo: TextureId, actions: &mut Vec<Action>) {
    let space = ui.max_rect().shrink(16.0);
    let fitting = ((space.height() - HEAD_HEIGHT) / ROW_HEIGHT) as usize;
    let recent = &model.settings.recent[..model.settings.recent.len().min(fitting).min(MAX_RECENT)];
    let height = HEAD_HEIGHT + recent.len() as f32 * ROW_HEIGHT;
    let corner = pos2(space.center().x - WIDTH / 2.0, space.top() + (space.height() - height).max(0.0) * 0.42);
    let mut ui = ui.new_child(UiBuilder::new().max_rect(Rect::from_min_size(corner.round(), vec2(WIDTH, height))));
    ui.spacing_mut().item_spacing = vec2(8.0, 0.0);
    heading(&mut ui, logo);
    ui.add_space(28.0);
    buttons(&mut ui, model, actions);
    ui.add_space(12.0);
    ui.label(RichText::new("Or drop a .tex, .dvi or .xdv file on this window.").small().weak());
    if !recent.is_empty() {
        ui.add_space(28.0);
        recent_files(&mut ui, recent, actions);
    }
}

fn heading(ui: &mut Ui, logo: TextureId) {
    ui.horizontal(|ui| {
        ui.add(Image::new((logo, vec2(64.0, 64.0))).alt_text("Quoin’s icon"));
        ui.add_space(8.0);
        ui.vertical(|ui| {
            ui.add_space(2.0);
            ui.heading("Quoin");
            ui.add_space(4.0);
            ui.label(RichText::new("Save in your editor, and the page has already changed.").weak());
        });
    });
}

fn buttons(ui: &mut Ui, model: &Model, actions: &mut Vec<Action>) {
    let palette = Palette::of(ui);
    let open = Button::new(RichText::new(Command::Open.label()).color(palette.on_accent)).fill(palette.accent);
    let examples =
        [(Command::OpenTour.label(), Command::OpenTour), ("LaTeX Example".into(), Command::OpenLatexExample)];
    let examples = examples.into_iter().filter(|(_, command)| model.allows(*command));
    let examples = examples.map(|(label, command)| (Button::new(label).stroke((1.0, palette.line)), command));
    let buttons: Vec<_> = [(open, Command::Open)].into_iter().chain(examples).collect();
    let width = (WIDTH + 8.0) / buttons.len() as f32 - 8.0;
    ui.horizontal(|ui| {
        for (button, command) in buttons {
            if ui.add_sized([width.floor(), 36.0], button).clicked() {
                actions.push(command.into());
            }
        }
    });
}

fn recent_files(ui: &mut Ui, recent: &[RecentFile], actions: &mut Vec<Action>) {
    ui.label(RichText::new("Recent").small().weak());
    ui.add(eframe::egui::Separator::default().spacing(13.0));
    // The names line up with the text above, and the highlight reaches beyond them.
    let rows = ui.available_rect_before_wrap().expand2(vec2(ui.spacing().button_padding.x, 0.0));
    let mut ui = ui.new_child(UiBuilder::new().max_rect(rows));
    for RecentFile { path, .. } in recent {
        let folder = RichText::new(paths::short_folder(path)).small().weak();
        let row = Button::new(paths::name(path)).right_text(folder).frame_when_inactive(false).truncate();
        if ui.add(row.min_size(vec2(rows.width(), ROW_HEIGHT))).on_hover_text(paths::full(path)).clicked() {
            actions.push(Action::Open(path.clone()));
        }
    }
}
