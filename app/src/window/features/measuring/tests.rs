use eframe::egui::{Color32, Key, Modifiers, OutputCommand};
use egui_kittest::kittest::Queryable;

use super::Command;
use crate::window::{document::Zoom, shell::command::Command as ShellCommand, tests::harness::Window};

const INCH: f64 = 72.27;

/// A black square inch, an inch in from the corner, and far below it a word.
fn page() -> Window {
    let mut window = Window::new();
    window.open("page.tex", r"\topskip=0pt \hbox{\vrule width 1in height 1in\ Near}\vskip 3in Secret\bye");
    window.act(ShellCommand::Zoom(Zoom::Scale(1.0)));
    window
}

#[test]
fn the_ruler_measures_in_each_unit_and_the_keys_move_it() {
    let mut window = page();
    let place = window.view().position();
    window.press(Modifiers::NONE, Key::R);
    window.drag(window.on_screen(0, [INCH, INCH]), window.on_screen(0, [5.0 * INCH, 4.0 * INCH]));
    assert!(window.shows("361.35pt   (289.08pt across, 216.81pt down)"));
    window.click("Unit: pt");
    window.click("in");
    (0..24).for_each(|_| window.press(Modifiers::SHIFT, Key::ArrowDown));
    assert!(window.shows("(4in across, 4in down)"));
    assert_eq!(window.view().position(), place);
    window.drag(window.on_screen(0, [-INCH, INCH]), window.on_screen(0, [INCH, INCH]));
    assert!(window.shows("Drag on a page"));
    window.press(Modifiers::NONE, Key::Escape);
    assert!(!window.shows("Drag on a page"));
}

#[test]
fn a_region_is_copied_in_each_format_without_the_rest_of_the_page() {
    let mut window = page();
    window.press(Modifiers::NONE, Key::S);
    window.drag(window.on_screen(0, [INCH, INCH]), window.on_screen(0, [3.0 * INCH, 2.5 * INCH]));
    window.harness.get_by_label("Copy Region as PNG").click();
    let image =
        window.copied(|command| if let OutputCommand::CopyImage(image) = command { Some(image.clone()) } else { None });
    assert_eq!((image.size, image[(290, 10)], image[(310, 10)]), ([600, 450], Color32::BLACK, Color32::WHITE));

    window.harness.get_by_label("Copy Region as SVG").click();
    let svg = window.copied_text();
    assert!(
        svg.contains(r#"width="144pt" height="108pt""#) && svg.contains("Near") && !svg.contains("Secret"),
        "{svg}"
    );

    window.click("Copy Region as PDF");
    window.wait_until(|window| !window.desktop.files.lock().unwrap().is_empty());
    let (name, pdf) = window.desktop.files.lock().unwrap().remove(0);
    assert_eq!(name, "page-page-1.pdf");
    assert_eq!(
        quoin_render::measure_figure(&pdf, 1, None).unwrap().bounds.map(f64::round),
        [72.0, 612.0, 216.0, 720.0]
    );
}

#[test]
fn the_text_block_and_the_margins_are_labelled() {
    let mut window = page();
    window.act(ShellCommand::Zoom(Zoom::FitPage));
    window.act(ShellCommand::Measuring(Command::ToggleMargins));
    window.wait_until(|window| window.shows("469.75pt × 643.2pt"));
    assert_eq!(window.harness.query_all_by_label("72.27pt").count(), 3);
}
