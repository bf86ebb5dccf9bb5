//! From the source to the page and back.

use std::fs;

use quoin_live::{
    Settings, Snapshot,
    sync::{self, Region},
};
use tempfile::TempDir;

const PART: &str = "\\def\\strong#1{{\\bf #1}}\nOne \\strong{office} word.\n\n% A remark\nShort.\n\n$$\\alpha$$\n";

fn build(folder: &TempDir, root: &str, part: &str) -> Snapshot {
    fs::write(folder.path().join("root.tex"), root).expect("a root");
    fs::write(folder.path().join("part.tex"), part).expect("a part");
    quoin_live::build(&folder.path().join("root.tex"), &Settings::default()).expect("a snapshot")
}

fn find(snapshot: &Snapshot, name: &str, line: usize, column: Option<usize>) -> Option<Region> {
    let (file, _) = snapshot.sources.iter().find(|(_, source)| source.name == name)?;
    sync::find(snapshot, file, line, column)
}

#[test]
fn a_word_in_a_macros_argument_is_found_both_ways() {
    for magnification in [1000, 1440] {
        let root = format!("\\mag={magnification} First.\\vfill\\eject\n\\input part\n\\bye\n");
        let snapshot = build(&tempfile::tempdir().unwrap(), &root, PART);
        let word = find(&snapshot, "part.tex", 2, Some(17)).unwrap();
        let [left, top, width, height] = word.rects_pt[0];
        assert_eq!((word.page, word.rects_pt.len()), (1, 1));
        assert!((width * 1000.0 / f64::from(magnification) - 25.72).abs() < 0.1, "{width}");
        let place = sync::place_at(&snapshot, 1, [left + 1.0, top + height / 2.0]).unwrap();
        assert_eq!(
            (snapshot.sources.get(place.file).unwrap().name.as_str(), place.line, place.column),
            ("part.tex", 2, 13)
        );
    }
}

#[test]
fn a_line_with_no_ink_gives_the_nearest() {
    let snapshot = build(&tempfile::tempdir().unwrap(), "\\input part\n\\bye\n", PART);
    let found = |line| find(&snapshot, "part.tex", line, None).unwrap().place.line;
    assert_eq!([1, 2, 4, 5, 7].map(found), [2, 2, 5, 5, 7]);
    assert!(found(1000) >= 5);
}

#[test]
fn a_click_beside_a_short_line_means_its_end() {
    let snapshot = build(&tempfile::tempdir().unwrap(), "\\input part\n\\bye\n", PART);
    let [_, top, _, height] = find(&snapshot, "part.tex", 5, None).unwrap().rects_pt[0];
    let place = sync::place_at(&snapshot, 0, [500.0, top + height / 2.0]).unwrap();
    assert_eq!((place.line, place.column), (5, 6));
}

#[test]
fn page_numbers_do_not_draw_a_line_to_the_page_before() {
    let root = format!("\\vsize=34pt\n{}\\bye\n", "Text.\\par\n".repeat(12));
    let snapshot = build(&tempfile::tempdir().unwrap(), &root, "");
    for index in 0..12 {
        let region = find(&snapshot, "root.tex", index + 2, None).unwrap();
        assert_eq!((region.page, region.rects_pt.len()), (index / 3, 1), "line {}", index + 2);
    }
}

#[test]
fn a_file_of_definitions_is_on_no_page() {
    let snapshot = build(&tempfile::tempdir().unwrap(), "\\input part\nText.\\bye\n", "\\def\\a{}\n");
    assert_eq!(find(&snapshot, "part.tex", 1, None), None);
}

#[test]
fn an_edit_is_found_in_the_file_that_changed() {
    let (folder, root) = (tempfile::tempdir().unwrap(), "\\input part\n\\bye\n");
    let (old, new) = (build(&folder, root, PART), build(&folder, root, &PART.replace("Short", "Shorter")));
    let place = sync::first_change(&old.sources, &new.sources).unwrap();
    assert_eq!(Some(place.file), new.sources.id_of(&folder.path().join("./part.tex")));
    assert_eq!((place.line, place.column), (5, 6));
    assert_eq!(sync::first_change(&new.sources, &new.sources), None);
}
