//! What `quoin build` prints for people.
#![allow(clippy::unwrap_used)]

use std::process::Command;

fn complaints(text: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.tex"), text).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_quoin"));
    String::from_utf8(
        command.args(["build", "a.tex"]).env("QUOIN_TEXMF", "").current_dir(&folder).output().unwrap().stderr,
    )
    .unwrap()
}

#[test]
fn an_error_has_its_line_a_caret_the_macros_and_the_help() {
    let printed = complaints("\\def\\a{\\nope x}\nsö \\a\\bye");
    assert!(
        printed.contains("a.tex:2:4: error: Undefined control sequence\n  |\n2 | sö \\a\\bye\n  |    ^^\n"),
        "{printed}"
    );
    assert!(printed.contains("note: \\a ->\\nope ▸ x") && printed.contains("was never \\def'ed"), "{printed}");
}

#[test]
fn a_missing_font_or_file_is_placed_at_its_command() {
    let printed = complaints("\\font\\a=nope\n\n\\relax \\input none\\relax");
    assert!(
        printed.contains("a.tex:1:1: error: Font") && printed.contains("a.tex:3:8: error: I can't find"),
        "{printed}"
    );
}

#[test]
fn a_bad_line_has_its_reason_and_remedies() {
    let printed = complaints(quoin_assets::TOUR);
    assert!(printed.contains("“manuscript” has no place to break") && printed.contains("manu\\-script\n"), "{printed}");
}

#[test]
fn the_caret_is_right_far_into_a_long_line() {
    let printed = complaints(&format!("{0}\\nope {0}\\bye", "söme words ".repeat(500)));
    assert!(printed.contains("a.tex:1:5501: error: Undefined control sequence"), "{printed}");
    let column = |mark: &str| printed.lines().find_map(|line| Some(line.split_once(mark)?.0.chars().count())).unwrap();
    assert_eq!(column("\\nope söme"), column("^^^^^"), "{printed}");
}
