//! The command palette: type a few letters of a command, a heading or a recent file.

use eframe::egui::{Align2, Button, Frame, Id, Key, Label, Margin, Modal, Modifiers, Response, RichText, Ui, vec2};

use crate::window::{
    features::navigation,
    shell::{
        menus,
        model::{Action, Dialog, Model},
        settings::RecentFile,
    },
    widgets::{field::text_field, keys::describe_keys, paths, theme::CONTROL_HEIGHT},
};

const WIDTH: f32 = 520.0;
const TOP: f32 = 48.0;
const MOST_ROWS: usize = 12;

struct Choice {
    name: String,
    /// The menu, or what kind of thing it is. It is searched too.
    group: &'static str,
    /// Its keys, its page or its folder, or why it cannot be chosen.
    remark: String,
    action: Option<Action>,
}

pub fn show(ui: &Ui, model: &Model, typed: &str, row: usize, actions: &mut Vec<Action>) {
    let (id, screen) = (Id::unique("palette"), ui.ctx().content_rect());
    let area = Modal::default_area(id).anchor(Align2::CENTER_TOP, vec2(0.0, TOP));
    let shown =
        Modal::new(id).area(area).frame(Frame::menu(ui.style()).inner_margin(8)).show(ui.ctx(), |ui: &mut Ui| {
            ui.set_width(WIDTH.min(screen.width() - 48.0));
            let presses = |key: Key| ui.input_mut(|input| input.count_and_consume_key(Modifiers::NONE, key));
            let (down, up, is_entered): (usize, usize, bool) =
                (presses(Key::ArrowDown), presses(Key::ArrowUp), presses(Key::Enter) > 0);
            let mut text: String = typed.into();
            let field = text_field(ui, id.with("field"), &mut text, Margin::same(8))
                .hint_text("A command, a heading or a recent file");
            ui.add(field.desired_width(f32::INFINITY)).accessible_name("Command").request_focus();
            let mut choices: Vec<Choice> = matching(all_choices(ui, model), &text);
            let current: usize =
                if text == typed { (row + down).saturating_sub(up).min(choices.len().saturating_sub(1)) } else { 0 };
            let fitting: usize =
                (((screen.height() - TOP) / CONTROL_HEIGHT) as usize).saturating_sub(3).clamp(1, MOST_ROWS);
            ui.add_space(4.0);
            ui.spacing_mut().item_spacing.y = 0.0;
            if choices.is_empty() {
                Frame::new()
                    .inner_margin(8)
                    .show(ui, |ui: &mut Ui| ui.add(Label::new(RichText::new("Nothing has that name.").weak())));
            }
            let rows = choices.iter().enumerate().skip((current + 1).saturating_sub(fitting)).take(fitting);
            let clicked: Option<usize> =
                rows.filter(|(index, choice)| choice.show(ui, *index == current).clicked()).map(|it| it.0).last();
            match clicked
                .or(is_entered.then_some(current))
                .and_then(|index: usize| choices.get_mut(index)?.action.take())
            {
                Some(action) => actions.extend([Action::Dialog(None), Action::Typing(false), action]),
                None if (text.as_str(), current) != (typed, row) => {
                    actions.push(Action::Dialog(Some(Dialog::Palette(text, current))))
                }
                None => {}
            }
        });
    actions.extend(shown.should_close().then_some(Action::Dialog(None)));
}

impl Choice {
    fn show(&self, ui: &mut Ui, is_current: bool) -> Response {
        let name: RichText =
            if self.action.is_some() { RichText::new(&self.name) } else { RichText::new(&self.name).weak() };
        let button: Button = Button::selectable(is_current, (RichText::new(format!("{} ›", self.group)).weak(), name));
        let button: Button = button.right_text(RichText::new(&self.remark).small().weak()).truncate();
        ui.add(button.min_size(vec2(ui.available_width(), CONTROL_HEIGHT)))
    }
}

fn all_choices(ui: &Ui, model: &Model) -> Vec<Choice> {
    let commands = menus::all_commands().into_iter().map(|(group, command)| {
        let refusal: Option<&str> = model.refusal(command);
        let remark: String = refusal.map_or_else(|| describe_keys(ui.ctx(), model.keys(), command), str::to_owned);
        Choice { name: command.label(), group, remark, action: refusal.is_none().then_some(command.into()) }
    });
    let headings = model.navigation.headings().enumerate().filter_map(|(index, (title, _, spot))| {
        let remark: String = format!("page {}", model.view()?.names().of(spot?.page));
        Some(Choice {
            name: title.into(),
            group: "Heading",
            remark,
            action: Some(Action::Navigation(navigation::Action::Choose(index))),
        })
    });
    let files = model.settings.recent.iter().map(|RecentFile { path, .. }: &RecentFile| Choice {
        name: paths::name(path),
        group: "Recent",
        remark: paths::short_folder(path),
        action: Some(Action::Open(path.clone())),
    });
    commands.chain(headings).chain(files).collect()
}

/// Those that have each typed word. First come those that can be chosen, and whose name begins so.
fn matching(mut choices: Vec<Choice>, typed: &str) -> Vec<Choice> {
    let typed: String = typed.trim().to_lowercase();
    choices.retain(|choice: &Choice| {
        let text: String = format!("{} {}", choice.group, choice.name).to_lowercase();
        typed.split_whitespace().all(|word: &str| text.contains(word))
    });
    choices.sort_by_cached_key(|it: &Choice| {
        (it.name.to_lowercase().find(&typed).map_or(2, |at| at.min(1)), it.action.is_none())
    });
    choices
}
