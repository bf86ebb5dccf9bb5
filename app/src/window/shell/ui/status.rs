//! The status line.

use std::time::Duration;

use eframe::egui::{Align2, Button, Color32, Label, Panel, Response, RichText, Sense, Sides, TextStyle, Ui, vec2};
use quoin_boxes::Severity;
use quoin_live::Choice;

use super::menus;
use crate::window::{
    document::{OpenDocument, Progress, RunCost, RunOutcome, WindowWidth},
    features::{inspector, problems},
    shell::{
        command::Command,
        menus::programs,
        model::{Action, Model},
    },
    widgets::{
        keys::describe_keys,
        menu::drop_down,
        paths,
        theme::{Palette, SMALL_CONTROL_HEIGHT, STATUS_HEIGHT},
        wording::counted,
    },
};

/// A shorter run is not announced, or the line would flicker at every save.
const ANNOUNCE_AFTER: Duration = Duration::from_millis(300);

pub fn show(ui: &mut Ui, model: &Model, document: &OpenDocument, actions: &mut Vec<Action>) {
    let palette = Palette::of(ui);
    let is_busy = is_busy(ui, document);
    let (colour, summary) = match model.sync.unclosed() {
        Some(opener) => (palette.weak, format!("Waiting for {opener} to be closed")),
        None => summary(model, document, is_busy, palette),
    };
    Panel::bottom("status").exact_size(STATUS_HEIGHT).resizable(false).frame(palette.bar()).show(ui, |ui| {
        ui.style_mut().override_text_style = Some(TextStyle::Small);
        ui.spacing_mut().interact_size.y = SMALL_CONTROL_HEIGHT;
        let left = |ui: &mut Ui| {
            let (dot, _) = ui.allocate_exact_size(vec2(20.0, 8.0), Sense::hover());
            ui.painter().circle_filled(dot.center() + vec2(2.0, 0.0), 4.0, colour);
            // The title bar has the name too.
            if model.width > WindowWidth::Narrow {
                ui.scope(|ui| {
                    ui.set_max_width(ui.available_width() / 2.0);
                    ui.add(Label::new(paths::name(&document.path)).truncate())
                        .on_hover_text(paths::full(&document.path));
                });
                ui.add_space(8.0);
            }
            ui.add(Label::new(RichText::new(summary).weak()).truncate());
        };
        let right = |ui: &mut Ui| buttons(ui, model, document, is_busy, actions);
        Sides::new().height(ui.available_height()).shrink_left().show(ui, left, right);
    });
}

/// From the right.
fn buttons(ui: &mut Ui, model: &Model, document: &OpenDocument, is_busy: bool, actions: &mut Vec<Action>) {
    let inspect = Command::Inspector(inspector::Command::Toggle);
    let panes: [(&str, Command); 2] =
        [("Inspector", inspect), ("Log", Command::Problems(problems::Command::ToggleLog))];
    for (name, command) in panes.into_iter().filter(|_| model.width > WindowWidth::Narrow) {
        let button = ui.add_enabled(model.allows(command), Button::selectable(model.is_on(command), name));
        if button.on_hover_text(describe_keys(ui.ctx(), model.keys(), command)).clicked() {
            actions.push(command.into());
        }
    }
    program(ui, model, document, actions);
    let report = &document.report;
    let findings: RichText = RichText::new(counted(report.findings, "finding")).color(Palette::of(ui).accent);
    if report.findings > 0 && ui.add(Button::new(findings).frame_when_inactive(false)).clicked() {
        actions.push(Action::Problems(problems::Action::SelectFirstFinding));
    }
    for (count, noun, severity) in
        [(report.warnings, "warning", Severity::Warning), (report.errors, "error", Severity::Error)]
    {
        let text = RichText::new(counted(count, noun)).color(Palette::of(ui).severity(severity));
        if count > 0 && ui.add(Button::new(text).frame_when_inactive(false)).clicked() {
            actions.push(Action::Problems(problems::Action::SelectFirst(severity)));
        }
    }
    if is_busy && ui.button("Stop").clicked() {
        actions.push(Command::Stop.into());
    }
    actions.extend(model.export.progress(ui).map(Action::Export));
}

/// What the document is typeset as, with a menu to change that.
fn program(ui: &mut Ui, model: &Model, document: &OpenDocument, actions: &mut Vec<Action>) {
    if !model.allows(Command::Program(None)) || document.outcome.is_none() {
        return;
    }
    let name: &str = document.choice().map_or("Program", Choice::command);
    let button: Button = Button::new(name).frame_when_inactive(false);
    let response: Response = drop_down(ui, button, |ui: &mut Ui| menus::entries(ui, model, &programs(), actions));
    if let Some(Choice { reason, .. }) = document.choice() {
        response.on_hover_text(format!("Typeset as {name} would, because {reason}."));
    }
}

fn is_busy(ui: &Ui, document: &OpenDocument) -> bool {
    let Some(progress) = &document.progress else { return false };
    let wait = ANNOUNCE_AFTER.saturating_sub(progress.since.elapsed());
    if !wait.is_zero() {
        ui.ctx().request_repaint_after(wait);
    }
    wait.is_zero()
}

fn summary(model: &Model, document: &OpenDocument, is_busy: bool, palette: &Palette) -> (Color32, String) {
    let pages = counted(document.pages().len(), "page");
    let kept = match document.first_stale() {
        None => String::new(),
        Some(0) => " · showing the last good pages".to_owned(),
        Some(first) => format!(" · stale from page {}", document.names().of(first)),
    };
    match (document.progress.as_ref().filter(|_| is_busy), document.outcome) {
        (Some(progress), _) => (palette.accent, activity(progress)),
        (None, None) => (palette.accent, String::new()),
        (None, Some(RunOutcome::Complete)) => {
            let cost = document.cost.map(|cost| describe(model, cost, document.pages().len()));
            (if document.report.errors > 0 { palette.error } else { palette.good }, pages + &cost.unwrap_or_default())
        }
        (None, Some(RunOutcome::DiedEarly)) => (palette.error, format!("Ended early{kept}")),
        (None, Some(RunOutcome::Stopped)) => (palette.warning, format!("Stopped{kept}")),
        (None, Some(RunOutcome::Failed)) => (palette.error, format!("Could not be run{kept}")),
    }
}

fn activity(progress: &Progress) -> String {
    let place: String = progress.position.as_ref().map(|position| format!(" {position}")).unwrap_or_default();
    match progress.pages {
        0 if progress.is_making_format => "Making the format (first use only)…".to_owned(),
        0 => format!("Typesetting…{place}"),
        page => format!("Typesetting… page {page}{}{place}", if place.is_empty() { "" } else { " ·" }),
    }
}

fn describe(model: &Model, RunCost { to_page, total, pages_typeset }: RunCost, pages: usize) -> String {
    if model.width == WindowWidth::Narrow {
        return format!(" in {}", duration(total));
    }
    let cause: &str = if model.sync.is_beside_editor { "key" } else { "save" };
    let shown = to_page.map(|time| format!(" · {cause} to page {}", duration(time))).unwrap_or_default();
    format!(" in {}{shown} · {pages_typeset} typeset, {} reused", duration(total), pages.saturating_sub(pages_typeset))
}

/// Fills the page area when there is nothing on it.
pub fn instead_of_pages(ui: &Ui, document: &OpenDocument) {
    let text = match document.outcome {
        _ if is_busy(ui, document) => "Waiting for the first page…",
        None => "",
        Some(RunOutcome::Complete) => "This document has no pages yet. They appear when you save.",
        Some(_) => "There are no pages to show. Quoin tries again when you save.",
    };
    let font = TextStyle::Body.resolve(ui.style());
    ui.painter().text(ui.max_rect().center(), Align2::CENTER_CENTER, text, font, Palette::of(ui).weak);
}

fn duration(time: Duration) -> String {
    match time.as_millis() {
        millis @ ..1000 => format!("{} ms", millis.max(1)),
        _ => format!("{:.1} s", time.as_secs_f64()),
    }
}
