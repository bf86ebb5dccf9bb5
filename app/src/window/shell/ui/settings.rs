//! The dialog for settings. Each change holds at once.

use eframe::egui::{Button, Label, RichText, Sides, Stroke, Ui, style::Widgets};

use crate::window::{
    features::{changes, sync},
    shell::{
        command::Command,
        menus::{SWITCHES, THEMES},
        model::{Action, Model},
    },
    widgets::{dialog, theme::Palette},
};

const WIDTH: f32 = 460.0;

pub fn show(ui: &Ui, model: &Model, actions: &mut Vec<Action>) {
    let body = |ui: &mut Ui| _ = dialog::scroll_area(ui, 0.0).show(ui, |ui: &mut Ui| choices(ui, model, actions));
    let is_closed: bool = dialog::show(ui, "Settings", WIDTH, body);
    actions.extend(is_closed.then_some(Action::Dialog(None)));
}

fn choices(ui: &mut Ui, model: &Model, actions: &mut Vec<Action>) {
    (ui.spacing_mut().item_spacing.y, ui.spacing_mut().icon_spacing) = (2.0, 8.0);
    ui.horizontal(|ui: &mut Ui| {
        let chosen = THEMES
            .into_iter()
            .filter(|&theme: &Command| ui.add(Button::selectable(model.is_on(theme), theme.label())).clicked());
        actions.extend(chosen.map(Action::Command));
    });
    for (name, commands) in SWITCHES {
        heading(ui, name);
        for &command in commands {
            let switch = |ui: &mut Ui| checkbox(ui, model.is_on(command), command.label());
            let remark =
                |ui: &mut Ui| _ = ui.add(Label::new(RichText::new(remark_on(command)).small().weak()).truncate());
            actions.extend(Sides::new().shrink_right().show(ui, switch, remark).0.then_some(Action::Command(command)));
        }
    }
    heading(ui, "Editor");
    let command: &str = Some(model.sync.editor_command()).filter(|it: &&str| !it.is_empty()).unwrap_or("None is set.");
    let shown = |ui: &mut Ui| _ = ui.add(Label::new(RichText::new(command).monospace()).truncate());
    if Sides::new()
        .shrink_left()
        .show(ui, shown, |ui: &mut Ui| ui.button("Change…").accessible_name("Change the editor").clicked())
        .1
    {
        actions.push(Command::Sync(sync::Command::ChooseEditor).into());
    }
}

/// Says whether it was clicked.
fn checkbox(ui: &mut Ui, mut is_on: bool, name: String) -> bool {
    let outline: Stroke = Stroke::new(1.0, Palette::of(ui).weak);
    let Widgets { inactive, hovered, active, .. } = &mut ui.visuals_mut().widgets;
    [inactive, hovered, active].into_iter().for_each(|it| (it.bg_stroke, it.corner_radius) = (outline, 3.into()));
    ui.checkbox(&mut is_on, name).clicked()
}

fn heading(ui: &mut Ui, name: &str) {
    ui.add(eframe::egui::Separator::default().spacing(14.0));
    ui.label(RichText::new(name).small().weak());
}

fn remark_on(command: Command) -> &'static str {
    match command {
        Command::ToggleDarkPages => "Light text on dark paper",
        Command::ToggleSpread => "Side by side, as in a book",
        Command::ToggleCrop => "The text fills the window",
        Command::TogglePopups => "Point at one to see its target",
        Command::Changes(changes::Command::ToggleFollowing) => "When an edit moves it",
        Command::Changes(changes::Command::ToggleShowing) => "Lit, and on the scroll bar",
        Command::Sync(_) => "Go to each edit",
        Command::ToggleVimKeys => "j, k, gg, G, / and more",
        _ => "",
    }
}
