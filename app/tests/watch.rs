//! `quoin watch`, driven as an editor drives it.
#![allow(clippy::unwrap_used)]

use std::{
    fs,
    io::{BufRead, BufReader},
    path::PathBuf,
    process::{Child, Command, Stdio},
    sync::mpsc::{self, Receiver},
    thread,
    time::{Duration, SystemTime},
};

use serde_json::{Value, json};

/// Only so that a test that fails also ends.
const PATIENCE: Duration = Duration::from_secs(120);

struct Watch {
    folder: tempfile::TempDir,
    child: Child,
    lines: Receiver<String>,
}

fn quoin(folder: &tempfile::TempDir) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_quoin"));
    command.current_dir(folder).env_clear().stdout(Stdio::piped()).stderr(Stdio::null());
    command.envs([("QUOIN_TEXMF", ""), ("SOURCE_DATE_EPOCH", "1000000000"), ("FORCE_SOURCE_DATE", "1")]);
    command
}

fn book(pages: &[&str]) -> String {
    pages.iter().map(|page| format!("{page}\n\n\\vfill\\eject\n\n")).collect::<String>() + "\\bye\n"
}

impl Watch {
    fn start(text: &str, options: &[&str]) -> Watch {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("main.tex"), text).unwrap();
        let mut child = quoin(&folder).args(["watch", "main.tex"]).args(options).spawn().unwrap();
        let (stdout, (sender, lines)) = (child.stdout.take().unwrap(), mpsc::channel());
        thread::spawn(move || BufReader::new(stdout).lines().try_for_each(|line| sender.send(line.ok()?).ok()));
        Watch { folder, child, lines }
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn save(&self, text: &str) {
        fs::write(self.path("swap"), text).unwrap();
        fs::rename(self.path("swap"), self.path("main.tex")).unwrap();
    }

    fn line(&self) -> String {
        self.lines.recv_timeout(PATIENCE).unwrap()
    }

    /// The events up to the next `done` or `failed`.
    fn run(&self) -> Vec<Value> {
        let mut events: Vec<Value> = Vec::new();
        while !events.last().is_some_and(|last| last["event"] == "done" || last["event"] == "failed") {
            events.push(serde_json::from_str(&self.line()).unwrap());
        }
        events
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

fn kinds(events: &[Value]) -> Vec<&str> {
    events.iter().map(|event| event["event"].as_str().unwrap()).collect()
}

#[test]
fn a_save_gives_its_page_and_then_what_build_gives() {
    for options in [&["--json"][..], &["--json", "--poll"]] {
        let mut pages = ["Some words."; 12];
        let watch = Watch::start(&book(&pages), options);
        assert_eq!(watch.run()[0], json!({ "event": "page", "page": 1 }));

        pages[6] = "Some words.\n\\hbox to 1pt{wide}";
        watch.save(&book(&pages));
        let events = watch.run();
        assert_eq!(kinds(&events), ["page", "diagnostic", "done"]);
        assert_eq!(events[0]["page"], 7);
        let (done, diagnostics) = events[1..].split_last().unwrap();
        assert_eq!([&done["pages"], &done["root_bytes"]], [12, book(&pages).len()]);
        assert!(done["pages_typeset"].as_u64().unwrap() < 6, "{done}");

        let cold = quoin(&watch.folder).args(["build", "main.tex", "-o", "cold.dvi", "--json"]).output().unwrap();
        let cold: Vec<Value> = cold.stdout.lines().map(|line| serde_json::from_str(&line.unwrap()).unwrap()).collect();
        assert_eq!(diagnostics, &cold[..cold.len() - 1]);
        assert_eq!(fs::read(watch.path("main.dvi")).unwrap(), fs::read(watch.path("cold.dvi")).unwrap());

        watch.save(&format!("% no page changes\n{}", book(&pages)));
        assert!(!kinds(&watch.run()).contains(&"page"));
    }
}

#[test]
fn only_changed_pages_are_written_and_only_our_own_removed() {
    let watch = Watch::start(&book(&["A", "B", "C"]), &["--json", "-o", "%d.png", "--dpi", "30"]);
    watch.run();
    fs::write(watch.path("4.png"), "the user's").unwrap();
    fs::File::options().write(true).open(watch.path("1.png")).unwrap().set_modified(SystemTime::UNIX_EPOCH).unwrap();
    let old = fs::read(watch.path("2.png")).unwrap();

    watch.save(&book(&["A", "\\input nowhere"]));
    watch.run();
    assert!(watch.path("3.png").exists(), "a run that died removes nothing");

    watch.save(&book(&["A", "More"]));
    watch.run();
    assert_eq!(fs::metadata(watch.path("1.png")).unwrap().modified().unwrap(), SystemTime::UNIX_EPOCH);
    assert_ne!(fs::read(watch.path("2.png")).unwrap(), old);
    assert_eq!(["3.png", "4.png"].map(|name| watch.path(name).exists()), [false, true]);
}

#[test]
fn a_failure_says_why_and_the_next_save_is_still_seen() {
    let watch = Watch::start("%&nosuch\nA\\bye", &["--json", "-o", "out/a.dvi"]);
    let says = |cause: &str| watch.run().last().unwrap()["message"].as_str().unwrap().contains(cause);
    assert!(says("nosuch"));
    watch.save("A\\bye");
    assert!(says("cannot write out/a.dvi"));
    fs::create_dir(watch.path("out")).unwrap();
    watch.save("B\\bye");
    assert_eq!(kinds(&watch.run()), ["page", "done"]);
}

#[test]
fn a_cancelled_run_has_no_done() {
    let watch = Watch::start(&book(&["A", "\\def\\spin{\\spin}\\spin"]), &["--json"]);
    assert_eq!(watch.line(), r#"{"event":"page","page":1}"#);
    watch.save(&book(&["A", "B"]));
    let events = watch.run();
    assert_eq!(kinds(&events), ["page", "done"]);
    assert_eq!([&events[0]["page"], &events[1]["root_bytes"]], [2, book(&["A", "B"]).len()]);
}

#[test]
fn people_get_a_line_for_each_run() {
    let watch = Watch::start(&book(&["A", "\\nosuch B"]), &[]);
    assert_eq!(watch.line(), "Watching main.tex. Ctrl-C stops.");
    let line = watch.line();
    assert!(line.starts_with("Page 1 in ") && line.ends_with("2 pages: 2 typeset, 0 reused. 1 error."), "{line}");
}

#[test]
fn it_ends_when_nobody_listens() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("main.tex"), "A\\bye").unwrap();
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    assert!(quoin(&folder).args(["watch", "main.tex", "--json"]).stdout(writer).status().unwrap().success());
}

#[test]
fn a_latexmkrc_that_is_made_or_edited_takes_effect() {
    let watch = Watch::start(r"\input mine \bye", &["--json"]);
    watch.run();
    for (folder, text) in [("one", "a"), ("two", r"a\vfill\eject b")] {
        fs::create_dir(watch.path(folder)).unwrap();
        fs::write(watch.path(folder).join("mine.tex"), text).unwrap();
    }
    for (folder, pages) in [("one", 1), ("two", 2), ("one", 1)] {
        fs::write(watch.path("swap"), format!("ensure_path('TEXINPUTS', '{folder}'); $out_dir = '{folder}';")).unwrap();
        fs::rename(watch.path("swap"), watch.path("latexmkrc")).unwrap();
        while watch.run().last().unwrap()["pages"] != pages {}
        assert!(watch.path(folder).join("main.dvi").is_file());
    }
}
