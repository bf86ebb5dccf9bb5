//! `quoin boxes`, run as a user runs it.
#![allow(clippy::unwrap_used)]

use std::process::Command;

use serde_json::{Value, json};

const PAPER: &str = "\\shipout\\null\n\\shipout\\hbox to 50pt{fit\\hfil\\vrule width 2pt}\n\\bye\n";

/// The exit status, standard output and standard error of the last command.
fn run(text: &str, commands: &[&str]) -> (i32, String, String) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("paper.tex"), text).unwrap();
    std::fs::write(folder.path().join("chapter.tex"), "% !TEX root = paper\nwords\n").unwrap();
    let outputs = commands.iter().map(|words| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_quoin"));
        command.args(words.split(' ')).current_dir(&folder).env("QUOIN_TEXMF", "").output().unwrap()
    });
    let output = outputs.collect::<Vec<_>>().pop().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (output.status.code().unwrap(), stdout, stderr)
}

#[test]
fn the_text_has_a_line_for_each_word_and_node() {
    let (status, text, _) = run(PAPER, &["boxes paper --page 2"]);
    let lines: Vec<_> = text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    assert_eq!((status, lines.len()), (0, 4));
    assert_eq!(lines[1], ".\\tenrm fit 72.27,79.21 paper.tex:2:23");
    assert!(lines[2].starts_with(".\\glue 0.0 plus 1.0fil, set to 38.555"), "{text}");
}

#[test]
fn the_json_nests_as_the_boxes_do() {
    let page: Value = serde_json::from_str(&run(PAPER, &["boxes paper.tex --page 2 --json"]).1).unwrap();
    let [word, glue, rule] = &page["root"]["children"].as_array().unwrap()[..] else { panic!("{page}") };
    assert_eq!([&page["page"], &page["root"]["width"]], [&json!(2), &json!(50.0)]);
    assert_eq!([&word["text"], &word["font"], &word["children"][0]["kind"]], ["fit", "cmr10", "ligature"]);
    assert_eq!([&word["line"], &word["column"]], [2, 23]);
    assert_eq!(glue["glue"]["stretch_unit"], "fil");
    assert_eq!([&rule["rect"][0], &rule["rect"][2]], [72.27 + 48.0, 2.0]);
}

#[test]
fn what_cannot_be_shown_is_named() {
    for (commands, cause) in [
        (&["boxes paper.tex --page 3"][..], "the last page is 2"),
        (&["boxes paper.tex --page 0"], "counted from 1"),
        (&["boxes --page 1"], "needs a file"),
        (&["build paper.tex", "boxes paper.dvi --page 1"], "a DVI file keeps no boxes"),
    ] {
        let (status, stdout, stderr) = run(PAPER, commands);
        assert!(status == 2 && stdout.is_empty() && stderr.contains(cause), "{stderr}");
    }
}

#[test]
fn a_document_with_errors_still_has_its_tree() {
    let (status, stdout, stderr) = run("word\\oops\n\\bye\n", &["boxes paper.tex"]);
    assert!(status == 1 && stdout.contains("\\tenrm word") && stderr.contains("Undefined control sequence"));
}

#[test]
fn a_chapter_is_typeset_in_its_root() {
    let (status, stdout, stderr) = run("\\bf\\input chapter \\bye\n", &["boxes chapter"]);
    assert!(status == 0 && stdout.contains("\\tenbf words") && stderr.contains("the root of chapter.tex"), "{stderr}");
}

#[test]
fn only_a_diagnostic_with_a_box_has_a_page_and_a_rectangle() {
    let (_, events, _) = run("\\hbox to 1pt{a\\char200 a}\\bye\n", &["build paper.tex --json"]);
    let events: Vec<Value> = events.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let placed = |event: &Value| json!([event["kind"], event["page"], event["rect"][2]]);
    assert_eq!(placed(&events[0]), json!(["missing-character", null, null]));
    assert_eq!(placed(&events[1]), json!(["overfull-hbox", 1, 1.0]));
}
