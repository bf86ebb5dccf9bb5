//! Which document an opened file belongs to.

use serde_json::Value;

use crate::editor::Editor;

fn root_of(opened: &str, files: &[(&str, &str)]) -> String {
    let mut editor = Editor::start(files);
    editor.open(opened);
    editor.done()["root"].as_str().unwrap().replace(&editor.project.uri(""), "")
}

#[test]
fn a_chapter_leads_to_the_document_that_it_names_or_that_names_it() {
    let (other, one) = (("a.tex", "% \\input parts/one\na\\bye"), ("parts/one.tex", "One"));
    let book = ("book.tex", "\\input parts/all \\bye");
    assert_eq!(root_of("parts/one.tex", &[other, book, ("parts/all.tex", "\\input parts/one"), one]), "book.tex");
    assert_eq!(root_of("parts/one.tex", &[other, ("parts/one.tex", "% !TEX root = ../a\nOne")]), "a.tex");
    assert_eq!(root_of("parts/one.tex", &[other, one]), "parts/one.tex");
    assert_eq!(root_of("mine.sty", &[("a.tex", "\\input mine.sty a\\bye"), ("mine.sty", "")]), "a.tex");
}

#[test]
fn a_file_that_only_the_engine_finds_joins_its_document_with_the_output() {
    let mut editor = Editor::start(&[("main.tex", "\\def\\n{one}\\input\\n\\bye"), ("one.tex", "\\n")]);
    editor.open("one.tex");
    editor.done();
    assert_ne!(editor.errors("one.tex").len(), 0);
    editor.open("main.tex");
    while !editor.errors("one.tex").is_empty() {
        editor.until(|_| true);
    }
    editor.replace("one.tex", [0; 4], "a");
    assert_eq!(editor.done()["root"], editor.project.uri("main.tex"));
    editor.project.save("one.tex", "a\\n");
    assert!(editor.output() == editor.project.cold_build("cold.pdf"));
}

#[test]
fn a_piece_of_latex_by_itself_is_not_typeset() {
    let mut editor = Editor::start(&[("piece.tex", "\\section{a}"), ("main.tex", "a\\bye")]);
    editor.open("piece.tex");
    editor.open("main.tex");
    editor.done();
    let roots = editor.received.iter().filter_map(|message| message["params"].get("root"));
    assert!(
        roots.into_iter().all(|root| *root == editor.project.uri("main.tex")) && editor.errors("piece.tex").is_empty()
    );
}

#[test]
fn documents_share_a_server_and_a_file_but_not_the_output() {
    let files = [("main.tex", "\\input both a\\bye"), ("other.tex", "\\input both \\wrong b\\bye"), ("both.tex", "")];
    let mut editor = Editor::start(&files);
    editor.open("main.tex");
    editor.done();
    editor.open("other.tex");
    assert_eq!(editor.done()["root"], editor.project.uri("other.tex"));
    assert!(editor.errors("other.tex").len() == 1 && editor.output() == editor.project.cold_build("cold.pdf"));

    editor.open_as("both.tex", "\\oops");
    let mut roots = [editor.done()["root"].to_string(), editor.done()["root"].to_string()];
    roots.sort();
    assert_eq!(roots, ["main.tex", "other.tex"].map(|name| Value::from(editor.project.uri(name)).to_string()));
    assert_eq!(editor.errors("both.tex").len(), 1);

    editor.close("both.tex");
    editor.close("other.tex");
    while !editor.errors("other.tex").is_empty() || !editor.errors("both.tex").is_empty() {
        editor.until(|_| true);
    }
}

#[test]
fn a_new_chapter_waits_until_the_document_reads_it() {
    let mut editor = Editor::start(&[("main.tex", "a\n\\bye")]);
    editor.open("main.tex");
    editor.open_as("new.tex", "");
    editor.replace("new.tex", [0; 4], "\\oops");
    editor.done();
    assert_eq!(editor.errors("new.tex").len(), 0);
    editor.replace("main.tex", [0; 4], "\\input new ");
    assert_eq!(editor.done()["root"], editor.project.uri("main.tex"));
    assert_eq!(editor.errors("new.tex").len(), 1);
}

#[test]
fn a_file_of_several_documents_waits_for_the_user_to_open_one() {
    let text = "\\input both \\bye";
    let mut editor = Editor::start(&[("main.tex", text), ("other.tex", text), ("both.tex", "a")]);
    editor.open("both.tex");
    let message = editor.until(|it| it["method"] == "window/showMessage")["params"]["message"].to_string();
    assert!(message.contains("main.tex") && message.contains("other.tex"), "{message}");
    editor.open("other.tex");
    assert_eq!(editor.done()["root"], editor.project.uri("other.tex"));
}
