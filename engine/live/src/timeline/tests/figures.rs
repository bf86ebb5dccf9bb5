//! Figures, specials and what pages inherit, across saves.

use super::edited_document::EditedDocument;
use crate::{Kind, Snapshot};

const ASKING: &str = r#"\def\ask#1{\openin1="|#1" \ifeof1 \pageno=-1 \else {\catcode`\%=12 \global\read1 to\answer}%
  \expandafter\take\answer\fi}\def\take#1: #2 #3 #4 #5 {\pageno=#4 }"#;

/// Its first page is `width` wide, and its second is cropped to 30 of 70.
pub fn pdf(width: u32, grey: f32) -> String {
    let content = format!("{grey:.1} g 0 0 9 9 re f");
    format!(
        "%PDF-1.4\n1 0 obj<</Type/Catalog/Pages 2 0 R>>endobj\n2 0 obj<</Type/Pages/Count 2/Kids[3 0 R 4 0 R]>>endobj\n\
         3 0 obj<</Type/Page/Parent 2 0 R/MediaBox[0 0 {width} 20]/Contents 5 0 R>>endobj\n\
         4 0 obj<</Type/Page/Parent 2 0 R/MediaBox[0 0 70 20]/CropBox[0 0 30 20]>>endobj\n\
         5 0 obj<</Length {}>>stream\n{content}\nendstream endobj\ntrailer<</Root 1 0 R>>\n%%EOF\n",
        content.len()
    )
}

fn numbers(snapshot: &Snapshot) -> Vec<i32> {
    snapshot.pages.iter().map(|page| page.dvi.counts()[0]).collect()
}

fn changed(before: &Snapshot, after: &Snapshot) -> Vec<bool> {
    before.pages.iter().zip(&after.pages).map(|(old, new)| old.dvi != new.dvi).collect()
}

/// Each with its line and page.
fn problems(snapshot: &Snapshot) -> Vec<(Kind, Option<usize>, Option<usize>)> {
    snapshot.diagnostics.iter().map(|found| (found.kind, found.place.map(|place| place.line), found.page)).collect()
}

#[test]
fn sizes_are_answered_and_follow_the_file_but_no_command_is_run() {
    let mut document = EditedDocument::new();
    let commands = ["extractbb -O é t.pdf", "extractbb -p 2 -O é t.pdf", "extractbb -p 2 -B mediabox -O é t.pdf", "ls"];
    let pages = commands.map(|command| format!("\\ask{{{command}}}x\\eject\n")).concat();
    document.save("main.tex", &format!("{ASKING}\n{pages}\\bye"));
    assert_eq!(numbers(&document.check("missing")), [160, 160, 160, -1]);
    document.save("é t.pdf", &pdf(50, 0.0));
    assert_eq!(numbers(&document.check("there")), [50, 30, 70, -1]);
    document.save("é t.pdf", &pdf(60, 0.0));
    assert_eq!(numbers(&document.check("wider")), [60, 30, 70, -1]);
}

#[test]
fn a_bb_file_is_made_up_for_a_figure_that_exists() {
    let mut document = EditedDocument::new();
    document.save("a.pdf", &pdf(50, 0.0));
    document.save("main.tex", &format!("{}\\ask{{a.bb}}x\\eject\\ask{{b.bb}}x\\bye", ASKING.replace('|', "")));
    assert_eq!(numbers(&document.check("the first run")), [50, -1]);
}

#[test]
fn a_bad_figure_is_given_the_box_that_keeps_its_room() {
    let figure = r"\setbox0\hbox{\hbox{\special{pdf:epdf (a.pdf)}}}\wd0=40pt \ht0=30pt ";
    let scaled = r"\setbox0\hbox{\special{pdf:btrans scale 2}\rlap{\box0}\special{pdf:etrans}}\wd0=80pt \ht0=60pt ";
    for (transformation, size) in [("", [40.0, 30.0]), (scaled, [80.0, 60.0])] {
        let mut document = EditedDocument::new();
        document.save("main.tex", &format!(r"{figure}{transformation}First\hfil\break\hbox to 9pt{{}}\box0\bye"));
        let snapshot = document.check("missing");
        let bad = snapshot.diagnostics.iter().find(|found| found.kind == Kind::BadFigure).unwrap();
        let [left, _, width, height] = bad.rect_pt.unwrap();
        assert_eq!((left, [width, height]), (quoin_boxes::units::ORIGIN_PT + 9.0, size));
    }
}

#[test]
fn a_saved_figure_changes_its_page_and_no_other() {
    let mut document = EditedDocument::new();
    document.save("main.tex", "a\\vfill\\eject\nb\\special{pdf:epdf (a.pdf)}\\vfill\\eject\nc\\bye");
    let missing = document.check("missing");
    assert_eq!(problems(&missing), [(Kind::BadFigure, Some(2), Some(2))]);
    document.save("a.pdf", &pdf(50, 0.0));
    let black = document.check("black");
    assert_eq!((changed(&missing, &black), problems(&black)), (vec![false, true, false], vec![]));
    document.save("a.pdf", &pdf(50, 0.5));
    let grey = document.check("grey");
    assert_eq!((changed(&black, &grey), grey.timings.pages_typeset), (vec![false, true, false], 0));
    document.save("a.pdf", "no figure");
    assert_eq!(problems(&document.check("corrupt")), [(Kind::BadFigure, Some(2), Some(2))]);
}

#[test]
fn reused_pages_inherit_a_changed_colour() {
    let text = |colour| {
        format!(
            "a\\special{{color push gray {colour}}}\\vfill\\eject\nb\\vfill\\eject\n\\special{{color pop}}c\\vfill\\eject\nd\\bye"
        )
    };
    let mut document = EditedDocument::new();
    document.save("main.tex", &text("0.2"));
    let dark = document.check("dark");
    document.save("main.tex", &text("0.8"));
    let light = document.check("light");
    assert_eq!(changed(&dark, &light), [true, true, true, false]);
    assert!(light.timings.pages_typeset < 3);
    assert!(light.pages.iter().map(|page| &page.dvi).eq(&quoin_dvi::Document::read(&light.dvi).pages));
}

#[test]
fn each_kind_of_undrawn_special_is_reported_once_also_in_a_dvi_file() {
    let mut document = EditedDocument::new();
    let text = "a\\special{color push gray 0}\\vfill\\eject\nb\\special{em:line 1,2}\\vfill\\eject\nc\\special{em:point 1}\n\
                \\special{ps: 0 0 lineto}\\bye";
    document.save("main.tex", text);
    let snapshot = document.check("the first run");
    let kind = Kind::UndrawnSpecial;
    assert_eq!(problems(&snapshot), [(kind, Some(2), Some(2)), (kind, Some(4), Some(3))]);

    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.dvi"), &snapshot.dvi).unwrap();
    let read = crate::build(&folder.path().join("a.dvi"), &Default::default()).unwrap();
    assert_eq!(problems(&read), [(kind, None, Some(2)), (kind, None, Some(3))]);
}
