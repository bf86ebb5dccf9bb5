//! Random formulas in OpenType fonts, mixed with TFM ones, compared with the installed `xetex`.

use std::{fs, process::Command};

use crate::{compare::assert_same_xdv, grammar::Grammar, random::seeds};

const TEXT_FONT: &str = "lmroman10-italic.otf";
const MATH_FONTS: [&str; 9] = [
    "latinmodern-math.otf",
    "texgyrepagella-math.otf",
    "STIXTwoMath-Regular.otf",
    "XITSMath-Regular.otf",
    "LibertinusMath-Regular.otf",
    "NewCMMath-Book.otf",
    "FiraMath-Regular.otf",
    "KpMath-Regular.otf",
    "Garamond-Math.otf",
];

#[test]
#[ignore = "needs TeX Live, with its extra fonts"]
fn random_formulas_match_xetex() {
    let installed = |name| {
        let path = String::from_utf8(Command::new("kpsewhich").arg(name).output().unwrap().stdout).unwrap();
        (name, fs::read(path.trim()).expect(name))
    };
    let files: Vec<_> = MATH_FONTS.into_iter().chain([TEXT_FONT]).map(installed).collect();
    let grammar = Grammar::new(include_str!("formulas.grammar"));
    assert_same_xdv(seeds(100), &files, |random| {
        let [first, second] = [(); 2].map(|()| random.one_of(&MATH_FONTS));
        let start = grammar.make("<start>", random);
        let fonts = grammar
            .make(&format!("<fonts>\\math0{{{first}}}\\math1{{{second}}}\\text{{{TEXT_FONT}}}<families>"), random);
        let formulas: Vec<_> = (0..12).map(|_| grammar.make("<formula>", random)).collect();
        format!("{start}{fonts}\n{}\n\\end\n", formulas.join("\n"))
    });
}
