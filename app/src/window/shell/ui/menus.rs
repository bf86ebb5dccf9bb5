//! The menus.

use eframe::egui::{Atom, Button, RichText, Ui, containers::menu, pos2, vec2};
use quoin_live::Program;

use crate::window::{
    document::Zoom,
    features::{inspector, navigation, problems, reading, sync},
    shell::{
        command::{Command, KEYS},
        model::{Action, Model},
        settings::Theme,
    },
    widgets::{icons::Icon, keys::describe_keys, menu::drop_down, paths, theme::Palette},
};

const MAX_WIDTH: f32 = 420.0;
const RECENT_SHOWN: usize = 10;
/// Room for the tick, which every entry leaves so that the names line up.
const GUTTER: f32 = 16.0;

const FILE: &[&[Command]] =
    &[&[Command::Export], &[Command::Reload, Command::Stop, Command::CopyPath], &[Command::Close, Command::Quit]];
const VIEW: &[&[Command]] = &[
    &[Command::ZoomIn, Command::ZoomOut],
    &[
        Command::Zoom(Zoom::Automatic),
        Command::Zoom(Zoom::Scale(1.0)),
        Command::Zoom(Zoom::FitWidth),
        Command::Zoom(Zoom::FitPage),
    ],
    &[
        Command::ToggleSpread,
        Command::Problems(problems::Command::Toggle),
        Command::Problems(problems::Command::ToggleLog),
    ],
    &[Command::Theme(Theme::System), Command::Theme(Theme::Light), Command::Theme(Theme::Dark)],
    &[Command::ToggleDarkPages],
];
const GO: &[&[Command]] = &[
    &[
        Command::Navigation(navigation::Command::Back),
        Command::Navigation(navigation::Command::Forward),
        Command::Navigation(navigation::Command::ToggleContents),
    ],
    &[Command::PreviousPage, Command::NextPage],
    &[Command::ScreenUp, Command::ScreenDown],
    &[Command::FirstPage, Command::LastPage, Command::AskForPage],
];

pub fn show(ui: &mut Ui, model: &Model, actions: &mut Vec<Action>) {
    drop_down(ui, Button::new("File"), |ui| {
        entry(ui, model, Command::Open, actions);
        menu::SubMenuButton::new((gutter(), "Open Recent")).ui(ui, |ui| recent(ui, model, actions));
        entry(ui, model, Command::OpenTour, actions);
        entry(ui, model, Command::OpenLatexExample, actions);
        separator(ui);
        entry(ui, model, Command::ChooseRoot, actions);
        menu::SubMenuButton::new((gutter(), "Typeset As")).ui(ui, |ui| programs(ui, model, actions));
        entry(ui, model, Command::ToggleCommands, actions);
        groups(ui, model, FILE, actions);
    });
    drop_down(ui, Button::new("View"), |ui| groups(ui, model, VIEW, actions));
    drop_down(ui, Button::new("Go"), |ui| {
        groups(ui, model, GO, actions);
        separator(ui);
        feature(ui, model, problems::MENU, Command::Problems, actions);
    });
    drop_down(ui, Button::new("Tools"), |ui| {
        feature(ui, model, reading::MENU, Command::Reading, actions);
        separator(ui);
        feature(ui, model, sync::MENU, Command::Sync, actions);
    });
    drop_down(ui, Button::new("Inspect"), |ui| feature(ui, model, inspector::MENU, Command::Inspector, actions));
}

pub fn programs(ui: &mut Ui, model: &Model, actions: &mut Vec<Action>) {
    let named: [Command; Program::ALL.len()] = Program::ALL.map(|program: Program| Command::Program(Some(program)));
    groups(ui, model, &[&[Command::Program(None)], &named], actions);
}

fn feature<C: Copy>(ui: &mut Ui, model: &Model, menu: &[&[C]], wrap: fn(C) -> Command, actions: &mut Vec<Action>) {
    let commands: Vec<Vec<Command>> = menu.iter().map(|group| group.iter().copied().map(wrap).collect()).collect();
    groups(ui, model, &commands.iter().map(Vec::as_slice).collect::<Vec<_>>(), actions);
}

pub fn groups(ui: &mut Ui, model: &Model, groups: &[&[Command]], actions: &mut Vec<Action>) {
    for (index, group) in groups.iter().enumerate() {
        if index > 0 {
            separator(ui);
        }
        group.iter().for_each(|&command| entry(ui, model, command, actions));
    }
}

fn separator(ui: &mut Ui) {
    ui.add(eframe::egui::Separator::default().spacing(9.0));
}

fn gutter() -> Atom<'static> {
    Atom { size: Some(vec2(GUTTER, 0.0)), ..Atom::default() }
}

fn entry(ui: &mut Ui, model: &Model, command: Command, actions: &mut Vec<Action>) {
    let keys = describe_keys(ui.ctx(), &KEYS, command);
    let button = Button::new((gutter(), command.label())).shortcut_text(keys);
    let response = ui.add_enabled(model.allows(command), button).accessible_name(command.label());
    if model.is_on(command) {
        let centre = pos2(response.rect.left() + GUTTER - 2.0, response.rect.center().y);
        Icon::Check.paint(ui.painter(), centre, Palette::of(ui).accent);
    }
    if response.clicked() {
        actions.push(command.into());
    }
}

fn recent(ui: &mut Ui, model: &Model, actions: &mut Vec<Action>) {
    ui.set_max_width(MAX_WIDTH);
    for recent in model.settings.recent.iter().take(RECENT_SHOWN) {
        let folder = RichText::new(paths::short_folder(&recent.path)).weak().small();
        let button = Button::new((gutter(), paths::name(&recent.path))).right_text(folder).truncate();
        if ui.add(button).clicked() {
            actions.push(Action::Open(recent.path.clone()));
        }
    }
    if !model.settings.recent.is_empty() {
        separator(ui);
    }
    entry(ui, model, Command::ClearRecent, actions);
}
