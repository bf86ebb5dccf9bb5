//! The windows of a talk. The presenter's has the slide, the next one, the notes and the time.

use std::time::Duration;

use eframe::egui::{
    Align2, Button, CentralPanel, Frame, Key, Label, Panel, Rect, RichText, Role, ScrollArea, Sense, Sides, StrokeKind,
    TextStyle, Ui, UiBuilder, ViewportBuilder, ViewportCommand, ViewportId, WidgetInfo, vec2,
};

use super::{Action, Cover, OverSlide, State, Talk, keys, laser::Dot, slide::Slide};
use crate::window::{
    document::DocumentView,
    tiles::Tiles,
    widgets::{icons::Icon, theme::Palette},
};

const BAR_HEIGHT: f32 = 56.0;
const GAP: f32 = 16.0;
const CAPTION_HEIGHT: f32 = 24.0;
/// What the current slide takes of the row of slides.
const CURRENT_SHARE: f32 = 0.6;
const NOTES_SIZE: f32 = 20.0;
const TIMER_SIZE: f32 = 28.0;

impl State {
    /// Fills the window. `other_screen` is the number of a monitor that it is not on.
    pub fn show(
        &self,
        ui: &mut Ui,
        view: DocumentView,
        other_screen: Option<usize>,
        tiles: &mut Tiles,
        over: OverSlide,
    ) -> Vec<Action> {
        let mut actions: Vec<Action> = Vec::new();
        let Some(talk) = &self.talk else { return actions };
        keys::read(ui.ctx(), &mut actions);
        if !talk.has_console {
            actions.extend(talk.audience(ui, view, None, tiles, over));
            return actions;
        }
        let bar: Panel = Panel::bottom("talk").exact_size(BAR_HEIGHT).resizable(false).frame(Palette::of(ui).bar());
        bar.show(ui, |ui: &mut Ui| talk.bar(ui, &mut actions));
        let rest: CentralPanel =
            CentralPanel::default().frame(Frame::new().fill(Palette::of(ui).backdrop).inner_margin(GAP));
        let (action, dot): (Option<Action>, Option<Dot>) =
            rest.show(ui, |ui: &mut Ui| talk.slides_and_notes(ui, view, tiles, over)).inner;
        actions.extend(action);
        let window: ViewportBuilder =
            ViewportBuilder::default().with_title("Slides — Quoin").with_app_id("quoin").with_active(false);
        let window: ViewportBuilder =
            other_screen.into_iter().fold(window.with_inner_size([800.0, 500.0]), ViewportBuilder::with_monitor);
        ui.ctx().show_viewport_immediate(ViewportId::from_hash_of("audience"), window, |ui: &mut Ui, _| {
            if !ui.ctx().embed_viewports() {
                follow_audiences_window(ui, &mut actions);
            }
            actions.extend(talk.audience(ui, view, dot, tiles, over));
        });
        actions
    }
}

/// It may have the keyboard, and a clicker must work all the same.
fn follow_audiences_window(ui: &Ui, actions: &mut Vec<Action>) {
    keys::read(ui.ctx(), actions);
    actions.extend(ui.input(|input| input.viewport().close_requested()).then_some(Action::End));
    if ui.input(|input| input.key_pressed(Key::F11) || input.key_pressed(Key::F)) {
        ui.ctx().send_viewport_cmd(ViewportCommand::Fullscreen(
            ui.input(|input| input.viewport().fullscreen) != Some(true),
        ));
    }
}

impl Talk {
    /// A wide window has the next slide beside the current one, and a tall one has it below.
    fn slides_and_notes(
        &self,
        ui: &mut Ui,
        view: DocumentView,
        tiles: &mut Tiles,
        over: OverSlide,
    ) -> (Option<Action>, Option<Dot>) {
        let (whole, page, edges): (Rect, usize, [f64; 4]) = (ui.max_rect(), view.current_page(), self.slide_edges());
        let fitted = |room: Rect| {
            let size = Slide::new(ui, view, page, edges, room.with_min_y(room.top() + CAPTION_HEIGHT)).rect().size();
            Rect::from_min_size(room.min + vec2(0.0, CAPTION_HEIGHT), size)
        };
        let part =
            |corner, [across, down]: [f32; 2]| fitted(Rect::from_min_size(corner, whole.size() * vec2(across, down)));
        let is_wide: bool = whole.width() > whole.height();
        let current: Rect = part(whole.min, if is_wide { [CURRENT_SHARE, CURRENT_SHARE] } else { [1.0, 0.42] });
        let next: Rect = match is_wide {
            true => fitted(whole.with_min_x(current.right() + GAP).with_max_y(current.bottom())),
            false => part(current.left_bottom() + vec2(0.0, GAP), [0.6, 0.25]),
        };
        let notes: Rect = whole.with_min_y(current.bottom().max(next.bottom()) + GAP + CAPTION_HEIGHT);

        let action: Option<Action> = self.current_slide(ui, view, (current, 1), tiles, over);
        caption(ui, current, self.position(view));
        if page + 1 < view.pages().len() {
            Slide::new(ui, view, page + 1, edges, next).paint(ui.painter(), 2, tiles);
            caption(ui, next, "Next".into());
        } else {
            ui.painter().rect_stroke(next, 0, (1.0, Palette::of(ui).line), StrokeKind::Inside);
            caption(ui, next, "This is the last slide.".into());
        }
        caption(ui, notes, "Notes".into());
        match self.notes.side {
            Some(side) => {
                Slide::new(ui, view, page, side.half(), fitted(notes.with_min_y(notes.top() - CAPTION_HEIGHT))).paint(
                    ui.painter(),
                    3,
                    tiles,
                )
            }
            None => self.written_notes(&mut ui.new_child(UiBuilder::new().max_rect(notes))),
        }
        (action, self.laser(ui, current, None))
    }

    fn position(&self, view: DocumentView) -> String {
        let (page, names) = (view.current_page(), view.names());
        let (first, last): (usize, usize) = names.namesakes(page).into_inner();
        let overlay: Option<String> =
            (first < last).then(|| format!("overlay {} of {}", page - first + 1, last - first + 1));
        let cover =
            self.cover.map(|it: Cover| format!("the screen is {}", if it == Cover::Black { "black" } else { "white" }));
        let typed: Option<String> = (!self.typed.is_empty()).then(|| format!("go to {}", self.typed));
        let own: String = format!("{} of {}", names.of(page), names.of(view.pages().len() - 1));
        [Some(own), overlay, cover, typed].into_iter().flatten().collect::<Vec<String>>().join(" · ")
    }

    fn written_notes(&self, ui: &mut Ui) {
        ui.spacing_mut().item_spacing.y = 10.0;
        ScrollArea::vertical().id_salt(self.notes.page).auto_shrink(false).show(ui, |ui: &mut Ui| {
            if self.notes.paragraphs.is_empty() {
                ui.label(RichText::new("This slide has no \\note.").weak());
            }
            self.notes
                .paragraphs
                .iter()
                .for_each(|it: &String| _ = ui.add(Label::new(RichText::new(it).size(NOTES_SIZE)).wrap()));
        });
    }

    fn bar(&self, ui: &mut Ui, actions: &mut Vec<Action>) {
        let elapsed: Duration = self.stopwatch.elapsed();
        ui.ctx().request_repaint_after(Duration::from_secs(1) - Duration::from_nanos(elapsed.subsec_nanos().into()));
        let (seconds, is_running): (u64, bool) = (elapsed.as_secs(), self.stopwatch.since.is_some());
        let offer = |ui: &mut Ui, button: Button, action: Action| ui.add(button).clicked().then_some(action);
        let times = |ui: &mut Ui| {
            ui.add_space(8.0);
            ui.label(RichText::new(format!("{}:{:02}", seconds / 60, seconds % 60)).size(TIMER_SIZE));
            ui.add_space(8.0);
            let pause: Button = Button::new(if is_running { "Pause" } else { "Resume" }).frame_when_inactive(false);
            [
                offer(ui, pause, Action::TogglePause),
                offer(ui, Button::new("Restart").frame_when_inactive(false), Action::RestartClock),
            ]
        };
        let controls = |ui: &mut Ui| {
            let end: Option<Action> = offer(ui, Button::new("End"), Action::End);
            let black: Option<Action> =
                offer(ui, Button::selectable(self.cover == Some(Cover::Black), "Black"), Action::Toggle(Cover::Black));
            let next: Option<Action> = Icon::Right.button(ui, "Next Slide").clicked().then_some(Action::Next);
            let previous: Option<Action> =
                Icon::Left.button(ui, "Previous Slide").clicked().then_some(Action::Previous);
            ui.add_space(8.0);
            if let Ok(now) = quoin_live::now() {
                ui.label(
                    RichText::new(format!("{:02}:{:02}", now.minutes / 60, now.minutes % 60)).size(NOTES_SIZE).weak(),
                );
            }
            [end, black, next, previous]
        };
        let (left, right) = Sides::new().height(ui.available_height()).show(ui, times, controls);
        actions.extend(left.into_iter().chain(right).flatten());
    }
}

fn caption(ui: &Ui, above: Rect, text: String) {
    let (corner, font) = (above.left_top() - vec2(0.0, 6.0), TextStyle::Body.resolve(ui.style()));
    let rect: Rect = ui.painter().text(corner, Align2::LEFT_BOTTOM, &text, font, Palette::of(ui).weak);
    ui.interact(rect, ui.scope_id().with(&text), Sense::hover())
        .widget_info(|| WidgetInfo::labeled(Role::Label, true, &text));
}
