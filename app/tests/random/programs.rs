//! Random programs in all of TeX's language, mistakes included, compared with the installed `tex`.

use crate::{compare::assert_same_as, grammar::Grammar, random::seeds};

pub fn grammar() -> Grammar {
    Grammar::new(include_str!("programs.grammar"))
}

#[test]
#[ignore = "needs TeX Live"]
fn random_programs_match_tex() {
    let grammar = grammar();
    assert_same_as("tex", &[], seeds(300), |random| grammar.make("<program>", random));
}
