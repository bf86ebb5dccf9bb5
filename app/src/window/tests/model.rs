//! The model, driven by actions alone.

use std::time::{Duration, Instant};

use eframe::egui::Key;
use quoin_boxes::Severity;
use quoin_dvi::Paper;

use super::pages;
use crate::window::{
    document::{Notice, RunCost, RunEvent, RunLog, RunOutcome, RunReport, Viewport, Xy, Zoom, xy},
    features::{inspector, navigation, problems, reading, sync},
    shell::{
        command::{Command, KEYS, VIM_KEYS},
        model::{Action, Effect, Model, TabEffect},
    },
};

fn event(event: RunEvent) -> Action {
    Action::Run(event, None)
}

fn opened(sides: &[i32]) -> Model {
    let mut model = Model::default();
    model.apply(Action::OpenRoot("/work/paper.tex".into()));
    run(&mut model, sides, RunReport::default());
    model
}

fn run(model: &mut Model, sides: &[i32], report: RunReport) {
    start(model, sides);
    model.apply(event(RunEvent::Done { pages: pages(sides), paper: Paper::LETTER, report }));
}

fn start(model: &mut Model, sides: &[i32]) {
    model.apply(event(RunEvent::Started));
    for (index, page) in pages(sides).into_iter().enumerate() {
        model.apply(event(RunEvent::Shipped { index, page, paper: Paper::LETTER }));
    }
}

fn died() -> RunReport {
    RunReport { died_early: true, ..RunReport::default() }
}

/// Each page's square, and whether the page is stale.
fn shown(model: &Model) -> Vec<(i32, bool)> {
    let document = model.document.as_ref().unwrap();
    document.pages().iter().enumerate().map(|(index, page)| (page.counts()[0], document.is_stale(index))).collect()
}

fn enter_page(model: &mut Model, text: &str) {
    model.apply(Action::TypePage(text.into()));
    model.apply(Action::EnterPage);
}

#[test]
fn shipped_pages_replace_old_ones_before_the_run_ends() {
    let mut model = opened(&[1, 2, 3]);
    start(&mut model, &[7]);
    assert_eq!(shown(&model), [(7, false), (2, false), (3, false)]);
    run(&mut model, &[7, 8], RunReport::default());
    assert_eq!(shown(&model), [(7, false), (8, false)]);
}

fn ship(model: &mut Model, index: usize, side: i32) {
    model.apply(event(RunEvent::Shipped { index, page: pages(&[side]).remove(0), paper: Paper::LETTER }));
}

#[test]
fn a_page_shipped_alone_is_the_only_one_to_stop_being_stale() {
    let mut model = opened(&[1, 2, 3]);
    run(&mut model, &[], died());
    start(&mut model, &[]);
    ship(&mut model, 1, 8);
    ship(&mut model, 7, 9);
    model.apply(event(RunEvent::Cancelled));
    start(&mut model, &[]);
    assert_eq!(shown(&model), [(1, true), (8, false), (3, true)]);
}

#[test]
fn the_cost_has_each_page_once_and_the_first_pixels_before_or_after_the_end() {
    let saved = Instant::now();
    let after = |millis| saved + Duration::from_millis(millis);
    let mut model = opened(&[1, 2, 3]);
    for is_shown_first in [true, false] {
        start(&mut model, &[]);
        model.apply(Action::PageShown(after(1)));
        [1, 2, 1].into_iter().for_each(|index| ship(&mut model, index, 8));
        let report = RunReport { time: Some(saved..after(20)), ..RunReport::default() };
        let done = event(RunEvent::Done { pages: pages(&[1, 8, 8]), paper: Paper::LETTER, report });
        let mut actions = [done, Action::PageShown(after(9)), Action::PageShown(after(15))];
        actions.rotate_left(is_shown_first.into());
        actions.into_iter().for_each(|action| _ = model.apply(action));
        let (to_page, total) = (Some(Duration::from_millis(9)), Duration::from_millis(20));
        assert_eq!(model.document.as_ref().unwrap().cost, Some(RunCost { to_page, total, pages_typeset: 2 }));
    }
}

#[test]
fn a_run_that_dies_leaves_the_last_good_pages_marked_stale() {
    let mut model = opened(&[1, 2, 3]);
    run(&mut model, &[7], died());
    assert_eq!(shown(&model), [(7, false), (2, true), (3, true)]);
    model.apply(event(RunEvent::Failed("gone".into())));
    assert_eq!(shown(&model), [(7, true), (2, true), (3, true)]);
    run(&mut model, &[7, 2, 3], RunReport::default());
    assert_eq!(shown(&model), [(7, false), (2, false), (3, false)]);
}

#[test]
fn stopping_a_runaway_brings_the_good_pages_back() {
    let mut model = opened(&[1, 2]);
    start(&mut model, &[9; 50]);
    assert!(model.apply(Command::Stop.into()).iter().any(|effect| matches!(effect, Effect::InTab(TabEffect::Stop))));
    model.apply(event(RunEvent::Shipped { index: 0, page: pages(&[9]).remove(0), paper: Paper::A4 }));
    assert_eq!(shown(&model), [(1, true), (2, true)]);
    assert_eq!(model.document.unwrap().outcome, Some(RunOutcome::Stopped));
}

#[test]
fn a_run_that_started_as_stop_was_pressed_does_not_seem_to_go_on() {
    let mut model = opened(&[1]);
    start(&mut model, &[]);
    model.apply(Command::Stop.into());
    start(&mut model, &[]);
    model.apply(event(RunEvent::Cancelled));
    assert!(model.document.unwrap().progress.is_none());
}

#[test]
fn the_place_outlasts_a_run_with_too_few_pages() {
    let mut model = opened(&[1; 20]);
    model.apply(Action::Scroll(xy(0.0, 12_345.0)));
    run(&mut model, &[1], RunReport::default());
    assert_eq!(model.view().unwrap().current_page(), 0);
    run(&mut model, &[2; 21], RunReport::default());
    assert!((model.view().unwrap().layout().offset.y - 12_345.0).abs() < 1e-6);
}

#[test]
fn zooming_keeps_the_spot_under_the_pointer() {
    let mut model = opened(&[1; 1000]);
    enter_page(&mut model, "900");
    let anchor = xy(600.0, 250.0);
    let spot = |model: &Model| {
        let layout = model.view().unwrap().layout();
        let Xy { x, y } = anchor - layout.page_corner(899);
        [x / layout.scale, y / layout.scale]
    };
    let before = spot(&model);
    for _ in 0..30 {
        model.apply(Action::ZoomBy { factor: 1.2, anchor });
    }
    assert_eq!(model.view().unwrap().layout().scale, 32.0);
    assert!(spot(&model).iter().zip(before).all(|(now, before)| (now - before).abs() < 1e-3));
    assert_eq!(model.view().unwrap().layout().pages_within(0.0), 899..900);
}

#[test]
fn zoom_steps_end_at_their_limits() {
    let mut model = opened(&[1]);
    for (command, limit) in [(Command::ZoomOut, 0.1), (Command::ZoomIn, 32.0)] {
        for _ in 0..20 {
            model.apply(command.into());
        }
        assert_eq!(model.view().unwrap().layout().scale, limit);
        assert!(!model.allows(command));
    }
}

#[test]
fn zooming_by_key_stays_on_the_page_just_gone_to() {
    let mut model = opened(&[1; 100]);
    enter_page(&mut model, "77");
    model.apply(Command::Zoom(Zoom::Scale(0.1)).into());
    assert_eq!(model.view().unwrap().current_page(), 76);
}

#[test]
fn fitted_pages_need_no_scrolling_at_any_window_size() {
    let mut model = opened(&[1]);
    for (step, pixels_per_point) in (0..200).zip([1.0, 1.25, 2.0].into_iter().cycle()) {
        let size = xy(500.0 + 7.3 * f64::from(step), 900.0 - 3.1 * f64::from(step));
        model.apply(Action::Resize(Viewport { size, pixels_per_point }));
        model.apply(Command::Zoom(Zoom::FitWidth).into());
        assert_eq!(model.view().unwrap().layout().max_offset().x, 0.0);
        model.apply(Command::Zoom(Zoom::FitPage).into());
        assert_eq!(model.view().unwrap().layout().max_offset(), xy(0.0, 0.0));
    }
}

#[test]
fn every_page_can_be_stepped_to_when_many_are_in_view() {
    let mut model = opened(&[1; 6]);
    model.apply(Command::Zoom(Zoom::Scale(0.1)).into());
    let steps = std::iter::from_fn(|| {
        model.allows(Command::NextPage).then(|| {
            model.apply(Command::NextPage.into());
            model.view().unwrap().current_page()
        })
    });
    assert_eq!(steps.take(9).collect::<Vec<_>>(), [1, 2, 3, 4, 5]);
}

#[test]
fn a_typed_page_is_kept_within_the_document() {
    let mut model = opened(&[1; 6]);
    for (text, page) in [(" 4 ", 3), ("four", 3), ("", 3), ("99", 5), ("0", 0)] {
        enter_page(&mut model, text);
        assert_eq!(model.view().unwrap().current_page(), page, "{text:?}");
    }
}

#[test]
fn facing_pages_put_odd_pages_on_the_right() {
    let mut model = opened(&[1; 4]);
    model.apply(Command::ToggleSpread.into());
    let [first, second, third, fourth] = [0, 1, 2, 3].map(|page| model.view().unwrap().layout().page_corner(page));
    assert!(first.x == third.x && second.x == fourth.x && second.x < third.x);
    assert!(first.y < second.y && second.y == third.y && third.y < fourth.y);
}

#[test]
fn a_reopened_file_has_its_zoom_and_place() {
    let mut model = opened(&[1; 9]);
    model.apply(Command::Zoom(Zoom::Scale(2.0)).into());
    enter_page(&mut model, "7");
    let mut model = Model::new(model.settings);
    model.apply(Action::OpenRoot("/work/paper.tex".into()));
    model.apply(Action::Scroll(xy(0.0, 10.0)));
    run(&mut model, &[1; 9], RunReport::default());
    assert_eq!((model.view().unwrap().current_page(), model.view().unwrap().layout().scale), (6, 2.0));
}

#[test]
fn a_mistyped_name_is_not_remembered() {
    let mut model = Model::default();
    model.apply(Action::OpenRoot("/work/papre.tex".into()));
    model.apply(event(RunEvent::Failed("cannot read".into())));
    assert_eq!(model.settings.recent, []);
}

#[test]
fn a_dismissed_error_stays_away_until_it_is_made_again() {
    let error = Notice::new(Severity::Error, "Undefined control sequence.");
    let faulty = || RunReport { notices: vec![error.clone()], ..RunReport::default() };
    let mut model = opened(&[1]);
    run(&mut model, &[1], faulty());
    model.apply(Action::Dismiss(error.clone()));
    run(&mut model, &[1], faulty());
    assert_eq!(model.notices(), []);
    run(&mut model, &[1], RunReport::default());
    run(&mut model, &[1], faulty());
    assert_eq!(model.notices(), [error]);
}

#[test]
fn the_log_is_split_into_lines_whatever_its_encoding() {
    let log = RunLog::new(b"caf\xe9\r\n\nOverfull \\hbox\n! Oops.");
    let lines: Vec<&str> = (0..log.line_count()).map(|index| log.line(index)).collect();
    assert_eq!(lines, ["caf\u{fffd}", "", "Overfull \\hbox", "! Oops."]);
}

#[test]
fn no_key_has_two_meanings() {
    // Those serve whichever feature has something to act on.
    let is_shared = |key| matches!(key, Key::Escape | Key::ArrowUp | Key::ArrowDown | Key::ArrowLeft | Key::ArrowRight);
    for table in [&KEYS, &VIM_KEYS] {
        for (index, (keys, _)) in table.iter().enumerate().filter(|(_, (keys, _))| !is_shared(keys.logical_key)) {
            assert!(table[..index].iter().all(|(earlier, _)| earlier != keys), "{keys:?}");
        }
    }
}

#[test]
fn work_for_other_threads_is_returned_as_effects() {
    let effects = Model::default().apply(Action::Open("/work/paper.tex".into()));
    assert!(matches!(&effects[..], [Effect::FindRoot(path)] if path.ends_with("paper.tex")));

    let mut model = opened(&[1]);
    let done = RunEvent::Done { pages: pages(&[2]), paper: Paper::LETTER, report: RunReport::default() };
    assert!(matches!(
        model.apply(event(done))[..],
        [
            Effect::InTab(TabEffect::Sync(_)),
            Effect::InTab(TabEffect::Navigation(_)),
            Effect::InTab(TabEffect::Changes(_))
        ]
    ));
    assert!(matches!(
        model.apply(Action::Reading(reading::Action::WantText(0)))[..],
        [Effect::InTab(TabEffect::Reading(_))]
    ));
    assert!(model.apply(Action::Reading(reading::Action::WantText(0))).is_empty());
}

#[test]
fn each_features_settings_outlast_its_document_and_are_stored() {
    let toggles = [
        Command::Problems(problems::Command::ToggleLog),
        Command::Inspector(inspector::Command::Toggle),
        Command::Reading(reading::Command::ToggleThumbnails),
        Command::Sync(sync::Command::ToggleFollow),
        Command::Navigation(navigation::Command::ToggleContents),
    ];
    let mut model = opened(&[1]);
    for toggle in toggles {
        assert!(matches!(model.apply(toggle.into())[..], [Effect::Remember(_)]), "{toggle:?}");
    }
    model.apply(Command::Close.into());
    let model = Model::new(model.settings);
    assert!(toggles.into_iter().all(|toggle| model.is_on(toggle)));
}
