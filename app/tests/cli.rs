//! The program, run as a user runs it, with no TeX installed.
#![allow(clippy::unwrap_used)]

#[path = "cli/export.rs"]
mod export;
#[cfg(target_os = "linux")]
#[path = "cli/limits.rs"]
mod limits;
#[path = "cli/manual.rs"]
mod manual;
#[path = "cli/projects.rs"]
mod projects;
#[path = "cli/vector.rs"]
mod vector;

use std::{
    fs,
    io::{Seek, Write},
    process::Command,
};

use serde_json::{Value, json};

struct Folder(tempfile::TempDir);

#[derive(Debug)]
struct Outcome {
    status: i32,
    stdout: String,
    stderr: String,
}

impl Folder {
    fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        for (name, text) in files {
            let path = folder.0.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        folder
    }

    fn run(&self, arguments: &[&str]) -> Outcome {
        self.run_with(arguments, "", &[])
    }

    fn run_with(&self, arguments: &[&str], typed: &str, variables: &[(&str, &str)]) -> Outcome {
        let mut input = tempfile::tempfile().unwrap();
        input.write_all(typed.as_bytes()).unwrap();
        input.rewind().unwrap();
        let output = Command::new(env!("CARGO_BIN_EXE_quoin"))
            .args(arguments)
            .current_dir(&self.0)
            .env_clear()
            .envs([("QUOIN_TEXMF", ""), ("SOURCE_DATE_EPOCH", "1000000000"), ("FORCE_SOURCE_DATE", "1")])
            .envs(variables.iter().copied())
            .stdin(input)
            .output()
            .unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into());
        Outcome { status: output.status.code().unwrap(), stdout, stderr }
    }

    fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap()
    }

    fn text(&self, name: &str) -> String {
        String::from_utf8(self.bytes(name)).unwrap()
    }

    fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(&self.0).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
        let mut names: Vec<String> = entries.collect();
        names.sort();
        names
    }

    fn page_numbers(&self, name: &str) -> Vec<i32> {
        let document = quoin_dvi::Document::read(&self.bytes(name));
        assert_eq!(document.errors, []);
        document.pages.iter().map(|page| page.counts()[0]).collect()
    }
}

impl Outcome {
    #[track_caller]
    fn check(&self, status: i32, says: &str) {
        assert!(self.status == status && (self.stdout.contains(says) || self.stderr.contains(says)), "{self:#?}");
    }
}

const THREE_PAGES: (&str, &str) = ("a.tex", r"One\vfill\eject Two\vfill\eject Three\bye");

#[test]
fn help_and_version_are_printed() {
    let folder = Folder::with(&[]);
    folder.run(&["--help"]).check(0, "quoin build FILE");
    folder.run(&["build", "-h"]).check(0, "--pages");
    folder.run(&["tex", "-help"]).check(0, "-jobname");
    folder.run(&["--version"]).check(0, env!("CARGO_PKG_VERSION"));
}

#[test]
fn build_says_why_it_could_not_run() {
    let folder = Folder::with(&[THREE_PAGES, ("l.tex", r"\documentclass{article}"), ("x.dvi", "text"), ("d/f", "")]);
    let cases: [(&[&str], &str); 10] = [
        (&["build"], "needs a file"),
        (&["build", "none.tex"], "none.tex"),
        (&["build", "d"], "it is a folder"),
        (&["build", "l.tex"], "LaTeX"),
        (&["build", "x.dvi", "-o", "x.png"], "not a DVI file"),
        (&["build", "a.tex", "-o", "a.gif"], ".dvi or .png"),
        (&["build", "a.tex", "--dpi", "0"], "positive number"),
        (&["build", "a.tex", "--paper", "big"], "a4"),
        (&["build", "a.tex", "--colour"], "--colour"),
        (&["biuld", "a.tex"], "no command `biuld`"),
    ];
    for (arguments, reason) in cases {
        folder.run(arguments).check(2, reason);
    }
    assert_eq!(folder.names(), ["a.tex", "d", "l.tex", "x.dvi"]);
}

#[test]
fn build_writes_only_the_dvi_file_and_it_is_that_of_tex() {
    let folder = Folder::with(&[THREE_PAGES]);
    folder.run(&["build", "a.tex"]).check(0, "");
    assert_eq!(folder.names(), ["a.dvi", "a.tex"]);
    folder.run(&["tex", "-jobname=b", "a"]).check(0, "Output written on b.dvi (3 pages, ");
    assert_eq!(folder.bytes("a.dvi"), folder.bytes("b.dvi"));
    assert!(String::from_utf8_lossy(&folder.bytes("a.dvi")).contains("TeX output 2001.09.09:0146"));
}

#[test]
fn build_picks_pages_and_draws_them_from_tex_or_dvi() {
    let folder = Folder::with(&[THREE_PAGES]);
    folder.run(&["build", "a", "--pages", "2-9"]).check(0, "");
    assert_eq!(folder.page_numbers("a.dvi"), [2, 3]);
    folder.run(&["build", "a.tex", "-o", "p-%d.png", "--pages=3", "--dpi=50", "--paper=2in,3in"]).check(0, "");
    folder.run(&["build", "a.dvi", "-o", "q.png", "--pages=2", "--dpi=50", "--paper=2in,3in"]).check(0, "");
    assert_eq!(folder.bytes("p-3.png")[16..24], [0, 0, 0, 100, 0, 0, 0, 150]);
    assert_eq!(folder.bytes("p-3.png"), folder.bytes("q.png"));

    folder.run(&["build", "a.tex", "-o", "all.png"]).check(2, "%d");
    folder.run(&["build", "a.tex", "--pages", "4"]).check(2, "the last page is 3");
    folder.run(&["build", "a.dvi"]).check(2, "is the input");
    assert_eq!(folder.names(), ["a.dvi", "a.tex", "p-3.png", "q.png"]);
}

#[test]
fn build_keeps_the_pages_of_a_document_with_errors_and_says_where_it_looked() {
    let folder = Folder::with(&[("d/a.tex", "One\\vfill\\eject\n\\input nowhere\n")]);
    let outcome = folder.run(&["build", "d/a.tex"]);
    outcome.check(1, "a.tex:2:");
    outcome.check(1, "cannot find nowhere.tex or nowhere; looked in ");
    assert_eq!(folder.page_numbers("d/a.dvi"), [1]);
}

#[test]
fn build_prints_events() {
    let text = "\\shipout\\vbox{\\kern15pt\n\\hbox to 44pt{\\vrule width 50pt height 7pt depth 2pt}}\\end";
    let outcome = Folder::with(&[("a.tex", text)]).run(&["build", "a.tex", "--json"]);
    let events: Vec<Value> = outcome.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let fields = ["event", "severity", "kind", "file", "line", "end_line", "page", "rect"].map(|name| &events[0][name]);
    assert_eq!(
        json!(fields),
        json!(["diagnostic", "warning", "overfull-hbox", "a.tex", 2, 2, 1, [72.27, 87.27, 44.0, 9.0]])
    );
    assert_eq!(events[1..], [json!({"event": "done", "pages": 1, "pages_typeset": 1, "root_bytes": text.len()})]);
    assert_eq!(outcome.status, 0);
}

#[test]
fn the_tour_builds_to_png() {
    let folder = Folder::with(&[("tour.tex", quoin_assets::TOUR)]);
    folder.run(&["build", "tour.tex", "-o", "page-%d.png", "--dpi", "30"]).check(0, "warning: Overfull");
    assert!(folder.bytes("page-1.png").starts_with(b"\x89PNG"));
}

#[test]
fn tex_asks_at_both_prompts() {
    let folder = Folder::with(&[("a.tex", r"\oops\bye")]);
    let outcome = folder.run_with(&["tex"], "a\nI\\message{mended}\n", &[]);
    ["**(./a.tex", "? ", "mended"].iter().for_each(|text| outcome.check(1, text));
    folder.run(&["tex", "a"]).check(1, "Emergency stop");
}

#[test]
fn tex_dumps_a_format_and_loads_it() {
    let folder = Folder::with(&[("mine.tex", r"\catcode`\{=1 \catcode`\}=2 \def\hello{\message{Hello}}\dump")]);
    folder.run(&["tex", "-ini", "mine"]).check(0, "mine.fmt");
    folder.run(&["tex", "&mine", r"\hello\end"]).check(0, "Hello");
    folder.run(&["tex", "--fmt", "mine", r"\hello\end"]).check(0, "Hello");
    folder.run(&["tex", "-fmt=other", r"\end"]).check(1, "cannot find other.fmt");
    folder.run(&["tex", "-etex", "-ini", r"\showthe\numexpr6*7\relax"]).check(1, "> 42.");
}

#[test]
fn tex_writes_to_the_output_folder_reads_from_it_and_records_both() {
    let text = r"\immediate\openout1=note \immediate\write1{x}\immediate\closeout1 \input note.tex \bye";
    let folder = Folder::with(&[("a.tex", text), ("out/keep", "")]);
    folder.run(&["tex", "-output-directory=out", "-recorder", "a"]).check(0, "a.dvi");
    assert_eq!(folder.names(), ["a.tex", "out"]);
    let record = folder.text("out/a.fls").replace('\\', "/");
    assert_eq!(
        record.lines().skip(1).collect::<Vec<_>>(),
        ["INPUT a.tex", "OUTPUT out/a.log", "OUTPUT out/note.tex", "INPUT out/note.tex", "OUTPUT out/a.dvi"]
    );
}

#[test]
fn tex_refuses_to_write_outside_or_hidden_files() {
    let folder = Folder::with(&[("sub/keep", "")]);
    let absolute = folder.0.path().join("absolute.txt");
    for name in [absolute.to_str().unwrap(), "sub/../up.txt", ".hidden"] {
        let line = format!(r"\catcode`\~=12 \immediate\openout1={name} \end");
        folder.run(&["tex", "-interaction=nonstopmode", &line]).check(1, "! I can't write on file");
    }
    assert_eq!(folder.names(), ["sub", "texput.log"]);
}

#[test]
fn tex_takes_settings_from_the_environment() {
    let long = "x".repeat(100);
    let folder = Folder::with(&[("lib/b.tex", &format!(r"\message{{{long}}}\end"))]);
    folder.run_with(&["tex", "b"], "", &[("TEXINPUTS", "lib"), ("max_print_line", "200")]).check(0, &long);
    folder.run_with(&["tex", "b"], "", &[("max_print_line", "10")]).check(1, "max_print_line must be a number from 60");
}
