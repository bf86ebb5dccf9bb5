use eframe::egui::{Modifiers, vec2};

use crate::window::{page_lines::contains, tests::harness::Window};

const WORKS: &str = "@book{first, author={Ada Zebra}, title={Counting Stripes}, publisher={Press}, year=1990}
@book{second, author={Bob Yak}, title={Mountain Pastures Considered}, publisher={House}, year=1991}";

const PAPER: &str = r"\documentclass{article}\usepackage{amsmath}PACKAGES
\newcommand\secref[1]{Part~\ref{#1}}\begin{document}\tableofcontents\listoffigures\clearpage
\section{Opening}
See \secref{b}, and \eqref{e}, and \cite{first} or \cite{second}. Remark\footnote{Small print.} ends.
\clearpage\setcounter{section}{6}\setcounter{equation}{41}
\section{Target}
\label{b}
Text.\vspace{2in}
\begin{equation}
  \text{formula}=y
  \label{e}
\end{equation}
\begin{figure}[h]\centering\rule{3cm}{2cm}
\caption{Black rectangle}\end{figure}
\clearpage BIBLIOGRAPHY\end{document}";

/// With BibTeX and with biblatex, each with and without hyperref.
fn papers() -> impl Iterator<Item = Window> {
    let bibliographies = [
        ("", r"\bibliographystyle{unsrt}\bibliography{works}"),
        (r"\usepackage[sorting=none]{biblatex}\addbibresource{works.bib}", "\n\\printbibliography\n"),
    ];
    bibliographies.into_iter().flat_map(|it| [(it, ""), (it, r"\usepackage{hyperref}")]).map(
        |((packages, list), links)| {
            let mut window = Window::new();
            window.save("works.bib", WORKS);
            window.open(
                "paper.tex",
                PAPER.replace("PACKAGES", &format!("{packages}{links}")).replace("BIBLIOGRAPHY", list),
            );
            window
        },
    )
}

#[track_caller]
fn assert_popup(window: &mut Window, pointer: eframe::egui::Pos2, target: &str) {
    let (page, [left, top, ..]) = window.find_word(1, target);
    window.point_at(pointer);
    window.wait_until(|window| {
        let popup = window.model().popups.popup.as_ref();
        window.shows("The target")
            && popup.is_some_and(|it| it.page == page && contains(it.part, [left + 1.0, top + 1.0]))
    });
    let popup = window.model().popups.popup.as_ref().unwrap();
    assert!(popup.line.is_some_and(|line| contains(line, [left + 1.0, top + 4.0])), "{target}: {popup:?}");
}

#[test]
fn a_link_shows_its_target_until_the_pointer_leaves() {
    let mut window = Window::new();
    let text = r"\hbox{\special{pdf:bann << /Subtype /Link /A << /S /GoTo /D (a) >> >>}Link\special{pdf:eann}}\vfill\eject
        Above\vskip 3in\special{pdf:dest (a) [@thispage /XYZ @xpos @ypos null]}Goal\bye";
    window.open("paper.tex", text);
    let link = window.word_on_screen(0, "Link");
    assert_popup(&mut window, link, "Goal");
    assert!(window.shows("Page 2"));
    window.point_at(link + vec2(200.0, 0.0));
    assert!(!window.shows("The target"));
}

#[test]
#[ignore = "needs TeX Live"]
fn references_citations_and_footnote_marks_have_popups() {
    for mut window in papers() {
        for (word, target) in
            [("7,", "Target"), ("(42)", "formula"), ("[1]", "Zebra"), ("[2]", "Yak"), ("Remark1", "Small")]
        {
            window.scroll_to_word(1, word);
            let (page, [left, top, right, bottom]) = window.find_word(1, word);
            let across = match word {
                "Remark1" => right - 2.0,
                "7," => left + 2.0,
                _ => left + 6.0,
            };
            let pointer = window.on_screen(page, [across, top.midpoint(bottom) - 1.0]);
            assert_popup(&mut window, pointer, target);
        }
    }
}

#[test]
#[ignore = "needs TeX Live"]
fn ctrl_click_on_a_listed_line_opens_what_it_lists() {
    for mut window in papers() {
        for (first_page, word, place) in [
            (0, "Target", "paper.tex:6:"),
            (0, "rectangle", "paper.tex:14:"),
            (1, "Pastures", "works.bib:2:"),
            (1, "Zebra", "works.bib:1:"),
        ] {
            let pointer = window.scroll_to_word(first_page, word);
            window.click_at(pointer, Modifiers::COMMAND);
            window.wait_until(|window| !window.model().notices().is_empty());
            let notice = window.model().notices().remove(0);
            assert!(notice.detail.concat().contains(place), "{word}: {notice:?}");
            window.click("Dismiss");
        }
    }
}
