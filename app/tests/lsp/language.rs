//! Definitions, hovers, completions, the outline, references and renaming.

use serde_json::{Value, json};

use crate::editor::{Editor, range};

/// As much of LaTeX as it takes to write the auxiliary file.
const MACROS: &str = r"\newread\old \openin\old=\jobname.aux \closein\old
\newwrite\aux \immediate\openout\aux=\jobname.aux \newcount\n
\def\note#1{\immediate\write\aux{\expandafter\string\csname#1}}
\def\heading#1#2{\advance\n1 #2\par
  \note{@writefile\endcsname{toc}{\string\contentsline{#1}{\string\numberline{\the\n}#2}{\folio}}}}
\def\section{\heading{section}}\def\subsection{\heading{subsection}}
\def\label#1{\note{newlabel\endcsname{#1}{{\the\n}{\folio}}}}
\def\bibliography#1{\note{bibdata\endcsname{#1}}}\def\ref#1{}\def\cite#1{}
\def\skipped#1{}\skipped{é𝔸} \def\greet#1{Hello, #1\stop}\def\stop{!}
";
const MAIN: &str = r"\input macros
\section{One}\skipped{é𝔸}\label{one} \greet{you}\quad
\subsection{Two}\skipped{é𝔸}\ref{one} \cite{knuth} % \ref{one}
\section{Three}\label{three}\input part
\bibliography{works}\bye
";
const WORKS: &str = "@book{knuth, author={D. Knuth}, title={The Book}, year=1984}\n";

fn editor_with(capabilities: Value) -> Editor {
    let files =
        [("main.tex", MAIN), ("macros.tex", MACROS), ("part.tex", "\\ref{one}\r\n\\ref{one}"), ("works.bib", WORKS)];
    let mut editor = Editor::start_with(&files, capabilities);
    editor.open("main.tex");
    editor
}

fn editor() -> Editor {
    editor_with(json!({}))
}

fn result(editor: &mut Editor, method: &str, line: usize, character: usize) -> Value {
    editor.request(&format!("textDocument/{method}"), editor.at("main.tex", line, character))["result"].take()
}

fn hover(editor: &mut Editor, line: usize, character: usize) -> String {
    result(editor, "hover", line, character)["contents"]["value"].as_str().unwrap().to_owned()
}

/// A list that is incomplete is asked for again, as the next key would.
fn completions(editor: &mut Editor, line: usize, character: usize) -> Vec<Value> {
    let mut lists = std::iter::repeat_with(|| result(editor, "completion", line, character)).take(1000);
    lists.find(|list| list["isIncomplete"] == false).unwrap()["items"].as_array().unwrap().clone()
}

fn labels(items: &[Value]) -> Vec<&str> {
    items.iter().map(|item| item["label"].as_str().unwrap()).collect()
}

#[test]
fn a_definition_has_its_columns_in_the_agreed_units() {
    for (encoding, extra) in [("utf-16", 0), ("utf-8", 3)] {
        let mut editor = editor_with(json!({ "general": { "positionEncodings": [encoding] } }));
        let expected =
            json!([{ "uri": editor.project.uri("macros.tex"), "range": range([8, 34 + extra, 8, 40 + extra]) }]);
        assert_eq!(result(&mut editor, "definition", 1, 38 + extra), expected);
        assert_eq!(result(&mut editor, "hover", 1, 38 + extra)["range"], range([1, 38 + extra, 1, 44 + extra]));
        assert_eq!(result(&mut editor, "definition", 2, 35 + extra)[0]["range"], range([1, 33 + extra, 1, 36 + extra]));
    }
}

#[test]
fn files_keys_and_built_in_macros_can_be_gone_to() {
    let mut editor = editor();
    assert_eq!(result(&mut editor, "definition", 3, 36)[0]["uri"], editor.project.uri("part.tex"));
    assert_eq!(result(&mut editor, "definition", 2, 46)[0]["uri"], editor.project.uri("works.bib"));
    let built_in = result(&mut editor, "definition", 1, 51)[0].take();
    let text = std::fs::read_to_string(built_in["uri"].as_str().unwrap().strip_prefix("file://").unwrap()).unwrap();
    assert!(
        text.lines().nth(built_in["range"]["start"]["line"].as_u64().unwrap() as usize).unwrap().contains("\\quad")
    );
    assert_eq!(result(&mut editor, "definition", 1, 10), Value::Null);
}

#[test]
fn a_hover_tells_the_meaning_in_the_unsaved_text() {
    let mut editor = editor();
    let expected = "```latex\n\\greet#1 → Hello, #1\\stop\n```\n\nA macro. Defined in macros.tex, line 9.\n\n\
                    Here it expands to:\n\n```latex\n 1  Hello, you\\stop\n 2  Hello, you!\n```";
    assert_eq!(hover(&mut editor, 1, 39), expected);
    assert_eq!(hover(&mut editor, 2, 35), "Number 1, on page 1\n\nLabelled in main.tex, line 2.");
    editor.replace("main.tex", [1, 0, 1, 0], "\\def\\greet#1{Bye}\\hsize=1in \\hbox to\\hsize{\\hfil}\n");
    assert!(hover(&mut editor, 2, 39).contains("→ Bye\n```\n\nA macro. Defined in main.tex, line 2."));
    assert!(hover(&mut editor, 1, 38).contains("\\hsize = 72.26999pt  % 25.40 mm"));
    editor.open_as("works.bib", &WORKS.replace("The Book", "A New Title"));
    assert_eq!(hover(&mut editor, 3, 46), "D. Knuth. A New Title. 1984.\n\nFrom works.bib, line 1.");
}

#[test]
fn a_request_follows_the_keys_that_come_while_it_waits() {
    let endless = "\\def\\a{\\a}\\a\n\\def\\b{x} \\b\\bye";
    let mut editor = Editor::start(&[("main.tex", endless)]);
    editor.open("main.tex");
    let [moved, lost] =
        [(1, 11), (0, 11)].map(|(line, at)| editor.ask("textDocument/definition", editor.at("main.tex", line, at)));
    let completion = editor.ask("textDocument/completion", editor.at("main.tex", 1, 12));
    editor.replace("main.tex", [0, 10, 1, 0], "\n\né ");
    assert_eq!(editor.response(lost)["error"]["code"], -32801);
    assert_eq!(editor.response(completion)["result"]["isIncomplete"], true);
    assert_eq!(editor.response(moved)["result"][0]["range"], range([2, 6, 2, 8]));
}

#[test]
fn a_completion_is_answered_from_memory_while_a_run_does_not_end() {
    let mut editor = editor();
    assert_eq!(labels(&completions(&mut editor, 1, 43)), ["greet"]);
    editor.replace("main.tex", [0, 0, 0, 0], "\\def\\a{\\a}\\a");
    let list = result(&mut editor, "completion", 1, 43);
    assert_eq!((&list["isIncomplete"], &list["items"][0]["label"]), (&json!(true), &json!("greet")));
}

#[test]
fn names_are_completed_inside_an_open_brace() {
    let mut editor = editor();
    editor.done();
    let mut complete = |typed: &str| {
        editor.replace("main.tex", [4, 0, 4, 0], &format!("{typed}\n"));
        let items = completions(&mut editor, 4, typed.len());
        editor.replace("main.tex", [4, 0, 5, 0], "");
        items
    };
    let references = complete("\\ref{");
    assert_eq!((labels(&references), &references[1]["detail"]), (vec!["one", "three"], &json!("Number 3, on page 1")));
    let citations = complete("\\cite{a,kn");
    assert_eq!(citations[0]["textEdit"], json!({ "range": range([4, 8, 4, 10]), "newText": "knuth" }));
    assert_eq!(labels(&complete("\\input pa")), ["part"]);
    assert_eq!(labels(&complete("{\\subsec")), ["subsection"]);
    assert_eq!(labels(&complete("\\z@")), [""; 0]);
    assert_eq!(labels(&complete("\\catcode`@=11 \\z@")), ["z@", "z@skip"]);
}

#[test]
fn the_outline_nests_the_headings_with_their_numbers() {
    let mut editor =
        editor_with(json!({ "textDocument": { "documentSymbol": { "hierarchicalDocumentSymbolSupport": true } } }));
    let outline = result(&mut editor, "documentSymbol", 0, 0);
    assert_eq!(
        [&outline[0]["name"], &outline[0]["children"][0]["name"], &outline[1]["name"]],
        ["1 One", "2 Two", "3 Three"]
    );
    assert_eq!((&outline[0]["range"], &outline[0]["detail"]), (&range([1, 0, 3, 0]), &json!("section, page 1")));
    assert_eq!(result(&mut self::editor(), "documentSymbol", 0, 0)[1]["location"]["range"], range([2, 0, 3, 0]));
}

#[test]
fn a_label_is_renamed_in_every_file_unless_the_name_is_in_use() {
    let mut editor = editor();
    assert_eq!(result(&mut editor, "references", 1, 34).as_array().unwrap().len(), 3);
    assert_eq!(result(&mut editor, "prepareRename", 2, 35)["placeholder"], "one");
    let mut rename = |line: usize, character: usize, name: &str| {
        let mut params = editor.at("main.tex", line, character);
        params["newName"] = name.into();
        editor.request("textDocument/rename", params)
    };
    assert_eq!(rename(2, 35, "three")["error"]["message"], "the label three is already in use");
    assert_eq!(rename(2, 46, "other")["error"]["message"], "only a label can be renamed");
    let changes = rename(2, 35, "first")["result"]["changes"].take();
    let edits =
        |places: [[usize; 4]; 2]| json!(places.map(|place| json!({ "range": range(place), "newText": "first" })));
    assert_eq!(changes[editor.project.uri("main.tex")], edits([[1, 33, 1, 36], [2, 34, 2, 37]]));
    assert_eq!(changes[editor.project.uri("part.tex")], edits([[0, 5, 0, 8], [1, 5, 1, 8]]));
}
