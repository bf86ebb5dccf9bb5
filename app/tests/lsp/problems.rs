//! Diagnostics, their cures, and texts in which something is still open.

use serde_json::{Value, json};

use crate::editor::{Editor, range};

#[test]
fn an_error_is_marked_in_the_agreed_units_and_goes_when_it_is_mended() {
    // The macro swallows the characters, which no font has.
    let line = "\\def\\x#1.{}\\x é😀.\\oops b";
    for (encoding, column, mark) in [("utf-16", 18, 1), ("utf-8", 21, 3), ("utf-32", 17, 1)] {
        for (before, line_number, column) in [("%\r\n", 1, column), ("%\r", 1, column), ("\u{feff}", 0, column + mark)]
        {
            let capabilities = json!({ "general": { "positionEncodings": ["other", encoding] } });
            let mut editor = Editor::start_with(&[("main.tex", &format!("{before}{line}\r\n\\bye\r\n"))], capabilities);
            assert_eq!(editor.received[0]["result"]["capabilities"]["positionEncoding"], encoding);
            editor.open("main.tex");
            editor.done();
            let place = [line_number, column, line_number, column + 5];
            let ranges: Vec<Value> = editor.errors("main.tex").iter().map(|error| error["range"].clone()).collect();
            assert_eq!(ranges, [range(place)], "{encoding} after {before:?}");
            editor.replace("main.tex", place, "");
            editor.done();
            assert_eq!(editor.diagnostics("main.tex"), [Value::Null; 0], "{encoding} after {before:?}");
        }
    }
}

#[test]
fn a_cure_is_a_code_action_whose_edit_ends_the_problem() {
    let capabilities = json!({ "workspace": { "workspaceEdit": { "documentChanges": true } } });
    let mut editor = Editor::start_with(&[("main.tex", "\n\\bye\n")], capabilities);
    editor.open("main.tex");
    editor.replace("main.tex", [0; 4], "\\centerlin{Title}");
    let about = json!({ "uri": editor.project.uri("main.tex") });
    let on_line = |line| json!({ "textDocument": about, "range": range([line, 0, line, 0]), "context": {} });
    let action = editor.request("textDocument/codeAction", on_line(0))["result"][0].take();
    assert_eq!([&action["kind"], &action["diagnostics"][0]["range"]], [&json!("quickfix"), &range([0, 0, 0, 10])]);
    assert_eq!(editor.request("textDocument/codeAction", on_line(1))["result"], json!([]));

    let change = &action["edit"]["documentChanges"][0];
    assert_eq!(change["textDocument"], json!({ "uri": about["uri"], "version": 2 }));
    editor.change("main.tex", json!([{ "range": change["edits"][0]["range"], "text": change["edits"][0]["newText"] }]));
    editor.done();
    editor.project.save("main.tex", "\\centerline{Title}\n\\bye\n");
    assert!(editor.errors("main.tex").is_empty() && editor.output() == editor.project.cold_build("cold.pdf"));
}

#[test]
fn a_bad_box_is_a_warning_at_its_cause_and_a_finding_is_a_hint() {
    let text = "\\raggedbottom a\\par b\\par\\hbox{\\vrule height 8.8in}\n\\vfill\\eject\\noindent\n\\hbox to 7in{wide\\hfil}\n\n\\bye\n";
    let mut editor = Editor::start(&[("main.tex", text)]);
    editor.open("main.tex");
    editor.done();
    let all = editor.diagnostics("main.tex");
    let of_kind = |kind: &str| all.iter().find(|it| it["code"] == kind).unwrap_or_else(|| panic!("{all:#?}"));
    assert_eq!([&of_kind("overfull-hbox")["severity"], &of_kind("short-page")["severity"]], [2, 4]);
    assert_eq!(of_kind("overfull-hbox")["range"]["start"]["line"], 2);
    assert_eq!(of_kind("overfull-hbox")["message"].as_str().unwrap().lines().count(), 2);
}

#[test]
fn nothing_is_typeset_or_reported_while_something_is_open() {
    for (opener, closer) in [("{", "}"), ("$", "$")] {
        let mut editor = Editor::start(&[("main.tex", "a \n\nb\n\\bye\n")]);
        editor.open("main.tex");
        editor.done();
        let before = editor.received.len();
        editor.replace("main.tex", [0, 2, 0, 2], opener);
        editor.replace("main.tex", [0, 3, 0, 3], "x");
        // This waits for any run that the keys have started.
        let params = json!({ "textDocument": { "uri": editor.project.uri("main.tex") }, "range": range([3, 0, 3, 0]) });
        editor.request("textDocument/codeAction", params);
        editor.replace("main.tex", [0, 4, 0, 4], closer);
        editor.done();
        let told: Vec<&Value> =
            editor.received[before..].iter().filter_map(|it| it["params"].get("event").or(it.get("method"))).collect();
        assert_eq!(told, ["page", "done"]);
    }
}

#[test]
fn what_stays_open_is_reported_once_it_is_saved_or_left() {
    for is_saved in [true, false] {
        let mut editor = Editor::start(&[("main.tex", "a \n\nb\n\\bye\n")]);
        editor.open("main.tex");
        editor.replace("main.tex", [0, 2, 0, 2], "$x");
        if is_saved {
            editor.notify("textDocument/didSave", editor.about("main.tex"));
        }
        editor.done();
        assert!(editor.errors("main.tex")[0]["message"].as_str().unwrap().contains("Missing $"));
        editor.replace("main.tex", [0, 4, 0, 4], "$");
        editor.done();
        assert_eq!(editor.errors("main.tex").len(), 0);
    }
}

#[test]
fn a_document_that_cannot_be_run_says_why_at_its_start() {
    let mut editor = Editor::start(&[("main.tex", "%&nosuchformat\na\\bye")]);
    editor.open("main.tex");
    let failed = editor.settle().pop().unwrap();
    assert_eq!([&failed["event"], &failed["message"]], [&json!("failed"), &editor.errors("main.tex")[0]["message"]]);
}
