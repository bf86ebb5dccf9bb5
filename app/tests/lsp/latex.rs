//! A LaTeX project whose package and bibliography are unsaved.

use std::{env, fs, process::Command};

use serde_json::json;

use crate::editor::{Editor, Project};

const MAIN: &str = "\\documentclass{article}\\usepackage{mine}\n\\begin{document}\\include{parts/one}\n\
                    \\bibliographystyle{plain}\\bibliography{books}\\end{document}\n";

/// The format is kept for the next time.
fn with_tex_live(project: &Project) -> Command {
    let mut command = project.quoin();
    command.env_remove("QUOIN_TEXMF").env("PATH", env::var_os("PATH").unwrap());
    command.env("XDG_CACHE_HOME", env!("CARGO_TARGET_TMPDIR"));
    command
}

#[test]
#[ignore = "needs TeX Live"]
fn an_unsaved_package_and_database_count_and_have_their_own_problems() {
    let entry = "@book{a, author={Ann Author}, title={Old}, publisher={P}, year=2000}\n";
    let project = Project::with(&[
        ("main.tex", MAIN),
        ("mine.sty", ""),
        ("books.bib", entry),
        ("parts/one.tex", "\\mine\\cite{b}"),
    ]);
    let mut command = with_tex_live(&project);
    command.args(["lsp", "--no-window", "-o"]).arg(project.outside("live.pdf"));
    let mut editor = Editor::spawn(project, &mut command).initialized(json!({}));
    editor.open("books.bib");
    assert_eq!(editor.done()["root"], editor.project.uri("main.tex"));
    let kinds: Vec<_> = editor.diagnostics("parts/one.tex").iter().map(|it| it["code"].clone()).collect();
    assert!(kinds.contains(&json!("error")) && kinds.contains(&json!("undefined-citation")), "{kinds:?}");

    let (package, new_entry) = ("\\newcommand\\mine{Mine}", entry.replace("{a,", "{b,").replace("Old", "New"));
    editor.open("mine.sty");
    editor.replace("mine.sty", [0; 4], package);
    editor.replace("books.bib", [1, 0, 1, 0], &new_entry.replace(", year", " year"));
    editor.done();
    assert_eq!(editor.errors("books.bib")[0]["range"]["start"]["line"], 1);
    editor.replace("books.bib", [1, 0, 2, 0], &new_entry);
    editor.done();
    assert!(editor.diagnostics("parts/one.tex").is_empty() && editor.diagnostics("books.bib").is_empty());

    editor.project.save("mine.sty", package);
    editor.project.save("books.bib", format!("{entry}{new_entry}"));
    assert!(with_tex_live(&editor.project).args(["build", "main.tex", "-o", "cold.pdf"]).status().unwrap().success());
    assert!(editor.output() == fs::read(editor.project.path("cold.pdf")).unwrap());
}
