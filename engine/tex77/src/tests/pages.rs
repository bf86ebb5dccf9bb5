use super::*;

/// Each letter takes a line, and a page has room for four.
const SMALL: &str = r"\hsize 1pt\vsize 43pt\lineskip 12pt plus 50pt";

fn paged(body: &str) -> String {
    set(&format!("{SMALL} {body}")).text()
}

#[test]
fn pages_are_filled_and_leave_no_line_of_a_paragraph_alone() {
    assert_eq!(paged("A B C D E F"), "A|B|C|D¶E|F");
    assert_eq!(paged("A B C D E"), "A|B|C¶D|E");
    assert_eq!(paged(r"A B C\par D E F"), "A|B|C¶D|E|F");
}

#[test]
fn a_penalty_counts_against_a_break() {
    assert_eq!(paged(r"\halign{#\cr A\cr B\cr C\cr D\cr\penalty 500 E\cr}"), "A|B|C¶D|E");
}

#[test]
fn no_page_ends_beside_a_rule() {
    assert_eq!(paged(r"A\par B\par C\par D\par\hrule\vskip 5pt E"), "A|B|C¶D|E");
}

#[test]
fn eject_ends_a_page_unless_it_is_empty() {
    assert_eq!(paged(r"\eject A\par\eject\eject B"), "A¶B");
    let run = set(r"\hsize 50pt\parindent 9pt a b\eject c");
    assert_eq!((run.lines()[0].glue.order, boxes_in(&run.pages[1].root)[0].children.len()), (Default::default(), 2));
    assert_eq!(hundredths(run.mark('b').x + run.mark('b').size[0]).round(), 50.0);
}

#[test]
fn vsize_is_fixed_when_a_page_begins() {
    assert_eq!(paged(r"A\par\vsize 19pt B\par C\par D\par E\par F\par G"), "A|B|C|D¶E|F¶G");
}

#[test]
fn an_insert_goes_on_this_page_if_it_fits_and_otherwise_on_the_next() {
    let with = |text: &str| paged(&format!(r"\topskip 5pt\botskip 5pt {text}"));
    assert_eq!(with(r"A\par\topinsert{\hjust{T}}\botinsert{\hjust{F}}B\par C"), "T|A|B|F¶C");
    assert_eq!(with(r"A B C D\par\topinsert{\hjust{T}}E"), "A|B|C|D¶T|E");
    assert_eq!(with(r"A B C D\par\botinsert{\hjust{F}}"), "A|B|C|D¶F");
}

#[test]
fn an_insert_does_not_push_the_lines_before_it_off_the_page() {
    assert_eq!(paged(r"\topskip 7pt minus 3pt A\par B C\par\topinsert{\hjust{T}}D"), "T|A|B|C¶D");
}

#[test]
fn a_footnote_comes_on_the_page_of_its_line() {
    assert_eq!(paged(r"\botskip 5pt A B C D \botinsert{\hjust{F}} E"), "A|B|C¶D|E|F");
}

#[test]
fn a_deep_last_line_counts_towards_the_page() {
    assert_eq!(paged(r"A\par B\par\lower 30pt\hjust{C}"), "A|B¶C");
}

#[test]
fn marks_are_those_of_the_first_and_last_line() {
    let body = r"\output{\hjust{\topmark\botmark}\page}\mark{1}A\par\mark{2}B C D E F\par\mark{\cpage}G";
    assert_eq!(paged(&format!(r"\setcpage 7 {body}")), "12|A|B|C|D¶27|E|F|G");
}

#[test]
fn page_numbers_and_conditionals() {
    let routine =
        r"\output{\hjust{\cpage\ifeven{e}\else{o}\ifT\first{!}\else{}}\def\first{F}\page\advcpage}\def\first{T}";
    let run = set(&format!(r"{routine}\setcpage -3 A\eject B\eject\setcpage 10 C"));
    assert_eq!(run.text(), "iiio!|A¶ive|B¶10e|C");
    assert_eq!(Vec::from_iter(run.pages.iter().map(|page| page.counts[0])), [-3, -4, 10]);
}

#[test]
fn a_routine_may_save_a_page_for_the_next() {
    let routine = r"\def\left{T}\output{\ifT\left{\page\save1\def\left{F}}\else{\hjust{\box1/\page}\def\left{T}}}";
    assert_eq!(set(&format!(r"{routine}A\eject B\eject C")).text(), "A/B¶C/");
}

#[test]
fn the_default_routine_has_margins_and_a_title_line() {
    let run = run_whole(r"\deffnt a METS \noindent Q");
    assert_eq!((&*run.text(), &*run.reports), ("15 July 19779:05paper.tex1|Q", &[][..]));
    let last = run.marks().into_iter().rfind(|mark| mark.char == '1').unwrap();
    assert_eq!([run.mark('Q').x, last.x + last.size[0]].map(f64::round), [72.0, 540.0]);
    let run = run_whole(r"\def\notitle{T}\def\hmargin{2in}\def\vmargin{10pt}\noindent Q");
    assert_eq!((&*run.text(), run.mark('Q').x.round(), run.mark('Q').y.round()), ("Q", 144.0, 17.0));
}
