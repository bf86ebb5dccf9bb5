//! What one run yields.
#![allow(clippy::unwrap_used)]

mod support;

use std::fs;

use quoin_live::{Error, Kind, Paper, Settings, Snapshot, Verdict};
use support::{Folder, dvi, numbers};

fn build(folder: &Folder, name: &str, content: impl AsRef<[u8]>) -> Snapshot {
    quoin_live::build(&folder.write(name, content), &Settings::default()).unwrap()
}

/// Reads `\n` from a file, if there is one, and writes `next` there.
fn feedback(next: &str) -> String {
    format!(
        r"\newcount\n \openin1=state \ifeof1 \else\input state \fi \pageno=\n {next}
          \immediate\openout1=state \immediate\write1{{\n=\the\n}}x\bye"
    )
}

#[test]
fn references_settle_and_nothing_is_written() {
    let folder = Folder::new();
    let snapshot = build(&folder, "a.tex", feedback(r"\ifnum\n<2 \advance\n 1 \fi"));
    assert_eq!((numbers(&snapshot), snapshot.timings.passes, snapshot.verdict), (vec![2], 3, Verdict::Spotless));
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 1);
}

#[test]
fn a_document_that_never_settles_gets_five_passes_and_a_warning() {
    let snapshot = build(&Folder::new(), "a.tex", feedback(r"\advance\n 1"));
    assert_eq!((numbers(&snapshot), snapshot.verdict), (vec![4], Verdict::Warnings));
    assert_eq!(snapshot.diagnostics[0].kind, Kind::Unsettled);
}

#[test]
fn a_diagnostic_has_its_file_line_column_page_and_rectangle() {
    let folder = Folder::new();
    folder.write("parts/one.tex", "%\n\\setbox0\\hbox to 44pt{\\vrule width 50pt height 7pt depth 2pt}\n  \\oops\n");
    let text = r"\input parts/one \shipout\hbox{}\shipout\vbox{\kern15pt\hbox{\kern3pt\box0}}\end";
    let snapshot = build(&folder, "a.tex", text);
    let [overfull, error] = &snapshot.diagnostics[..] else { panic!("{snapshot:?}") };
    assert_eq!((overfull.kind.name(), overfull.place.unwrap().line, overfull.page), ("overfull-hbox", 2, Some(2)));
    assert_eq!(overfull.rect_pt, Some([72.27 + 3.0, 72.27 + 15.0, 44.0, 9.0]));
    let place = error.place.unwrap();
    let name = &snapshot.sources.get(place.file).unwrap().name;
    assert_eq!((name.replace('\\', "/").as_str(), place.line, place.column), ("parts/one.tex", 3, 3));
    assert_eq!(snapshot.verdict, Verdict::Errors);
    assert!(String::from_utf8_lossy(&snapshot.log).contains("! Undefined control sequence."));
}

#[test]
fn the_root_file_may_have_any_name() {
    for name in ["my paper.tex", "50% ~#{é}.tex", "notes", "-a.TEX"] {
        let snapshot = build(&Folder::new(), name, r"x\bye");
        assert_eq!((numbers(&snapshot), snapshot.verdict), (vec![1], Verdict::Spotless), "{name}");
    }
}

#[test]
fn the_papersize_special_beats_the_settings() {
    let folder = Folder::new();
    let mut settings = Settings::default();
    settings.paper = Some(Paper::A4);
    let paper = |text| quoin_live::build(&folder.write("a.tex", text), &settings).unwrap().paper;
    assert_eq!(paper(r"x\bye"), Paper::A4);
    assert_eq!(paper(r"\special{papersize=100pt,200pt}x\bye"), Paper { width_pt: 100.0, height_pt: 200.0 });
}

#[test]
fn a_missing_or_damaged_format_cannot_run() {
    let folder = Folder::new();
    let file = folder.write("a.tex", "%&mine\nx\\bye");
    let error = || quoin_live::build(&file, &Settings::default()).unwrap_err();
    assert!(matches!(error(), Error::Format(message) if message.contains("cannot find mine.fmt")));
    folder.write("mine.fmt", "not a format");
    assert!(matches!(error(), Error::Format(message) if message.contains("cannot load the format mine")));
}

#[test]
fn a_cut_dvi_file_gives_its_pages_and_the_offset() {
    let whole = dvi(3);
    let snapshot = build(&Folder::new(), "a.dvi", &whole[..whole.len() - 20]);
    assert_eq!((numbers(&snapshot), snapshot.diagnostics[0].kind), (vec![3], Kind::DamagedDvi));
    assert!(snapshot.diagnostics[0].message.contains("at byte"));
}
