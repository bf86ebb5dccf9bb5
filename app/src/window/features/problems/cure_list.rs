//! A problem's cures, and for one of them its edit and the page before and after.

use eframe::egui::{
    Align, Button, Color32, Label, Layout, Response, RichText, TextFormat, TextStyle, Ui, Vec2, text::LayoutJob, vec2,
};
use quoin_live::{Cure, Diagnostic, PageSource, Paper, Snapshot, TriedCure};

use super::{
    Action, State, detail,
    diff::{self, Hunk, Marked},
    index::RectPt,
};
use crate::window::{
    document::DocumentView,
    tiles::{PageSite, Tiles},
    widgets::{picture::Picture, theme::Palette},
};

const MOST_HUNKS: usize = 6;
/// What is shown around a bad box: at its sides, and above and below.
const AROUND_PT: [f64; 2] = [14.0, 30.0];
const MOST_EXCESS_PT: f64 = 60.0;
/// Lines that would be smaller than this side by side are shown one above the other.
const LEGIBLE_SCALE: f64 = 0.8;
/// On the screen, for a part of a page and for a whole one.
const PICTURE_HEIGHTS: [f32; 2] = [150.0, 260.0];

pub fn show(
    ui: &mut Ui,
    state: &State,
    view: DocumentView,
    problem: usize,
    tiles: &mut Tiles,
    actions: &mut Vec<Action>,
) {
    let Some(snapshot) = view.snapshot() else { return };
    let (cures, is_trying): (&[TriedCure], bool) = state.cures.of(problem);
    let chosen: usize =
        cures.iter().position(|it: &TriedCure| Some(&it.cure) == state.cures.chosen.as_ref()).unwrap_or(0);
    for (index, tried) in cures.iter().enumerate() {
        row(ui, &tried.cure, [index == chosen, !state.cures.is_spent], actions);
        if index == chosen {
            edits(ui, &tried.cure, snapshot);
            tried
                .page
                .iter()
                .for_each(|page| comparison(ui, part_to_compare(state, snapshot, problem, page.0), page, view, tiles));
        }
    }
    let diagnostic: &Diagnostic = &snapshot.diagnostics[problem];
    let has_box: bool = diagnostic.report.as_ref().is_some_and(|report| report.subject.is_some());
    if is_trying && !state.cures.is_spent && view.document.progress.is_none() {
        ui.label(
            RichText::new(if cures.is_empty() { "Trying remedies…" } else { "Trying more remedies…" }).small().weak(),
        );
    } else if cures.is_empty() && !is_trying && has_box {
        ui.label(
            RichText::new("No remedy that was tried cures this without making something else worse.").small().weak(),
        );
    }
}

fn row(ui: &mut Ui, cure: &Cure, [is_chosen, is_enabled]: [bool; 2], actions: &mut Vec<Action>) {
    let palette: &Palette = Palette::of(ui);
    ui.horizontal(|ui: &mut Ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui: &mut Ui| {
            let apply: Button = match is_chosen {
                true => Button::new(RichText::new("Apply").small().color(palette.on_accent)).fill(palette.accent),
                false => Button::new(RichText::new("Apply").small()),
            };
            let apply: Response =
                ui.add_enabled(is_enabled && !cure.edits.is_empty(), apply).on_hover_text("Make this edit in the file");
            let why_not: &str =
                if is_enabled { "Quoin cannot make this edit for you." } else { "A remedy is being applied." };
            if apply.on_disabled_hover_text(why_not).accessible_name(format!("Apply: {}", cure.advice)).clicked() {
                actions.push(Action::Apply(cure.clone()));
            }
            let copy = (!cure.text.is_empty()).then(|| ui.add(Button::new(RichText::new("Copy").small())));
            if copy.is_some_and(|copy: Response| copy.accessible_name(format!("Copy {}", cure.text)).clicked()) {
                actions.push(Action::Copy(cure.text.clone()));
            }
            if !is_chosen
                && ui
                    .add(Button::new(RichText::new("Show").small()))
                    .accessible_name(format!("Show: {}", cure.advice))
                    .clicked()
            {
                actions.push(Action::Choose(cure.clone()));
            }
            ui.add_space(8.0);
            let mut job: LayoutJob = LayoutJob::default();
            let code: &str = if is_chosen || cure.advice.contains(&cure.text) { "" } else { &cure.text };
            for (text, style, colour) in
                [(cure.advice.as_str(), TextStyle::Body, palette.text), (code, TextStyle::Monospace, palette.good)]
            {
                let gap: f32 = if job.is_empty() { 0.0 } else { 8.0 };
                job.append(
                    text,
                    gap,
                    TextFormat { valign: Align::Center, ..TextFormat::simple(style.resolve(ui.style()), colour) },
                );
            }
            ui.with_layout(Layout::left_to_right(Align::Center), |ui: &mut Ui| {
                ui.add(Label::new(job).wrap().selectable(true))
            });
        });
    });
}

fn edits(ui: &mut Ui, cure: &Cure, snapshot: &Snapshot) {
    let (hunks, palette): (Vec<Hunk>, &Palette) = (diff::hunks(cure, &snapshot.sources), Palette::of(ui));
    if hunks.is_empty() {
        return;
    }
    detail::code_block(ui, |ui: &mut Ui| {
        for Hunk { place, old, new } in hunks.iter().take(MOST_HUNKS) {
            ui.label(RichText::new(place).small().weak());
            for (sign, side, colour) in [("−", old, palette.error), ("+", new, palette.good)] {
                if side.iter().any(|(_, is_changed)| *is_changed) || sign == "+" && !side.is_empty() {
                    diff_line(ui, sign, side, colour);
                }
            }
        }
        if hunks.len() > MOST_HUNKS {
            ui.label(RichText::new(format!("and {} more lines", hunks.len() - MOST_HUNKS)).small().weak());
        }
    });
}

fn diff_line(ui: &mut Ui, sign: &str, side: &Marked, colour: Color32) {
    let plain: TextFormat = TextFormat::simple(TextStyle::Monospace.resolve(ui.style()), Palette::of(ui).text);
    let changed: TextFormat = TextFormat { color: colour, background: colour.gamma_multiply(0.15), ..plain.clone() };
    let mut job: LayoutJob = LayoutJob::default();
    side.iter().for_each(|(text, is_changed)| {
        job.append(text, 0.0, if *is_changed { changed.clone() } else { plain.clone() })
    });
    ui.horizontal_top(|ui: &mut Ui| {
        ui.label(RichText::new(sign).monospace().color(colour));
        ui.add(Label::new(job).wrap().selectable(true));
    });
}

/// The problem's box with what sticks out of it, and that box alone. `None` if the whole page is to be seen.
fn part_to_compare(state: &State, snapshot: &Snapshot, problem: usize, page: usize) -> Option<[RectPt; 2]> {
    let own: RectPt = state.index.location(problem).filter(|found| found.page == page && found.path.is_some())?.rect;
    let lit = state.selection.as_ref().and_then(|selection| selection.spot);
    let is_of_pages: bool = snapshot.diagnostics[problem].kind.is_finding();
    (!is_of_pages).then(|| [lit.map_or(own, |(_, highlight)| highlight.extent()), own])
}

fn comparison(
    ui: &mut Ui,
    around: Option<[RectPt; 2]>,
    (index, after): &(usize, PageSource),
    view: DocumentView,
    tiles: &mut Tiles,
) {
    let Some((snapshot, before)) = view.snapshot().and_then(|it| Some((it, &it.pages.get(*index)?.source))) else {
        return;
    };
    let Paper { width_pt, height_pt } = before.paper(snapshot.paper);
    let widened = |[left, top, width, height]: RectPt| {
        let [left, top]: [f64; 2] = [(left - AROUND_PT[0]).max(0.0), (top - AROUND_PT[1]).max(0.0)];
        [
            left,
            top,
            (width + 2.0 * AROUND_PT[0]).min(width_pt - left).max(1.0),
            (height + 2.0 * AROUND_PT[1]).min(height_pt - top).max(1.0),
        ]
    };
    let trimmed = |[[left, top, width, height], [own_left, _, own_width, _]]: [RectPt; 2]| {
        [left, top, width.min(own_left + own_width + MOST_EXCESS_PT - left), height]
    };
    let part: RectPt = around.map_or([0.0, 0.0, width_pt, height_pt], |rects: [RectPt; 2]| widened(trimmed(rects)));
    let (half, height): (f32, f32) =
        ((ui.available_width() - 12.0) / 2.0, PICTURE_HEIGHTS[usize::from(around.is_none())]);
    let is_stacked: bool = f64::from(half) < LEGIBLE_SCALE * part[2] && part[3] < f64::from(height) * LEGIBLE_SCALE;
    let room: Vec2 = vec2(if is_stacked { ui.available_width().min(part[2] as f32 * 1.25) } else { half }, height);
    let layout: Layout = if is_stacked { Layout::top_down(Align::Min) } else { Layout::left_to_right(Align::Min) };
    ui.allocate_ui_with_layout(vec2(ui.available_width(), 0.0), layout, |ui: &mut Ui| {
        ui.spacing_mut().item_spacing = vec2(12.0, 2.0);
        for (name, site, page) in [("Before", PageSite::BeforeCure, before), ("After", PageSite::AfterCure, after)] {
            ui.vertical(|ui: &mut Ui| {
                ui.label(
                    RichText::new(if around.is_some() {
                        name.to_owned()
                    } else {
                        format!("{name}, page {}", view.names().of(*index))
                    })
                    .small()
                    .weak(),
                );
                let paper: Paper = page.paper(snapshot.paper);
                let picture: Picture = Picture { site, page, paper_pt: [paper.width_pt, paper.height_pt], part, name };
                let (painter, on_screen) = picture.show(ui, room, view, tiles);
                if let Some([_, own]) = around {
                    let colour: Color32 = Palette::on_paper(view.has_dark_pages).error.gamma_multiply(0.45);
                    painter.vline(on_screen(own).right(), painter.clip_rect().y_range(), (1.0, colour));
                }
            });
        }
    });
}
