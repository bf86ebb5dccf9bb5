//! Random programs with the commands of PDF mode, compared with the installed `pdftex`.

use crate::{compare::assert_same_pdf, grammar::Grammar, random::seeds};

pub fn grammar() -> Grammar {
    Grammar::new(include_str!("pdf.grammar"))
}

#[test]
#[ignore = "needs TeX Live"]
fn random_pdf_programs_match_pdftex() {
    let grammar = grammar();
    assert_same_pdf(seeds(300), |random| grammar.make("<program>", random));
}
