//! A `quoin watch` or `quoin lsp` that keeps `out/main.pdf` up to date, and what can be done to it.

use std::{
    io::{BufRead, BufReader, Read, Write},
    os::unix::fs::MetadataExt,
    process::{Child, Command, Stdio},
    sync::mpsc::{self, Receiver},
    thread,
};

use serde_json::{Value, json};

use crate::editor::{Project, read_message};

pub const OUT: &str = "out/main.pdf";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mode {
    Watch,
    Lsp,
}

/// What a write beyond the limit on a file's size does.
#[derive(Clone, Copy, PartialEq)]
pub enum AtLimit {
    /// As on a full disk.
    Fails,
    /// The system kills the process in the middle of it.
    Dies,
}

pub struct Running {
    pub mode: Mode,
    child: Child,
    events: Receiver<Value>,
    /// The latest `done` or `failed`.
    outcome: Value,
    root_uri: String,
    version: i64,
}

impl Running {
    /// The server's editor has the root file open, with this text.
    pub fn start(project: &Project, mode: Mode, at_limit: AtLimit, root: &str) -> Running {
        let trap = if at_limit == AtLimit::Fails { "trap '' XFSZ;" } else { "" };
        // Otherwise no folder would be read-only to it.
        let is_root = project.path("").metadata().unwrap().uid() == 0;
        let humbled = if is_root { "setpriv --bounding-set=-dac_override --inh-caps=-dac_override" } else { "" };
        let mut command = project.command("/bin/sh");
        command.args(["-c", &format!(r#"ulimit -c 0; {trap} exec {humbled} "$@""#), "sh", env!("CARGO_BIN_EXE_quoin")]);
        command.args(if mode == Mode::Watch { &["watch", "main.tex", "--json"][..] } else { &["lsp", "--no-window"] });
        command.args(["-o", OUT]).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut child = command.spawn().unwrap();
        let (mut output, (sender, events)) = (BufReader::new(child.stdout.take().unwrap()), mpsc::channel());
        let next = move || match mode {
            Mode::Watch => serde_json::from_str(&output.by_ref().lines().next()?.ok()?).ok(),
            Mode::Lsp => read_message(&mut output).map(|message| message["params"].clone()),
        };
        thread::spawn(move || std::iter::from_fn(next).try_for_each(|event| sender.send(event)));
        let root_uri = project.uri("main.tex");
        let opened = json!({ "uri": root_uri, "languageId": "tex", "version": 1, "text": root });
        let mut running = Running { mode, child, events, outcome: Value::Null, root_uri, version: 1 };
        running.send(json!({ "id": 1, "method": "initialize", "params": { "capabilities": {} } }));
        running.send(json!({ "method": "initialized", "params": {} }));
        running.send(json!({ "method": "textDocument/didOpen", "params": { "textDocument": opened } }));
        running
    }

    /// It may have died meanwhile.
    fn send(&mut self, mut message: Value) {
        if self.mode == Mode::Lsp {
            message["jsonrpc"] = "2.0".into();
            let (body, input) = (message.to_string(), self.child.stdin.as_mut().unwrap());
            _ = input.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
        }
    }

    /// As an editor does when the file that it has open changes.
    pub fn reload_root(&mut self, text: &str) {
        self.version += 1;
        let document = json!({ "uri": self.root_uri, "version": self.version });
        let params = json!({ "textDocument": document, "contentChanges": [{ "text": text }] });
        self.send(json!({ "method": "textDocument/didChange", "params": params }));
    }

    /// How the latest run has ended, or null.
    pub fn outcome(&mut self) -> &Value {
        let ends = self.events.try_iter().filter(|event| event["event"] == "done" || event["event"] == "failed");
        self.outcome = ends.last().unwrap_or(self.outcome.take());
        &self.outcome
    }

    /// `None` lifts the limit.
    pub fn limit_file_size(&self, bytes: Option<usize>) {
        let limit = format!("--fsize={}:", bytes.map_or("unlimited".into(), |bytes| bytes.to_string()));
        assert!(
            Command::new("prlimit").args(["--pid", &self.child.id().to_string(), &limit]).status().unwrap().success()
        );
    }

    pub fn has_ended(&mut self) -> bool {
        self.child.try_wait().unwrap().is_some()
    }

    /// A server then stores its document in the cache, and ends. `watch` takes no notice.
    pub fn ask_to_quit(&mut self) {
        self.send(json!({ "id": 2, "method": "shutdown" }));
        self.send(json!({ "method": "exit" }));
    }

    pub fn kill(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.kill();
    }
}
