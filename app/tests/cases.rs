//! The documents in `tests/cases`, against the DVI files and logs that the real `tex` made of them.
#![allow(clippy::unwrap_used)]

use std::{
    collections::BTreeSet,
    env, fs,
    path::{Path, PathBuf},
    process::{Command, Stdio},
};

/// A DVI file carries the date, and TeX Live's `tex` ignores `SOURCE_DATE_EPOCH`.
const CLOCK: &str = r"\year=2001 \month=9 \day=9 \time=106";

/// What a run leaves. A document with no pages has no DVI file.
#[derive(PartialEq)]
struct Outputs {
    log: Vec<u8>,
    dvi: Option<Vec<u8>>,
}

struct Case(PathBuf);

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/cases")
}

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect::<BTreeSet<_>>().into_iter()
}

fn cases_in(topic: &Path) -> impl Iterator<Item = Case> + use<> {
    entries(topic).filter(|path| path.extension().is_some_and(|ending| ending == "tex")).map(Case)
}

fn all_cases() -> Vec<Case> {
    let cases: Vec<_> = entries(&root()).filter(|path| path.is_dir()).flat_map(|topic| cases_in(&topic)).collect();
    assert!(!cases.is_empty());
    cases
}

impl Case {
    fn source(&self) -> String {
        fs::read_to_string(&self.0).unwrap()
    }

    fn expected(&self) -> Outputs {
        let log = fs::read(self.0.with_extension("log")).unwrap_or_default();
        Outputs { log, dvi: fs::read(self.0.with_extension(self.pages_ending())).ok() }
    }

    fn is_extended(&self) -> bool {
        self.source().starts_with("% -etex\n")
    }

    fn is_xetex(&self) -> bool {
        self.source().starts_with("% -xetex\n")
    }

    fn pages_ending(&self) -> &str {
        if self.is_xetex() { "xdv" } else { "dvi" }
    }

    fn run(&self, program: fn(&Case) -> Command) -> Outputs {
        let mut program = program(self);
        let (folder, name) = (tempfile::tempdir().unwrap(), self.0.file_name().unwrap());
        let copy = folder.path().join(name);
        fs::copy(&self.0, &copy).unwrap();
        program
            .args(self.source().starts_with("% -ini\n").then_some("-ini"))
            .args(if self.is_extended() { &["-ini", "-etex"][..] } else { &[] })
            .args(if self.is_xetex() { &["-ini", "-etex", "-no-pdf"][..] } else { &[] })
            .arg("-interaction=nonstopmode")
            .arg(format!(r"{CLOCK} \input {}", name.display()))
            .current_dir(&folder)
            .stdin(fs::File::open(self.0.with_extension("typed")).map_or_else(|_| Stdio::null(), Stdio::from));
        let output = program.output().expect("the program is not installed");
        assert!(matches!(output.status.code(), Some(0 | 1)), "{}: {output:?}", self.0.display());
        // The first line is the program's own banner.
        let log = fs::read(copy.with_extension("log")).unwrap_or_default();
        let log = log.splitn(2, |&byte| byte == b'\n').nth(1).unwrap_or_default().to_vec();
        Outputs { log, dvi: fs::read(copy.with_extension(self.pages_ending())).ok() }
    }

    fn renew(&self, outputs: &Outputs) {
        fs::write(self.0.with_extension("log"), &outputs.log).unwrap();
        let path = self.0.with_extension(self.pages_ending());
        match &outputs.dvi {
            Some(dvi) => fs::write(path, dvi).unwrap(),
            None if path.exists() => fs::remove_file(path).unwrap(),
            None => {}
        }
    }

    fn difference(&self, found: &Outputs) -> Option<String> {
        let (expected, name) = (self.expected(), self.0.strip_prefix(root()).unwrap().display());
        if *found == expected {
            return None;
        }
        let [wanted, got] = [&expected.log, &found.log].map(|log| String::from_utf8_lossy(log) + "\n(the end)");
        Some(match wanted.split('\n').zip(got.split('\n')).zip(1..).find(|((wanted, got), _)| wanted != got) {
            Some(((wanted, got), line)) => {
                format!("{name}, line {line} of the log\n  wanted: {wanted}\n     got: {got}")
            }
            None if found.dvi != expected.dvi => format!("{name}: the DVI file differs"),
            None => format!("{name}: the log differs in bytes that are not text"),
        })
    }
}

fn quoin(case: &Case) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_quoin"));
    command.arg(if case.is_xetex() { "xetex" } else { "tex" }).env_clear().env("QUOIN_TEXMF", "");
    command
}

fn real_tex(case: &Case) -> Command {
    let mut command = Command::new(if case.is_xetex() {
        "xetex"
    } else if case.is_extended() {
        "pdftex"
    } else {
        "tex"
    });
    command
        .args(["-no-mktex=tfm", "-no-shell-escape", "-no-parse-first-line"])
        .env_clear()
        .env("PATH", env::var_os("PATH").unwrap());
    command
}

fn assert_all_agree(program: fn(&Case) -> Command) {
    let faults: Vec<_> = all_cases().iter().filter_map(|case| case.difference(&case.run(program))).collect();
    assert!(faults.is_empty(), "{} cases differ:\n{}", faults.len(), faults.join("\n"));
}

#[test]
fn every_case_comes_out_as_under_tex() {
    assert_all_agree(quoin);
}

#[test]
#[ignore = "needs TeX Live"]
fn the_references_are_what_tex_makes() {
    if env::var_os("QUOIN_BLESS").is_some() {
        all_cases().iter().for_each(|case| case.renew(&case.run(real_tex)));
    }
    assert_all_agree(real_tex);
}

/// The control sequences in a line, up to its comment.
fn commands(mut line: &str) -> Vec<&str> {
    let mut found = Vec::new();
    while let Some(start) = line.find(['\\', '%']).filter(|&at| line[at..].starts_with('\\')) {
        let name = &line[start + 1..];
        let letters = name.bytes().take_while(u8::is_ascii_alphabetic).count();
        let length = letters.max(name.chars().next().map_or(0, char::len_utf8));
        found.push(&line[start..=start + length]);
        line = &name[length..];
    }
    found
}

#[test]
fn every_plain_command_occurs_in_a_case() {
    assert_eq!(commands(r"\a\bc1\%\\d % \e"), [r"\a", r"\bc", r"\%", r"\\"]);
    let topic = root().join("plain");
    let sources: String = cases_in(&topic).map(|case| case.source()).collect();
    let used: BTreeSet<_> = sources.lines().flat_map(commands).collect();
    let listed = fs::read_to_string(topic.join("commands.txt")).unwrap();
    let unused: Vec<_> = listed.lines().filter(|command| !used.contains(command)).collect();
    assert!(listed.lines().count() > 500 && unused.is_empty(), "no case uses {unused:?}");
}
