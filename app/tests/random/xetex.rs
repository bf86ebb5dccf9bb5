//! Random programs with Unicode text, native fonts and XeTeX's commands, compared with the installed `xetex`.

use std::{fs, process::Command};

use crate::{compare::assert_same_xdv, grammar::Grammar, random::seeds};

const INSTALLED: [&str; 4] = ["lmroman10-regular.otf", "texgyrepagella-italic.otf", "DejaVuSans.ttf", "tex-text.tec"];

fn installed(name: &'static str) -> (&'static str, Vec<u8>) {
    let format = if name.ends_with(".tec") { &["-format=misc fonts"][..] } else { &[] };
    let path = String::from_utf8(Command::new("kpsewhich").args(format).arg(name).output().unwrap().stdout).unwrap();
    (name, fs::read(path.trim()).expect(name))
}

#[test]
#[ignore = "needs TeX Live"]
fn random_programs_match_xetex() {
    let grammar = Grammar::new(concat!(include_str!("programs.grammar"), include_str!("xetex.grammar")));
    assert_same_xdv(seeds(170), &INSTALLED.map(installed), |random| grammar.make("<xetex>", random));
}
