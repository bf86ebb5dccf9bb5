//! "Why?" for the selected node: the macros that made it, and the breaks that were weighed for its line and its page.

use std::sync::Arc;

use eframe::egui::{Button, Grid, Label, Link, RichText, TextWrapMode, Ui};
use quoin_boxes::Scaled;
use quoin_live::{ColumnReasons, LineChoice, LineReasons, MacroCall, PageChoice, Reasons};

use super::{Action, settings::Unit};
use crate::window::widgets::{theme::Palette, wording::counted};

/// Of a page's breaks, only the last are ever close.
const MOST_PAGE_BREAKS: usize = 8;
const LAST_WORDS: usize = 2;
const QUOTED_CHARS: usize = 18;

/// What the lower part of the pane shows.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Topic {
    #[default]
    Details,
    Macros,
    Line,
    Page,
}

#[derive(Debug, Default)]
pub struct Why {
    pub topic: Topic,
    /// The page and the path that were last asked about, in the current snapshot.
    pub asked: Option<(usize, Vec<u32>)>,
    pub reasons: Option<Arc<Reasons>>,
}

pub fn tabs(ui: &mut Ui, current: Topic, actions: &mut Vec<Action>) {
    let tabs: [(Topic, &str, &str); 4] = [
        (Topic::Details, "Details", "Its size and its source"),
        (Topic::Macros, "Made by", "The macros that made it"),
        (Topic::Line, "Line breaks", "Why its line ends where it does"),
        (Topic::Page, "Page breaks", "Why its page ends where it does"),
    ];
    ui.spacing_mut().item_spacing.x = 2.0;
    ui.spacing_mut().button_padding.x = 6.0;
    ui.horizontal_centered(|ui: &mut Ui| {
        for (topic, name, hint) in tabs {
            if ui.add(Button::selectable(topic == current, name)).on_hover_text(hint).clicked() {
                actions.push(Action::SetTopic(topic));
            }
        }
    });
}

pub fn show(ui: &mut Ui, topic: Topic, reasons: &Reasons, unit: Unit, actions: &mut Vec<Action>) {
    ui.spacing_mut().item_spacing = [12.0, 4.0].into();
    ui.spacing_mut().interact_size = [0.0, 14.0].into();
    match (topic, &reasons.macros, &reasons.line) {
        (Topic::Macros, None, _) => {
            remark(ui, "Macros are known for glue, kerns, rules and boxes that were made for this page.")
        }
        (Topic::Macros, Some(calls), _) if calls.is_empty() => {
            remark(ui, "No macro made it. It comes straight from what was typed.")
        }
        (Topic::Macros, Some(calls), _) => macros(ui, calls, actions),
        (Topic::Line, _, None) => remark(ui, "This is not in a line of a paragraph."),
        (Topic::Line, _, Some(found)) => line(ui, found),
        _ if reasons.columns.is_empty() => {
            remark(ui, "The page builder did not cut this page. It was put together whole, as a page of floats is.")
        }
        _ => reasons
            .columns
            .iter()
            .enumerate()
            .for_each(|(index, it)| column(ui, it, (reasons.columns.len() > 1).then_some(index), unit)),
    }
}

fn remark(ui: &mut Ui, text: impl Into<String>) {
    ui.add(Label::new(RichText::new(text).weak()).wrap());
}

fn macros(ui: &mut Ui, calls: &[MacroCall], actions: &mut Vec<Action>) {
    remark(ui, "Each calls the next, and the last made it.");
    Grid::new("macros").min_row_height(0.0).show(ui, |ui: &mut Ui| {
        for MacroCall { name, definition, place, .. } in calls {
            ui.label(RichText::new(format!("\\{name}")).monospace());
            let text: String = definition.as_ref().map_or(String::new(), |(file, line)| format!("{file}:{line}"));
            match place {
                Some(place) => {
                    let link = ui.add(Link::new(RichText::new(text).color(Palette::of(ui).accent)));
                    actions.extend(
                        link.on_hover_text("Open its definition in the editor")
                            .clicked()
                            .then_some(Action::OpenEditor(*place)),
                    );
                }
                None => _ = ui.label(RichText::new(text).weak()),
            }
            ui.end_row();
        }
    });
}

/// Each row has whether it is the one that TeX took.
fn table(ui: &mut Ui, name: (&str, usize), heads: [&str; 4], rows: impl Iterator<Item = ([String; 4], bool)>) {
    Grid::new(name).min_row_height(0.0).min_col_width(0.0).show(ui, |ui: &mut Ui| {
        ui.style_mut().wrap_mode = Some(TextWrapMode::Extend);
        heads.into_iter().for_each(|head: &str| _ = ui.label(RichText::new(head).weak()));
        ui.end_row();
        for (cells, is_chosen) in rows {
            let colour = if is_chosen { Palette::of(ui).accent } else { Palette::of(ui).text };
            cells.into_iter().for_each(|cell: String| _ = ui.label(RichText::new(cell).color(colour)));
            ui.end_row();
        }
    });
}

fn ending(text: &str) -> String {
    let words: Vec<&str> = text.split_whitespace().collect();
    let last: Vec<char> = words[words.len().saturating_sub(LAST_WORDS)..].join(" ").chars().collect();
    std::iter::once('…').chain(last[last.len().saturating_sub(QUOTED_CHARS)..].iter().copied()).collect()
}

fn line_rows(lines: &[LineChoice]) -> impl Iterator<Item = ([String; 4], bool)> {
    lines.iter().map(|it: &LineChoice| {
        let number =
            |value: Option<i32>, otherwise: &str| value.map_or(otherwise.to_owned(), |value: i32| value.to_string());
        let penalty: String = if it.penalty <= -10_000 { "forced".to_owned() } else { it.penalty.to_string() };
        ([ending(&it.text), number(it.badness, "overfull"), penalty, number(it.demerits, "no choice")], it.is_chosen)
    })
}

fn line(ui: &mut Ui, reasons: &LineReasons) {
    let heads: [&str; 4] = ["Ends with", "Badness", "Penalty", "Demerits"];
    let count: String = counted(reasons.endings.len(), "way");
    remark(ui, format!("TeX weighed {count} to end line {} of {}.", reasons.number + 1, reasons.paragraph.len()));
    table(ui, ("endings", 0), heads, line_rows(&reasons.endings));
    ui.add_space(4.0);
    let Some((lines, demerits)) = &reasons.runner_up else {
        if reasons.paragraph.iter().any(|line: &LineChoice| line.badness.is_none()) {
            return remark(ui, "No way to break the paragraph was within \\tolerance, so TeX let a line stick out.");
        }
        return remark(
            ui,
            format!("The paragraph has {} demerits, and no other way to break it was good enough.", reasons.demerits),
        );
    };
    remark(
        ui,
        format!(
            "The paragraph has {} demerits. The runner-up has {demerits}, and shares the coloured lines with it:",
            reasons.demerits
        ),
    );
    table(ui, ("runner-up", 0), heads, line_rows(lines));
}

fn column(ui: &mut Ui, reasons: &ColumnReasons, index: Option<usize>, unit: Unit) {
    let length = |length: Scaled| unit.brief(length);
    let name: String = index.map_or("The page".to_owned(), |index: usize| format!("Column {}", index + 1));
    remark(
        ui,
        format!(
            "{name} had {} to fill. TeX weighed {}, and took the last of the cheapest.",
            length(reasons.goal),
            counted(reasons.breaks.len(), "break")
        ),
    );
    let chosen: usize = reasons.breaks.iter().position(|it: &PageChoice| it.is_chosen).unwrap_or(usize::MAX);
    let first: usize = reasons.breaks.len().saturating_sub(MOST_PAGE_BREAKS).min(chosen);
    let row = |it: &PageChoice| {
        let words: String = match it.after.char_indices().nth(QUOTED_CHARS) {
            Some((end, _)) => format!("{}…", &it.after[..end]),
            None if it.after.is_empty() => "a box".to_owned(),
            None => it.after.clone(),
        };
        let penalty: String = if it.penalty <= -10_000 { "forced".to_owned() } else { it.penalty.to_string() };
        ([words, it.badness.to_string(), penalty, it.cost.to_string()], it.is_chosen)
    };
    table(
        ui,
        ("page breaks", index.unwrap_or(0)),
        ["After the line", "Badness", "Penalty", "Cost"],
        reasons.breaks[first..].iter().map(row),
    );
    if let Some((words, excess)) = &reasons.overflow {
        let what: String = if words.is_empty() { "the next box".to_owned() } else { format!("“{words}”") };
        remark(ui, format!("The next break, after {what}, did not fit: it was {} too far down.", length(*excess)));
    }
    ui.add_space(4.0);
}
