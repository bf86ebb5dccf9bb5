//! Font expansion, where pdfTeX's log cannot be compared. The rest is in `tests/cases/pdftex/expansion.tex`.

use quoin_boxes::{Node, Scaled};

use super::{Memory, run, run_with};
use crate::Verdict;

const FONT: &str = r"\pdfoutput=1 \pdfadjustspacing=2 \font\f=cmr10 \f \pdffontexpand\f 20 20 5 autoexpand ";

#[test]
fn limits_that_disagree_end_the_run() {
    let other = r"\font\g=cmr9 \pdffontexpand\g";
    let mixed = r"autoexpand \setbox0\vbox{a\g a}";
    for (commands, problem) in [
        (format!("{other} 20 20 0 "), "invalid step"),
        (format!("{other} 4 4 5 "), "invalid limit(s)"),
        (r"\pdffontexpand\f 20 20 1 ".into(), "font has been expanded with different expansion step"),
        (r"\pdffontexpand\f 25 20 5 ".into(), "font has been expanded with different stretch limit"),
        (r"\pdffontexpand\f 24 10 5 ".into(), "font has been expanded with different shrink limit"),
        (r"\pdffontexpand\f 20 20 5 ".into(), "font has been expanded with different auto expansion value"),
        (format!("{other} 20 20 1 {mixed}"), "using fonts with different step of expansion in one paragraph"),
        (format!("{other} 20 10 5 {mixed}"), "using fonts with different limit of expansion in one paragraph"),
    ] {
        let (host, verdict) = run(&[], &format!("{FONT}{commands}"));
        assert_eq!((verdict, host.reports.len()), (Verdict::Fatal, 1), "{commands}");
        assert!(host.reports[0].message.contains(&format!("(font expansion): {problem}")), "{:?}", host.reports[0]);
    }
}

#[test]
fn a_bad_line_is_explained_with_its_expansion() {
    let (host, _) = run(&[], &format!(r"{FONT}\hsize=10pt \setbox0\vbox{{\noindent aaaa}}"));
    let report = &host.reports[0];
    let expected = "The line is 19.6pt wide with its letters narrowed by 2% and has to fit 10pt, but nothing in it \
                    can shrink. “aaaa” has no place to break that would fit.";
    assert_eq!(report.explanation.as_deref(), Some(expected));
    let line = report.subject.as_ref().unwrap();
    assert_eq!((line.expansion_ratio, line.expansion()), (-1000, -20));
}

#[test]
fn the_least_tolerance_that_cures_a_line_is_found_with_expansion() {
    let reports = |tolerance: i32, spacing: i32| {
        let setup = format!(r"{FONT}\pdfadjustspacing={spacing} \tolerance={tolerance} \hbadness=10000 \hsize=60pt");
        let paragraph = r"\parfillskip=0pt plus1fil \setbox0\vbox{\noindent aaa aaa aaa aaaaaa}";
        run_with(Memory { wants_remedies: true, ..Memory::default() }, 24, &format!("{setup}{paragraph}")).0.reports
    };
    let least = |spacing| -> i32 {
        let remedies = reports(100, spacing).remove(0).remedies;
        let text = remedies.iter().find_map(|remedy| remedy.text.split_once("tolerance=")).unwrap().1;
        text.trim_end_matches(|found: char| !found.is_ascii_digit()).parse().unwrap()
    };
    assert!(least(2) < least(0));
    assert_eq!((reports(least(2) - 1, 2).len(), reports(least(2), 2).len()), (1, 0));
}

#[test]
fn nothing_is_expanded_in_dvi_mode() {
    let (host, _) = run(&[], &format!(r"{FONT}\pdfoutput=0 \hsize=10pt \setbox0\vbox{{\noindent aaaa}}"));
    let line = host.reports[0].subject.as_ref().unwrap();
    assert_eq!(line.children.iter().filter(|node| matches!(node, Node::Char(_))).count(), 4);
}

#[test]
fn a_letterspaced_font_draws_the_original_glyphs_in_the_middle() {
    let (host, _) = run(&[], r"\font\f=cmr10 \letterspacefont\g\f 100 \setbox0\hbox to1pt{\g a}");
    let font = &host.reports[0].fonts[2].metrics;
    assert_eq!((font.name(), font.tfm_name()), (&b"cmr10+100ls"[..], &b"cmr10"[..]));
    assert_eq!(font.glyph_shift(), Scaled::POINT / 2);
}
