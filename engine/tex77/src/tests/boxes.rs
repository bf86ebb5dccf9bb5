use super::*;

/// A box that begins with a character.
fn block(char: char, width: i32, height: i32) -> String {
    format!(r"\hjust to {width}pt{{\left{{{char}\vrule height {height}pt width 0pt}}}}")
}

#[test]
fn baselines_lie_lineskip_and_the_skips_apart_unless_the_boxes_would_overlap() {
    let run = set(&format!(
        r"\parskip 3pt a\par c\par\vskip 5pt\ljustline{{e}}\vskip 5pt\ljustline{{{}}}",
        block('m', 9, 40)
    ));
    assert_eq!([('a', 'c'), ('c', 'e'), ('e', 'm')].map(|(from, to)| run.between(from, to)[1]), [15.0, 17.0, 40.0]);
}

#[test]
fn rules_have_no_lineskip_and_span_their_list() {
    let run = set(
        r"\hsize 50pt\moveleft 10pt\ljustline{a}\vskip 3pt\hrule\vskip 2pt\hrule height 1pt width 7pt\ljustline{c}",
    );
    let (marks, top) = (run.marks(), run.mark('a').y);
    let rules = [&marks[1], &marks[2]].map(|rule| (hundredths(rule.x), hundredths(rule.y - top), rule.size));
    assert_eq!(rules, [(-10.0, 3.1, [60.0, 0.1]), (0.0, 6.1, [7.0, 1.0])]);
}

#[test]
fn a_vrule_is_as_high_as_its_list() {
    let run = set(r"\ljustline{\vrule\lower 2pt\vrule height 9pt width 1pt}");
    assert_eq!(Vec::from_iter(run.marks().iter().map(|rule| rule.size)), [[0.1, 9.0], [1.0, 9.0]]);
}

#[test]
fn lines_go_left_centre_and_right() {
    let [a, b, c] = ['a', 'b', 'c'].map(|char| block(char, 20, 0));
    let run = set(&format!(
        r"\hsize 100pt\ljustline{{{a}}}\ctrline{{{b}}}\rjustline{{{c}}}\ljustline{{d\hfill{}}}",
        block('e', 10, 0)
    ));
    assert_eq!(['a', 'b', 'c', 'e'].map(|char| hundredths(run.mark(char).x)), [0.0, 40.0, 80.0, 90.0]);
}

#[test]
fn columns_go_top_middle_and_bottom() {
    let [a, b, c] = ['a', 'b', 'c'].map(|char| block(char, 20, 20));
    let run = set(&format!(r"\ljustline{{\vsize 100pt\tjustcol{{{a}}}\midcol{{{b}}}\bjustcol{{{c}}}}}"));
    assert_eq!(['a', 'b', 'c'].map(|char| hundredths(run.mark(char).y)), [20.0, 60.0, 100.0]);
}

#[test]
fn a_shift_is_for_one_box() {
    let run = set(r"\moveright 7pt\ljustline{a\raise 3pt bc\lower 2pt\hjust{d}}\ljustline{e}");
    assert_eq!(['b', 'c', 'd'].map(|char| run.between('a', char)[1]), [-3.0, 0.0, 2.0]);
    assert_eq!(run.between('a', 'e')[0], -7.0);
}

#[test]
fn hexpand_spreads_the_letters_but_not_an_hskip() {
    let [natural, spread] =
        [r"\hjust", r"\hexpand 10pt"].map(|command| set(&format!(r"{command}{{HI \hskip 10pt KL}}")));
    let growth = |from, to| hundredths(spread.between(from, to)[0] - natural.between(from, to)[0]);
    assert_eq!([growth('H', 'I'), growth('I', 'K'), growth('K', 'L')], [5.0, 0.0, 5.0]);
    assert_eq!(spread.reports, []);
}

#[test]
fn vjust_and_vexpand_set_vertical_glue() {
    let list = r"{\hrule height 1pt\vskip 10pt plus 1pt minus 5pt\hrule height 1pt}";
    for (command, distance) in [(r"\vjust", 11.0), (r"\vjust to 9pt", 8.0), (r"\vexpand 2pt", 13.0)] {
        let marks = set(&format!("{command}{list}")).marks();
        assert_eq!(hundredths(marks[1].y - marks[0].y), distance, "{command}");
    }
}

#[test]
fn hjust_to_breaks_a_long_list_and_stands_on_its_last_line() {
    let run = set(r"\hjust to 30pt{AAAA BBBB}c");
    assert_eq!((run.between('A', 'B'), run.between('B', 'c')), ([0.0, 12.0], [30.0, 0.0]));
}

#[test]
fn a_saved_box_empties_its_list_and_is_read_once() {
    let run = run(r"\hjust{a\save3b}\vjust{\ljustline{c}\save0}{\box3}\box0\box3");
    assert_eq!((&*run.text(), run.errors()), ("bac", vec![(r"\box3 holds no box", r"\box3")]));
}

#[test]
fn an_haligns_columns_are_as_wide_as_their_widest_entries() {
    let [a, b, c, d, e] =
        [('a', 10), ('b', 30), ('c', 20), ('d', 10), ('e', 6)].map(|(char, width)| block(char, width, 0));
    let rows = format!(r"{a} ⊗ {b}\cr {c}⊗{d}⊗z\cr\vskip 3pt {e}\cr");
    let run = set(&format!(r"\htabskip 5pt\halign{{\right{{#}}⊗\ctr{{#}}⊗\left{{#}}\cr{rows}}}"));
    let places = ['b', 'c', 'd', 'z', 'e'].map(|char| run.between('a', char));
    assert_eq!(places, [[15.0, 0.0], [-10.0, 12.0], [25.0, 12.0], [50.0, 12.0], [4.0, 27.0]]);
}

#[test]
fn a_valigns_rows_are_as_high_as_their_highest_entries() {
    let [a, b, c, d] = [('a', 10), ('b', 10), ('c', 30), ('d', 20)].map(|(char, height)| block(char, 9, height));
    let run = set(&format!(r"\vtabskip 5pt\valign{{\top{{#}}⊗\bot{{#}}\cr{a}⊗{b}\cr\hskip 2pt{c}⊗{d}\cr}}"));
    assert_eq!(['b', 'c', 'd'].map(|char| run.between('a', char)), [[0.0, 45.0], [11.0, 20.0], [11.0, 45.0]]);
}

#[test]
fn macros_may_make_rows_and_an_entry_is_a_group() {
    assert_eq!(set(r"\def\row#1#2{#1⊗#2\cr}\def\more{⊗\ \cr}\halign{#⊗(#)\cr\row ab c\more}").text(), "a(b)|c( )");
    assert_eq!(set(r"\halign{#x\cr\:b a\cr}").mark('x').font, "cmr10");
}
