use super::*;

fn fonts(formula: &str) -> String {
    Vec::from_iter(set(formula).marks().into_iter().map(|mark| mark.font).filter(|font| !font.is_empty())).join(" ")
}

#[track_caller]
fn assert_same(one: &str, other: &str) {
    let places = |formula: &str| {
        Vec::from_iter(
            set(&format!("${formula}$")).marks().iter().map(|it| (it.char, hundredths(it.x), hundredths(it.y))),
        )
    };
    assert_eq!(places(one), places(other));
}

#[test]
fn scripts_bind_first_then_roots_then_fractions() {
    assert_same("x↓y↓z", "x↓{y↓z}");
    assert_same("x↑y↑z", "x↑{y↑z}");
    assert_same("x↓y↑z", "x↑z↓y");
    assert_same(r"\sqrt x↑2", r"\sqrt{x↑2}");
    assert_same(r"a\sqrt x\over y↑2 c", r"a{{\sqrt x}\over{y↑2}}c");
    assert_same(r"1\over 10 x↑10", r"1\over{10}x↑{1}0");
    assert_eq!(run("$x↓y↑z↓w$").errors(), [("A script comes back to a level that has been left", "↓w$")]);
}

#[test]
fn scripts_have_the_memos_places() {
    let drop = |formula: &str, char: char| set(formula).between('x', char)[1];
    assert_eq!([drop("$x↑a$", 'a'), drop("$x↓b$", 'b')], [-3.67, 1.5]);
    assert_eq!([drop("$x↑a↓c$", 'a'), drop("$x↑a↓c$", 'c')], [-3.67, 2.75]);
    assert_eq!([drop(r"$\sqrt{x↑a}$", 'a'), drop(r"$\sqrt{x↓b}$", 'b')], [-2.89, 1.5]);
    assert_eq!([drop(r"$\sqrt{x↑a↓c}$", 'a'), drop(r"$\sqrt{x↑a↓c}$", 'c')], [-2.89, 2.75]);
    assert!(drop(r"$x↑p↓{b\over e}$", 'p') < -3.67);
    assert!(drop(r"$x\group(){c\over e}↑a$", 'a') < -5.0);
}

#[test]
fn modes_choose_the_fonts_of_a_family() {
    assert_eq!(fonts("$a↑{b↑{c↑d}}$"), "cmmi10 cmmi7 cmmi5 cmmi5");
    assert_eq!(fonts(r"$a\over 1$ $$a\over{b\over c}$$"), "cmmi7 cmr7 cmmi10 cmmi7 cmmi7");
    assert_eq!(fonts(r"\mathrm b\mathit h\mathsy v $1↑a≤b$"), "cmr9 cmmi6 cmsy9 cmmi9");
    assert_eq!(fonts(r"\mathit i $a↑b$ \fntfam ikl $a↑b$"), "cmmi8 cmmi8 cmmi8 cmmi6");
}

#[test]
fn letters_are_italic_unless_they_are_a_word_or_have_a_font() {
    assert_eq!(fonts(r"$ln x 1{\rm y}{\it 2}\hjust{z}$"), "cmr10 cmr10 cmmi10 cmr10 cmr10 cmti10 cmr10");
    assert_same("a  + b", "a+b");
}

#[test]
fn operators_have_space_except_in_scripts() {
    let gap = |formula: &str| {
        set(formula).marks().windows(2).last().map(|pair| hundredths(pair[1].x - pair[0].x - pair[0].size[0]))
    };
    assert_eq!(
        ["$1=2$", "$1+2$", "$+2$", "$x↑{1+2}$"].map(|formula| gap(formula).unwrap().round()),
        [3.0, 2.0, 0.0, 0.0]
    );
}

#[test]
fn a_sum_is_large_and_has_its_limit_below_only_in_a_display() {
    let [inline, displayed] = [r"$\sum↓k$", r"$$\sum↓k$$"].map(set);
    assert!(inline.between('P', 'k')[0] > 10.0 && displayed.between('X', 'k')[0] < 7.0);
}

#[test]
fn brackets_grow_without_limit_and_slashes_do_not() {
    let height = |brackets: &str, height: i32| {
        let run = set(&format!(r"$\group{brackets}{{\vrule height {height}pt}}$"));
        run.marks().iter().filter(|mark| mark.char != '_').map(|mark| mark.size[1]).sum::<f64>().round()
    };
    assert_eq!([height("(.", 5), height("/.", 100), height("/.", 200)], [10.0, 30.0, 30.0]);
    assert!(height("(.", 100) > 185.0 && height(r".\rbrace", 200) > 385.0);
}

#[test]
fn a_number_moves_its_formula_aside_or_goes_below() {
    let places = |width: i32| {
        let run = set(&format!(r"\hsize 100pt $$\hjust to {width}pt{{\left{{x}}}}\eqno(1)$$"));
        (run.mark('x').x.round(), (run.mark(')').x + run.mark(')').size[0]).round(), run.between('x', '1')[1])
    };
    assert_eq!([40, 70, 90].map(places), [(30.0, 100.0, 0.0), (7.0, 100.0, 0.0), (5.0, 100.0, 12.0)]);
}

#[test]
fn a_display_has_space_above_only_under_a_line_that_overhangs_it() {
    let distances = |line: &str| {
        let run = set(&format!(r"\hsize 100pt\dispskip 7pt A{line}$$x$$ C"));
        [run.between('A', 'x')[1], run.between('x', 'C')[1]]
    };
    assert_eq!(["", " long enough line"].map(distances), [[12.0, 19.0], [19.0, 19.0]]);
}

#[test]
fn the_rows_of_a_display_line_up_and_have_their_own_numbers() {
    let run = set(r"$$\eqalign{aaa⊗=b\cr\eqno(1) c⊗<d\cr\eqno(2)}$$");
    assert_eq!((run.between('=', '<'), run.between('1', '2')), ([0.0, 12.0], [0.0, 12.0]));
    assert_eq!(run.between('b', '1')[1], 0.0);
}
