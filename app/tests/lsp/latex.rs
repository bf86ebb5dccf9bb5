//! A LaTeX project whose package and bibliography are unsaved.

use std::{env, fs, process::Command};

use serde_json::json;

use crate::editor::{Editor, Project, range};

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

#[test]
#[ignore = "needs TeX Live with XeTeX"]
fn a_xelatex_document_has_its_columns_in_utf_16_and_names_in_any_script() {
    let main = "\\documentclass{article}\\usepackage{fontspec}\\newcommand\\größe{G}\\newcommand\\skipped[1]{}\n\
                \\begin{document}\\section{Größe}\\label{港口}\n\
                \\skipped{𝔸𝔸}\\größe{} \\ref{港口} 𝔸 \\gröse\n\
                \\end{document}\n";
    let project = Project::with(&[("main.tex", main)]);
    let mut command = with_tex_live(&project);
    let mut editor = Editor::spawn(project, command.args(["lsp", "--no-window"])).initialized(json!({}));
    editor.open("main.tex");
    editor.done();
    let problems: Vec<_> = editor.diagnostics("main.tex").iter().map(|it| json!([it["code"], it["range"]])).collect();
    assert_eq!(
        problems,
        [json!(["error", range([2, 35, 2, 41])]), json!(["missing-character", range([2, 32, 2, 34])])]
    );

    let mut ask = |method: &str, line, character| {
        let mut params = editor.at("main.tex", line, character);
        params["context"] = json!({ "includeDeclaration": true });
        editor.request(&format!("textDocument/{method}"), params)["result"].take()
    };
    let hover = ask("hover", 2, 19);
    assert!(hover["range"] == range([2, 14, 2, 20]) && hover["contents"].to_string().contains("größe → G"), "{hover}");
    assert_eq!(ask("definition", 2, 19)[0]["range"], range([0, 55, 0, 61]));
    let item = ask("completion", 2, 18)["items"][0].take();
    assert_eq!(item["textEdit"], json!({ "range": range([2, 15, 2, 18]), "newText": "größe" }));
    let references: Vec<_> =
        ask("references", 2, 29).as_array().unwrap().iter().map(|it| it["range"].clone()).collect();
    assert_eq!(references, [range([1, 38, 1, 40]), range([2, 28, 2, 30])]);
    assert_eq!(ask("documentSymbol", 0, 0)[0]["name"], "1 Größe");
}
