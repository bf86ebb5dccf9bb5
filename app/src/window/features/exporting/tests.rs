use std::{fs, ops::ControlFlow, path::Path};

use eframe::egui::{Key, Modifiers};
use egui_kittest::kittest::Queryable;

use super::{
    Stage,
    choices::{ExportChoices, FileFormat},
    export::ExportEnd,
};
use crate::window::{shell::command::Command, tests::harness::Window, widgets::page_choice};

fn book() -> Window {
    let mut window = Window::new();
    window.open("book.tex", r"a\vfill\eject b\vfill\eject c\bye");
    window
}

/// Returns what the window then says, unless it has a question.
fn export(window: &mut Window, format: FileFormat, pages: &str, name: Option<&str>) -> String {
    *window.desktop.destination.lock().unwrap() = name.map(|name| window.folder.path().join(name));
    window.press(Modifiers::COMMAND, Key::E);
    window.click(format.name());
    window.click("All");
    window.harness.get_by_label("Pages to export").type_text(pages);
    window.harness.run_steps(2);
    window.press(Modifiers::NONE, Key::Enter);
    window.wait_until(|window| matches!(window.model().export.stage, Stage::Idle | Stage::AskingToReplace(..)));
    window.model().notices().into_iter().map(|notice| notice.text).collect()
}

fn read(window: &Window, name: &str) -> Vec<u8> {
    fs::read(window.folder.path().join(name)).unwrap_or_default()
}

#[test]
fn each_format_is_written() {
    let mut window = book();
    for (format, file, start) in [
        (FileFormat::Pdf, "out.pdf", &b"%PDF-"[..]),
        (FileFormat::PostScript, "out.ps", b"%!PS"),
        (FileFormat::Svg, "out-3.svg", b"<"),
        (FileFormat::Png, "out-2.png", b"\x89PNG"),
        (FileFormat::Dvi, "out.dvi", &[247, 2]),
    ] {
        assert_eq!(export(&mut window, format, "2-", Some("out")), format!("Exported 2 pages as {}.", format.name()));
        assert!(read(&window, file).starts_with(start), "{file}");
    }
    assert!(read(&window, "out-1.png").is_empty());
    let pages = quoin_dvi::Document::read(&read(&window, "out.dvi")).pages;
    assert_eq!(Vec::from_iter(pages.into_iter().map(quoin_live::PageSource::from)), window.document().pages()[1..]);
    assert_eq!(window.desktop.suggestions.lock().unwrap()[0], window.folder.path().join("book-part.pdf"));
}

#[test]
fn files_that_the_dialog_did_not_name_are_not_replaced_unasked() {
    let mut window = book();
    window.save("out-2.png", "a photograph");
    export(&mut window, FileFormat::Png, "", Some("out.png"));
    assert!(window.shows("Replace 1 file?") && window.shows("out-2.png"));
    window.click("Cancel");
    assert_eq!((read(&window, "out-1.png"), read(&window, "out-2.png")), (Vec::new(), b"a photograph".to_vec()));
    export(&mut window, FileFormat::Png, "", Some("out.png"));
    window.click("Replace");
    window.wait_until(|window| window.shows("Exported 3 pages"));
    assert!(read(&window, "out-2.png").starts_with(b"\x89PNG"));
}

#[test]
fn a_failure_names_its_cause() {
    let mut window = book();
    let said = export(&mut window, FileFormat::Pdf, "", Some("gone/out.pdf"));
    assert!(said.starts_with("The export failed. Cannot write ") && said.contains("out.pdf: "), "{said}");
    assert!(export(&mut window, FileFormat::Pdf, "", None).starts_with("There is no file dialog"));
    assert!(window.model().allows(Command::Export));
}

#[test]
fn a_cancelled_export_leaves_the_old_file() {
    let window = book();
    let export = window.model().export.export_to(window.save("out.pdf", "old"), Some(window.view())).unwrap();
    let mut reports = Vec::new();
    let end = export.run(&mut |done| {
        reports.push(done);
        if done == 2 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    assert!(
        matches!(end, Ok(ExportEnd::Finished(notice)) if notice.text == "The export was cancelled. Nothing was written.")
    );
    assert_eq!((reports, read(&window, "out.pdf")), (vec![1, 2], b"old".to_vec()));
}

#[test]
fn pages_are_checked_and_name_the_file() {
    let choices = |format, pages: &str| ExportChoices { format, pages: pages.to_owned(), ..ExportChoices::default() };
    let window = book();
    let numbers = |pages: &str| page_choice::numbers(window.view(), pages);
    assert_eq!(numbers("7").unwrap_err(), "There is no page “7”. The pages go from 1 to 3.");
    assert!(numbers("two").is_err() && numbers("3-2").is_err() && numbers("1,,2").is_err());
    assert_eq!(numbers("2-9"), Ok(vec![2, 3]));
    for (format, pages, name) in [
        (FileFormat::Pdf, " ", "a.b.pdf"),
        (FileFormat::Pdf, "1,3", "a.b-part.pdf"),
        (FileFormat::Svg, "", "a.b-%d.svg"),
        (FileFormat::Png, "2", "a.b-2.png"),
        (FileFormat::Dvi, "", "a.b-copy.dvi"),
    ] {
        let choices = choices(format, pages);
        assert_eq!(choices.suggest(Path::new("a.b.dvi"), &numbers(pages).unwrap(), 3).path, Path::new(name));
    }
}

#[test]
fn after_a_fatal_save_the_last_good_pages_are_offered() {
    let mut window = book();
    window.save("book.tex", r"new\vfill\eject\input missing ");
    window.wait_for(|document| document.report.died_early);
    window.press(Modifiers::COMMAND, Key::E);
    assert!(window.shows("These are the last good pages") && window.shows("3 pages in one file"));
    window.click("Cancel");
    assert!(export(&mut window, FileFormat::Dvi, "", Some("out")).contains("Exported 3 pages"));
    assert_eq!(quoin_dvi::Document::read(&read(&window, "out.dvi")).pages.len(), 3);
}
