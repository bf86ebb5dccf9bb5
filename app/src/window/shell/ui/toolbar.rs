//! The bar at the top: menus, the page counter and the zoom.

use eframe::egui::{
    Align, Align2, Area, Button, Frame, Id, Key, Label, LayerId, Layout, Margin, Order, Panel, Popup, Rect, Response,
    RichText, TextEdit, Ui, UiBuilder,
    text::{CCursor, CCursorRange},
    vec2,
};

use super::menus;
use crate::window::{
    document::{DocumentView, Zoom},
    shell::{
        command::{Command, percent},
        menus::groups,
        model::{Action, Model},
    },
    widgets::{
        field::text_field,
        icons::Icon,
        keys::describe_keys,
        menu::drop_down,
        theme::{CONTROL_HEIGHT, Palette, TOOLBAR_HEIGHT},
    },
};

const PAGER_WIDTH: f32 = 200.0;
const ZOOM_WIDTH: f32 = 132.0;
/// The pointer brings a hidden toolbar when it is this near the top.
const EDGE: f32 = 12.0;
/// Of a typed page number.
const MOST_CHARACTERS: usize = 16;
const ZOOMS: &[&[Command]] = &[
    &[Command::Zoom(Zoom::Automatic), Command::Zoom(Zoom::FitWidth), Command::Zoom(Zoom::FitPage)],
    &[
        Command::Zoom(Zoom::Scale(0.5)),
        Command::Zoom(Zoom::Scale(1.0)),
        Command::Zoom(Zoom::Scale(1.5)),
        Command::Zoom(Zoom::Scale(2.0)),
        Command::Zoom(Zoom::Scale(4.0)),
        Command::Zoom(Zoom::Scale(8.0)),
    ],
];

/// In bare mode it lies over the pages, while it is pointed at or in use.
pub fn show(ui: &mut Ui, model: &Model, actions: &mut Vec<Action>) {
    let frame: Frame = Palette::of(ui).bar();
    if !model.is_bare() {
        let panel: Panel = Panel::top("toolbar").exact_size(TOOLBAR_HEIGHT).resizable(false).frame(frame);
        return panel.show(ui, |ui: &mut Ui| contents(ui, model, actions)).inner;
    }
    let (bar, id): (Rect, Id) =
        (ui.max_rect().with_max_y(ui.max_rect().top() + TOOLBAR_HEIGHT), Id::unique("floating toolbar"));
    let was_shown: bool = ui.memory(|memory| memory.areas().visible_last_frame(&LayerId::new(Order::Foreground, id)));
    let reach: Rect = if was_shown { bar } else { bar.with_max_y(bar.top() + EDGE) };
    let is_pointed_at: bool = ui.input(|input| input.pointer.hover_pos().is_some_and(|it| reach.contains(it)));
    let focus: Option<Response> = ui.memory(|memory| memory.focused()).and_then(|id: Id| ui.ctx().read_response(id));
    let is_in_use: bool = Popup::is_any_open(ui.ctx()) || focus.is_some_and(|it: Response| it.layer_id.id == id);
    let is_asked_for: bool = model.page_entry.is_some() || ui.input(|input| input.key_pressed(Key::F10));
    if is_pointed_at || is_asked_for || was_shown && is_in_use {
        Area::new(id)
            .default_size(bar.size())
            .sizing_pass(false)
            .order(Order::Foreground)
            .fade_in(false)
            .fixed_pos(bar.min)
            .show(ui.ctx(), |ui: &mut Ui| {
                ui.painter().add(ui.visuals().popup_shadow.as_shape(bar, 0));
                ui.painter().rect_filled(bar, 0, frame.fill);
                ui.set_min_size(bar.size());
                contents(&mut ui.new_child(UiBuilder::new().max_rect(bar - frame.inner_margin)), model, actions);
            });
    }
}

fn contents(ui: &mut Ui, model: &Model, actions: &mut Vec<Action>) {
    let bar = ui.max_rect();
    let row = |rect: Rect, layout: Layout| UiBuilder::new().max_rect(rect).layout(layout);
    let rightwards = Layout::left_to_right(Align::Center);
    let menus = ui.scope_builder(row(bar, rightwards), |ui| menus::show(ui, model, actions)).response.rect;
    if let Some(view) = model.view().filter(|view| !view.pages().is_empty()) {
        let left: f32 = (bar.center().x - PAGER_WIDTH / 2.0).max(menus.right() + 8.0);
        let middle: Rect = bar.with_min_x(left).with_max_x(bar.right() - ZOOM_WIDTH);
        pager(&mut ui.new_child(row(middle, rightwards)), model, view, actions);
        zoom(&mut ui.new_child(row(bar, Layout::right_to_left(Align::Center))), model, view, actions);
    }
}

fn tool(ui: &mut Ui, model: &Model, icon: Icon, command: Command, actions: &mut Vec<Action>) {
    let label = command.label();
    let response = ui.add_enabled(model.allows(command), |ui: &mut Ui| icon.button(ui, &label));
    let keys = describe_keys(ui.ctx(), model.keys(), command);
    if response
        .on_disabled_hover_text(model.refusal(command).unwrap_or_default())
        .on_hover_text(format!("{label}   {keys}"))
        .clicked()
    {
        actions.push(command.into());
    }
}

fn pager(ui: &mut Ui, model: &Model, view: DocumentView, actions: &mut Vec<Action>) {
    let page = view.current_page();
    tool(ui, model, Icon::Up, Command::PreviousPage, actions);
    tool(ui, model, Icon::Down, Command::NextPage, actions);
    let (name, count): (String, usize) = (view.names().of(page), view.pages().len());
    page_field(ui, model, &name, actions);
    ui.add_space(4.0);
    let position: String =
        if name == (page + 1).to_string() { format!("of {count}") } else { format!("({} of {count})", page + 1) };
    ui.add(Label::new(RichText::new(position).weak()).truncate());
}

fn page_field(ui: &mut Ui, model: &Model, name: &str, actions: &mut Vec<Action>) {
    let (id, mut text): (Id, String) =
        (Id::unique("page number"), model.page_entry.clone().unwrap_or_else(|| name.into()));
    let had_focus = ui.memory(|memory| memory.has_focus(id));
    let field: TextEdit = text_field(ui, id, &mut text, Margin::symmetric(4, 3));
    let mut output = field.desired_width(52.0).char_limit(MOST_CHARACTERS).align(Align2::CENTER_CENTER).show(ui);
    let response = (*output.response).clone().accessible_name("Page number");
    if response.changed() {
        actions.push(Action::TypePage(text.clone()));
    }
    if response.lost_focus() {
        let is_entered = ui.input(|input| input.key_pressed(Key::Enter));
        actions.push(if is_entered { Action::EnterPage } else { Action::CancelPage });
    } else if response.has_focus() != model.page_entry.is_some() || response.clicked() && !had_focus {
        // Whichever of the model and the pointer began the entry, typing replaces the number.
        response.request_focus();
        output.state.cursor.set_char_range(Some(CCursorRange::two(CCursor::new(0), CCursor::new(text.len()))));
        output.state.store(ui.ctx(), id);
        actions.push(Action::TypePage(text));
    }
}

fn zoom(ui: &mut Ui, model: &Model, view: DocumentView, actions: &mut Vec<Action>) {
    tool(ui, model, Icon::Plus, Command::ZoomIn, actions);
    let size = vec2(64.0, CONTROL_HEIGHT);
    ui.allocate_ui_with_layout(size, Layout::centered_and_justified(eframe::egui::Direction::LeftToRight), |ui| {
        drop_down(ui, Button::new(percent(view.layout().scale)), |ui| {
            menus::entries(ui, model, &groups(ZOOMS), actions)
        });
    });
    tool(ui, model, Icon::Minus, Command::ZoomOut, actions);
}
