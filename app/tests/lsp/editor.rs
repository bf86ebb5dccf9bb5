//! An editor for tests: it starts `quoin lsp` in a folder of its own, and talks to it.

use std::{
    collections::BTreeMap,
    fs,
    io::{BufRead, BufReader, Read, Write},
    path::PathBuf,
    process::{Child, Command, Stdio},
    sync::mpsc::{self, Receiver},
    thread,
    time::Duration,
};

use serde_json::{Value, json};

/// Only so that a test that fails also ends.
pub const PATIENCE: Duration = Duration::from_secs(120);

/// A folder of sources, with a home beside it.
pub struct Project(tempfile::TempDir);

impl Project {
    pub fn with(files: &[(&str, &str)]) -> Project {
        let project = Project(tempfile::tempdir().unwrap());
        fs::create_dir(project.path("")).unwrap();
        files.iter().for_each(|(name, text)| project.save(name, text));
        project
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.outside("work").join(name)
    }

    pub fn outside(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn uri(&self, name: &str) -> String {
        format!("file://{}", self.path(name).display()).replace(' ', "%20").replace('é', "%C3%A9")
    }

    pub fn save(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    /// With no TeX installation, no display and a fixed clock.
    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.path("")).env_clear();
        command.envs([("QUOIN_TEXMF", ""), ("SOURCE_DATE_EPOCH", "1000000000"), ("FORCE_SOURCE_DATE", "1")]);
        command.envs(
            ["HOME", "XDG_CACHE_HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_RUNTIME_DIR"]
                .map(|it| (it, self.0.path())),
        );
        command
    }

    pub fn quoin(&self) -> Command {
        self.command(env!("CARGO_BIN_EXE_quoin"))
    }

    /// What `quoin build` makes of `main.tex`.
    pub fn cold_build(&self, output: &str) -> Vec<u8> {
        self.quoin().args(["build", "main.tex", "-o"]).arg(self.outside(output)).output().unwrap();
        fs::read(self.outside(output)).unwrap()
    }
}

pub struct Editor {
    pub project: Project,
    pub server: Child,
    inbox: Receiver<Value>,
    /// All that has come, in order.
    pub received: Vec<Value>,
    /// By URI.
    pub versions: BTreeMap<String, i64>,
    last_id: i64,
}

pub fn range([line, character, end_line, end_character]: [usize; 4]) -> Value {
    json!({ "start": { "line": line, "character": character }, "end": { "line": end_line, "character": end_character } })
}

pub fn read_message(output: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    while !header.ends_with("\r\n\r\n") {
        output.read_line(&mut header).ok().filter(|&count| count > 0)?;
    }
    let length = header.strip_prefix("Content-Length: ").unwrap().trim().parse().unwrap();
    serde_json::from_reader(output.take(length)).ok()
}

impl Editor {
    /// One that has said nothing yet.
    pub fn spawn(project: Project, command: &mut Command) -> Editor {
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut output, (sender, inbox)) = (BufReader::new(server.stdout.take().unwrap()), mpsc::channel());
        thread::spawn(move || std::iter::from_fn(|| read_message(&mut output)).try_for_each(|it| sender.send(it)));
        Editor { project, server, inbox, received: Vec::new(), versions: BTreeMap::new(), last_id: 0 }
    }

    /// OUT is `live.pdf`, outside the project's folder.
    pub fn start(files: &[(&str, &str)]) -> Editor {
        Editor::start_with(files, json!({}))
    }

    pub fn start_with(files: &[(&str, &str)], capabilities: Value) -> Editor {
        Editor::start_in(Project::with(files), capabilities)
    }

    /// Ends the server as an editor does.
    pub fn quit(mut self) -> Project {
        self.request("shutdown", Value::Null);
        self.notify("exit", Value::Null);
        assert!(self.server.wait().unwrap().success());
        std::mem::replace(&mut self.project, Project::with(&[]))
    }

    pub fn start_in(project: Project, capabilities: Value) -> Editor {
        let mut command = project.quoin();
        command.args(["lsp", "--no-window", "--stdio", "-o"]).arg(project.outside("live.pdf"));
        Editor::spawn(project, &mut command).initialized(capabilities)
    }

    pub fn initialized(mut self, capabilities: Value) -> Editor {
        self.request("initialize", json!({ "capabilities": capabilities }));
        self.notify("initialized", json!({}));
        self
    }

    pub fn output(&self) -> Vec<u8> {
        fs::read(self.project.outside("live.pdf")).unwrap()
    }

    pub fn write(&mut self, bytes: impl AsRef<[u8]>) {
        self.server.stdin.as_mut().unwrap().write_all(bytes.as_ref()).unwrap();
    }

    pub fn send(&mut self, body: impl ToString) {
        let body = body.to_string();
        self.write(format!("Content-Length: {}\r\n\r\n{body}", body.len()));
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({ "jsonrpc": "2.0", "method": method, "params": params }));
    }

    /// Returns the id, and does not wait.
    pub fn ask(&mut self, method: &str, params: Value) -> i64 {
        self.last_id += 1;
        self.send(json!({ "jsonrpc": "2.0", "id": self.last_id, "method": method, "params": params }));
        self.last_id
    }

    /// The whole response.
    pub fn response(&mut self, id: i64) -> Value {
        self.until(|message| message["id"] == id && message.get("method").is_none())
    }

    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.ask(method, params);
        self.response(id)
    }

    #[track_caller]
    pub fn until(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            let Ok(message) = self.inbox.recv_timeout(PATIENCE) else { panic!("nothing after {:#?}", self.received) };
            self.received.push(message.clone());
            if is_wanted(&message) {
                return message;
            }
        }
    }

    /// The parameters that name a file.
    pub fn about(&self, name: &str) -> Value {
        json!({ "textDocument": { "uri": self.project.uri(name) } })
    }

    pub fn at(&self, name: &str, line: usize, character: usize) -> Value {
        let position = json!({ "line": line, "character": character });
        json!({ "textDocument": { "uri": self.project.uri(name) }, "position": position })
    }

    pub fn open(&mut self, name: &str) {
        self.open_as(name, &fs::read_to_string(self.project.path(name)).unwrap());
    }

    pub fn open_as(&mut self, name: &str, text: &str) {
        self.versions.insert(self.project.uri(name), 1);
        let opened = json!({ "uri": self.project.uri(name), "languageId": "tex", "version": 1, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": opened }));
    }

    pub fn close(&mut self, name: &str) {
        self.versions.remove(&self.project.uri(name));
        self.notify("textDocument/didClose", self.about(name));
    }

    pub fn replace(&mut self, name: &str, place: [usize; 4], text: &str) {
        self.change(name, json!([{ "range": range(place), "text": text }]));
    }

    pub fn change(&mut self, name: &str, changes: Value) {
        let uri = self.project.uri(name);
        let version = *self.versions.entry(uri.clone()).and_modify(|version| *version += 1).or_default();
        let params = json!({ "textDocument": { "uri": uri, "version": version }, "contentChanges": changes });
        self.notify("textDocument/didChange", params);
    }

    /// The events for the buffers as they are now, up to `done` or `failed`.
    #[track_caller]
    pub fn settle(&mut self) -> Vec<Value> {
        let (versions, mut events) = (json!(self.versions), Vec::<Value>::new());
        while events.last().is_none_or(|last| last["event"] == "page") {
            events.push(self.until(|message| message["params"]["versions"] == versions)["params"].take());
        }
        events
    }

    #[track_caller]
    pub fn done(&mut self) -> Value {
        let last = self.settle().pop().unwrap();
        assert_eq!(last["event"], "done", "{last}");
        last
    }

    /// Those that were published last.
    pub fn diagnostics(&self, name: &str) -> Vec<Value> {
        let is_about = |message: &&Value| {
            message["method"] == "textDocument/publishDiagnostics" && message["params"]["uri"] == self.project.uri(name)
        };
        let last = self.received.iter().rfind(is_about);
        last.map(|message| message["params"]["diagnostics"].as_array().unwrap().clone()).unwrap_or_default()
    }

    pub fn errors(&self, name: &str) -> Vec<Value> {
        self.diagnostics(name).into_iter().filter(|diagnostic| diagnostic["severity"] == 1).collect()
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        _ = self.server.kill();
        _ = self.server.wait();
    }
}
