//! Any file of a project, its folder, and its `latexmkrc`.

use serde_json::{Value, json};

use super::Folder;

const BOOK: (&str, &str) = ("book.tex", r"One\vfill\eject \input parts/two \bye");
const CHAPTER: (&str, &str) = ("parts/two.tex", "Two");

#[test]
fn a_chapter_a_folder_or_nothing_stands_for_the_one_document() {
    for arguments in [&["build", "parts/two"][..], &["build", "."], &["build"]] {
        let folder = Folder::with(&[BOOK, CHAPTER]);
        folder.run(arguments).check(0, "book.tex");
        assert_eq!(folder.page_numbers("book.dvi"), [1, 2]);
    }
}

#[test]
fn several_documents_are_named() {
    let folder = Folder::with(&[BOOK, CHAPTER, ("notes.tex", BOOK.1)]);
    folder.run(&["build", "parts/two.tex"]).check(2, "several documents: book.tex, notes.tex");
    folder.run(&["build"]).check(2, "several documents: book.tex, notes.tex");
    let folder = Folder::with(&[BOOK, ("notes.tex", BOOK.1), ("latexmkrc", "@default_files = `ls`;")]);
    folder.run(&["build", "."]).check(2, "did not follow all of line 1");
}

#[test]
#[cfg(target_os = "linux")]
fn the_answer_that_was_given_in_the_window_counts() {
    let folder = Folder::with(&[BOOK, CHAPTER, ("notes.tex", BOOK.1), ("config/quoin/settings.json", "")]);
    let path = |name: &str| folder.0.path().join(name);
    let settings = json!({"version": 1, "roots": [{"path": path(CHAPTER.0), "root": path("notes.tex")}]});
    std::fs::write(path("config/quoin/settings.json"), settings.to_string()).unwrap();
    let outcome = folder.run_with(&["build", CHAPTER.0], "", &[("XDG_CONFIG_HOME", path("config").to_str().unwrap())]);
    outcome.check(0, "typesetting notes.tex");
}

#[test]
fn a_latexmkrc_gives_the_file_the_paths_and_the_output_folder_and_is_not_run() {
    let latexmkrc = "@default_files = ('src/book.tex');\nensure_path('TEXINPUTS', './macros//');\n\
                     system('touch ran');\n$out_dir = 'out/dvi';\nadd_cus_dep('a', 'b', 0, 'c');\n";
    let book = ("src/book.tex", r"\input mine \input ./src/two \bye");
    let folder = Folder::with(&[
        (".latexmkrc", latexmkrc),
        book,
        ("src/two.tex", r"\two"),
        ("macros/a/mine.tex", r"\def\two{2}"),
    ]);
    for arguments in [&["build", "--json"][..], &["build", "--json", "src/two.tex"]] {
        let outcome = folder.run(arguments);
        outcome.check(0, "lines 3 and 5");
        let events: Vec<Value> = outcome.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
        let [notice, _done] = &events[..] else { panic!("{events:?}") };
        assert_eq!(json!([notice["kind"], notice["file"], notice["line"]]), json!(["latexmkrc", "../.latexmkrc", 3]));
    }
    assert_eq!(folder.names(), [".latexmkrc", "macros", "out", "src"]);
    assert_eq!(folder.page_numbers("out/dvi/book.dvi"), [1]);
}
