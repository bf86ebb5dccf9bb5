//! All there is to say about one problem.

use eframe::egui::{
    Align, Button, Color32, Frame, Label, Layout, Margin, Pos2, Rect, RichText, Role, ScrollArea, Sense, Stroke,
    StrokeKind, TextFormat, TextStyle, Ui, Vec2, WidgetInfo, pos2,
    text::{CCursor, LayoutJob},
    vec2,
};
use quoin_boxes::{Remedy, units::POINTS_PER_INCH};
use quoin_live::{Diagnostic, Severity, Snapshot};

use super::{Action, State, excerpt, index::file_and_line, marks, selection::UnshippedBox};
use crate::window::{
    document::DocumentView,
    tiles::{DARK_PAPER, PagePart, PageSite, Tiles, WantedPage},
    widgets::{
        theme::{Palette, RADIUS},
        wording::sentence,
    },
};

const MOST_MACROS: usize = 24;
const GAP: f32 = 6.0;
/// A source line with a caret leaves this much room for it between its rows.
const CARET_HEIGHT: f32 = 4.0;
/// The screen's points to one of TeX's, for a box that is small enough.
const UNSHIPPED_SCALE: f64 = 1.75;
const MAX_UNSHIPPED_HEIGHT: f64 = 480.0;

pub fn placeholder(ui: &mut Ui, text: &str) {
    ui.centered_and_justified(|ui| ui.label(RichText::new(text).small().weak()));
}

pub fn show(
    ui: &mut Ui,
    state: &State,
    view: DocumentView,
    snapshot: &Snapshot,
    tiles: &mut Tiles,
    actions: &mut Vec<Action>,
) {
    let Some(problem) = state.selected().or(state.first_error) else {
        return placeholder(ui, "Click a problem to see its box and its source.");
    };
    let diagnostic = &snapshot.diagnostics[problem];
    let area = ScrollArea::vertical().id_salt(("detail", problem)).auto_shrink(false).min_scrolled_height(0.0);
    area.content_margin(Margin::symmetric(16, 8)).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = GAP;
        let report = diagnostic.report.as_ref();
        let explanation = report.and_then(|report| report.explanation.clone());
        prose(ui, RichText::new(explanation.unwrap_or_else(|| sentence(&diagnostic.message))));
        if let Some(unshipped) = state.selection.as_ref().and_then(|found| found.unshipped.as_ref()) {
            prose(ui, RichText::new("This box is on no page. By itself, it looks like this:").small().weak());
            draw(ui, view, unshipped, tiles);
        }
        report.iter().flat_map(|report| &report.remedies).for_each(|found| remedy(ui, found, actions));
        source(ui, diagnostic, snapshot, actions);
        let Some(report) = report else { return };
        trace(ui, &report.trace);
        if !report.help.is_empty() {
            prose(ui, RichText::new(report.help.join("\n")).small().weak());
        }
    });
}

fn prose(ui: &mut Ui, text: RichText) {
    ui.add(Label::new(text).wrap().selectable(true));
}

fn code_block(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    let frame = Frame::new().fill(Palette::of(ui).panel).corner_radius(RADIUS).inner_margin(Margin::symmetric(8, 6));
    frame.show(ui, |ui| {
        ui.set_width(ui.available_width());
        ui.spacing_mut().item_spacing = vec2(12.0, 3.0);
        ui.spacing_mut().interact_size.y = 0.0;
        contents(ui);
    });
}

fn remedy(ui: &mut Ui, remedy: &Remedy, actions: &mut Vec<Action>) {
    ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let copy = ui.add(Button::new(RichText::new("Copy").small()));
            if copy.accessible_name(format!("Copy {}", remedy.text)).clicked() {
                actions.push(Action::Copy(remedy.text.clone()));
            }
            ui.add_space(8.0);
            let (palette, mut job) = (Palette::of(ui), LayoutJob::default());
            for (text, style, colour) in [
                (remedy.text.as_str(), TextStyle::Monospace, palette.good),
                (" ", TextStyle::Monospace, palette.text),
                (&remedy.advice, TextStyle::Small, palette.text),
            ] {
                let format = TextFormat::simple(style.resolve(ui.style()), colour);
                job.append(text, 0.0, TextFormat { valign: Align::Center, ..format });
            }
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| ui.add(Label::new(job).wrap().selectable(true)));
        });
    });
}

fn source(ui: &mut Ui, diagnostic: &Diagnostic, snapshot: &Snapshot, actions: &mut Vec<Action>) {
    let Some((place, name)) = diagnostic.place.zip(file_and_line(diagnostic, snapshot)) else { return };
    let lines = excerpt::lines(diagnostic, &snapshot.sources);
    let digits = lines.last().map_or(0, |line| line.number.to_string().len());
    code_block(ui, |ui| {
        let link = ui.link(RichText::new(format!("{name}:{}", place.column)).small().color(Palette::of(ui).accent));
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
    let ([width, height], density) = (unshipped.size_pt, f64::from(ui.pixels_per_point()));
    let scale =
        UNSHIPPED_SCALE.min(f64::from(ui.available_width().max(1.0)) / width).min(MAX_UNSHIPPED_HEIGHT / height);
    let pixels = unshipped.size_pt.map(|pt| (pt * scale * density).round().max(1.0) as u32);
    let size = Vec2::from(pixels.map(|count| count as f32)) / ui.pixels_per_point();
    let (room, response) = ui.allocate_exact_size(size, Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Image, true, "The box by itself"));
    let paper = Rect::from_min_size((room.min * ui.pixels_per_point()).round() / ui.pixels_per_point(), size);
    let (dark, whole) = (view.has_dark_pages, PagePart { min: [0.0; 2], max: [1.0; 2] });
    let fill = if dark { DARK_PAPER } else { Color32::WHITE };
    ui.painter().rect(paper, 0, fill, (1.0, Palette::of(ui).line), StrokeKind::Outside);
    let wanted_page = WantedPage {
        slot: PageSite::UnshippedBox,
        source: &unshipped.page,
        font_generation: view.document.font_generation,
        dark,
        dpi: scale * density * POINTS_PER_INCH,
        pixels,
        inches: unshipped.size_pt.map(|pt| pt / POINTS_PER_INCH),
        visible: whole,
        nearby: whole,
    };
    let point = |[x, y]: [f64; 2]| paper.lerp_inside(vec2(x as f32, y as f32));
    let painter = ui.painter_at(paper);
    for (texture, part) in tiles.patches(&wanted_page) {
        let all = Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0));
        painter.image(texture, Rect::from_min_max(point(part.min), point(part.max)), all, Color32::WHITE);
    }
    marks::paint(&painter, unshipped.highlight, |[left, top, across, down]| {
        Rect::from_two_pos(point([left / width, top / height]), point([(left + across) / width, (top + down) / height]))
    });
}
