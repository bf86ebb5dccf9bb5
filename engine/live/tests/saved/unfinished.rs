//! Documents that stop before their end.

use quoin_live::Verdict;

use super::{dvi, problems, typeset};

/// Returns what is said about the text without its `rest`.
fn assert_ends_as(text: &str, rest: &str, verdict: Verdict) -> Vec<String> {
    let (cut, whole) = (typeset(text), typeset(format!("{text}\n{rest}")));
    assert_eq!((problems(&whole), cut.verdict), (vec![], verdict), "{text}");
    assert!(!cut.pages.is_empty() && dvi(&cut) == dvi(&whole), "{text}: {cut:?}");
    problems(&cut)
}

#[test]
fn a_missing_bye_costs_no_page() {
    let found = assert_ends_as("One\\vfill\\eject\nTwo\\footnote*{Note}", r"\bye", Verdict::Errors);
    assert_eq!(found, [r"a.tex:2:20 The file ends without \bye"]);
}

#[test]
fn what_is_open_is_closed_and_named_with_its_line() {
    for (open, rest, what) in [
        (r"{\bf bold", "}", "a group"),
        (r"\begingroup\it text", r"\endgroup", "a group"),
        (r"\hbox{\vbox{\hsize1in text", "}}", "a group"),
        (r"a\footnote*{note", "}", "a group"),
        (r"$x^{2", "}$", "a formula"),
        (r"$$\left(x", r"\right.$$", "a formula"),
        (r"$$x", "$$", "a displayed formula"),
        (r"$$x\eqno(1", "$$", "a displayed formula"),
        (r"\halign{#&$#$\cr a&b", r"\cr}", "an alignment"),
    ] {
        let found = assert_ends_as(&format!("One\\vfill\\eject\nTwo {open}"), &format!(r"{rest}\bye"), Verdict::Fatal);
        assert!(found[0].starts_with(&format!("a.tex:2:1 The file ends inside {what} that")), "{found:?}");
        assert!(found.len() == 2 && found[1].ends_with(r"The file ends without \bye"), "{found:?}");
    }
}

#[test]
fn a_text_that_is_cut_anywhere_keeps_its_pages() {
    let rest = r"\def\a#1{#1}\hbox{é}\hskip 1pt\iffalse a\else b\fi\halign{#\cr$x^{\sqrt2}$\cr}\uppercase{a}a";
    for (end, _) in rest.char_indices() {
        let snapshot = typeset(format!(r"One\vfill\eject Two {}", &rest[..end]));
        assert_eq!(snapshot.pages.len(), 2, "{}", &rest[..end]);
        assert!(
            problems(&snapshot).iter().any(|it| it.contains("ile end") || it.contains("Incomplete")),
            "{snapshot:?}"
        );
    }
}

#[test]
fn a_document_that_will_not_end_is_given_up() {
    assert_eq!(typeset(r"\let\bye\relax \let\end\relax Text").verdict, Verdict::Fatal);
}

#[test]
#[ignore = "needs TeX Live"]
fn latex_environments_are_ended() {
    let start = "\\documentclass{article}\\begin{document}\nText\n";
    let found = assert_ends_as(&format!(r"{start}\label{{a}}\pageref{{a}}"), r"\end{document}", Verdict::Errors);
    assert!(matches!(&found[..], [only] if only.ends_with(r"The file ends without \end{document}")), "{found:?}");
    let preamble = problems(&typeset(r"\documentclass{article}"));
    assert_eq!(preamble, [r"a.tex:1:24 The file ends without \end{document}"]);
    for (open, rest, missing) in [
        (r"\begin{itemize}\item {\em a", r"}\end{itemize}", r"\end{itemize}"),
        (r"\begin{figure}\begin{tabular}{ll}a&b", r"\end{tabular}\end{figure}", r"\end{tabular}"),
        (r"\begin{equation}x^{2", r"}\end{equation}", r"\end{equation}"),
        (r"$x", "$", "its closing $"),
    ] {
        let found = assert_ends_as(&format!("{start}{open}"), &format!(r"{rest}\end{{document}}"), Verdict::Fatal);
        assert!(found.iter().any(|it| it.starts_with("a.tex:3:1") && it.contains(missing)), "{found:?}");
    }
}
