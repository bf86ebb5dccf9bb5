use quoin_boxes::{GlueSign, GlueSpec};

use super::*;

fn glue_in(line: &BoxNode, origin: GlueOrigin) -> Vec<GlueSpec> {
    let spec =
        |node: &Node| if let Node::Glue(glue) = node { (glue.origin == origin).then_some(glue.spec) } else { None };
    line.children.iter().filter_map(spec).collect()
}

#[test]
fn words_and_letters_have_the_memos_glue() {
    let run = set("hi hi");
    let [word, letter] = [GlueOrigin::Space, GlueOrigin::Letter].map(|origin| glue_in(run.lines()[0], origin)[0]);
    assert_eq!((word.stretch, word.shrink), (word.width / 8, word.width / 2));
    assert_eq!((letter.width, letter.stretch, letter.shrink), (Scaled::ZERO, word.width / 18, word.width / 6));
}

#[test]
fn punctuation_adds_stretch_to_the_next_space() {
    let run = set(r"a a. a! a?) a: a; a, a.b a., a.\hjust{} a");
    let spaces = glue_in(run.lines()[0], GlueOrigin::Space);
    let ratio = |space: &GlueSpec| hundredths(f64::from(space.stretch.0) / f64::from(spaces[0].stretch.0));
    assert_eq!(Vec::from_iter(spaces.iter().map(ratio)), [1.0, 2.0, 2.0, 2.0, 2.0, 1.5, 1.25, 1.0, 1.25, 1.0]);
    assert!(spaces.iter().all(|space| space.width == spaces[0].width));
}

#[test]
fn ligatures() {
    assert_eq!(set("ff fi fl ffi ffl `` '' -- --- -").text(), "<ff> <fi> <fl> <ffi> <ffl> <``> <''> <--> <---> -");
}

#[test]
fn where_a_line_may_end() {
    let narrow = |text: &str| set(&format!(r"\hsize 1pt {text}")).text();
    assert_eq!(narrow(r"a b\+ c A\-B"), "a|b c|A-|B");
    assert_eq!(narrow(r"A-B--C A\penalty 5 B"), "A-|B<-->|C|A|B");
    assert_eq!(narrow(r"A\hskip 2pt B\hskip 2pt\hskip 2pt C\hskip plus 9pt D\hskip -9pt plus 9pt E"), "AB|C|DE");
    assert_eq!(narrow(r"$a=b+c{d+e}\*f$"), "a=|b+|cd+e\x02|f");
}

#[test]
fn only_lowercase_words_that_stand_alone_are_divided() {
    let narrow = |text: &str| set(&format!(r"\hsize 1pt {text}")).text();
    assert_eq!(narrow("(happen) Happen happen2 x-happen"), "(hap-|pen)|Happen|happen2|x-|happen");
    assert_eq!(narrow(r"happen\-ing office"), "happen-|ing|of-|<fi>ce");
}

/// Filling each line in turn would leave the second very loose.
#[test]
fn later_lines_bear_on_earlier_breaks() {
    let word = |width: i32| format!(r"\hjust to {width}pt{{\left{{x}}}}");
    let words = [30, 30, 20, 40, 100].map(word).join(r"\hskip 10pt plus 30pt ");
    assert_eq!(set(&format!(r"\hsize 100pt {words}")).text(), "xx|xx|x");
}

#[test]
fn ragged_lines_are_neither_stretched_nor_shrunk() {
    let text = "one two three four five six seven eight nine ten ".repeat(3);
    let is_natural = |line: &&BoxNode| line.glue.sign == GlueSign::Natural || line.glue.order != Default::default();
    assert!(set(&format!(r"\hsize 2in\ragged {text}")).lines().iter().all(is_natural));
    assert!(!set(&format!(r"\hsize 2in\ragged\justified {text}")).lines().iter().all(is_natural));
}

#[test]
fn indentation_hangs_for_one_paragraph_and_through_its_displays() {
    let run = set(r"\hsize 40pt\parindent 5pt\hangindent 9pt AAAA BBBB $$x$$ CCCC\par\noindent DDDD EEEE");
    assert_eq!(['A', 'B', 'C', 'D', 'E'].map(|char| hundredths(run.mark(char).x)), [5.0, 9.0, 9.0, 0.0, 0.0]);
}

#[test]
fn hsize_is_fixed_when_a_paragraph_begins() {
    let run = set(r"\hsize 100pt a\hsize 50pt\par b");
    assert_eq!(Vec::from_iter(run.lines().iter().map(|line| points(line.width))), [100.0, 50.0]);
}

#[test]
fn a_line_that_cannot_fit_is_reported_with_its_box() {
    let run = set(r"\hsize 20pt WIDENESS");
    let report = &run.reports[0];
    assert_eq!((report.kind, report.subject.as_ref().unwrap().id), (DiagnosticKind::OverfullHbox, run.lines()[0].id));
    assert!(report.explanation.as_ref().unwrap().ends_with("“WIDENESS” has no place to break that would fit."));
}

#[test]
fn text_borrows_signs_from_the_math_fonts() {
    let run = set("α≤é<");
    assert_eq!(Vec::from_iter(run.marks().into_iter().map(|mark| mark.font)), ["cmmi10", "cmsy10", "cmmi10"]);
    assert_eq!(run.reports[0].message, "Missing character: There is no é (U+00E9) in font cmr10");
}
