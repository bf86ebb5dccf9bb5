//! The bar at the top: menus, the page counter and the zoom.

use eframe::egui::{
    Align, Align2, Button, Frame, Id, Key, Layout, Margin, Panel, Rect, RichText, TextEdit, Ui, UiBuilder,
    text::{CCursor, CCursorRange},
    vec2,
};

use super::menus;
use crate::window::{
    document::{DocumentView, Zoom},
    shell::{
        command::{Command, KEYS, percent},
        model::{Action, Model},
    },
    widgets::{
        icons::Icon,
        keys::describe_keys,
        menu::drop_down,
        theme::{CONTROL_HEIGHT, Palette, RADIUS, TOOLBAR_HEIGHT},
    },
};

const PAGER_WIDTH: f32 = 224.0;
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

pub fn show(ui: &mut Ui, model: &Model, actions: &mut Vec<Action>) {
    let panel = Panel::top("toolbar").exact_size(TOOLBAR_HEIGHT).resizable(false).frame(Palette::of(ui).bar());
    panel.show(ui, |ui| {
        let bar = ui.max_rect();
        let row = |rect: Rect, layout: Layout| UiBuilder::new().max_rect(rect).layout(layout);
        let rightwards = Layout::left_to_right(Align::Center);
        let menus = ui.scope_builder(row(bar, rightwards), |ui| menus::show(ui, model, actions)).response.rect;
        if let Some(view) = model.view().filter(|view| !view.pages().is_empty()) {
            let middle = Rect::from_center_size(bar.center() + vec2(24.0, 0.0), vec2(PAGER_WIDTH, bar.height()));
            let middle = middle.translate(vec2((menus.right() - middle.left()).max(0.0), 0.0));
            pager(&mut ui.new_child(row(middle, rightwards)), model, view, actions);
            zoom(&mut ui.new_child(row(bar, Layout::right_to_left(Align::Center))), model, view, actions);
        }
    });
}

fn tool(ui: &mut Ui, model: &Model, icon: Icon, command: Command, actions: &mut Vec<Action>) {
    let label = command.label();
    let response = ui.add_enabled(model.allows(command), |ui: &mut Ui| icon.button(ui, &label));
    let keys = describe_keys(ui.ctx(), &KEYS, command);
    if response.on_hover_text(format!("{label}   {keys}")).clicked() {
        actions.push(command.into());
    }
}

fn pager(ui: &mut Ui, model: &Model, view: DocumentView, actions: &mut Vec<Action>) {
    let page = view.current_page();
    tool(ui, model, Icon::Up, Command::PreviousPage, actions);
    tool(ui, model, Icon::Down, Command::NextPage, actions);
    page_field(ui, model, page, actions);
    ui.add_space(4.0);
    ui.label(RichText::new(format!("of {}", view.pages().len())).weak());
    let folio = view.pages()[page].counts()[0];
    if i64::from(folio) != page as i64 + 1 {
        ui.label(RichText::new(format!("[{folio}]")).weak()).on_hover_text("The page's own number, \\count0");
    }
}

fn page_field(ui: &mut Ui, model: &Model, page: usize, actions: &mut Vec<Action>) {
    let (palette, id) = (Palette::of(ui), Id::unique("page number"));
    let mut text = model.page_entry.clone().unwrap_or_else(|| (page + 1).to_string());
    let had_focus = ui.memory(|memory| memory.has_focus(id));
    let outline = if had_focus { palette.accent } else { palette.line };
    let frame = Frame::new().fill(palette.field).stroke((1.0, outline)).corner_radius(RADIUS);
    let field = TextEdit::singleline(&mut text).id(id).frame(frame.inner_margin(Margin::symmetric(4, 3)));
    let mut output = field.desired_width(52.0).char_limit(7).align(Align2::CENTER_CENTER).show(ui);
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
        drop_down(ui, Button::new(percent(view.layout().scale)), |ui| menus::groups(ui, model, ZOOMS, actions));
    });
    tool(ui, model, Icon::Minus, Command::ZoomOut, actions);
}
