//! Documents in the language of 1977, from a file to a snapshot.
#![allow(clippy::unwrap_used)]

use std::fs;

use quoin_live::{Settings, Severity, Snapshot, Verdict, tree::Tree};

/// Mistakes to make in the bundled example, in the order of its text: what is there, and what is typed instead.
const SLIPS: [(&str, &str); 6] = [
    (r"\cdots<K↓n$", r"\cdts<K↓n$"),
    (r"({\sl Search", r"(\sl Search"),
    (r"$K↓u$.\par", r"$K↓u.\par"),
    (r"Set $l←1$", r"Set $l←1↑$"),
    (r"1,023⊗10⊗", r"1,023⊗10⊗⊗"),
    (r"{\sqrt π}", r"{\sqrt π\page}"),
];

fn build(files: &[(&str, &str)], format: Option<&str>) -> Snapshot {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    let mut settings = Settings::default();
    settings.format = format.map(String::from);
    quoin_live::build(&folder.path().join(files[0].0), &settings).unwrap()
}

fn error_lines(snapshot: &Snapshot) -> Vec<usize> {
    let errors = snapshot.diagnostics.iter().filter(|found| found.severity() == Severity::Error);
    let mut lines = Vec::from_iter(errors.map(|error| error.place.unwrap().line));
    lines.dedup();
    lines
}

#[test]
fn a_long_document_has_an_error_for_each_slip_that_is_not_mended() {
    let example = include_str!("../../../assets/examples/1977.tex");
    let line_of = |text| example[..example.find(text).unwrap()].matches('\n').count() + 1;
    for slips in (0..=SLIPS.len()).map(|mended| &SLIPS[mended..]) {
        let text = slips.iter().fold(example.to_string(), |text, (right, wrong)| text.replacen(right, wrong, 1));
        let snapshot = build(&[("example.tex", &text)], Some("tex77"));
        assert_eq!(error_lines(&snapshot), Vec::from_iter(slips.iter().map(|slip| line_of(slip.0))), "{snapshot:?}");
        assert_eq!((snapshot.verdict == Verdict::Errors, snapshot.pages.len()), (!slips.is_empty(), 2));
    }
}

#[test]
fn a_first_line_chooses_the_language_and_errors_lie_in_the_files_that_are_required() {
    let snapshot = build(
        &[("paper.tex", "%&tex77\n\\require part\n\\greeting"), ("part.tex", "\\def\\greeting{α}\n  \\oops")],
        None,
    );
    let place = snapshot.diagnostics[0].place.unwrap();
    assert_eq!((&*snapshot.sources.get(place.file).unwrap().name, place.line, place.column), ("part.tex", 2, 3));
    assert_eq!((snapshot.diagnostics.len(), snapshot.verdict), (1, Verdict::Errors));
    assert!(String::from_utf8_lossy(&snapshot.log).contains("part.tex:2: Undefined control sequence \\oops"));
    let document = quoin_dvi::Document::read(&snapshot.dvi);
    assert_eq!((document.pages.len(), document.errors.len()), (1, 0));
}

#[test]
fn a_line_of_the_source_is_found_on_its_page() {
    let snapshot = build(&[("paper.tex", "%&tex77\n\\def\\notitle{T}one\\par\\vfill\\eject\n\\noindent two")], None);
    let (file, _) = snapshot.sources.iter().next().unwrap();
    let found = quoin_live::sync::find(&snapshot, file, 3, Some(11)).unwrap();
    assert_eq!((found.page, found.rects_pt[0][0].round(), found.rects_pt[0][1].round()), (1, 72.0, 72.0));
}

#[test]
fn the_inspector_reads_a_word_across_the_glue_between_its_letters() {
    let snapshot = build(&[("paper.tex", "%&tex77\n\\def\\notitle{T}two words")], None);
    assert_eq!(Tree::of_page(snapshot.pages[0].boxes.as_ref().unwrap()).root().text(80), "two words");
}

#[test]
fn a_quotation_of_many_lines_begins_below_the_line_before_it() {
    let text = "%&tex77\n\\require ACPhdr\n\\ACPpages starting at page 1:\n\\rjustline{\\:[\nA}\n\\quoteformat{\nA\\cr A\\cr A\\cr A\\cr} author{B}";
    let snapshot = build(&[("paper.tex", text)], None);
    let (file, _) = snapshot.sources.iter().find(|(_, source)| &*source.name == "paper.tex").unwrap();
    let top = |line| quoin_live::sync::find(&snapshot, file, line, Some(1)).unwrap().rects_pt[0][1];
    assert_eq!((snapshot.diagnostics.len(), (top(7) - top(5)).round()), (0, 20.0));
}
