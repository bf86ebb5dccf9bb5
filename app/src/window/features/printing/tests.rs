use eframe::egui::{Key, Modifiers};
use egui_kittest::kittest::{NodeT, Queryable};

use crate::window::{desktop::Sides, tests::harness::Window};

fn dialog(printers: &[&str]) -> Window {
    let mut window = Window::new();
    *window.desktop.printers.lock().unwrap() = printers.iter().map(|name| name.to_string()).collect();
    window.open("book.tex", r"\pageno=-1 a\vfill\eject b\vfill\eject\pageno=1 c\vfill\eject d\bye");
    window.press(Modifiers::COMMAND, Key::P);
    window.wait_until(|window| !window.shows("Looking for printers"));
    window
}

fn page_count(pdf: &[u8]) -> usize {
    quoin_render::measure_figure(pdf, 1, None).unwrap().pages
}

#[test]
fn the_chosen_pages_go_to_the_queue() {
    let mut window = dialog(&["Hall", "Attic"]);
    window.type_text("ii-1");
    window.click("Both");
    window.click("Send to Printer");
    window.wait_until(|window| window.shows("Sent 2 pages to Hall."));
    let (job, pdf) = window.desktop.printed.lock().unwrap().remove(0);
    assert_eq!((job.title.as_str(), job.copies, job.sides, page_count(&pdf)), ("book", 1, Sides::Two, 2));
}

#[test]
fn a_refusal_names_its_cause() {
    let mut window = dialog(&["Jammed"]);
    window.press(Modifiers::NONE, Key::Enter);
    window.wait_until(|window| window.shows("Nothing was printed.") && window.shows("not accepting jobs"));
}

#[test]
fn with_no_queue_the_pages_go_to_the_systems_viewer() {
    let mut window = dialog(&[]);
    assert!(
        window.shows("No printer was found")
            && window.harness.get_by_label("Send to Printer").accesskit_node().is_disabled()
    );
    window.click("Open in PDF Viewer");
    window.wait_until(|window| window.shows("Print them from there"));
    let (name, pdf) = window.desktop.files.lock().unwrap().remove(0);
    assert_eq!((name.as_str(), page_count(&pdf)), ("book.pdf", 4));
}
