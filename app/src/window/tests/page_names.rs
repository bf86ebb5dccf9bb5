//! Pages by their printed numbers.

use eframe::egui::{Key, Modifiers};
use egui_kittest::kittest::Queryable;

use super::harness::Window;

const NAMES: [&str; 9] = ["1", "i", "ii", "1", "2", "3", "A-1", "A-2", "A-3"];

fn wait_for_names(window: &mut Window) {
    window.wait_until(|window| (0..window.view().pages().len()).map(|page| window.view().names().of(page)).eq(NAMES));
}

fn go_to(window: &mut Window, typed: &str) -> usize {
    window.press(Modifiers::COMMAND, Key::G);
    window.type_text(typed);
    window.press(Modifiers::NONE, Key::Enter);
    window.view().current_page()
}

#[test]
fn the_counter_go_to_the_problems_and_the_thumbnails_have_them() {
    let mut window = Window::sized(1280.0, 2000.0);
    let text = r"\def\page{Chapter 1\par text\vfill\eject}
        {\nopagenumbers\page} \pageno=1 \footline={\hss\tenrm\romannumeral\pageno\hss} \page \page
        \pageno=1 \footline={\hss\tenrm-- \folio\ --\hss} \page \page \page
        \pageno=1 \footline={} \headline={\tenrm A Title\hss A-\folio} \page {\headline={}\page} \hbox to 1pt{wide}\page \bye";
    window.open("book.tex", text);
    wait_for_names(&mut window);
    for (typed, page) in [("ii", 2), ("1", 3), ("a-3", 8), ("#1", 0), ("5", 4), ("99", 8), ("II", 2), ("xl", 2)] {
        assert_eq!(go_to(&mut window, typed), page, "{typed}");
    }
    assert!(window.shows("There is no page “xl”") && window.shows("(3 of 9)"));
    assert_eq!(window.harness.get_by_label("Page number").value().unwrap(), "ii");
    window.press(Modifiers::COMMAND, Key::T);
    assert!(window.shows("Thumbnail of page A-2") && window.shows("page A-3"));
    assert_eq!(window.view().names().listed("ii-2, A-2-"), Ok(vec![2, 3, 4, 7, 8]));
    assert_eq!([0, 3].map(|page| window.view().names().unique(page)), ["#1", "1"]);
}

#[test]
#[ignore = "needs TeX Live"]
fn latex_has_them_with_and_without_hyperref() {
    for packages in ["", r"\usepackage{hyperref}", r"\usepackage{fancyhdr}\pagestyle{fancy}\cfoot{Page \thepage\ of 9}"]
    {
        let mut window = Window::new();
        let text = r"\documentclass{article}PACKAGES\def\page{Text\par 1 more\newpage}\begin{document}
            \thispagestyle{empty}\page \pagenumbering{roman}\page\page \pagenumbering{arabic}\page\page\page
            \setcounter{page}{1}\renewcommand\thepage{A-\arabic{page}}\page\thispagestyle{empty}\page\page\end{document}";
        window.open("book.tex", text.replace("PACKAGES", packages));
        wait_for_names(&mut window);
    }
}

#[test]
#[ignore = "needs TeX Live"]
fn a_float_that_moved_has_them() {
    let mut window = Window::new();
    let text = r"\documentclass{article}\def\page{Text\par more\newpage}\begin{document}\pagenumbering{roman}
        Text\begin{figure}[t]\rule{1cm}{0.9\textheight}\end{figure} \page\page\page\end{document}";
    window.open("float.tex", text);
    window.wait_until(|window| window.view().names().of(3) == "iv" && window.shows("1 finding"));
    window.press(Modifiers::NONE, Key::F8);
    assert!(window.shows("A float written on page i came out on page iv"));
    assert!(window.shows("On page i, ") && window.shows("On pages ii and iii, "));
}
