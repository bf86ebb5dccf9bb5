//! All there is to say about one problem.

use eframe::egui::{
    Frame, Label, Margin, Modifiers, RichText, ScrollArea, Stroke, TextFormat, TextStyle, Ui,
    text::{CCursor, LayoutJob},
    vec2,
};
use quoin_live::{Diagnostic, Place, Severity, Snapshot};

use super::{Action, State, cure_list, excerpt, marks, page_numbers, selection::UnshippedBox};
use crate::window::{
    document::DocumentView,
    tiles::{PageSite, Tiles},
    widgets::{
        keys::scroll_by_keys,
        picture::Picture,
        theme::{Palette, RADIUS},
        wording::{for_window, headline, is_for_prompt},
    },
};

const MOST_MACROS: usize = 24;
const GAP: f32 = 6.0;
/// A source line with a caret leaves this much room for it between its rows.
const CARET_HEIGHT: f32 = 4.0;
const MAX_UNSHIPPED_HEIGHT: f32 = 480.0;

pub fn placeholder(ui: &mut Ui, text: &str) {
    ui.centered_and_justified(|ui| ui.label(RichText::new(text).small().weak()));
}

/// With a `most_height` it takes only what it needs, and otherwise all that there is.
pub fn show(
    ui: &mut Ui,
    state: &State,
    view: DocumentView,
    most_height: Option<f32>,
    tiles: &mut Tiles,
    actions: &mut Vec<Action>,
) {
    let Some((problem, snapshot)) = state.detailed().zip(view.snapshot()) else {
        return placeholder(ui, "Click a problem to see its box and its source.");
    };
    let diagnostic = &snapshot.diagnostics[problem];
    let area: ScrollArea =
        ScrollArea::vertical().id_salt(("detail", problem)).auto_shrink([false, most_height.is_some()]);
    let area: ScrollArea =
        area.max_height(most_height.unwrap_or(f32::INFINITY)).min_scrolled_height(most_height.unwrap_or(0.0));
    area.content_margin(Margin::symmetric(16, 8)).show(ui, |ui| {
        scroll_by_keys(ui, Modifiers::COMMAND);
        ui.spacing_mut().item_spacing.y = GAP;
        let report = diagnostic.report.as_ref();
        let explanation = report.and_then(|report| report.explanation.clone());
        let words: String = explanation.map_or_else(|| headline(&diagnostic.message), |it: String| for_window(&it));
        prose(ui, RichText::new(page_numbers::as_printed(&words, diagnostic.kind, view.names())));
        if let Some(unshipped) = state.selection.as_ref().and_then(|found| found.unshipped.as_ref()) {
            prose(ui, RichText::new("This box is on no page. By itself, it looks like this:").small().weak());
            draw(ui, view, unshipped, tiles);
        }
        cure_list::show(ui, state, view, problem, tiles, actions);
        source(ui, diagnostic, snapshot, actions);
        let Some(report) = report else { return };
        trace(ui, &report.trace);
        let help: String = for_window(&report.help.join("\n"));
        if !help.is_empty() {
            prose(ui, RichText::new(help).small().weak());
        }
    });
}

fn prose(ui: &mut Ui, text: RichText) {
    ui.add(Label::new(text).wrap().selectable(true));
}

pub fn code_block(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    let frame = Frame::new().fill(Palette::of(ui).panel).corner_radius(RADIUS).inner_margin(Margin::symmetric(8, 6));
    frame.show(ui, |ui| {
        ui.set_width(ui.available_width());
        ui.spacing_mut().item_spacing = vec2(12.0, 3.0);
        ui.spacing_mut().interact_size.y = 0.0;
        contents(ui);
    });
}

fn source(ui: &mut Ui, diagnostic: &Diagnostic, snapshot: &Snapshot, actions: &mut Vec<Action>) {
    let blamed = diagnostic.culprits.iter().filter_map(|culprit| culprit.source.as_ref());
    let mut places = blamed.filter_map(|(file, bytes)| snapshot.sources.place_of_byte(*file, bytes.start));
    let place: Option<Place> = diagnostic
        .place
        .map(|own: Place| places.find(|it: &Place| it.file == own.file && it.line >= own.line).unwrap_or(own));
    let Some((place, file)) = place.and_then(|place: Place| Some((place, snapshot.sources.get(place.file)?))) else {
        return;
    };
    let lines = excerpt::lines(diagnostic, &snapshot.sources);
    let digits = lines.last().map_or(0, |line| line.number.to_string().len());
    code_block(ui, |ui| {
        let link = ui.link(
            RichText::new(format!("{}:{}:{}", file.name, place.line, place.column))
                .small()
                .color(Palette::of(ui).accent),
        );
        if link.on_hover_text("Open in the editor").clicked() {
            actions.push(Action::OpenEditor(place));
        }
        for line in &lines {
            ui.horizontal_top(|ui| {
                let number = RichText::new(format!("{:>digits$}", line.number)).line_height(row_height(ui, line));
                ui.label(number.monospace().weak());
                source_line(ui, line, diagnostic.severity());
            });
        }
    });
}

fn row_height(ui: &Ui, line: &excerpt::SourceLine) -> Option<f32> {
    line.caret.is_some().then(|| ui.text_style_height(&TextStyle::Monospace) + CARET_HEIGHT)
}

/// The caret is painted, so that it stays under its token when the line is wrapped.
fn source_line(ui: &mut Ui, line: &excerpt::SourceLine, severity: Severity) {
    let (palette, caret) = (Palette::of(ui), line.caret.clone().unwrap_or_default());
    let line_height = row_height(ui, line);
    let plain =
        TextFormat { line_height, ..TextFormat::simple(TextStyle::Monospace.resolve(ui.style()), palette.text) };
    let colour = palette.severity(severity);
    let marked = TextFormat { color: colour, background: colour.gamma_multiply(0.12), ..plain.clone() };
    let mut job = LayoutJob::default();
    job.append(&line.text[..caret.start], 0.0, plain.clone());
    job.append(&line.text[caret.clone()], 0.0, marked);
    job.append(&line.text[caret.end..], 0.0, plain);
    job.wrap.max_width = ui.available_width();
    let galley = ui.painter().layout_job(job);
    let foot = galley.pos_from_cursor(CCursor::new(line.text[..caret.start].chars().count())).left_bottom();
    let corner = ui.add(Label::new(galley).selectable(true)).rect.min;
    if line.caret.is_some() {
        let tip = corner + foot.to_vec2() + vec2(3.5, -CARET_HEIGHT / 2.0);
        ui.painter().line(vec![tip + vec2(-3.0, 3.5), tip, tip + vec2(3.0, 3.5)], Stroke::new(1.3, colour));
    }
}

/// What had been read of each macro is in full colour, and what was still to come is faint.
fn trace(ui: &mut Ui, trace: &[(String, String)]) {
    // Those are the macros that print an error's message.
    let trace: Vec<&(String, String)> =
        trace.iter().filter(|(read, unread)| !is_for_prompt(&format!("{read}{unread}"))).collect();
    if trace.is_empty() {
        return;
    }
    code_block(ui, |ui| {
        let (palette, font) = (Palette::of(ui), TextStyle::Monospace.resolve(ui.style()));
        ui.label(RichText::new("While reading, innermost first").small().weak());
        for (read, unread) in trace.iter().take(MOST_MACROS) {
            let mut job = LayoutJob::default();
            for (text, colour) in [(read.as_str(), palette.text), ("|", palette.error), (unread, palette.weak)] {
                job.append(text, 0.0, TextFormat::simple(font.clone(), colour));
            }
            ui.add(Label::new(job).wrap().selectable(true));
        }
        if trace.len() > MOST_MACROS {
            ui.label(RichText::new(format!("and {} more", trace.len() - MOST_MACROS)).small().weak());
        }
    });
}

fn draw(ui: &mut Ui, view: DocumentView, unshipped: &UnshippedBox, tiles: &mut Tiles) {
    let (site, paper_pt @ [width, height]) = (PageSite::UnshippedBox, unshipped.size_pt);
    let picture: Picture =
        Picture { site, page: &unshipped.page, paper_pt, part: [0.0, 0.0, width, height], name: "The box by itself" };
    let (painter, on_screen) = picture.show(ui, vec2(ui.available_width(), MAX_UNSHIPPED_HEIGHT), view, tiles);
    marks::paint(&painter, unshipped.highlight, on_screen);
}
