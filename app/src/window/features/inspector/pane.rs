//! The pane: switches, the tree, a breadcrumb and the selection's details.

use eframe::egui::{
    Button, CursorIcon, Frame, Label, Link, Margin, Modifiers, Panel, RichText, ScrollArea, Sides, TextStyle, Ui, vec2,
};
use quoin_live::tree::Item;

use super::{
    Action, Command, Settings, State, facts, rows, search_field,
    settings::{Overlay, Unit},
    tree_view::{TreeSource, TreeView},
    why::{self, Topic},
};
use crate::window::{
    document::DocumentView,
    widgets::{
        icons::Icon,
        keys::scroll_by_keys,
        menu::drop_down,
        theme::{Palette, SMALL_CONTROL_HEIGHT, STATUS_HEIGHT},
    },
};

const MIN_WIDTH: f32 = 280.0;
const MIN_HEIGHT: f32 = 160.0;
/// What it takes at first of a compact window's height.
const COMPACT_SHARE: f32 = 0.4;
/// What the pane leaves for the pages.
const MIN_PAGE_AREA_WIDTH: f32 = 240.0;
/// Enough for a box, which has the most details.
const DETAILS_HEIGHT: f32 = 200.0;
const REASONS_HEIGHT: f32 = 320.0;
const FACT_HEIGHT: f32 = 20.0;
const FACT_NAME_WIDTH: f32 = 100.0;
/// What a step of the breadcrumb takes, as a rule.
const CRUMB_WIDTH: f32 = 60.0;

impl State {
    /// In a compact window it is below the pages, with the tree and the details side by side.
    pub fn pane(&self, ui: &mut Ui, view: DocumentView, is_compact: bool) -> Vec<Action> {
        let mut actions: Vec<Action> = Vec::new();
        if !self.settings.open {
            return actions;
        }
        let page: usize = view.current_page();
        let stays = |tree_view: &TreeView| tree_view.selected().is_some() || tree_view.source == TreeSource::Page(page);
        if !self.tree_view.as_ref().is_some_and(stays) && self.trees.get(page, view).is_some() {
            actions.push(Action::Follow(page));
        }
        show(ui, self, view, is_compact, &mut actions);
        actions
    }
}

fn show(ui: &mut Ui, state: &State, view: DocumentView, is_compact: bool, actions: &mut Vec<Action>) {
    let (settings, palette) = (&state.settings, Palette::of(ui));
    let widths = MIN_WIDTH..=(ui.available_width() - MIN_PAGE_AREA_WIDTH).max(MIN_WIDTH);
    let heights = MIN_HEIGHT..=(ui.available_height() * 0.75).max(MIN_HEIGHT);
    let panel: Panel = match is_compact {
        true => Panel::bottom("low inspector").default_size(ui.available_height() * COMPACT_SHARE).size_range(heights),
        false => Panel::right("inspector").default_size(settings.width).size_range(widths),
    };
    let shown = panel.resizable(true).frame(Frame::new().fill(palette.field)).show(ui, |ui| {
        ui.take_available_space();
        ui.style_mut().override_text_style = Some(TextStyle::Small);
        ui.spacing_mut().interact_size.y = SMALL_CONTROL_HEIGHT;
        let bar = |panel: Panel| panel.resizable(false).frame(palette.bar());
        bar(Panel::top("inspector header"))
            .exact_size(STATUS_HEIGHT)
            .show(ui, |ui| header(ui, state, view, is_compact, actions));
        let Some(tree_view) = &state.tree_view else { return hint(ui, why_empty(view)) };
        let padded: Frame = palette.bar().inner_margin(Margin::symmetric(8, 4));
        let topics = |ui: &mut Ui, panel: Panel, actions: &mut Vec<Action>| {
            bar(panel).exact_size(STATUS_HEIGHT).show(ui, |ui| why::tabs(ui, state.why.topic, actions));
        };
        if is_compact {
            let half: Panel =
                Panel::right("details beside").exact_size((ui.available_width() / 2.0).max(MIN_WIDTH).round());
            half.resizable(false).frame(Frame::new().fill(palette.panel)).show(ui, |ui: &mut Ui| {
                topics(ui, Panel::top("topics"), actions);
                details(ui, state, tree_view, view, actions);
            });
        } else {
            Panel::top("overlays").resizable(false).frame(padded).show(ui, |ui| overlays(ui, settings, actions));
            let wanted: f32 = if state.why.topic == Topic::Details { DETAILS_HEIGHT } else { REASONS_HEIGHT };
            let lower =
                bar(Panel::bottom("details")).exact_size(wanted.min(ui.available_height() / 2.0 - STATUS_HEIGHT));
            lower.show(ui, |ui| details(ui, state, tree_view, view, actions));
            topics(ui, Panel::bottom("topics"), actions);
        }
        Panel::top("node search")
            .resizable(false)
            .frame(padded)
            .show(ui, |ui| search_field::show(ui, tree_view, actions));
        bar(Panel::bottom("breadcrumb")).exact_size(STATUS_HEIGHT).show(ui, |ui| breadcrumb(ui, tree_view, actions));
        rows::show(ui, tree_view, settings.unit, actions);
    });
    let width = shown.response.rect.width().round();
    if width != settings.width && !is_compact {
        actions.push(Action::Resize(width));
    }
}

fn why_empty(view: DocumentView) -> &'static str {
    match view.snapshot().and_then(|snapshot| snapshot.pages.first()) {
        Some(page) if page.boxes.is_none() => "A DVI file keeps no boxes. Open the TeX file to inspect them.",
        _ => "The boxes appear here once the page has been typeset.",
    }
}

fn hint(ui: &mut Ui, text: &str) {
    Frame::new().inner_margin(8).show(ui, |ui| ui.add(Label::new(RichText::new(text).weak()).wrap()));
}

fn header(ui: &mut Ui, state: &State, view: DocumentView, is_compact: bool, actions: &mut Vec<Action>) {
    let title = |ui: &mut Ui| {
        ui.add_space(8.0);
        ui.add(Label::new(title(state, view)).truncate());
    };
    Sides::new().height(ui.available_height()).shrink_left().show(ui, title, |ui| {
        if Icon::Cross.button(ui, "Hide the inspector").clicked() {
            actions.push(Action::Command(Command::Toggle));
        }
        let copy = Button::new("Copy").frame_when_inactive(false);
        let copy = ui.add_enabled(state.allows(Command::Copy), copy).accessible_name("Copy the selected node");
        if copy
            .on_disabled_hover_text("No node is selected.")
            .on_hover_text("Copy the selected node as \\showbox text")
            .clicked()
        {
            actions.push(Action::Command(Command::Copy));
        }
        actions.extend(state.settings.unit.menu(ui).map(Action::SetUnit));
        if is_compact {
            drop_down(ui, Button::new("Overlays"), |ui: &mut Ui| switches(ui, &state.settings, actions));
        }
    });
}

fn title(state: &State, view: DocumentView) -> String {
    let Some(tree_view) = &state.tree_view else { return "Inspector".to_owned() };
    let remark = match (tree_view.is_current(view), tree_view.tree.is_complete()) {
        (false, _) => " (stale)",
        (true, false) => " (in part)",
        (true, true) => "",
    };
    match tree_view.source {
        TreeSource::Page(index) => format!("Boxes of page {}{remark}", view.names().of(index)),
        TreeSource::Unshipped(_) => format!("A box on no page{remark}"),
    }
}

fn overlays(ui: &mut Ui, settings: &Settings, actions: &mut Vec<Action>) {
    ui.spacing_mut().item_spacing.x = 2.0;
    ui.spacing_mut().button_padding.x = 6.0;
    ui.horizontal_wrapped(|ui: &mut Ui| switches(ui, settings, actions));
}

fn switches(ui: &mut Ui, settings: &Settings, actions: &mut Vec<Action>) {
    for overlay in Overlay::ALL {
        let switch = ui.add(Button::selectable(settings.overlays.contains(&overlay), overlay.label()));
        if switch.accessible_name(format!("Overlay: {}", overlay.label())).on_hover_text(overlay.legend()).clicked() {
            actions.push(Action::Command(Command::Overlay(overlay)));
        }
    }
}

/// The innermost steps that fit. The ellipsis stands for the next one out.
fn breadcrumb(ui: &mut Ui, tree_view: &TreeView, actions: &mut Vec<Action>) {
    let room = (ui.available_width() / CRUMB_WIDTH) as usize;
    let steps: Vec<Item> = tree_view.selected().into_iter().flat_map(Item::ancestry).take(room).collect();
    ui.spacing_mut().item_spacing.x = 0.0;
    ui.spacing_mut().button_padding.x = 4.0;
    ui.horizontal_centered(|ui| {
        ui.add_space(4.0);
        if steps.is_empty() {
            ui.add_space(4.0);
            ui.label(RichText::new("Nothing selected").weak());
        }
        for (up, item) in steps.iter().enumerate().rev() {
            let name = if up + 1 == room && item.parent().is_some() { "…" } else { facts::name(*item) };
            let text = if up == 0 { RichText::new(name).color(Palette::of(ui).accent) } else { RichText::new(name) };
            if ui.add(Button::new(text).frame_when_inactive(false).truncate()).clicked() {
                actions.push(Action::Select(item.id()));
            }
            if up > 0 {
                ui.label(RichText::new("›").weak());
            }
        }
    });
}

fn details(ui: &mut Ui, state: &State, tree_view: &TreeView, view: DocumentView, actions: &mut Vec<Action>) {
    let Some(item) = tree_view.selected() else {
        return hint(ui, "Click anything on the page, or a row above. The arrow keys then walk through the tree.");
    };
    ui.spacing_mut().interact_size.y = FACT_HEIGHT;
    ui.spacing_mut().item_spacing = vec2(0.0, 0.0);
    let (topic, unit): (Topic, Unit) = (state.why.topic, state.settings.unit);
    let area = ScrollArea::vertical().id_salt(("details", topic as u8)).auto_shrink(false).min_scrolled_height(0.0);
    if topic != Topic::Details {
        let (TreeSource::Page(page), true) = (tree_view.source, tree_view.is_current(view)) else {
            return hint(ui, "Only what is on a page of the latest run can be explained.");
        };
        let is_asked: bool = state.why.asked.as_ref().is_some_and(|asked| *asked == (page, item.path()));
        actions.extend((!is_asked).then(|| Action::AskWhy(page, item.path())));
        let Some(reasons) = state.why.reasons.as_ref().filter(|_| is_asked) else {
            return hint(ui, "Typesetting the page again…");
        };
        area.content_margin(Margin::same(8)).show(ui, |ui| {
            scroll_by_keys(ui, Modifiers::COMMAND);
            why::show(ui, topic, reasons, unit, actions);
        });
        return;
    }
    area.content_margin(Margin::same(8)).show(ui, |ui| {
        scroll_by_keys(ui, Modifiers::COMMAND);
        fact(ui, "Source", |ui| source(ui, tree_view, item, actions));
        for (name, value) in facts::facts(item, unit, matches!(tree_view.source, TreeSource::Page(_))) {
            fact(ui, name, |ui| _ = ui.add(Label::new(value).truncate().selectable(true)));
        }
    });
}

fn fact(ui: &mut Ui, name: &str, value: impl FnOnce(&mut Ui)) {
    ui.horizontal(|ui| {
        let width = ui.label(RichText::new(name).weak()).rect.width();
        ui.add_space(FACT_NAME_WIDTH - width);
        value(ui);
    });
}

fn source(ui: &mut Ui, tree_view: &TreeView, item: Item, actions: &mut Vec<Action>) {
    let sources = &tree_view.snapshot.sources;
    let Some((place, file)) = sources.place(item.span()).and_then(|place| Some((place, sources.get(place.file)?)))
    else {
        ui.label("the format");
        return;
    };
    ui.style_mut().wrap_mode = Some(eframe::egui::TextWrapMode::Truncate);
    let text = RichText::new(format!("{}:{}:{}", file.name, place.line, place.column)).color(Palette::of(ui).accent);
    if ui.add(Link::new(text)).on_hover_cursor(CursorIcon::PointingHand).on_hover_text("Open in the editor").clicked() {
        actions.push(Action::OpenEditor(place));
    }
}
