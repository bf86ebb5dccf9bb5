//! Unsaved buffers lie over the disk.

use std::{fs, os::unix::fs::symlink};

use serde_json::json;

use crate::editor::{Editor, Project};

const BOOK: &str = "One\\vfill\\eject\n\\input part\nThree\n\\bye\n";

#[test]
fn a_key_gives_its_page_and_then_the_output_of_a_cold_build() {
    let mut editor = Editor::start(&[("main.tex", BOOK), ("part.tex", "Two\\vfill\\eject\n")]);
    editor.open("main.tex");
    assert_eq!(editor.done()["pages"], 3);
    editor.open("part.tex");
    let opened = editor.settle();
    assert_eq!((opened.len(), &opened[0]["pages_typeset"]), (1, &json!(0)));

    editor.replace("part.tex", [0, 3, 0, 3], " more");
    let events = editor.settle();
    assert_eq!(
        [&events[0]["event"], &events[0]["page"], &events[1]["event"]],
        [&json!("page"), &json!(2), &json!("done")]
    );
    assert_eq!(events[1]["root"], editor.project.uri("main.tex"));
    assert_eq!(fs::read_dir(editor.project.path("")).unwrap().count(), 2);
    assert_eq!(fs::read(editor.project.path("part.tex")).unwrap(), b"Two\\vfill\\eject\n");
    let typed = Project::with(&[("main.tex", BOOK), ("part.tex", "Two more\\vfill\\eject\n")]);
    assert!(editor.output() == typed.cold_build("cold.pdf"));
}

#[test]
fn the_disk_counts_only_while_no_buffer_lies_over_it() {
    let mut editor = Editor::start(&[("main.tex", BOOK), ("part.tex", "")]);
    editor.open("main.tex");
    editor.open_as("part.tex", "Two\\vfill\\eject\n");
    assert_eq!(editor.done()["pages"], 3);
    editor.project.save("part.tex", "a\\vfill\\eject\n".repeat(5));
    editor.replace("main.tex", [0, 0, 0, 0], "x");
    assert_eq!(editor.done()["pages"], 3);
    editor.close("part.tex");
    assert_eq!(editor.done()["pages"], 7);
    editor.project.save("part.tex", "");
    assert_eq!(editor.done()["pages"], 2);
}

#[test]
fn files_that_were_never_saved_are_read() {
    let mut editor = Editor::start(&[]);
    editor.open_as("main.tex", BOOK);
    editor.done();
    assert_ne!(editor.errors("main.tex").len(), 0);
    editor.open_as("part.tex", "Two\\vfill\\eject\n");
    assert_eq!((editor.done()["pages"].as_u64(), editor.errors("main.tex").len()), (Some(3), 0));
    assert!(
        editor.output()
            == Project::with(&[("main.tex", BOOK), ("part.tex", "Two\\vfill\\eject\n")]).cold_build("a.pdf")
    );
    editor.close("part.tex");
    editor.done();
    assert_ne!(editor.errors("main.tex").len(), 0);
}

#[test]
fn a_buffer_is_found_through_links_and_escapes() {
    let mut editor = Editor::start(&[("main.tex", BOOK), ("é b/real.tex", "")]);
    symlink("é b/real.tex", editor.project.path("part.tex")).unwrap();
    editor.open("main.tex");
    editor.done();
    editor.open("é b/real.tex");
    editor.replace("é b/real.tex", [0, 0, 0, 0], "\\oops Two\\vfill\\eject");
    assert_eq!(editor.done()["pages"], 3);
    assert_eq!(editor.errors("é b/real.tex").len(), 1);
}

#[test]
fn a_file_in_latin_1_is_typeset_as_it_would_be_saved() {
    let mut editor = Editor::start(&[]);
    let bytes = b"\\catcode`\\^^e9=13 \\def^^e9{\\'e}\ncaf\xe9 \\oops\n\\bye\n";
    editor.project.save("main.tex", bytes);
    editor.open_as("main.tex", &bytes.map(char::from).iter().collect::<String>());
    assert_eq!(editor.done()["root_bytes"], bytes.len());
    assert_eq!(editor.errors("main.tex")[0]["range"], crate::editor::range([1, 5, 1, 10]));
    assert!(editor.output() == editor.project.cold_build("cold.pdf"));
}

#[test]
fn an_output_that_cannot_be_written_fails_the_run_and_not_the_server() {
    let mut editor = Editor::start(&[("main.tex", "a\\bye")]);
    fs::create_dir(editor.project.outside("live.pdf")).unwrap();
    editor.open("main.tex");
    let failed = editor.settle().pop().unwrap();
    assert!(failed["event"] == "failed" && failed["message"].as_str().unwrap().contains("live.pdf"), "{failed}");
    fs::remove_dir(editor.project.outside("live.pdf")).unwrap();
    editor.replace("main.tex", [0, 0, 0, 0], "b");
    editor.done();
    assert!(editor.output().starts_with(b"%PDF"));
}
