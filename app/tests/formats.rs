//! Formats that are made on first use, from a small tree of our own.
#![allow(clippy::unwrap_used)]

use std::{
    fs,
    path::PathBuf,
    process::{Child, Command, Stdio},
};

const INI: &str = "tree/tex/generic/mine/mine.ini";
const GREETING: &str = "tree/tex/generic/mine/greeting.tex";

struct Machine(tempfile::TempDir);

impl Machine {
    fn new() -> Machine {
        let machine = Machine(tempfile::tempdir().unwrap());
        machine.write(INI, r"\catcode`\{=1 \catcode`\}=2 \input greeting \dump");
        machine.write(GREETING, r"\def\greeting{one}");
        machine.write("work/a.tex", "%&mine\n\\message{<\\greeting>}\\shipout\\hbox{}\\end");
        machine
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    fn start(&self, arguments: &[&str]) -> Child {
        let trees = std::env::join_paths([self.path("personal"), self.path("tree")]).unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_quoin"));
        command.args(arguments).current_dir(self.path("work")).env_clear();
        command.env("QUOIN_TEXMF", trees).env("XDG_CACHE_HOME", self.path("cache"));
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    }

    fn check(&self, arguments: &[&str], status: i32, expected: &str) -> String {
        finish(self.start(arguments), status, expected)
    }

    /// Typesets the document, and says whether its format had to be made.
    fn makes(&self, greeting: &str) -> bool {
        self.check(&["tex", "-fmt=mine", "a"], 0, &format!("<{greeting}>")).contains("making the mine format")
    }

    fn cached(&self) -> Vec<PathBuf> {
        fs::read_dir(self.path("cache/quoin/formats")).unwrap().map(|entry| entry.unwrap().path()).collect()
    }
}

fn finish(child: Child, status: i32, expected: &str) -> String {
    let output = child.wait_with_output().unwrap();
    let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.code() == Some(status) && text.contains(expected), "{}: {text}", output.status);
    text
}

#[test]
fn a_format_is_made_again_only_when_its_files_differ() {
    let machine = Machine::new();
    assert!(machine.makes("one"));
    assert!(!machine.makes("one"));
    machine.write(GREETING, r"\def\greeting{one}");
    machine.write("personal/tex/unrelated.tex", "");
    machine.write("work/greeting.tex", r"\def\greeting{local}");
    assert!(!machine.makes("one"));
    machine.write(GREETING, r"\def\greeting{two}");
    assert!(machine.makes("two"));
    machine.write("personal/tex/generic/greeting.tex", r"\def\greeting{personal}");
    assert!(machine.makes("personal"));
    fs::remove_dir_all(machine.path("personal")).unwrap();
    assert!(machine.makes("two"));
}

#[test]
fn a_damaged_cache_is_replaced() {
    let machine = Machine::new();
    assert!(machine.makes("one"));
    let path = machine.cached().remove(0);
    let good = fs::read(&path).unwrap();
    let flipped = |at: usize| [&good[..at], &[!good[at]], &good[at + 1..]].concat();
    for damaged in [Vec::new(), good[..good.len() / 2].into(), flipped(15), flipped(30), flipped(good.len() - 1)] {
        fs::write(&path, damaged).unwrap();
        assert!(machine.makes("one"));
        assert!(!machine.makes("one"));
    }
}

#[test]
fn a_cache_that_cannot_be_written_only_costs_time() {
    let machine = Machine::new();
    machine.write("cache", "a file where the folder should be");
    machine.check(&["tex", "-fmt=mine", "a"], 0, "the format could not be kept");
    assert!(machine.makes("one"));
}

#[test]
fn processes_may_make_a_format_at_once() {
    let machine = Machine::new();
    let children = ["b", "c", "d", "e"].map(|job| machine.start(&["tex", "-fmt=mine", "-jobname", job, "a"]));
    for child in children {
        finish(child, 0, "<one>");
    }
    assert_eq!(machine.cached().len(), 1);
    assert!(!machine.makes("one"));
}

#[test]
fn build_shares_the_cache_and_leaves_only_its_output() {
    let machine = Machine::new();
    machine.check(&["build", "a.tex"], 0, "the mine format");
    assert_eq!(fs::read_dir(machine.path("work")).unwrap().count(), 2);
    assert!(!machine.makes("one"));
}

#[test]
fn an_ini_file_may_be_beside_the_document() {
    let machine = Machine::new();
    fs::rename(machine.path(INI), machine.path("work/mine.ini")).unwrap();
    assert!(machine.makes("one"));
    assert!(!machine.makes("one"));
    machine.write("work/greeting.tex", r"\def\greeting{local}");
    assert!(machine.makes("local"));
}

#[test]
fn a_faulty_ini_file_is_explained() {
    let machine = Machine::new();
    for (text, cause) in [(r"\oops\dump", "Undefined control sequence"), (r"\end", r"without \dump"), ("", r"\dump")] {
        machine.write(INI, text);
        machine.check(&["build", "a.tex"], 2, cause);
    }
}

#[test]
fn the_installed_list_chooses_the_engine() {
    let machine = Machine::new();
    machine.write(GREETING, r"\def\greeting{\meaning\numexpr}");
    assert!(machine.makes(r"\numexpr"));
    machine.write("tree/web2c/fmtutil.cnf", "mine tex - mine.ini");
    assert!(machine.makes("undefined"));
    machine.write("tree/web2c/fmtutil.cnf", "mine xetex - -etex mine.ini");
    machine.write(GREETING, r"\def\greeting{\meaning\Uchar}");
    assert!(machine.makes(r"\Uchar"));
    machine.write("tree/web2c/fmtutil.cnf", "mine luatex - mine.ini");
    machine.check(&["build", "a.tex"], 2, "the mine format needs LuaTeX");
    machine.check(&["tex", "-fmt=lualatex", "a"], 1, "the lualatex format needs LuaTeX");
}

#[test]
fn latex_without_an_installation_names_what_to_install() {
    let machine = Machine::new();
    machine.write("work/b.tex", r"\documentclass{article}");
    machine.check(&["build", "b.tex"], 2, "Install TeX Live");
    machine.check(&["tex", "-fmt=pdflatex", "b"], 1, "latex.ini is not installed");
}

#[test]
fn the_first_line_counts_where_tex_live_heeds_it() {
    let machine = Machine::new();
    machine.check(&["tex", "a"], 1, "Undefined control sequence");
    machine.check(&["tex", "-parse-first-line", "a"], 0, "<one>");
    machine.check(&["tex", "-progname=etex", "a"], 0, "<one>");
    machine.check(&["tex", "-parse-first-line", "-fmt=tex", "a"], 1, "Undefined control sequence");
    machine.write("work/b.tex", "%&unknown -translate-file=cp227.tcx\n\\message{é}\\end");
    machine.check(&["tex", "-parse-first-line", "b"], 0, "é");
    machine.check(&["tex", "b"], 0, "^^c3^^a9");
}
