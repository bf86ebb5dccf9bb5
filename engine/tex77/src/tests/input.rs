use super::*;
use crate::expand::{self, macros};
use crate::interpreter::Interpreter;
use crate::tokens::{Name, TokenKind, spell};
use crate::units;

/// The internal input file, with the delimiters by their numbers.
fn internal(text: &str) -> String {
    let (mut host, mut shown) = (Run::default(), String::new());
    let mut tex = Interpreter::new(&file(0, ""), DateTime::default(), &mut host);
    tex.input.abandon();
    tex.input.open(&file(0, text));
    loop {
        let token = tex.next_raw();
        match (token.kind, TokenKind::NUMBERED.iter().position(|&kind| kind == token.kind)) {
            (TokenKind::End, _) => return shown,
            (TokenKind::Paragraph, _) => shown.push('¶'),
            (_, Some(number @ 1..)) => shown += &format!("<{number}>"),
            _ => shown.push(token.char),
        }
    }
}

#[test]
fn the_eight_rules() {
    assert_eq!(internal("COMMENT ⊗ VALID 2 PAGES\r\nC00002 ENDMK\r\nC⊗;\r\n\x0ca"), "¶a");
    assert_eq!(internal("a\x0cb\0c\x7fd\x0be\tf% g\r\nh"), "a bcde f h");
    assert_eq!(internal("a\r   b"), "a b");
    assert_eq!(internal("a\r\rb\n \n\n\nc\r\n\x0cd\n% e\nf"), "a¶b¶c¶d¶f");
    assert_eq!(internal("a   b \nc"), "a b c");
    assert_eq!(internal(r"\{}$⊗#↑↓"), "<1><2><3><4><5><7><8><9>");
    assert_eq!(run("{a").text(), "a");
}

#[test]
fn stanfords_codes_are_read_as_its_characters() {
    assert_eq!(internal("\x02\x16\x1c\x01"), "α<5>≤<9>");
}

#[test]
fn the_first_character_is_the_escape() {
    let run = run_whole("\n !def!a{x}!output{!page}!a!ascii'173");
    assert_eq!((run.errors(), run.marks().len()), (vec![], 2));
    assert_eq!(run_whole("(left) a").errors(), []);
}

#[test]
fn chcode_makes_and_unmakes_delimiters_within_a_group() {
    assert_eq!(set(r"{\chcode'133←2. \chcode'135←3. \chcode'45←0 \def\a[x]\a%}[a]").text(), "x%[a]");
    assert_eq!(set(r"\chcode'136←8. $a^b$").mark('b').font, "cmmi7");
}

#[test]
fn control_sequences_that_are_the_same() {
    let same = |one, other| Name::of(one) == Name::of(other);
    assert!(same("GAMMA", "Gamma") && !same("Gamma", "gamma"));
    assert!(same("qUotefOmmmm", "quoteformat") && same("quOTEfoxxxxxxxxxxxx", "quoteformat"));
    assert!(!same("quoteformats", "quoteformat") && !same("quotefXrmat", "quoteformat"));
    assert_eq!(set(r"\def\quoteformat{x}\qUotefOmmmm \quOTEfoxxxxxxxxxxxx").text(), "xx");
}

#[test]
fn a_space_goes_with_a_name_or_a_font_before_it() {
    assert_eq!(set(r"\def\a{x}\def\]{y}\a \a\ \] \:aN\:a o").text(), "xx y No");
}

#[test]
fn the_memos_expansion() {
    let mut host = Run::default();
    let mut tex = Interpreter::new(&file(0, ""), DateTime::default(), &mut host);
    tex.input.abandon();
    tex.input.open(&file(0, r"\A#1 BC {\def\E ##1{##1#1 #1}}\A {X-y} BC D"));
    macros::define(&mut tex, Default::default()).unwrap();
    let name = expand::name(&mut tex).unwrap().unwrap();
    expand::look_up(&mut tex, name, Default::default()).unwrap();
    let rest = Vec::from_iter(std::iter::from_fn(|| Some(tex.next_raw()).filter(|token| token.kind != TokenKind::End)));
    assert_eq!(spell(&rest), r"\def\E #1{#1X-y X-y}D");
}

#[test]
fn arguments_are_matched_by_characters() {
    assert_eq!(set(r"\def\a#1#2{#2#1}\a xy\a{pq}r").text(), "yxrpq");
    assert_eq!(set(r"\def\a#1.#2;{(#2/#1)}\a x{.}y.;").text(), "(/x.y)");
    assert_eq!(set(r"\def\b{z}\def\a#1#2{#1b}\a\.").text(), "z");
}

#[test]
fn a_match_does_not_back_up() {
    let run = run(r"\def\a#1ab{#1}\a xacab");
    assert_eq!((run.errors(), &*run.text()), (vec![(r"Use of \a doesn't match its definition", "cab")], "xcab"));
}

#[test]
fn definitions_and_assignments_end_with_their_group() {
    assert_eq!(set(r"\def\a{1}{\def\a{2}\a}\a$\def\a{3}\a$\a").text(), "2131");
    let run = set(r"{\:b x}y");
    assert_eq!([run.mark('x').font, run.mark('y').font], ["cmr9", "cmr10"]);
}

#[test]
fn require_reads_a_file() {
    assert_eq!(set(r"\require header \greeting").text(), "hello");
}

#[test]
fn the_units() {
    let run = set(r"\vrule width 72pt\vrule width 6 pc\vrule width 1in \vrule width 2.54cm\vrule width 25.4 mm");
    assert_eq!(Vec::from_iter(run.marks().iter().map(|mark| mark.size[0])), [72.0; 5]);
    assert_eq!(units::points(72.0), Scaled(4_736_287));
}

#[test]
fn fonts_have_the_memos_names_and_five_bit_nicknames() {
    let run = set(r"\deffnt P cmi9 \deffnt < METS \:p a\:| b");
    assert_eq!(['a', 'b'].map(|char| run.mark(char).font), ["cmti9", "cmr10"]);
    assert_eq!(set(r"\deffnt ← cmgb20 \:←c").mark('c').font, "cmssbx10");
}
