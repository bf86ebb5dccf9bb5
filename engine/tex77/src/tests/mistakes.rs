use super::*;

#[test]
fn each_mistake_gets_one_error_at_its_place_and_the_text_goes_on() {
    let cases = [
        (r"a \nothing b", r"Undefined control sequence \nothing", r"\nothing", "a b"),
        (r"a} b", "Extra }", "}", "a b"),
        (r"a {b c", "Missing } for this {", "{b", "a b c"),
        ("\\ctrline{a \n\n b", "Missing } for this {", "{a", "a |b"),
        (r"\hskip 3 a", "Missing unit before a", "a", "a"),
        (r"\vskip plus -1pt a", "The plus part of glue cannot be negative", "-1pt", "a"),
        (r"\hsize 9999in a", "The length is more than 575 cm", "9999in", "a"),
        (r"\:q a", "Font q has not been defined", r"\:q", "a"),
        (r"\deffnt q NGR25 \:q a", "I can't load the font NGR25", r"\deffnt", "a"),
        (r"a\vskip 1pt b", r"\vskip cannot be used inside a paragraph", r"\vskip", "a|b"),
        (r"\hjust{a\ctrline{b}}", r"\ctrline cannot be used in a horizontal list", r"\ctrline{b}}", "ab"),
        (r"\vjust{a b}", "A paragraph cannot begin inside a box", "a", "a b"),
        (r"\vjust{\eject }a", r"Misplaced \eject", r"\eject", "a"),
        (r"a⊗ b", "Misplaced ⊗", "⊗", "a b"),
        (r"a\over b", r"\over can only be used in a formula", r"\over", "ab"),
        (r"$a\par b", r"Missing $ before \par", r"\par", "a|b"),
        (r"{$a} b", "Missing $ before }", "}", "a b"),
        (r"$$a$ b", "A display must end with $$", "$", "a|b"),
        (r"$${a $$ b", "Missing } for this {", "{a", "a|b"),
        (r"$a↑ $b", "An operator lacks the character or group that it applies to", "↑", "ab"),
        (r"$$a\eqno 1$$", "Missing ( before 1", "1$$", "a1"),
        (r"\halign{#\cr a⊗ b\cr}", "This row has too many entries", "⊗", "a|b"),
        (r"\halign{x \cr a\cr}", "Each template of an alignment needs exactly one #", "x", "xa"),
        (r"\halign{#\cr a }b", r"Missing \cr at the end of an alignment", "a", "a|b"),
        (r"\def\a#2 {}b", "Parameters must be numbered in order", "#2", "b"),
        (r"\page a", r"\page holds no box", r"\page", "a"),
        (r"\output{\hjust{x} }a", r"The output routine did not use \page", r"\hjust{x}", "x"),
    ];
    for (source, message, place, text) in cases {
        let run = run(source);
        assert_eq!((run.errors(), &*run.text(), run.is_complete), (vec![(message, place)], text, true), "{source}");
    }
}

#[test]
fn an_error_shows_the_macros_that_led_to_it() {
    let run = run(r"\def\a{\b y}\def\b{\c x}\a");
    assert_eq!(run.errors(), [(r"Undefined control sequence \c", r"\a")]);
    assert_eq!(run.reports[0].trace, [(r"\b ->...".into(), "x".into()), (r"\a ->...".into(), "y".into())]);
}

#[test]
fn what_would_never_end_is_stopped_and_the_lines_before_it_are_output() {
    let cases = [
        (r"\def\a{\a}\a", "Macros have yielded"),
        (r"\def\a#1{\a{#1#1}}\a x", "Macros have yielded"),
        (r"\def\a{\hjust{\a}}\a", "Groups, boxes or formulas are nested"),
        (r"\def\a{\sqrt{\a}}$\a$", "Groups, boxes or formulas are nested"),
        (r"\def\a{\ifT\a}\a", "Groups, boxes or formulas are nested"),
        (r"\def\a{\box0\save0\a}\hjust{\save0\a}", "Boxes are nested"),
        (r"\def\a{\b\a}\a", "That makes 1000 errors"),
        (r"\require itself", "More than 16 files"),
        (r"\require absent", "I can't find file `absent'"),
    ];
    for (source, message) in cases {
        let run = run(&format!(r"kept\par {source}"));
        assert!(run.errors().last().unwrap().0.starts_with(message), "{source}: {:?}", run.errors().last());
        assert_eq!((&*run.text(), run.is_complete), ("kept", false), "{source}");
    }
}

#[test]
fn commands_in_any_order_give_no_panic() {
    let signs = [
        "{", "}", "$", "$$", "⊗", "#", "↑", "↓", "\n\n", "x", "word ", "1", "(", ")", "2pt ", "-570cm ", "570cm ",
        "to ", "'101",
    ];
    let mut pieces = Vec::from_iter(signs.iter().cycle().take(6 * signs.len()).map(|sign| sign.to_string()));
    pieces.extend(
        crate::tokens::primitives::ALL
            .iter()
            .filter(|(name, _)| *name != "require")
            .map(|(name, _)| format!("\\{name} ")),
    );
    let mut seed = 1977_u64;
    let mut piece = || {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        &*pieces[(seed >> 33) as usize % pieces.len()]
    };
    for _ in 0..1500 {
        let source = String::from_iter(std::iter::repeat_with(&mut piece).take(60));
        let run = std::panic::catch_unwind(|| run_whole(&source)).unwrap_or_else(|_| panic!("{source}"));
        assert!(run.reports.iter().all(|report| report.span.file().is_some()), "{source}");
    }
}
