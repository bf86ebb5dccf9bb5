//! Loops that count as they go.

use super::run_file;
use crate::Verdict;

/// Runs `body` again and again, for as long as `test` holds. Says whether that was foreseen to take too long.
fn is_cut_short(body: &str, test: &str) -> bool {
    // Moving a long list counts as many steps and takes little time, so a look comes after some 4,000 rounds.
    let ballast = format!(r"\toks0={{{}}}\def\weigh{{\edef\x{{\the\toks0}}}}", "x".repeat(32_000));
    let (host, verdict) =
        run_file(&format!(r"{ballast}\countdef\n=20 \def\a{{\weigh{body}{test}\expandafter\a\fi}}\a"));
    let is_foreseen = host.log.contains("A loop counts as it goes");
    assert_eq!(verdict, if is_foreseen { Verdict::Fatal } else { Verdict::Spotless }, "{}", host.log);
    is_foreseen
}

#[test]
fn a_loop_that_cannot_end_in_time_is_stopped_early() {
    for (body, test) in [
        (r"\advance\n1 ", r"\iftrue"),
        (r"\advance\count1 1 \advance\dimen3 1pt ", r"\ifnum\n<10 "),
        (r"{\global\advance\n-1 }", r"\ifnum\count20<10 "),
        (r"\advance\n2 \advance\count1 1 ", r"\ifnum\n>\count1 "),
        (r"\count2=0 \advance\count2 5 \advance\n\count2 ", r"\ifnum\n<2000000000 "),
    ] {
        assert!(is_cut_short(body, test), "{body}{test}");
    }
}

#[test]
fn a_long_loop_that_ends_is_left_alone() {
    for (body, test) in [
        (r"\advance\n1 ", r"\ifnum\n<6000 "),
        (r"\advance\n1 ", r"\unless\ifnum6000=\count20 "),
        (r"\advance\n1 ", r"\ifnum-\n>-6000 "),
        (r"\advance\n1 ", r"\ifnum\numexpr\n/12000<1 "),
        (r"\advance\n1 \count1=\n \divide\count1 6000 ", r"\ifnum\count1=0 "),
        (r"\advance\n350000 ", r"\ifnum\n>0 "),
        (r"\advance\dimen0 1pt ", r"\ifdim\dimen0<6000pt "),
        (r"\advance\n1 \advance\hbadness1 ", r"\ifnum\hbadness<6000 "),
        (r"\advance\n1 \ifx\m\undefined\def\m{0}\fi\edef\m{\the\numexpr\m+1}", r"\ifnum\m<6000 "),
        (r"\advance\n1 ", r"\ifnum\pdfelapsedtime<200000000 "),
    ] {
        assert!(!is_cut_short(body, test), "{body}{test}");
    }
}
