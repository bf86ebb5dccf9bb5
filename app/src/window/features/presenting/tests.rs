use eframe::egui::{Key, Modifiers, Pos2, Rect, Shape, ViewportCommand, pos2, vec2};
use egui_kittest::kittest::Queryable;

use super::{Cover, laser};
use crate::window::{
    features::{reading, sync},
    shell::{command::Command, model::Action},
    tests::harness::Window,
};

/// The second frame has three overlays.
const TALK: &str = r"\def\s#1{\pageno=#1 Slide\vfill\eject} \s1 \s2 \s2 \s2 \s3 \s4 \bye";

const BEAMER: &str = r"\documentclass{beamer}\usepackage{tikz}OPTIONS\title{T}\begin{document}
\begin{frame}\titlepage\note{Thank the \emph{organisers}.}\end{frame}
\begin{frame}{Fruit}apple \pause banana \visible<2>{grape} \alt<1>{\def\o{0}}{\def\o{1}}\tikz\node[opacity=\o]{kiwi};
\note<2>{Mention the price.}\note[item]{Slowly.}\end{frame}
\note{Afterwards.}
\begin{frame}[fragile]{Code}\verb|x|\note{Fragile.}
\end{frame}
\frame{None}\end{document}";

fn fills_screen(window: &mut Window, modifiers: Modifiers, key: Key) -> Option<bool> {
    window.harness.key_down_modifiers(modifiers, key);
    let asked = (0..4).filter_map(|_| {
        window.harness.step();
        let mut commands = window.harness.output().viewport_output.values().flat_map(|viewport| &viewport.commands);
        commands.find_map(|it| if let ViewportCommand::Fullscreen(is_on) = it { Some(*is_on) } else { None })
    });
    asked.last()
}

#[test]
fn a_clickers_keys_go_through_overlays_and_blacken_the_screen() {
    let mut window = Window::new();
    window.open("talk.tex", TALK);
    assert_eq!(fills_screen(&mut window, Modifiers::SHIFT, Key::F5), Some(true));
    assert!(window.shows("Slide 1") && !window.shows("Zoom In"));
    let (plain, shift) = (Modifiers::NONE, Modifiers::SHIFT);
    for (modifiers, key, page) in [
        (plain, Key::PageDown, 1),
        (plain, Key::ArrowRight, 2),
        (plain, Key::F5, 2),
        (shift, Key::ArrowRight, 4),
        (plain, Key::PageUp, 3),
        (shift, Key::ArrowLeft, 0),
        (plain, Key::End, 5),
        (plain, Key::Space, 5),
        (plain, Key::Home, 0),
    ] {
        window.press(modifiers, key);
        assert_eq!(window.view().current_page(), page, "{key:?}");
    }
    let cover = |window: &Window| window.model().presenting.talk.as_ref().unwrap().cover;
    window.press(plain, Key::Period);
    assert_eq!(cover(&window), Some(Cover::Black));
    for key in [Key::PageDown, Key::Period, Key::Enter] {
        window.press(plain, key);
    }
    assert_eq!((cover(&window), window.view().current_page()), (None, 0));
    window.type_text("3");
    window.press(plain, Key::Enter);
    window.click_at(pos2(600.0, 300.0), plain);
    assert_eq!(fills_screen(&mut window, plain, Key::Escape), Some(false));
    assert!(window.view().current_page() == 5 && window.shows("Zoom In"));
}

#[test]
fn the_laser_points_for_the_audience_from_either_window() {
    let dots = |window: &Window| -> Vec<Pos2> {
        let shapes = window.harness.output().shapes.iter();
        let circles = shapes.filter_map(|it| if let Shape::Circle(circle) = &it.shape { Some(circle) } else { None });
        circles.filter(|circle| circle.fill == laser::RED).map(|circle| circle.center.round()).collect()
    };
    let mut window = Window::new();
    window.open("talk.tex", TALK);
    window.press(Modifiers::SHIFT, Key::F5);
    window.point_at(pos2(600.0, 300.0));
    assert_eq!(dots(&window), []);
    window.press(Modifiers::NONE, Key::L);
    assert_eq!(dots(&window), [pos2(600.0, 300.0)]);
    window.press(Modifiers::NONE, Key::C);
    let slides: Vec<Rect> = window.harness.get_all_by_label("Slide 1").map(|node| node.rect()).collect();
    let at = (slides[0].center() + vec2(0.0, 50.0)).round();
    window.point_at(at);
    assert!(
        matches!(dots(&window)[..], [own, other] if own == at && slides[1].contains(other)),
        "{slides:?} {:?}",
        dots(&window)
    );
}

#[test]
fn the_presenters_window_has_the_next_slide_and_a_timer() {
    let mut window = Window::new();
    window.open("talk.tex", TALK);
    window.press(Modifiers::COMMAND | Modifiers::SHIFT, Key::F5);
    window.click("Next Slide");
    assert!(window.shows("2 of 4 · overlay 1 of 3") && window.shows("no \\note") && window.shows("0:0"));
    window.press(Modifiers::NONE, Key::T);
    assert!(window.shows("Resume"));
    window.press(Modifiers::NONE, Key::End);
    assert!(window.shows("This is the last slide."));
    window.press(Modifiers::NONE, Key::C);
    assert!(window.model().presenting.fills_screen());
}

#[test]
#[ignore = "needs TeX Live"]
fn beamers_notes_are_those_of_the_overlay() {
    let mut window = Window::new();
    window.open("talk.tex", BEAMER.replace("OPTIONS", ""));
    window.wait_until(|window| window.view().names().of(2) == "2");
    window.press(Modifiers::COMMAND | Modifiers::SHIFT, Key::F5);
    let expected: [&[&str]; 5] = [
        &["Thank the organisers."],
        &["Slowly.", "Afterwards."],
        &["Mention the price.", "Slowly.", "Afterwards."],
        &["Fragile."],
        &[],
    ];
    for notes in expected {
        assert_eq!(window.model().presenting.talk.as_ref().unwrap().notes.paragraphs, notes);
        assert!(notes.iter().all(|note| window.shows(note)));
        window.press(Modifiers::NONE, Key::PageDown);
    }
    window.save("talk.tex", BEAMER.replace("OPTIONS", r"\setbeameroption{show notes on second screen=left}"));
    window.wait_until(|window| window.model().presenting.talk.as_ref().unwrap().slide_edges() == [0.5, 0.0, 1.0, 1.0]);
}

#[test]
#[ignore = "needs TeX Live"]
fn search_skips_what_an_overlay_hides() {
    for program in ["pdflatex", "latex"] {
        let mut window = Window::new();
        window.open("talk.tex", format!("% !TEX program = {program}\n{}", BEAMER.replace("OPTIONS", "")));
        window.act(Command::Reading(reading::Command::Find));
        for (word, count) in [("apple", 2), ("banana", 1), ("grape", 1), ("kiwi", 1)] {
            window.act(Action::Reading(reading::Action::Search(reading::SearchAction::Type(word.into()))));
            window.wait_until(|window| window.model().reading.match_count().is_some());
            assert_eq!(window.model().reading.match_count(), Some(count), "{word} with {program}");
        }
    }
}

#[test]
fn a_place_that_is_asked_for_is_shown_at_once_and_not_after_the_talk() {
    let mut window = Window::new();
    window.open("talk.tex", "One\\vfill\\eject\nTwo\\vfill\\eject\nThree\\bye");
    window.press(Modifiers::SHIFT, Key::F5);
    let snapshot = window.view().snapshot().unwrap();
    let file = snapshot.sources.id_of(&window.document().path).unwrap();
    window.act(Action::Sync(sync::Action::Show(quoin_live::sync::find(snapshot, file, 3, None).unwrap())));
    assert!(window.shows("Slide 3"));
    window.press(Modifiers::NONE, Key::Home);
    window.press(Modifiers::NONE, Key::Escape);
    assert_eq!(window.view().current_page(), 0);
}
