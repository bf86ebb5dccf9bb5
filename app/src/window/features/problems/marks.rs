//! What is drawn over the pages and on the scroll bar.

use eframe::egui::{Color32, CursorIcon, Painter, Rect, Role, Sense, StrokeKind, Ui, WidgetInfo, pos2, vec2};
use quoin_boxes::units::POINTS_PER_INCH;
use quoin_live::{Severity, Snapshot};

use super::{Action, ProblemIndex, State, page_numbers, selection::BoxHighlight};
use crate::window::{
    document::{DocumentView, Overhang, PageLayout},
    widgets::{page_on_screen::PageOnScreen, scroll_marks, theme::Palette},
};

/// Marks that are closer than this share of a page, or of the document, are shown as one.
const RESOLUTION: f64 = 1.0 / 400.0;
const MARGIN_INSET: f32 = 10.0;
const MIN_MARK: f32 = 8.0;
const MAX_MARK: f32 = 48.0;

#[derive(Clone, Copy, Debug)]
struct Mark {
    problem: usize,
    severity: Severity,
    page: usize,
    /// As shares of the paper's height.
    top: f64,
    height: f64,
}

impl Mark {
    fn position(&self) -> f64 {
        self.page as f64 + self.top
    }
}

/// Of marks that are less than `pages` apart, keeps the first error, or else the first.
fn merge(marks: &mut Vec<Mark>, pages: f64) {
    marks.dedup_by(|later, kept| {
        let is_near = later.position() - kept.position() < pages;
        if is_near && later.severity > kept.severity {
            *kept = *later;
        }
        is_near
    });
}

#[derive(Debug, Default)]
pub struct Marks {
    /// In the order of the pages.
    margin: Vec<Mark>,
    /// Errors come last, to be painted over warnings.
    scroll_bar: Vec<Mark>,
}

impl Marks {
    pub fn new(snapshot: &Snapshot, index: &ProblemIndex, problems: &[usize]) -> Marks {
        let mark = |&problem: &usize| {
            let diagnostic = &snapshot.diagnostics[problem];
            let (page, [_, top, _, height]) = index.location(problem).map(|found| (found.page, found.rect))?;
            let height_pt: f64 = snapshot.pages.get(page)?.source.paper(snapshot.paper).height_pt;
            let [top, height] = [top, height].map(|pt| (pt / height_pt).clamp(0.0, 0.99));
            Some(Mark { problem, severity: diagnostic.severity(), page, top, height })
        };
        let mut margin: Vec<Mark> = problems.iter().filter_map(mark).collect();
        margin.sort_by(|a, b| a.position().total_cmp(&b.position()));
        merge(&mut margin, RESOLUTION);
        let mut scroll_bar = margin.clone();
        merge(&mut scroll_bar, RESOLUTION * snapshot.pages.len() as f64);
        scroll_bar.sort_by_key(|mark| mark.severity);
        Marks { margin, scroll_bar }
    }

    fn of_page(&self, page: usize) -> &[Mark] {
        let start = |page: usize| self.margin.partition_point(|mark| mark.page < page);
        &self.margin[start(page)..start(page + 1)]
    }
}

impl State {
    /// The selected problem's box, if it runs off the paper.
    pub fn overhang(&self) -> Option<Overhang> {
        self.selection.as_ref()?.overhang
    }

    pub fn over_page(&self, ui: &Ui, view: DocumentView, page: &PageOnScreen) -> Vec<Action> {
        let mut actions: Vec<Action> = Vec::new();
        if page.is_outdated {
            return actions;
        }
        let spot: Option<(usize, BoxHighlight)> = self.selection.as_ref().and_then(|selection| selection.spot);
        if let Some((_, highlight)) = spot.filter(|(index, _)| *index == page.index) {
            paint(page.painter, highlight, |rect| page.on_screen(rect));
            let blamed = self.selection.iter().flat_map(|selection| &selection.culprits);
            super::culprits::paint(page.painter, blamed.map(|&rect| page.on_screen(rect)));
        }
        for mark in self.marks.of_page(page.index) {
            margin_mark(ui, view, page, mark, &mut actions);
        }
        actions
    }

    pub fn on_scroll_bar(&self, ui: &Ui, track: Rect, layout: &PageLayout) {
        for mark in &self.marks.scroll_bar {
            let y: f32 = scroll_marks::height_on(track, layout, mark.page, mark.top);
            let tick = Rect::from_center_size(pos2(track.center().x, y), vec2(track.width() - 2.0, 2.0));
            ui.painter().rect_filled(tick, 1, Palette::of(ui).severity(mark.severity));
        }
    }
}

/// The colours are the same in both themes, since they lie on paper.
pub fn paint(painter: &Painter, highlight: BoxHighlight, on_screen: impl Fn([f64; 4]) -> Rect) {
    const BOX: Color32 = Color32::from_rgb(0xf0, 0xa8, 0x20);
    const EXCESS: Color32 = Color32::from_rgb(0xe5, 0x30, 0x28);
    for (rect, colour, opacity) in [(Some(highlight.rect), BOX, 0.2), (highlight.excess, EXCESS, 0.35)] {
        if let Some(rect) = rect.map(&on_screen) {
            painter.rect(rect, 0, colour.gamma_multiply(opacity), (1.0, colour), StrokeKind::Outside);
        }
    }
}

fn margin_mark(ui: &Ui, view: DocumentView, page: &PageOnScreen, mark: &Mark, actions: &mut Vec<Action>) {
    let (page_area, paper) = (page.painter.clip_rect(), page.rect);
    let height_pt: f64 = view.document.sizes().of(page.index)[1] * POINTS_PER_INCH;
    let stretch: Rect = page.on_screen([0.0, mark.top * height_pt, 0.0, mark.height * height_pt]);
    let corner = pos2(paper.left().max(page_area.left()) + MARGIN_INSET, stretch.top().max(paper.top()));
    let bar = Rect::from_min_size(corner, vec2(4.0, stretch.height().clamp(MIN_MARK, MAX_MARK)));
    let diagnostic = view.snapshot().and_then(|snapshot| snapshot.diagnostics.get(mark.problem));
    let Some(diagnostic) = diagnostic.filter(|_| page_area.intersects(bar)) else { return };
    let target = bar.expand2(vec2(6.0, 1.0)).intersect(page_area);
    let response = ui.interact(target, ui.scope_id().with(("margin mark", mark.problem)), Sense::CLICK);
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("Mark of problem {}", mark.problem + 1)));
    let opacity = if response.hovered() { 1.0 } else { 0.75 };
    page.painter.rect_filled(bar, 2, Palette::on_paper(page.dark).severity(mark.severity).gamma_multiply(opacity));
    let message: String = page_numbers::message(diagnostic, view.names());
    if response.on_hover_cursor(CursorIcon::PointingHand).on_hover_text(message).clicked() {
        actions.push(Action::Select(mark.problem));
    }
}
