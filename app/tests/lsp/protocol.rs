//! The server's life, and messages that are wrong.

use serde_json::{Value, json};

use crate::editor::{Editor, Project, range};

fn bare(arguments: &[&str]) -> Editor {
    let project = Project::with(&[("main.tex", "a\n\\bye\n")]);
    let mut command = project.quoin();
    Editor::spawn(project, command.arg("lsp").args(arguments))
}

fn next_error(editor: &mut Editor) -> (Value, i64) {
    let response = editor.until(|message| message.get("error").is_some());
    (response["id"].clone(), response["error"]["code"].as_i64().unwrap())
}

#[test]
fn requests_are_served_only_between_initialize_and_shutdown() {
    let mut editor = bare(&["--no-window"]);
    assert_eq!(editor.request("shutdown", Value::Null)["error"]["code"], -32002);
    assert_eq!(editor.request("initialize", json!(7))["error"]["code"], -32602);
    let capabilities = editor.request("initialize", json!({}))["result"]["capabilities"].take();
    assert_eq!(
        [&capabilities["positionEncoding"], &capabilities["textDocumentSync"]["change"]],
        [&json!("utf-16"), &json!(2)]
    );
    assert_eq!(editor.request("initialize", json!({}))["error"]["code"], -32600);
    assert_eq!(editor.request("shutdown", Value::Null).get("result"), Some(&Value::Null));
    assert_eq!(editor.request("textDocument/hover", json!({}))["error"]["code"], -32600);
    editor.notify("exit", Value::Null);
    assert_eq!(editor.server.wait().unwrap().code(), Some(0));
}

#[test]
fn the_end_of_the_input_ends_even_a_run_without_end() {
    for arguments in [&["--no-window"][..], &[]] {
        let mut editor = bare(arguments).initialized(json!({}));
        editor.open_as("main.tex", "\\def\\a{\\a}\\a\\bye");
        editor.request("no/such", Value::Null);
        editor.server.stdin = None;
        assert_eq!(editor.server.wait().unwrap().code(), Some(1));
    }
}

#[test]
fn each_malformed_message_gets_an_error_and_the_server_goes_on() {
    let mut editor = Editor::start(&[("main.tex", "a\n\\bye\n")]);
    editor.open("main.tex");
    for header in ["Content-Length: x\r\n\r\n", "Hello\r\n\r\n", "Content-Length: 99999999999\r\n\r\n{}"] {
        editor.write(header);
        assert_eq!(next_error(&mut editor), (Value::Null, -32700), "{header}");
    }
    editor.write(b"Content-Length: 3\r\n\r\n{\xff: 1}");
    assert_eq!(next_error(&mut editor), (Value::Null, -32700));
    let deep = "[".repeat(100_000);
    for (body, id, code) in [
        ("{", Value::Null, -32700),
        ("", Value::Null, -32700),
        (&deep, Value::Null, -32700),
        ("[]", Value::Null, -32600),
        (r#"{"id":"a","method":7}"#, json!("a"), -32600),
        (r#"{"id":1.5,"method":"shutdown"}"#, json!(1.5), -32600),
        (r#"{"id":"b","method":"no/such"}"#, json!("b"), -32601),
        (r#"{"id":"c","method":"textDocument/hover","params":[1]}"#, json!("c"), -32602),
        (r#"{"id":"d","method":"workspace/executeCommand","params":{"command":"x"}}"#, json!("d"), -32602),
    ] {
        editor.send(body);
        assert_eq!(next_error(&mut editor), (id, code), "{body:.80}");
    }
    for params in [editor.at("main.tex", 99, 0), editor.at("closed.tex", 0, 0), editor.about("main.tex")] {
        assert_eq!(editor.request("textDocument/hover", params)["error"]["code"], -32602);
    }
    for changes in [
        json!(1),
        json!([{ "range": range([50, 0, 50, 1]), "text": "}" }]),
        json!([{ "range": range([1, 0, 0, 0]), "text": "" }]),
    ] {
        editor.change("main.tex", changes);
        assert_eq!(editor.until(|message| message["method"] == "window/showMessage")["params"]["type"], 1);
    }
    editor.replace("main.tex", [0, 99, 0, 99], "b");
    editor.done();
    assert!(editor.output() == Project::with(&[("main.tex", "ab\n\\bye\n")]).cold_build("cold.pdf"));
}

#[test]
fn a_request_that_waits_ends_when_it_is_cancelled_or_its_text_changes() {
    let mut editor = Editor::start(&[("main.tex", "\\def\\a{\\a}\\a\\bye")]);
    editor.open("main.tex");
    let params = json!({ "textDocument": { "uri": editor.project.uri("main.tex") }, "range": range([0; 4]) });
    let [cancelled, outdated] = [(); 2].map(|()| editor.ask("textDocument/codeAction", params.clone()));
    editor.notify("$/cancelRequest", json!({ "id": cancelled }));
    assert_eq!(editor.response(cancelled)["error"]["code"], -32800);
    editor.change("main.tex", json!([{ "text": "a\\bye" }]));
    assert_eq!(editor.response(outdated)["error"]["code"], -32801);
    assert_eq!(editor.done()["pages"], 1);
}

#[test]
fn a_buffer_that_is_no_file_is_passed_over() {
    let mut editor = Editor::start(&[]);
    let untitled = json!({ "uri": "untitled:1", "version": 1, "text": "a\\bye" });
    editor.notify("textDocument/didOpen", json!({ "textDocument": untitled }));
    let hover =
        editor.request("textDocument/hover", json!({ "textDocument": untitled, "position": range([0; 4])["end"] }));
    assert_eq!((hover.get("result"), editor.received.len()), (Some(&Value::Null), 2));
}

#[test]
#[cfg(all(feature = "window", target_os = "linux"))]
fn without_a_display_the_server_says_so_and_goes_on() {
    let mut editor = bare(&[]).initialized(json!({}));
    editor.open("main.tex");
    let warning = editor.until(|message| message["method"] == "window/showMessage");
    assert!(warning["params"]["message"].as_str().unwrap().contains("no display"), "{warning}");
    editor.replace("main.tex", [0; 4], "b");
    assert_eq!(editor.done()["pages"], 1);
}

#[test]
fn wrong_options_are_refused_before_anything_is_served() {
    for arguments in [&["-o", "a.txt"][..], &["main.tex"], &["-o", "a.dvi", "--program", "pdflatex"]] {
        let output = Project::with(&[]).quoin().arg("lsp").args(arguments).output().unwrap();
        assert_eq!((output.status.code(), output.stdout.len()), (Some(2), 0), "{arguments:?}");
    }
}
